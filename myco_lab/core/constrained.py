"""The evaluator of a problem with constraints."""

import math
from typing import Any, NamedTuple

import numpy as np

from myco_lab.core.arrays import Floats, read_only
from myco_lab.core.compiled.kernels import kernel
from myco_lab.core.errors import BreachError, ComponentError
from myco_lab.core.evaluator import Evaluator, Measured
from myco_lab.core.problem import Problem
from myco_lab.core.slots.checks import objective_values
from myco_lab.core.slots.interfaces import FEASIBILITY, Feasibility
from myco_lab.core.slots.registry import is_built_in, name_of, usual_option


class Design(NamedTuple):
    """A point in the problem's coordinates, with what was found there."""

    x: Floats
    violation: float  # The sum of the constraints' values above 0.
    value: float
    constraints: Floats


@kernel
def _sifted(
    objective: Floats, constraints: Floats, violation: float, value: float, target: float
) -> tuple[Floats, bool, int, float]:
    """The objective at feasible points, whether there are any, and the last point to beat a design,
    with its violation.

    An objective that is not finite, and a constraint that is NaN, become +inf in place.
    """
    feasible, found = np.empty(len(objective)), -1
    for i in range(len(objective)):
        total = 0.0
        for k in range(constraints.shape[1]):
            if math.isnan(constraints[i, k]):
                constraints[i, k] = math.inf
            total += max(constraints[i, k], 0.0)
        if not math.isfinite(objective[i]):
            objective[i] = math.inf
        feasible[i] = objective[i] if total == 0 else math.inf
        is_better = total < violation or (total == violation and objective[i] < value)
        has_ended = violation == 0 and value <= target
        if is_better and objective[i] < math.inf and not has_ended:
            found, violation, value = i, total, objective[i]
    return feasible, feasible.min() < math.inf, found, violation


class ConstrainedEvaluator(Evaluator):
    """Hands the algorithm what the `feasibility` rule makes of each point.

    The rule has no say in the result. `best_value`, the checkpoints, the curve and the target
    count feasible points only, and `design` is the best of those or else the least violating.
    """

    is_constrained = True

    def __init__(
        self, problem: Problem, budget: int, rule: Feasibility | None = None, **options: Any
    ) -> None:
        assert problem.terms.constraints is not None
        self.constraints = problem.terms.constraints
        self.design: Design | None = None
        self.was_measured = False  # Whether the search has read the constraints' own values.
        self.last_feasible = 0  # The calls made by then, to within a batch.
        self.rule = usual_option(FEASIBILITY) if rule is None else rule
        self._measure_at = problem.measure_at
        self._pieces: list[tuple[Floats, Floats]] = []
        super().__init__(problem, budget, **options)
        self.defined_outside = False
        self._values_at = self._feasible_values
        self._function_of_one = None if problem.batch else self._feasible_value

    @property
    def best_x(self) -> Floats | None:
        return None if self.design is None else self.design.x.copy()

    def __call__(self, points: Floats) -> Floats:
        self._pieces.clear()
        if not len(super().__call__(points)):
            return np.empty(0)
        if len(self._pieces) > 1:  # A rule sees the same batches with and without `batch`.
            objectives, tables = zip(*self._pieces, strict=True)
            self._pieces = [(np.concatenate(objectives), np.concatenate(tables))]
        objective, constraints = self._pieces[0]
        progress = self.spent / self.budget
        if is_built_in(type(self.rule)):
            return self.rule(objective, constraints, progress)
        values = self.rule(read_only(objective), read_only(constraints), progress)
        try:
            return objective_values(values, objective.shape, "values")
        except BreachError as error:
            title = f'{FEASIBILITY} "{name_of(FEASIBILITY, self.rule)}"'
            raise ComponentError(f"{title} {error}") from None

    def details(self, values: Floats) -> Measured:
        if not len(values):
            return Measured(values, np.empty(0), np.empty((0, self.constraints.count)))
        self.was_measured = True
        return Measured(values, *self._pieces[0])

    def report(self, points: Floats, values: Floats, remark: str = "") -> None:
        """The minima of the rule's values need not be feasible, so none are kept."""

    def _feasible_value(self, x: Floats) -> float:
        return self._feasible_values(x[np.newaxis]).item()

    def _feasible_values(self, points: Floats) -> Floats:
        objective, constraints = self._measure_at(points)
        self._pieces.append((objective, constraints))
        _, violation, value, _ = self.design or (None, math.inf, math.inf, None)
        sifted = _sifted(objective, constraints, violation, value, self.target)
        feasible, has_any, found, violation = sifted
        if has_any:
            self.last_feasible = self.calls
        if found >= 0:
            x, value, row = points[found], objective.item(found), constraints[found]
            self.design = Design(x.copy(), violation, value, row.copy())
        return feasible


def evaluator_for(
    problem: Problem, budget: int, rule: Feasibility | None = None, **options: Any
) -> Evaluator:
    """The rule plays no part on a problem without constraints."""
    if problem.terms.constraints is None:
        return Evaluator(problem, budget, **options)
    return ConstrainedEvaluator(problem, budget, rule, **options)
