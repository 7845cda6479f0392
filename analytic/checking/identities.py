"""Exact proofs that an expression vanishes at a root, and that two conditions are the same."""

from __future__ import annotations

from collections.abc import Callable

from sympy import Add, And, Basic, Dummy, Expr, I, S, Symbol

from analytic.algebra.forms import by_powers, factored
from analytic.algebra.fractions import Ring, TooLargeError, is_zero, numerator
from analytic.errors import UndefinedError
from analytic.signs.conditions import essential
from analytic.signs.prover import Prover

MOST_TERMS = 6000


def vanishes_at_root(gap: Expr, polynomial: Expr, is_root: Callable[[Expr], bool]) -> bool:
    """Whether the gap is a multiple of the root's own factor of the polynomial.

    `is_root` may be true of a factor that is merely tiny, but is never false of one that is 0.
    The root is simple, so it stays with one factor as the parameters move.
    """
    try:
        ring = Ring([gap, polynomial], MOST_TERMS)
        top = ring.fraction(gap).top
        factors = [factor for factor, _ in ring.fraction(polynomial).top.factor()[1]]
    except (TooLargeError, ZeroDivisionError):
        return False
    own = [f for f in factors if len(factors) == 1 or is_root(ring.expression(f))]
    return bool(own) and all(divmod(top, factor)[1].is_zero() for factor in own)


def remainder(expr: Expr, x: Symbol, monic: list[Expr]) -> list[Expr]:
    """The coefficients, lowest first, of a polynomial in x after division by a monic one."""
    ring = Ring([expr, x], MOST_TERMS)
    try:
        powers = by_powers(ring.expression(ring.fraction(expr).top), x)
    except (TooLargeError, ZeroDivisionError):
        powers = None
    if powers is None or not all(k.is_Integer for k in powers):
        raise UndefinedError("Could not reduce this to a polynomial.")
    degree = len(monic) - 1
    left = [powers.get(k, S.Zero) for k in map(S, range(max(degree, max(powers) + 1)))]
    for top in reversed(range(degree, len(left))):
        for k in range(degree):
            left[top - degree + k] -= left[top] * monic[k]
    return left[:degree]


def complex_parts(expr: Expr) -> tuple[Expr, Expr]:
    """The real and imaginary parts, where the imaginary unit is not inside a function."""
    if not expr.has(I):
        return expr, S.Zero
    unit = Dummy()
    bottom = factored(expr.xreplace({I: unit}), {}).as_numer_denom()[1]
    scale = bottom.xreplace({unit: -unit}) if bottom.has(unit) else S.One
    parts = []
    for part in (factored(expr.xreplace({I: unit}) * bottom, {}), bottom):
        powers = by_powers((part * scale).expand(deep=False).expand(power_base=False), unit)
        if powers is None or not all(k.is_Integer for k in powers):
            raise UndefinedError("Could not take the real and imaginary parts of this.")
        parts += [
            Add(*(c * (-1) ** (k // 2) for k, c in powers.items() if k % 2 == odd))
            for odd in (0, 1)
        ]
    return parts[0] / parts[2], parts[1] / parts[2]


def without_even_roots(expr: Expr) -> Expr:
    """A multiple of the expression in which squares of square roots are gone."""
    try:
        return S.Zero if is_zero(expr) else numerator(expr, MOST_TERMS)
    except (TooLargeError, ZeroDivisionError):
        return expr


def same_condition(first: Basic, second: Basic, prover: Prover) -> bool:
    """True if two lists of strict inequalities are shown to say the same. False proves nothing."""
    sides = []
    for condition in (first, second):
        parts = [] if condition is S.true else list(And.make_args(condition))
        if not all(p is S.false or (p.is_Relational and p.rel_op in ("<", ">")) for p in parts):
            return False
        sides.append(essential([S.Zero if p is S.false else p.gts - p.lts for p in parts], prover))
    if sides[0] is None or sides[1] is None:
        return sides[0] is sides[1]
    return all(
        any(is_zero(need - fact) for fact in known) or prover.given(*known).sign(need) == 1
        for known, needs in (sides, sides[::-1])
        for need in needs or ()
        if known is not None
    )
