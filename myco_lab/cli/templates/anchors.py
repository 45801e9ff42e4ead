from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("anchors", "template")
@dataclass(frozen=True)
class Template:
    """Uses the best tips of this iteration as anchors."""

    count: int = 5

    def __call__(self, colony: Colony, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Returns positions, (K, dim), and values, (K,). To evaluate: `values = yield points`."""
        best = np.argsort(colony.values)[: self.count]
        return colony.positions[best], colony.values[best]
