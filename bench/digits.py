"""Time against digits, beside heyoka and mpmath."""

import os
import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath

from . import peer, runs
from .cases import CASES, Case, WrongAnswerError
from .plot import Curve, draw
from .section import Section, best_of, figure

DIGITS = [9, 30, 60, 120, 250, 500, 1000]
# A curve ends with its first run of over so many seconds.
LONGEST = 4.0


def lorenz(digits: int) -> Case:
    case = CASES["lorenz-1-finest"]
    return replace(case, problem=replace(case.problem, eps=f"1e-{digits}"))


def checked(name: str, digits: int, error: Fraction, seconds: float) -> float:
    if error > Fraction(1, 10**digits):
        raise WrongAnswerError(f"{name} was given too little precision for {digits} digits")
    return seconds


def ours(digits: int) -> float:
    return best_of(lambda: runs.solve_case(lorenz(digits)).seconds)


def heyoka(digits: int) -> float:
    needed = round(3.322 * digits) + 12
    bits = next(bits for bits in (peer.DOUBLE, peer.QUADRUPLE, needed) if bits >= needed)
    integrator = peer.Integrator(lorenz(digits), bits)
    seconds = best_of(integrator.run)
    return checked("heyoka", digits, integrator.error(), seconds)


def odefun(digits: int) -> float:
    def field(_t: mpmath.mpf, state: list[mpmath.mpf]) -> list[mpmath.mpf]:
        x, y, z = state
        return [10 * (y - x), x * (28 - z) - y, x * y - 8 * z / 3]

    case = lorenz(digits)
    with mpmath.workdps(digits + 3):
        start = time.perf_counter()
        state = mpmath.odefun(field, 0, [mpmath.mpf(value) for value in case.problem.y0])(1)
        seconds = time.perf_counter() - start
        error = max(abs(Fraction(str(y)) - known) for y, known in zip(state, case.y, strict=True))
    return checked("mpmath", digits, error, seconds)


SOLVERS: dict[str, Callable[[int], float]] = {"libpivp": ours, "heyoka": heyoka, "odefun": odefun}
LABELS = {"libpivp": "libpivp, proved", "heyoka": "heyoka", "odefun": "mpmath's odefun"}


@cache
def climb(name: str) -> list[tuple[float, float]]:
    points: list[tuple[float, float]] = []
    for digits in DIGITS:
        points.append((digits, SOLVERS[name](digits)))
        if points[-1][1] > LONGEST:
            break
    return points


def measure(name: str) -> list[str]:
    if name in SOLVERS:
        times = [figure(seconds) for _, seconds in climb(name)]
        return times + [""] * (len(DIGITS) - len(times))
    curves = [Curve(LABELS[solver], climb(solver)) for solver in SOLVERS]
    path = Path(os.environ["PIVP_LIBRARY"]).with_name("digits.svg")
    path.write_text(draw("Lorenz to t = 1", "digits", "seconds", curves), encoding="utf-8")
    return [str(path)]


SECTION = Section(
    "digits",
    "Seconds for Lorenz to t = 1. Each peer is handed a precision that just gives the digits.",
    [f"{digits} digits" for digits in DIGITS],
    [*SOLVERS, "digits-plot"],
    measure,
)
