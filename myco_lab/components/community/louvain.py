"""The Louvain method (Blondel et al., 2008), compiled."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.colony import Colony
from myco_lab.core.interfaces import Rng
from myco_lab.core.kernels import kernel, vector_kernel
from myco_lab.core.parameters import Positive, Range
from myco_lab.core.registry import register

Seed = Annotated[int, Range(0, 2**31 - 1)]

# As in networkx: a level that adds less modularity than this is the last.
_MIN_LEVEL_GAIN = 1e-7
# A move must beat rounding, or two nodes could swap for ever.
_MIN_MOVE_GAIN = 1e-12
_MAX_PASSES = 1000


@kernel
def _shuffled(n: int, seed: int) -> Ints:
    """A permutation that depends on the seed alone, from a linear congruential generator."""
    order = np.arange(n)
    state = seed
    for i in range(n - 1, 0, -1):
        state = state * 6364136223846793005 + 1442695040888963407
        j = (((state >> 33) & 0x7FFFFFFF) * (i + 1)) >> 31
        order[i], order[j] = order[j], order[i]
    return order


@kernel
def _renumber(labels: Ints) -> int:
    """Numbers the communities from 0 in place, and returns how many there are."""
    numbers = np.full(len(labels), -1)
    count = 0
    for i in range(len(labels)):
        if numbers[labels[i]] < 0:
            numbers[labels[i]] = count
            count += 1
        labels[i] = numbers[labels[i]]
    return count


@vector_kernel
def _move_dense(
    matrix: Floats, strengths: Floats, pressure: float, seed: int
) -> tuple[Ints, float]:
    """Moves nodes to better communities until none moves. Returns labels and the gain."""
    n = len(strengths)
    labels, sizes, totals = np.arange(n), np.ones(n, np.int64), strengths.copy()
    links = matrix.copy()  # links[c, i]: the weight between community c and node i
    alive, n_alive = np.arange(n), n
    order, gained = _shuffled(n, seed), 0.0
    settled = 0
    for _ in range(_MAX_PASSES):
        for i in order:
            if settled == n:
                return labels, gained
            settled += 1
            home, cost = labels[i], pressure * strengths[i]
            totals[home] -= strengths[i]
            stay = links[home, i] - cost * totals[home]
            best, best_gain = home, max(stay, 0.0) + _MIN_MOVE_GAIN * strengths[i]
            for k in range(n_alive):
                gain = links[alive[k], i] - cost * totals[alive[k]]
                if gain > best_gain:
                    best, best_gain = alive[k], gain
            totals[best] += strengths[i]
            if best == home:
                continue
            labels[i], settled = best, 0
            gained += best_gain - stay
            sizes[best] += 1
            sizes[home] -= 1
            for j in range(n):
                links[best, j] += matrix[i, j]
            if sizes[home]:
                for j in range(n):
                    links[home, j] -= matrix[i, j]
            else:
                n_alive -= 1
                for k in range(n_alive):
                    if alive[k] == home:
                        alive[k] = alive[n_alive]
    return labels, gained


@vector_kernel
def _louvain_dense(weights: Floats, n: int, resolution: float, seed: int) -> Ints:
    matrix = weights.reshape(n, n)
    strengths = np.zeros(n)
    for i in range(n):
        for j in range(n):
            strengths[j] += matrix[i, j]
    total = strengths.sum()
    partition = np.arange(n)
    while total > 0:
        labels, gained = _move_dense(matrix, strengths, resolution / total, seed)
        size, count = len(labels), _renumber(labels)
        for node in range(n):
            partition[node] = labels[partition[node]]
        if count == size or 2 * gained / total <= _MIN_LEVEL_GAIN:
            break
        rows, merged, merged_strengths = (
            np.zeros((count, size)),
            np.zeros((count, count)),
            np.zeros(count),
        )
        for i in range(size):
            merged_strengths[labels[i]] += strengths[i]
            for j in range(size):
                rows[labels[i], j] += matrix[i, j]
        for c in range(count):
            for j in range(size):
                merged[c, labels[j]] += rows[c, j]
            merged[c, c] = 0.0
        matrix, strengths = merged, merged_strengths
    return partition


@kernel
def _move_sparse(
    starts: Ints, columns: Ints, weights: Floats, strengths: Floats, pressure: float, seed: int
) -> tuple[Ints, float]:
    """As `_move_dense`, but each visit adds up the node's links from its own edges."""
    n = len(strengths)
    labels, totals = np.arange(n), strengths.copy()
    links = np.zeros(n)
    order, gained = _shuffled(n, seed), 0.0
    settled = 0
    for _ in range(_MAX_PASSES):
        for i in order:
            if settled == n:
                return labels, gained
            settled += 1
            for entry in range(starts[i], starts[i + 1]):
                links[labels[columns[entry]]] += weights[entry]
            home, cost = labels[i], pressure * strengths[i]
            totals[home] -= strengths[i]
            stay = links[home] - cost * totals[home]
            best, best_gain = home, max(stay, 0.0) + _MIN_MOVE_GAIN * strengths[i]
            for entry in range(starts[i], starts[i + 1]):
                community = labels[columns[entry]]
                gain = links[community] - cost * totals[community]
                links[community] = 0.0
                if gain > best_gain:
                    best, best_gain = community, gain
            totals[best] += strengths[i]
            if best != home:
                labels[i], settled = best, 0
                gained += best_gain - stay
    return labels, gained


