from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("kick", "template")
@dataclass(frozen=True)
class Template:
    """Pushes the worst tip, less and less as the budget runs out."""

    scale: float = 0.1

    def __call__(self, colony: Colony, rng: np.random.Generator) -> np.ndarray:
        """Returns the velocities after the kick, (n_tips, dim)."""
        velocities = colony.velocities.copy()
        size = self.scale * colony.radius * (1 - colony.progress)
        velocities[colony.values.argmax()] += rng.normal(0.0, size, colony.dim)
        return velocities
