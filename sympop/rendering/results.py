"""Results as blocks of a document: steps, formula, value, names and notes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np
from sympy import Basic, Eq, Expr, Integer, Symbol
from sympy.core.relational import Relational

from analytic.derivation import Step, listing, say
from analytic.notation import indexed
from analytic.program import needed
from sympop.rendering.document import Block, Cell, Equations, Paragraph, Row, Table
from sympop.rendering.figures import figure

if TYPE_CHECKING:
    from sympop.result import Result

LONGEST_LABEL = 24


def step_row(step: Step) -> Row:
    equation = step.equation
    if not isinstance(equation, Relational):
        return Row((equation,))
    links = ("==",) * len(step.via) + (equation.rel_op,)
    return Row((equation.lhs, *step.via, equation.rhs), () if isinstance(equation, Eq) else links)


def formula_rows(symbol: Basic | None, formula: Basic) -> list[Row]:
    """`symbol = formula`; for a vector, a row for each component."""
    if isinstance(formula, Relational):
        return [step_row(Step("", formula))]
    if symbol is None:
        return [Row((formula,))]
    if formula.is_Matrix and formula.cols == 1:
        return [_row(indexed(symbol.name, k + 1), x) for k, x in enumerate(formula)]
    return [_row(symbol, formula)]


def _row(*sides: Basic) -> Row:
    return Row(tuple(dict.fromkeys(sides)))


def _ends(row: Row) -> tuple[Basic, Basic]:
    return row.sides[0], row.sides[-1]


def definitions_of(results: Sequence[Result]) -> list[tuple[Symbol, Expr]]:
    """The names that these results use, each once, in the order in which they were defined."""
    workings = [result._derivation.working for result in results]
    pairs: list[tuple[Symbol, Expr]] = []
    for _, run in groupby(workings, key=lambda working: id(working.definitions)):
        alike = list(run)
        pairs += needed(alike[0].definitions, [working.formula for working in alike]).items()
    return list(dict.fromkeys(pairs))


class Showing:
    """Turns the results of one document into blocks, and shows nothing twice."""

    def __init__(self, steps: bool, digits: int, stages: Sequence[str] = ()) -> None:
        self._steps, self._digits, self._stages = steps, digits, stages
        self._shown: set[object] = set()

    def blocks(
        self, results: Sequence[tuple[Result, Any]], remarks: Iterable[str] = ()
    ) -> list[Block]:
        """The blocks of one section. Each result comes with its value, or None."""
        blocks: list[Block] = []
        for result, value in results:
            rows = formula_rows(result.symbol, result.formula)
            valued = dict(
                zip(map(_ends, rows), self._with_values(result, rows, value), strict=True)
            )
            if self._steps:
                self._add_steps(blocks, result.steps, valued)
            if left := [
                row for row in valued.values() if len(row.sides) > 1 or result.symbol is None
            ]:
                _append(blocks, left)
            self._shown.update(map(_ends, rows))
            blocks += self._tables(result, value)
        named = definitions_of([result for result, _ in results])
        if fresh := [Row(pair) for pair in named if self._is_new(pair)]:
            blocks += [Paragraph("where"), Equations(fresh)]
        notes = [note for result, _ in results for note in result.notes]
        if self._steps:
            reasons = {step.reason for result, _ in results for step in result.steps}
            notes = [note for note in notes if note not in reasons]
        return blocks + [Paragraph(text) for text in (*notes, *remarks) if self._is_new(str(text))]

    def _is_new(self, thing: object) -> bool:
        new = thing not in self._shown
        self._shown.add(thing)
        return new

    def _add_steps(
        self, blocks: list[Block], steps: Iterable[Step], valued: dict[tuple[Basic, Basic], Row]
    ) -> None:
        """Add the steps that are new. One that reaches the result takes over its value."""
        reason = None
        for step in steps:
            if not self._is_new(step) or not self._is_new(_ends(row := step_row(step))):
                continue
            for side in row.sides[1:]:
                if final := valued.pop((row.sides[0], side), None):
                    row = Row(_row(*row.sides, *final.sides[2:]).sides, row.relations)
            if step.reason != reason:
                reason = step.reason
                blocks.append(Paragraph(reason))
            _append(blocks, [row])

    def _number(self, value: Any) -> Basic:
        return Integer(value) if isinstance(value, int) else figure(value, self._digits)

    def _with_values(self, result: Result, rows: list[Row], value: Any) -> list[Row]:
        is_vector = result.formula.is_Matrix and result.formula.cols == 1
        if value is None or result.symbol is None or np.ndim(value) != is_vector:
            return rows
        valued = []
        for row, x in zip(rows, value if is_vector else [value], strict=True):
            last = row.sides[-1]
            exact = (
                isinstance(last, Expr) and last.is_Rational and str(float(last)) == str(float(x))
            )
            plain = exact and figure(x, self._digits) == figure(x, 17)
            valued.append(row if plain else Row((*row.sides, self._number(x)), row.relations))
        return valued

    def _label(self, place: int) -> str:
        if not self._stages:
            return str(place + 1)
        name = self._stages[place]
        return (
            f"{place + 1} {name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + '…'}"
        )

    def _tables(self, result: Result, value: Any) -> list[Block]:
        """Values that do not fit at the end of a formula."""
        if np.ndim(value) == 2:
            header: list[Cell] = ["to \\ from", *(str(j + 1) for j in range(value.shape[1]))]
            rows = [[self._label(i), *map(self._number, row)] for i, row in enumerate(value)]
            return [Table(header, rows)]
        if np.ndim(value) == 1 and not result.formula.is_Matrix:
            numbers = listing([self._number(x) for x in value])
            return [Paragraph(say("Its coefficients, highest power first, are {}.", numbers))]
        return []


def _append(blocks: list[Block], rows: list[Row]) -> None:
    """Add rows to the equations that end the blocks, or start new ones."""
    if blocks and isinstance(last := blocks[-1], Equations):
        blocks[-1] = Equations([*last.rows, *rows])
    else:
        blocks.append(Equations(rows))
