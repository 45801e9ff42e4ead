"""Exact nearest neighbours, by a k-d tree whose leaves are one set of lanes each."""

import math

import numpy as np

from myco_lab.core import lanes
from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.kernels import kernel, lean_kernel
from myco_lab.core.lanes import WIDTH


@lean_kernel
def _select(order: Ints, keys: Floats, low: int, high: int, middle: int) -> None:
    """Rearranges order[low:high + 1] so that no key before `middle` exceeds one from it on."""
    while low < high:
        pivot, left, right = keys[order[middle]], low, high
        while left <= right:
            while keys[order[left]] < pivot:
                left += 1
            while keys[order[right]] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                left, right = left + 1, right - 1
        low, high = (left if right < middle else low), (right if middle < left else high)


@kernel
def _tree_order(nodes: Floats) -> Ints:
    """The nodes in the order of a k-d tree's leaves, all full but the last."""
    order = np.arange(len(nodes))
    pending = [(0, len(nodes))]
    while pending:
        start, stop = pending.pop()
        if stop - start <= WIDTH:
            continue
        widest, widest_extent = 0, 0.0
        for d in range(nodes.shape[1]):
            low, high = math.inf, -math.inf
            for place in range(start, stop):
                low, high = min(low, nodes[order[place], d]), max(high, nodes[order[place], d])
            if high - low > widest_extent:
                widest, widest_extent = d, high - low
        middle = start + (stop - start + 2 * WIDTH - 1) // (2 * WIDTH) * WIDTH
        _select(order, nodes[:, widest], start, stop - 1, middle)
        pending.append((start, middle))
        pending.append((middle, stop))
    return order


@kernel
def _leaves(nodes: Floats, order: Ints) -> tuple[Floats, Floats, Floats]:
    """Each leaf's coordinates, (leaves, D, lanes), and the corners of the leaves' boxes."""
    n, dim = nodes.shape
    count = (n + WIDTH - 1) // WIDTH
    groups = (count + WIDTH - 1) // WIDTH
    leaves = np.full((count, dim, WIDTH), math.inf)
    lows, highs = np.full((groups, dim, WIDTH), math.inf), np.full((groups, dim, WIDTH), -math.inf)
    for place in range(n):
        leaf = place // WIDTH
        for d in range(dim):
            x, corner = nodes[order[place], d], (leaf // WIDTH, d, leaf % WIDTH)
            leaves[leaf, d, place % WIDTH] = x
            lows[corner], highs[corner] = min(lows[corner], x), max(highs[corner], x)
    return leaves, lows, highs


@kernel
def nearest_pairs(nodes: Floats, k: int) -> Ints:
    """Each node paired with its k nearest others, the lower number first. Needs k < M."""
    n, dim = nodes.shape
    order = _tree_order(nodes)
    leaves, lows, highs = _leaves(nodes, order)
    pairs = np.empty((n * k, 2), np.int64)
    nearest, distances = np.zeros(k, np.int64), np.empty(k)
    gaps, found = np.empty(WIDTH), np.empty(WIDTH)
    for place in range(n):
        i, own_leaf = order[place], place // WIDTH
        distances[:] = math.inf
        # Near leaves first, so that the k-th distance soon rules out the far ones.
        for step in range(2 * len(lows)):
            group = own_leaf // WIDTH ^ step
            if group >= len(lows):
                continue
            gap = lanes.spread(0.0)
            for d in range(dim):
                below = lanes.load(lows, (group * dim + d) * WIDTH) - nodes[i, d]
                above = nodes[i, d] - lanes.load(highs, (group * dim + d) * WIDTH)
                outside = lanes.maximum(lanes.maximum(below, above), 0.0)
                gap += outside * outside
            if not lanes.any_set(gap < distances[k - 1]):
                continue
            lanes.store(gaps, 0, gap)
            for turn in range(WIDTH):
                leaf = group * WIDTH + (own_leaf % WIDTH ^ turn)
                if not gaps[leaf % WIDTH] < distances[k - 1]:
                    continue
                squared = lanes.spread(0.0)
                for d in range(dim):
                    offset = lanes.load(leaves, (leaf * dim + d) * WIDTH) - nodes[i, d]
                    squared += offset * offset
                if lanes.any_set(squared < distances[k - 1]):
                    lanes.store(found, 0, squared)
                    _admit(found, leaf * WIDTH, place, nearest, distances)
        for rank in range(k):
            j = order[nearest[rank]]
            pairs[i * k + rank, 0], pairs[i * k + rank, 1] = min(i, j), max(i, j)
    return pairs


@lean_kernel
def _admit(found: Floats, first: int, own: int, nearest: Ints, distances: Floats) -> None:
    """Merges one leaf's squared distances into the sorted list of the nearest so far."""
    for lane in range(WIDTH):
        rank = len(nearest) - 1
        if found[lane] < distances[rank] and first + lane != own:
            while rank and distances[rank - 1] > found[lane]:
                nearest[rank], distances[rank] = nearest[rank - 1], distances[rank - 1]
                rank -= 1
            nearest[rank], distances[rank] = first + lane, found[lane]
