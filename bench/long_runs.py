"""Lorenz over long times: to t = 1,000, and a projection to t = 10,000."""

from dataclasses import replace

from . import memory, runs
from .cases import CASES
from .section import Section, best_of, figure, verdict
from .stops import expect

# A run to t = 10,000 starts with about so many bits, and sheds them evenly on its way.
BITS, END = 13_200, 10_000
# Slices are timed at these shares of the precision, over the first few steps.
SHARES = (0.25, 0.5, 0.75, 1.0)
STEPS = 3


def thousand() -> list[str]:
    short = best_of(lambda: runs.solve_case(CASES["lorenz-100"]).seconds)
    run, peak = memory.in_a_new_process("lorenz-1000")
    times = run.seconds / short
    note = f"{figure(times)} times lorenz-100; " + verdict("at most 300", times <= 300)
    return [f"{figure(run.seconds)} s", f"{peak:.0f}", note]


def first_steps(bits: int, steps: int) -> runs.Run:
    problem = replace(CASES["lorenz-1000"].problem, t="1", eps=f"2^-{bits}")
    return expect(runs.solve(problem, threads=2, step_limit=steps), "step_limit")


def time_slice(share: float) -> tuple[float, float]:
    """The seconds for a unit of time on two threads, and the peak megabytes."""
    before = memory.megabytes("VmRSS")
    run = first_steps(round(BITS * share), STEPS)
    return run.seconds / float(run.time), memory.megabytes("VmHWM") - before


def ten_thousand() -> list[str]:
    # A cheap run tells how the steps at the start compare with those on the whole orbit.
    start = first_steps(500, 2 * STEPS)
    whole = runs.solve(replace(CASES["lorenz-100"].problem, eps="2^-500"))
    density = float(whole.steps / whole.time / (start.steps / start.time))
    with memory.new_process() as pool:
        slices = list(pool.map(time_slice, SHARES))
    # Simpson's rule over the precision, with no time at none.
    mean = sum(w * seconds for w, (seconds, _) in zip((4, 2, 4, 1), slices, strict=True)) / 12
    seconds, peak = slices[-1]
    note = f"a projection; a unit of time takes {figure(density * seconds)} s at {BITS:,} bits"
    return [f"{figure(END * density * mean / 3600)} h", f"{peak:.0f}", note]


ROWS = {"lorenz-1000": thousand, "lorenz-10000": ten_thousand}

SECTION = Section(
    "long-runs",
    "The first row is a run on one thread, checked against the published digits. The second is "
    "projected for two threads, from slices at four precisions.",
    ["time", "MB", "note"],
    list(ROWS),
    lambda name: ROWS[name](),
)
