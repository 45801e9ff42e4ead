"""`minimize`: one run of any algorithm on a user's function."""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from myco_lab.core.constrained import ConstrainedEvaluator
from myco_lab.core.errors import UsageError
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.myco import Myco
from myco_lab.core.problem import Problem
from myco_lab.core.slots.parameters import Positive, convert
from myco_lab.library.algorithm import make_algorithm_and_rule
from myco_lab.library.arguments import (
    Seed,
    make_evaluator,
    make_result,
    problem_keywords,
    read_seed,
)
from myco_lab.library.objective import SignedObjective, WithConstraints
from myco_lab.library.scipy_method import also_scipy_method

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

    from myco_lab.library.workers import Map, Workers

# Other algorithms do not tell us where their iterations end, so this many evaluations count as one.
_BASELINE_ITERATION = 50
_TIME_IS_UP = "The time limit was reached."


@also_scipy_method
def minimize(
    fun: Callable[..., Any],
    bounds: Any,
    *,
    budget: float = 20_000,
    seed: Seed = 1,
    batch: bool = False,
    x0: Any = None,
    args: Any = (),
    callback: Callable[["OptimizeResult"], Any] | None = None,
    target: float | None = None,
    maximize: bool = False,
    time_limit: float | None = None,
    workers: "int | Map" = 1,
    progress: bool = False,
    constraints: Any = None,
    equality_tolerance: float | None = None,
    integrality: Any = None,
    log_scale: Any = None,
    **settings: Any,
) -> "OptimizeResult":
    """Minimises `fun(x, *args)` within `bounds`, in at most `budget` evaluations.

    If you just want the minimum, pass `preset="practical"`. Without it you get Mycelial Search as
    its paper gives it. This function also serves as `method=` of `scipy.optimize.minimize`.
    For examples by task, see docs/how-to/minimize.md.

    Args:
        fun: The objective. It takes a point, an array of shape (D,), and returns a number. It may
            return NaN where it has no value.
        bounds: A finite (low, high) pair for each coordinate, or `scipy.optimize.Bounds`.
        budget: The number of evaluations allowed. It is never exceeded.
        seed: A whole number, a NumPy `Generator`, or None for a fresh seed.
        batch: Whether `fun` takes many points at once, (n, D), and returns their values, (n,).
        x0: A start point, which joins the first population.
        args: Further arguments for `fun`. The constraints do not get them.
        callback: A function that gets the result so far after each iteration. It stops the run by
            returning True or by raising `StopIteration`.
        target: A value that is good enough. The run stops at the first value at least this good.
        maximize: Whether to seek the greatest value instead of the least.
        time_limit: Seconds from the first call of `fun`, after which no further call starts.
        workers: The number of processes that evaluate a costly `fun`, -1 for all cores, or a
            function like `map`.
        progress: Whether to show a progress bar on standard error.
        constraints: A `NonlinearConstraint`, `LinearConstraint`, `Bounds` or dict, as scipy takes
            them, or a list of these. With `batch`, their functions take (n, D) too. See
            docs/how-to/constraints.md.
        equality_tolerance: The absolute error within which an equality holds. None means 1e-4.
        integrality: Whether a coordinate is a whole number. Give one bool for each, or one for all.
        log_scale: Whether to search a coordinate on a log scale, given in the same way. `fun`,
            `x0` and the result still have the coordinate itself.
        **settings: The algorithm and its settings, under their names on the command line:
            `preset="practical"` (a name or a file), `algorithm="lshade"`, `n_tips=50`,
            `kick="levy"`, `**{"kick.scale": 0.1}`. A slot, such as `kick`, also takes an instance,
            a plain function, a mapping such as `{"name": "levy", "scale": 0.1}`, or a list of
            options to apply in turn. See docs/reference/options.md.

    Returns:
        A scipy `OptimizeResult`. `x` is the best feasible point, or else the least violating one.
        `fun` is its value, and `maxcv` its largest violation of a constraint. `nfev` and `nit`
        count evaluations and iterations, `message` says why the run ended, and `seed` repeats the
        run. `success` is false if no value was finite, no point was feasible, or `target` was
        missed.

    Raises:
        UsageError: An argument or a setting is not valid.
        BaseException: Whatever `fun` raises, and Ctrl-C, passes through with the result so far in
            its attribute `myco_result`.

    Examples:
        >>> import myco_lab
        >>> def rosenbrock(x):
        ...     return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2
        >>> result = myco_lab.minimize(rosenbrock, [(-5, 5)] * 2, budget=2000, preset="practical")
        >>> result.x.round(3).tolist(), result.nfev
        ([1.0, 1.0], 2000)
    """
    if not callable(fun):
        raise UsageError(f"the objective must be callable, not {type(fun).__name__}")
    if callback is not None and not callable(callback):
        raise UsageError(f"callback must be callable, not {type(callback).__name__}")
    sign = -1.0 if maximize else 1.0
    objective = SignedObjective(fun, args if isinstance(args, tuple) else (args,), sign, batch)
    seconds = math.inf if time_limit is None else convert("time_limit", time_limit, Positive)

    terms = problem_keywords(
        settings,
        constraints=constraints,
        equality_tolerance=equality_tolerance,
        integrality=integrality,
        log_scale=log_scale,
    )
    problem = _problem_of(objective, bounds, terms)
    shared = None if workers == 1 else _share_out(problem, objective, workers)
    evaluator = make_evaluator(problem, budget, target, sign, x0)
    run = _Run(evaluator, shared, sign, read_seed(seed), callback, seconds)
    algorithm, rule = make_algorithm_and_rule(settings, evaluator.dim)
    if isinstance(evaluator, ConstrainedEvaluator):
        evaluator.rule = rule
    return run.execute(algorithm, progress)


