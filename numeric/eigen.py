"""Plain eigen-solutions: the second route, which shares no code with the closed forms."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class EigenSolution:
    """All eigenvalues, the dominant one, and its vectors with Σw = 1 and v·w = 1."""

    eigenvalues: NDArray[Any]
    growth_rate: Any
    right: NDArray[Any]
    left: NDArray[Any]

    @property
    def sensitivity(self) -> NDArray[Any]:
        return np.outer(self.left, self.right)


def solve(matrix: ArrayLike, digits: int | None = None) -> EigenSolution:
    """By LAPACK, or by mpmath to that many digits. The dominant eigenvalue must be simple."""
    a = np.asarray(matrix)
    with mpmath.workdps((digits or 15) + 10):
        eigenvalues, root, right = _dominant(a, digits)
        left = _dominant(a.T, digits)[2]
        return EigenSolution(eigenvalues, root, right, left / (left @ right))


def _dominant(a: NDArray[Any], digits: int | None) -> tuple[NDArray[Any], Any, NDArray[Any]]:
    if digits:
        roots, columns = mpmath.eig(mpmath.matrix(a.tolist()))[:2]
        values, vectors = np.array(roots), np.array(columns.tolist())
    else:
        values, vectors = np.linalg.eig(a.astype(float))
    # On a periodic matrix several eigenvalues share the modulus; the real part tells them apart.
    place = max(range(len(values)), key=lambda k: values[k].real)
    vector = vectors[:, place] / vectors[:, place].sum()
    return values, values[place].real, np.array([x.real for x in vector])
