"""Limited-memory BFGS in the box, with finite differences.

No threshold is a value of the objective, so multiplying the objective changes nothing. A gradient
costs D evaluations and a trial step one, so the line search is more exact than is usual.
"""

import math
import sys

import numpy as np

from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.compiled.kernels import kernel
from myco_lab.core.slots.interfaces import Evaluating

_MEMORY = 100  # steps
_BATCH = 100  # probes at once, which bounds their memory
_MOST_TRIALS = 12  # of a line search
_CLOSE_ENOUGH = 0.1  # to a line's minimum, as a share of the step
_FIRST_PROBE, _LEAST_PROBE, _LONGEST_PROBE = 1e-5, 1e-8, 1e-2
_CENTRAL_PROBE = 30.0  # times a forward probe
_LEAST_REACH = 1e-6


@kernel
def _probes(x: Floats, offsets: Floats, first: int, count: int) -> Floats:
    points = np.empty((count, len(x)))
    for i in range(count):
        for d in range(len(x)):
            points[i, d] = x[d]
        points[i, first + i] += offsets[first + i]
    return points


@kernel
def _slopes(value: float, near: Floats, rises: Floats, far: Floats, far_rises: Floats) -> Floats:
    """Of the parabola through two probes, or else of the line through one, or else zero."""
    slopes = np.zeros(len(near))
    for d in range(len(near)):
        one, other = (rises[d] - value) / near[d], (far_rises[d] - value) / far[d]
        both = (one * far[d] - other * near[d]) / (far[d] - near[d])
        for slope in (other, one, both):
            if math.isfinite(slope):
                slopes[d] = slope
    return slopes


@kernel
def _dot(one: Floats, other: Floats, free: Floats) -> float:
    total = 0.0
    for d in range(len(free)):
        total += one[d] * other[d] * free[d]
    return total


@kernel
def _direction(
    x: Floats, gradient: Floats, steps: Floats, turns: Floats, reach: float
) -> tuple[Floats, float, float]:
    """The two-loop recursion, on the coordinates that no wall holds.

    Returns the direction, the slope along it, and the last inverse curvature, or 0 if none.
    """
    free, direction, unit = np.empty(len(x)), np.empty(len(x)), 0.0
    for d in range(len(x)):
        free[d] = abs(x[d]) < BOUND or x[d] * gradient[d] > 0
        unit = max(unit, abs(gradient[d]) * free[d])
    for d in range(len(x)):
        direction[d] = -gradient[d] * free[d]
    curvatures, weights, last, flattest = np.zeros(len(steps)), np.zeros(len(steps)), 0.0, 0.0
    for k in range(len(steps) - 1, -1, -1):
        curvatures[k] = _dot(steps[k], turns[k], free)
        if curvatures[k] > 0:
            weights[k] = _dot(steps[k], direction, free) / curvatures[k]
            square = 0.0  # In units, or it would overflow for large values.
            for d in range(len(x)):
                direction[d] -= weights[k] * turns[k, d] * free[d]
                square += (turns[k, d] / unit) ** 2 * free[d]
            inverse = curvatures[k] / unit / square / unit
            last, flattest = last or inverse, max(flattest, inverse)
    for d in range(len(x)):
        direction[d] = direction[d] * flattest if last else direction[d] / unit
    for k in range(len(steps)):
        if curvatures[k] > 0:
            weight = weights[k] - _dot(turns[k], direction, free) / curvatures[k]
            for d in range(len(x)):
                direction[d] += weight * steps[k, d] * free[d]
    length = math.sqrt(_dot(direction, direction, free))
    if not last or length > reach:
        for d in range(len(x)):
            direction[d] *= reach / length
    return direction, _dot(gradient, direction, free), last


@kernel
def _along(x: Floats, direction: Floats, length: float) -> Floats:
    point = np.empty((1, len(x)))
    for d in range(len(x)):
        point[0, d] = min(max(x[d] + length * direction[d], -BOUND), BOUND)
    return point


class Descent:
    """From `x`, whose first step is `reach` long. Between steps it can be pickled."""

    def __init__(self, x: Floats, value: float, reach: float) -> None:
        self.x, self.value = x, value
        self.has_ended = False
        self._reach = max(reach, _LEAST_REACH)
        self._steps_left = 50 + 10 * len(x)
        self._probe, self._is_central = _FIRST_PROBE, False
        self._steps = self._turns = np.empty((0, len(x)))  # s and y
        self._last: tuple[Floats, Floats] | None = None  # a point and its gradient

    def jump(self, x: Floats, value: float) -> None:
        """Goes on from another point, with the curvature learnt so far."""
        self.x, self.value, self._last = x, value, None

    def step(self) -> Evaluating[None]:
        start = self.x
        gradient = yield from self._gradient()
        if self._last is not None:
            self._steps = np.concatenate((self._steps[1 - _MEMORY :], [start - self._last[0]]))
            self._turns = np.concatenate((self._turns[1 - _MEMORY :], [gradient - self._last[1]]))
        self._last = start, gradient
        direction, slope, inverse = _direction(
            start, gradient, self._steps, self._turns, self._reach
        )
        if -math.inf < slope < 0:
            yield from self._search_line(direction, slope)
        moved = math.dist(start, self.x)
        self._reach = max(4 * moved, self._reach / 2)
        if inverse > 0:  # The probe at which rounding and curvature cause equal errors.
            balanced = 2 * math.sqrt(sys.float_info.epsilon * abs(self.value) * inverse)
            self._probe = min(max(balanced, _LEAST_PROBE), _LONGEST_PROBE)
        self._steps_left -= 1
        least_move = (0.01 if self._is_central else 30) * self._probe
        if moved < least_move:
            self.has_ended = self._is_central
            self._is_central, self._last = True, None
        self.has_ended |= not self._steps_left

    def _gradient(self) -> Evaluating[Floats]:
        x = self.x
        probe = self._probe * (_CENTRAL_PROBE if self._is_central else 1)
        near = (x - np.copysign(probe, x)) - x  # Away from the nearer wall, and as rounded.
        rises = yield from self._probed(near)
        far, far_rises = near, rises
        if self._is_central:
            far = (x + np.where(abs(x - near) <= BOUND, -near, 2 * near)) - x
            far_rises = yield from self._probed(far)
        return _slopes(self.value, near, rises, far, far_rises)

    def _probed(self, offsets: Floats) -> Evaluating[Floats]:
        values = np.empty(len(offsets))
        for first in range(0, len(values), _BATCH):
            count = min(_BATCH, len(values) - first)
            values[first : first + count] = yield _probes(self.x, offsets, first, count)
        return values

    def _search_line(self, direction: Floats, slope: float) -> Evaluating[None]:
        """Tries the minima of parabolas that have the start's slope, while they are better."""
        start, start_value, length, too_long = self.x, self.value, 1.0, math.inf
        for _ in range(_MOST_TRIALS):
            point = _along(start, direction, length)
            value = (yield point).item()
            if value < self.value:
                self.x, self.value = point[0], value
            elif self.value < start_value:
                return
            else:
                too_long = length
            bend = 1 - (value - start_value) / slope / length
            factor = min(max(0.5 / bend, 0.1), 10.0) if bend > 0 else 4.0
            if abs(factor - 1) < _CLOSE_ENOUGH or length * factor >= too_long:
                return
            length *= factor
