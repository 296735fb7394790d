"""The cases of extreme scale and time."""

from . import runs
from .cases import CASES
from .section import Section, best_of, figure, verdict

PATIENCE = 10.0


def measure(name: str) -> list[str]:
    case = CASES[name]
    steps = runs.solve_case(case, time_limit=PATIENCE).steps
    seconds = best_of(lambda: runs.solve_case(case, time_limit=PATIENCE).seconds)
    problem = case.problem
    return [problem.t, problem.eps, str(steps), figure(seconds), verdict("under 1", seconds < 1)]


SECTION = Section(
    "range",
    f"Default options, but for a time limit of {PATIENCE:g} seconds. Best of up to 20 runs.",
    ["t", "eps", "steps", "seconds", "target"],
    [name for name, case in CASES.items() if case.needs == "range"],
    measure,
)
