"""The Slime Mould Algorithm, as its authors' code has it."""

import math
from dataclasses import dataclass

import numpy as np

from myco_lab.baselines.population import PopulationBased, PopulationSize, generations
from myco_lab.core.arrays import BOUND, Floats, Ints
from myco_lab.core.compiled.kernels import kernel
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.slots.parameters import Fraction
from myco_lab.core.slots.registry import register


@kernel
def _smell(values: Floats, order: Ints, smell: Floats) -> None:
    """Writes q for the better half and -q for the rest, so that a weight is 1 + r·smell."""
    best, worst = values[order[0]], values[order[-1]]
    for rank in range(len(order)):
        i = order[rank]
        share = 0.0 if values[i] == best else (values[i] - best) / (worst - best)
        q = math.log10(2.0 if math.isnan(share) else 1 + share)  # NaN is ∞/∞: the worst.
        smell[i] = q if rank < len(order) // 2 else -q


@kernel
def _spread(
    mould: Floats,
    values: Floats,
    smell: Floats,
    best: Floats,
    best_value: float,
    b: float,
    restart_probability: float,
    uniforms: Floats,
) -> None:
    """Moves the members in place: later ones see earlier ones at positions not yet clipped."""
    size, dim = mould.shape
    a = math.atanh(b)
    for i in range(size):
        draws = iter(uniforms[i])
        if next(draws) < restart_probability:
            on_diagonal = BOUND * (2 * next(draws) - 1)
            for j in range(dim):
                mould[i, j] = on_diagonal
            continue
        approach = math.tanh(values[i] - best_value) if values[i] < math.inf else 1.0
        for j in range(dim):
            if next(draws) < approach:
                weight = 1 + next(draws) * smell[i]
                first, second = int(size * next(draws)), int(size * next(draws))
                step = weight * mould[first, j] - mould[second, j]
                mould[i, j] = best[j] + a * (2 * next(draws) - 1) * step
            else:
                mould[i, j] *= b * (2 * next(draws) - 1)


@register("algorithm", "sma")
@dataclass(frozen=True)
class SlimeMould(PopulationBased):
    """Slime Mould Algorithm (Li, Chen, Wang, Heidari and Mirjalili, 2020)."""

    population_size: PopulationSize = 50
    restart_probability: Fraction = 0.03  # z

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        rng, mould = self.start(evaluate, seed)
        best, best_value = mould[0].copy(), math.inf
        last = generations(evaluate, len(mould))
        smell = np.empty(len(mould))
        for t in range(1, last + 1):
            values = evaluate(mould)
            order = values.argsort(kind="stable")
            if values[order[0]] < best_value:
                best, best_value = mould[order[0]].copy(), values.item(order[0])
            _smell(values, order, smell)
            b = 1 - t / last
            uniforms = rng.random((len(mould), 2 + 5 * evaluate.dim))
            _spread(mould, values, smell, best, best_value, b, self.restart_probability, uniforms)
            mould.clip(-BOUND, BOUND, out=mould)
