"""When a colony has nothing more to give. Values are compared only with each other."""

import math

import numpy as np

from myco_lab.core.colony import Colony

# As shares of a value: what tells two minima apart, and what is only rounding.
TIE, _ROUNDING = 1e-12, 1e-15
_LEAST_WIDTH = 1e-12
_PERIOD = 3  # iterations between looks
_PATIENCE = {"covariance": 5, "difference": 30}  # stretches with no new low


class Watch:
    """Follows one colony's median value, over stretches of about 9 + 9 D / N iterations."""

    def __init__(self, motion: str, tolerance: float) -> None:
        self._motion, self._tolerance = motion, tolerance
        self._medians: list[float] = []
        self._level = self._lowest = math.inf
        self._stalls = 0

    def is_spent(self, colony: Colony, record: float) -> bool:
        """Whether it has converged, has stalled, or stirs too little to reach `record`."""
        if colony.age % _PERIOD:
            return False
        points, values = colony.positions, colony.values
        if self._motion == "covariance":  # It learns from its trials, whichever the tips keep.
            points, values = colony.trials, colony.trial_values
        ordered = np.sort(values)
        self._medians.append(ordered.item(len(values) // 2))
        if len(self._medians) < 3 + 3 * colony.dim / len(values):
            return False
        level = sorted(self._medians)[len(self._medians) // 2]
        stir = abs(self._level - level) + (self._medians[-1] - ordered.item(0))
        self._stalls = 0 if level < self._lowest else self._stalls + 1
        self._level, self._lowest = level, min(level, self._lowest)
        self._medians = []
        return (
            stir <= self._tolerance * (level - record) + _ROUNDING * abs(level) < math.inf
            or self._stalls >= _PATIENCE[self._motion]
            or np.ptp(points, axis=0).max() < _LEAST_WIDTH
        )
