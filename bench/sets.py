"""Sets of initial values: how sharp their enclosures are, and what they cost."""

import itertools
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial

import pivp

from . import peer, runs
from .cases import CASES, Case, WrongAnswerError
from .section import TIME_LIMIT, Section, best_in_turns, best_of, figure, verdict
from .set_cases import GOALS, SETS, SWEEPS, SetCase, ends

# The seconds after which no further run of one thing starts, in `best_in_turns`.
PATIENCE = 0.5

# The most seconds wanted.
SMALL = 0.3
LARGE = {"arch-laub-loomis-0.1": 2.0, "arch-cvdp23": 10.0}

# The most that a sweep may widen the true set by.
WIDENING = 1.3


def solve(case: SetCase, threads: int = 1) -> runs.Run:
    """A run that is proved sharp, and whose outer and inner balls have been checked."""
    run = runs.finished(runs.solve(case.problem, excess=case.excess, threads=threads))
    case.check(run.values)
    case.check_inner(run.inner)
    return run


def sampler(case: SetCase) -> tuple[int, Callable[[], float]]:
    """The number of the box's corners with its centre, and heyoka's seconds for them all."""
    box = [ends(value) for value in case.problem.y0]
    centre = tuple((low + high) / 2 for low, high in box)
    points = [centre, *itertools.product(*({low, high} for low, high in box))]
    starts = [[float(value) for value in point] for point in points]
    problem = replace(case.problem, y0=[str(value) for value in centre])
    integrator = peer.Integrator(Case(problem, "sets", [], case.within), peer.DOUBLE)
    return len(starts), lambda: sum(integrator.run(start) for start in starts)


def sharp(name: str) -> list[str]:
    case, most = SETS[name], LARGE.get(name, SMALL)
    results: list[runs.Run] = []

    def seconds() -> float:
        results.append(solve(case))
        return results[-1].seconds

    count, sample = sampler(case)
    # heyoka's first run pays for a callback.
    sample()
    ours, theirs = best_in_turns(seconds, sample, patience=PATIENCE)
    run = results[0]
    # A component within eps needs no inner ball.
    proved = max(
        outer.radius / inner.radius
        for outer, inner in zip(run.values, run.inner, strict=True)
        if inner and outer.radius > Fraction(case.problem.eps)
    )
    return [
        run.status,
        figure(ours),
        f"{float(proved):.3f}",
        f"{case.widening(run.values):.3f}",
        f"{figure(ours / theirs)} times heyoka on {count} points",
        verdict(f"{most:g} s", ours <= most),
    ]


def on_two_threads(name: str) -> list[str]:
    results: list[runs.Run] = []

    def seconds(threads: int) -> float:
        results.append(solve(SETS[name], threads))
        return results[-1].seconds

    one, two = best_in_turns(lambda: seconds(1), lambda: seconds(2), patience=4 * PATIENCE)
    first = results[0]
    if any((run.values, run.inner) != (first.values, first.inner) for run in results):
        raise WrongAnswerError("the digits depend on the threads")
    return [first.status, figure(two), "", "", f"{figure(one / two)} times as fast as one", "none"]


def arrived(run: runs.Run) -> runs.Run:
    if not run.arrived:
        raise runs.UnfinishedError(f"{run.status} after {run.seconds:.3g} s: {run.message}")
    return run


def sweep(name: str) -> list[str]:
    statuses, widenings, times = set(), {}, {}
    for radius, case in SWEEPS[name].items():
        results = [arrived(runs.solve(case.problem)) for _ in range(3)]
        case.check(results[0].values)
        statuses.add(results[0].status)
        widenings[radius] = case.widening(results[0].values)
        times[radius] = min(run.seconds for run in results)
    widest, slowest = max(widenings, key=widenings.__getitem__), max(times, key=times.__getitem__)
    return [
        ", ".join(sorted(statuses)),
        figure(times[slowest]),
        "",
        f"{widenings[widest]:.3f}",
        f"slowest at radius {slowest}, widest at {widest}",
        verdict(f"{WIDENING} in 1 s", widenings[widest] <= WIDENING and times[slowest] < 1),
    ]


def many_inputs(radius: str) -> list[str]:
    exact = CASES["lorenz96-40-loose"]
    problem = replace(exact.problem, y0=[f"{mid} +/- {radius}" for mid in exact.problem.y0])
    run = arrived(runs.solve(problem))
    for index, (ball, known) in enumerate(zip(run.values, exact.y, strict=True)):
        if abs(ball.mid - known) > ball.radius + exact.within:
            raise WrongAnswerError(f"y[{index}] misses the solution from the centre")
    plain, ours = best_in_turns(
        lambda: runs.solve_case(exact).seconds,
        lambda: runs.solve(problem).seconds,
        patience=PATIENCE,
    )
    return [run.status, figure(ours), "", "", f"{figure(ours / plain)} times exact inputs", "none"]


def safety(name: str) -> list[str]:
    case, goal = SETS[name], GOALS[name]
    problem, span = case.problem, (case.problem.t0, case.problem.t)
    ranges: list[pivp.Solution] = []

    def seconds() -> float:
        start = time.perf_counter()
        options: pivp.Options = {"excess": case.excess, "dense": True, "time_limit": TIME_LIMIT}
        try:
            s = pivp.solve(
                pivp.System(problem.system), problem.y0, span, eps=problem.eps, **options
            )
            ranges[:] = [s.range(expression, span) for expression in goal.expressions]
        except pivp.Error as error:
            raise runs.UnfinishedError(str(error)) from error
        return time.perf_counter() - start

    ours = best_of(seconds, PATIENCE)
    if any(found[0].upper < goal.reaches for found in ranges):
        raise WrongAnswerError("a range misses a sampled value")
    bound, names = max(found[0].upper for found in ranges), ", ".join(goal.expressions)
    return [
        ranges[0].status,
        figure(ours),
        "",
        "",
        f"{names} up to {float(bound):.4f}; sampled, {float(goal.reaches):.4f}",
        verdict(f"below {float(goal.below):g}", bound < goal.below),
    ]


ROWS: dict[str, Callable[[], list[str]]] = {
    **{name: partial(sharp, name) for name in SETS},
    **{f"{name}-threads": partial(on_two_threads, name) for name in LARGE},
    **{f"{name}-sweep": partial(sweep, name) for name in SWEEPS},
    **{f"lorenz96-40-box-{radius}": partial(many_inputs, radius) for radius in ("1e-12", "1e-6")},
    **{f"{name}-goal": partial(safety, name) for name in GOALS},
}

SECTION = Section(
    "sets",
    "The cases and goals have an excess of 0.1. The ratios of widths are those of the worst "
    "component. A sweep has default options and an eps out of reach, and gives the worst of its "
    "radii. The rows named for threads have two.",
    ["status", "seconds", "outer over inner", "width over the hull's", "compared", "target"],
    list(ROWS),
    lambda name: ROWS[name](),
)
