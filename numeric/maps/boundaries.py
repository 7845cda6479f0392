"""Where, along one parameter, an equilibrium appears or changes its stability.

The range is scanned, and each change of verdict is narrowed down. The edge whose test vanishes
there says what kind of change it is. Two changes between neighbouring samples would be missed.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from sympy import Expr, Rational, Symbol

from analytic.errors import SympopWarning, UndefinedError
from analytic.maps.bifurcations import Edge, edges
from analytic.maps.stability import stability
from analytic.program import Program
from numeric.maps.boxes import system_tape
from numeric.maps.equilibria import BranchSolver, RootPoint
from numeric.points import Point
from numeric.sweeps import Array, Sweep

SAMPLES, SUBDIVISIONS, ROUNDS = 600, 16, 3


@dataclass(frozen=True)
class Crossing:
    """An edge, the point at it, and the verdicts (NaN for "absent") below and above it."""

    edge: Edge
    point: Point
    value: float
    below: float
    above: float


def crossings(
    solver: BranchSolver, values: Mapping[Symbol, Expr], p: Symbol, low: float, high: float
) -> Iterator[Crossing]:
    site = solver.site
    try:
        program = stability(site).program
    except UndefinedError:
        return
    assert program is not None

    def verdicts(samples: Array) -> Array:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SympopWarning)
            try:
                found = Sweep(solver, {**values, p: samples}).evaluate(lambda _: program)
            except UndefinedError:
                found = np.full(len(samples), np.nan)
        return np.nan_to_num(found, nan=9)

    spread = np.geomspace if low > 0 else np.linspace
    # The odd offset keeps samples off round numbers, where edges tend to lie.
    samples = spread(low, high, 2 * SAMPLES + 1)[1::2] * (1 + 1e-7 * np.pi)
    found = verdicts(samples)
    for place in np.flatnonzero(np.diff(found)):
        start, end = samples[place : place + 2]
        for _ in range(ROUNDS):
            inner = np.linspace(start, end, SUBDIVISIONS + 1)
            first = int(np.argmax(verdicts(inner) != found[place]))
            start, end = inner[first - 1 : first + 1]
        below, above = (np.nan if v == 9 else v for v in found[place : place + 2])
        inside = end if np.isnan(below) else start
        for edge in edges(site, p):
            if located := _locate(solver, values, p, edge, inside, 100 * (end - start)):
                yield Crossing(edge, *located, below, above)
                break


def _locate(
    solver: BranchSolver,
    values: Mapping[Symbol, Expr],
    p: Symbol,
    edge: Edge,
    near: float,
    reach: float,
) -> tuple[Point, float] | None:
    """The point where the edge's test vanishes, if there is one within reach."""
    branch = solver.site.branch
    unknowns, others = (*branch.unknowns, p), {s: x for s, x in values.items() if s != p}
    try:
        start = solver.point({**values, p: Rational(repr(float(near)))})
        guess = {u: start.evaluate(Program((u,))) for u in unknowns}
        point = RootPoint(others, system_tape([*branch.equations, edge.test], unknowns), guess)
        value = point.evaluate(Program((p if edge.root is None else edge.root,)))
    except UndefinedError:
        return None
    return (point, value) if abs(value - near) <= reach else None
