from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("flow", "template")
@dataclass(frozen=True)
class Template:
    """Pulls each tip toward its best neighbour."""

    strength: float = 0.5

    def __call__(self, colony: Colony, rng: np.random.Generator) -> np.ndarray:
        """Returns a vector for each tip, (n_tips, dim)."""
        flow = np.zeros((colony.n_tips, colony.dim))
        for tip in range(colony.n_tips):
            neighbours = colony.graph.neighbours(tip)
            if len(neighbours):
                leader = neighbours[colony.potential[neighbours].argmax()]
                flow[tip] = self.strength * (colony.nodes[leader] - colony.nodes[tip])
        return flow
