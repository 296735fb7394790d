"""Large models, written out as text, and the quantities that they conserve."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

import mpmath
from pivp import Ball

from .cases import Problem, WrongAnswerError


def scattered(index: int, prime: int) -> int:
    """Numbers below `prime` without a pattern. They are distinct if it is 2 modulo 3."""
    return 7 * (index + 11) ** 3 % prime


def frequency(index: int) -> Fraction:
    return Fraction(500 + scattered(index, 1013), 1000)


def phases(count: int) -> list[str]:
    return [f"{6 * scattered(i, 1019)}/1000" for i in range(count)]


def kuramoto(count: int, t: str, eps: str) -> Problem:
    """Oscillators of which each is coupled to all, strongly enough to fall into step."""

    def equation(i: int) -> str:
        pulls = " + ".join(f"sin(x{j} - x{i})" for j in range(count) if j != i)
        return f"x{i}' = {frequency(i)} + 4/{count}*({pulls})"

    return Problem("\n".join(map(equation, range(count))), "0", phases(count), t, eps)


def check_mean_phase(problem: Problem, values: Sequence[Ball]) -> None:
    """The pulls of Kuramoto's oscillators cancel in their sum."""
    t = Fraction(problem.t)
    ends = (Fraction(phase) + t * frequency(i) for i, phase in enumerate(problem.y0))
    drift = sum((ball.mid - end for ball, end in zip(values, ends, strict=True)), Fraction(0))
    if abs(drift) > sum(ball.radius for ball in values):
        raise WrongAnswerError("the mean phase is not conserved")


def planets(t: str, eps: str) -> Problem:
    """A sun, and five planets of mass 0.001 on nearly circular, slightly tilted orbits."""
    bodies = range(6)

    def pull(axis: str, on: int, by: int) -> str:
        low, high = sorted((on, by))
        square = " + ".join(f"({q}{high} - {q}{low})^2" for q in "xyz")
        return f"{'1/1000*' if by else ''}({axis}{by} - {axis}{on})/({square})^(3/2)"

    def start(i: int) -> list[float]:
        radius, phase, tilt = 1.5**i, 2.4 * i + 0.3 * i * i, 0.01 * i
        speed = radius**-0.5
        x, y = radius * math.cos(phase), radius * math.sin(phase)
        u, v = -speed * math.sin(phase), speed * math.cos(phase)
        return [x, u, y, v, tilt * radius * math.sin(i), tilt * speed * math.cos(i)]

    system = "\n".join(
        f"{axis}{i}'' = " + " + ".join(pull(axis, i, j) for j in bodies if j != i)
        for i, axis in itertools.product(bodies, "xyz")
    )
    y0 = ["0"] * 6 + [f"{value:.4f}" for i in bodies[1:] for value in start(i)]
    return Problem(system, "0", y0, t, eps)


def wave(cells: int, sine: bool) -> Problem:
    """A ring of masses and springs. With `sine` each is a pendulum too, which is sine-Gordon."""
    system = "\n".join(
        f"u{i}'' = u{(i - 1) % cells} - 2*u{i} + u{(i + 1) % cells}" + sine * f" - sin(u{i})"
        for i in range(cells)
    )
    y0 = [value for i in range(cells) for value in (f"{scattered(i, 1019)}/1000", "0")]
    return Problem(system, "0", y0, "10", "1e-20")


def check_energy(problem: Problem, values: Sequence[Ball], sine: bool) -> None:
    def energy(state: Sequence[Fraction]) -> mpmath.mpf:
        u, v = ([mpmath.mpf(value) for value in state[first::2]] for first in (0, 1))
        return sum(
            (v[i] ** 2 + (u[i] - u[i - 1]) ** 2) / 2 - sine * mpmath.cos(u[i])
            for i in range(len(u))
        )

    # Bounds the derivative of the energy by any one variable.
    slope = 2 + 4 * max(abs(ball.mid) for ball in values)
    with mpmath.workdps(100):
        drift = energy([ball.mid for ball in values]) - energy(list(map(Fraction, problem.y0)))
        if abs(drift) > mpmath.mpf(slope * sum(ball.radius for ball in values)):
            raise WrongAnswerError("the energy is not conserved")
