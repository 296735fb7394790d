"""The calls that solve."""

from collections.abc import Callable, Iterable, Mapping
from ctypes import c_char_p
from dataclasses import replace
from typing import Any, TypeAlias, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from ._error import Error
from ._grid import Grid, grid_outcome, solve_grid
from ._library import Handle, c, encode
from ._number import Doubles, Number, count, double, doubles, exact
from ._options import Event, Options, run
from ._order import arranged, listed, pair
from ._solution import Solution, outcome
from ._system import System

Start: TypeAlias = Number | Iterable[Number] | Mapping[str, Number]
Span: TypeAlias = Iterable[Number]


@overload
def solve(
    system: System,
    y0: Start,
    span: Span,
    *,
    eps: Number = 0,
    saveat: None = None,
    **options: Unpack[Options],
) -> Solution: ...
@overload
def solve(
    system: System,
    y0: Start,
    span: Span,
    *,
    eps: Number = 0,
    saveat: ArrayLike,
    **options: Unpack[Options],
) -> Grid: ...
def solve(
    system: System,
    y0: Start,
    span: Span,
    *,
    eps: Number = 0,
    saveat: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Solution | Grid:
    """Solves from y(t0) = y0 to the time t, where `span` is (t0, t); t may lie before t0.

    It is proved that each component of y(t) lies in its ball, and that each radius is at most
    `eps`. Numbers and strings go in as the exact numbers that they are: 0.1 is not one tenth, but
    "0.1" is. `y0` stands in the order of `system.variables`, or is a mapping from their names.
    A string in it may use the system's parameters. Errors and early stops raise `Error`.

    saveat          gives a `Grid` of these times, doubles that lead away from t0, and ends there
    rtol            accepts a radius of eps + rtol*|y[i]|; `eps` may then be left out
    excess          accepts a radius that is larger by 1 + excess times that of s.inner(i)
    time_limit      seconds of wall-clock time
    step_limit      steps, over all retries
    memory_limit    bytes; 2 GiB by default, and as for every limit 0 is none
    threads         the most threads to use; 1 by default, and 0 is one for each core
    min_step        the shortest step, as a share of the time gone since t0; "2^-256" by default
    progress        True or False for the bar, or a function of (t, done) that cancels by True
    method          "auto", or "pouly_graca" for the paper's SolvePIVPEx, which is far slower
    measure_length  also encloses the paper's Len and Int
    dense           keeps the path, so that s(t) reads any time of it back
    events          expressions or `Event`s, whose changes of sign fill s.events
    jacobian        also encloses s.jacobian, the derivative by y0
    """
    t0, t = pair(span, "the span")
    if saveat is not None:
        return _saved(system, y0, (double(t0, "t0"), double(t, "t")), eps, saveat, options)
    first, rest = _texts(t0=t0), _texts(t=t, eps=eps)
    return _call(c.solve_ex, system, first, y0, rest, options)


def solve_variable(
    system: System, y0: Start, span: Span, *, eps: Number, hint: Number, **options: Unpack[Options]
) -> Solution:
    """Pouly and Graça's SolvePIVPVariable: `solve` with one `hint` for Int(t0, t).

    The paper's ⊥ is an `Error` with the status "hint_too_small".
    """
    t0, t = pair(span, "the span")
    first, rest = _texts(t0=t0), _texts(t=t, eps=eps, hint=hint)
    return _call(c.solve_variable, system, first, y0, rest, options)


def compute_taylor(
    system: System, y0: Start, t: Number, *, terms: int, eps: Number, **options: Unpack[Options]
) -> Solution:
    """Pouly and Graça's ComputeTaylor: the sum at `t` of the first terms of the series at 0.

    That sum is not the solution.
    """
    rest = [count(terms, 64, "terms"), *_texts(t=t, eps=eps)]
    return _call(c.compute_taylor, system, [], y0, rest, options)


def _saved(
    system: System,
    y0: Start,
    span: tuple[float, float],
    eps: Number,
    saveat: object,
    options: Options,
) -> Grid:
    events = [] if options.get("events") is None else listed(options["events"], "events")
    if any(map(options.get, ("dense", "jacobian", "measure_length"))) or not all(
        isinstance(event, Event) and event.stop_at for event in events
    ):
        raise ValueError(
            "saveat gives states only, so no dense, jacobian, measure_length, or event without "
            "stop_at: solve with dense=True in its place, and read s(times)"
        )
    t0, times = span[0], times_within(saveat, *span, "saveat")
    values = arranged(y0, _variables(system), "y0")
    try:
        start, radius = doubles(values, "y0"), double(eps, "eps")
    except ValueError:
        pass
    else:
        return solve_grid(system, t0, start, times, radius, options)
    # An input is no double, and is not to be rounded: the times are read from a path.
    options["dense"] = True
    s, stop = attempt(solve, system, values, (t0, np.append(t0, times)[-1]), eps=eps, **options)
    grid, too_wide = read_proved(s, t0, times)
    error = stop or too_wide
    return grid_outcome(replace(grid, status=error.status if error else s.status), error)


def attempt(call: Callable[..., Any], *args: Any, **options: Any) -> tuple[Any, Error | None]:
    """The result, or else the proved part and the early stop."""
    try:
        return call(*args, **options), None
    except Error as error:
        if error.partial is None:
            raise
        return error.partial, error.with_traceback(None)


def last_time(s: Solution, t0: float) -> float:
    """The last double that a run from t0 is proved to have reached."""
    low, high = s.t.bounds()
    return min(max(t0, low), high)


def read_proved(s: Solution, t0: float, times: Doubles) -> tuple[Grid, Error | None]:
    """The states at those of the times that a run from t0 has reached."""
    low, high = sorted((t0, last_time(s, t0)))
    return attempt(s, times[(low <= times) & (times <= high)])


def times_within(times: object, t0: float, t: float, place: str) -> Doubles:
    """Times in the span, in order from t0."""
    array = doubles(times, place)
    path = np.concatenate(([t0], array, [t]))
    if not np.isfinite(path).all():
        raise ValueError(
            f"{place} or the span holds {path[~np.isfinite(path)][0]}: give finite times"
        )
    in_order = path[:-1] <= path[1:] if t0 <= t else path[:-1] >= path[1:]
    if not in_order.all():
        index = min(int(in_order.argmin()), len(array) - 1)
        raise ValueError(
            f"{place}[{index}] is {array[index]}: the times must lead from {t0} to {t} in order"
        )
    return array


def _variables(system: object) -> tuple[str, ...]:
    if not isinstance(system, System):
        raise TypeError(
            f"the system is of type {type(system).__name__}: give a pivp.System(text) or a "
            "pivp.System.trace(f, dim)"
        )
    return system.variables


def _texts(**numbers: object) -> list[Any]:
    return [encode(exact(value, place), place) for place, value in numbers.items()]


def _call(
    function: Callable[..., int],
    system: System,
    first: list[Any],
    y0: Start,
    rest: list[Any],
    options: Options,
) -> Solution:
    """The solution of `function(system, *first, y0, dim, *rest, options, out)`."""
    names = _variables(system)
    values = _texts(**{f"y0[{i}]": y for i, y in enumerate(arranged(y0, names, "y0"))})
    arguments = (system._handle, *first, (c_char_p * len(values))(*values), len(values), *rest)
    out = Handle(c.solution_free)
    return outcome(*run(lambda how: function(*arguments, how, out), options), out, names)
