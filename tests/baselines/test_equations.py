"""The compiled baselines against their equations."""

import math
from contextlib import suppress

import numpy as np
import pytest
from baselines import baseline_equations
from baselines.baseline_runs import WRITTEN, batches, bowl, points, rugged

from myco_lab.baselines import gwo, jade, mgo, sap_de, sma, woa

CHANGED = {
    "gwo": {"a_start": 1.2},
    "woa": {"a_start": 3, "spiral_shape": 0.4},
    "sma": {"restart_probability": 0.3},
    "mgo": {"steady_wind_probability": 0.3, "mask_probability": 0.5, "generations_per_move": 2},
    "clpso": {
        "acceleration": 1.2,
        "inertia_start": 0.8,
        "inertia_end": 0.4,
        "refresh_gap": 2,
        "learning_first": 0.05,
        "learning_last": 0.9,
        "max_speed": 0.1,
    },
    "ga": {
        "crossover_probability": 0.5,
        "mutation_probability": 0.2,
        "parent_tournament": 0.5,
        "survivor_tournament": 0.25,
    },
    "jade": {"elite_share": 0.3, "adaptation_rate": 0.4, "archive_ratio": 0.5},
    "sap_de": {"scale": 0.6},
}


class SpentError(Exception):
    pass


def points_of_equations(name, objective, size, dim, budget, seed, parameters):
    asked = []

    def f(x):
        if len(asked) == budget:
            raise SpentError
        asked.append(x.copy())
        return objective(x)

    rng = np.random.default_rng(seed)
    start = rng.uniform(-100, 100, (size, dim))
    with suppress(SpentError):
        getattr(baseline_equations, name)(f, start, budget, rng, **parameters)
    return np.array(asked)


def terraces(x):
    """Full of ties, and best in a corner."""
    return np.floor(x.sum(axis=-1) / 41.3)


@pytest.mark.parametrize("objective", [rugged, terraces])
@pytest.mark.parametrize("name", WRITTEN)
def test_defaults_evaluate_the_points_of_the_equations_in_order(name, objective):
    size = 80 if name == "sap_de" else 50
    expected = points_of_equations(name, objective, size, 8, 1230, 3, {})
    found = points(name, objective, dim=8, budget=1230, seed=3)
    np.testing.assert_allclose(found, expected, atol=1e-7)


@pytest.mark.parametrize("name", WRITTEN)
def test_parameters_mean_what_the_equations_say(name):
    expected = points_of_equations(name, rugged, 12, 3, 250, 4, CHANGED[name])
    found = points(name, dim=3, budget=250, seed=4, population_size=12, **CHANGED[name])
    np.testing.assert_allclose(found, expected, atol=1e-7)


def test_a_displaced_wolf_is_discarded_and_a_tie_elects_nobody():
    leaders, leader_values = np.zeros((3, 1)), np.full(3, np.inf)
    values = np.array([5.0, 3, 3, 7, 8, 6])
    gwo._elect(np.arange(6.0).reshape(6, 1), values, leaders, leader_values)
    assert leader_values.tolist() == [3, 6, 8]
    assert leaders.ravel().tolist() == [1, 5, 4]


def test_a_wolf_moves_to_the_mean_of_three_guesses():
    wolves, leaders = np.array([[4.0]]), np.array([[10.0], [20.0], [-6.0]])
    # (A, C) = (1, 1), (-1, 0.5), (0, 0): 10 - 6, 20 + 6 and -6.
    gwo._encircle(wolves, leaders, 2.0, np.array([[0.75, 0.5, 0.25, 0.25, 0.5, 0]]))
    assert wolves.item() == 8


def test_whales_encircle_search_and_spiral():
    whales = np.array([[4.0], [1.0], [12.0]])
    uniforms = np.array(
        [
            [0.625, 0.5, 0, 0, 0],  # A = 0.5, C = 1: 10 - 0.5·6
            [0.875, 0.5, 0, 0, 0],  # A = 1.5, towards the first whale's new place: 7 - 1.5·6
            [0, 0, 0.75, 0.5, 0],  # ℓ = 0.5
        ]
    )
    woa._swim(whales, np.array([10.0]), 0.0, 2.0, 1.0, uniforms)
    assert whales.ravel() == pytest.approx([7, -2, 10 - 2 * math.sqrt(math.e)])


def test_the_better_half_of_the_mould_gains_weight():
    values, smell = np.array([9.0, 1, 3, 5]), np.empty(4)
    expected = [-math.log10(2), 0, math.log10(1.25), -math.log10(1.5)]
    sma._smell(values, values.argsort(), smell)
    assert smell == pytest.approx(expected)


def test_the_wind_blows_from_the_crowded_side():
    moss = np.array([[1.0, 1], [2, -4], [4, -2], [-5, -9]])
    wind, beta = mgo._wind(moss, np.zeros(2), np.array([0, 1]))
    assert (wind.tolist(), beta) == ([-3, 3], 0.5)


def test_jade_learns_from_successes_only():
    means, rates = np.full(2, 0.5), np.array([[0.2, 0.1], [0.8, 0.5], [1.0, 1.0]])
    jade._adapt(means, rates, np.ones(3), np.array([0.0, 0, 1]), 0.1)
    assert means == pytest.approx([0.45 + 0.068, 0.45 + 0.03])


def test_sap_de_grows_by_cloning_its_best():
    members = np.array([[1.0, 0, 0, 4], [2, 0, 0, 5], [3, 0, 0, 5]])
    grown, values = sap_de._resize(members, np.array([7.0, 6, 8]))
    assert (grown[:, 0].tolist(), values.tolist()) == ([1, 2, 3, 2, 2], [7, 6, 8, 6, 6])


@pytest.mark.parametrize("name", ["mgo", "clpso"])
def test_independent_members_share_a_batch(name):
    assert len(batches(name, bowl, dim=10, budget=3000)) < 2000


def test_an_unstable_swarm_still_spends_its_budget():
    wild = {"inertia_start": 1, "inertia_end": 1, "acceleration": 4, "max_speed": 1}
    found = points("clpso", dim=200, budget=40, population_size=10, **wild)
    assert len(found) == 40
    assert abs(found).max() <= 100


def test_the_ga_takes_an_odd_population():
    assert [len(batch) for batch in batches("ga", budget=21, population_size=7)] == [7, 7, 7]
