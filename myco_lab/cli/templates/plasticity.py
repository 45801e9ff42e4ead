from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("plasticity", "template")
@dataclass(frozen=True)
class Template:
    """Thickens cords inside a community, and thins those between two."""

    rate: float = 0.02

    def __call__(self, colony: Colony, rng: np.random.Generator) -> None:
        """Stores new conductances, which weigh the next iteration's graph."""
        cords = colony.graph.tip_edges
        inside = colony.labels[cords[:, 0]] == colony.labels[cords[:, 1]]
        revised = colony.cords.get(cords) * np.where(inside, 1 + self.rate, 1 - self.rate)
        colony.cords.set(cords, revised.clip(0.1, 5.0))
