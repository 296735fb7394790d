"""How cost grows with the size of a problem."""

from fractions import Fraction

from . import runs
from .cases import CASES, Case, Problem
from .memory import circle, weigh
from .section import Section, best_in_turns, best_of, figure, verdict


def lorenz96(copies: int) -> Case:
    """A ring that repeats the state of the ring of 40, and so repeats its solution."""
    small, dim = CASES["lorenz96-40"], 40 * copies
    system = "\n".join(
        f"x{i}' = (x{(i + 1) % dim} - x{(i - 2) % dim})*x{(i - 1) % dim} - x{i} + 8"
        for i in range(dim)
    )
    problem = Problem(system, "0", list(small.problem.y0) * copies, small.problem.t, "1e-20")
    return Case(problem, "range", list(small.y) * copies, small.within)


def at_rest(t: str) -> Case:
    case = CASES["lorenz-at-rest"]
    problem = Problem(case.problem.system, "0", case.problem.y0, t, case.problem.eps)
    return Case(problem, "range", case.y, case.within)


# HIRES, by Schäfer, with the reference values of the Test Set for IVP Solvers (Mazzia and Magherini).
HIRES = Case(
    Problem(
        """a' = -1.71*a + 0.43*b + 8.32*c + 0.0007
        b' = 1.71*a - 8.75*b
        c' = -10.03*c + 0.43*d + 0.035*e
        d' = 8.32*b + 1.71*c - 1.12*d
        e' = -1.745*e + 0.43*f + 0.43*g
        f' = -280*f*h + 0.69*d + 1.71*e - 0.43*f + 0.69*g
        g' = 280*f*h - 1.81*g
        h' = -280*f*h + 1.81*g""",
        "0",
        ["1", "0", "0", "0", "0", "0", "0", "0.0057"],
        "321.8122",
        "1e-30",
    ),
    "range",
    [
        Fraction(value)
        for value in (
            "0.7371312573325668e-3",
            "0.1442485726316185e-3",
            "0.5888729740967575e-4",
            "0.1175651343283149e-2",
            "0.2386356198831331e-2",
            "0.6238968252742796e-2",
            "0.2849998395185769e-2",
            "0.2850001604814231e-2",
        )
    ],
    Fraction("1e-17"),
)

# The small and the large problem, and the most that time and memory may grow by.
PAIRS: dict[str, tuple[Case, Case, float, float | None]] = {
    "lorenz96-200-to-2000": (lorenz96(5), lorenz96(50), 20, 15),
    "orbit-1e3-to-1e4": (circle("1e3"), circle("1e4"), 16, None),
    "rest-1e6-to-1e60": (at_rest("1e6"), at_rest("1e60"), 2, None),
}


def seconds(case: Case) -> float:
    return runs.solve_case(case).seconds


def measure(name: str) -> list[str]:
    if name not in PAIRS:
        taken = best_of(lambda: seconds(HIRES))
        return [figure(taken), "", verdict("under 10 s", taken < 10), ""]
    small, large, most_time, most_memory = PAIRS[name]
    before, after = best_in_turns(lambda: seconds(small), lambda: seconds(large))
    time = (
        f"{figure(after / before)}, {verdict(f'at most {most_time}', after <= most_time * before)}"
    )
    memory = ""
    if most_memory:
        ratio = weigh(large)[1] / weigh(small)[1]
        memory = f"{figure(ratio)}, {verdict(f'at most {most_memory}', ratio <= most_memory)}"
    return [figure(before), figure(after), time, memory]


SECTION = Section(
    "growth",
    "A problem and a larger one, and mildly stiff chemistry. Best of up to 20 runs.",
    ["seconds", "seconds, larger", "time grows by", "memory grows by"],
    [*PAIRS, "hires"],
    measure,
)
