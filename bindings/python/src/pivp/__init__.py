"""Solves ordinary differential equations to any accuracy, and proves the error.

    lorenz = pivp.System("x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z")
    s = pivp.solve(lorenz, ["-15.8", "-17.48", "35.64"], (0, 100), eps="1e-30")

`solve_ivp` takes a model that was written for SciPy.
"""

from ._ball import Ball
from ._error import Error
from ._grid import Grid
from ._ivp import DenseOutput, IvpResult, solve_ivp
from ._library import version
from ._number import ball, interval
from ._options import Event, Options
from ._solution import Solution
from ._solve import compute_taylor, solve, solve_variable
from ._system import System
from ._tracing import TraceError

__all__ = [
    "Ball",
    "DenseOutput",
    "Error",
    "Event",
    "Grid",
    "IvpResult",
    "Options",
    "Solution",
    "System",
    "TraceError",
    "ball",
    "compute_taylor",
    "interval",
    "solve",
    "solve_ivp",
    "solve_variable",
    "version",
]
