"""Lets a function that was written for doubles run on symbols, with no change to it.

`math.sin` and an entry of `np.zeros(n)` ask a value for its float, which a symbol has not. So a
copy of the function is called, whose global names give stand-ins for those. No module is patched,
so other threads see nothing. What is not reached in this way, such as a method, runs as it is, and
a symbol there refuses to become a float.
"""

import dis
import math
import sys
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import pairwise
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from .symbol import UFUNCS, Array, Symbol, as_array, symbols_in, with_room


def _log(u: Any, base: Any = None) -> Any:
    return np.log(u) if base is None else np.log(u) / np.log(base)


def _hypot(*sides: Any) -> Any:
    return np.sqrt(sum(side**2 for side in sides))


# The functions of `math` for symbols, by their names there.
_MATH: dict[str, Callable[..., Any]] = {
    **{name: rule for name, rule in UFUNCS.items() if name != "remainder"},
    **{f"a{name[3:]}": rule for name, rule in UFUNCS.items() if name.startswith("arc")},
    "pow": UFUNCS["power"],
    "log": _log,
    "hypot": _hypot,
    "fsum": sum,
}


def _from_math(original: Callable[..., Any], *operands: Any) -> Any:
    if original is math.fsum:
        operands = tuple(list(terms) for terms in operands)
    is_traced = next(symbols_in(operands), None) is not None
    return (_MATH[original.__name__] if is_traced else original)(*operands)


def _new(original: Callable[..., Any], *args: Any, **options: Any) -> Any:
    return with_room(original(*args, **options))


def _empty(original: Callable[..., Any], *args: Any, **options: Any) -> Any:
    array = original(*args, **options)
    if array.dtype == np.float64:
        array.fill(math.nan)
    return with_room(array)


def _is_traced(value: object) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_is_traced, value))
    return isinstance(value, Array) or next(symbols_in(value), None) is not None


def _convert(
    original: Callable[..., Any], /, object: Any, dtype: Any = None, **options: Any
) -> Any:
    is_traced = _is_traced(object)
    if is_traced and dtype is not None and np.dtype(dtype) == np.float64:
        dtype = np.object_
    array = original(object, dtype, **options)
    if array.dtype == np.object_ and not is_traced:
        # It would hold objects without a trace too, so its integers are no doubles.
        return array
    # Only a copy may be replaced: a write to any other array is to reach its owner.
    is_copy = original is np.array and options.get("copy", True) is True
    return with_room(array) if is_copy else as_array(array)


def _ufunc(original: np.ufunc, *operands: Any, **options: Any) -> Any:
    """Takes a list or an array in which symbols and numbers are mixed."""

    def mixed(value: Any) -> Any:
        is_mixed = not isinstance(value, Symbol) and next(symbols_in(value), None) is not None
        return as_array(np.asarray(value)) if is_mixed else value

    return original(*map(mixed, operands), **options)


_NUMPY: dict[str, Callable[..., Any]] = {
    "zeros ones full eye identity zeros_like ones_like full_like": _new,
    "empty empty_like": _empty,
    "array asarray asanyarray": _convert,
}
_RULES = {id(getattr(np, name)): rule for names, rule in _NUMPY.items() for name in names.split()}
_RULES |= {id(getattr(math, name)): _from_math for name in _MATH if hasattr(math, name)}


# These use a function's globals as a plain dictionary.
_PAST_GLOBALS = ("STORE_GLOBAL", "DELETE_GLOBAL", "LOAD_NAME")


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


@lru_cache(maxsize=256)
def _assigned_cells(code: CodeType) -> frozenset[str] | None:
    """None if a copy could differ: by telling a stand-in with `is`, or by going past `_Globals`."""
    names = set()
    for before, this in pairwise(_instructions(code)):
        tests_identity = this.opname == "IS_OP" and before.opname != "LOAD_CONST"
        takes_globals = this.opname == "LOAD_GLOBAL" and this.argval in ("globals", "eval", "exec")
        if tests_identity or takes_globals or this.opname in _PAST_GLOBALS:
            return None
        if this.opname in ("STORE_DEREF", "DELETE_DEREF"):
            names.add(this.argval)
    return frozenset(names)


