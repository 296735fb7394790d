"""How the cost of each method grows with the paper's Len, and with the digits."""

import math
import os
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Literal

import mpmath

from . import runs
from .cases import Case, Problem
from .plot import Curve, draw
from .section import Section, figure

Method = Literal["auto", "pouly_graca"]

METHODS: dict[str, Method] = {"default": "auto", "Pouly-Graça": "pouly_graca"}
# A curve ends with its first run of over so many seconds.
LONGEST = 1.5
FITTED_POINTS = 4


def known(problem: Problem, digits: int, state: Callable[[], Sequence[mpmath.mpf]]) -> Case:
    with mpmath.workdps(digits + 30):
        y = [Fraction(str(value)) for value in state()]
    return Case(problem, "speed", y, Fraction(1, 10 ** (digits + 15)))


def spike(m: int, t: int) -> Case:
    problem = Problem(f"y' = {m}*z - y; z' = -z", "0", ["0", "1"], str(t), "1e-10")
    return known(problem, 10, lambda: [m * t * mpmath.exp(-t), mpmath.exp(-t)])


def elliptic(t: int, digits: int) -> Case:
    """Jacobi's sn, cn and dn stay within 1, so that Len is t."""
    system = "s' = c*d; c' = -s*d; d' = -s*c/2"
    problem = Problem(system, "0", ["0", "1", "1"], str(t), f"1e-{digits}")
    names = ("sn", "cn", "dn")
    return known(problem, digits, lambda: [mpmath.ellipfun(name, t, m=0.5) for name in names])


@dataclass(frozen=True)
class Family:
    title: str
    against: str
    sizes: Sequence[int]
    case: Callable[[int], Case]


DOUBLING = [2**power for power in range(15)]
HEIGHTS = [round(2 ** (power / 2)) for power in range(2, 17)]
FAMILIES = {
    "spike-height": Family(
        "The spike to t = 5, for growing M", "Len", HEIGHTS, lambda m: spike(m, 5)
    ),
    "spike-time": Family(
        "The spike with M = 1, for growing t", "Len", DOUBLING, lambda t: spike(1, t)
    ),
    "elliptic-time": Family(
        "sn, cn and dn, for growing t", "Len", DOUBLING, lambda t: elliptic(t, 10)
    ),
    "elliptic-digits": Family(
        "sn, cn and dn at t = 1", "digits", DOUBLING[3:], lambda n: elliptic(1, n)
    ),
}


@cache
def position(family: str, size: int) -> float:
    if FAMILIES[family].against == "digits":
        return size
    run = runs.solve(FAMILIES[family].case(size).problem, measure_length=True)
    if run.length is None:
        raise runs.UnfinishedError(run.message)
    return float(run.length.mid)


def cpu_seconds(case: Case, method: Method) -> float:
    """The mean over as many runs as start in a tenth of a second."""
    times: list[float] = []
    while sum(times) < 0.1:
        times.append(runs.solve_case(case, method=method).cpu_seconds)
    return statistics.mean(times)


def climb(family: str, method: Method) -> list[tuple[float, float]]:
    points = []
    for size in FAMILIES[family].sizes:
        points.append((position(family, size), cpu_seconds(FAMILIES[family].case(size), method)))
        if points[-1][1] > LONGEST:
            break
    return points


def exponent(points: Sequence[tuple[float, float]]) -> float:
    last = points[-FITTED_POINTS:]
    return statistics.linear_regression(
        [math.log(x) for x, _ in last], [math.log(y) for _, y in last]
    ).slope


def measure(name: str) -> list[str]:
    family, curves = FAMILIES[name], []
    cells = [family.against]
    for label, method in METHODS.items():
        points = climb(name, method)
        slope, (size, seconds) = f"{exponent(points):.1f}", points[-1]
        curves.append(Curve(f"{label}: exponent {slope}", points))
        cells += [slope, f"{figure(seconds)} s at {figure(size)}"]
    path = Path(os.environ["PIVP_LIBRARY"]).with_name(f"{name}.svg")
    path.write_text(draw(family.title, family.against, "CPU seconds", curves), encoding="utf-8")
    return [*cells, str(path)]


SECTION = Section(
    "cost",
    f"CPU time of both methods. Each exponent is fitted to the last {FITTED_POINTS} points.",
    [
        "against",
        *(f"{label}: {what}" for label in METHODS for what in ("exponent", "last")),
        "plot",
    ],
    list(FAMILIES),
    measure,
)
