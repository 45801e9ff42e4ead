"""The one gate between any algorithm and the objective."""

import math
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.compiled.kernels import lean_kernel
from myco_lab.core.curve import Curve
from myco_lab.core.errors import BreachError, ComponentError
from myco_lab.core.logbook import TracedLogbook
from myco_lab.core.problem import Problem
from myco_lab.core.returns import read_value
from myco_lab.core.scaled_box import box_of

OUTSIDE = (
    "it evaluates points outside [-100, 100]; on a suite that is defined there, such as cec2022, "
    "they spend the budget but cannot be a run's result, however good they are; clip or repair them"
)
_ONLY_OUTSIDE = -2


class RunEnded(BaseException):
    """Unwinds an algorithm when its run is over. Not an Exception, so that none swallows it."""


class Measured(NamedTuple):
    """All that the evaluation of n points has shown."""

    values: Floats  # (n,), as `evaluate` returns them
    objective: Floats  # (n,), whether or not a point is feasible
    constraints: Floats  # (n, m); those up to 0 hold


@lean_kernel
def _find_better(points: Floats, values: Floats, best: float, target: float, box_only: bool) -> int:
    """The last point to improve on `best`, or the first to reach `target`.

    If there is none it is -1, or `_ONLY_OUTSIDE` if one outside the box would have done so.
    Values that are not finite become +inf in place, so that they rank last everywhere.
    """
    found = -1
    for i in range(len(values)):
        if not math.isfinite(values[i]):
            values[i] = math.inf
        elif values[i] < best and (found < 0 or best > target):
            inside = True
            for coordinate in points[i]:
                inside &= abs(coordinate) <= BOUND
            if inside or not box_only:
                found, best = i, values[i]
            elif found < 0:
                found = _ONLY_OUTSIDE
    return found


def without_constraints(values: Floats) -> Measured:
    return Measured(values, values.copy(), np.empty((len(values), 0)))


def _never() -> float:
    return math.inf


