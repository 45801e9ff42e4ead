from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("potential", "template")
@dataclass(frozen=True)
class Template:
    """Gives the better nodes a potential of 1, and the others 0."""

    share: float = 0.5

    def __call__(self, colony: Colony, rng: np.random.Generator) -> np.ndarray:
        """Returns a finite number for each node: tips, then anchors. Values may be +inf."""
        ranks = np.argsort(np.argsort(colony.node_values))
        return np.where(ranks < self.share * len(ranks), 1.0, 0.0)
