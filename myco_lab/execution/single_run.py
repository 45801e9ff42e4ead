"""Performs one run, and turns whatever happens into a record."""

import math
import time
import traceback
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from myco_lab.catalogue import problem_of
from myco_lab.components.stacks import components_in
from myco_lab.config.plan import Task
from myco_lab.config.sources import declared_files
from myco_lab.core.constrained import ConstrainedEvaluator
from myco_lab.core.curve import Curve
from myco_lab.core.diagnostics import diagnostics_of
from myco_lab.core.errors import ComponentError, UsageError
from myco_lab.core.evaluator import OUTSIDE, Evaluator
from myco_lab.core.problem import Problem
from myco_lab.core.slots.interfaces import FEASIBILITY
from myco_lab.core.slots.registry import is_built_in
from myco_lab.problems.niching import NichingProblem
from myco_lab.problems.noise import Judge, check_optimum, is_noisy
from myco_lab.problems.protocol import protocol_evaluator
from myco_lab.store.curves import curve_extras, errors_of
from myco_lab.store.records import Record, Trace
from myco_lab.user_code.imports import check_files
from myco_lab.user_code.tracebacks import place_of

_LONGEST_CAUSE = 1000


class FinishedRun(NamedTuple):
    record: Record
    trace: Trace | None = None
    traceback: str = ""


def perform(task: Task, keep_trace: bool) -> FinishedRun:
    try:
        return run(task, keep_trace)
    except BaseException as error:  # Even sys.exit() in a user's code ends only its run.
        text = "".join(traceback.format_exception(error))
        return FinishedRun(task.record(failure=_cause(error, task)), traceback=text)


def run(task: Task, keep_trace: bool) -> FinishedRun:
    """Raises what the run raises."""
    recipe = task.recipe
    suite, components = recipe.suite.create(), recipe.variant.components()
    algorithm = recipe.variant.algorithm.create(components)
    _check_unchanged(task, [suite, algorithm, *components.values()])
    problem = problem_of(suite, task.function, task.dim, task.run)
    judge = Judge(problem) if is_noisy(problem) else None
    searched = judge.observed if judge else problem
    evaluator = protocol_evaluator(searched, task.budget, components.get(FEASIBILITY))
    started = time.perf_counter()
    returned = evaluator.run(algorithm, task.seed)
    seconds = _rounded(time.perf_counter() - started)
    if evaluator.was_better_outside and not is_built_in(type(algorithm)):
        warnings.warn(f'algorithm "{recipe.variant.algorithm.name}": {OUTSIDE}', stacklevel=1)
    record = task.record(evaluations=int(evaluator.spent), seconds=seconds)
    if evaluator.best_x is None:
        where = " within the bounds" if evaluator.was_better_outside else ""
        return FinishedRun(
            record._replace(failure=f"no finite value{where} in {evaluator.spent} evaluations")
        )

    value, checkpoints = evaluator.best_value, evaluator.checkpoint_values
    if judge:
        value, checkpoints = judge.worth(value), [*map(judge.worth, checkpoints)]
        if value == math.inf:
            return FinishedRun(
                record._replace(failure="its best point has no finite value when judged")
            )
        extras = judge.notes(evaluator.best_value)
    else:
        assert evaluator.curve is not None
        curve = evaluator.curve
        extras = curve_extras(curve.evaluations, curve.values, problem.optimum, task.budget)
        extras |= _success(problem, curve)
    if recipe.series.suite_source:  # A built-in suite follows its protocol, right or wrong.
        check_optimum(problem, evaluator.best_x, value)
    if isinstance(evaluator, ConstrainedEvaluator) and (design := evaluator.design):
        value = design.value
        extras["violation"] = design.violation
        extras["constraint_values"] = design.constraints.tolist()
    if problem.terms.name is not None:
        extras["problem"] = problem.terms.name
    if isinstance(problem, NichingProblem):
        extras |= _scored_optima(problem, evaluator)
    diagnostics = diagnostics_of(evaluator, returned)
    record = record._replace(
        value=value,
        optimum=problem.optimum,
        best_x=evaluator.best_x.tolist(),
        checkpoints=checkpoints,
        summary={name: _rounded(number) for name, number in diagnostics.summary.items()},
        extras=extras,
    )
    if not keep_trace:
        return FinishedRun(record)
    return FinishedRun(
        record, {k: [*map(_rounded, values)] for k, values in diagnostics.trace.items()}
    )


def _success(problem: Problem, curve: Curve) -> dict[str, Any]:
    """When the run came within the accuracy, if the problem states one."""
    accuracy = problem.terms.accuracy
    if accuracy is None or problem.optimum is None:
        return {}
    times = curve.evaluations[errors_of(curve.values, problem.optimum) <= accuracy]
    return {"success_error": accuracy, "solved_at": int(times[0]) if len(times) else None}


def _scored_optima(problem: NichingProblem, evaluator: Evaluator) -> dict[str, Any]:
    """An algorithm that reports no optima is taken to have found its best point."""
    points, values = np.array([evaluator.best_x]), np.array([evaluator.best_value])
    if evaluator.reported is not None:
        points, values = evaluator.optima()
    return {"optima": points.tolist(), "optima_values": values.tolist(), **problem.score(points)}


def _check_unchanged(task: Task, options: list[object]) -> None:
    """What a run may read from disk must be what its identity hashed."""
    if files := task.recipe.files:
        parts = [part for option in options for part in components_in(option)]
        declared = [file for part in parts for file in declared_files(part)]
        check_files([*declared, *task.recipe.suite_code.files], files)


def _rounded(number: float) -> float:
    """Counts stay exact. Other diagnostics keep four digits, which is a third of the space."""
    if isinstance(number, int | np.integer):
        return int(number)
    rounded = float(f"{number:.4g}")
    return rounded if math.isfinite(rounded) else math.nan


def _cause(error: BaseException, task: Task) -> str:
    """One line, with the place in the user's code if the error passed through it."""
    is_ours = isinstance(error, UsageError | ComponentError)
    try:
        text = str(error) if is_ours else f"{type(error).__name__}: {error}"
    except Exception:
        text = f"{type(error).__name__}: {error.args}"
    text = " ".join(text.split())[:_LONGEST_CAUSE].encode(errors="replace").decode()
    place = place_of(error, task.recipe.files)
    if not place and not is_ours:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}, line {frame.lineno}"
    return f"{text} ({place.encode(errors='replace').decode()})" if place else text
