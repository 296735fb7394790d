"""Lorenz over long times: to t = 1,000, and a projection to t = 10,000."""

from dataclasses import replace

from . import library, memory
from .cases import CASES
from .section import Section, best_of, figure, verdict

# A run to t = 10,000 starts with about so many bits, and sheds them evenly on its way.
BITS, END = 13_200, 10_000
# Slices are timed at these shares of the precision, over the first few steps.
SHARES = (0.25, 0.5, 0.75, 1.0)
SLICE = "0.1"


def thousand() -> list[str]:
    short = best_of(lambda: library.solve_case(CASES["lorenz-100"]).seconds)
    run, peak = memory.in_a_new_process("lorenz-1000")
    times = run.seconds / short
    note = f"{figure(times)} times lorenz-100; " + verdict("at most 300", times <= 300)
    return [f"{figure(run.seconds)} s", f"{peak:.0f}", note]


def time_slice(share: float) -> tuple[float, float]:
    """The seconds for each step on two threads, and the peak megabytes."""
    problem = replace(CASES["lorenz-1000"].problem, t=SLICE, eps=f"2^-{round(BITS * share)}")
    before = memory.megabytes("VmRSS")
    run = library.solve(problem, threads=2)
    if run.status != "PIVP_OK":
        raise library.UnfinishedError(f"{run.status} after {run.seconds:.3g} s: {run.message}")
    return run.seconds / run.steps, memory.megabytes("VmHWM") - before


def ten_thousand() -> list[str]:
    # From some hundred digits on, the length of a step does not depend on the precision.
    steps = END * library.solve(replace(CASES["lorenz-100"].problem, eps="1e-150")).steps / 100
    with memory.new_process() as pool:
        slices = list(pool.map(time_slice, SHARES))
    # Simpson's rule over the precision, with no time at none.
    mean = sum(w * seconds for w, (seconds, _) in zip((4, 2, 4, 1), slices, strict=True)) / 12
    seconds, peak = slices[-1]
    note = f"a projection: {steps:.0f} steps, of {figure(seconds)} s at {BITS:,} bits"
    return [f"{figure(steps * mean / 3600)} h", f"{peak:.0f}", note]


ROWS = {"lorenz-1000": thousand, "lorenz-10000": ten_thousand}

SECTION = Section(
    "long-runs",
    "The first row is a run on one thread, checked against the published digits. The second is "
    "projected for two threads, from slices at four precisions.",
    ["time", "MB", "note"],
    list(ROWS),
    lambda name: ROWS[name](),
)
