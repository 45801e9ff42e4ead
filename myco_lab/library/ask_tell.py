"""Mycelial Search for callers who evaluate the points themselves."""

from copy import deepcopy
from typing import TYPE_CHECKING, Any

from myco_lab.core.arrays import Floats
from myco_lab.core.errors import UsageError
from myco_lab.core.evaluator import RunEnded
from myco_lab.core.myco import Myco
from myco_lab.core.problem import Problem, read_values
from myco_lab.library.arguments import (
    Seed,
    make_algorithm,
    make_evaluator,
    make_result,
    read_seed,
)

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# An iteration in progress is a generator, which cannot be pickled. So we keep a copy of the search
# from the start of a recent iteration, and the values told since, to replay.
_REPLAY_LIMIT = 64


def _never_called(x: Floats) -> float:
    raise AssertionError("the caller evaluates the points")


class Optimizer:
    """Ask for points, tell their values, until `done`. It can be pickled at any moment.

    The arguments are those of `minimize`, and the same seed gives the same points.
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
        **settings: Any,
    ) -> None:
        self._sign = -1.0 if maximize else 1.0
        self._seed = read_seed(seed)
        problem = Problem(_never_called, bounds)
        self._evaluator = make_evaluator(problem, budget, target, self._sign, x0)
        myco = make_algorithm(settings, self._evaluator.dim)
        if not isinstance(myco, Myco):
            raise UsageError("only algorithm=myco has an ask/tell form")
        self._calls = 0
        self._asked = False
        self._saved = myco.start(self._evaluator, self._seed)
        self._told: list[Floats] = []
        self._replay()

    @property
    def done(self) -> bool:
        """Whether the budget is spent or the target reached."""
        return self._evaluator.ended

    @property
    def result(self) -> "OptimizeResult":
        """The result so far, as `minimize` gives it."""
        iterations = self._search.colony.iteration - 1
        return make_result(
            self._evaluator, self._sign, None, nfev=self._calls, nit=iterations, seed=self._seed
        )

    def ask(self) -> Floats:
        """The next points, (n, D), where n varies. Asking again gives the same ones."""
        if self.done:
            raise UsageError("the search has ended; check `done` before you ask")
        self._asked = True
        return self._evaluator.box.to_problem(self._affordable())

    def tell(self, values: Any) -> None:
        """Takes the values of the points last asked for, in their order."""
        if not self._asked:
            raise UsageError("there are no points to tell the values of; ask first")
        points = self._affordable()
        signed = self._sign * read_values(values, len(points))
        self._asked = False
        self._calls += len(points)
        try:
            self._evaluator.record(points, signed)
        except RunEnded:
            return
        self._told.append(signed.copy())
        if not self._send(signed):
            if len(self._told) >= _REPLAY_LIMIT:
                self._saved, self._told = deepcopy(self._search), []
            self._begin_iteration()

    def _affordable(self) -> Floats:
        return self._pending[: self._evaluator.budget - self._evaluator.spent]

    def _begin_iteration(self) -> None:
        self._steps = self._search.iterate()
        self._pending = next(self._steps)

    def _send(self, values: Floats) -> bool:
        """Whether the iteration wants more points."""
        self._search.colony.evaluations += len(values)
        try:
            self._pending = self._steps.send(values)
        except StopIteration:
            return False
        return True

    def _replay(self) -> None:
        self._search = deepcopy(self._saved)
        self._begin_iteration()
        for values in self._told:
            if not self._send(values.copy()):
                self._begin_iteration()

    def __getstate__(self) -> dict[str, Any]:
        replayed = ("_search", "_steps", "_pending")
        return {name: value for name, value in vars(self).items() if name not in replayed}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _told=[*state["_told"]])
        self._replay()
