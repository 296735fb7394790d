"""What dense output, an event and the Jacobian cost beside the plain run."""

from collections.abc import Callable
from ctypes import c_uint64, c_void_p

from . import library
from .cases import CASES
from .section import Section, best_in_turns, figure, verdict

CASE = CASES["lorenz-100"]

# What is asked for, the call that asks, and the most that it may cost.
ROWS: dict[str, tuple[str, Callable[[c_void_p], int], float | None]] = {
    "dense": (
        "dense output",
        lambda options: library.load().pivp_options_set_dense(options, 1),
        1.5,
    ),
    "event": (
        "every crossing of z = 27",
        lambda options: library.load().pivp_options_add_event(options, b"z - 27", 0, c_uint64(0)),
        1.5,
    ),
    "event-curved": (
        "every turning point of z, where x*y = 8/3*z",
        lambda options: library.load().pivp_options_add_event(
            options, b"x*y - 8/3*z", 0, c_uint64(0)
        ),
        1.5,
    ),
    "jacobian": (
        "the Jacobian",
        lambda options: library.load().pivp_options_set_jacobian(options, 1),
        None,
    ),
}


def measure(name: str) -> list[str]:
    about, configure, most = ROWS[name]
    plain, ours = best_in_turns(
        lambda: library.solve_case(CASE).cpu_seconds,
        lambda: library.solve_case(CASE, configure=configure).cpu_seconds,
    )
    target = verdict(f"at most {most}", ours / plain <= most) if most else "none"
    return [about, figure(plain), figure(ours), figure(ours / plain), target]


SECTION = Section(
    "along",
    "On lorenz-100. Processor time, the best of runs that take turns with the plain one.",
    ["what is asked for", "plain, s", "with it, s", "ratio", "target"],
    list(ROWS),
    measure,
)
