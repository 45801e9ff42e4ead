"""Plasticity: cords that thicken with use."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.colony import Colony
from myco_lab.core.interfaces import Rng
from myco_lab.core.kernels import vector_kernel
from myco_lab.core.parameters import Fraction, Magnitude, NonNegative, Positive, Range
from myco_lab.core.registry import register


@vector_kernel
def _revise(
    starts: Ints,
    columns: Ints | None,
    weights: Floats,
    lengths: Floats,
    nodes: Floats,
    flow: Floats,
    conductances: Floats,
    places: Ints | None,
    reinforcement: float,
    decay: float,
    alignment: float,
    lowest: float,
    highest: float,
    tolerance: float,
) -> None:
    n_tips, dim = flow.shape
    heading = np.zeros((n_tips, dim))
    flowing = np.empty(n_tips, np.bool_)
    for i in range(n_tips):
        squared = 0.0
        for d in range(dim):
            squared += flow[i, d] ** 2
        flowing[i] = math.sqrt(squared) >= tolerance
        if flowing[i]:
            for d in range(dim):
                heading[i, d] = flow[i, d] / math.sqrt(squared)  # Eq. 2

    cord = 0
    for i in range(n_tips):
        for entry in range(starts[i], starts[i + 1]):
            j = entry - starts[i] if columns is None else columns[entry]
            if j <= i or j >= n_tips or weights[entry] == 0:
                continue
            forward = backward = 0.0
            for d in range(dim):
                step = nodes[j, d] - nodes[i, d]
                forward += step * heading[i, d]
                backward -= step * heading[j, d]
            place = i * n_tips + j if places is None else places[cord]
            cord += 1
            g = conductances[place]
            for tip, along in ((i, forward), (j, backward)):
                if flowing[tip]:
                    if lengths[entry] < tolerance:
                        continue
                    score = along / lengths[entry]  # Eq. 3
                    if score > alignment:
                        g = min(highest, g * (1 + reinforcement * score))  # Eq. 4
                g = max(lowest, (1 - decay) * g)  # Eq. 5
            conductances[place] = g


@register("plasticity", "on")
@dataclass(frozen=True)
class AlignmentPlasticity:
    """Reinforces cords that point along a tip's flow, and decays them all (Eq. 2-5)."""

    reinforcement: NonNegative = 0.05  # η
    decay: Fraction = 0.02  # δ
    alignment: Annotated[float, Range(-1, 1)] = 0.3  # τ_align
    min_conductance: Magnitude = 0.1  # g_min
    max_conductance: Magnitude = 5.0  # g_max
    tolerance: Positive = 1e-10  # τ_0

    def __post_init__(self) -> None:
        if self.min_conductance > self.max_conductance:
            raise ValueError(
                f"min_conductance ({self.min_conductance:g}) must not exceed "
                f"max_conductance ({self.max_conductance:g})"
            )

    def __call__(self, colony: Colony, rng: Rng) -> None:
        graph, cords = colony.graph, colony.cords
        starts, columns, weights, lengths = graph.rows
        places = None if cords.is_matrix else cords.places(graph.tip_edges)
        _revise(
            starts,
            columns,
            weights,
            lengths,
            colony.nodes,
            colony.flow,
            cords.stored,
            places,
            self.reinforcement,
            self.decay,
            self.alignment,
            self.min_conductance,
            self.max_conductance,
            self.tolerance,
        )


@register("plasticity", "off")
@dataclass(frozen=True)
class NoPlasticity:
    """Leaves every conductance at its first value."""

    def __call__(self, colony: Colony, rng: Rng) -> None:
        return None
