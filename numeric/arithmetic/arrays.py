"""Floating-point arithmetic on NumPy arrays, one element for each set of values."""

import numpy as np

from numeric.arithmetic.tape import OPERATORS, Arithmetic


def _quotient(p: int, q: int) -> np.float64:
    try:
        return np.float64(p / q)
    except OverflowError:
        return np.float64(np.inf if p > 0 else -np.inf)


ARRAYS: Arithmetic = {
    **OPERATORS,
    "number": _quotient,
    "pi": lambda: np.float64(np.pi),
    "power": np.power,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tanh": np.tanh,
    "acos": np.arccos,
}
