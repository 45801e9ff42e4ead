"""What each of Myco's slots, an algorithm and a suite must provide.

A component reads the colony and returns its step's result, which the loop stores. `rng` is the
slot's own random stream. N is the number of tips, K of anchors, and M = N + K of nodes. The box is
[-100, 100]^D.

Any component that is given the colony may evaluate points on the way to its result, by
`values = yield points` or by `colony.evaluate(points)`.

`myco-lab list` prints the first paragraph of each interface's docstring.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import TYPE_CHECKING, Protocol, TypeVar

import numpy as np

from myco_lab.core.arrays import Bools, Floats, Ints
from myco_lab.core.slots.declarations import declare, default_of
from myco_lab.core.slots.declarations import slot as slot
from myco_lab.core.slots.names import SLOTS as SLOTS

if TYPE_CHECKING:
    from myco_lab.core.colony import Colony
    from myco_lab.core.evaluator import Evaluator
    from myco_lab.core.graph.forms import StoredGraph
    from myco_lab.core.problem import Problem

Rng = np.random.Generator
Result = TypeVar("Result")

# A step that needs the objective yields points (n, D) and is sent their values (n,).
Evaluating = Generator[Floats, Floats, Result]

# Tips by number (n,), a place for each (n, D), and the values there (n,).
Proposals = tuple[Ints, Floats, Floats]


@slot("init", default="uniform")
class Init(Protocol):
    """Places the tips, the population's individuals, at the start of a run.

    Args:
        colony: The colony, of which `n_tips` and `dim` give the size.
        rng: The slot's own NumPy generator.

    Returns:
        The tips' first positions, (N, D), inside the box.

    Examples:
        >>> import myco_lab
        >>> def corner(colony, rng):
        ...     return rng.uniform(0, 100, (colony.n_tips, colony.dim))
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, init=corner)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("kappa", default="linear")
class Kappa(Protocol):
    """Schedules κ, which sets how sharply the flow favours better neighbours over worse ones.

    Args:
        progress: The share of the budget spent, from 0 to 1.

    Returns:
        κ, the steepness of the flow's gate.

    Examples:
        >>> import myco_lab
        >>> def quadratic(progress):
        ...     return 3 + 17 * (1 - progress) ** 2
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, kappa=quadratic)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, progress: float) -> float: ...


@slot("selection", default="always")
class Selection(Protocol):
    """Decides which tips keep the move that was just evaluated. The others step back.

    Args:
        colony: The colony, with `values` after the move and `previous_values` before it.
        rng: The slot's own NumPy generator.

    Returns:
        A bool for each tip, (N,), or None if all keep their moves.

    Examples:
        >>> import myco_lab
        >>> def lenient(colony, rng):
        ...     return (colony.values < colony.previous_values) | (rng.random(colony.n_tips) < 0.1)
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, selection=lenient)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Bools | None: ...


@slot("restart", default="off")
class Restart(Protocol):
    """Decides when to start again with a new population, and places it.

    The new colony forgets the best point, the anchors and the conductances. The run's result is
    still the best point ever evaluated.

    Args:
        colony: The colony, whose `age` counts the iterations since the last start.
        rng: The slot's own NumPy generator.

    Returns:
        The new tips' positions, (n, D), inside the box, or None to go on.

    Examples:
        >>> import myco_lab
        >>> def periodic(colony, rng):
        ...     return rng.uniform(-100, 100, colony.positions.shape) if colony.age > 100 else None
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, restart=periodic)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Floats | None: ...


@slot("population", default="constant")
class Population(Protocol):
    """Changes the population's size, by dropping or copying tips.

    Args:
        colony: The colony, with the tips' `values`.
        rng: The slot's own NumPy generator.

    Returns:
        The numbers of the tips that live on, from 2 to `colony.max_tips` of them, or None if all
        do. A tip that is named twice is copied.

    Examples:
        >>> import myco_lab
        >>> def shrink(colony, rng):
        ...     return colony.values.argsort()[: max(10, colony.n_tips - 1)]
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, population=shrink)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Ints | None: ...


