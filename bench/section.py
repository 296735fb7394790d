"""What a table of the benchmark is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

# No run is given longer, in seconds.
TIME_LIMIT = 300.0


@dataclass(frozen=True)
class Section:
    """A table. `measure` takes the name of a row, and gives one cell for each column."""

    name: str
    about: str
    columns: Sequence[str]
    rows: Sequence[str]
    measure: Callable[[str], Sequence[str]]


def best_in_turns(*runs: Callable[[], float], patience: float = 3) -> list[float]:
    """The least of the times that each returns, over 20 runs or those begun in `patience` seconds.

    They take turns, so that a change in the machine's speed does not fall on one side of a ratio.
    """
    times: list[list[float]] = [[] for _ in runs]
    for _ in range(20):
        for run, taken in zip(runs, times, strict=True):
            if sum(taken) < patience:
                taken.append(run())
    return [min(taken) for taken in times]


def best_of(run: Callable[[], float], patience: float = 3) -> float:
    return best_in_turns(run, patience=patience)[0]


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"
