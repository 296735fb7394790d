"""From a Python function to the text of a system."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._number import count, exact
from .._order import entries, listed
from .stand_in import call
from .symbol import Array, Symbol, record
from .tape import Tape, TraceError

__all__ = ["TraceError", "trace"]

# The library's limit.
MAX_VARIABLES = 500_000

# Latin letters with marks are left out, for the text reads some as derivatives.
_LETTER = r"A-Za-z_\u0391-\u03a9\u03b1-\u03c9\u0410-\u044f"
_NAME = re.compile(rf"[{_LETTER}][{_LETTER}0-9]*(\[(0|[1-9][0-9]*)\])*")


def trace(
    f: Callable[..., Any],
    variables: int | Sequence[str],
    args: Sequence[Any],
    parameters: Mapping[str, Any],
    events: Sequence[Callable[..., Any]] = (),
    as_column: bool = False,
) -> tuple[str, list[str]]:
    """The text of y' = f(t, y, *args, **parameters), and expressions in its names for `events`."""
    names = _variable_names(variables)
    values = {key: entries(key, value) for key, value in parameters.items()}
    declared = [*names, *(name for pairs in values.values() for name, _ in pairs)]
    _check_names(declared)
    tape = Tape()

    def symbols(names: Sequence[str], shape: tuple[int, ...]) -> Any:
        array = np.array([Symbol(tape, tape.add(name)) for name in names]).reshape(shape)
        return array.view(Array) if shape else array[()]

    def results(function: Callable[..., Any], shape: tuple[int, ...], size: int) -> list[int]:
        # Each call gets arrays of its own, which it may overwrite.
        keywords = {
            key: symbols([name for name, _ in pairs], np.asarray(parameters[key], object).shape)
            for key, pairs in values.items()
        }
        arguments = (symbols(["t"], ()), symbols(names, shape), *args)
        return _record_call(tape, lambda: call(function, *arguments, **keywords), size)

    dim = len(names)
    nodes = results(f, (dim, 1) if as_column else (dim,), dim)
    nodes += [node for event in events for node in results(event, (dim,), 1)]
    prefix = "_" * (1 + max(len(name) - len(name.lstrip("_")) for name in declared))
    definitions, texts = tape.write(nodes, prefix)
    lines = [
        *(f"{name} = {exact(value, name)}" for pairs in values.values() for name, value in pairs),
        *definitions,
        *(f"{name}' = {text}" for name, text in zip(names, texts, strict=False)),
    ]
    return "\n".join(lines) + "\n", texts[dim:]


def _variable_names(variables: object) -> list[str]:
    if isinstance(variables, int | np.integer):
        dim = count(variables, 64, "the dimension")
        names = [f"y[{i}]" for i in range(min(dim, MAX_VARIABLES + 1))]
    else:
        names = listed(variables, "variables")
    if not 1 <= len(names) <= MAX_VARIABLES:
        raise ValueError(f"a system has from 1 to {MAX_VARIABLES:,} variables")
    return names


def _check_names(names: Sequence[str]) -> None:
    for name, times in Counter(names).items():
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            raise ValueError(f"{name!r} cannot be a name: give letters, digits and _, as in x_1")
        if times > 1 or name == "t":
            raise ValueError(f"the name `{name}` is taken: give each value its own, other than t")


def _record_call(tape: Tape, run: Callable[[], Any], size: int) -> list[int]:
    try:
        result = run()
    except Exception as error:
        if tape.refusal is None:
            error.add_note(
                "pivp called the function on symbols, not numbers, in order to trace it. "
                "The time comes first, as in f(t, y)."
            )
            raise
    # The function, or NumPy, may have caught this, or put a vaguer error in its place.
    if tape.refusal is not None:
        raise tape.refusal
    if result is None:
        raise TraceError("the function returns None: return the values, as in `return dy`")
    array = np.asarray(result, dtype=object)
    if array.size != size:
        raise ValueError(f"the function returns {array.size} values, where {size} are needed")
    if any(value is None for value in array.flat):
        raise TraceError("the function returns an entry that it has not assigned")
    return [record(tape, value) for value in array.flat]
