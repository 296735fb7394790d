"""SciPy's `solve_ivp`, with a proved radius for each value."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from ._ball import round_down, round_up
from ._error import TOO_LARGE, Error, status_name
from ._grid import Grid, solve_grid
from ._number import Doubles, count, double, doubles, fraction
from ._options import Event, Limits, Options
from ._order import listed, pair
from ._solution import Solution
from ._solve import attempt, last_time, read_proved, solve, times_within
from ._stored import Stored
from ._system import System
from ._tracing import trace

AnyEvent: TypeAlias = Callable[..., Any] | Event | str

# SciPy's options that steer its own methods.
_STEERING = ("first_step", "max_step", "min_step", "jac", "jac_sparsity", "lband", "uband")
_MESSAGES = {
    "ok": "The end of the span was reached, and each radius is proved.",
    "event": "A terminal event ended the run, and each radius is proved.",
}


@dataclass(frozen=True, eq=False)
class DenseOutput(Stored):
    """`sol(t)` has the shape (n,) for one time and (n, m) for m, from `t_min` to `t_max`."""

    t_min: float
    t_max: float
    _path: Solution
    _stored = ("t_min", "t_max", "_path")

    def __call__(self, t: ArrayLike) -> Doubles:
        return self.enclose(t)[0]

    def enclose(self, t: ArrayLike) -> tuple[Doubles, Doubles]:
        """The same values, and their radii."""
        grid = self._path(np.atleast_1d(t) if np.ndim(t) == 0 else doubles(t, "t"))
        return (grid.mid, grid.radius) if np.ndim(t) else (grid.mid[:, 0], grid.radius[:, 0])


@dataclass(eq=False)
class IvpResult(Stored):
    """The fields of SciPy's result, and a radius for each array, of the same shape.

    The truth at a time within `t_radius[k]` of `t[k]` is within `radius[:, k]` of `y[:, k]`. That
    time is `t[k]` itself, unless it is the last of a run that ended early and had no `t_eval`.
    """

    t: Doubles
    y: Doubles
    radius: Doubles
    t_radius: Doubles
    success: bool
    status: int
    message: str
    sol: DenseOutput | None = None
    t_events: list[Doubles] | None = None
    y_events: list[Doubles] | None = None
    t_events_radius: list[Doubles] | None = None
    y_events_radius: list[Doubles] | None = None
    # The function is called once, and no Jacobian is factorised.
    nfev: int = 1
    njev: int = 0
    nlu: int = 0
    _stored = (
        *("t", "y", "radius", "t_radius", "success", "status", "message", "sol", "t_events"),
        *("y_events", "t_events_radius", "y_events_radius", "nfev", "njev", "nlu"),
    )

    def __getitem__(self, name: str) -> Any:
        return {field.name: getattr(self, field.name) for field in fields(self)}[name]


def solve_ivp(
    fun: Callable[..., Any] | System,
    t_span: Iterable[float],
    y0: ArrayLike,
    method: object = None,
    t_eval: ArrayLike | None = None,
    dense_output: bool = False,
    events: AnyEvent | Sequence[AnyEvent] | None = None,
    vectorized: bool = False,
    args: Iterable[Any] | None = None,
    *,
    rtol: ArrayLike = 1e-3,
    atol: ArrayLike = 1e-6,
    **options: Any,
) -> IvpResult:
    """Solves y' = fun(t, y, *args) as `scipy.integrate.solve_ivp` does, and proves the error.

    `fun` and the events are traced, as by `System.trace`. The tolerances bound the global error:
    each radius is at most atol + rtol*|y|, plus one unit in the last place. Without `t_eval` the
    result has the first and the last time only. `method`, and the options that steer SciPy's
    methods, have no effect, and give a warning. The limits, `threads` and `progress` are those of
    `solve`. An early stop gives the proved part, with `success` false; an error raises.
    """
    t0, end = (double(t, "t_span") for t in pair(t_span, "t_span"))
    start = doubles(y0, "y0")
    times = times_within([t0, end] if t_eval is None else t_eval, t0, end, "t_eval")
    eps = _strictest(atol, len(start), "atol")
    how = _limits(method, options)
    how["rtol"] = _strictest(rtol, len(start), "rtol")
    system, wanted = _model(fun, len(start), events, args, vectorized, backwards=end < t0)

    if t_eval is not None and events is None and not dense_output:
        # The run goes to the end of the span, as in SciPy, and fails if it cannot.
        grid, stop = attempt(solve_grid, system, t0, start, np.append(times, end), eps, how)
        return _result(grid, len(times), grid.status, stop)

    how |= {"events": wanted, "dense": dense_output or t_eval is not None}
    s, stop = attempt(solve, system, start, (t0, end), eps=eps, **how)
    last = last_time(s, t0)
    width = round_up(abs(Fraction(last) - s.t.mid) + s.t.radius)
    if t_eval is None:
        mid, radius = s.doubles()
        columns = np.column_stack((start, mid)), np.column_stack((np.zeros(len(start)), radius))
        result = _result(Grid(np.array([t0, last]), s.variables, *columns, "ok"), 2, s.status, stop)
        result.t_radius[-1] = width
    else:
        grid, too_wide = read_proved(s, t0, times)
        result = _result(grid, len(times), s.status, stop or too_wide)
    if dense_output:
        result.sol = DenseOutput(min(t0, last), max(t0, last), s)
    if events is not None:
        _add_events(result, s, len(wanted), (last, width))
    radii = (result.radius, *(result.y_events_radius or ()))
    if result.success and any(np.isinf(radius).any() for radius in radii):
        cause = "a value is past the largest double: pivp.solve gives it as a ball"
        raise Error(status_name(TOO_LARGE), TOO_LARGE, cause)
    return result


def _strictest(tolerances: object, dim: int, place: str) -> float:
    values = listed(tolerances, place)
    if len(values) not in (1, dim):
        raise ValueError(f"{place} has {len(values)} values: give one, or one for each of {dim}")
    exact = [value for given in values if (value := fraction(given, place)) is not None]
    if len(exact) < len(values):
        raise TypeError(f"{place} is {tolerances!r}: give a number, or one for each variable")
    return round_down(min(exact))


def _limits(method: object, options: dict[str, Any]) -> Options:
    if unknown := options.keys() - {*_STEERING, *Limits.__optional_keys__}:
        raise TypeError(f"solve_ivp has no keyword `{min(unknown)}`")
    given = {"method": method} | {name: options.pop(name, None) for name in _STEERING}
    if unused := [name for name, value in given.items() if value is not None]:
        warnings.warn(
            f"no effect here: {', '.join(unused)}. pivp has one method, an explicit Taylor series, "
            "and chooses each step itself",
            stacklevel=3,
        )
    return cast(Options, options)


def _model(
    fun: Callable[..., Any] | System,
    dim: int,
    events: object,
    args: Iterable[Any] | None,
    vectorized: bool,
    backwards: bool,
) -> tuple[System, list[Event | str]]:
    given = [] if events is None else listed(events, "events")
    functions = [event for event in given if callable(event)]
    if isinstance(fun, System):
        if functions or args is not None:
            raise TypeError(
                "with a pivp.System, give events as strings or pivp.Events, and in place of args "
                "set its parameters by pivp.System(system, name=value)"
            )
        return fun, given
    if not callable(fun):
        raise TypeError(f"fun is of type {type(fun).__name__}: give a function or a pivp.System")
    if not (args is None or isinstance(args, Iterable)):
        raise TypeError(f"args is {args!r}: give a tuple, as in args=({args!r},)")
    text, expressions = trace(
        fun, dim, () if args is None else tuple(args), {}, functions, vectorized
    )
    traced = (_event(*both, backwards) for both in zip(functions, expressions, strict=True))
    return System(text), [next(traced) if callable(event) else event for event in given]


def _event(function: object, expression: str, backwards: bool) -> Event:
    # SciPy's direction is along the run, and the library's is that of growing t.
    direction = int(np.sign(getattr(function, "direction", 0))) * (-1 if backwards else 1)
    terminal = getattr(function, "terminal", None) or 0
    return Event(expression, direction, count(terminal, 64, "an event's `terminal`"))


def _result(grid: Grid, most: int, status: str, stop: Error | None) -> IvpResult:
    t, mid, radius = grid.t[:most], grid.mid[:, :most], grid.radius[:, :most]
    code = -1 if stop else int(status == "event")
    return IvpResult(
        t, mid, radius, np.zeros(len(t)), code >= 0, code, str(stop or _MESSAGES[status])
    )


def _add_events(result: IvpResult, s: Solution, kinds: int, last: tuple[float, float]) -> None:
    times = np.array([event.t.doubles() for event in s.events]).reshape(-1, 2)
    states = np.array([event.doubles() for event in s.events]).reshape(-1, 2, len(s))
    if s.status == "event":
        times[-1] = last
    chosen = [np.array([event.which for event in s.events]) == kind for kind in range(kinds)]
    result.t_events, result.t_events_radius = ([times[one, i] for one in chosen] for i in (0, 1))
    result.y_events, result.y_events_radius = ([states[one, i] for one in chosen] for i in (0, 1))
