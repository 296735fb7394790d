"""How near the kernels come to the processor's peak rate, and how much of a step is outside them."""

import math
import os
import subprocess
import tempfile
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from . import runs
from .cases import CASES, Problem
from .section import Section, best_in_turns, figure

DIGIT, LIMB = 28, 43

# The bits, those in a word, those that each order sheds, and a span of time that takes some steps.
ROWS = {
    "multi-double": (200, LIMB, 2, 20),
    "schoolbook": (400, DIGIT, 2, 10),
    "karatsuba-once": (700, DIGIT, 3, 4),
    "karatsuba-twice": (900, DIGIT, 3, 2),
    "rns": (1400, DIGIT, 2, 2),
    "rns-long": (3340, DIGIT, 2, 0.5),
    "fft": (5000, DIGIT, 2, 0.3),
    "fft-long": (13_200, DIGIT, 2, 0.1),
}
LORENZ, PRODUCTS = CASES["lorenz-100"].problem, 2

# An orbit with poles, so that its series are as long as those of Lorenz, and steps of the same pace.
# The second system has one more product, and one more factor.
ONE_PRODUCT = "x' = 16*y; y' = 16*z; z' = -16*x*y"
TWO_PRODUCTS = "x' = 16*y + x*z/2^20; y' = 16*z; z' = -16*x*y"


@cache
def peaks() -> dict[int, float]:
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder) / "peak", Path(__file__).with_suffix(".c")
        compiler = os.environ.get("CC", "cc")
        subprocess.run([compiler, "-O2", "-mavx2", "-mfma", source, "-o", program], check=True)
        rates = subprocess.run([program], check=True, capture_output=True).stdout.split()
        return dict(zip((DIGIT, LIMB), map(float, rates), strict=True))


def schoolbook(bits: int, word: int, decay: int) -> int:
    """The products of words in a step of Lorenz, without the guard bits."""
    lengths = [math.ceil(left / word) for left in range(bits, 0, -decay)]
    return PRODUCTS * sum((k + 1) * n * (n + 1) // 2 for k, n in enumerate(lengths))


def step_seconds(*problems: Problem) -> list[float]:
    steps: dict[int, int] = {}

    def seconds(index: int) -> float:
        run = runs.solve(problems[index])
        steps[index] = run.steps
        return run.cpu_seconds

    times = best_in_turns(*(partial(seconds, index) for index in range(len(problems))))
    return [taken / steps[index] for index, taken in enumerate(times)]


def measure(name: str) -> list[str]:
    flags = Path("/proc/cpuinfo").read_text().split()
    if "avx2" not in flags or "fma" not in flags:
        raise runs.UnfinishedError("the processor lacks AVX2 or FMA")
    bits, word, decay, t = ROWS[name]
    lorenz = replace(LORENZ, t=str(t), eps=f"2^-{bits}")
    others = (replace(lorenz, system=s, y0=["1", "0", "1"]) for s in (ONE_PRODUCT, TWO_PRODUCTS))
    seconds, one, two = step_seconds(lorenz, *others)
    rate, most = schoolbook(bits, word, decay) / seconds, peaks()[word]
    outside = 1 - PRODUCTS * (two - one) / seconds
    return [
        f"{bits:,}",
        *map(figure, (1e3 * seconds, rate / 1e9, most / 1e9, rate / most, outside)),
    ]


SECTION = Section(
    "peak",
    "The products of words that a step of Lorenz takes by the schoolbook rule, over the CPU time "
    "of the whole step. A product of limbs takes several fused operations, where the peak counts "
    "one. The methods after the direct one form fewer products, and so can pass 1. The share "
    "outside is what is left of the step without twice the time that one more product adds to a "
    "step of another system.",
    ["bits", "ms a step", "products a ns", "peak", "share of the peak", "share outside"],
    list(ROWS),
    measure,
)
