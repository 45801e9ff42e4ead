"""JADE: adaptive differential evolution with an archive."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from myco_lab.baselines.population import PopulationBased, PopulationSize
from myco_lab.core.arrays import BOUND, Floats, Ints
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.interfaces import Rng
from myco_lab.core.kernels import kernel
from myco_lab.core.parameters import Fraction, Range
from myco_lab.core.registry import register

F, CR = 0, 1


@kernel
def _propose(
    pool: Floats, filled: int, elite: Ints, means: Floats, trials: Floats, rates: Floats, rng: Rng
) -> None:
    """current-to-pbest/1/bin. The first `filled` rows of `pool` are the members and the archive."""
    size, dim = trials.shape
    for i in range(size):
        rates[i, CR] = min(max(means[CR] + 0.1 * rng.standard_normal(), 0.0), 1.0)
        scale = 0.0
        while scale <= 0:
            scale = min(means[F] + 0.1 * math.tan(math.pi * (rng.random() - 0.5)), 1.0)
        rates[i, F] = scale
        leader = elite[int(len(elite) * rng.random())]
        plus = minus = i
        while plus == i:
            plus = int(size * rng.random())
        while minus in (i, plus):
            minus = int(filled * rng.random())
        forced = int(dim * rng.random())
        for j in range(dim):
            x = pool[i, j]
            v = x + scale * (pool[leader, j] - x) + scale * (pool[plus, j] - pool[minus, j])
            if abs(v) > BOUND:
                v = (x + math.copysign(BOUND, v)) / 2
            trials[i, j] = v if rng.random() < rates[i, CR] or j == forced else x


@kernel
def _select(
    pool: Floats,
    filled: int,
    values: Floats,
    trials: Floats,
    trial_values: Floats,
    room: int,
    rng: Rng,
) -> int:
    """Moves beaten parents to the archive, trims it at random, and returns the rows filled."""
    size, dim = trials.shape
    for i in range(size):
        if trial_values[i] < values[i]:
            values[i] = trial_values[i]
            for j in range(dim):
                pool[filled, j], pool[i, j] = pool[i, j], trials[i, j]
            filled += 1
    while filled > size + room:
        dropped = size + int((filled - size) * rng.random())
        filled -= 1
        for j in range(dim):
            pool[dropped, j] = pool[filled, j]
    return filled


@kernel
def _adapt(means: Floats, rates: Floats, values: Floats, trial_values: Floats, c: float) -> None:
    """Moves μ_CR towards the successes' mean, and μ_F towards their Lehmer mean."""
    count, crossover, scale, squares = 0, 0.0, 0.0, 0.0
    for i in range(len(values)):
        if trial_values[i] < values[i]:
            count += 1
            crossover += rates[i, CR]
            scale += rates[i, F]
            squares += rates[i, F] * rates[i, F]
    if count:
        means[CR] = (1 - c) * means[CR] + c * crossover / count
        means[F] = (1 - c) * means[F] + c * squares / scale


@register("algorithm", "jade")
@dataclass(frozen=True)
class Jade(PopulationBased):
    """JADE, adaptive differential evolution with an archive (Zhang and Sanderson, 2009)."""

    population_size: PopulationSize = 50
    elite_share: Fraction = 0.05  # p
    adaptation_rate: Fraction = 0.1  # c
    archive_ratio: Annotated[float, Range(0, 10)] = 1.0

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        rng, trials = self.start(evaluate, seed)
        values = evaluate(trials)
        size = filled = len(trials)
        room = int(self.archive_ratio * size)
        elite_size = max(1, int(self.elite_share * size + 0.5))
        pool = np.concatenate((trials, np.empty((room + size, evaluate.dim))))
        means, rates = np.full(2, 0.5), np.empty((size, 2))
        while True:
            elite = values.argsort(kind="stable")[:elite_size]
            _propose(pool, filled, elite, means, trials, rates, rng)
            trial_values = evaluate(trials)
            _adapt(means, rates, values, trial_values, self.adaptation_rate)
            filled = _select(pool, filled, values, trials, trial_values, room, rng)
