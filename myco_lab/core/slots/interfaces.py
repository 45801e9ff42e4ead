"""What each of Myco's slots, an algorithm and a suite must provide.

A component reads the colony and returns its step's result, which the loop stores. `rng` is the
slot's own random stream. N is the number of tips, K of anchors, and M = N + K of nodes.

Any component that is given the colony may evaluate points on the way to its result, by
`values = yield points` or by `colony.evaluate(points)`.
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
    """Returns the tips' first positions, (N, D), inside the box."""

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("kappa", default="linear")
class Kappa(Protocol):
    """Returns the gate's steepness, given the share of the budget spent."""

    def __call__(self, progress: float) -> float: ...


@slot("selection", default="always")
class Selection(Protocol):
    """Returns whether each tip keeps the move just evaluated, (N,); or None if all do."""

    def __call__(self, colony: Colony, rng: Rng) -> Bools | None: ...


@slot("restart", default="off")
class Restart(Protocol):
    """Returns the positions of a new colony, (n, D), inside the box; or None to go on."""

    def __call__(self, colony: Colony, rng: Rng) -> Floats | None: ...


@slot("population", default="constant")
class Population(Protocol):
    """Returns the tips that live on, by number; or None if all do. One named twice branches."""

    def __call__(self, colony: Colony, rng: Rng) -> Ints | None: ...


@slot("anchors", default="reevaluate")
class Anchors(Protocol):
    """Returns the anchors' positions, (K, D), and values, (K,)."""

    def __call__(self, colony: Colony, rng: Rng) -> Evaluating[tuple[Floats, Floats]]: ...


@slot("potential", default="minmax")
class Potential(Protocol):
    """Returns each node's potential, (M,); flow runs toward higher ones."""

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("topology", default="radius")
class Topology(Protocol):
    """Returns the graph of the nodes, as `colony.connect(pairs)` makes it."""

    def __call__(self, colony: Colony, rng: Rng) -> StoredGraph: ...


@slot("community", default="louvain")
class Community(Protocol):
    """Returns a whole-number label for each node of `colony.graph`, (M,)."""

    def __call__(self, colony: Colony, rng: Rng) -> Ints: ...


@slot("community_filter", default="on")
class CommunityFilter(Protocol):
    """Returns the labels that flow will use, (M,), given `colony.raw_labels`."""

    def __call__(self, colony: Colony, rng: Rng) -> Ints: ...


@slot("flow", default="on")
class Flow(Protocol):
    """Returns each tip's flow vector, (N, D)."""

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("plasticity", default="on")
class Plasticity(Protocol):
    """Revises conductances through `colony.cords.set`, and returns nothing."""

    def __call__(self, colony: Colony, rng: Rng) -> None: ...


@slot("refine", default="off")
class Refine(Protocol):
    """Returns tips, (n,), new places for them, (n, D), and the values there, (n,); or None."""

    def __call__(self, colony: Colony, rng: Rng) -> Proposals | None: ...


@slot("kick", default="isolated")
class Kick(Protocol):
    """Returns the tips' velocities after the kick, (N, D)."""

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("motion", default="inertial")
class Motion(Protocol):
    """Returns the tips' new velocities, (N, D), which the loop adds to their positions."""

    def __call__(self, colony: Colony, rng: Rng) -> Floats: ...


@slot("boundary", default="clip")
class Boundary(Protocol):
    """Returns the tips' positions, now inside the box, and their velocities, both (N, D)."""

    def __call__(self, colony: Colony, rng: Rng) -> tuple[Floats, Floats]: ...


@slot("roi", default="on")
class Roi(Protocol):
    """Returns a point, (D,), and its value, to challenge the worst tip; or None."""

    def __call__(self, colony: Colony, rng: Rng) -> Evaluating[tuple[Floats, float] | None]: ...


# The evaluator holds this slot, so every algorithm has it without a field.
FEASIBILITY = "feasibility"


@slot(FEASIBILITY, default="rules")
class Feasibility(Protocol):
    """Returns the values by which an algorithm ranks n points, (n,), given the objective there,
    (n,), the constraints, (n, m), of which those up to 0 hold, and the share of the budget spent.
    """

    def __call__(self, objective: Floats, constraints: Floats, progress: float) -> Floats: ...


class Algorithm(Protocol):
    """Searches [-100, 100]^D by calling `evaluate`, which ends the run by raising."""

    def __call__(self, evaluate: Evaluator, seed: int) -> object: ...


class Suite(Protocol):
    """Returns the problem for a function, a dimension and a run, counted from 1."""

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
