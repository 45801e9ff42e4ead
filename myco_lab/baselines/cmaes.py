"""minionpy's active CMA-ES, under the BIPOP schedule as pycma has it.

minionpy's own schedule restarts only when the steps have shrunk. A run that stalls or diverges, as
is common on ill-conditioned functions, keeps the rest of the budget.
"""

import math
import random
import statistics
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from myco_lab.baselines.minion_bridge import MinionAlgorithm, Options
from myco_lab.baselines.population import MAX_COORDINATES, MAX_MEMBERS
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.errors import UsageError
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.slots.parameters import Range
from myco_lab.core.slots.registry import register

# minionpy decomposes the covariance matrix in every generation, at a cost of D³.
MAX_DIM = 1_000


class _StalledError(Exception):
    pass


class _StallWatch:
    """Evaluates, and raises after a block of generations that is no better than the one before."""

    def __init__(self, evaluate: Evaluator, size: int) -> None:
        self._evaluate = evaluate
        self._block = int(50 + 50 * evaluate.dim**1.5 / size)
        self._bests: list[float] = []
        self._level = math.inf

    def __call__(self, points: Floats) -> Floats:
        values = self._evaluate(points)
        self._bests.append(values.item(values.argmin()))
        if len(self._bests) == self._block:
            level = statistics.median_low(self._bests)
            if level >= self._level:
                raise _StalledError
            self._bests, self._level = [], level
        return values


@register("algorithm", "cmaes")
@dataclass(frozen=True)
class BipopCmaes(MinionAlgorithm):
    """Active CMA-ES from minionpy, with BIPOP restarts (Hansen, 2009)."""

    optimiser = "BIPOP_aCMAES"

    population_size: Annotated[int, Range(5, MAX_MEMBERS)] | None = None  # λ of the first run
    initial_step: Annotated[float, Range(1e-6, 1)] = 0.3  # σ, as a share of half the box's side

    def default_size(self, dim: int) -> int:
        return max(5, 4 + int(3 * math.log(dim)))

    def check_size(self, dim: int) -> None:
        super().check_size(dim)
        if dim > MAX_DIM:
            raise UsageError(
                f"{dim:,} dimensions are beyond the limit of {MAX_DIM:,} for algorithm=cmaes"
            )

    def options(self, dim: int) -> Options:
        """One run, which also ends once a generation's values differ by little but rounding."""
        return {"max_restarts": 0, "f_tol": 1e-14}

    def search(self, evaluate: Evaluator, stream: random.Random) -> None:
        """Gives the next run to whichever of the large and small populations has spent less."""
        first_size, step = self.size(evaluate.dim), self.initial_step
        if evaluate.x0 is not None:  # It is the first mean, which CMA-ES does not evaluate.
            evaluate(evaluate.x0[np.newaxis])
        spent_small = self._descend(evaluate, stream, first_size, step, mean=evaluate.x0)
        spent_large, large = 0, first_size
        while True:
            if spent_small < spent_large:
                size = int(first_size * (large / first_size) ** (stream.random() ** 2))
                small_step = step * 0.01 ** stream.random()
                most = max(size, spent_large // 2)
                spent_small += self._descend(evaluate, stream, size, small_step, most=most)
            else:
                large = min(2 * large, MAX_MEMBERS, MAX_COORDINATES // evaluate.dim)
                spent_large += self._descend(evaluate, stream, large, step)

    def _descend(
        self,
        evaluate: Evaluator,
        stream: random.Random,
        size: int,
        step: float,
        *,
        mean: Floats | None = None,
        most: int | None = None,
    ) -> int:
        """One run of CMA-ES, from a uniform point unless given one. Returns its evaluations."""
        dim, before = evaluate.dim, evaluate.spent
        start = [stream.uniform(-BOUND, BOUND) for _ in range(dim)] if mean is None else [*mean]
        options = {**self.options(dim), "population_size": size, "rel_initial_step": float(step)}
        with suppress(_StalledError):
            watched = _StallWatch(evaluate, size)
            self.run_once(watched, dim, most or evaluate.budget, [start], options, stream)
        return evaluate.spent - before
