"""The trace, determinant, characteristic polynomial and eigenvalues of a Jacobian."""

from __future__ import annotations

from sympy import Add, Expr, I, ImmutableMatrix, Mul, S, Symbol, sqrt

from analytic.algebra.determinants import characteristic_coefficients, principal
from analytic.algebra.forms import length, shortest, tidy
from analytic.derivation import Derivation, Step, Working, say, step
from analytic.lifecycle.graph import Stages, life_cycle
from analytic.maps.equilibrium import Site
from analytic.memo import once
from analytic.notation import det, indexed, matrix_symbol, tr
from analytic.operators import EigenvaluePart


def eigenvalue_symbol(site: Site) -> Symbol:
    return Symbol(site.names.stem("mu", "z", "zeta"))


@once
def blocks(site: Site) -> tuple[Stages, ...]:
    """The diagonal blocks that the Jacobian falls into. Each has its own eigenvalues."""
    return life_cycle(site.slopes.rows, frozenset(site.slopes.todok())).classes


@once
def coefficients(site: Site, block: Stages) -> list[Expr]:
    """Those of a block's characteristic polynomial, from the constant term up to the leading 1."""
    found = characteristic_coefficients(principal(site.slopes.tolist(), block))
    signs = [(-1) ** (len(block) - k) for k in range(len(found))]
    return [sign * site.reduced(S(sign) * c) for sign, c in zip(signs, found, strict=True)]


def _whole(site: Site) -> list[Expr]:
    return coefficients(site, tuple(range(site.slopes.rows)))


def _scalar(site: Site, label: Expr, value: Expr, reason: str) -> Derivation:
    working = Working(value, (step(reason, label, value),))
    return site.derivation(label, site.program((value,)), lambda: working)


@once
def trace(site: Site) -> Derivation:
    label, diagonal = tr(site.names.matrix("J")), site.slopes.trace()
    value = diagonal if length(diagonal) < 1.3 * length(_whole(site)[-2]) else -_whole(site)[-2]
    return _scalar(site, label, value, "The trace is the sum of the diagonal.")


@once
def determinant(site: Site) -> Derivation:
    value = (-1) ** site.slopes.rows * _whole(site)[0]
    return _scalar(site, det(site.names.matrix("J")), value, "Expand the determinant.")


def polynomial(site: Site, block: Stages) -> Expr:
    mu = eigenvalue_symbol(site)
    return Add(*(c * mu**k for k, c in enumerate(coefficients(site, block))))


@once
def characteristic_polynomial(site: Site) -> Derivation:
    """det(μI − J). Its value is the array of coefficients, highest power first."""
    label = det(eigenvalue_symbol(site) * site.names.matrix("I") - site.names.matrix("J"))
    formula = Mul(*(polynomial(site, block) for block in blocks(site)))
    reason = "Expand the determinant, with one factor for each diagonal block."
    working = Working(formula, (step(reason, label, formula),))
    outputs = tuple(map(S, reversed(_whole(site))))
    return site.derivation(label, site.program(outputs, (len(outputs),)), lambda: working)


def discriminant(site: Site, block: Stages) -> Expr:
    constant, linear, _ = coefficients(site, block)
    return linear**2 - 4 * constant


def _quadratic_roots(site: Site, block: Stages) -> list[Expr]:
    total, square = -coefficients(site, block)[1], discriminant(site, block)
    unit = I if site.prover.sign(square) == -1 else S.One
    square = square if unit == 1 else -square
    root = site.prover.laws.collapse(sqrt(shortest([square, site.reduced(square)])))
    if not root.has(S.Half):
        return [tidy((total + sign * unit * root) / 2, site.prover.typical) for sign in (1, -1)]
    return [Mul(S.Half, total + sign * unit * root, evaluate=total == 0) for sign in (1, -1)]


@once
def eigenvalues(site: Site) -> Derivation:
    """The eigenvalues of J: in radicals for blocks of one or two variables, else as roots.

    The value is a complex array, by falling modulus; the formulas are in the order of the blocks.
    """
    n, mu = site.slopes.rows, eigenvalue_symbol(site)
    parts = tuple(EigenvaluePart(site.slopes, k) for k in range(2 * n))

    def work() -> Working:
        values: list[Expr] = []
        steps: list[Step] = []
        notes: list[str] = []
        for block in blocks(site):
            labels = [indexed(mu.name, len(values) + k + 1) for k in range(len(block))]
            if len(block) == 1:
                found, reason = (
                    [site.slopes[block[0], block[0]]],
                    "A block of one entry is an eigenvalue.",
                )
            elif len(block) == 2:
                found, reason = _quadratic_roots(site, block), "Solve the block's quadratic."
            else:
                found, reason = labels, ""
                notes.append(
                    say(
                        "The {} eigenvalues of the large block are the roots of {}.",
                        len(block),
                        polynomial(site, block),
                    )
                )
            steps += [step(reason, *pair) for pair in zip(labels, found, strict=True) if reason]
            values += found
        return Working(ImmutableMatrix(values), tuple(steps), notes=tuple(notes))

    return site.derivation(matrix_symbol(mu.name), site.program(parts, (n, 2)), work, "complex")
