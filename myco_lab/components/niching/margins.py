"""How close two values must be to count as equal. It follows the depth of the ground.

Lengths are in the units of the search box, whose side is 200.
"""

import math
import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from myco_lab.components.niching.distances import distances_to
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.slots.interfaces import Rng

USUAL_MARGIN = 1e-6
NEAR_ROUNDING = 1e-14

# Not round, since minima often lie a round distance apart.
_RADII = 0.97 * 10.0 ** np.arange(-5, 2)
_AXIS_RING = 3
_LINES = 6
_REPEATS = 4
_MOST_TO_COMPARE = 16
# From one radius to the next a parabola grows so many times higher, and an eighth power so many.
_PARABOLIC, _FLATTEST = 1e2, 1e8
# Ground that grows so many times faster than it began is a wall.
_WALL = 30
# Beyond this share of the way to the next minimum, the ground belongs to both.
_OWN_GROUND = 0.1
# In a narrower basin the finite differences of BFGS are too coarse.
_CRAMPED = 0.05


class SampleMargin:
    """Takes the depth from the first sample, where a penalty or wide bounds may swell it."""

    reach = math.inf
    is_cramped = False
    noise = 0.0

    def __init__(self, sample: Floats) -> None:
        finite = sample[sample < math.inf]
        self._typical = float(np.quantile(finite, 0.25, method="higher"))
        if self.above(float(finite.min())) > 10 * USUAL_MARGIN:
            warnings.warn(
                "the first sample's values are so far apart that refine=minima may take distinct "
                "minima for one, or local ones for global; refine.margin=local avoids that",
                stacklevel=1,
            )

    def above(self, best: float) -> float:
        depth = 2 * (self._typical / 2 - best / 2)
        return min(max(USUAL_MARGIN, 1e-11 * depth), 1e-6 * depth)


class Ground(NamedTuple):
    """What probes have shown around a minimum."""

    centre: Floats
    rises: list[float]  # the gentlest at each radius
    softness: float

    @property
    def level_reach(self) -> float:
        """The widest radius at which some probe has not risen."""
        return float(_RADII[np.equal(self.rises, 0)].max(initial=0.0))

    def extent(self, minima: Floats) -> tuple[float, float]:
        """Its reach, to a wall or toward the next of these minima, and its depth there."""
        reach = _RADII.item(-1)
        if len(minima) > 1:
            spacing = np.partition(distances_to(minima, self.centre), 1).item(1)
            reach = min(reach, max(_OWN_GROUND * spacing, _RADII.item(0)))
        return _own_ground(self.rises, reach)

    def margin(self, minima: Floats) -> float:
        """The usual one, or less on shallow ground. Steep ground never widens it."""
        _, depth = self.extent(minima)
        return USUAL_MARGIN * min(self.softness * depth, 1.0)


