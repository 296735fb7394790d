"""How soon a run that must stop comes back."""

import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from . import runs
from .cases import CASES, Problem, WrongAnswerError
from .section import Section, figure, verdict

ENDLESS = replace(CASES["lorenz-100"].problem, eps="1e-5000")
# When the stop is due: early in the first step, and well into the work.
MOMENTS = (0.05, 0.5, 2.0)
PATIENCE = 20.0


def expect(run: runs.Run, status: str) -> runs.Run:
    if run.status != status:
        raise runs.UnfinishedError(f"{run.status} after {run.seconds:.3g} s, not {status}")
    return run


def blow_up() -> float:
    pole = Problem("y' = y^2", "0", ["1"], "2", "1e-30")
    run = expect(runs.solve(pole, time_limit=PATIENCE), "step_too_small")
    [y] = run.values
    if not Fraction("0.999") < run.time < 1 or abs(y.mid - 1 / (1 - run.time)) > y.radius:
        raise WrongAnswerError("the last state is not 1/(1 - t), just before t = 1")
    return run.seconds


def time_limit(moment: float) -> float:
    return expect(runs.solve(ENDLESS, time_limit=moment), "time_limit").seconds - moment


def cancel(moment: float) -> float:
    due = time.perf_counter() + moment
    run = runs.solve(
        ENDLESS, time_limit=PATIENCE, progress=lambda _t, _done: time.perf_counter() >= due
    )
    return expect(run, "cancelled").seconds - moment


ROWS: dict[str, tuple[str, Callable[[], float]]] = {
    "blow-up": ("y' = y^2 from 1 to t = 2, the whole call", blow_up),
    "time-limit": (
        "Lorenz to 5,000 digits, after the limit",
        lambda: max(map(time_limit, MOMENTS)),
    ),
    "cancel": ("Lorenz to 5,000 digits, after the wish", lambda: max(map(cancel, MOMENTS))),
}


def measure(name: str) -> list[str]:
    about, delay = ROWS[name]
    seconds = delay()
    return [about, figure(seconds), verdict("under 1", seconds < 1)]


SECTION = Section(
    "stops",
    f"For a limit or a cancel, the worst of {len(MOMENTS)} runs stopped at different moments.",
    ["what is timed", "seconds", "target"],
    list(ROWS),
    measure,
)
