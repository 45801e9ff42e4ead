from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("init", "template")
@dataclass(frozen=True)
class Template:
    """Starts the tips in a normal cloud around the centre of the box."""

    spread: float = 40.0

    def __call__(self, colony: Colony, rng: np.random.Generator) -> np.ndarray:
        """Returns the first positions, (n_tips, dim), inside [-100, 100]."""
        return rng.normal(0.0, self.spread, (colony.n_tips, colony.dim)).clip(-100, 100)