class LocalMargin:
    """Takes the depth from the gentlest of the best minima. Until there is one, it is 0.

    The probes have their own batch and generator, so they leave the descents' course alone.
    """

    def __init__(self, evaluate: Callable[[Floats], Floats]) -> None:
        self.reach = math.inf  # of that minimum's own ground
        self.is_cramped = False
        self.noise = 0.0  # how far the values of one point differ, at the best minimum
        self.value = math.inf
        self.level_reach = 0.0  # how far the ground beside a best minimum does not rise at all
        self._evaluate = evaluate
        self._rng = np.random.default_rng(0)
        self._ground: Ground | None = None
        self._probed: set[bytes] = set()
        self._margin = 0.0

    def above(self, best: float) -> float:
        return self._margin

    def measure(self, point: Floats, value: float, way_back: Floats | None, minima: Floats) -> None:
        """Starts anew from a better minimum."""
        self._ground = self._probe(point, value, way_back)
        self.level_reach = self._ground.level_reach
        self.value, self._probed = value, {point.tobytes()}
        repeats = [value, *self._evaluate(np.tile(point, (_REPEATS, 1))).tolist()]
        self.noise = max(height for height in repeats if height < math.inf) - min(repeats)
        self._fit_between(minima)

    def compare(self, best: Floats, values: Floats, minima: Floats) -> None:
        """Goes by the gentlest of these best minima. Only the first few are probed, each once."""
        for point, value in zip(best, values.tolist(), strict=True):
            if self._ground is None or len(self._probed) == _MOST_TO_COMPARE:
                break
            if point.tobytes() in self._probed:
                continue
            self._probed.add(point.tobytes())
            ground = self._probe(point, value, None)
            self.level_reach = max(self.level_reach, ground.level_reach)
            if 0 < ground.margin(minima) < self._ground.margin(minima):
                self._ground = ground
        self._fit_between(minima)

    def _fit_between(self, minima: Floats) -> None:
        """Counts only the ground that is near by the measure of these minima, not of the box."""
        if self._ground is None:
            return
        self.reach, _ = self._ground.extent(minima)
        self.is_cramped = self.reach * math.sqrt(self._ground.softness) < _CRAMPED
        self._margin = self._ground.margin(minima)

    def _probe(self, point: Floats, value: float, way_back: Floats | None) -> Ground:
        rings = np.multiply.outer(_RADII, _directions(len(point), way_back, self._rng))
        axes = _RADII[_AXIS_RING] * _both_ways(np.eye(len(point)))
        steps = np.concatenate((*rings, axes))
        probes = np.where(abs(point + steps) <= BOUND, point + steps, point - steps)
        heights = self._evaluate(probes)
        with np.errstate(over="ignore"):
            rises = abs(heights - value)
        rises[rises < NEAR_ROUNDING * abs(value)] = 0.0
        on_rings, on_axes = np.split(rises, [-len(axes)])
        # The gentlest way up counts, since a minimum may lie against a wall.
        gentlest = on_rings.reshape(len(_RADII), -1).min(axis=1)
        # A probe that lands in another minimum does not make this one shallow.
        profile = np.maximum.accumulate(gentlest).tolist()
        return Ground(point, profile, _softness(on_axes, profile[_AXIS_RING]))


def _directions(dim: int, way_back: Floats | None, rng: Rng) -> Floats:
    lines = _of_length_one(rng.standard_normal((_LINES, dim)))
    if way_back is not None:  # From a corner between penalties, few other ways lead out.
        lines[::2] = _of_length_one(_of_length_one(way_back) + lines[::2] / 8)
    return _both_ways(lines)


def _both_ways(lines: Floats) -> Floats:
    return np.concatenate((lines, -lines))


def _softness(on_axes: Floats, usual: float) -> float:
    """The share of the usual rise that is left along the gentlest coordinate that has any.

    A random line rises mostly by the coordinate whose bounds are the most generous.
    """
    gentlest = float(on_axes[on_axes > 0].min(initial=math.inf))
    return gentlest / usual if gentlest < usual < math.inf else 1.0


def _of_length_one(vectors: Floats) -> Floats:
    units: Floats = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return units


def _own_ground(rises: list[float], reach: float) -> tuple[float, float]:
    """How far the ground goes before a wall, up to `reach`, and how high it has risen there."""
    rings = [ring for ring in zip(_RADII.tolist(), rises, strict=True) if 0 < ring[1] < math.inf]
    growths = [outer / inner for (_, inner), (_, outer) in pairwise(rings)]
    usual = min(max(min(growths, default=0), _PARABOLIC), _FLATTEST)
    for (radius, _), growth in zip(rings, growths, strict=False):
        if growth > _WALL * usual:
            reach = min(reach, radius)
    power = math.log10(usual)
    heights = [rise * (reach / radius) ** power for radius, rise in rings if radius <= reach]
    depth = min(heights, default=0.0)
    # What rises out of level ground, or all at once, may be a penalty, and tells of no scale.
    is_cliff = 0 in rises or max(growths, default=0) < 2
    return reach, min(depth, 1.0) if is_cliff else depth
