"""Baselines that look for every global minimum, and report them."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import numpy as np

from myco_lab.baselines.libraries import lend, moderate
from myco_lab.baselines.population import PopulationBased, PopulationSize
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.errors import UsageError
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.float_warnings import quiet_outside
from myco_lab.core.optima import distinct
from myco_lab.core.slots.interfaces import Rng
from myco_lab.core.slots.parameters import Fraction, NonNegative, Range
from myco_lab.core.slots.registry import register

_DIFFERENCE_STEP = 1e-6
# shgo triangulates its sample, at a cost that explodes with the dimension.
_MAX_SHGO_DIM = 5


@dataclass(frozen=True)
class _Reporting:
    """These methods leave it to the user to say which points are distinct, and good enough."""

    tolerance: NonNegative = 0.1  # above the best value; the suite's coarsest accuracy
    radius: Fraction = 0.002  # as a share of the box's side

    def report(self, evaluate: Evaluator, points: Floats, values: Floats) -> None:
        if (best := values.min(initial=math.inf)) < math.inf:
            kept = distinct(points, values, best + self.tolerance, 2 * BOUND * self.radius)
            evaluate.report(points[kept], values[kept])


@dataclass(frozen=True)
class _Restarted(_Reporting, ABC):
    @abstractmethod
    def minima(self, evaluate: Evaluator, rng: Rng) -> Iterable[tuple[Floats, float]]:
        """The local minima of one start, with their values."""

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        rng = np.random.default_rng(seed)
        points, values = [], []
        try:
            while True:
                for point, value in self.minima(evaluate, rng):
                    points.append(point)
                    values.append(value)
        finally:
            self.report(evaluate, np.array(points), np.array(values))


def _lent(solver: Callable[..., Any], objective: Callable[..., Any], **arguments: Any) -> Any:
    results = []
    with quiet_outside(objective) as audible:
        lend(audible, lambda function: results.append(solver(function, **arguments)))
    return results[0]


def _moderated(evaluate: Evaluator, points: Floats) -> Floats:
    """A solver that has met a cliff may ask for NaN."""
    values = evaluate(np.where(np.isnan(points), 0.0, points))
    moderate(values)
    return values


@register("algorithm", "lbfgsb")
@dataclass(frozen=True)
class RestartedLbfgsb(_Restarted):
    """SciPy's L-BFGS-B on forward differences, from one uniform start after another."""

    ftol: Fraction = 1e-11  # SciPy's 2e-9 stops short of 1e-5 in narrow basins.

    def minima(self, evaluate: Evaluator, rng: Rng) -> Iterable[tuple[Floats, float]]:
        from scipy.optimize import Bounds, minimize

        stencil = np.eye(evaluate.dim + 1, evaluate.dim, -1)

        def value_and_slope(point: Floats) -> tuple[float, Floats]:
            steps = np.copysign(_DIFFERENCE_STEP, -point)
            values = _moderated(evaluate, point + stencil * steps)
            return values[0], (values[1:] - values[0]) / steps

        start = rng.uniform(-BOUND, BOUND, evaluate.dim)
        end = _lent(
            minimize,
            value_and_slope,
            x0=start if evaluate.spent or evaluate.x0 is None else evaluate.x0,
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(-BOUND, BOUND),
            options={"ftol": self.ftol, "gtol": 1e-8},
        )
        return [(end.x, end.fun)]


@register("algorithm", "shgo")
@dataclass(frozen=True)
class RestartedShgo(_Restarted):
    """SciPy's shgo, on one scrambled Sobol sample after another. Up to five dimensions."""

    samples: Annotated[int, Range(8, 4096)] = 64

    is_narrow: ClassVar = True  # So `algorithm=glob(*)` leaves it out.

    def check_size(self, dim: int) -> None:
        if dim > _MAX_SHGO_DIM:
            raise UsageError(f"algorithm=shgo takes up to {_MAX_SHGO_DIM} dimensions, not {dim}")

    def minima(self, evaluate: Evaluator, rng: Rng) -> Iterable[tuple[Floats, float]]:
        from scipy.optimize import shgo
        from scipy.stats import qmc

        self.check_size(evaluate.dim)
        if evaluate.x0 is not None and not evaluate.spent:
            evaluate(evaluate.x0[np.newaxis])

        def sample(count: int, dim: int) -> Floats:
            unit: Floats = qmc.Sobol(dim, rng=rng).random_base2((count - 1).bit_length())
            return unit[:count]

        end = _lent(
            shgo,
            lambda point: _moderated(evaluate, point[np.newaxis])[0],
            bounds=[(-BOUND, BOUND)] * evaluate.dim,
            n=self.samples,
            sampling_method=sample,
        )
        return zip(end.get("xl", ()), end.get("funl", ()), strict=True)


@register("algorithm", "de_nrand")
@dataclass(frozen=True)
class DeNrand(_Reporting, PopulationBased):
    """DE/nrand/1/bin (Epitropakis et al., 2011): each member steps from its nearest neighbour."""

    population_size: PopulationSize = 100
    mutation: Annotated[float, Range(0, 2)] = 0.5
    recombination: Fraction = 0.9

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        from scipy.spatial import KDTree

        rng, members = self.start(evaluate, seed)
        size, dim = members.shape
        values = evaluate(members).copy()
        try:
            while True:
                nearest = KDTree(members).query(members, [2])[1][:, 0]
                first = rng.integers(size, size=size)
                second = (first + rng.integers(1, size, size=size)) % size
                mutants = members[nearest] + self.mutation * (members[first] - members[second])
                crossed = rng.random((size, dim)) < self.recombination
                crossed[np.arange(size), rng.integers(dim, size=size)] = True
                trials = np.where(crossed, mutants, members).clip(-BOUND, BOUND)
                heights = evaluate(trials)
                wins = heights <= values
                members[wins], values[wins] = trials[wins], heights[wins]
        finally:
            self.report(evaluate, members, values)