@kernel
def _merge_sparse(
    starts: Ints, columns: Ints, weights: Floats, labels: Ints, count: int
) -> tuple[Ints, Ints, Floats]:
    """The graph of communities, without loops."""
    first_member, next_member = np.full(count, -1), np.empty(len(labels), np.int64)
    for i in range(len(labels)):
        next_member[i], first_member[labels[i]] = first_member[labels[i]], i
    new_starts = np.zeros(count + 1, np.int64)
    new_columns, new_weights = np.empty_like(columns), np.zeros_like(weights)
    place_of, filled = np.full(count, -1), 0
    for community in range(count):
        i = first_member[community]
        while i >= 0:
            for entry in range(starts[i], starts[i + 1]):
                other = labels[columns[entry]]
                if other == community:
                    continue
                if place_of[other] < new_starts[community]:
                    place_of[other], new_columns[filled] = filled, other
                    filled += 1
                new_weights[place_of[other]] += weights[entry]
            i = next_member[i]
        new_starts[community + 1] = filled
    return new_starts, new_columns[:filled], new_weights[:filled]


@kernel
def _louvain_sparse(
    starts: Ints, columns: Ints, weights: Floats, resolution: float, seed: int
) -> Ints:
    n = len(starts) - 1
    strengths = np.zeros(n)
    for entry in range(len(columns)):
        strengths[columns[entry]] += weights[entry]
    total = strengths.sum()
    partition = np.arange(n)
    while total > 0:
        labels, gained = _move_sparse(starts, columns, weights, strengths, resolution / total, seed)
        size, count = len(labels), _renumber(labels)
        for node in range(n):
            partition[node] = labels[partition[node]]
        if count == size or 2 * gained / total <= _MIN_LEVEL_GAIN:
            break
        starts, columns, weights = _merge_sparse(starts, columns, weights, labels, count)
        merged_strengths = np.zeros(count)
        for i in range(size):
            merged_strengths[labels[i]] += strengths[i]
        strengths = merged_strengths
    return partition


@register("community", "louvain")
@dataclass(frozen=True)
class Louvain:
    """Maximises weighted modularity by the Louvain method, compiled."""

    resolution: Positive = 1.0
    seed: Seed = 42

    def __call__(self, colony: Colony, rng: Rng) -> Ints:
        graph = colony.graph
        starts, columns, weights, _ = graph.rows
        if columns is None:
            return _louvain_dense(weights, graph.n_nodes, self.resolution, self.seed)
        return _louvain_sparse(starts, columns, weights, self.resolution, self.seed)
