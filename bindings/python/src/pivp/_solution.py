"""A time and the proved state at it."""

from collections.abc import Iterable, Iterator, Sequence
from ctypes import c_size_t
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from ._ball import Ball, copy_ball
from ._error import EVENT, Error, check, failure, status_name
from ._grid import Grid, read_grid
from ._library import Handle, c, encode
from ._number import Doubles, Number, exact
from ._order import pair
from ._stored import Immutable


class Solution(Immutable, Sequence[Ball]):
    """A sequence of balls: `s[0]` and `s["x"]` are components.

    `status` is "ok", "event", or why the run stopped. For one of `events`, `which` is the position
    of its expression, and otherwise None. After a solve with `dense=True`, `s(t)` is the solution
    at an earlier time, and `s(times)` a `Grid`.
    """

    variables: tuple[str, ...]
    status: str
    which: int | None
    # A pickle has no handle, and holds all that is otherwise read from that at its first use.
    _handle: Handle | None = None
    _stored = (
        *("variables", "status", "which", "t", "steps", "arrived", "events"),
        *("hint", "length", "integral", "_values", "_derivatives", "_inner"),
    )

    def __init__(self) -> None:
        raise TypeError("a Solution comes from pivp.solve")

    @cached_property
    def t(self) -> Ball:
        """The time asked for, that of an event, or after an early stop the last one proved."""
        return copy_ball(c.solution_time(self._handle))

    @cached_property
    def steps(self) -> int:
        """The steps of the run that gave the answer."""
        return int(c.solution_steps(self._handle))

    @cached_property
    def arrived(self) -> bool:
        """Whether the state is that at `t`, or at the event that was to stop the run."""
        return bool(c.solution_arrived(self._handle))

    @cached_property
    def events(self) -> tuple["Solution", ...]:
        """The time and state of each event, in order."""
        return tuple(map(self._event, range(c.solution_event_count(self._handle))))

    @cached_property
    def hint(self) -> Ball | None:
        """The hint that the paper's method accepted."""
        return _optional(c.solution_hint(self._handle))

    @cached_property
    def length(self) -> Ball | None:
        """The paper's Len, if `measure_length` was on."""
        return _optional(c.solution_length(self._handle))

    @cached_property
    def integral(self) -> Ball | None:
        """The paper's Int, if `measure_length` was on."""
        return _optional(c.solution_integral(self._handle))

    @property
    def jacobian(self) -> NDArray[np.object_] | None:
        """The balls of dy[i]/dy0[j] at the fixed time, if they were asked for."""
        if not self._derivatives:
            return None
        return np.array(self._derivatives, dtype=object).reshape(len(self), len(self))

    @property
    def path_bytes(self) -> int:
        """About how much memory the library holds for the dense output and the events."""
        return int(c.solution_path_bytes(self._handle))

    def doubles(self) -> tuple[Doubles, Doubles]:
        """The midpoints and the radii as arrays, which still enclose."""
        mid, radius = zip(*(ball.doubles() for ball in self), strict=True)
        return np.array(mid), np.array(radius)

    def inner(self, key: int | str) -> Ball | None:
        """A ball of values that a component takes, each for some choice of the uncertain inputs.

        It is None if none is proved. Its fractions are exact, whereas its printed form and its
        doubles are rounded outwards.
        """
        return self._inner[self._position(key) if isinstance(key, str) else key]

    @cached_property
    def _inner(self) -> tuple[Ball | None, ...]:
        # An older pickle has neither these nor a handle, for which the library gives none.
        return tuple(_optional(c.solution_inner(self._handle, i)) for i in range(len(self)))

    @cached_property
    def _values(self) -> tuple[Ball, ...]:
        indices = range(c.solution_dim(self._handle))
        return tuple(copy_ball(c.solution_value(self._handle, i)) for i in indices)

    @cached_property
    def _derivatives(self) -> tuple[Ball, ...]:
        indices = range(len(self) if c.solution_jacobian(self._handle, 0, 0) else 0)
        return tuple(
            copy_ball(c.solution_jacobian(self._handle, i, j)) for i in indices for j in indices
        )

    def _position(self, name: str) -> int:
        if name not in self.variables:
            raise KeyError(name)
        return self.variables.index(name)

    def _path(self) -> Handle:
        if self._handle is None:
            raise ValueError("a path does not pass through pickle: read s(t) before sending s")
        return self._handle

    def _event(self, index: int) -> "Solution":
        which, out = c_size_t(), Handle(c.solution_free)
        check(c.solution_event(self._handle, index, which, out))
        return _own(out, self.variables, EVENT, which.value)

    @overload
    def __call__(self, t: NDArray[Any] | list[float] | tuple[float, ...] | range) -> Grid: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, t: Number) -> "Solution": ...
    def __call__(self, t: Any) -> "Solution | Grid":
        path = self._path()
        if isinstance(t, list | tuple | range) or np.ndim(t) > 0:
            return read_grid(path, self.variables, t)
        out = Handle(c.solution_free)
        code = c.solution_at(path, encode(exact(t, "t"), "t"), out)
        return outcome(code, failure(code), out, self.variables)

    def range(self, expression: str, span: Iterable[Number]) -> "Solution":
        """The values that an expression takes between two times, over all uncertain inputs.

        It needs `dense=True`. The result has one component, with its `inner` ball. Unless it is
        as sharp as the solve's `excess` asks, which is 0 if that was left out, an `Error` is
        raised, whose `partial` encloses the range if it has `arrived`.
        """
        named = zip(pair(span, "the span"), ("from", "to"), strict=True)
        times = [encode(exact(time, place), place) for time, place in named]
        out = Handle(c.solution_free)
        code = c.solution_range(self._path(), encode(expression, "the expression"), *times, out)
        return outcome(code, failure(code), out, (expression,))

    @overload
    def __getitem__(self, key: int | str) -> Ball: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Ball, ...]: ...
    def __getitem__(self, key: int | str | slice) -> Ball | tuple[Ball, ...]:
        return self._values[self._position(key) if isinstance(key, str) else key]

    def __iter__(self) -> Iterator[Ball]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self.variables)

    def __repr__(self) -> str:
        how = f"{self.steps} step{'' if self.steps == 1 else 's'}"
        how += "" if self.status == "ok" else f", {self.status}"
        width = max(map(len, self.variables))
        rows = (f"\n  {name:{width}} = {x}" for name, x in zip(self.variables, self, strict=True))
        return f"pivp.Solution at t = {self.t} ({how}):{''.join(rows)}"


def _optional(address: int | None) -> Ball | None:
    return copy_ball(address) if address else None


def _own(handle: Handle, variables: tuple[str, ...], code: int, which: int | None) -> Solution:
    fields = {"variables": variables, "status": status_name(code), "which": which}
    return Solution._restore({"_handle": handle, **fields})


def outcome(code: int, error: Error | None, out: Handle, variables: tuple[str, ...]) -> Solution:
    """The solution that a call gave, unless it has an error to raise."""
    if error is None:
        return _own(out, variables, code, None)
    error.partial = _own(out, variables, code, None) if out else None
    try:
        raise error
    finally:
        # Its traceback holds this frame, and the cycle would keep a path's memory.
        del error
