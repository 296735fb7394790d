"""Numbers to and from the library's text, with no rounding. `place` names an argument in errors."""

import math
import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

Number: TypeAlias = str | SupportsFloat
Doubles: TypeAlias = NDArray[np.float64]

# The library's limit on the bits of a numerator or a denominator.
MAX_BITS = 2**24
_NORMAL_SINGLE = 2.0**-126
# `int` and `str` may refuse more than 640 digits, which are more than 2,000 bits.
_SHORT_DIGITS, _SHORT_BITS = 640, 2000


def _digits(n: int) -> str:
    return str(n) if n.bit_length() < _SHORT_BITS else str(Decimal(n))


def _integer(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    shift: int = 10**half
    return _integer(digits[:-half]) * shift + _integer(digits[-half:])


def read_fraction(text: str) -> Fraction:
    """The value of "numerator/denominator", of any length."""
    above, below = text.removeprefix("-").split("/")
    return Fraction((-1 if text[0] == "-" else 1) * _integer(above), _integer(below))


def write_fraction(x: Fraction) -> str:
    """Digits and operators only: `1e-3` and `0x1p0` are ambiguous beside the names e and x1."""
    above, below = x.numerator, x.denominator
    if below == 1:
        return _digits(above)
    if below > 1024 and below.bit_count() == 1:
        return f"{_digits(above)}/2^{below.bit_length() - 1}"
    return f"{_digits(above)}/{_digits(below)}"


def _scaled(mantissa: int, base: int, exponent: int, place: str) -> Fraction:
    if mantissa and abs(exponent) > MAX_BITS / math.log2(base):
        raise ValueError(f"{place} has an exponent beyond the limit of 2^24 bits")
    return mantissa * Fraction(base) ** exponent if mantissa else Fraction(0)


def _not_finite(x: object, place: str) -> ValueError:
    return ValueError(f"{place} is {x}: it must be finite")


def _from_float(x: "float | np.floating[Any]") -> Fraction:
    if not isinstance(x, float | np.float32) or abs(float(x)) > _NORMAL_SINGLE:
        return Fraction(*x.as_integer_ratio())
    # From its bits, for arithmetic reads a subnormal as zero in a thread that flushes them.
    kind = np.finfo(np.asarray(x).dtype)
    bits = int(np.asarray(x).view(f"u{kind.bits // 8}"))
    sign, size = divmod(bits, 1 << (kind.bits - 1))
    shift = max((size >> kind.nmant) - 1, 0)
    return _scaled(
        (-1) ** sign * (size - (shift << kind.nmant)), 2, kind.minexp - kind.nmant + shift, ""
    )


def _from_mpmath(parts: Sequence[Any], place: str) -> Fraction:
    sign, mantissa, exponent = map(int, parts[:3])
    if mantissa == 0 and exponent != 0:
        raise _not_finite("infinite or NaN", place)
    return _scaled(-mantissa if sign else mantissa, 2, exponent, place)


def _from_arb(x: Any, place: str) -> Fraction:
    mantissa, exponent = map(int, x.man_exp())
    return _scaled(mantissa, 2, exponent, place)


def fraction(x: Any, place: str) -> Fraction | None:
    """The value of an exact real number of any known type, and None for anything else."""
    if isinstance(x, np.ndarray) and x.ndim == 0:
        x = x[()]
    if isinstance(x, float | np.floating):
        if not np.isfinite(x):
            raise _not_finite(x, place)
        return _from_float(x)
    if isinstance(x, Decimal):
        sign, digits, exponent = x.as_tuple()
        if isinstance(exponent, str):
            raise _not_finite(x, place)
        return _scaled(int(Decimal((sign, digits, 0))), 10, exponent, place)
    if isinstance(x, np.bool_):
        return Fraction(int(x))
    if isinstance(x, numbers.Rational) or type(x).__name__ in ("fmpz", "fmpq"):
        return Fraction(int(x.numerator), int(x.denominator))
    # By name, for an `arb` and mpmath's pi have an `_mpf_` too, which is not all that they stand for.
    if type(x).__name__ == "mpf":
        return _from_mpmath(x._mpf_, place)
    return None


def ends(x: Any, place: str) -> tuple[Fraction, Fraction] | None:
    """The same for the ends of a number, or of a ball of this package, mpmath or python-flint."""
    if (value := fraction(x, place)) is not None:
        return value, value
    if hasattr(x, "_ends"):
        low, high = x._ends
        return low, high
    if type(x).__name__ == "ivmpf":
        return _from_mpmath(x._mpi_[0], place), _from_mpmath(x._mpi_[1], place)
    if type(x).__name__ == "arb":
        if not x.is_finite():
            raise _not_finite(x, place)
        mid, radius = _from_arb(x.mid(), place), _from_arb(x.rad(), place)
        return mid - radius, mid + radius
    return None


def exact(x: object, place: str) -> str:
    """Text that the library reads as just that number, or that ball."""
    if isinstance(x, str):
        return x
    if (both := ends(x, place)) is None:
        raise TypeError(
            f"{place} is of type {type(x).__name__}: give an integer, a fraction, a real "
            'floating-point number, a ball, or a string such as "pi"'
        )
    low, high = both
    return (
        write_fraction(low) if low == high else f"[{write_fraction(low)}, {write_fraction(high)}]"
    )


def ball(mid: Number, radius: Number) -> str:
    """One unknown number within `radius` of `mid`, for an initial value, a time or a parameter."""
    return f"[{exact(mid, 'mid')} +/- ({exact(radius, 'radius')})]"


def interval(low: Number, high: Number) -> str:
    """One unknown number from `low` to `high`, as with `ball`."""
    return f"[{exact(low, 'low')}, {exact(high, 'high')}]"


def count(x: object, bits: int, place: str) -> int:
    """A whole number that fits an unsigned type of C, which ctypes would not check."""
    value = Fraction(x) if isinstance(x, int) else fraction(x, place)
    if value is None or value.denominator != 1 or not 0 <= value < 2**bits:
        raise ValueError(f"{place} is {x!r}: it must be a whole number from 0 to 2^{bits} - 1")
    return value.numerator


def double(x: object, place: str) -> float:
    """A number that is a double already."""
    if isinstance(x, float):
        return float(x)
    value = fraction(x, place)
    if value is None or abs(value) > np.finfo(float).max.item() or float(value) != value:
        raise ValueError(
            f"{place} is {x!r}, which is no double: round a real number with float(), or give "
            "it as it is to a call that returns balls"
        )
    return float(value)


def doubles(values: object, place: str) -> Doubles:
    """A contiguous vector of its own, of numbers that are doubles already."""
    if np.ma.is_masked(values):
        raise ValueError(f"{place} has masked entries: leave them out")
    # NumPy would round the integers in a list that also has floats.
    array = np.asarray(values, dtype=None if isinstance(values, np.ndarray) else object)
    if array.ndim != 1:
        raise ValueError(f"{place} has the shape {array.shape}: it must have one dimension")
    kind, size = array.dtype.kind, array.dtype.itemsize
    if (
        (kind == "f" and size <= 8)
        or (kind in "iu" and np.all((array < 2**53) & (array > -(2**53))))
        or (kind == "O" and set(map(type, array)) <= {float, np.float64})
    ):
        return np.array(array, dtype=np.float64, order="C")
    return np.array([double(x, f"{place}[{i}]") for i, x in enumerate(array)], dtype=np.float64)
