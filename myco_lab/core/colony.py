"""The state of a search."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from myco_lab.core.arrays import BOUND, Bools, Floats, Ints
from myco_lab.core.box_map import Box
from myco_lab.core.compiled.kernels import kernel, lean_kernel
from myco_lab.core.evaluator import Evaluator, Measured, without_constraints
from myco_lab.core.graph.cords import Cords, ordered_pairs
from myco_lab.core.graph.forms import MatrixGraph, StoredGraph
from myco_lab.core.graph.wiring import graph_like, graph_of_pairs, graph_within
from myco_lab.core.logbook import Logbook
from myco_lab.core.optima import Minima

MAX_ANCHORS = 1000
MAX_TIPS = 20_000


@kernel
def _stacked(
    tips: Floats, tip_values: Floats, anchors: Floats, anchor_values: Floats
) -> tuple[Floats, Floats]:
    """Does the work of two calls of np.concatenate, in less time than one takes."""
    n, count = len(tips), len(tips) + len(anchors)
    nodes, values = np.empty((count, tips.shape[1])), np.empty(count)
    for i in range(count):
        values[i] = tip_values[i] if i < n else anchor_values[i - n]
        for d in range(nodes.shape[1]):
            nodes[i, d] = tips[i, d] if i < n else anchors[i - n, d]
    return nodes, values


@lean_kernel
def _lowest_below(values: Floats, limit: float) -> int:
    """Where the lowest value first stands, or -1 if it is not below the limit."""
    lowest = -1
    for i in range(len(values)):
        if values[i] < limit:
            lowest, limit = i, values[i]
    return lowest


@kernel
def _taken_back(
    accepted: Bools, positions: Floats, values: Floats, before: Floats, values_before: Floats
) -> tuple[Floats, Floats]:
    kept, kept_values = np.empty(positions.shape), np.empty(len(values))
    for i in range(len(accepted)):
        kept_values[i] = values[i] if accepted[i] else values_before[i]
        for d in range(positions.shape[1]):
            kept[i, d] = positions[i, d] if accepted[i] else before[i, d]
    return kept, kept_values


class ObjectiveFailed(BaseException):
    """Carries the objective's error past components, which might catch it or take the blame."""

    def __init__(self, error: Exception) -> None:
        self.error = error


class ColonyPlan(NamedTuple):
    """How a colony is to move, and to shrink between two counts of evaluations."""

    motion: str
    first_tips: int
    last_tips: int
    start: int
    end: int


