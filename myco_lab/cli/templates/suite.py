from dataclasses import dataclass

import numpy as np

from myco_lab import Problem, register


@register("suite", "template")
@dataclass(frozen=True)
class Template:
    """Shifted bowls, each steeper than the last."""

    shift: float = 1.5

    functions = (1, 2, 3)
    dims = (2, 10, 20)

    def budget(self, dim: int) -> int:
        return 2_000 * dim

    def __call__(self, function: int, dim: int, run: int) -> Problem:
        def bowl(points: np.ndarray) -> np.ndarray:
            values: np.ndarray = np.sum(np.abs(points - self.shift) ** function, axis=1)
            return values

        return Problem(bowl, [(-5, 5)] * dim, optimum=0.0, batch=True)
