"""A problem with several global minima, and the measures of how many a run has found."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from myco_lab.core.arrays import Floats
from myco_lab.core.optima import distinct
from myco_lab.core.problem import Problem
from myco_lab.core.slots.parameters import Count, Positive, convert

ACCURACIES = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)


class NichingProblem(Problem):
    """A `Problem` with several global minima, all of which a run should find.

    A run on it spends its whole budget, and is scored by the optima that it reports. The
    algorithm is not told `optimum`, `n_optima` or `radius`.

    Args:
        function: The objective.
        bounds: A finite (low, high) pair for each coordinate, or `scipy.optimize.Bounds`.
        optimum: The value at the global minima.
        n_optima: The number of global minima.
        radius: The distance within which two points count as the same minimum.
        batch: Whether `function` takes many points at once, (n, D), and returns (n,).

    Examples:
        >>> import myco_lab
        >>> wells = myco_lab.NichingProblem(
        ...     lambda x: (x[0] ** 2 - 4) ** 2, [(-5, 5)], optimum=0, n_optima=2, radius=0.1
        ... )
        >>> result = myco_lab.find_optima(wells, wells.bounds, budget=2000)
        >>> wells.score(result.xl)
        {'peak_ratio': 1.0, 'f1': 1.0}
    """

    optimum: float

    def __init__(
        self,
        function: Callable[[Floats], Any],
        bounds: Any,
        *,
        optimum: float,
        n_optima: int,
        radius: float,
        batch: bool = False,
    ) -> None:
        super().__init__(function, bounds, optimum=convert("optimum", optimum, float), batch=batch)
        self.n_optima: int = convert("n_optima", n_optima, Count)
        self.radius: float = convert("radius", radius, Positive)

    def score(self, points: ArrayLike) -> dict[str, float]:
        """Scores the points that an algorithm gives as the global minima.

        The points are evaluated afresh, so no algorithm's word is taken for their values.

        Args:
            points: The reported points, (k, D).

        Returns:
            A dict of two measures, each a mean over the five accuracies from 1e-1 to 1e-5.
            `peak_ratio` is the share of the global minima that were found. `f1` is the harmonic
            mean of that and the share of the points that are distinct global minima.

        Examples:
            >>> import myco_lab
            >>> problem = myco_lab.get_problem("cec2013_niching", function=4)  # Himmelblau's
            >>> problem.score([[3, 2]])  # one of its four minima
            {'peak_ratio': 0.25, 'f1': 0.4}
        """
        reported = np.array(points, np.float64, ndmin=2)
        if not reported.size:
            return {"peak_ratio": 0.0, "f1": 0.0}
        values = self(reported)
        with np.errstate(over="ignore"):
            errors = values - self.optimum
        errors = errors[distinct(reported, errors, max(ACCURACIES), self.radius)]
        found = np.minimum([(abs(errors) <= level).sum() for level in ACCURACIES], self.n_optima)
        # The harmonic mean of found / n_optima and found / reported.
        f1 = 2 * found / (self.n_optima + len(reported))
        return {"peak_ratio": float(found.mean() / self.n_optima), "f1": float(f1.mean())}
