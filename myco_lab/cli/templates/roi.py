from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from myco_lab import Colony, register


@register("roi", "template")
@dataclass(frozen=True)
class Template:
    """Tries a point near the incumbent."""

    scale: float = 0.01

    def __call__(
        self, colony: Colony, rng: np.random.Generator
    ) -> Generator[np.ndarray, np.ndarray, tuple[np.ndarray, float]]:
        """Yields points, (n, dim), for their values. Returns a point and its value, or None."""
        step = rng.normal(0.0, self.scale * colony.radius, colony.dim)
        point = (colony.best_position + step).clip(-100, 100)
        values = yield point[np.newaxis]
        return point, values[0]