def _problem_of(objective: SignedObjective, bounds: Any, terms: dict[str, Any]) -> Problem:
    given = objective.fun
    problem = Problem(given, bounds, batch=objective.batch, **terms)
    problem.function = function = objective.fastest()
    if isinstance(given, Problem) and np.array_equal(given.bounds, problem.bounds):
        is_bare = objective.batch and function is given
        if is_bare and type(given).__call__ is Problem.__call__:  # It copies and checks for itself.
            problem.values_at = given.values_at  # type: ignore[method-assign]
        problem.defined_outside = given.defined_outside
    return problem


def _share_out(
    problem: Problem, objective: SignedObjective, workers: "int | Map"
) -> "Workers | None":
    """Has the problem evaluated by the workers, if there is more than this process."""
    from myco_lab.library.workers import make_workers

    constraints = problem.terms.constraints
    evaluation = WithConstraints(objective, constraints.parts) if constraints else objective
    if (shared := make_workers(workers, evaluation)) is None:
        return None
    problem.batch = True
    if constraints:
        problem.measure_at = partial(shared.measure, constraints)  # type: ignore[method-assign]
    else:
        problem.values_at = shared.values_at  # type: ignore[method-assign]
    return shared


class _Run:
    """Counts iterations, and stops the evaluator for the callback or the clock."""

    def __init__(
        self,
        evaluator: Evaluator,
        workers: "Workers | None",
        sign: float,
        seed: int,
        callback: Callable[["OptimizeResult"], Any] | None,
        seconds: float,
    ) -> None:
        self._evaluator = evaluator
        self._workers = workers
        self._sign = sign
        self._seed = seed
        self._callback = callback
        self._seconds = seconds
        self._iterations = 0
        self._iteration_ends = math.inf
        self._reason: str | None = None
        self._bar: Any = None

    def execute(self, algorithm: Any, progress: bool) -> "OptimizeResult":
        evaluator = self._evaluator
        evaluator.watch = self._watch
        if isinstance(algorithm, Myco):
            algorithm = partial(algorithm, watch=lambda colony: self._end_iteration(), record=False)
        else:
            self._iteration_ends = _BASELINE_ITERATION
        with ExitStack() as stack:
            if self._workers:
                self._workers.start(stack, self._seed, self._callback)
            if progress:
                # rich draws nothing in a notebook that lacks ipywidgets; tqdm works everywhere.
                from tqdm import tqdm

                self._bar = stack.enter_context(tqdm(total=evaluator.budget, unit=" evaluations"))
            try:
                evaluator.run(algorithm, self._seed)
            except BaseException as error:
                self._attach_result(error)
                raise
            self._show()
        if self._calls < evaluator.calls:
            self._reason = _TIME_IS_UP
        elif not evaluator.ended:
            self._reason = "The algorithm stopped by itself."
        return self._result()

    @property
    def _calls(self) -> int:
        return self._evaluator.calls - (self._workers.skipped if self._workers else 0)

    def _watch(self) -> float:
        """Runs before the objective, and returns the number of calls at which it must run next."""
        calls = self._evaluator.calls
        if not calls:  # The clock starts here, so that starting up does not count.
            self._deadline = time.monotonic() + self._seconds
            if self._workers:
                self._workers.deadline = time.time() + self._seconds
        elif time.monotonic() > self._deadline:
            self._stop(_TIME_IS_UP)
        if calls >= self._iteration_ends:
            self._iteration_ends = calls + _BASELINE_ITERATION
            self._end_iteration()
        return self._iteration_ends if self._seconds == math.inf else calls + 1

    def _end_iteration(self) -> None:
        self._iterations += 1
        self._show()
        if self._callback is None:
            return
        try:
            answer = self._callback(self._result())
        except StopIteration:
            answer = True
        if _is_true(answer):
            self._stop("The callback stopped the run.")
        if self._workers:
            self._workers.refresh()

    def _show(self) -> None:
        if self._bar is not None:
            best = self._sign * self._evaluator.best_value
            self._bar.set_description_str(f"best {best:.6g}", refresh=False)
            self._bar.update(self._calls - self._bar.n)

    def _stop(self, reason: str) -> None:
        self._reason = reason
        self._evaluator.end()

    def _result(self) -> "OptimizeResult":
        counts = {"nfev": self._calls, "nit": self._iterations, "seed": self._seed}
        return make_result(self._evaluator, self._sign, self._reason, **counts)

    def _attach_result(self, error: BaseException) -> None:
        self._reason = f"Interrupted by {type(error).__name__}."
        result = self._result()
        result.success = False
        with suppress(AttributeError):  # A frozen exception still passes through.
            error.myco_result = result  # type: ignore[attr-defined]
            error.add_note("The best point so far is in this exception's `myco_result`.")


def _is_true(answer: Any) -> bool:
    """True itself, bare or in an array. A count that `write` returns must not stop a run."""
    with suppress(AttributeError, TypeError, ValueError, RuntimeError):
        answer = answer.item()
    return answer is True