class Evaluator:
    """The objective as an algorithm sees it. It keeps the run's budget and best point.

    An algorithm is given one as `evaluate`; you never construct one. Call it on points of the
    search box, [-100, 100]^D, as an array of shape (n, D). It maps them to the problem's bounds and
    returns their values, (n,), with +inf for any that is not finite. The call that spends the
    budget or reaches the target raises instead of returning, so an algorithm needs no stop rule.

    Keep your points inside the box. One outside is clipped to it, except on the CEC suites that
    are defined there: it is then evaluated where it is, but can never be the run's result.

    Attributes:
        dim: The dimension D.
        budget: The number of evaluations allowed.
        spent: The number of evaluations made.
        x0: The user's start point in the search box, or None.

    Examples:
        >>> import myco_lab
        >>> def three_points(evaluate, seed):
        ...     print(evaluate([[-100], [0], [100]]), evaluate.spent, evaluate.budget)
        >>> result = myco_lab.minimize(sum, [(0, 10)], budget=50, algorithm=three_points)
        [ 0.  5. 10.] 3 50
    """

    margin: float | None = None  # Within it, the values of the reported optima count as equal.
    is_constrained = False
    is_sure = True  # Of the reported optima. If not, the remark says why.
    was_better_outside = False  # Whether a point beat the best, but lay outside the bounds.

    def __init__(
        self,
        problem: Problem,
        budget: int,
        *,
        target: float = -math.inf,
        checkpoints: Sequence[int] = (),
        x0: Any = None,
        keep_curve: bool = False,
    ) -> None:
        """For the lab's own use. With `keep_curve`, `curve` holds every improvement of the best.

        The attribute `watch` is called before the objective whenever `calls`, the number of points
        that the objective has been given, has reached the number that `watch` last returned. It
        may `end` the run.
        """
        self.box = box_of(problem, x0)
        self.dim = self.box.dim
        self.x0 = self.box.start
        # With every coordinate pinned there is one point to evaluate.
        self.budget = budget if self.dim else 1
        self.spent = 0
        self.calls = 0
        self.watch: Callable[[], float] = _never
        self.target = float(target)
        self.defined_outside = problem.defined_outside and self.box.is_identity
        self.best_value = math.inf
        self.ended = False
        self.curve = Curve(self.budget) if keep_curve else None
        self.reported: tuple[Floats, Floats] | None = None
        self.remark = ""
        self.logbook = TracedLogbook(self.budget)
        self._best_point: Floats | None = None
        self._values_at = problem.values_at
        self._function_of_one = None if problem.batch else problem.function
        self._point_shape = (self.dim,)
        self._checkpoint_values: list[float] = []
        self._checkpoints = [*checkpoints]
        self._next_mark = 0
        self._next_watch = 0.0

    @property
    def best_x(self) -> Floats | None:
        """The best point evaluated inside the bounds, in the problem's coordinates."""
        if self._best_point is None:
            return None
        x: Floats = self.box.to_problem(self._best_point[np.newaxis])[0]
        return x

    @property
    def checkpoint_values(self) -> list[float]:
        """The best value at each checkpoint. A run that ended early keeps its last one."""
        missing = len(self._checkpoints) - len(self._checkpoint_values)
        return self._checkpoint_values + [self.best_value] * missing

    def run(self, algorithm: Callable[["Evaluator", int], object], seed: int) -> object:
        """Runs an algorithm to its end, and returns what it returns: for Myco, diagnostics."""
        try:
            return algorithm(self, seed) if self.dim else self(np.empty((1, 0)))
        except RunEnded:
            return None
        except SystemError as error:
            # Numba reports Ctrl-C in this way if it comes while a kernel hands back its arrays.
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            raise

    def __call__(self, points: Floats) -> Floats:
        points = np.ascontiguousarray(points, np.float64)
        if points.shape[1:] != self._point_shape:
            raise ComponentError(f"evaluate takes shape (n, {self.dim}), not {points.shape}")
        count = len(points)
        # Most calls cross no checkpoint, and those must be cheap.
        is_plain = 0 < count < self._next_mark - self.spent
        if not is_plain:
            if self.ended:
                raise RunEnded
            points = points[: self.budget - self.spent]
            count = len(points)
            if not count:
                return np.empty(0)
            self.box.map_checked(points)  # Refuses NaN, even where points need no map.
        mapped = points if self.defined_outside else self.box.map_checked(points)
        if (function := self._function_of_one) is not None:
            mapped = points.copy() if mapped is points else mapped
            values = self._evaluate_some(function, points, mapped)
            while (done := len(values)) < count:
                more = self._evaluate_some(function, points[done:], mapped[done:])
                values = np.concatenate((values, more))
            return values
        if self.calls >= self._next_watch:
            self._next_watch = self.watch()
        self.calls += count
        values = self._values_at(mapped)
        return self._book(points, values) if is_plain else self.record(points, values)

    def measure(self, points: Floats) -> Measured:
        """Evaluates points as a call does, and also gives the objective and the constraints.

        Args:
            points: Points of the search box, (n, D).

        Returns:
            A named tuple of `values`, (n,), which a call would return; `objective`, (n,); and
            `constraints`, (n, m). A constraint holds where its value is at most 0.

        Examples:
            >>> import myco_lab
            >>> def centre(evaluate, seed):
            ...     values, objective, constraints = evaluate.measure([[0.0]])
            ...     print(objective, constraints)
            >>> above_one = {"type": "ineq", "fun": lambda x: x[0] - 1}
            >>> result = myco_lab.minimize(sum, [(-5, 5)], constraints=above_one, algorithm=centre)
            [0.] [[1.]]
        """
        return self.details(self(points))

    def details(self, values: Floats) -> Measured:
        """Of the points that have just been given these values."""
        return without_constraints(values)

    def _evaluate_some(
        self, function: Callable[[Floats], Any], points: Floats, mapped: Floats
    ) -> Floats:
        """The first points' values, until the watch is due or the target seems reached.

        The objective may keep or change its row of `mapped`, which nothing else reads.
        """
        if self.calls >= self._next_watch:
            self._next_watch = self.watch()
        count, target = len(points), self.target
        if self.calls + count > self._next_watch:
            count = max(math.ceil(self._next_watch - self.calls), 1)
        found: list[float] = []
        try:
            for x in islice(mapped, count):
                value = function(x)
                value = float(value) if isinstance(value, float) else read_value(value)
                found.append(value)
                if value <= target:
                    break
        except BaseException:
            self.calls += 1
            raise
        finally:  # An error loses no value.
            self.calls += len(found)
            values = self.record(points, np.array(found))
        return values

    def log(self, name: str, value: float) -> None:
        """Records a number of your algorithm's own, such as its step size.

        In a sweep, its mean over the run becomes a column of `load_runs`, and its course one of
        `load_traces`.

        Args:
            name: The column's name, which the results must not have already. A run may use 20.
            value: The number. True counts as 1 and False as 0. NaN and infinity are left out.

        Examples:
            >>> import numpy as np
            >>> import myco_lab
            >>> @myco_lab.register("algorithm", "blind")
            ... class Blind:
            ...     def __call__(self, evaluate, seed):
            ...         rng = np.random.default_rng(seed)
            ...         while True:
            ...             values = evaluate(rng.uniform(-100, 100, (20, evaluate.dim)))
            ...             evaluate.log("worst", values.max())
            >>> runs = myco_lab.run("algorithm=blind", "functions=1", "budget=1000", "store=trial")
            1 variant, 5 runs: ...
            >>> bool((runs.worst > runs.value).all())
            True
        """
        try:
            self.logbook.add_at(self.spent, name, value)
        except BreachError as error:
            raise ComponentError(f"the algorithm {error}") from None

    def report(self, points: Floats, values: Floats, remark: str = "") -> None:
        """Names the optima found so far, in place of any named before.

        They become `xl` and `funl` in the result of `minimize`, and a niching suite scores them.
        You may call it in a `finally`, after the run has ended. With constraints it keeps nothing.

        Args:
            points: The optima, in the search box, (k, D).
            values: Their values, (k,).
            remark: A sentence to add to the result's `message`.

        Examples:
            >>> import myco_lab
            >>> def both_ends(evaluate, seed):
            ...     points = [[-100], [100]]
            ...     evaluate.report(points, evaluate(points))
            >>> myco_lab.minimize(lambda x: -x @ x, [(-5, 5)], algorithm=both_ends).xl.tolist()
            [[-5.0], [5.0]]
        """
        points, values = np.array(points, np.float64), np.array(values, np.float64)
        if points.shape[1:] != self._point_shape or values.shape != points.shape[:1]:
            raise ComponentError(
                f"report takes shapes (k, {self.dim}) and (k,), "
                f"not {points.shape} and {values.shape}"
            )
        self.reported, self.remark = (points, values), remark

    def optima(self) -> tuple[Floats, Floats]:
        """What was reported, best first, in the problem's coordinates."""
        points, values = self.reported or (np.empty((0, self.dim)), np.empty(0))
        order = values.argsort(kind="stable")
        return self.box.to_problem(points[order]), values[order]

    def record(self, points: Floats, values: Floats) -> Floats:
        """Books the values of the first points. The budget must have room for them."""
        if self.spent + len(values) < self._next_mark:
            return self._book(points, values)
        done = 0
        while True:
            self._pass_marks()
            if done == len(values):
                return values
            piece = slice(done, min(len(values), done + self._next_mark - self.spent))
            self._book(points[piece], values[piece])
            done = piece.stop

    def _book(self, points: Floats, values: Floats) -> Floats:
        found = _find_better(points, values, self.best_value, self.target, self.defined_outside)
        if found >= 0:
            self.best_value = values.item(found)
            self._best_point = points[found].copy()
            if self.curve is not None:
                self.curve.extend(self.spent, points, values[: found + 1], self.defined_outside)
            if self.best_value <= self.target:
                self.spent += found + 1
                self.end()
        elif found == _ONLY_OUTSIDE:
            self.was_better_outside = True
        self.spent += len(values)
        return values

    def _pass_marks(self) -> None:
        """Notes the checkpoints reached, and aims at the next one or at the budget."""
        waiting = self._checkpoints[len(self._checkpoint_values) :]
        self._checkpoint_values += [self.best_value for mark in waiting if mark <= self.spent]
        self._next_mark = min([self.budget, *(mark for mark in waiting if mark > self.spent)])
        if self.spent >= self.budget:
            self.end()

    def end(self) -> None:
        """Ends the run now, by raising."""
        self.ended, self._next_mark = True, 0
        raise RunEnded
