"""The sums for ω ages, written out for a given ω, against the matrix."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Derivative, Function, Indexed

import sympop
from analytic.matrices import general_leslie as general
from analytic.notation import LAMBDA
from numeric import eigen
from tests.strategies import births, rates


@settings(max_examples=15)
@given(st.lists(st.tuples(rates, births), min_size=2, max_size=5))
def test_sums_and_steps_agree_with_the_matrix(ages):
    survival, offspring = map(np.array, zip(*ages, strict=True))
    a = np.diag(survival[1:], -1)
    a[0] = survival[0] * offspring
    solution = eigen.solve(a)
    s, v = solution.sensitivity, solution.left / solution.left[0]
    table = {
        "l": [1, *np.cumprod(survival)],
        "m": [0, *offspring],
        "P": survival,
        "c": [0, *solution.right],
        "v": [0, *v],
    }

    def at(expr, age):
        ages = {general.omega: len(a)}
        written = expr.subs(ages).subs(general.x, age).doit()
        entries = {i: table[str(i.base)][int(i.indices[0])] for i in written.atoms(Indexed)}
        return float(written.xreplace({**entries, LAMBDA: solution.growth_rate}))

    model = sympop.load("general-leslie")
    assert at(model.net_reproductive_rate().expr, 1) == pytest.approx(table["l"][1:] @ offspring)
    for x in range(1, len(a)):
        assert at(model.sensitivity("m_x").expr, x) == pytest.approx(survival[0] * s[0, x - 1])
        assert at(model.sensitivity("P_x").expr, x) == pytest.approx(s[x, x - 1])
        elasticity = s[x, x - 1] * survival[x] / solution.growth_rate
        assert at(model.elasticity("P_x").expr, x) == pytest.approx(elasticity)
        for result in (
            model.euler_lotka(),
            model.stable_distribution(),
            model.reproductive_value(),
        ):
            for step in result.steps:
                assert not step.equation.has(Derivative, Function)
                assert at(step.equation.lhs, x) == pytest.approx(at(step.equation.rhs, x))
