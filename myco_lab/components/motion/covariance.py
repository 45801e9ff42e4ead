"""Covariance matrix adaptation as the tips' motion."""

import math
from dataclasses import dataclass, field
from typing import Annotated

from myco_lab.components.motion.gaussian import Gaussian
from myco_lab.core.arrays import Floats
from myco_lab.core.colony import Colony
from myco_lab.core.slots.interfaces import Rng
from myco_lab.core.slots.parameters import Range
from myco_lab.core.slots.registry import register

StepSize = Annotated[float, Range(1e-6, 10)]


@register("motion", "covariance")
@dataclass
class CovarianceMotion:
    """Draws the tips anew from a normal distribution that learns from their ranks, as CMA-ES."""

    first_step: StepSize = 0.78  # σ, as a share of the new colony's spread
    correlations: bool = True

    _birth: int | None = field(init=False, default=None)
    _last_age: int = field(init=False, default=0)
    _gaussian: Gaussian = field(init=False, repr=False, compare=False)

    def __call__(self, colony: Colony, rng: Rng) -> Floats:
        if self._birth != (birth := colony.iteration - colony.age):
            spread = math.sqrt(colony.trials.var(axis=0, ddof=1).mean())
            start = colony.trials[colony.trial_values.argmin()]
            self._gaussian = Gaussian(start, self.first_step * spread, self.correlations)
        elif colony.age == self._last_age + 1:
            self._gaussian.learn(colony.trial_values)
        self._birth, self._last_age = birth, colony.age
        return self._gaussian.sample(rng.standard_normal(colony.positions.shape)) - colony.positions