@slot("anchors", default="reevaluate")
class Anchors(Protocol):
    """Chooses the anchors: good points that join the graph as nodes, but do not move.

    Args:
        colony: The colony, with the last iteration's `anchors` and `anchor_values`.
        rng: The slot's own NumPy generator.

    Returns:
        The anchors' positions, (K, D), inside the box, and their values, (K,). K is at most 1,000.

    Examples:
        >>> import myco_lab
        >>> def best_only(colony, rng):
        ...     return [colony.best_position], [colony.best_value]
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, anchors=best_only)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Evaluating[tuple[Floats, Floats]]: ...


@slot("potential", default="minmax")
class Potential(Protocol):
    """Turns the nodes' objective values into potentials. Flow runs toward higher ones.

    Args:
        colony: The colony, with `node_values`, which may be +inf.
        rng: The slot's own NumPy generator.

    Returns:
        Each node's potential, (M,).

    Examples:
        >>> import myco_lab
        >>> def by_rank(colony, rng):
        ...     return 1 / (1 + colony.node_values.argsort().argsort())
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, potential=by_rank)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("topology", default="radius")
class Topology(Protocol):
    """Decides which nodes (tips and anchors) are neighbours in this iteration's graph.

    Args:
        colony: The colony, with the positions of its `nodes`.
        rng: The slot's own NumPy generator.

    Returns:
        A `Graph`, from `colony.connect`, `colony.connect_within` or `colony.reconnect`.

    Examples:
        >>> import myco_lab
        >>> def ring(colony, rng):
        ...     count = len(colony.nodes)
        ...     return colony.connect([(i, (i + 1) % count) for i in range(count)])
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, topology=ring)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> StoredGraph: ...


@slot("community", default="louvain")
class Community(Protocol):
    """Divides the graph's nodes into communities.

    Args:
        colony: The colony, with this iteration's `graph`.
        rng: The slot's own NumPy generator.

    Returns:
        A whole-number label for each node, (M,).

    Examples:
        >>> import myco_lab
        >>> def halves(colony, rng):
        ...     return (colony.nodes[:, 0] > 0).astype(int)
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, community=halves)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Ints: ...


@slot("community_filter", default="on")
class CommunityFilter(Protocol):
    """Revises the communities before the flow uses them, as by dissolving small ones.

    Args:
        colony: The colony, with the communities as they were found in `raw_labels`.
        rng: The slot's own NumPy generator.

    Returns:
        A whole-number label for each node, (M,).

    Examples:
        >>> import numpy as np
        >>> import myco_lab
        >>> def merge_small(colony, rng):
        ...     labels = colony.raw_labels
        ...     return np.where(np.bincount(labels)[labels] < 3, -1, labels)
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, community_filter=merge_small)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Ints: ...


@slot("flow", default="on")
class Flow(Protocol):
    """Computes the pull of each tip's neighbours on it, for the slot `motion` to use.

    Args:
        colony: The colony, with `graph`, `potential`, `labels` and `kappa`.
        rng: The slot's own NumPy generator.

    Returns:
        Each tip's flow vector, (N, D).

    Examples:
        >>> import myco_lab
        >>> def to_centroid(colony, rng):
        ...     return 0.1 * (colony.nodes.mean(axis=0) - colony.positions)
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, flow=to_centroid)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("plasticity", default="on")
class Plasticity(Protocol):
    """Strengthens or weakens the edges between tips, by changing their conductances.

    Args:
        colony: The colony, with `graph`, `flow` and `cords`.
        rng: The slot's own NumPy generator.

    Returns:
        Nothing. It stores the conductances with `colony.cords.set`.

    Examples:
        >>> import myco_lab
        >>> def at_random(colony, rng):
        ...     pairs = colony.graph.tip_edges
        ...     colony.cords.set(pairs, rng.uniform(0.5, 2, len(pairs)))
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, plasticity=at_random)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> None: ...


@slot("refine", default="off")
class Refine(Protocol):
    """Proposes better positions for some tips before they move, as a local search does.

    A tip takes its proposed position if the value there is lower than its own, and keeps its
    velocity.

    Args:
        colony: The colony, whose `values`, `graph` and `labels` are all this iteration's.
        rng: The slot's own NumPy generator.

    Returns:
        The tips' numbers, (n,), a position for each inside the box, (n, D), and the values there,
        (n,). Or None, to propose nothing.

    Examples:
        >>> import myco_lab
        >>> def nudge_best(colony, rng):
        ...     tips = [colony.values.argmin()]
        ...     points = rng.normal(colony.positions[tips], 0.1).clip(-100, 100)
        ...     return tips, points, colony.evaluate(points)
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, refine=nudge_best)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Proposals | None: ...


