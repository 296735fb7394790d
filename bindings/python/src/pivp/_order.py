"""Collections whose order matters."""

from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Any

import numpy as np


def arranged(items: Any, names: Sequence[str], place: str) -> list[Any]:
    """The items in the order of `names`: by name from a mapping, and otherwise as they stand."""
    if isinstance(items, Mapping):
        if set(items) != set(names):
            given = ", ".join(map(str, items))
            raise ValueError(
                f"{place} names ({given}): give a value for each of ({', '.join(names)})"
            )
        return [items[name] for name in names]
    return listed(items, place)


def listed(items: Any, place: str) -> list[Any]:
    """The items of an ordered collection. Anything else, a string too, is one item."""
    if isinstance(items, np.ndarray):
        if items.ndim > 1:
            raise ValueError(f"{place} has the shape {items.shape}: it must have one dimension")
        return list(np.atleast_1d(items))
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        return [items]
    if isinstance(items, AbstractSet | Mapping) and len(items) > 1:
        raise TypeError(f"{place} is a {type(items).__name__}, which has no order: give a list")
    return list(items)


def pair(span: object, place: str) -> tuple[Any, Any]:
    times = listed(span, place)
    if len(times) != 2:
        raise ValueError(f"{place} is {span!r}: give it as (t0, t)")
    return times[0], times[1]


def entries(name: str, values: Any) -> list[tuple[str, Any]]:
    """A parameter with its value, or the entries of an array as `name[i][j]`, row by row."""
    array = np.asarray(values, dtype=object)
    return [(name + "".join(f"[{i}]" for i in at), array[at]) for at in np.ndindex(array.shape)]
