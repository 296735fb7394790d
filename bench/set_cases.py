"""Sets of initial values with known hulls, and the check of a result against them."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from pivp import Ball

from .cases import Problem, WrongAnswerError

# Far below the width of every set of a sweep.
SWEEP_EPS = "1e-30"


def ends(text: str) -> tuple[Fraction, Fraction]:
    """Those of `[low, high]`, or one number twice."""
    numbers = text.strip("[]").split(",")
    return Fraction(numbers[0]), Fraction(numbers[-1])


@dataclass(frozen=True)
class SetCase:
    """A problem whose states at `t` span `hull`, to `within`."""

    problem: Problem
    excess: str | None
    hull: Sequence[tuple[Fraction, Fraction]]
    within: Fraction

    def check(self, values: Sequence[Ball]) -> None:
        for index, (ball, (low, high)) in enumerate(zip(values, self.hull, strict=True)):
            if ball.lower > low + self.within or ball.upper < high - self.within:
                raise WrongAnswerError(f"y[{index}] misses some of the hull")

    def check_inner(self, inner: Sequence[Ball | None]) -> None:
        for index, (ball, (low, high)) in enumerate(zip(inner, self.hull, strict=True)):
            if ball and (ball.lower < low - self.within or ball.upper > high + self.within):
                raise WrongAnswerError(f"the inner ball of y[{index}] leaves the hull")

    def widening(self, values: Sequence[Ball]) -> float:
        """The largest width over that of the hull, of the components that `within` resolves."""
        return max(
            float(2 * ball.radius / (high - low))
            for ball, (low, high) in zip(values, self.hull, strict=True)
            if high - low > self.within
        )


@dataclass(frozen=True)
class Goal:
    """Over a whole case each expression reaches one value, and stays below another."""

    expressions: Sequence[str]
    reaches: Fraction
    below: Fraction


def read_case(case: dict[str, Any]) -> SetCase:
    problem = Problem(case["system"], case["t0"], case["y0"], case["t"], case["eps"])
    return SetCase(problem, case["excess"], [*map(ends, case["hull"])], Fraction(case["within"]))


def read_sweep(sweep: dict[str, Any]) -> dict[str, SetCase]:
    """A case for each radius."""

    def case(radius: str, hull: list[str]) -> SetCase:
        y0 = [f"{mid} +/- {radius}" for mid in sweep["centre"]]
        problem = Problem(sweep["system"], "0", y0, sweep["t"], SWEEP_EPS)
        return SetCase(problem, None, [*map(ends, hull)], Fraction(sweep["within"]))

    return {radius: case(radius, hull) for radius, hull in sweep["hulls"].items()}


FILE = tomllib.loads((Path(__file__).parents[1] / "tests/sets/cases.toml").read_text("utf-8"))
SETS = {case["name"]: read_case(case) for case in FILE["case"]}
SWEEPS = {sweep["name"]: read_sweep(sweep) for sweep in FILE["sweep"]}
GOALS = {
    goal["case"]: Goal(goal["expressions"], Fraction(goal["reaches"]), Fraction(goal["below"]))
    for goal in FILE["goal"]
}
