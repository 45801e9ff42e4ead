"""When descents start, and from where."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from myco_lab.components.multistart.constrained import by_sqp
from myco_lab.components.multistart.descents import Progress, Spot, by_bfgs
from myco_lab.components.multistart.frames import (
    Decades,
    Frame,
    scale_of,
    second_scale,
    spans_decades,
)
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.colony import Colony
from myco_lab.core.slots.colony_view import behind
from myco_lab.core.slots.interfaces import Proposals, Rng
from myco_lab.core.slots.parameters import NonNegative, Range
from myco_lab.core.slots.registry import register

# The kind of turn that restart=portfolio plans for this component.
DESCENTS = "descents"

# A step of SLSQP costs about D² (D + m) operations, for m constraints.
_MOST_SQP_WORK = 2e7
_MOST_CANDIDATES = 100
_SQP_OPENING = 3  # times the usual one


def favours_descents(colony: Colony) -> bool:
    """Whether the problem has what a colony is blind to: constraints, integers or many scales."""
    return _has_structure(colony) or spans_decades(colony.box.zeros)


def _has_structure(colony: Colony) -> bool:
    return colony.is_constrained or bool(colony.box.is_whole.any())


@register("refine", "multistart")
@dataclass
class Multistart:
    """Descends from x0, from new starts and from changes to the best point, on two scales.

    It runs at the start of a run, and in the turns that restart=portfolio gives it.
    """

    opening: NonNegative = 150.0  # evaluations a dimension, where the problem calls for it
    decades: Decades = 9.0  # the most that the second scale spans; 0 for none
    hops: Annotated[int, Range(0, 100)] = 2  # starts from the best point, for each new one
    candidates: Annotated[float, Range(0, 100)] = 2.0  # a dimension; a start is the best of them
    sqp: bool = True  # whether constraints and integers are left to SLSQP

    _record: Spot = field(init=False, default=Spot(np.empty(0), math.inf))
    _starts: int = field(init=False, default=0)

    def __call__(self, colony: Colony, rng: Rng) -> Proposals | None:
        colony = behind(colony)
        ends = []
        if self._record.value == math.inf:
            self._begin(colony)
            if colony.x0 is not None:
                ends.append(self._from_x0(colony, colony.x0, rng))
        if colony.best_value < self._record.value:
            self._record = Spot(colony.best_position, colony.best_value)
        has_turn = colony.plan is not None and colony.plan.motion == DESCENTS
        if has_turn or colony.evaluations < self._opening_end:
            ends.append(self._from_new_start(colony, rng))
        if not ends:
            return None
        point, value = min(ends, key=lambda end: end.value)
        return colony.values.argmin(0, keepdims=True), point[np.newaxis], np.array([value])

    def _begin(self, colony: Colony) -> None:
        dim = colony.dim
        self._zeros = colony.box.zeros
        count = colony.measure(np.empty((0, dim))).constraints.shape[1]
        is_affordable = dim**2 * (dim + count) <= _MOST_SQP_WORK
        self._uses_sqp = self.sqp and is_affordable and _has_structure(colony)
        length = 1 if spans_decades(self._zeros) else 0
        if self._uses_sqp:
            length = _SQP_OPENING
        self._opening_end = length * self.opening * dim

    def _from_x0(self, colony: Colony, x0: Floats, rng: Rng) -> Spot:
        """And then once more, since the sizes at x0 may be far from those at the minimum."""
        spot = Spot(x0, colony.evaluate(x0[np.newaxis]).item())
        for _ in range(2):
            spot = self._descend(colony, scale_of(spot.point, colony.box), spot, rng)
        return spot

    def _from_new_start(self, colony: Colony, rng: Rng) -> Spot:
        """Starts take the two scales in turn. A hop draws only some coordinates anew."""
        is_hop = self._starts % (self.hops + 1) > 0
        linear_turn = 0 if self._uses_sqp else 1  # SLSQP copes better with the plain scale.
        is_linear = self._starts % 2 == linear_turn
        self._starts += 1
        frame = second_scale(self._zeros, 0 if is_linear else self.decades, rng)
        count = min(max(round(self.candidates * colony.dim), 1), _MOST_CANDIDATES)
        points = frame.to_box(rng.uniform(-BOUND, BOUND, (count, colony.dim)))
        if is_hop:
            changed = rng.integers(1, max(colony.dim // 2, 1), (count, 1), endpoint=True)
            is_new = rng.random(points.shape).argsort(axis=1) < changed
            points = np.where(is_new, points, self._record.point)
        values = colony.evaluate(points)
        return self._descend(colony, frame, Spot(points[values.argmin()], values.min().item()), rng)

    def _descend(self, colony: Colony, frame: Frame, start: Spot, rng: Rng) -> Spot:
        progress = Progress(start, self._record.value)
        if start.value == math.inf:
            return start
        if self._uses_sqp:
            by_sqp(colony, frame, progress, rng)
        else:
            by_bfgs(colony, frame, progress)
        if progress.best.value < self._record.value:
            self._record = progress.best
        return progress.best
