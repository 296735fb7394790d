"""A midpoint and a radius."""

import math
import sys
from ctypes import c_double, c_uint64
from fractions import Fraction
from importlib import import_module
from typing import Any

from ._library import c, decode
from ._number import ends, read_fraction
from ._stored import Immutable


def round_down(x: Fraction) -> float:
    if abs(x) > sys.float_info.max:
        return sys.float_info.max if x > 0 else -math.inf
    if abs(x) < sys.float_info.min:
        # From its bits, for arithmetic gives zero in a thread that flushes subnormals.
        units = math.floor(x * 2**1074)
        return c_double.from_buffer(c_uint64(abs(units) | (units < 0) << 63)).value
    nearest = float(x)
    return nearest if nearest <= x else math.nextafter(nearest, -math.inf)


def round_up(x: Fraction) -> float:
    return -round_down(-x) if x else 0.0


class Ball(Immutable):
    """The fractions `mid` and `radius`, which enclose a true value.

    It prints as `[mid +/- radius]`, which still encloses. `x in ball` is exact, and for another
    ball says whether all of that lies inside. `<`, `<=`, `>` and `>=` are true only if they hold
    for every point of both sides. `==` compares midpoints and radii.
    """

    mid: Fraction
    radius: Fraction
    _decimal: str
    _doubles: tuple[float, float]
    _stored = ("mid", "radius", "_decimal", "_doubles")

    def __init__(self) -> None:
        raise TypeError("a Ball comes from a solution: for an input, use pivp.ball(mid, radius)")

    @property
    def lower(self) -> Fraction:
        return self.mid - self.radius

    @property
    def upper(self) -> Fraction:
        return self.mid + self.radius

    @property
    def _ends(self) -> tuple[Fraction, Fraction]:
        return self.lower, self.upper

    def doubles(self) -> tuple[float, float]:
        """A midpoint and a radius that still enclose. Past the largest double they are 0 and inf."""
        return self._doubles

    def bounds(self) -> tuple[float, float]:
        """The ends as doubles, rounded outwards."""
        return round_down(self.lower), round_up(self.upper)

    def overlaps(self, other: object) -> bool:
        """Whether it has a point in common with a number or a ball."""
        low, high = _ends_of(other)
        return self.lower <= high and low <= self.upper

    def to_mpf(self) -> Any:
        """The midpoint for mpmath, with all the bits that the ball has, whatever `mp.prec` is."""
        mpmath = import_module("mpmath")
        return mpmath.fdiv(
            self.mid.numerator, self.mid.denominator, prec=self._bits(mpmath.mp.prec)
        )

    def to_mpi(self) -> Any:
        """An interval of `mpmath.iv` that encloses the ball, as sharply."""
        mpmath = import_module("mpmath")
        bits = self._bits(mpmath.iv.prec)
        low, high = (
            mpmath.fdiv(end.numerator, end.denominator, prec=bits, rounding=way)._mpf_
            for end, way in ((self.lower, "f"), (self.upper, "c"))
        )
        return mpmath.iv.make_mpf((low, high))

    def to_arb(self) -> Any:
        """An `arb` of python-flint that encloses the ball, as sharply."""
        flint = import_module("flint")
        bits = self._bits(flint.ctx.prec)
        # Pairs (mantissa, exponent) go in exactly, but for the radius, which is rounded up.
        exponent = _magnitude(abs(self.mid) + self.radius) - bits
        mid = round(self.mid / Fraction(2) ** exponent)
        radius = self.radius + abs(self.mid - mid * Fraction(2) ** exponent)
        scale = _magnitude(radius) - 28
        return flint.arb((mid, exponent), (math.ceil(radius / Fraction(2) ** scale), scale))

    def _bits(self, least: int) -> int:
        """Enough to hold a binary midpoint exactly, and to reach far below the radius."""
        known = _magnitude(self.mid) - _magnitude(self.radius) if self.radius else 0
        return max(known + 32, self.mid.numerator.bit_length() + 2, least)

    def __float__(self) -> float:
        """The midpoint alone, rounded."""
        if abs(self.mid) > sys.float_info.max:
            return math.inf if self.mid > 0 else -math.inf
        return float(self.mid)

    def __contains__(self, other: object) -> bool:
        low, high = _ends_of(other)
        return self.lower <= low and high <= self.upper

    def __lt__(self, other: object) -> bool:
        return self.upper < _ends_of(other)[0]

    def __le__(self, other: object) -> bool:
        return self.upper <= _ends_of(other)[0]

    def __gt__(self, other: object) -> bool:
        return self.lower > _ends_of(other)[1]

    def __ge__(self, other: object) -> bool:
        return self.lower >= _ends_of(other)[1]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Ball):
            return (self.mid, self.radius) == (other.mid, other.radius)
        try:
            return self.radius == 0 and other in self
        except (TypeError, ValueError):
            return NotImplemented

    def __hash__(self) -> int:
        return hash(self.mid)

    def __repr__(self) -> str:
        return self._decimal


def _ends_of(other: object) -> tuple[Fraction | float, Fraction | float]:
    # A fraction compares with a float that is not finite.
    if isinstance(other, float) and not math.isfinite(other):
        return float(other), float(other)
    if (both := ends(other, "the other side")) is None:
        raise TypeError(f"a ball compares with a real number or a ball, not {type(other).__name__}")
    return both


def _magnitude(x: Fraction) -> int:
    """Within one of log2|x|."""
    return x.numerator.bit_length() - x.denominator.bit_length()


def copy_ball(address: int) -> Ball:
    """A copy of a borrowed ball, whose solution the caller keeps alive."""
    mid, radius = c_double(), c_double()
    c.ball_double(address, mid, radius)
    return Ball._restore(
        {
            "mid": read_fraction(decode(c.ball_mid(address))),
            "radius": read_fraction(decode(c.ball_radius(address))),
            "_decimal": decode(c.ball_decimal(address)),
            "_doubles": (mid.value, radius.value),
        }
    )
