"""Timed solves, by the Python package on the library that PIVP_LIBRARY names."""

import time
from dataclasses import dataclass
from fractions import Fraction
from typing import Unpack

import pivp

from .cases import Case, Problem
from .section import TIME_LIMIT


class UnfinishedError(Exception):
    """A run that should have reached its end did not."""


@dataclass(frozen=True)
class Run:
    """What a solve gave. `seconds` covers parsing and the whole of `pivp.solve`."""

    status: str
    message: str
    seconds: float
    cpu_seconds: float
    steps: int
    time: Fraction
    values: list[pivp.Ball]
    length: pivp.Ball | None
    arrived: bool
    inner: list[pivp.Ball | None]


def solve(problem: Problem, **options: Unpack[pivp.Options]) -> Run:
    """A run that reached its end or stopped early. The options are those of `pivp.solve`."""
    options.setdefault("time_limit", TIME_LIMIT)
    start, cpu_start = time.perf_counter(), time.thread_time()
    try:
        system, span = pivp.System(problem.system), (problem.t0, problem.t)
        s = pivp.solve(system, problem.y0, span, eps=problem.eps, **options)
        message = ""
    except pivp.Error as error:
        if error.partial is None:
            raise UnfinishedError(str(error)) from error
        s, message = error.partial, error.message
    seconds, cpu_seconds = time.perf_counter() - start, time.thread_time() - cpu_start
    inner = [s.inner(index) for index in range(len(s))]
    state = (s.t.mid, list(s), s.length, s.arrived, inner)
    return Run(s.status, message, seconds, cpu_seconds, s.steps, *state)


def finished(run: Run) -> Run:
    if run.status != "ok":
        raise UnfinishedError(f"{run.status} after {run.seconds:.3g} s: {run.message}")
    return run


def solve_case(case: Case, **options: Unpack[pivp.Options]) -> Run:
    """A run that reached its end, and whose answer has been checked."""
    run = solve(case.problem, **options)
    case.check(finished(run).values)
    return run
