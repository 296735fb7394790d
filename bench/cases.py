"""Problems with known answers, and the check of a result against them."""

import sys
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from pivp import Ball

# Exact results run to more digits than Python reads by default.
sys.set_int_max_str_digits(0)


class WrongAnswerError(Exception):
    """A result contradicts the known answer."""


@dataclass(frozen=True)
class Problem:
    system: str
    t0: str
    y0: Sequence[str]
    t: str
    eps: str


@dataclass(frozen=True)
class Case:
    """A problem whose state at `t` is `y`, to `within`."""

    problem: Problem
    needs: str
    y: Sequence[Fraction]
    within: Fraction

    def check(self, values: Sequence[Ball]) -> None:
        for index, (ball, known) in enumerate(zip(values, self.y, strict=True)):
            if ball.radius > Fraction(self.problem.eps):
                raise WrongAnswerError(f"the radius of y[{index}] exceeds eps")
            if abs(ball.mid - known) > ball.radius + self.within:
                raise WrongAnswerError(f"y[{index}] misses the known value")


def load(path: str) -> dict[str, Case]:
    text = (Path(__file__).parent.parent / path).read_text(encoding="utf-8")
    return {
        case["name"]: Case(
            Problem(case["system"], case["t0"], case["y0"], case["t"], case["eps"]),
            case["needs"],
            [Fraction(value) for value in case["y"]],
            Fraction(case["within"]),
        )
        for case in tomllib.loads(text)["case"]
    }


CASES = load("tests/cases.toml")
