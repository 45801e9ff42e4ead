"""The arguments that `minimize` and `Optimizer` share, and the result that both give."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from myco_lab.components.feasibility import FeasibilityRules
from myco_lab.core.arrays import Floats
from myco_lab.core.constrained import ConstrainedEvaluator, evaluator_for
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.problem import Problem
from myco_lab.core.slots.parameters import Range, convert
from myco_lab.library.algorithm import parameters_named

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

Seed = int | np.random.Generator | None


def read_seed(seed: Seed) -> int:
    """A whole number that repeats the run. A Generator is advanced by one draw."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**63))
    number: int = convert("seed", seed, Annotated[int, Range(0)])
    return number


def problem_keywords(settings: dict[str, Any], **keywords: Any) -> dict[str, Any]:
    """Those that were given, but for any that names a parameter of the user's algorithm."""
    given = {name: value for name, value in keywords.items() if value is not None}
    for name in given.keys() & parameters_named(settings) if given else ():
        settings[name] = given.pop(name)
    return given


def make_evaluator(
    problem: Problem, budget: float, target: float | None, sign: float, x0: Any
) -> Evaluator:
    """`sign` is -1 to maximise; the evaluator always sees values to minimise."""
    return evaluator_for(
        problem,
        convert("budget", budget, Annotated[int, Range(1)]),
        target=-math.inf if target is None else sign * convert("target", target, float),
        x0=x0,
    )


def make_result(
    evaluator: Evaluator, sign: float, reason: str | None, **fields: Any
) -> "OptimizeResult":
    """The result so far. `reason` says why the run stopped, if not for budget or target."""
    from scipy.optimize import OptimizeResult

    x, value, violation = evaluator.best_x, evaluator.best_value, 0.0
    if isinstance(evaluator, ConstrainedEvaluator):
        violation = math.inf
        if (design := evaluator.design) is not None:
            value = design.value
            violation = evaluator.constraints.largest_violation(design.constraints)
    reached = evaluator.best_value <= evaluator.target
    missed = evaluator.target > -math.inf and not reached
    message = "The target was reached." if reached else reason or _usual_reason(evaluator)
    if x is None:
        message = f"The objective returned no finite value. {message}"
    elif violation:
        breach = f"x breaks a constraint by {violation:.3g}"
        message = f"No feasible point with a finite value was found: {breach}. {message}"
    elif missed and evaluator.ended:
        message += " The target was not reached."
    if x is not None and evaluator.ended and not reached:
        message = " ".join([message, *_advice(evaluator, x)])
    if evaluator.reported is not None:
        points, values = evaluator.optima()
        message = f"{message} {evaluator.remark}".strip()
        fields |= {"xl": points, "funl": sign * values}
        if evaluator.margin is not None:
            fields["margin"] = evaluator.margin
    success = x is not None and not violation and not missed and evaluator.is_sure
    if x is None:  # The centre of the box stands in.
        x = evaluator.box.to_problem(np.zeros((1, evaluator.dim)))[0]
    return OptimizeResult(
        x=x, fun=sign * value, maxcv=violation, success=success, message=message, **fields
    )


def _usual_reason(evaluator: Evaluator) -> str:
    if not evaluator.dim:
        return "The bounds fix every coordinate, so there is only one point."
    return "The budget is spent." if evaluator.ended else "The search has not ended."


def _advice(evaluator: Evaluator, x: Floats) -> Iterator[str]:
    """What may have kept the search from the minimum."""
    if coarse := evaluator.box.unresolved(x):
        yield (
            f"The bounds of coordinate {coarse[0]} are too wide to resolve steps under "
            f"{coarse[1]:.0e}: narrow them, or search its logarithm with log_scale."
        )
    if not isinstance(evaluator, ConstrainedEvaluator):
        return
    if isinstance(evaluator.rule, FeasibilityRules):
        if evaluator.constraints.has_equality and not evaluator.was_measured:
            yield 'The default rule can stall a search on equalities: try feasibility="lagrangian".'
    elif evaluator.last_feasible < evaluator.calls / 2:
        yield 'The second half of the search was all infeasible: try feasibility="rules".'
