"""A number, and an array of them, that record what is done with them."""

import math
import numbers
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from operator import attrgetter
from typing import Any, NoReturn, Self

import numpy as np

from .._number import ends
from . import linear
from .tape import Tape, TraceError

_BRANCH = (
    "the function compares or tests a value that depends on t, y or a parameter, and a trace "
    "cannot follow both outcomes. Write a smooth switch, such as (1 + np.tanh(k*u))/2 for u > 0, "
    "or stop at the switch with a terminal event and solve each piece on its own"
)
_CONVERSION = (
    "the function turns a value that depends on t, y or a parameter into a plain number. Write "
    "np.sin(u) for math.sin(u), np.zeros_like(y) or np.zeros(n, dtype=object) for an array that "
    "is to hold it, and leave out float() and int(). Write out in arithmetic what a routine for "
    "doubles, such as np.interp, would do"
)


class Symbol:
    """A value that depends on the time, the state or a parameter."""

    __slots__ = ("index", "tape")
    shape, ndim, size, imag = (), 0, 1, 0

    def __init__(self, tape: Tape, index: int) -> None:
        self.tape, self.index = tape, index

    @property
    def real(self) -> Self:
        return self

    def item(self) -> Self:
        return self

    def _branch(self, *_: object) -> NoReturn:
        raise self.tape.refuse(_BRANCH)

    def _convert(self, *_: object) -> NoReturn:
        raise self.tape.refuse(_CONVERSION)

    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = __hash__ = _branch
    __float__ = __complex__ = __int__ = __trunc__ = __round__ = _convert

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _dispatch(ufunc, method, *inputs, **options)

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
        head, operands = self.tape.nodes[self.index]
        return f"<symbol {self.index if operands else head}>"

    def __format__(self, _: str) -> str:
        return repr(self)


def record(tape: Tape, value: object) -> int:
    """The node of a symbol or of an exact number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, Symbol):
        if value.tape is not tape:
            raise tape.refuse("the function uses a symbol that was kept from another trace")
        return value.index
    try:
        both = ends(value, "a constant")
    except ValueError as error:
        raise tape.refuse(f"{error}; an entry of np.empty is NaN until it is assigned") from None
    if both is None:
        raise tape.refuse(f"the function has {value!r} where a real number belongs")
    if both[0] != both[1]:
        raise tape.refuse(f"{value} is uncertain: make it a parameter, by a keyword of trace")
    return tape.constant(both[0])


def _apply(head: str, *operands: object) -> Symbol:
    tape = next(operand.tape for operand in operands if isinstance(operand, Symbol))
    return Symbol(tape, tape.add(head, *(record(tape, operand) for operand in operands)))


def _divide(a: Any, b: Any) -> Symbol:
    # An infinite distance is the usual way to take a body's pull on itself out of a sum.
    return _apply("*", a, 0) if isinstance(b, float) and math.isinf(b) else _apply("/", a, b)


_SAME_NAME = (
    "sqrt cbrt exp expm1 exprel log log10 log2 log1p hypot sin cos tan arcsin arccos arctan "
    "arctan2 sinh cosh tanh arcsinh arccosh arctanh erf erfc gamma negative sign floor ceil"
)
_HEADS = {name: name for name in _SAME_NAME.split()} | {
    "add": "+",
    "subtract": "-",
    "multiply": "*",
    "power": "^",
    "float_power": "^",
    "absolute": "abs",
    "fabs": "abs",
    "remainder": "mod",
    "minimum": "min",
    "fmin": "min",
    "maximum": "max",
    "fmax": "max",
}

# The ufuncs of NumPy and scipy.special by their names, for arguments of which one is a symbol.
# Whether a function that is not smooth can be solved is for the library to say.
UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: partial(_apply, head) for name, head in _HEADS.items()},
    "divide": _divide,
    "floor_divide": lambda a, b: _apply("floor", _divide(a, b)),
    "heaviside": lambda u, at_zero: at_zero if u == 0 else float(u > 0),
    "positive": lambda u: u,
    "conjugate": lambda u: u,
    "square": lambda u: u**2,
    "reciprocal": lambda u: 1 / u,
    "exp2": lambda u: 2**u,
    "expit": lambda u: 1 / (1 + (-u).exp()),
    "logit": lambda u: (u / (1 - u)).log(),
    "logaddexp": lambda a, b: a + (b - a).exp().log1p(),
    **dict.fromkeys(("radians", "deg2rad"), lambda u: u * (math.pi / 180)),
    **dict.fromkeys(("degrees", "rad2deg"), lambda u: u * (180 / math.pi)),
}


def _method(name: str, reflected: bool = False) -> Callable[..., Any]:
    rule = UFUNCS[name]

    def method(*operands: object) -> Any:
        if isinstance(operands[-1], np.ndarray):
            return NotImplemented
        if isinstance(operands[-1], list | tuple):
            pair = (operands[0], np.array(operands[1], dtype=object))
            return getattr(np, name)(*(pair[::-1] if reflected else pair))
        return rule(*reversed(operands)) if reflected else rule(*operands)

    return method


def _add_methods() -> None:
    # On an array of objects, np.sin calls each one's method `sin`.
    for name in UFUNCS:
        setattr(Symbol, name, _method(name))
    unary = {"neg": "negative", "pos": "positive", "abs": "absolute"}
    for operator, name in (unary | {"floor": "floor", "ceil": "ceil"}).items():
        setattr(Symbol, f"__{operator}__", _method(name))
    binary = {"add": "add", "sub": "subtract", "mul": "multiply", "truediv": "divide"}
    binary |= {"pow": "power", "mod": "remainder", "floordiv": "floor_divide"}
    for operator, name in binary.items():
        setattr(Symbol, f"__{operator}__", _method(name))
        setattr(Symbol, f"__r{operator}__", _method(name, reflected=True))


_add_methods()
numbers.Number.register(Symbol)


_LINEAR: dict[object, Callable[..., Any]] = {
    np.linalg.det: linear.det,
    np.linalg.inv: linear.inv,
    np.linalg.solve: linear.solve,
}


def _as_entry(value: Any) -> Any:
    """What an array of doubles would hold. An integer might wrap, and True + True be True."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    is_machine_number = isinstance(value, int | np.integer | np.bool_ | np.floating)
    return np.float64(value) if is_machine_number else value


