"""The keywords of a solve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, SupportsFloat, TypedDict

from ._error import Error, check
from ._library import Handle, c, encode
from ._number import Number, count, exact
from ._order import listed
from ._progress import Report, watching
from ._stored import Stored

_METHODS = {"auto": 0, "pouly_graca": 1}


@dataclass(frozen=True)
class Event(Stored):
    """A change of sign of an expression in the variables, the definitions and `t`.

    `direction` is 1 for rising in `t`, -1 for falling and 0 for either. The run ends at occurrence
    number `stop_at`, with the status "event"; 0 records them all and goes on.
    """

    expression: str
    direction: int = 0
    stop_at: int = 0
    _stored = ("expression", "direction", "stop_at")


class Limits(TypedDict, total=False):
    """The keywords that every call takes. None keeps the default."""

    time_limit: float | None
    step_limit: int | None
    memory_limit: int | None
    threads: int | None
    progress: bool | Report | None


class Options(Limits, total=False):
    """The keywords that `solve` lists."""

    rtol: Number | None
    excess: Number | None
    min_step: Number | None
    method: Literal["auto", "pouly_graca"] | None
    measure_length: bool | None
    dense: bool | None
    jacobian: bool | None
    events: str | Event | Sequence[str | Event] | None


def _add_event(handle: Handle, event: object) -> None:
    if isinstance(event, str):
        event = Event(event)
    if not isinstance(event, Event):
        raise TypeError(
            f"events holds a {type(event).__name__}: give strings or pivp.Events, or call "
            "solve_ivp, which traces functions"
        )
    if event.direction not in (-1, 0, 1):
        raise ValueError(f"an event's direction is {event.direction!r}: give 1, -1 or 0")
    expression, stop_at = encode(event.expression, "an event"), count(event.stop_at, 64, "stop_at")
    check(c.options_add_event(handle, expression, int(event.direction), stop_at))


def _set(handle: Handle, name: str, value: object) -> None:
    match name:
        case "time_limit":
            if not isinstance(value, SupportsFloat):
                raise TypeError(f"time_limit is {value!r}: give a number of seconds")
            check(c.options_set_time_limit(handle, float(value)))
        case "step_limit":
            check(c.options_set_step_limit(handle, count(value, 64, name)))
        case "memory_limit":
            check(c.options_set_memory_limit(handle, count(value, 64, name)))
        case "threads":
            check(c.options_set_threads(handle, count(value, 32, name)))
        case "rtol":
            check(c.options_set_relative(handle, encode(exact(value, name), name)))
        case "excess":
            check(c.options_set_excess(handle, encode(exact(value, name), name)))
        case "min_step":
            check(c.options_set_min_step(handle, encode(exact(value, name), name)))
        case "method":
            if value not in _METHODS:
                raise ValueError(f"method is {value!r}: give 'auto' or 'pouly_graca'")
            check(c.options_set_method(handle, _METHODS[str(value)]))
        case "measure_length":
            check(c.options_set_measure_length(handle, bool(value)))
        case "dense":
            check(c.options_set_dense(handle, bool(value)))
        case "jacobian":
            check(c.options_set_jacobian(handle, bool(value)))
        case "events":
            for event in listed(value, name):
                _add_event(handle, event)


def run(call: Callable[[Handle], int], options: Options) -> tuple[int, Error | None]:
    """The status and the error of a call of the library, which is given these options."""
    handle = Handle(c.options_free)
    check(c.options_new(handle))
    for name, value in options.items():
        if name not in Options.__optional_keys__:
            known = ", ".join(sorted(Options.__optional_keys__))
            raise TypeError(f"there is no keyword `{name}`: beside eps, there are {known}")
        if value is not None:
            _set(handle, name, value)
    return watching(lambda: call(handle), handle, options.get("progress"))
