"""Random matrix models: Leslie, stage, periodic, reducible and arbitrary patterns."""

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

import sympop

rates = st.integers(5, 95).map(lambda n: n / 100)
births = st.integers(1, 60).map(lambda n: n / 10)
maybe = st.booleans()


@st.composite
def leslie(draw):
    n = draw(st.integers(1, 7))
    a = np.zeros((n, n))
    a[0] = [draw(births) * draw(maybe) for _ in range(n)]
    a[0, draw(st.integers(0, n - 1))] = draw(births)
    for x in range(n - 1):
        a[x + 1, x] = draw(rates)
    if n > 1 and draw(maybe):
        a[-1, -1] = draw(rates)
    return a


@st.composite
def stage(draw):
    a = draw(leslie())
    for i, j in np.ndindex(a.shape):
        if i and draw(st.integers(0, 9)) < (6 if i == j else 2):
            a[i, j] = draw(rates)
    return a


@st.composite
def periodic(draw):
    period = draw(st.integers(2, 4))
    n = period + draw(st.integers(0, 3))
    a = np.zeros((n, n))
    for i, j in np.ndindex(a.shape):
        if i % period == (j + 1) % period:
            a[i, j] = draw(births)
    return a


@st.composite
def reducible(draw):
    first, second = draw(leslie())[:3, :3], draw(stage())[:3, :3]
    n = len(first)
    a = np.zeros((n + len(second),) * 2)
    a[:n, :n], a[n:, n:], a[n, n - 1] = first, second, draw(rates)
    order = draw(st.permutations(range(len(a))))
    return a[np.ix_(order, order)]


@st.composite
def matrices(draw):
    """A matrix whose dominant eigenvalue is positive and well apart from the others."""
    a = draw(st.one_of(leslie(), stage(), periodic(), reducible()))
    values = np.linalg.eigvals(a)
    root = values.real.max()
    assume(root > 0.04 and (abs(values - root) < 1e-2).sum() == 1)
    return a


@st.composite
def splits(draw):
    """Survival that everyone leaves in the end, and fertility into one to three stages."""
    survival = draw(stage())
    n = len(survival)
    survival[0] = 0
    survival = np.round(survival / np.maximum(1, 1.1 * survival.sum(axis=0)), 3)
    fertility = np.zeros((n, n))
    for i in draw(st.sets(st.integers(0, n - 1), min_size=1, max_size=3)):
        fertility[i] = [draw(births) * draw(maybe) for _ in range(n)]
    return survival, fertility


@st.composite
def formula_models(draw):
    """A model whose few parameters sit in several entries, products and exponents."""
    pattern = draw(st.one_of(leslie(), stage(), periodic()))[:4, :4]
    formulas = st.sampled_from(
        ["s", "s g", "s (1 - g)", "f", "f s", "s^k", "0.3", "f exp(-g)", "abs(g - 2)"]
    )
    rows = [[draw(formulas) if x else 0 for x in row] for row in pattern]
    rows[0][-1] = "f s"
    model = sympop.matrix(rows)
    model = model.at({p: draw(births if p in "fk" else rates) for p in model.parameters})
    values = np.linalg.eigvals(numbers(model))
    assume(values.real.max() > 0.04 and (abs(values - values.real.max()) < 1e-2).sum() == 1)
    return model


def numbers(model):
    return np.array(model.matrix.subs(dict(model.values)), dtype=float)
