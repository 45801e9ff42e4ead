"""A global search along every axis at once, after Brent-STEP (Baudiš and Pošík, 2015)."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.colony import Colony
from myco_lab.core.compiled.kernels import kernel
from myco_lab.core.slots.interfaces import Evaluating, Proposals, Rng
from myco_lab.core.slots.parameters import Range
from myco_lab.core.slots.registry import register

_BATCH = 100  # points at once, which bounds their memory
_FIRST_CHECK, _CHECK_GROWTH = 3, 1.3  # rounds
_LEAST_BUDGET = 8  # evaluations a dimension; with fewer the first check would come too late
_LEAST_AGREEMENT = 0.8  # the share of the axes' gains that their combination must keep
# As shares of a line's mean rise above its best: the gain that each kind of trial aims at.
_PARABOLA_GAIN, _INTERVAL_GAIN = 1e-13, 1e-3


@kernel
def _parabola_trial(places: Floats, rises: Floats) -> float:
    """The lowest minimum that three neighbours predict, if it is a gain; or else NaN."""
    trial, lowest = math.nan, -_PARABOLA_GAIN
    for k in range(1, len(places) - 1):
        left = (rises[k] - rises[k - 1]) / (places[k] - places[k - 1])
        right = (rises[k + 1] - rises[k]) / (places[k + 1] - places[k])
        bend = (right - left) / (places[k + 1] - places[k - 1])
        vertex = (places[k - 1] + places[k] - left / bend) / 2
        predicted = rises[k] - bend * (vertex - places[k]) ** 2
        is_bracketed = left <= 0 <= right or len(places) == 3
        if bend > 0 and is_bracketed and predicted < lowest and abs(vertex) < BOUND:
            trial, lowest = vertex, predicted
    return trial


@kernel
def _interval_trial(places: Floats, rises: Floats) -> float:
    """STEP: splits the interval in which the gentlest parabola would reach a gain."""
    trial, easiest, last = 0.0, -1.0, len(places)
    for k in range(last + 1):
        # A wall is a mirror.
        low = places[k - 1] if k else -2 * BOUND - places[0]
        high = places[k] if k < last else 2 * BOUND - places[-1]
        depth = math.sqrt(rises[max(k - 1, 0)] + _INTERVAL_GAIN)
        ease = (high - low) / (depth + math.sqrt(rises[min(k, last - 1)] + _INTERVAL_GAIN))
        if ease > easiest:
            easiest = ease
            trial = low + (high - low) * (2 / 3 if k == 0 else 1 / 3 if k == last else 1 / 2)
    return trial


@kernel
def _next_trials(places: Floats, values: Floats, count: int) -> Floats:
    """For each axis, whose first `count` places are in order."""
    trials, rises = np.empty(len(places)), np.empty(count)
    for d in range(len(places)):
        best, mean = values[d, :count].min(), 0.0
        for k in range(count):
            rises[k] = values[d, k] - best
            mean += rises[k] / count if rises[k] < math.inf else 0.0
        for k in range(count):
            rises[k] = min(rises[k] / mean, count) if mean else min(rises[k], 1.0)
        trials[d] = _parabola_trial(places[d, :count], rises) if count % 2 else math.nan
        if math.isnan(trials[d]):
            trials[d] = _interval_trial(places[d, :count], rises)
    return trials


@kernel
def _insert(places: Floats, values: Floats, count: int, trials: Floats, found: Floats) -> None:
    for d in range(len(places)):
        k = count
        while k and places[d, k - 1] > trials[d]:
            places[d, k], values[d, k] = places[d, k - 1], values[d, k - 1]
            k -= 1
        places[d, k], values[d, k] = trials[d], found[d]


@register("refine", "coordinates")
@dataclass
class CoordinateSearch:
    """Searches the axes through the first incumbent, wall to wall, while their gains add up."""

    pace: Annotated[float, Range(0.01, 100)] = 3.8  # evaluations for each of the tips'
    rounds: Annotated[int, Range(_FIRST_CHECK, 1000)] = 200  # the most trials on an axis
    with_constraints: bool = True  # whether it runs on a problem that has any

    _count: int = field(init=False, default=0)
    _next_check: int = field(init=False, default=_FIRST_CHECK)
    _credit: float = field(init=False, default=0.0)
    _has_ended: bool = field(init=False, default=False)

    def __call__(self, colony: Colony, rng: Rng) -> Evaluating[Proposals | None]:
        if self._has_ended or colony.budget < _LEAST_BUDGET * colony.dim:
            return None
        if not self.with_constraints and colony.is_constrained:
            return None
        if not self._count:
            self._begin(colony)
        self._credit += self.pace * colony.n_tips
        while self._credit > 0:
            self._credit -= colony.dim
            yield from self._try_each_axis()
            if self._count > self._next_check:
                self._next_check = min(math.ceil(self._next_check * _CHECK_GROWTH), self.rounds)
                point, value = yield from self._combine()
                self._has_ended |= self._count > self.rounds
                return colony.values.argmin(0, keepdims=True), point, value
        return None

    def _begin(self, colony: Colony) -> None:
        self._base, self._base_value = colony.best_position, colony.best_value
        self._places, self._values = np.empty((2, colony.dim, self.rounds + 1))
        self._places[:, 0], self._values[:, 0], self._count = self._base, self._base_value, 1
        self._promised, self._kept = 0.0, 0.0

    def _try_each_axis(self) -> Evaluating[None]:
        if self._count < _FIRST_CHECK:  # Thirds of the box, as if its walls were joined.
            trials = (self._base + BOUND * (1 + 2 / 3 * self._count)) % (2 * BOUND) - BOUND
        else:
            trials = _next_trials(self._places, self._values, self._count)
        found = np.empty(len(trials))
        for first in range(0, len(trials), _BATCH):
            batch = trials[first : first + _BATCH]
            points = self._base[np.newaxis].repeat(len(batch), axis=0)
            np.fill_diagonal(points[:, first:], batch)
            found[first : first + _BATCH] = yield points
        _insert(self._places, self._values, self._count, trials, found)
        self._count += 1

    def _combine(self) -> Evaluating[tuple[Floats, Floats]]:
        """The best place of every axis together, or of one alone if that is better."""
        axes = np.arange(len(self._base))
        best = self._values[:, : self._count].argmin(axis=1)
        point, alone = self._places[axes, best], self._values[axes, best]
        value = (yield point[np.newaxis]).item()
        promised = sum(self._base_value - one for one in alone.tolist())
        kept = self._base_value - value
        rounding = 1e-12 * (abs(self._base_value) + promised)
        is_additive = kept - self._kept >= _LEAST_AGREEMENT * (promised - self._promised) - rounding
        self._has_ended = not is_additive
        self._promised, self._kept = promised, kept
        if alone.min() < value:
            point, value = np.where(axes == alone.argmin(), point, self._base), alone.min()
        return point[np.newaxis], np.array([value])
