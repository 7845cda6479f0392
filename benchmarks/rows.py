"""Timing, and one row of the table."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


def timed(work: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The shortest time, and the answer."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def python(*arguments: str, timeout: float | None = None) -> str:
    """The output of a fresh interpreter."""
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", check=True, timeout=timeout
    ).stdout


def import_time() -> float:
    return timed(lambda: python("-c", "import sympy"), 7)[0]


@dataclass(frozen=True)
class Row:
    """The target is to be `faster` by that factor, or else `within` that factor of the baseline."""

    work: str
    ours: float
    baseline: float
    faster: float | None = None
    within: float = 1.0
    unit: str = "s"
    capped: bool = False

    def __str__(self) -> str:
        ratio, over = self.baseline / self.ours, "over " * self.capped
        if self.faster is None:
            found, target, met = (
                f"{1 / ratio:.2f}×",
                f"within {self.within:g}×",
                ratio * self.within >= 1,
            )
        else:
            found = f"{over}{ratio:.1f}× faster" if ratio >= 1 else f"{1 / ratio:.1f}× slower"
            target, met = (
                f"{self.faster:g}× faster" if self.faster > 1 else "faster",
                ratio >= self.faster,
            )
        cells = (
            self.work,
            f"{self.ours:.3g} {self.unit}",
            f"{over}{self.baseline:.3g} {self.unit}",
            found,
            target,
            "yes" if met else "no",
        )
        return f"| {' | '.join(cells)} |"
