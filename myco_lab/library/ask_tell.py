"""Mycelial Search for callers who evaluate the points themselves."""

from copy import deepcopy
from typing import TYPE_CHECKING, Any

from myco_lab.core.arrays import Floats
from myco_lab.core.constraints import listed_constraints
from myco_lab.core.errors import UsageError
from myco_lab.core.evaluator import RunEnded
from myco_lab.core.myco import Myco
from myco_lab.core.problem import Problem
from myco_lab.core.returns import read_values
from myco_lab.library import pausing
from myco_lab.library.algorithm import make_algorithm
from myco_lab.library.arguments import (
    Seed,
    make_evaluator,
    make_result,
    read_seed,
)

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# A paused search cannot be pickled. So we keep a copy of it from the start of a recent iteration,
# and the values told since, to replay.
_REPLAY_LIMIT = 64

_WHAT_TELL_TAKES = "tell takes only the values of the points last asked for, in their order"


def _never_called(x: Floats) -> float:
    raise AssertionError("the caller evaluates the points")


class Optimizer:
    """Mycelial Search as ask and tell, for when you evaluate the points yourself.

    It tries the points that `minimize` would with the same arguments. It can be pickled at any
    moment, and then goes on bit for bit under the same release and processor. It takes no
    constraints, and no other algorithm than Mycelial Search.

    Args:
        bounds: A finite (low, high) pair for each coordinate, or `scipy.optimize.Bounds`.
        budget: The number of evaluations allowed.
        seed: A whole number, a NumPy `Generator`, or None for a fresh seed.
        x0: A start point, which joins the first population.
        target: A value that is good enough. The search ends at the first value at least this good.
        maximize: Whether to seek the greatest value instead of the least.
        integrality: Whether a coordinate is a whole number. Give one bool for each, or one for all.
        log_scale: Whether to search a coordinate on a log scale, given in the same way.
        **settings: A preset, slots and parameters, as `minimize` takes them.

    Attributes:
        done: Whether the budget is spent or the target reached.
        result: The result so far, as `minimize` gives it.

    Examples:
        >>> import myco_lab
        >>> optimizer = myco_lab.Optimizer([(-5, 5)], budget=500, preset="practical")
        >>> while not optimizer.done:
        ...     points = optimizer.ask()
        ...     optimizer.tell([(x[0] - 2) ** 2 for x in points])
        >>> optimizer.result.x.round(3).tolist()
        [2.0]
    """

    def __init__(
        self,
        bounds: Any,
        *,
        budget: float = 20_000,
        seed: Seed = 1,
        x0: Any = None,
        target: float | None = None,
        maximize: bool = False,
        integrality: Any = None,
        log_scale: Any = None,
        **settings: Any,
    ) -> None:
        self._sign = -1.0 if maximize else 1.0
        self._seed = read_seed(seed)
        if listed_constraints(settings.pop("constraints", None)):
            raise UsageError("Optimizer takes no constraints; use minimize, or tell it a penalty")
        problem = Problem(_never_called, bounds, integrality=integrality, log_scale=log_scale)
        self._evaluator = make_evaluator(problem, budget, target, self._sign, x0)
        myco = make_algorithm(settings, self._evaluator.dim)
        if not isinstance(myco, Myco):
            raise UsageError("only algorithm=myco has an ask/tell form")
        self._calls = 0
        self._asked = False
        self._saved = myco.start(self._evaluator, self._seed)
        self._told: list[Floats] = []
        self._running: pausing.Running | None = None
        self._replay()

    @property
    def done(self) -> bool:
        """Whether the budget is spent or the target reached."""
        return self._evaluator.ended

    @property
    def result(self) -> "OptimizeResult":
        """The result so far, as `minimize` gives it."""
        self._search.colony.hand_in(self._evaluator)
        iterations = max(self._search.colony.iteration - 1, 0)
        return make_result(
            self._evaluator, self._sign, None, nfev=self._calls, nit=iterations, seed=self._seed
        )

    def ask(self) -> Floats:
        """Gives the next points to evaluate. Asking again before `tell` gives the same ones.

        Returns:
            The points, (n, D). Their number varies from one step to the next.

        Raises:
            UsageError: The search is `done`.

        Examples:
            >>> import myco_lab
            >>> myco_lab.Optimizer([(-5, 5)] * 3, n_tips=10).ask().shape
            (10, 3)
        """
        if self.done:
            raise UsageError("the search has ended; check `done` before you ask")
        points = self._evaluator.box.to_problem(self._affordable())
        self._asked = True
        return points

    def tell(self, values: Any, *more: Any) -> None:
        """Takes the values of the points last asked for, and moves the search on.

        Args:
            values: One number for each point, in the order of `ask`. Give NaN where there is none.
            *more: Nothing. A call such as `tell(points, values)` is refused with an explanation.

        Examples:
            >>> import myco_lab
            >>> optimizer = myco_lab.Optimizer([(-5, 5)] * 3, n_tips=10)
            >>> optimizer.tell([x @ x for x in optimizer.ask()])
            >>> optimizer.result.nfev
            10
        """
        if more:
            raise UsageError(f"{_WHAT_TELL_TAKES}: write tell(values), without the points")
        if not self._asked:
            raise UsageError("there are no points to tell the values of; ask first")
        points = self._affordable()
        try:
            signed = self._sign * read_values(values, len(points))
        except UsageError as error:
            raise UsageError(f"{_WHAT_TELL_TAKES}: {error}") from None
        running = self._running
        if running is None or not running.can_resume():
            running = self._replay()
        self._asked = False
        self._calls += len(points)
        self._running = None  # So it stays if the run ends, or Ctrl-C or an error stops the search.
        try:
            self._evaluator.record(points, signed)
        except RunEnded:
            return
        self._told.append(signed.copy())
        self._pending, copy = running.resume(signed, len(self._told) >= _REPLAY_LIMIT)
        if copy is not None:
            self._saved, self._told = copy, []
        self._running = running

    def _affordable(self) -> Floats:
        if self._running is None:
            self._replay()
        return self._pending[: self._evaluator.budget - self._evaluator.spent]

    def _replay(self) -> pausing.Running:
        """Brings a new search to where the values told so far have led."""
        search = deepcopy(self._saved)
        running = pausing.start(search)
        points, _ = running.resume(None)
        for values in self._told:
            points, _ = running.resume(values.copy())
        self._search, self._pending = search, points
        self._running = None if self.done else running
        return running

    def __getstate__(self) -> dict[str, Any]:
        replayed = ("_search", "_running", "_pending")
        return {name: value for name, value in vars(self).items() if name not in replayed}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _told=[*state["_told"]])
        self._replay()
