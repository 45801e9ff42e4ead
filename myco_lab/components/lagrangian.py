"""A rule of feasibility that learns a multiplier and a weight for each constraint."""

import math
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

import numpy as np

from myco_lab.core.arrays import Floats
from myco_lab.core.compiled.kernels import kernel
from myco_lab.core.slots.parameters import Count, Range
from myco_lab.core.slots.registry import register

_SAMPLE = 10
# A violation must fall to this share from one update to the next, or its weight grows.
_ENOUGH = 0.5
_HEAVIEST = 1e12


@kernel
def _lagrangian(
    objective: Floats, constraints: Floats, units: Floats, multipliers: Floats, weights: Floats
) -> Floats:
    """Rockafellar's form. `units` has the objective's and then each constraint's."""
    values = np.empty(len(objective))
    for i in range(len(objective)):
        total = 0.0
        for k in range(len(weights)):
            g = max(constraints[i, k] / units[k + 1], -multipliers[k] / weights[k])
            total += g * (multipliers[k] + weights[k] * g / 2)
        values[i] = objective[i] + units[0] * total
    return values


class _Leader(NamedTuple):
    """The point with the lowest value so far, as a batch of one."""

    objective: Floats
    constraints: Floats
    value: float


@register("feasibility", "lagrangian")
@dataclass
class AugmentedLagrangian:
    """An augmented Lagrangian, whose multipliers and weights follow the leading point.

    An update would leave the algorithm with old values that no new point can beat. So each one
    also shifts all later values, by as much as keeps the leader's own value as it was.
    """

    updates: Count = 100  # in a run, evenly spaced
    growth: Annotated[float, Range(1, 100)] = 1.2  # of a weight, while its violation persists

    _sample: list[Floats] = field(init=False, default_factory=list)
    _units: Floats | None = field(init=False, default=None)
    _leader: _Leader | None = field(init=False, default=None)
    _shift: float = field(init=False, default=0.0)
    _stage: int = field(init=False, default=0)

    def __call__(self, objective: Floats, constraints: Floats, progress: float) -> Floats:
        if self._units is None:
            self._learn_units(objective, constraints)
        values = self._unshifted(objective, constraints) + self._shift
        best = values.argmin()
        to_beat = self._leader.value if self._leader else math.inf
        if values[best] < to_beat:
            self._leader = _Leader(objective[[best]], constraints[[best]], values.item(best))
        if (stage := int(progress * self.updates)) > self._stage:
            self._stage = stage
            self._update()
        return values

    def _unshifted(self, objective: Floats, constraints: Floats) -> Floats:
        if self._units is None:
            return np.where((constraints < math.inf).all(axis=1), objective, math.inf)
        return _lagrangian(objective, constraints, self._units, self._multipliers, self._weights)

    def _learn_units(self, objective: Floats, constraints: Floats) -> None:
        """Measures each function by its spread over the first points, so that no scale matters."""
        table = np.column_stack((objective, constraints))
        self._sample += [*table[(table < math.inf).all(axis=1)]]
        if len(self._sample) < _SAMPLE:
            return
        self._units = np.array([*map(_spread, np.transpose(self._sample))])
        self._multipliers = np.zeros(constraints.shape[1])
        self._weights = np.ones(constraints.shape[1])
        self._violations = np.full(constraints.shape[1], math.inf)
        self._keep_leader()

    def _update(self) -> None:
        if self._units is None or self._leader is None:
            return
        g = self._leader.constraints[0] / self._units[1:]
        self._multipliers = np.maximum(self._multipliers + self._weights * g, 0.0)
        persists = g > _ENOUGH * self._violations
        self._weights[persists] = np.minimum(self.growth * self._weights[persists], _HEAVIEST)
        self._violations = np.maximum(g, 0.0)
        self._keep_leader()

    def _keep_leader(self) -> None:
        if self._leader is not None:
            objective, constraints, value = self._leader
            self._shift = value - self._unshifted(objective, constraints).item()


def _spread(values: Floats) -> float:
    """The median distance from the median, or failing that any size that the values have."""
    finite = values[np.isfinite(values)]
    if not len(finite):
        return 1.0
    distances = abs(finite - np.median(finite))
    return float(np.median(distances) or distances.max() or abs(finite[0]) or 1.0)
