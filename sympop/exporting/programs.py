"""Choosing the form of a result that another program can evaluate, with what it must check."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from sympy import Add, Basic, Dummy, Expr, Le, Rational, S, Symbol

from analytic.derivation import equation, say
from analytic.errors import InputError, SympopError
from analytic.maps.equilibrium import HAS_ROOT
from analytic.notation import Word
from analytic.program import Program, Requirement, needed
from numeric.points import Joint, Point
from sympop.formulas.builder import absolute

if TYPE_CHECKING:
    from sympop.result import Result

# How nearly a root that the caller gives must solve its equation.
TOLERANCE = Rational(1, 10**6)


def parts(program: Program) -> list[Basic]:
    found = [*program.outputs, *(need.positive for need in program.requires)]
    return found + list(needed(program.definitions, found).values())


def inputs(program: Program) -> set[Symbol]:
    return set().union(*(x.free_symbols for x in parts(program))) - program.definitions.keys()


def point_of(result: Result) -> Point:
    if not isinstance(result._evaluator, Point):
        raise InputError("Code is written for one value, not an array, of each parameter.")
    return result._evaluator


def standalone(result: Result, can_write: Callable[[Iterable[Basic]], bool]) -> Program | None:
    """The first form that can be written, and is seen to give the result's own value."""
    point = point_of(result)
    roots = result._model._roots(point.regime)
    for program in _forms(result):
        wanted = inputs(program)
        if roots and wanted & roots.definitions.keys() and can_write(parts(roots)):
            definitions = {**roots.definitions, **program.definitions}
            program = Program(
                program.outputs, definitions, program.shape, roots.requires + program.requires
            )
        if not (can_write(parts(program)) and _is_the_answer(program, result)):
            continue
        unknowns = inputs(program) - set(result._model._symbols)
        checks = tuple(_solved(gap) for gap in point.equations if gap.free_symbols & unknowns)
        return replace(program, requires=checks + program.requires)
    return None


def _solved(gap: Expr) -> Requirement:
    size = Add(*map(absolute, Add.make_args(gap)))
    return Requirement(
        Le(absolute(gap), TOLERANCE * size, evaluate=False),
        say("The root given does not solve {} at these values.", equation(gap, S.Zero)),
    )


def _forms(result: Result) -> Iterator[Program]:
    """The formula that is shown, and then the closed form that gives the numbers."""
    derivation, formula = result._derivation, result.formula
    own, is_condition = derivation.program, isinstance(result.symbol, Word)
    names, needs = (own.definitions, own.requires) if own else ({}, ())
    requires = tuple(replace(x, positive=x.positive.xreplace({HAS_ROOT: S.One})) for x in needs)
    shape = formula.shape[: 1 + (formula.cols > 1)] if formula.is_Matrix else ()
    outputs = tuple(formula) if shape else (formula,)
    if result.symbol is not None and (is_condition or isinstance(outputs[0], Expr)):
        checked = needed(names, (need.positive for need in requires))
        shown = Program(outputs, checked | result.definitions, shape, requires)
        known = {*result._model._symbols, *inputs(own or shown)}
        fits = own is None or is_condition or own.shape == shape
        if fits and checked.items() <= shown.definitions.items() and inputs(shown) <= known:
            yield shown
    if own and derivation.kind == "number" and not isinstance(result._evaluator, Joint):
        yield replace(own, requires=requires)


def _is_the_answer(program: Program, result: Result) -> bool:
    """It must not ask for what it should give; and where there are values, it must agree."""
    given, derivation = inputs(program), result._derivation
    echoes = program.formula in given and program.formula != result.formula
    if echoes or result.symbol in given or any(isinstance(symbol, Dummy) for symbol in given):
        return False
    if derivation.program is None or derivation.kind != "number":
        return True
    try:
        expected = result.value()
    except SympopError:
        return True
    try:
        found = Joint({s: (point_of(result), Program((s,))) for s in given}).evaluate(program)
    except SympopError:
        return False
    return bool(np.allclose(found, expected, rtol=1e-9, atol=0))
