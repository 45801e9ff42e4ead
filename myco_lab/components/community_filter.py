"""Which communities count."""

from dataclasses import dataclass

import numpy as np

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.colony import Colony
from myco_lab.core.interfaces import Rng
from myco_lab.core.kernels import kernel
from myco_lab.core.parameters import Count, Fraction
from myco_lab.core.registry import register


@kernel
def _dissolve(
    starts: Ints,
    columns: Ints | None,
    weights: Floats,
    is_complete: bool,
    labels: Ints,
    min_size: int,
    min_density: float,
) -> Ints:
    n = len(labels)
    sizes, edge_ends = np.zeros(n, np.int64), np.zeros(n, np.int64)
    for i in range(n):
        sizes[labels[i]] += 1
    for i in range(n):
        if is_complete:
            edge_ends[labels[i]] += sizes[labels[i]] - 1
            continue
        for entry in range(starts[i], starts[i + 1]):
            j = entry - starts[i] if columns is None else columns[entry]
            edge_ends[labels[i]] += weights[entry] > 0 and labels[j] == labels[i]
    # Each community takes its first member's number, so singletons can take their own.
    first_member = np.full(n, -1)
    kept = np.arange(n)
    for i in range(n):
        label, size = labels[i], sizes[labels[i]]
        if first_member[label] < 0:
            first_member[label] = i
        if size >= max(min_size, 2) and edge_ends[label] / (size * (size - 1)) >= min_density:
            kept[i] = first_member[label]
    return kept


@register("community_filter", "on")
@dataclass(frozen=True)
class SizeAndDensityFilter:
    """Dissolves a community into singletons if it is too small or has too few edges."""

    min_size: Count = 3  # n_min
    min_density: Fraction = 0.3  # ρ_min

    def __call__(self, colony: Colony, rng: Rng) -> Ints:
        graph = colony.graph
        starts, columns, weights, _ = graph.rows
        return _dissolve(
            starts,
            columns,
            weights,
            graph.is_complete,
            colony.raw_labels,
            self.min_size,
            self.min_density,
        )


@register("community_filter", "off")
@dataclass(frozen=True)
class NoFilter:
    """Keeps every community, as the released code does."""

    def __call__(self, colony: Colony, rng: Rng) -> Ints:
        return colony.raw_labels
