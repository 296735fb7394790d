"""What a second thread gains, and what it costs when every core is taken."""

import multiprocessing
import os
from collections.abc import Iterator
from contextlib import contextmanager

from . import runs
from .cases import CASES, WrongAnswerError
from .section import Section, best_in_turns, figure, verdict

# The case, whether the machine is kept busy, and the least gain wanted.
ROWS = {
    "lorenz-1-finest": ("lorenz-1-finest", False, 1.5),
    "lorenz-1000": ("lorenz-1000", False, 1.5),
    "lorenz-1-finest-busy": ("lorenz-1-finest", True, 0.9),
}


def spin() -> None:
    while True:
        pass


@contextmanager
def busy(processes: int) -> Iterator[None]:
    context = multiprocessing.get_context("spawn")
    spinners = [context.Process(target=spin, daemon=True) for _ in range(processes)]
    for spinner in spinners:
        spinner.start()
    try:
        yield
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.join()


def measure(name: str) -> list[str]:
    case, is_busy, target = ROWS[name]
    results: list[runs.Run] = []

    def seconds(threads: int) -> float:
        results.append(runs.solve_case(CASES[case], threads=threads))
        return results[-1].seconds

    with busy(len(os.sched_getaffinity(0)) if is_busy else 0):
        one, two = best_in_turns(lambda: seconds(1), lambda: seconds(2))
    if any(run.values != results[0].values for run in results):
        raise WrongAnswerError("the digits depend on the threads")
    gain = one / two
    return [figure(one), figure(two), figure(gain), verdict(f"{target:g}", gain >= target)]


SECTION = Section(
    "threads",
    "The digits must be the same. In the busy row another process spins on each core.",
    ["one thread, s", "two, s", "faster by", "target"],
    list(ROWS),
    measure,
)
