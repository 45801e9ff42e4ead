from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("boundary", "template")
@dataclass(frozen=True)
class Template:
    """Redraws a coordinate that has left the box, and slows it."""

    damping: float = 0.5

    def __call__(self, colony: Colony, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Returns positions inside [-100, 100] and velocities, both (n_tips, dim)."""
        outside = np.abs(colony.positions) > 100
        positions = np.where(outside, rng.uniform(-100, 100, outside.shape), colony.positions)
        return positions, np.where(outside, self.damping, 1.0) * colony.velocities
