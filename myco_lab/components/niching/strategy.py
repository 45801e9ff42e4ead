"""An evolution strategy that adapts its matrix: the descent for rough ground.

It is MA-ES (Beyer and Sendhoff, 2017), which needs no decomposition, with negative weights for the
worse half. It falls back on its best point when it stalls, so it always ends, and ends there.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from myco_lab.core.arrays import BOUND, Floats, Ints
from myco_lab.core.compiled.kernels import kernel
from myco_lab.core.slots.interfaces import Evaluating, Rng

LEAST_RADIUS = 1e-13

# The learning rates of the path, the step size, and the matrix from the path and from the brood.
Rates = tuple[float, float, float, float]


def evolve(
    point: Floats,
    value: float,
    radius: float,
    brood: int,
    is_done: Callable[[Floats, float, float, float], bool],
    rng: Rng,
) -> Evaluating[tuple[Floats, float, float]]:
    """Returns the best point, its value, and the radius of the last samples.

    Every few generations it asks `is_done(best point, its value, radius, rise)`, where the
    rise is that of the median sample above the best.
    """
    dim = len(point)
    weights, rates = _constants(dim, brood)
    mean, path = point.copy(), np.zeros(dim)
    shape = np.eye(dim) * radius / math.sqrt(dim)
    best_shape, last_level = shape.copy(), math.inf
    while True:
        lowest, medians = math.inf, []
        for draws in rng.standard_normal((2 + dim, brood, dim)):
            points, steps = _sample(mean, shape, draws)
            values = yield points
            order = values.argsort(kind="stable")
            least = values.item(order.item(0))
            if least < value:
                point, value, best_shape = points[order[0]], least, shape.copy()
            lowest = min(lowest, least)
            medians.append(values.item(order.item(brood // 2)))
            _adapt(mean, shape, path, draws, steps, order, weights, rates)
        level = sorted(medians)[len(medians) // 2]
        radius = math.sqrt(np.vdot(shape, shape))
        if not radius > LEAST_RADIUS or is_done(point, value, radius, level - value):
            return point, value, radius
        has_strayed = lowest - value > 2 * (level - lowest)
        if level >= last_level or has_strayed:
            best_shape /= 2
            mean, shape = point.copy(), best_shape.copy()
            path, level = np.zeros(dim), math.inf
        last_level = level


@cache
def _constants(dim: int, brood: int) -> tuple[Floats, Rates]:
    """The weights by rank, and the rates, as in Hansen's tutorial on CMA-ES."""
    raw = math.log((brood + 1) / 2) - np.log(np.arange(1, brood + 1))
    better, worse = np.maximum(raw, 0), np.minimum(raw, 0)
    mass = float(better.sum() ** 2 / (better**2).sum())
    path_rate = (mass + 2) / (dim + mass + 5)
    damping = 1 + path_rate + 2 * max(0, math.sqrt((mass - 1) / (dim + 1)) - 1)
    from_path = 2 / ((dim + 1.3) ** 2 + mass)
    from_brood = min(1 - from_path, 2 * (mass - 1.75 + 1 / mass) / ((dim + 2) ** 2 + mass))
    against = min(1 + from_path / from_brood, (1 - from_path - from_brood) / (dim * from_brood))
    weights = better / better.sum() - against * worse / worse.sum()
    return weights, (path_rate, path_rate / damping, from_path, from_brood)


@kernel
def _sample(mean: Floats, shape: Floats, draws: Floats) -> tuple[Floats, Floats]:
    """Points, mirrored into the box at its walls, and their steps from the mean."""
    points, steps = np.empty(draws.shape), np.zeros(draws.shape)
    for i in range(len(draws)):
        for axis in range(len(mean)):
            for d in range(len(mean)):
                steps[i, d] += draws[i, axis] * shape[axis, d]
        for d in range(len(mean)):
            x = mean[d] + steps[i, d]
            if abs(x) > BOUND:
                x = abs((x - BOUND) % (4 * BOUND) - 2 * BOUND) - BOUND
            points[i, d] = x
    return points, steps


@kernel
def _adapt(
    mean: Floats,
    shape: Floats,
    path: Floats,
    draws: Floats,
    steps: Floats,
    order: Ints,
    weights: Floats,
    rates: Rates,
) -> None:
    """Moves the mean, the path and the shape, whose rows are the axes of the distribution."""
    path_rate, size_rate, from_path, from_brood = rates
    dim = len(mean)
    drift, squares = np.zeros(dim), 0.0
    for rank in range(len(order) // 2):
        squares += weights[rank] ** 2
        for d in range(dim):
            mean[d] += weights[rank] * steps[order[rank], d]
            drift[d] += weights[rank] * draws[order[rank], d]
    length, path_step = 0.0, np.zeros(dim)
    for axis in range(dim):
        path[axis] *= 1 - path_rate
        path[axis] += math.sqrt(path_rate * (2 - path_rate) / squares) * drift[axis]
        length += path[axis] ** 2
        for d in range(dim):
            path_step[d] += path[axis] * shape[axis, d]
    expected = math.sqrt(dim) * (1 - 1 / (4 * dim) + 1 / (21 * dim**2))
    growth = math.exp(min(size_rate * (math.sqrt(length) / expected - 1), 1.0))
    kept = 1 - from_path / 2 - from_brood / 2 * weights.sum()
    for axis in range(dim):
        for d in range(dim):
            pull = from_path / 2 * path[axis] * path_step[d]
            shape[axis, d] = growth * (kept * shape[axis, d] + pull)
    for rank in range(len(order)):
        i, weight = order[rank], growth * from_brood / 2 * weights[rank]
        if weight < 0:
            length = 0.0
            for axis in range(dim):
                length += draws[i, axis] ** 2
            weight *= dim / length
        for axis in range(dim):
            for d in range(dim):
                shape[axis, d] += weight * draws[i, axis] * steps[i, d]
