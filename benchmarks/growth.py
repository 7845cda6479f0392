"""How cost grows: the baseline of each row is the same work at a tenth of the size."""

import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np

import sympop
from benchmarks.rows import Row, timed

ABOUT_LINEAR = 15


def _peak(work: Callable[[], Any]) -> float:
    """Megabytes at the peak, beyond the result."""
    tracemalloc.start()
    result = work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (peak - getattr(result, "nbytes", 0)) / 1e6


def _vectors(ages: int) -> Callable[[], Any]:
    def work() -> list[np.ndarray]:
        model = sympop.leslie(np.full(ages, 0.05), np.full(ages - 1, 0.97))
        return [model.stable_distribution().value(), model.reproductive_value().value()]

    return work


def growth_ages_time() -> Row:
    large, small = (timed(_vectors(ages), 1)[0] for ages in (1000, 100))
    return Row("Time for w and v, 1,000 ages against 100", large, small, within=ABOUT_LINEAR)


def growth_ages_memory() -> Row:
    large, small = (_peak(_vectors(ages)) for ages in (1001, 101))
    return Row(
        "Memory for w and v, 1,000 ages against 100", large, small, within=ABOUT_LINEAR, unit="MB"
    )


def _sets(count: int) -> Callable[[], Any]:
    result = sympop.load("loggerhead").at(a_22=np.linspace(0.6, 0.8, count)).growth_rate()
    result.value()
    return result.value


def growth_sets_time() -> Row:
    large, small = (timed(_sets(count))[0] for count in (10**6, 10**5))
    return Row("Time for λ, 10⁶ sets against 10⁵", large, small, within=ABOUT_LINEAR)


def growth_sets_memory() -> Row:
    large, small = (_peak(_sets(count)) for count in (10**6, 10**5))
    return Row("Working memory for λ, 10⁶ sets against 10⁵", large, small, within=1.2, unit="MB")


def growth_individuals() -> Row:
    model = sympop.load("local-dispersal")
    large, small = (
        timed(lambda n=n: model.at(L=(n / 30) ** 0.5).simulate(1))[0] for n in (10**5, 10**4)
    )
    return Row(
        "Time for a generation, 10⁵ individuals against 10⁴", large, small, within=ABOUT_LINEAR
    )


CASES = [
    growth_ages_time,
    growth_ages_memory,
    growth_sets_time,
    growth_sets_memory,
    growth_individuals,
]
