from dataclasses import dataclass

import numpy as np

from myco_lab import Evaluator, register


@register("algorithm", "template")
@dataclass(frozen=True)
class Template:
    """Samples around the best point, ever closer."""

    population_size: int = 20

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        """Searches [-100, 100]^dim. `evaluate` ends the run by raising."""
        rng = np.random.default_rng(seed)
        best = rng.uniform(-100, 100, evaluate.dim) if evaluate.x0 is None else evaluate.x0
        best_value = evaluate(best[np.newaxis])[0]
        while True:
            step = 50 * 1e-6 ** (evaluate.spent / evaluate.budget)
            points = rng.normal(best, step, (self.population_size, evaluate.dim)).clip(-100, 100)
            values = evaluate(points)
            if values.min() <= best_value:
                best, best_value = points[values.argmin()], values.min()
