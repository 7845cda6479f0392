"""Evaluating formulas that are already derived, against eigen-solvers."""

import math

import numpy as np
from numpy.testing import assert_allclose

import sympop
from benchmarks.rows import Row, timed


def _sweep(name: str, count: int, faster: float) -> Row:
    model, generator = sympop.load(name), np.random.default_rng(0)
    values = {p: float(x) * generator.uniform(0.85, 1.0, count) for p, x in model.values.items()}
    matrices = np.zeros((count, *model.matrix.shape))
    for (i, j), p in model.matrix.todok().items():
        matrices[:, i, j] = values[p.name]

    def ours() -> list[np.ndarray]:
        swept = model.at(values)
        return sympop.values(swept.growth_rate(), swept.sensitivity())

    def lapack() -> list[np.ndarray]:
        roots, right = np.linalg.eig(matrices)
        rows, k = np.arange(count), roots.real.argmax(axis=1)
        left = np.linalg.inv(right)[rows, k]
        return [roots[rows, k].real, (left[:, :, None] * right[rows, :, k][:, None, :]).real]

    (mine, found), (theirs, expected) = timed(ours, 7), timed(lapack, 2)
    for pair in zip(found, expected, strict=True):
        assert_allclose(*pair, rtol=1e-7, atol=1e-10)
    return Row(f"λ and all sensitivities, {count:,} sets, {name}", mine, theirs, faster)


def sweep_leslie() -> Row:
    return _sweep("grey-squirrel", 100_000, 30)


def sweep_loggerhead() -> Row:
    return _sweep("loggerhead", 100_000, 30)


def sweep_dogtooth() -> Row:
    return _sweep("dogtooth-violet", 20_000, 4)


def one_at_a_time() -> Row:
    """Random stage matrices of 3 to 12 stages, nearly all with a pattern of their own."""
    import matpopmod

    generator = np.random.default_rng(0)

    def matrix(n: int) -> list[list[float]]:
        a = np.diag(generator.uniform(0.1, 0.5, n - 1), -1) + np.diag(
            generator.uniform(0.1, 0.4, n) * (generator.random(n) < 0.6)
        )
        a[0, 1:] = generator.uniform(0.5, 5, n - 1) * (generator.random(n - 1) < 0.5)
        a[0, -1], a[-1, -1] = 2, 0.3
        return a.round(3).tolist()

    def ours(a: list[list[float]]) -> list[np.ndarray]:
        model = sympop.matrix(a)
        results = (
            model.growth_rate(),
            model.stable_distribution(),
            model.reproductive_value("dot"),
            model.elasticity(),
        )
        return [result.value() for result in results]

    def theirs(a: list[list[float]]) -> list[np.ndarray]:
        model = matpopmod.MPM(A=a)
        return [model.lmbd, model.w, model.v, model.elasticities]

    matrices = [matrix(n) for n in generator.choice([3, 3, 4, 4, 5, 5, 6, 7, 8, 12], 300)]
    (mine, found), (other, expected) = (
        timed(lambda f=f: list(map(f, matrices)), 1) for f in (ours, theirs)
    )
    for answers in zip(found, expected, strict=True):
        for pair in zip(*answers, strict=True):
            assert_allclose(*pair, rtol=1e-7, atol=1e-10)
    each = 1000 / len(matrices)
    return Row(
        "λ, w, v and elasticities of one new matrix; against matpopmod",
        mine * each,
        other * each,
        faster=1,
        unit="ms",
    )


def stability_grid() -> Row:
    model, growths, clumpings = (
        sympop.load("negative-binomial"),
        np.linspace(1.1, 10, 300),
        np.linspace(0.1, 3, 300),
    )

    def stable(r: float, k: float) -> bool:
        lost = k * (1 - math.pow(r, -1 / k)) / (r - 1)
        return bool(abs(np.linalg.eigvals([[1, -r * lost], [1 - 1 / r, lost]])).max() < 1)

    mine, found = timed(lambda: model.stability_grid(R=growths, k=clumpings), 7)
    theirs, expected = timed(lambda: [[stable(r, k) for k in clumpings] for r in growths], 2)
    assert ((found == "stable") == np.array(expected)).all()
    return Row("Stability over a 300 × 300 grid, negative binomial", mine, theirs, faster=50)


CASES = [sweep_leslie, sweep_loggerhead, sweep_dogtooth, one_at_a_time, stability_grid]
