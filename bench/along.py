"""What dense output, an event and the Jacobian cost beside the plain run."""

import pivp

from . import runs
from .cases import CASES
from .section import Section, best_in_turns, figure, verdict

CASE = CASES["lorenz-100"]

# What is asked for, the keyword that asks, and the most that it may cost.
ROWS: dict[str, tuple[str, pivp.Options, float | None]] = {
    "dense": ("dense output", {"dense": True}, 1.5),
    "event": ("every crossing of z = 27", {"events": "z - 27"}, 1.5),
    "event-curved": ("every turning point of z, where x*y = 8/3*z", {"events": "x*y - 8/3*z"}, 1.5),
    "jacobian": ("the Jacobian", {"jacobian": True}, None),
}


def measure(name: str) -> list[str]:
    about, options, most = ROWS[name]
    plain, ours = best_in_turns(
        lambda: runs.solve_case(CASE).cpu_seconds,
        lambda: runs.solve_case(CASE, **options).cpu_seconds,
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
