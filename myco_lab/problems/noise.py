"""What a noisy objective's best points are really worth, and the signs of noise unannounced."""

import math
from functools import partial
from typing import Any

import numpy as np

from myco_lab.core.arrays import Floats, without_overflow
from myco_lab.core.errors import UsageError
from myco_lab.core.problem import Problem
from myco_lab.problems.protocol import TOLERANCE, error_of, is_below

MAX_REPEATS = 100_000
# Noise that is clipped at the optimum hits it every other time, and passes once in 1,000 runs.
_CONFIRMATIONS = 10
_ADVICE = "give suite.noise_free=FUNCTION or suite.repeats=30 (in a suite of your own, to Problem)"


def is_noisy(problem: Problem) -> bool:
    return problem.noise_free is not None or problem.repeats != 0


def check_judging(problem: Problem) -> None:
    if not isinstance(problem.repeats, int | np.integer) or not 0 <= problem.repeats <= MAX_REPEATS:
        raise UsageError(f"repeats must be from 0 to {MAX_REPEATS:,}, not {problem.repeats!r}")
    if is_noisy(problem) and problem.terms.constraints is not None:
        raise UsageError("a problem with constraints cannot be judged by noise_free or repeats")
    if problem.repeats and problem.noise_free is not None:
        raise UsageError("give a noisy objective either noise_free or repeats, not both")
    if problem.repeats and problem.optimum is not None:
        raise UsageError(
            "a mean of noisy values can lie below the optimum, so repeats gives values and no "
            "errors: leave the optimum out, or give noise_free"
        )


def check_optimum(problem: Problem, x: Floats, value: float) -> None:
    """Refuses a result that would count as solved and is not."""
    optimum = problem.optimum
    if optimum is None or error_of(value, optimum) > 0:
        return
    constraints = problem.terms.constraints
    if constraints is not None and constraints.has_equality:
        return  # Within the tolerance there are points below the exact optimum.
    if is_below(value, optimum):
        doubt = "" if is_noisy(problem) else f", or the objective is noisy: then {_ADVICE}"
        raise UsageError(
            f"the value {value:.10g} is below the stated optimum {optimum:.10g}. "
            f"The optimum is wrong{doubt}"
        )
    for _ in range(0 if is_noisy(problem) else _CONFIRMATIONS):
        again = problem(x)
        if not again - optimum < 2 * TOLERANCE and not math.isclose(again, value, rel_tol=1e-6):
            raise UsageError(
                f"the objective is noisy: one point gave {value:.10g} and then {again:.10g}; "
                f"{_ADVICE}"
            )


class Judge:
    """The algorithm searches `observed`, which has no optimum, so that no lucky draw ends it."""

    def __init__(self, problem: Problem) -> None:
        check_judging(problem)
        self._problem = problem
        self._best = math.inf
        self._points: dict[float, Floats] = {}  # Each one that was the best so far, by its value.
        self._verdicts: dict[float, Floats] = {math.inf: np.array([math.inf])}
        self.observed = Problem(
            self._observe,
            problem.bounds,
            batch=True,
            defined_outside=problem.defined_outside,
            integrality=problem.terms.integrality,
            log_scale=problem.terms.log_scale,
        )

    def _observe(self, points: Floats) -> Floats:
        values = self._problem.values_at(points)
        low, high = self._problem.bounds.T
        for i in np.flatnonzero(np.isfinite(values) & (values < self._best)):
            if values[i] < self._best and np.all((low <= points[i]) & (points[i] <= high)):
                self._best = values.item(i)
                self._points[self._best] = points[i]
        return values

    def worth(self, observed: float) -> float:
        """The true or mean value of the point that gave this one, or +inf if it has none."""
        problem = self._problem
        if observed not in self._verdicts:
            if problem.noise_free is not None:
                problem = Problem(problem.noise_free, problem.bounds, batch=problem.batch)
            copies = np.tile(self._points[observed], (problem.repeats or 1, 1))
            self._verdicts[observed] = problem.values_at(copies)
        values = self._verdicts[observed]
        return without_overflow(np.mean, values) if np.isfinite(values).all() else math.inf

    def notes(self, observed: float) -> dict[str, Any]:
        """For the record of a run, once its last point has been judged."""
        values, notes = self._verdicts[observed], {"noisy": True, "observed_value": observed}
        if len(values) > 1:
            deviation = without_overflow(partial(np.std, ddof=1), values)
            notes["value_sem"] = deviation / math.sqrt(len(values))
        return notes
