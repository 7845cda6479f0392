"""The formulas that differ from a given one by one slip of the pen."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from sympy import Add, Expr, Mul, S, Symbol, exp, log

from analytic.derivation import say

# A part of a formula, and the formula with something else in its place.
Place = tuple[Expr, Callable[[Expr], Expr]]
Mending = tuple[Expr, str]


def _places(expr: Expr) -> Iterator[Place]:
    yield expr, lambda new: new
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, exp | log):
        for k, argument in enumerate(expr.args):
            if expr.is_Pow and k == 1 and argument == -1:
                continue
            for part, put in _places(argument):

                def rebuilt(new: Expr, k: int = k, put: Callable[[Expr], Expr] = put) -> Expr:
                    return expr.func(*expr.args[:k], put(new), *expr.args[k + 1 :])

                yield part, rebuilt


def _terms(places: list[Place]) -> Iterator[Place]:
    for total, put in places:
        for term in total.args if total.is_Add else ():
            yield term, lambda new, a=total, b=term, put=put: put(a - b + new)  # type: ignore[misc]


def _bare(term: Expr) -> Expr:
    return -term if term.could_extract_minus_sign() else term


def _signs(expr: Expr, places: list[Place]) -> Iterator[Mending]:
    yield -expr, "The sign of the whole is wrong."
    for term, put in _terms(places):
        yield put(-term), say("The sign of the term {} is wrong.", _bare(term))
    for part, put in places:
        if isinstance(part, exp) or (part.is_Pow and not part.exp.is_Number):
            yield put(1 / part), say("The sign of the exponent in {} is wrong.", part)


def _exponents(places: list[Place], symbols: Sequence[Symbol]) -> Iterator[Mending]:
    for part, put in places:
        if part.is_Pow and part.exp != S.Half:
            below = part.exp.is_Number and part.exp < 0
            for new in (part.base ** (part.exp + 1), part.base ** (part.exp - 1)):
                shown = (1 / part, 1 / new) if below else (part, new)
                if new != 1:
                    yield put(new), say("An exponent is off by one: {} should be {}.", *shown)
            for new in (part.base ** (-x if below else x) for x in symbols):
                yield put(new), say("An exponent is wrong: {} should be {}.", part, new)


def _factors(expr: Expr, places: list[Place], symbols: Sequence[Symbol]) -> Iterator[Mending]:
    for term, put in [places[0], *_terms(places)]:
        where = "" if term is expr else say(" in the term {}", _bare(term))
        for factor in Mul.make_args(term):
            if factor not in (term, -1, -term):
                yield put(term / factor), say("There is an extra factor {}{}.", factor, where)
        for factor in (f for x in (*symbols, S(2)) for f in (x, 1 / x)):
            if term != 1:
                yield put(term * factor), say("A factor {} is missing{}.", factor, where)


def _symbols(expr: Expr, places: list[Place], symbols: Sequence[Symbol]) -> Iterator[Mending]:
    for part, put in places:
        if part.is_Symbol or part == 1:
            for other in symbols:
                yield put(other), say("{} stands where {} should.", part, other)
        elif part.is_Integer and part != -1:
            for other in (part + 1, part - 1):
                yield put(other), say("{} stands where {} should.", abs(part), abs(other))
    own = [symbol for symbol in symbols if expr.has(symbol)]
    for k, first in enumerate(own):
        for second in own[k + 1 :]:
            swapped = expr.xreplace({first: second, second: first})
            yield swapped, say("{} and {} have changed places.", first, second)


def _sums(expr: Expr, places: list[Place], symbols: Sequence[Symbol]) -> Iterator[Mending]:
    if expr != 0:
        yield 1 / expr, "The fraction is upside down."
    for term, put in _terms(places):
        yield put(S.Zero), say("The term {} should not be there.", _bare(term))
    for part, put in places:
        if part.is_Add or part is expr or part.is_Symbol:
            for term in (t for x in (S.One, *symbols) for t in (x, -x)):
                yield put(Add(part, term)), say("A term {} is missing beside {}.", term, part)


def mendings(expr: Expr, symbols: Sequence[Symbol]) -> Iterator[Mending]:
    """Each formula that one slip would turn into this, with the slip; the commonest first."""
    places, seen = list(_places(expr)), {expr}
    for mended, slip in chain(
        _signs(expr, places),
        _exponents(places, symbols),
        _factors(expr, places, symbols),
        _symbols(expr, places, symbols),
        _sums(expr, places, symbols),
    ):
        if mended not in seen and not mended.has(S.NaN, S.ComplexInfinity):
            seen.add(mended)
            yield mended, slip
