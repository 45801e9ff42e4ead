from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("motion", "template")
@dataclass(frozen=True)
class Template:
    """Moves like the paper, but with an inertia that fades."""

    inertia: float = 0.9

    def __call__(self, colony: Colony, rng: np.random.Generator) -> np.ndarray:
        """Returns the new velocities, (n_tips, dim), which are added to the positions."""
        pull = rng.random(colony.positions.shape) * (colony.best_position - colony.positions)
        inertia = self.inertia * (1 - colony.progress / 2)
        return inertia * colony.velocities + 1.49 * (pull + colony.flow)
