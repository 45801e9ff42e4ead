"""Two ways from known minima to new ones."""

import math

import numpy as np
from numpy.typing import ArrayLike

from myco_lab.components.niching.archive import Archive, Descending
from myco_lab.components.niching.descents import descend, search
from myco_lab.components.niching.distances import are_clear, distances_to
from myco_lab.core.arrays import BOUND, Bools, Floats, Ints
from myco_lab.core.slots.interfaces import Rng

_LEAPS_A_DIMENSION = 16
_SIDESTEP_SHARE = 0.4
_LARGEST_BROOD = 4


def log_uniform(low: float, high: float, rng: Rng) -> float:
    return float(low * (high / low) ** rng.random())


def leaps(archive: Archive, count: int, rng: Rng) -> list[Descending]:
    if len(archive.values) < 2 or not count:
        return []
    promise = _promise(archive)
    is_settled = archive.is_settled
    if is_settled.any():
        # Small basins lie beside small basins, so these all take turns alike.
        isolation = archive.isolation[is_settled]
        promise[is_settled] = _weighed(np.median(isolation), len(isolation) / 2)
    return [_leap(archive, k, rng) for k in _parents(promise, archive.tries["leap"], count)]


def hops(archive: Archive, count: int, rng: Rng) -> list[Descending]:
    if not len(archive.values) or not count:
        return []
    return [_hop(archive, k, rng) for k in _parents(_promise(archive), archive.tries["hop"], count)]


def _promise(archive: Archive) -> Floats:
    """A good minimum far from any better one may lie in a funnel. A settled one has no promise."""
    promise = np.zeros(len(archive.values))
    others = np.flatnonzero(~archive.is_settled)
    others = others[archive.values[others].argsort(kind="stable")]
    ranks = np.arange(len(promise) - len(others), len(promise))
    promise[others] = _weighed(archive.isolation[others], ranks)
    return promise


def _weighed(isolation: ArrayLike, rank: ArrayLike) -> Floats:
    promise: Floats = np.square(np.square(isolation)) / np.add(rank, 5)
    return promise


def _parents(promise: Floats, tries: Ints, count: int) -> list[int]:
    """Shares out the tries in proportion to the promise."""
    chosen = _lowest(-promise / (1 + tries), count)
    chosen = chosen[promise[chosen] > 0]
    tries[chosen] += 1
    return [*map(int, chosen)]


def _lowest(keys: Floats, count: int) -> Ints:
    """The places of the `count` lowest keys. Unlike argpartition's, ties fall alike everywhere."""
    last = min(count, len(keys)) - 1
    bar = np.partition(keys, last)[last]
    return np.concatenate((np.flatnonzero(keys < bar), np.flatnonzero(keys == bar)))[:count]


def _hop(archive: Archive, parent: int, rng: Rng) -> Descending:
    """Searches around a minimum, widely enough to see past its ripples, or from beside it."""
    start, isolation = archive.positions[parent], archive.isolation[parent]
    distances = distances_to(archive.positions, start)
    spacing = distances[_lowest(distances, 4)].max() or math.inf
    reach = log_uniform(min(0.05 * isolation, 0.3 * spacing), 0.5 * isolation, rng)
    if rng.random() < _SIDESTEP_SHARE:
        step = rng.normal(0, reach / math.sqrt(len(start)), len(start))
        return search(archive, (start + step).clip(-BOUND, BOUND), math.inf, 0.3 * reach, 1, rng)
    return search(archive, start, math.inf, reach, log_uniform(1, _LARGEST_BROOD, rng), rng)


def _leap(archive: Archive, parent: int, rng: Rng) -> Descending:
    """Adds to a minimum the differences between others, since ripples and symmetries repeat."""
    origin, height = archive.positions[parent], archive.values.item(parent)
    mates = np.concatenate((_mates(archive, origin, rng), (origin,)))
    first, second = rng.integers(len(mates), size=(2, _LEAPS_A_DIMENSION * len(origin)))
    steps = mates[first] - mates[second]
    points = (origin + steps).clip(-BOUND, BOUND)
    is_clear: Bools = are_clear(points, archive.positions, 0.02 * np.linalg.norm(steps, axis=1))
    if not is_clear.any():
        return None
    points = points[is_clear]
    values = yield points
    # The lowest point is often on the slopes of a known minimum, so prefer the loneliest good one.
    good = np.flatnonzero(values < height + archive.resolution)[:_LEAPS_A_DIMENSION]
    best = max(good, key=lambda k: archive.gap(points[k], values.item(k)), default=values.argmin())
    point, value = points[best], values.item(best)
    if value == math.inf:
        return None
    reach = 0.05 * archive.gap(point, math.inf)
    return (yield from descend(archive, point, value, reach, rng, if_rough=value < height))


def _mates(archive: Archive, origin: Floats, rng: Rng) -> Floats:
    """The best minima of a neighbourhood of random size, less those that crowd a better one."""
    distances = distances_to(archive.positions, origin)
    others = np.flatnonzero(archive.isolation >= 0.05 * distances)
    near = others[_lowest(distances[others], round(log_uniform(4, len(others), rng)))]
    return archive.positions[near[_lowest(archive.values[near], 5 + len(origin))]]
