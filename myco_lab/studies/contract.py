"""The contract that every registered option must keep, built in or not."""

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice, product
from typing import Any

import numpy as np

from myco_lab.catalogue import configure, problem_of
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.colony import Colony
from myco_lab.core.constrained import evaluator_for
from myco_lab.core.diagnostics import diagnostics_of
from myco_lab.core.errors import ComponentError
from myco_lab.core.evaluator import OUTSIDE, Evaluator
from myco_lab.core.myco import Myco
from myco_lab.core.problem import Problem
from myco_lab.core.scaled_box import box_of
from myco_lab.core.slots.guard import guard
from myco_lab.core.slots.interfaces import FEASIBILITY, SLOTS
from myco_lab.core.slots.registry import options, slots_of
from myco_lab.studies.repeatability import Repeats, repeats
from myco_lab.user_code.generators import generators_kept
from myco_lab.user_code.tracebacks import explain


def _ripples(points: Floats) -> Floats:
    values: Floats = ((points - 1) ** 2 - 3 * np.cos(2 * points)).sum(axis=1)
    return values


def _with_holes(points: Floats) -> Floats:
    return np.where(np.sin(7 * points.sum(axis=1)) > 0.3, np.nan, _ripples(points))


# What the run is called in a message, its objective, its dimension and its budget.
_TRIALS = (
    ("in 5 dimensions", _ripples, 5, 1501),
    ("in one dimension", _ripples, 1, 300),
    ("on a constant objective", lambda points: np.ones(len(points)), 3, 300),
    ("where the objective is NaN in places", _with_holes, 3, 400),
    ("with a budget of 7", _ripples, 4, 7),
)

# For a rule of feasibility. The first is NaN in places.
_CONSTRAINTS = (
    {"type": "ineq", "fun": lambda points: _with_holes(-points)},
    {"type": "eq", "fun": lambda points: points.sum(axis=1)},
)

_IGRAPH_HINT = (
    ". If it is igraph that draws, import igraph in the component's own file, and it is seeded "
    "for you"
)


def violations(kind: str, name: str, create: Callable[[], Any]) -> list[str]:
    """What is wrong with an option, one sentence each. `create` makes a new instance of it."""
    if kind == "suite":
        return [*dict.fromkeys(_attempt(f'suite "{name}"', "", partial(_try_suite, create)))]
    if kind in (*SLOTS, FEASIBILITY, "algorithm"):
        return _faults_in_runs(f'{kind} "{name}"', kind, create)
    faults = []
    for host in hosts_of(kind):
        with_it = partial(_hosting, host, kind, create)
        faults += _faults_in_runs(f'{kind} "{name}" in {host}', "algorithm", with_it)
    return faults


def hosts_of(slot: str) -> list[str]:
    """The algorithms that have a slot."""
    return [name for name in options("algorithm") if slot in slots_of(name)]


def _hosting(algorithm: str, slot: str, create: Callable[[], Any]) -> Any:
    return configure("algorithm", algorithm, **{slot: create()})


def _faults_in_runs(title: str, kind: str, create: Callable[[], Any]) -> list[str]:
    for where, objective, dim, budget in _TRIALS:
        if found := _attempt(title, where, partial(_try_run, kind, create, objective, dim, budget)):
            return found
    return []


def remark(kind: str, create: Callable[[], Any]) -> str:
    """What else the user should know of an option that keeps the contract; or ""."""
    if kind == "suite":
        return caveat(kind, create)
    if kind == "algorithm":
        outside = OUTSIDE if _leaves_the_box(create()) else ""
        return "; ".join(filter(None, [activity(kind, create()), caveat(kind, create), outside]))
    if kind == FEASIBILITY:
        return ""
    if hosts := hosts_of(kind):
        return activity(kind, _hosting(hosts[0], kind, create))
    return "no algorithm has this slot, so only its methods were checked"


def _leaves_the_box(algorithm: Any) -> bool:
    """On a slope that leads out of it."""
    bounds = [(-BOUND, BOUND)] * 2
    slope = Problem(lambda points: points.sum(axis=1), bounds, batch=True, defined_outside=True)
    evaluator = Evaluator(slope, 1500)
    # It may overflow out there, and `violations` has reported any real fault.
    with generators_kept(), np.errstate(all="ignore"), suppress(Exception):
        evaluator.run(algorithm, 7)
    return evaluator.was_better_outside


def activity(kind: str, algorithm: Any) -> str:
    """What was logged in the first trial, and what the slot spent; or "" if neither."""
    _, objective, dim, budget = _TRIALS[0]
    evaluator = Evaluator(Problem(objective, [(-5, 5)] * dim, batch=True), budget)
    with generators_kept():
        found = diagnostics_of(evaluator, evaluator.run(algorithm, 7))
    facts = [f"{name} averaged {found.summary[name]:.3g}" for name in found.logged]
    if spent := found.summary.get(f"evaluations_{kind}"):
        facts.insert(0, f"it spent {spent:,}")
    return f"in a run of {budget:,} evaluations, {', '.join(facts)}" if facts else ""


