"""What a matrix's values imply: which entries vanish, which class dominates, and λ."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray
from sympy import Add, Expr, Symbol

from analytic.lifecycle.graph import Arc, Stages
from analytic.matrices.system import Regime, StageMatrix
from analytic.notation import LAMBDA
from numeric.arithmetic import balls
from numeric.arithmetic.arrays import ARRAYS
from numeric.arithmetic.tape import Tape
from numeric.growth.perron import Block
from numeric.points import MissingValuesError, Point
from numeric.sweeps import MARGIN, Array, Columns, Group


class MatrixSolver:
    def __init__(self, matrix: StageMatrix) -> None:
        self.matrix = matrix
        self.arcs = list(matrix.entries)
        self.tape = Tape(matrix.entries.values())

    def point(self, values: Mapping[Symbol, Expr]) -> MatrixPoint:
        return MatrixPoint(self, values)

    def groups(self, columns: Columns, count: int) -> Iterator[Group]:
        if any(symbol not in columns for symbol in self.tape.inputs):
            return
        entries = np.empty((len(self.arcs), count))
        for row, x in zip(entries, self.tape.run(ARRAYS, columns.__getitem__), strict=True):
            row[:] = x
        trusted = np.isfinite(entries).all(axis=0)
        for row, formula in zip(entries, self.matrix.entries.values(), strict=True):
            if formula.has(Add):
                trusted &= row > MARGIN
        for zero, places in _alike(entries == 0, np.flatnonzero(trusted)):
            zeros = frozenset(arc for arc, z in zip(self.arcs, zero, strict=True) if z)
            yield from self._by_dominance(zeros, entries[:, places], places)

    def _by_dominance(
        self, zeros: frozenset[Arc], entries: Array, places: NDArray[np.intp]
    ) -> Iterator[Group]:
        cycle, weights = self.matrix.life_cycle(zeros), dict(zip(self.arcs, entries, strict=True))
        classes = cycle.looped_classes
        if not classes:
            yield Group(Regime(zeros, ()), places, {LAMBDA: np.zeros(len(places))})
            return
        found = [Block(cycle, stages, weights).array_root() for stages in classes]
        roots, margins = np.array([x for x, _ in found]), np.array([x for _, x in found])
        leaders = roots > (1 - MARGIN) * roots.max(axis=0)
        clear = (leaders.sum(axis=0) == 1) & (margins > 0).all(axis=0)
        for stages, leads, root, margin in zip(classes, leaders, roots, margins, strict=True):
            if (chosen := clear & leads & (margin > MARGIN)).any():
                yield Group(Regime(zeros, (stages,)), places[chosen], {LAMBDA: root[chosen]})


def _alike(
    flags: NDArray[np.bool_], places: NDArray[np.intp]
) -> Iterator[tuple[NDArray[np.bool_], NDArray[np.intp]]]:
    """Split the places by their column of flags."""
    while len(places):
        pattern = flags[:, places[0]]
        same = (flags[:, places] == pattern[:, None]).all(axis=0)
        yield pattern, places[same]
        places = places[~same]


class MatrixPoint(Point):
    def __init__(self, solver: MatrixSolver, values: Mapping[Symbol, Expr]) -> None:
        super().__init__(values)
        self._solver, self._matrix = solver, solver.matrix
        self._roots: dict[Stages, tuple[int, arb]] = {}

    def _weights(self) -> dict[Arc, arb]:
        return dict(zip(self._solver.arcs, self.run(self._solver.tape), strict=True))

    def _vanishes(self, entry: Expr) -> bool:
        if entry.free_symbols <= self.values.keys():
            return self.values[entry] == 0 if entry.is_Symbol else self.sign(entry) == 0
        known = {s: x for s, x in self.values.items() if x in (0, 1)}
        return bool(entry.xreplace(known) == 0)

    @cached_property
    def _zeros(self) -> frozenset[Arc]:
        return frozenset(arc for arc, a in self._matrix.entries.items() if self._vanishes(a))

    def _root(self, stages: Stages) -> arb:
        precision, root = self._roots.get(stages, (0, None))
        if precision < ctx.prec:
            cycle = self._matrix.life_cycle(self._zeros)
            root = Block(cycle, stages, self._weights()).ball_root(root)
            self._roots[stages] = ctx.prec, root
        return root

    def _dominant(self) -> tuple[Stages, ...]:
        classes = self._matrix.life_cycle(self._zeros).looped_classes
        if len(classes) < 2:
            return classes
        best = max(classes, key=lambda stages: self._root(stages).mid())
        gaps = {c: self._root(best) - self._root(c) for c in classes if c != best}
        return tuple(c for c in classes if c == best or balls.sign(gaps[c]) == 0)

    @cached_property
    def regime(self) -> Regime:
        vanishing = frozenset(symbol for symbol, value in self.values.items() if value == 0)
        try:
            return Regime(self._zeros, balls.refine(self._dominant), vanishing)
        except MissingValuesError:
            return self._matrix.assumed_regime(self._zeros)

    def unknown(self, symbol: Symbol) -> arb:
        self.require(self._matrix.parameters)
        dominant = self.regime.dominant
        return self._root(dominant[0]) if dominant else arb(0)
