"""Interval arithmetic on arrays: bounds on a formula over many boxes at once.

A box whose bounds leave out 0 holds no root, which is what makes a search exhaustive.
Bounds are widened at each operation to cover rounding. NaN marks a box that lies wholly outside
a formula's domain.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from numeric.arithmetic.arrays import ARRAYS
from numeric.arithmetic.tape import OPERATORS, Arithmetic

Array = NDArray[np.float64]

SLACK = 2.0**-51
LARGEST = float(np.finfo(float).max)


@dataclass(frozen=True)
class Interval:
    low: Array
    high: Array

    def excludes_zero(self) -> NDArray[np.bool_]:
        return ~((self.low <= 0) & (self.high >= 0))

    def __add__(self, other: Interval) -> Interval:
        return around(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Interval) -> Interval:
        return around(self.low - other.high, self.high - other.low)

    def __mul__(self, other: Interval) -> Interval:
        a, b, c, d = (
            self.low * other.low,
            self.low * other.high,
            self.high * other.low,
            self.high * other.high,
        )
        # 0 × ∞ is NaN and is passed over; if all four are, the product is 0.
        low, high = np.fmin(np.fmin(a, b), np.fmin(c, d)), np.fmax(np.fmax(a, b), np.fmax(c, d))
        zero = np.isnan(low) & ~np.isnan(self.low) & ~np.isnan(other.low)
        return around(np.where(zero, 0.0, low), np.where(zero, 0.0, high))

    def __truediv__(self, other: Interval) -> Interval:
        low, high = other.low, other.high
        inverse = around(
            np.where((low < 0) & (high >= 0) | (high == 0), -np.inf, 1 / high),
            np.where((low <= 0) & (high > 0) | (low == 0), np.inf, 1 / low),
        )
        return self * inverse

    def __abs__(self) -> Interval:
        nearest = np.maximum(0.0, np.maximum(self.low, -self.high))
        return Interval(nearest, np.maximum(-self.low, self.high))

    def __pow__(self, n: int) -> Interval:
        base = self if n % 2 else abs(self)
        return around(base.low**n, base.high**n)


def around(low: Array, high: Array) -> Interval:
    low, high = np.minimum(low, LARGEST), np.maximum(high, -LARGEST)
    return Interval(low - SLACK * np.abs(low), high + SLACK * np.abs(high))


def point(value: Array) -> Interval:
    return Interval(value, value)


def _rising(function: Callable[[Array], Array], start: float = -np.inf) -> Callable[..., Interval]:
    """Bounds of a function that rises over its domain, which begins at `start`."""

    def bounds(x: Interval) -> Interval:
        low = np.where(x.high < start, np.nan, np.maximum(x.low, start))
        return around(function(low), function(x.high))

    return bounds


def _wave(function: Callable[[Array], Array]) -> Callable[..., Interval]:
    def bounds(x: Interval) -> Interval:
        centre, width = function(np.clip(x.low, -LARGEST, LARGEST)), x.high - x.low + SLACK
        return around(np.maximum(centre - width, -1.0), np.minimum(centre + width, 1.0))

    return bounds


def _power(base: Interval, exponent: Interval) -> Interval:
    general = _exp(_log(base) * exponent)
    # A parameter whose value is a whole number may raise a negative base too.
    whole = (base.low < 0) & (exponent.low == exponent.high) & (exponent.low % 1 == 0)
    ends = np.power(base.low, exponent.low), np.power(base.high, exponent.low)
    low, high, crosses = np.minimum(*ends), np.maximum(*ends), base.high >= 0
    pole = crosses & (exponent.low < 0)
    low = np.where(pole, -np.inf, np.where(crosses, np.minimum(low, 0.0), low))
    high = np.where(pole, np.inf, high)
    return around(np.where(whole, low, general.low), np.where(whole, high, general.high))


_exp, _log = _rising(np.exp), _rising(np.log, 0.0)

INTERVALS: Arithmetic = {
    **OPERATORS,
    "number": lambda p, q: point(ARRAYS["number"](p, q)),
    "pi": lambda: point(ARRAYS["pi"]()),
    "power": _power,
    "sqrt": _rising(np.sqrt, 0.0),
    "exp": _exp,
    "log": _log,
    "sin": _wave(np.sin),
    "cos": _wave(np.cos),
    "tanh": _rising(np.tanh),
}
