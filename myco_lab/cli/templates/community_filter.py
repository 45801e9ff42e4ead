from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("community_filter", "template")
@dataclass(frozen=True)
class Template:
    """Dissolves communities that are too large."""

    max_size: int = 20

    def __call__(self, colony: Colony, rng: np.random.Generator) -> np.ndarray:
        """Returns a whole number for each node, given `colony.raw_labels`."""
        labels = colony.raw_labels
        too_large = np.bincount(labels)[labels] > self.max_size
        return np.where(too_large, len(labels) + np.arange(len(labels)), labels)
