"""How near the kernels of digits come to the processor's peak rate of multiplications."""

import math
import os
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from . import library
from .cases import CASES
from .section import Section, best_of, figure

# The bits, the bits that each order sheds there, and a span of time that takes some steps.
ROWS = {
    "direct": (420, 3, "10"),
    "karatsuba-once": (750, 3, "4"),
    "karatsuba-twice": (1400, 3, "1"),
    "transform": (3340, 2, "0.5"),
    "transform-long": (13_200, 2, "0.1"),
}
DIGIT_BITS, PRODUCTS = 28, 2


def peak() -> float:
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder) / "peak", Path(__file__).with_suffix(".c")
        compiler = os.environ.get("CC", "cc")
        subprocess.run([compiler, "-O2", "-mavx2", source, "-o", program], check=True)
        return float(subprocess.run([program], check=True, capture_output=True).stdout)


def schoolbook(bits: int, decay: int) -> int:
    """The products of digits in a step of Lorenz, without the guard bits."""
    lengths = [math.ceil(left / DIGIT_BITS) for left in range(bits, 0, -decay)]
    return PRODUCTS * sum((k + 1) * n * (n + 1) // 2 for k, n in enumerate(lengths))


def measure(name: str) -> list[str]:
    if " avx2" not in Path("/proc/cpuinfo").read_text():
        raise library.UnfinishedError("the processor has no AVX2")
    bits, decay, t = ROWS[name]
    problem = replace(CASES["lorenz-100"].problem, t=t, eps=f"2^-{bits}")
    steps = library.solve(problem).steps
    seconds = best_of(lambda: library.solve(problem).cpu_seconds) / steps
    rate, most = schoolbook(bits, decay) / seconds, peak()
    return [f"{bits:,}", *map(figure, (1e3 * seconds, rate / 1e9, most / 1e9, rate / most))]


SECTION = Section(
    "peak",
    "The products of digits that a step of Lorenz takes by the schoolbook rule, over the CPU time "
    "of the whole step. Karatsuba's rule and the transform form fewer, and so can pass 1.",
    ["bits", "ms a step", "products a ns", "peak", "share of the peak"],
    list(ROWS),
    measure,
)
