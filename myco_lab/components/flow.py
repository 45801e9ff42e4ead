"""Flow: each tip's pull toward its better neighbours."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.colony import Colony
from myco_lab.core.interfaces import Rng
from myco_lab.core.kernels import vector_kernel
from myco_lab.core.parameters import Range
from myco_lab.core.registry import register

# exp(x) is safe from overflow and underflow up to here.
_MAX_EXPONENT = 600.0


@vector_kernel
def _flow(
    starts: Ints,
    columns: Ints | None,
    weights: Floats,
    nodes: Floats,
    n_tips: int,
    potential: Floats,
    labels: Ints,
    kappa: float,
    intra: float,
    inter: float,
) -> Floats:
    n, dim = nodes.shape
    axes = np.ascontiguousarray(nodes.T)
    flow = np.zeros((n_tips, dim))
    messages = np.empty(n)
    # Eq. 8 equals odds[j] / (odds[i] + odds[j]), which needs one exp a node and not one an edge.
    odds = np.empty(n)
    use_odds = True
    for j in range(n):
        exponent = kappa * (potential[j] - potential[0])
        use_odds &= abs(exponent) < _MAX_EXPONENT
        odds[j] = math.exp(exponent)

    for i in range(n_tips):
        row = weights[starts[i] : starts[i + 1]]
        first = starts[i]
        total = 0.0
        for k in range(len(row)):
            j = k if columns is None else columns[first + k]
            if use_odds:
                gate = odds[j] / (odds[i] + odds[j])
            else:
                gate = 1 / (1 + math.exp(kappa * (potential[i] - potential[j])))  # Eq. 8
            messages[k] = (intra if labels[j] == labels[i] else inter) * row[k] * gate  # Eq. 7
            total += messages[k]
        if total > 0:
            for d in range(dim):
                here, pull = axes[d, i], 0.0
                for k in range(len(row)):
                    j = k if columns is None else columns[first + k]
                    pull += messages[k] * (axes[d, j] - here)
                flow[i, d] = pull / total  # Eq. 9
    return flow


@register("flow", "on")
@dataclass(frozen=True)
class GatedFlow:
    """Averages the steps to a tip's neighbours, by weight, potential and community (Eq. 7-9)."""

    intra: Annotated[float, Range(0, 1e6)] = 1.0  # λ_intra
    inter: Annotated[float, Range(0, 1e6)] = 0.3  # λ_inter

    def __call__(self, colony: Colony, rng: Rng) -> Floats:
        starts, columns, weights, _ = colony.graph.rows
        return _flow(
            starts,
            columns,
            weights,
            colony.nodes,
            colony.n_tips,
            colony.potential,
            colony.labels,
            colony.kappa,
            self.intra,
            self.inter,
        )


@register("flow", "off")
@dataclass(frozen=True)
class NoFlow:
    """Gives no pull, so that the graph acts only through the kick."""

    def __call__(self, colony: Colony, rng: Rng) -> Floats:
        return np.zeros((colony.n_tips, colony.dim))
