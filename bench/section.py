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


def best_of(run: Callable[[], float]) -> float:
    """The least of the times that `run` returns, over 20 runs or as many as start in 3 seconds."""
    times = [run()]
    while len(times) < 20 and sum(times) < 3:
        times.append(run())
    return min(times)


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else 'MISSED'}"
