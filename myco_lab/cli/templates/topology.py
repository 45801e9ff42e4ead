from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, Graph, register


@register("topology", "template")
@dataclass(frozen=True)
class Template:
    """Joins each node to a few others at random."""

    links: int = 2

    def __call__(self, colony: Colony, rng: np.random.Generator) -> Graph:
        """Returns the graph of `colony.nodes`: the tips, then the anchors."""
        count = len(colony.nodes)
        owners = np.repeat(np.arange(count), self.links)
        return colony.connect(np.column_stack((owners, rng.integers(count, size=len(owners)))))