def caveat(kind: str, create: Callable[[], Any]) -> str:
    """What holds for an algorithm or a suite in a sweep only; or "" if nothing does."""
    if kind == "suite":
        found = [_repeated_values(create, *case) for case in _cases(create())]
    else:
        found = [_repeated_run(kind, create, *_TRIALS[0][1:])]
    shared = next((one.shared for one in found if one.shared), "")
    if not shared:
        return ""
    others = "get_problem does not" if kind == "suite" else "minimize does not"
    return f"it draws from {shared}: a sweep seeds that for each run, but {others}"


def _attempt(title: str, where: str, trial: Callable[[], Iterator[str]]) -> list[str]:
    place = f" ({where})" if where else ""
    try:
        return [f"{title} {fault}{place}" for fault in trial()]
    except ComponentError as error:
        return [f"{error}{place}" if title in str(error) else f"{title}: {error}{place}"]
    except Exception as error:
        return [f"{title} raised an error: {explain(error)}{place}"]


def _try_run(
    kind: str,
    create: Callable[[], Any],
    objective: Callable[[Floats], Floats],
    dim: int,
    budget: int,
) -> Iterator[str]:
    points, are_equal, shared = _repeated_run(kind, create, objective, dim, budget)
    if len(points) != budget:
        yield f"stopped after {len(points)} of {budget} evaluations; loop until `evaluate` raises"
    if not are_equal:
        yield (
            "gives different results for the same seed; draw only from its own generator, and "
            "keep state on `self`, not in a global or on the class"
        )
    # A slot's draws must leave those of other slots alone, and an Optimizer must replay them.
    if shared and kind != "algorithm":
        hint = _IGRAPH_HINT if shared.endswith(" random") and "igraph" in sys.modules else ""
        yield f"uses {shared}; draw from its own generator{hint}"


def _repeated_run(
    kind: str,
    create: Callable[[], Any],
    objective: Callable[[Floats], Floats],
    dim: int,
    budget: int,
) -> Repeats:
    return repeats(kind, create, lambda one: _points_of_run(kind, one, objective, dim, budget))


def _points_of_run(
    kind: str, instance: Any, objective: Callable[[Floats], Floats], dim: int, budget: int
) -> Floats:
    asked = [np.empty((0, dim))]

    def recorded(points: Floats) -> Floats:
        asked.append(points)
        return objective(points)

    algorithm, rule, constraints = instance, None, None
    if kind == FEASIBILITY:
        algorithm, rule, constraints = Myco(), instance, _CONSTRAINTS
    elif kind != "algorithm":
        checked = guard(kind, instance)
        is_plain = kind not in ("kappa", "plasticity")
        algorithm = Myco()
        setattr(algorithm, kind, _CordsUntouched(checked) if is_plain else checked)
    problem = Problem(recorded, [(-5, 5)] * dim, batch=True, constraints=constraints)
    evaluator_for(problem, budget, rule).run(algorithm, 7)
    return np.concatenate(asked)


class _CordsUntouched:
    """Conductances are the one input that is not read-only, for plasticity's sake."""

    is_guard = True

    def __init__(self, checked: Any) -> None:
        self.checked = checked

    def __call__(self, colony: Colony, rng: np.random.Generator) -> Any:
        before = colony.cords.stored.copy()
        result = self.checked(colony, rng)
        if not np.array_equal(before, colony.cords.stored):
            raise ComponentError(
                f"{self.checked.title} changed its input: only plasticity may set conductances"
            )
        return result


def _cases(suite: Any) -> list[tuple[int, int]]:
    """Each function in its own dimension, or else in the suite's first two."""
    if hasattr(suite, "case"):
        return [(function, suite.case(function)[0]) for function in suite.functions]
    return [*product(suite.functions, islice(suite.dims, 2))]


def _repeated_values(create: Callable[[], Any], function: int, dim: int) -> Repeats:
    def values(suite: Any) -> Floats:
        problem = problem_of(suite, function, dim, 1)
        box = box_of(problem)
        points = box.to_problem(np.random.default_rng(0).uniform(-BOUND, BOUND, (8, box.dim)))
        if problem.terms.constraints is None:
            return problem.values_at(points)[:, np.newaxis]
        return np.column_stack(problem.measure_at(points))

    return repeats("suite", create, values)


def _try_suite(create: Callable[[], Any]) -> Iterator[str]:
    suite = create()
    for function, dim in _cases(suite):
        budget = suite.case(function)[1] if hasattr(suite, "case") else suite.budget(dim)
        if not isinstance(budget, int) or budget < 1:
            yield f"gives the budget {budget!r}; expected a whole number of at least 1"
            return
        problem = problem_of(suite, function, dim, 1)
        optimum = problem.optimum
        values, are_equal, _ = _repeated_values(create, function, dim)
        if not are_equal:
            yield f"gives different values for the same points of function {function}"
        values, constraints = values[:, 0], values[:, 1:]
        if not np.isfinite(values).any():
            yield f"gives no finite value for function {function}"
        feasible = values[(constraints <= 0).all(axis=1)]
        if optimum is not None and (feasible < optimum - 1e-8).any():
            yield f"gives values under the optimum of function {function}"