@slot("kick", default="isolated")
class Kick(Protocol):
    """Perturbs the tips' velocities before they move, to keep the search exploring.

    Args:
        colony: The colony, with the tips' `velocities`.
        rng: The slot's own NumPy generator.

    Returns:
        The velocities after the kick, (N, D).

    Examples:
        >>> import myco_lab
        >>> def push_worst(colony, rng):
        ...     velocities = colony.velocities.copy()
        ...     velocities[colony.values.argmax()] += rng.normal(0, 5, colony.dim)
        ...     return velocities
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, kick=push_worst)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("motion", default="inertial")
class Motion(Protocol):
    """Computes each tip's step: the velocity update.

    Args:
        colony: The colony, with `velocities` after the kick, `flow` and `best_position`.
        rng: The slot's own NumPy generator.

    Returns:
        The new velocities, (N, D), which the search adds to the tips' positions.

    Examples:
        >>> import myco_lab
        >>> def swarm(colony, rng):
        ...     pull = colony.best_position - colony.positions
        ...     return 0.7 * colony.velocities + 1.5 * rng.random(pull.shape) * pull
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, motion=swarm)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("boundary", default="clip")
class Boundary(Protocol):
    """Brings back the tips that have stepped outside the bounds.

    Args:
        colony: The colony, with `positions` after the move.
        rng: The slot's own NumPy generator.

    Returns:
        The tips' positions, all inside the box, and their velocities. Both are (N, D).

    Examples:
        >>> import myco_lab
        >>> def wrap(colony, rng):
        ...     return (colony.positions + 100) % 200 - 100, colony.velocities
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, boundary=wrap)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> tuple[Floats, Floats]: ...


@slot("roi", default="on")
class Roi(Protocol):
    """Offers a point to replace the worst tip, as Ridge-Oriented Injection (ROI) does.

    The worst tip moves there if the point's value is lower than its own.

    Args:
        colony: The colony, with its `anchors`, and `positions` after the move.
        rng: The slot's own NumPy generator.

    Returns:
        A point inside the box, (D,), and its value. Or None, to offer nothing.

    Examples:
        >>> import myco_lab
        >>> def newcomer(colony, rng):
        ...     points = rng.uniform(-100, 100, (1, colony.dim))
        ...     values = yield points
        ...     return points[0], values[0]
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, roi=newcomer)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, colony: Colony, rng: Rng) -> Evaluating[tuple[Floats, float] | None]: ...


# The evaluator holds this slot, so every algorithm has it without a field.
FEASIBILITY = "feasibility"


@slot(FEASIBILITY, default="rules")
class Feasibility(Protocol):
    """Combines the objective and the constraints into the one value that an algorithm minimises.

    Every algorithm has this slot. It plays no part on a problem without constraints.

    Args:
        objective: The objective at the n points just evaluated, (n,).
        constraints: The constraints' values there, (n, m). Each holds if it is at most 0.
        progress: The share of the budget spent, from 0 to 1.

    Returns:
        A value for each point, (n,), of which lower is better.

    Examples:
        >>> import numpy as np
        >>> import myco_lab
        >>> def death(objective, constraints, progress):
        ...     return np.where((constraints > 0).any(axis=1), np.inf, objective)
        >>> above_one = {"type": "ineq", "fun": lambda x: x[0] - 1}
        >>> result = myco_lab.minimize(sum, [(-5, 5)], constraints=above_one, feasibility=death)
        >>> round(result.fun, 2)
        1.0
    """

    def __call__(self, objective: Floats, constraints: Floats, progress: float) -> Floats: ...


class Algorithm(Protocol):
    """A whole optimiser: Mycelial Search, a baseline, or your own.

    It searches the box [-100, 100]^D, and may loop for ever, since `evaluate` ends the run by
    raising. See docs/how-to/your-algorithm.md.

    Args:
        evaluate: The objective, as an `Evaluator`.
        seed: The run's seed, from which to draw all random numbers.

    Returns:
        Nothing is needed, since `evaluate` keeps the best point.

    Examples:
        >>> import numpy as np
        >>> import myco_lab
        >>> def sampling(evaluate, seed):
        ...     rng = np.random.default_rng(seed)
        ...     while True:
        ...         evaluate(rng.uniform(-100, 100, (50, evaluate.dim)))
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, algorithm=sampling)
        >>> result.fun < 0.01
        True
    """

    def __call__(self, evaluate: Evaluator, seed: int) -> object: ...


class Suite(Protocol):
    """A numbered set of benchmark problems, with their dimensions and budgets.

    It also needs a method `budget(dim)`, which returns the evaluations allowed to a run. If each
    function has its own dimension and budget, add a method `case(function)` that returns the two.

    Args:
        function: The function's number.
        dim: The dimension.
        run: The run's number, from 1, by which a suite may choose an instance.

    Returns:
        A `Problem` of that dimension.

    Attributes:
        functions: The numbers of its functions.
        dims: The dimensions that it offers.

    Examples:
        >>> import myco_lab
        >>> @myco_lab.register("suite", "powers")
        ... class Powers:
        ...     functions = (1, 2, 3)
        ...     dims = (2, 10)
        ...
        ...     def budget(self, dim):
        ...         return 1000 * dim
        ...
        ...     def __call__(self, function, dim, run):
        ...         return myco_lab.Problem(lambda x: sum(abs(x) ** function), [(-5, 5)] * dim)
        >>> myco_lab.get_problem("powers", function=3, dim=2)([1, 2])
        9.0
    """

    @property
    def functions(self) -> Sequence[int]: ...

    @property
    def dims(self) -> Sequence[int]: ...

    def budget(self, dim: int) -> int: ...

    def __call__(self, function: int, dim: int, run: int) -> Problem: ...


declare("algorithm", "myco", Algorithm)
declare("suite", "cec2022", Suite)

# Algorithm 1 as printed. Run identities leave these out, so they must never change.
DEFAULTS = {kind: default_of(kind) for kind in (*SLOTS, FEASIBILITY, "algorithm", "suite")}
