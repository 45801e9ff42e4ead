"""Probes and further descents that put the end of a descent to the test.

Lengths are in the units of the search box, whose side is 200.
"""

import math
from itertools import pairwise

import numpy as np

from myco_lab.components.niching.archive import Archive, Bottom, Check, Descending
from myco_lab.components.niching.descents import descend
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.slots.interfaces import Evaluating, Rng

# Far finer than the differences of BFGS, so it shows their error.
_CHECKING_STEP = 1e-6
# Ground that is level for so far along a coordinate is followed to its edge.
_LEAST_SHELF = 0.97
_HALVINGS = 30
# Second descents start so far aside. The least step is too short to leave a basin.
_LEAST_STEP, _WIDE_STEP = 1e-4, 1.0
_SLIDES = (1e-3, 1e-3, 1e-2)
# Errors in an objective put so many values in the order of one hill once in 10⁸ times.
_HILL_SHARES = np.linspace(0, 1, 17)[1:-1, np.newaxis]


def left_to_go(point: Floats, value: float) -> Evaluating[tuple[float, float]]:
    """The distance to the minimum and the fall to it, by a parabola along each free coordinate."""
    steps = _CHECKING_STEP * np.eye(len(point))[abs(point) + _CHECKING_STEP <= BOUND]
    if not len(steps):
        return 0.0, 0.0
    heights = yield point + np.concatenate((steps, -steps))
    offset = fall = 0.0
    for ahead, behind in heights.reshape(2, -1).T.tolist():
        slope, bend = abs(ahead - behind) / 2, (ahead - value) + (behind - value)
        if not math.isfinite(slope + bend):
            return math.inf, math.inf
        stride = slope / bend if bend > 0 else 1.0
        offset += stride * _CHECKING_STEP
        fall += stride * slope / 2
    return offset, fall


def off_the_shelf(end: Bottom, margin: float) -> Evaluating[tuple[Bottom, bool]]:
    """Bisects for the edges of the level ground along each coordinate, and returns any drop there.

    Also says whether that ground fills nearly all of some coordinate's bounds, but not quite all.
    """
    ways = np.concatenate((np.eye(len(end.point)), -np.eye(len(end.point))))
    heights = yield (end.point + _LEAST_SHELF * ways).clip(-BOUND, BOUND)
    lowest, highest = end.value - margin, end.value + margin
    ways = ways[(lowest <= heights) & (heights <= highest) & (ways @ end.point < BOUND)]
    inner = np.tile(end.point, (len(ways), 1))
    outer = (inner + 2 * BOUND * ways).clip(-BOUND, BOUND)
    for _ in range(_HALVINGS if len(ways) else 0):
        middle = (inner + outer) / 2
        heights = yield middle
        low = heights.argmin()
        if heights[low] < lowest:
            return Bottom(middle[low], heights.item(low), math.dist(middle[low], outer[low])), False
        is_level = (heights <= highest)[:, np.newaxis]
        inner, outer = np.where(is_level, middle, inner), np.where(is_level, outer, middle)
    rests = 1 - abs(inner - end.point).sum(axis=0) / (2 * BOUND)
    return end, bool(((rests > 1e-8) & (rests < 0.1)).any())


def is_true_hill(blank: Archive, high: Bottom, low: Bottom, rng: Rng) -> Evaluating[bool]:
    """Whether a rise between two points, however low, is neither rounding nor a valley's bend."""
    points = high.point + _HILL_SHARES * (low.point - high.point)
    heights = yield points
    if not _rises_then_falls([high.value, *heights.tolist(), low.value]):
        return False
    # From a hill, each side leads back to its own end. At a bend, both lead into the valley.
    near = math.dist(high.point, low.point) / 20
    for side, foot in ((3, high), (-4, low)):
        end = yield from descend(blank, points[side], heights.item(side), near, rng)
        if end is None or math.dist(end.point, foot.point) > near:
            return False
    return True


def second_opinion(
    blank: Archive, first: Bottom, gap: float, rng: Rng, is_brief: bool
) -> Evaluating[tuple[Check | None, Bottom]]:
    """Whether descents from beside a point come back to it, or None if it is surely no minimum.

    Also returns the lowest end. A brief check only asks whether the shortest step leads lower.
    """
    lowest, agreed = first, 0
    near = min(gap / 100, _WIDE_STEP / 10)
    steps = _WIDE_STEP, _LEAST_STEP, 3 * _WIDE_STEP, near, _WIDE_STEP, near / 30, _WIDE_STEP
    for step in [_LEAST_STEP] if is_brief else steps:
        if (end := (yield from _from_beside(blank, first, step, rng))) is None:
            continue
        is_level = blank.are_level(first, end)
        is_close = is_level or abs(first.value - end.value) <= first.shortfall
        # A flat bottom has no one place to come back to, so there the value must return twice.
        agreed += is_level and step >= _WIDE_STEP
        if agreed == 2 or (is_close and math.dist(end.point, first.point) < step / 100):
            return Check.PASSED, lowest
        if end.value < first.value and not is_level:
            lowest = min(lowest, end, key=lambda bottom: bottom.value)
            if step == _LEAST_STEP:
                return None, lowest
    return Check.PASSED if is_brief else Check.FAILED, lowest


def slides(blank: Archive, first: Bottom, rng: Rng) -> Evaluating[bool]:
    """Whether a descent from right beside a point ends as low elsewhere, as on a floor."""
    for step in _SLIDES:
        end = yield from _from_beside(blank, first, step, rng)
        if end and blank.are_level(first, end) and math.dist(end.point, first.point) > step / 10:
            return True
    return False


def _rises_then_falls(heights: list[float]) -> bool:
    top = heights.index(max(heights))
    rises = all(before < after for before, after in pairwise(heights[: top + 1]))
    falls = all(before > after for before, after in pairwise(heights[top:]))
    return rises and falls


def _from_beside(blank: Archive, first: Bottom, step: float, rng: Rng) -> Descending:
    way = rng.standard_normal(len(first.point))
    start = (first.point + step * way / np.linalg.norm(way)).clip(-BOUND, BOUND)
    height = (yield start[np.newaxis]).item()
    return (yield from descend(blank, start, height, step, rng))
