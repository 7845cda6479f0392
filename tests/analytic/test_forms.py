import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from analytic.algebra.forms import factored, signed
from analytic.algebra.fractions import is_zero
from analytic.notation import LAMBDA

a, b, c = sympy.symbols("a b c")
POINT = {a: sympy.Rational(3, 11), b: sympy.Rational(5, 7), c: sympy.Rational(13, 5)}

expressions = st.recursive(
    st.sampled_from([a, b, c, a**c, a ** (c - 1), sympy.exp(-b), sympy.sqrt(c), sympy.S(47) / 50]),
    lambda inner: st.tuples(inner, inner, st.integers(0, 3)).map(
        lambda x: [x[0] + x[1], x[0] - x[1], x[0] * x[1], x[0] / (1 + x[1] ** 2)][x[2]]
    ),
    max_leaves=8,
)


@given(expressions)
def test_rewriting_keeps_the_value(expr):
    for rewritten in (factored(expr, POINT), signed(expr, POINT)):
        assert float(rewritten.subs(POINT)) == pytest.approx(float(expr.subs(POINT)), abs=1e-12)
        assert not is_zero(rewritten - expr + a)


def test_factors_are_turned_the_way_a_person_writes_them():
    typical = {**POINT, LAMBDA: sympy.S(2)}
    assert factored(a * LAMBDA - a * LAMBDA * b, typical) == a * LAMBDA * (1 - b)
    assert factored(a * b - a * LAMBDA, typical) == -a * (LAMBDA - b)
    decimal = sympy.Rational("0.94")
    assert factored(a * LAMBDA - decimal * a, typical) == a * (LAMBDA - decimal)


def test_a_polynomial_past_the_budget_is_left_alone():
    expr = (a + b + c + 1) ** 200 + a
    assert factored(expr, POINT) == expr
