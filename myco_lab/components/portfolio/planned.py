"""The motion and the population that follow a colony's plan."""

from dataclasses import dataclass

import numpy as np

from myco_lab.components.motion.covariance import CovarianceMotion, StepSize
from myco_lab.components.motion.difference import DifferenceMotion
from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.colony import Colony
from myco_lab.core.slots.interfaces import Rng
from myco_lab.core.slots.registry import register

# Resizing is costly, so it waits until the size is off by this share.
_LEAST_CUT = 0.03


@register("motion", "planned")
@dataclass
class PlannedMotion(DifferenceMotion):
    """Is motion=covariance where restart=portfolio has planned so, and else motion=difference."""

    first_step: StepSize = CovarianceMotion.first_step
    correlations: bool = CovarianceMotion.correlations

    def __post_init__(self) -> None:
        self._covariance = CovarianceMotion(self.first_step, self.correlations)

    def __call__(self, colony: Colony, rng: Rng) -> Floats:
        if colony.plan is not None and colony.plan.motion == "covariance":
            return self._covariance(colony, rng)
        return super().__call__(colony, rng)


@register("population", "planned")
@dataclass(frozen=True)
class PlannedPopulation:
    """Sizes the colony as restart=portfolio has planned. With no plan it keeps every tip."""

    def __call__(self, colony: Colony, rng: Rng) -> Ints | None:
        if (plan := colony.plan) is None:
            return None
        left = max(plan.end - colony.evaluations, 0) / max(plan.end - plan.start, 1)
        size = round(plan.last_tips + (plan.first_tips - plan.last_tips) * left)
        if abs(size - colony.n_tips) <= _LEAST_CUT * size:
            return None
        # The worst tips go, or the best branch.
        return np.sort(np.resize(colony.values.argsort(kind="stable"), size))
