"""Whether the end of a descent is a new minimum.

Lengths are in the units of the search box, whose side is 200.
"""

import math

from myco_lab.components.niching.archive import Archive, Bottom, Check
from myco_lab.components.niching.descents import descend
from myco_lab.components.niching.distances import distances_to
from myco_lab.core.slots.interfaces import Evaluating, Rng

SAME_PLACE = 1e-4
# Level ground longer than this is a flat floor. A curved one keeps a few points, well apart.
_LEAST_FLOOR = 2.0
_FLOOR_SPACING = 20.0
_FLOOR_POINTS = 20


def admit(archive: Archive, bottom: Bottom, rng: Rng) -> Evaluating[bool]:
    """Archives a minimum, unless the nearest shares its valley and is as good. True if new."""
    point, value, is_flat = bottom.point, bottom.value, bottom.is_flat
    archive.best = min(archive.best, value)
    # A plateau may have been the best ground so far.
    is_terrace = archive.is_flat & (archive.values > value + archive.resolution)
    if is_terrace.any():
        archive.keep(~is_terrace)
    is_new, apart_from = True, None
    # Other descents may change the archive while this one waits for values.
    while len(archive.values):
        distances = distances_to(archive.positions, point)
        nearest = distances.argmin()
        other = archive.row(int(nearest))
        if apart_from is not None and (apart_from == other.point).all():
            break
        apart_from = other.point
        if distances[nearest] > SAME_PLACE + bottom.blur:
            is_shared, has_floor = yield from _ground_between(archive, bottom, other, rng)
            is_flat |= has_floor
            if not is_shared:
                continue
        is_other = (archive.positions == other.point).all(axis=1)
        if value >= other.value - 1e-3 * archive.resolution:
            archive.is_flat |= is_other & is_flat
            archive.doubts[is_other] = max(other.doubt, bottom.doubt)
            return False
        archive.keep(~is_other)
        is_new = False
        if other.check == Check.PASSED and archive.are_level(bottom, other):
            bottom = bottom._replace(check=Check.PASSED)
    archive.add(bottom._replace(is_flat=is_flat))
    return is_new


def _ground_between(
    archive: Archive, new: Bottom, old: Bottom, rng: Rng
) -> Evaluating[tuple[bool, bool]]:
    """Whether two minima count as one, and whether they lie on a flat floor."""
    low, high = (new, old) if new.value < old.value else (old, new)
    probes = high.point + archive.hill_probes * (low.point - high.point)
    heights = yield probes
    distance = math.dist(low.point, high.point)
    margin = archive.resolution + low.doubt + high.doubt
    is_level = bool(high.value <= archive.best + margin)
    top = float(heights.max())
    has_hill = top > high.value + margin
    if not has_hill and top > high.value:
        has_hill = yield from archive.is_low_hill_between(high, low, rng)
    if not has_hill:
        if is_level:
            archive.highest_ignored = max(archive.highest_ignored, top - high.value)
            archive.widest_merge = max(archive.widest_merge, distance)
        return True, is_level and distance > _LEAST_FLOOR
    if not is_level or heights[0] == math.inf:
        return False, False
    # On a floor that is flat and curved, a point beside one end does not roll back to it.
    aside, is_near = math.dist(probes[0], high.point), distance < _FLOOR_SPACING
    end = yield from descend(archive, probes[0], heights.item(0), aside / 3, rng, is_near)
    if end is None or not archive.are_level(high, end):
        return False, False
    if not aside / 10 + end.blur < math.dist(end.point, high.point) < 1.5 * aside:
        return False, False
    if not (yield from archive.is_floor_between(high, end, rng)):
        return False, False
    archive.widest_merge = max(archive.widest_merge, math.dist(end.point, high.point))
    is_floor = distance > _LEAST_FLOOR * min(archive.margin.reach, 1.0)
    return is_near or bool(archive.is_flat.sum() >= _FLOOR_POINTS), is_floor
