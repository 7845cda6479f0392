"""A closed form evaluated over arrays of parameter values.

Points are taken in blocks, sorted by regime, and evaluated in floating point with that regime's
formula. Any point where floats cannot be trusted (beside a tie, a pole or an overflow) is done
again on its own in ball arithmetic.
"""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray
from sympy import Expr, Rational, Symbol

from analytic.errors import SympopWarning, UndefinedError
from analytic.program import Program
from numeric.arithmetic.arrays import ARRAYS
from numeric.arithmetic.logic import ARRAY_LOGIC
from numeric.arithmetic.spectra import ARRAY_SPECTRA
from numeric.arithmetic.tape import Arithmetic, tapes
from numeric.points import MissingValuesError, Point

Array = NDArray[np.float64]
Columns = Mapping[Symbol, Array]
Values = Mapping[Symbol, Expr | Array]

BLOCK = 8192
MOST_FLOATS_HELD = 2**23
# A quantity this close to 0 has lost too many of its digits to cancellation.
MARGIN = 1e-5

ARITHMETIC: Arithmetic = {**ARRAYS, **ARRAY_LOGIC, **ARRAY_SPECTRA}


@dataclass(frozen=True)
class Group:
    """The points of a block that share a regime, with their unknowns, such as λ."""

    regime: Hashable
    places: NDArray[np.intp]
    unknowns: Columns


class Solver(Protocol):
    def point(self, values: Mapping[Symbol, Expr]) -> Point: ...

    def groups(self, columns: Columns, count: int) -> Iterator[Group]:
        """Sort a block by regime. Points that floats cannot settle are left out."""


def lookup(columns: Columns) -> Callable[[Symbol], Array]:
    def find(symbol: Symbol) -> Array:
        if symbol not in columns:
            raise MissingValuesError([symbol])
        return columns[symbol]

    return find


def select(columns: Columns, places: Any) -> dict[Symbol, Array]:
    return {symbol: x[places] if x.ndim else x for symbol, x in columns.items()}


class Sweep:
    def __init__(self, solver: Solver, values: Values) -> None:
        self._solver, self._values = solver, values
        self._arrays = {s: x for s, x in values.items() if isinstance(x, np.ndarray)}
        self.shape = np.broadcast_shapes(*(x.shape for x in self._arrays.values()))
        self.count = int(np.prod(self.shape))

    def point(self, place: int) -> Point:
        taken = {s: Rational(repr(float(x[0]))) for s, x in self._slice(place, place + 1).items()}
        return self._solver.point({**self._values, **taken})

    def _slice(self, start: int, stop: int) -> dict[Symbol, Array]:
        return {s: np.broadcast_to(x, self.shape).flat[start:stop] for s, x in self._arrays.items()}

    def blocks(self) -> Iterator[tuple[int, int, Columns]]:
        """Each block's first place, its length, and its values."""
        fixed = {s: np.array(float(x)) for s, x in self._values.items() if s not in self._arrays}
        for start in range(0, self.count, BLOCK):
            stop = min(start + BLOCK, self.count)
            yield start, stop - start, {**fixed, **self._slice(start, stop)}

    def regimes(self) -> list[Hashable]:
        """The regimes that the points fall in, the commonest first."""
        counts: Counter[Hashable] = Counter()
        with np.errstate(all="ignore"):
            for _, count, columns in self.blocks():
                for group in self._solver.groups(columns, count):
                    counts[group.regime] += len(group.places)
        return [regime for regime, _ in counts.most_common()] or [self.point(0).regime]

    def evaluate(
        self, program_for: Callable[[Hashable], Program], digits: int | None = None
    ) -> NDArray[Any]:
        """An array with the sweep's axes first. Undefined points are NaN, with one warning."""
        answer = _Answer(self.count, object if digits else float)
        for start, count, columns in self.blocks():
            pending = np.ones(count, dtype=bool)
            with np.errstate(all="ignore"):
                for group in () if digits else self._solver.groups(columns, count):
                    inputs = {**select(columns, group.places), **group.unknowns}
                    done = _run_group(program_for, group, inputs, start + group.places, answer)
                    pending[group.places[done]] = False
            for place in start + np.flatnonzero(pending):
                try:
                    point = self.point(int(place))
                    program = program_for(point.regime)
                    answer.rows(program)[place] = np.ravel(point.evaluate(program, digits))
                except UndefinedError as error:
                    answer.fail(1, str(error))
        return answer.finish(self.shape)


def evaluator(solver: Solver, values: Values) -> Point | Sweep:
    if any(isinstance(x, np.ndarray) for x in values.values()):
        return Sweep(solver, values)
    return solver.point(values)


def _run_group(
    program_for: Callable[[Hashable], Program],
    group: Group,
    inputs: Columns,
    places: NDArray[np.intp],
    answer: _Answer,
) -> NDArray[np.bool_]:
    """Evaluate one group in floats. Returns which of its points are settled."""
    try:
        program = program_for(group.regime)
    except UndefinedError as error:
        answer.fail(len(places), str(error))
        return np.ones(len(places), dtype=bool)
    conditions, outputs = tapes(program)
    rows, settled = answer.rows(program), np.zeros(len(places), dtype=bool)
    stride = max(16, MOST_FLOATS_HELD // max(len(outputs), len(program.outputs)))
    for first in range(0, len(places), stride):
        part = slice(first, first + stride)
        find, count = lookup(select(inputs, part)), len(places[part])
        good, failed = np.ones(count, dtype=bool), np.zeros(count, dtype=bool)
        for requirement, x in zip(program.requires, conditions.run(ARITHMETIC, find), strict=True):
            fails = good & (x < -MARGIN)
            answer.fail(int(fails.sum()), requirement.failure)
            good, failed = good & (x > MARGIN), failed | fails
        results = np.empty((len(program.outputs), count))
        for row, x in zip(results, outputs.run(ARITHMETIC, find), strict=True):
            row[:] = x
        good &= np.isfinite(results).all(axis=0)
        results[:, ~good] = np.nan
        rows[places[part]] = results.T
        settled[part] = good | failed
    return settled


class _Answer:
    """The result being filled in, and a count of the points where there is none."""

    def __init__(self, count: int, kind: type) -> None:
        self._count, self._kind = count, kind
        self._rows: NDArray[Any] | None = None
        self._shape: tuple[int, ...] = ()
        self._failures, self._reason = 0, ""

    def rows(self, program: Program) -> NDArray[Any]:
        if self._rows is None:
            self._rows = np.full((self._count, len(program.outputs)), np.nan, dtype=self._kind)
            self._shape = program.shape
        return self._rows

    def fail(self, count: int, reason: str) -> None:
        self._failures += count
        self._reason = self._reason or (reason if count else "")

    def finish(self, shape: tuple[int, ...]) -> NDArray[Any]:
        if self._rows is None:
            raise UndefinedError(f"At every point: {self._reason}")
        if self._failures:
            message = f"{self._failures} of {self._count} points are undefined, and are NaN."
            warnings.warn(f"{message} At the first: {self._reason}", SympopWarning, stacklevel=4)
        return self._rows.reshape(shape + self._shape)