class _Globals(dict[str, Any]):
    """Reads a module's names as they are at that moment."""

    def __init__(self, real: dict[str, Any]) -> None:
        # The interpreter reads these directly.
        super().__init__({name: real[name] for name in real if name.startswith("__")})
        self.real = real

    def __missing__(self, name: str) -> Any:
        return stand_in(self.real[name])


def _cell(cell: CellType) -> CellType:
    try:
        value = cell.cell_contents
    except ValueError:
        return cell
    return cell if (other := stand_in(value)) is value else CellType(other)


def _function(original: FunctionType, /, *args: Any, **options: Any) -> Any:
    code = original.__code__
    if (assigned := _assigned_cells(code)) is None:
        return original(*map(_original, args), **{k: _original(v) for k, v in options.items()})
    cells = zip(code.co_freevars, original.__closure__ or (), strict=True)
    copy = FunctionType(
        code,
        _Globals(original.__globals__),
        original.__name__,
        tuple(map(stand_in, original.__defaults__ or ())),
        tuple(cell if name in assigned else _cell(cell) for name, cell in cells),
    )
    copy.__kwdefaults__ = {k: stand_in(v) for k, v in (original.__kwdefaults__ or {}).items()}
    return copy(*map(stand_in, args), **{k: stand_in(v) for k, v in options.items()})


def _bound(original: MethodType, /, *args: Any, **options: Any) -> Any:
    return stand_in(original.__func__)(original.__self__, *args, **options)


def _partial(original: "partial[Any]", /, *args: Any, **options: Any) -> Any:
    return stand_in(original.func)(*original.args, *args, **(original.keywords | options))


class _StandIn:
    """Equal to a module or a function, and with its attributes. A call goes through a rule."""

    __slots__ = ("_original", "_rule")
    _original: Any
    _rule: Callable[..., Any]

    def __init__(self, original: object, rule: Callable[..., Any] | None) -> None:
        object.__setattr__(self, "_original", original)
        object.__setattr__(self, "_rule", rule)

    def __call__(self, /, *args: Any, **options: Any) -> Any:
        return self._rule(self._original, *args, **options)

    def __getattribute__(self, name: str) -> Any:
        if name in _StandIn.__slots__:
            return object.__getattribute__(self, name)
        value = getattr(self._original, name)
        return stand_in(value) if isinstance(self._original, ModuleType) else value

    def __setattr__(self, name: str, value: object) -> None:
        setattr(self._original, name, value)

    def __eq__(self, other: object) -> bool:
        return bool(self._original == _original(other))

    def __hash__(self) -> int:
        return hash(self._original)


def _original(value: Any) -> Any:
    return value._original if type(value) is _StandIn else value


def _is_users(module: str) -> bool:
    package = module.partition(".")[0]
    return package not in sys.stdlib_module_names and package not in ("numpy", "scipy", "pivp")


def stand_in(value: Any) -> Any:
    """What a traced function gets in place of a value: for most, that value."""
    kind = type(value)
    if id(value) in _RULES:
        return _StandIn(value, _RULES[id(value)])
    if kind is np.ufunc and value.__name__ in UFUNCS:
        return _StandIn(value, _ufunc)
    if kind is ModuleType and (value in (math, np) or _is_users(value.__name__)):
        return _StandIn(value, None)
    if kind is FunctionType and _is_users(value.__globals__.get("__name__", "")):
        return _StandIn(value, _function)
    if kind is MethodType:
        return _StandIn(value, _bound)
    return _StandIn(value, _partial) if kind is partial else value


def call(function: Any, /, *args: Any, **options: Any) -> Any:
    """Calls a function, or an object that has `__call__`, with stand-ins."""
    if isinstance(type(function).__call__, FunctionType):
        function = function.__call__
    return stand_in(function)(*args, **options)
