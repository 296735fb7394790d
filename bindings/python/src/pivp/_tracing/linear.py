"""Small linear systems on symbols. Cramer's rule needs no pivot, and so no branch."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A determinant of order n takes n*2^n operations.
MAX_ORDER = 8


def det(a: NDArray[Any]) -> Any:
    if a.ndim != 2 or not 1 <= a.shape[0] == a.shape[1] <= MAX_ORDER:
        raise ValueError(
            f"a matrix has the shape {a.shape}: with symbols, det, inv and solve take one square "
            f"matrix of order up to {MAX_ORDER}"
        )

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        """That of these columns, and as many of the last rows."""
        total = 0 if columns else 1
        for k, column in enumerate(columns):
            term = a[-len(columns), column] * minor(columns[:k] + columns[k + 1 :])
            total = total - term if k % 2 else total + term
        return total

    return minor(tuple(range(len(a))))


def solve(a: NDArray[Any], b: NDArray[Any]) -> NDArray[Any]:
    denominator = det(a)
    if b.ndim not in (1, 2) or len(b) != len(a):
        raise ValueError(f"the shapes {a.shape} and {b.shape} do not make a linear system")
    x = np.empty_like(b)
    for index in np.ndindex(b.shape):
        replaced = a.copy()
        replaced[:, index[0]] = b[:, *index[1:]]
        x[index] = det(replaced) / denominator
    return x


def inv(a: NDArray[Any]) -> NDArray[Any]:
    return solve(a, np.eye(len(a), dtype=object))
