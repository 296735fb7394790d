"""Peak memory, and whether it grows with the number of steps."""

import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath

from . import runs
from .cases import CASES, Case, Problem
from .section import TIME_LIMIT, Section, figure, verdict


def circle(t: str) -> Case:
    """A nonlinear orbit with the closed form (cos t, sin t)."""
    with mpmath.workdps(60):
        y = [Fraction(str(function(mpmath.mpf(t)))) for function in (mpmath.cos, mpmath.sin)]
    system = "x' = -y*(x^2 + y^2); y' = x*(x^2 + y^2)"
    return Case(Problem(system, "0", ["1", "0"], t, "1e-20"), "speed", y, Fraction("1e-50"))


# The most megabytes wanted.
LIMITS = {
    "henon-heiles": 50,
    "van-der-pol": 50,
    "lorenz-100": 50,
    "lorenz-10-fine": 50,
    "lorenz-1000": 200,
    "circle-1e3": 50,
}
LONG_CIRCLE = "circle-1e4"
ALL_CASES = CASES | {"circle-1e3": circle("1e3"), LONG_CIRCLE: circle("1e4")}


def megabytes(field: str) -> float:
    [kibibytes] = re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kibibytes) * 1024 / 1e6


def solve_and_weigh(problem: Problem, time_limit: float) -> tuple[runs.Run, float]:
    before = megabytes("VmRSS")
    run = runs.solve(problem, time_limit=time_limit)
    return run, megabytes("VmHWM") - before


def weigh_problem(problem: Problem, time_limit: float) -> tuple[runs.Run, float]:
    """A run in a new process, and the megabytes that it added."""
    with new_process() as pool:
        return pool.submit(solve_and_weigh, problem, time_limit).result()


def weigh(case: Case) -> tuple[runs.Run, float]:
    """The same for a run that reached its end, and whose answer has been checked."""
    run, peak = weigh_problem(case.problem, TIME_LIMIT)
    case.check(runs.finished(run).values)
    return run, peak


def new_process() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


@cache
def in_a_new_process(name: str) -> tuple[runs.Run, float]:
    return weigh(ALL_CASES[name])


def measure(name: str) -> list[str]:
    run, peak = in_a_new_process(name)
    if name == LONG_CIRCLE:
        target = verdict("within 1 of circle-1e3", peak < in_a_new_process("circle-1e3")[1] + 1)
    else:
        target = verdict(f"under {LIMITS[name]}", peak < LIMITS[name])
    return [str(run.steps), figure(run.seconds), f"{peak:.1f}", target]


SECTION = Section(
    "memory",
    "The resident memory that loading the library and one solve add to a new process, at its peak.",
    ["steps", "seconds", "MB", "target"],
    [*LIMITS, LONG_CIRCLE],
    measure,
)