class Colony:
    """The state of a run of Mycelial Search, which a component is given to read.

    It holds the tips (the population's individuals), the anchors (remembered good points), and the
    graph whose nodes they are. For its attributes, see docs/reference/slots.md#the-colony. You
    never construct one, and a component cannot write to its arrays.

    Positions lie in the search box, [-100, 100]^D, whatever the problem's bounds. A value of +inf
    stands for any that was not finite. A slot's result, such as `flow`, keeps its value from the
    previous iteration until that slot runs again.

    Examples:
        >>> import myco_lab
        >>> def spy(colony, rng):
        ...     if colony.iteration == 1:
        ...         print(colony.positions.shape, colony.evaluations, colony.budget)
        ...     return colony.velocities
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, budget=500, kick=spy)
        (30, 2) 31 500
    """

    # Python reads more than thirty attributes quickly only if they are declared.
    __slots__ = (
        *("dim", "budget", "radius", "defined_outside", "max_tips", "iteration", "evaluations"),
        *("objective", "spender", "spent_on", "logbook", "kappa", "n_tips", "age", "origins"),
        *("positions", "velocities", "values", "previous_positions", "previous_values", "cords"),
        *("best_position", "best_value", "anchors", "anchor_values", "nodes", "node_values"),
        *("potential", "graph", "raw_labels", "labels", "flow", "_tip_numbers", "_edge_epsilon"),
        *("_initial_conductance", "__dict__", "__weakref__"),
    )

    # What `improve` replaces.
    IMPROVED = ("positions", "values", "nodes", "node_values", "best_position", "best_value")

    objective: Callable[[Floats], Floats]  # Whoever drives the search provides it.
    details: Callable[[Floats], Measured] = staticmethod(without_constraints)  # Likewise.
    box: Box  # Likewise.
    is_constrained = False
    x0: Floats | None = None  # The user's start point.
    margin: float | None = None  # Within it the values of minima are equal, if that was measured.
    is_sure = True  # Of the minima. If not, their remark says why.

    def __init__(
        self,
        n_tips: int,
        dim: int,
        budget: int,
        *,
        fusion_radius: float = 0.1,
        initial_conductance: float = 1.0,
        edge_epsilon: float = 1e-6,
        defined_outside: bool = False,
        max_tips: int = MAX_TIPS,
    ) -> None:
        self.dim = dim
        self.budget = budget
        self.radius = fusion_radius * 2 * BOUND * math.sqrt(dim)  # r_fuse
        self.defined_outside = defined_outside
        self.max_tips = max_tips
        self._initial_conductance = initial_conductance
        self._edge_epsilon = edge_epsilon

        self.iteration = 0
        self.evaluations = 0
        self.spender = "tips"  # or the slot at work
        self.spent_on: defaultdict[str, int] = defaultdict(int)
        self.logbook = Logbook()
        self.minima = Minima(np.empty((0, dim)), np.empty(0), math.inf)
        self.kappa = 0.0
        self.plan: ColonyPlan | None = None
        self.regrow(np.zeros((n_tips, dim)))

    def regrow(self, positions: Floats) -> None:
        """Starts anew from these tips. Only the run's counters remain."""
        n_tips, dim = positions.shape
        self.n_tips = n_tips
        self.age = 0
        self.positions: Floats = positions
        self.velocities: Floats = np.zeros((n_tips, dim))
        self.values: Floats = np.full(n_tips, math.inf)
        self.trials, self.trial_values = self.positions, self.values
        self.previous_positions: Floats = self.positions
        self.previous_values: Floats = self.values
        self._tip_numbers = np.arange(n_tips)
        self.origins: Ints = self._tip_numbers
        self.best_position: Floats = np.zeros(dim)  # x*
        self.best_value = math.inf
        self.anchors: Floats = np.empty((0, dim))
        self.anchor_values: Floats = np.empty(0)
        self.cords = Cords(n_tips, self._initial_conductance)

        self.nodes: Floats = self.positions
        self.node_values: Floats = self.values
        self.potential: Floats = np.ones(n_tips)
        self.graph: StoredGraph = MatrixGraph(0, 0, 0, np.zeros((1, 0)))
        self.raw_labels: Ints = np.arange(n_tips)
        self.labels: Ints = self.raw_labels
        self.flow: Floats = np.zeros((n_tips, dim))

    @property
    def progress(self) -> float:
        """The share of the budget spent."""
        return self.evaluations / self.budget

    def evaluate(self, points: Floats) -> Floats:
        """Evaluates the objective at points of your own, at the cost of the run's budget.

        It moves no tip. The call that spends the budget or reaches the target ends the run and does
        not return, but its points still count toward the result. In a component,
        `values = yield points` does the same.

        Args:
            points: Points of the search box, (n, D).

        Returns:
            Their values, (n,).

        Examples:
            >>> import myco_lab
            >>> def centroid(colony, rng):
            ...     points = colony.positions.mean(axis=0, keepdims=True)
            ...     return points[0], colony.evaluate(points)[0]
            >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, roi=centroid)
            >>> result.fun < 0.01
            True
        """
        try:
            values = self.objective(points)
        except Exception as error:
            raise ObjectiveFailed(error) from None
        self.evaluations += len(values)
        self.spent_on[self.spender] += len(values)
        return values

    def measure(self, points: Floats) -> Measured:
        """Evaluates points as `evaluate` does, and also gives the objective and the constraints.

        Args:
            points: Points of the search box, (n, D).

        Returns:
            A named tuple of `values`, (n,), which `evaluate` would return; `objective`, (n,); and
            `constraints`, (n, m). A constraint holds where its value is at most 0.

        Examples:
            >>> import myco_lab
            >>> def spy(colony, rng):
            ...     if colony.iteration == 1:
            ...         values, objective, constraints = colony.measure([[0.0]])
            ...         print(objective, constraints)
            >>> above_one = {"type": "ineq", "fun": lambda x: x[0] - 1}
            >>> result = myco_lab.minimize(sum, [(-5, 5)], constraints=above_one, refine=spy)
            [0.] [[1.]]
        """
        return self.details(self.evaluate(points) if len(points) else np.empty(0))

    def log(self, name: str, value: float) -> None:
        """Records a number of your own, such as whether your mechanism fired.

        In a sweep, its mean over the run becomes a column of `load_runs`, and its course one of
        `load_traces`.

        Args:
            name: The column's name, which the results must not have already. A run may use 20.
            value: The number. True counts as 1 and False as 0. NaN and infinity are left out.

        Examples:
            >>> import myco_lab
            >>> @myco_lab.register("kick", "logging")
            ... class Logging:
            ...     def __call__(self, colony, rng):
            ...         colony.log("top_speed", abs(colony.velocities).max())
            ...         return colony.velocities
            >>> runs = myco_lab.run("kick=logging", "functions=1", "budget=1000", "store=trial")
            1 variant, 5 runs: ...
            >>> bool(runs.top_speed.min() > 0)
            True
        """
        self.logbook.add(name, value)

    def report(
        self, points: Floats, values: Floats, tolerance: float = math.inf, remark: str = ""
    ) -> None:
        """Names the minima found so far, in place of any named before.

        They outlive restarts, and `colony.minima.positions` and `.values` hold them. The run's
        optima become `xl` and `funl` in the result of `minimize`, and a niching suite scores them.

        Args:
            points: The minima, in the search box, (k, D).
            values: Their values, (k,).
            tolerance: How far above the best of them a minimum may lie and still be an optimum.
            remark: A sentence to add to the result's `message`.

        Examples:
            >>> import myco_lab
            >>> def best_three(colony, rng):
            ...     tips = colony.values.argsort()[:3]
            ...     colony.report(colony.positions[tips], colony.values[tips])
            >>> myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, refine=best_three).xl.shape
            (3, 2)
        """
        self.minima = Minima(points, values, tolerance, remark)

    def hand_in(self, evaluate: Evaluator) -> None:
        """Gives the evaluator the run's optima, if a component has reported any."""
        if len(self.minima.values):
            evaluate.report(*self.minima.answer(), self.minima.remark)
            evaluate.margin, evaluate.is_sure = self.margin, self.is_sure

    def arrive(self, values: Floats) -> None:
        """Takes the values of the tips' new positions, and updates the incumbent."""
        self.previous_positions = self.nodes[: self.n_tips] if self.age else self.positions
        self.previous_values, self.values = self.values, values
        self.trials, self.trial_values = self.positions, values
        self.origins = self._tip_numbers
        self.age += 1
        if (best := _lowest_below(values, self.best_value)) >= 0:
            self.best_value = values.item(best)
            self.best_position = self.positions[best].copy()

    def take_back_moves(self, accepted: Bools) -> None:
        """Returns the other tips to where they were. Their velocities stay."""
        if self.age > 1:
            self.positions, self.values = _taken_back(
                accepted, self.positions, self.values, self.previous_positions, self.previous_values
            )

    def keep(self, tips: Ints) -> None:
        """Renumbers the colony as these tips, in their order."""
        self.n_tips = len(tips)
        self._tip_numbers = np.arange(len(tips))
        self.origins = tips
        self.positions = self.positions.take(tips, 0)
        self.velocities = self.velocities.take(tips, 0)
        self.previous_positions = self.previous_positions.take(tips, 0)
        self.values, self.previous_values = self.values[tips], self.previous_values[tips]
        self.cords = self.cords.among(tips)

    def improve(self, tips: Ints, positions: Floats, values: Floats) -> None:
        """Moves each of these tips to its new place if that is better. Velocities stay."""
        (better,) = (values < self.values[tips]).nonzero()
        if not len(better):
            return
        # Components and the objective may still hold the old arrays.
        self.positions, self.values = self.positions.copy(), self.values.copy()
        for k in better.tolist():  # One by one, since a tip may be named twice.
            if values[k] < self.values[tips[k]]:
                self.positions[tips[k]], self.values[tips[k]] = positions[k], values[k]
            if values[k] < self.best_value:
                self.best_position, self.best_value = positions[k].copy(), values.item(k)
        self.gather_nodes()

    def gather_nodes(self) -> None:
        """Lists the tips, then the anchors, as the nodes of this iteration."""
        if len(self.anchors):
            self.nodes, self.node_values = _stacked(
                self.positions, self.values, self.anchors, self.anchor_values
            )
        else:  # No copy is needed: neither array changes in place from here on.
            self.nodes, self.node_values = self.positions, self.values

    def connect(self, pairs: ArrayLike) -> StoredGraph:
        """Makes the graph that joins the given pairs of nodes, for the slot `topology` to return.

        Args:
            pairs: Row numbers of `colony.nodes`, (m, 2).

        Returns:
            A `Graph`, in which an edge's weight is its conductance over its length.

        Examples:
            >>> import myco_lab
            >>> def star(colony, rng):
            ...     hub = colony.node_values.argmin()
            ...     return colony.connect([(hub, i) for i in range(len(colony.nodes)) if i != hub])
            >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, topology=star)
            >>> result.fun < 0.01
            True
        """
        ordered = ordered_pairs(pairs, len(self.nodes))
        graph = graph_of_pairs(self.nodes, self.n_tips, ordered, self.cords, self._edge_epsilon)
        graph.made_from = self.nodes
        return graph

    def reconnect(self) -> StoredGraph | None:
        """Weighs the last graph's edges afresh, which spares a topology the search for neighbours.

        Returns:
            A `Graph`, or None if there is none yet or the nodes have been renumbered since.

        Examples:
            >>> import myco_lab
            >>> def lasting(colony, rng):
            ...     return colony.reconnect() or colony.connect_within(colony.radius)
            >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, topology=lasting)
            >>> result.fun < 0.01
            True
        """
        earlier = self.graph
        if self.origins is not self._tip_numbers or earlier.n_nodes != len(self.nodes):
            return None
        if isinstance(earlier, MatrixGraph):
            return self.connect(earlier.edges)
        graph = graph_like(earlier, self.nodes, self.cords, self._edge_epsilon)
        graph.made_from = self.nodes
        return graph

    def connect_within(self, radius: float) -> StoredGraph:
        """Makes the graph that joins all nodes within a distance of each other.

        Args:
            radius: The greatest length of an edge, in the units of the search box.

        Returns:
            A `Graph`, in which an edge's weight is its conductance over its length.

        Examples:
            >>> import myco_lab
            >>> def growing(colony, rng):
            ...     return colony.connect_within(colony.radius * (1 + colony.progress))
            >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, topology=growing)
            >>> result.fun < 0.01
            True
        """
        graph = graph_within(self.nodes, self.n_tips, float(radius), self.cords, self._edge_epsilon)
        graph.made_from = self.nodes
        return graph
