import numpy as np
import pytest

import sympop

VALUES = {"R": 2, "c": 1, "rho": 0.15, "L": 50, "H_0": 20, "P_0": 10}


def test_random_placement_is_nicholson_bailey():
    model = sympop.individuals(values=VALUES)
    run = model.simulate(1)
    assert run.densities[1] == pytest.approx(model.to_map().trajectory([20, 10], 1)[1], rel=0.025)
    assert run.pair_correlation[1:, 1:] == pytest.approx(1, abs=0.08)
    assert run.attack_distribution[:, 0] == pytest.approx(run.attack_distribution[:, 1], abs=0.01)
    assert run.k > 20


def test_local_dispersal_aggregates_attacks():
    model = sympop.load("local-dispersal")
    run = model.simulate(8)
    assert run.attacks.var() > 1.5 * run.attacks.mean() and run.k < 2
    assert run.pair_correlation[0, 1] > 1.5
    np.testing.assert_array_equal(run.densities, model.simulate(8).densities)
    assert "fitted aggregation" in run.text()


def test_a_run_stops_at_the_cap():
    run = sympop.individuals(values={**VALUES, "R": 500}).simulate(5)
    assert len(run.densities) == 1 and "would pass" in run.ending
