"""The way from a point down to a minimum.

Lengths are in the units of the search box, whose side is 200.
"""

import math

import numpy as np

from myco_lab.components.niching.archive import Archive, Bottom, Descending
from myco_lab.components.niching.distances import distances_to
from myco_lab.components.niching.quasi_newton import is_smooth, quasi_newton
from myco_lab.components.niching.strategy import LEAST_RADIUS, evolve
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.slots.interfaces import Rng

_FIRST_REACHES = (1e-2, 1.0)
_SURELY_HEADING_THERE = 1e-2
# A narrow valley falls so many times further than the points around an end show.
HIDDEN_FALL = 100


def descend_from_start(archive: Archive, x0: Floats, rng: Rng) -> Descending:
    """With short first steps, to stay in its basin, and to the end, however poor it looks."""
    value = (yield x0[np.newaxis]).item()
    if value == math.inf:
        return None
    for reach in _FIRST_REACHES:  # Ground may look level only because the steps are short.
        end = yield from descend(archive, x0, value, reach, rng, is_patient=True)
        if end is not None and not end.is_flat:
            break
    return end


def descend(
    archive: Archive,
    point: Floats,
    value: float,
    reach: float,
    rng: Rng,
    if_rough: bool = True,
    is_patient: bool = False,
) -> Descending:
    """The minimum below a point, by BFGS where the ground is smooth; or None if nothing new."""
    is_cramped = archive.margin.is_cramped
    if (yield from is_smooth(point, value, rng)):
        near = 0.0 if is_cramped else _SURELY_HEADING_THERE
        end = yield from quasi_newton(
            point, value, reach / 3, lambda *end: archive.gap(*end) < near, archive.rescales
        )
        if end is None:
            return None
        point, value = end
        if is_cramped:  # The strategy finishes the work.
            reach = min(reach, archive.margin.reach)
        elif (abs(point) == BOUND).all() or (yield from is_smooth(point, value, rng, hollow=True)):
            return (yield from archive.finish(Bottom(point, value), rng))
    elif not if_rough:
        return None
    return (yield from search(archive, point, value, reach, 1, rng, is_patient))


def search(
    archive: Archive,
    point: Floats,
    value: float,
    reach: float,
    size: float,
    rng: Rng,
    is_patient: bool = False,
) -> Descending:
    """As `descend`, by an evolution strategy with `size` times the usual brood.

    Unless patient, it stops early at a minimum that cannot come within the tolerance of the best.
    """
    dim = len(point)
    is_known = is_flat = was_hopeless = False
    is_finishing = reach < archive.fine_reach  # Any ground may look level to such steps.
    trail: list[Floats] = []  # The best point at each look.
    last_rise, finest_rise = 0.0, math.inf
    hope = 2 + 0.7 * dim  # The most that a value may yet fall, in units of the samples' rise.

    def is_done(best: Floats, height: float, radius: float, rise: float) -> bool:
        nonlocal is_known, is_flat, was_hopeless, last_rise, finest_rise
        trail.append(best)
        last_rise = rise
        if radius < archive.fine_reach and rise > 0:
            finest_rise = min(finest_rise, rise)
        archive.watch(trail, height)
        archive.best = min(archive.best, height)
        if radius < reach / 5:
            is_near = distances_to(archive.positions, best) < 2 * radius
            is_known = bool((is_near & archive.is_settled & (archive.values <= height)).any())
        has_converged = rise <= 1e-3 * archive.resolution
        is_flat = has_converged and len(trail) == 1 and not is_finishing
        is_in_noise = 0 < rise < 3 * archive.margin.noise
        is_hopeless = not height - hope * rise <= archive.best + archive.tolerance
        was_hopeless |= is_hopeless
        gives_up = is_hopeless and not is_patient
        return is_known or has_converged or is_in_noise or gives_up

    brood = round(size * (6 + 3 * math.log(dim)))
    point, value, radius = yield from evolve(point, value, reach, brood, is_done, rng)
    is_terrace = is_flat and value > archive.best + archive.resolution
    if is_terrace or value == math.inf:
        return None
    archive.has_misjudged |= was_hopeless and value <= archive.best + archive.tolerance
    blur = 2 * radius if is_known else radius
    bottom = Bottom(point, value, 0.0 if is_flat else blur, is_flat, way_back(trail, point))
    if archive.margin.noise:
        return bottom._replace(doubt=hope * archive.margin.noise)
    if is_known:
        return bottom
    if radius > LEAST_RADIUS and last_rise > 0:
        is_given_up = was_hopeless and not is_patient
        return bottom._replace(shortfall=(hope if is_given_up else HIDDEN_FALL) * last_rise)
    # The floats resolve no finer step, or no finer value.
    return bottom._replace(doubt=hope * finest_rise if finest_rise < math.inf else 0.0)


def way_back(trail: list[Floats], end: Floats) -> Floats | None:
    """The mean direction to the earlier best points, each of which may hug some wall."""
    steps = np.reshape(trail, (-1, len(end))) - end
    lengths = np.linalg.norm(steps, axis=1, keepdims=True)
    direction: Floats = (steps / np.where(lengths > 0, lengths, math.inf)).sum(axis=0)
    return direction if direction.any() else None