class Array(np.ndarray[Any, Any]):
    """What would be an array of doubles, with room for symbols beside the numbers.

    NumPy has many ways to store an object as it is, so numbers become doubles as they are read.
    """

    # So that `doubles.dot(array)` is an `Array` too.
    __array_priority__ = 1.0

    def __getitem__(self, key: Any) -> Any:
        value = super().__getitem__(key)
        return value if isinstance(value, Array) or self.dtype != object else _as_entry(value)

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(key, _as_entry(value) if self.dtype == object else value)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _dispatch(ufunc, method, *inputs, **options)

    def __array_function__(self, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if func in _LINEAR and (symbol := next(symbols_in(args), None)) is not None:
            # The numbers become symbols too, so that no product of two of them is rounded.
            lift = np.frompyfunc(lambda x: Symbol(symbol.tape, record(symbol.tape, x)), 1, 1)
            return as_array(_LINEAR[func](*(lift(np.asarray(arg, dtype=object)) for arg in args)))
        # An entry that is never assigned must stay None, to be found.
        result = NotImplemented if func is np.empty_like else _in_doubles(func, args, kwargs)
        if result is not NotImplemented:
            return result
        try:
            return as_array(super().__array_function__(func, types, args, kwargs))
        except TypeError as error:
            _refuse(func.__name__, [args, list(kwargs.values())], error)

    def __getattribute__(self, name: str) -> Any:
        # NumPy takes any object to be real.
        if name in ("real", "imag") and any(isinstance(entry, complex) for entry in self.flat):
            return np.frompyfunc(attrgetter(name), 1, 1)(self)
        return super().__getattribute__(name)

    def astype(self, dtype: Any, *args: Any, **options: Any) -> Any:
        is_kept = self.dtype == object and np.dtype(dtype) == np.float64
        return super().astype(object if is_kept else dtype, *args, **options)


def as_array(value: Any) -> Any:
    """An array of objects as an `Array` over the same entries, and anything else as it is."""
    return value.view(Array) if type(value) is np.ndarray and value.dtype == object else value


def with_room(array: Any) -> Any:
    """A copy of an array of doubles as an `Array`, and anything else as by `as_array`."""
    if type(array) in (np.ndarray, Array) and array.dtype == np.float64:
        return np.array(array, dtype=object).view(Array)
    return as_array(array)


def symbols_in(value: object) -> Iterator[Symbol]:
    if isinstance(value, Symbol):
        yield value
    elif isinstance(value, np.ndarray) and value.dtype == object:
        yield from (entry for entry in value.flat if isinstance(entry, Symbol))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from symbols_in(item)


def _plain(value: Any) -> Any:
    """The same, with no say in what a ufunc does."""
    if isinstance(value, Symbol):
        return np.array(value, dtype=object)
    return value.view(np.ndarray) if isinstance(value, Array) else value


def _operand(value: Any) -> Any:
    if isinstance(value, Array) and value.dtype == object:
        entries = np.fromiter(map(_as_entry, value.flat), dtype=object, count=value.size)
        return entries.reshape(value.shape)
    return _plain(value)


def _dispatch(ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    function, name = getattr(ufunc, method), ufunc.__name__
    if (result := _in_doubles(function, inputs, options)) is not NotImplemented:
        return result
    if method == "__call__" and name in UFUNCS:

        def entry(*operands: object) -> Any:
            is_traced = any(isinstance(operand, Symbol) for operand in operands)
            return (UFUNCS[name] if is_traced else ufunc)(*operands)

        function = np.frompyfunc(entry, ufunc.nin, 1)
    if name.startswith("logical_") and method in ("__call__", "reduce"):
        # On objects these would give an operand, as `and` does, and not its truth.
        inputs = tuple(np.asarray(value, dtype=bool) for value in inputs)
    outs = options.get("out", ())
    symbol = next(symbols_in(inputs), None)
    if symbol is not None and any(out.dtype not in (object, bool) for out in outs):
        raise symbol.tape.refuse(_CONVERSION)
    plain = options | {"out": tuple(map(_plain, outs))} if outs else options
    try:
        # `at` writes to its first operand, which must not be a copy.
        result = function(*map(_plain if method == "at" else _operand, inputs), **plain)
    except TypeError as error:
        _refuse(name, inputs, error)
    return outs[0] if len(outs) == 1 else as_array(result)


def _refuse(name: str, operands: object, error: TypeError) -> NoReturn:
    """For a function that takes no objects."""
    if isinstance(error, TraceError) or (symbol := next(symbols_in(operands), None)) is None:
        raise error
    raise symbol.tape.refuse(
        f"`{name}` cannot be traced: write it out in arithmetic and elementary functions"
    ) from error


def _in_doubles(function: Any, args: Any, options: dict[str, Any]) -> Any:
    """Calls a function on the arrays that it would get without a trace.

    On objects NumPy passes over NaN and imaginary parts. The answer is NotImplemented if an entry
    is no machine number, or if the result is a view, through which a write must reach the original.
    """
    if next(symbols_in([args, list(options.values())]), None) is not None:
        return NotImplemented
    copies: list[tuple[Array, Any]] = []

    def demote(value: Any) -> Any:
        if type(value) in (list, tuple):
            return type(value)(map(demote, value))
        if not isinstance(value, Array) or value.dtype != object:
            return _plain(value)
        numbers = np.array(_operand(value).tolist())
        copies.append((value, np.empty_like(_plain(value), dtype=numbers.dtype)))
        copies[-1][1][...] = numbers
        return copies[-1][1]

    args, options = demote(args), {key: demote(value) for key, value in options.items()}
    if any(copy.dtype.kind not in "fc" for _, copy in copies):
        return NotImplemented
    before = [copy.tobytes() for _, copy in copies]
    result = function(*args, **options)
    for (original, copy), old in zip(copies, before, strict=True):
        if copy.tobytes() != old:
            original[...] = copy
    parts = result if isinstance(result, list | tuple) else [result]
    arrays = [part for part in parts if isinstance(part, np.ndarray)]
    for (original, copy), array in product(copies, arrays):
        if result is copy:
            return original
        if np.may_share_memory(array, copy):
            return NotImplemented
    if type(result) in (list, tuple):
        return type(result)(map(with_room, result))
    return with_room(result)
