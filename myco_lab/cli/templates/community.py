from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("community", "template")
@dataclass(frozen=True)
class Template:
    """Splits the nodes by their rank along the first coordinate."""

    count: int = 3

    def __call__(self, colony: Colony, rng: np.random.Generator) -> np.ndarray:
        """Returns a whole number for each node. See also `colony.graph.to_networkx()`."""
        ranks = np.argsort(np.argsort(colony.nodes[:, 0]))
        return ranks * self.count // len(ranks)
