"""States at many times, in doubles."""

import sys
from ctypes import c_size_t
from dataclasses import dataclass

import numpy as np

from ._error import Error, failure, status_name
from ._library import Handle, c
from ._number import Doubles, doubles
from ._options import Options, run
from ._stored import Stored
from ._system import System


@dataclass(frozen=True, eq=False)
class Grid(Stored):
    """Component `i` at the time `t[k]` is within `radius[i, k]` of `mid[i, k]`.

    `status` is "ok", "event" if an event ended the run, or in an error's `partial` that error's.
    """

    t: Doubles
    variables: tuple[str, ...]
    mid: Doubles
    radius: Doubles
    status: str
    _stored = ("t", "variables", "mid", "radius", "status")

    def bounds(self) -> tuple[Doubles, Doubles]:
        """The lower and the upper ends, rounded outwards."""
        tiny = sys.float_info.min
        with np.errstate(over="ignore", under="ignore"):
            # A thread that flushes subnormals loses less than `tiny` in each operand and result.
            radius = self.radius if tiny / 2 * 2 == tiny else self.radius + 4 * tiny
            low = np.nextafter(self.mid - radius, -np.inf)
            high = np.nextafter(self.mid + radius, np.inf)
        is_exact = self.radius.view(np.uint64) == 0
        return np.where(is_exact, self.mid, low), np.where(is_exact, self.mid, high)


def grid_outcome(grid: Grid, error: Error | None) -> Grid:
    if error is None:
        return grid
    error.partial = grid if error.code > 0 else None
    raise error


def read_grid(solution: Handle, variables: tuple[str, ...], times: object) -> Grid:
    t = doubles(times, "times")
    mid, radius = (np.empty((len(t), len(variables))) for _ in range(2))
    code = c.solution_grid(solution, t.ctypes.data, len(t), mid.ctypes.data, radius.ctypes.data)
    error = failure(code)
    return grid_outcome(Grid(t, variables, mid.T, radius.T, status_name(code)), error)


def solve_grid(
    system: System, t0: float, y0: Doubles, t: Doubles, eps: float, options: Options
) -> Grid:
    mid, radius = (np.empty((len(t), system.dim)) for _ in range(2))
    filled = c_size_t()
    problem = (system._handle, t0, y0.ctypes.data, len(y0), t.ctypes.data, len(t), eps)
    results = (mid.ctypes.data, radius.ctypes.data, filled)
    code, error = run(lambda how: c.solve_doubles(*problem, how, *results), options)
    done = slice(filled.value)
    grid = Grid(t[done], system.variables, mid[done].T, radius[done].T, status_name(code))
    return grid_outcome(grid, error)
