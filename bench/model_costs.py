"""Time, steps and memory for pulses, switches, neurons, large models and poles."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import mpmath

from . import runs, systems
from .cases import CASES, Case, Problem, WrongAnswerError, load
from .cost import known
from .memory import weigh_problem
from .section import Section, best_in_turns, best_of, figure, verdict
from .stops import expect

PATIENCE = 10.0
# For the models of hundreds of variables.
LONG_PATIENCE = 60.0


def pulse(steepness: str) -> Case:
    problem = Problem(f"x' = exp(-({steepness}*(t - 5))^2)", "0", ["0"], "50", "1e-20")
    return known(problem, 20, lambda: [mpmath.sqrt(mpmath.pi) / mpmath.mpf(steepness)])


def switch(steepness: str) -> Case:
    def state() -> list[mpmath.mpf]:
        angle = mpmath.pi / (2 * mpmath.mpf(steepness))
        return [1 + mpmath.exp(-30) - 2 * mpmath.exp(-25) * angle / mpmath.sin(angle)]

    problem = Problem(f"x' = -x + tanh({steepness}*(t - 5))", "0", ["0"], "30", "1e-20")
    return known(problem, 20, state)


def cells(run: runs.Run, seconds: float, peak: float, target: str) -> list[str]:
    return [str(run.steps), figure(seconds), f"{peak:.1f}", target]


def small(case: Case) -> list[str]:
    run, peak = weigh_problem(case.problem, PATIENCE)
    case.check(runs.finished(run).values)
    seconds = best_of(lambda: runs.solve_case(case, time_limit=PATIENCE).seconds)
    return cells(run, seconds, peak, verdict("under 1 s", seconds < 1))


def many_oscillators() -> list[str]:
    problem = systems.kuramoto(170, "1", "1e-9")
    run, peak = weigh_problem(problem, LONG_PATIENCE)
    systems.check_mean_phase(problem, runs.finished(run).values)
    return cells(run, run.seconds, peak, verdict("under 400 MB", peak < 400))


def ring(sine: bool) -> list[str]:
    def seconds(sine: bool) -> float:
        return runs.finished(runs.solve(systems.wave(200, sine), time_limit=LONG_PATIENCE)).seconds

    problem = systems.wave(200, sine)
    run, peak = weigh_problem(problem, LONG_PATIENCE)
    systems.check_energy(problem, runs.finished(run).values, sine)
    if not sine:
        return cells(run, best_of(lambda: seconds(False)), peak, "none")
    linear, ours = best_in_turns(lambda: seconds(False), lambda: seconds(True))
    target = f"{figure(ours / linear)} times wave-200, {verdict('at most 5', ours <= 5 * linear)}"
    return cells(run, ours, peak, target)


def stop(side: str, culprit: str, edge: int) -> list[str]:
    problem = Problem(f"y' = {side}", "0", ["1"], "3", "1e-20")
    run, peak = weigh_problem(problem, PATIENCE)
    expect(run, "step_too_small")
    if f"`{culprit}`" not in run.message or not 0 < edge - run.time < Fraction("1e-20"):
        raise WrongAnswerError(f"not a stop for `{culprit}` just before t = {edge}: {run.message}")
    seconds = best_of(lambda: runs.solve(problem, time_limit=PATIENCE).seconds)
    return cells(run, seconds, peak, verdict("under 0.1 s", seconds < 0.1))


SMALL = (
    load("tests/models/cases.toml")
    | {name: CASES[name] for name in ("named-distance", "other-variable")}
    | {
        f"{shape.__name__}-{steepness}": shape(steepness)
        for shape in (pulse, switch)
        for steepness in ("1e3", "1e6", "1e9", "1e12")
    }
)
ROWS: dict[str, Callable[[], list[str]]] = {
    **{name: partial(small, case) for name, case in SMALL.items()},
    "kuramoto-170": many_oscillators,
    "wave-200": lambda: ring(sine=False),
    "sine-gordon-200": lambda: ring(sine=True),
    "pole": lambda: stop("1/(1 - t)", "1/(1 - t)", 1),
    "edge": lambda: stop("-sqrt(y)", "sqrt(y)", 2),
}

SECTION = Section(
    "model-costs",
    f"Default options, but for a time limit of {PATIENCE:g} seconds, or {LONG_PATIENCE:g} for the "
    "large models. Best of up to 20 runs. The memory is what one run adds to a new process.",
    ["steps", "seconds", "MB", "target"],
    list(ROWS),
    lambda name: ROWS[name](),
)
