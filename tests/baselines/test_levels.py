"""The written baselines against the level of other people's implementations.

The figures are the quartiles of 20 runs each. docs/reference/baselines.md names their sources.
"""

import numpy as np
import pytest
from baselines.baseline_runs import points

SHIFT = np.linspace(-60, 40, 10)


def sphere(x):
    return ((x - SHIFT) ** 2).sum(axis=1)


def rastrigin(x):
    z = 0.0512 * (x - SHIFT)
    return (z * z - 10 * np.cos(2 * np.pi * z) + 10).sum(axis=1)


QUARTILES = {
    "gwo": {sphere: (4.53, 31.1), rastrigin: (6.77, 15.2)},
    "woa": {sphere: (98.3, 272), rastrigin: (28.0, 45.8)},
    "sma": {sphere: (0.0202, 0.0402), rastrigin: (6.99, 9.32)},
    "mgo": {sphere: (95.7, 191), rastrigin: (12.2, 19.0)},
    "clpso": {sphere: (207, 320), rastrigin: (16.6, 24.8)},
    "ga": {sphere: (10.9, 32.8), rastrigin: (3.93, 6.13)},
    "jade": {sphere: (0.00689, 0.0152), rastrigin: (13.0, 16.3)},
}


@pytest.mark.parametrize("objective", [sphere, rastrigin])
@pytest.mark.parametrize("name", QUARTILES)
def test_the_middle_halves_overlap(name, objective):
    bests = [
        objective(points(name, objective, dim=10, budget=5000, seed=seed)).min()
        for seed in range(1, 21)
    ]
    low, high = np.percentile(bests, [25, 75])
    their_low, their_high = QUARTILES[name][objective]
    assert max(low, their_low) < min(high, their_high)
