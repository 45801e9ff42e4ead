"""A particle swarm with slots for its inertia and its neighbourhood.

Equation numbers are those of the paper on Mycelial Search; see docs/explanation/mycelial-search.md.
"""

import random
from typing import Annotated, Protocol

import igraph
import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from myco_lab import Evaluator, Range, register, slot

BOUND = 100.0  # The lab maps every problem to the box [-100, 100]^D.
Array = np.ndarray
Share = Annotated[float, Range(0, 1)]
Count = Annotated[int, Range(1, 2000)]


@slot("inertia", default="constant")
class Inertia(Protocol):
    """The share of its velocity that a particle keeps."""

    def __call__(self, progress: float) -> float: ...


@slot("neighbourhood", default="star")
class Neighbourhood(Protocol):
    """Whether particle i hears of the best point of particle j, (N, N). Each hears itself."""

    def __call__(self, positions: Array, rng: Generator) -> Array: ...


@register("algorithm", "pso")
class Swarm:
    """v ← w v + c r (own best − x) + c r (best heard of − x), with each r uniform in [0, 1]."""

    inertia: Inertia
    neighbourhood: Neighbourhood
    population_size: Count = 40
    pull: Annotated[float, Range(0, 4)] = 1.49  # c

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        # Two streams, so that a neighbourhood's draws leave the swarm's as they were.
        rng, neighbourhood_rng = np.random.default_rng(seed).spawn(2)
        positions = rng.uniform(-BOUND, BOUND, (self.population_size, evaluate.dim))
        if evaluate.x0 is not None:
            positions[0] = evaluate.x0
        velocities = np.zeros_like(positions)
        bests, best_values = positions.copy(), evaluate(positions)
        while True:  # `evaluate` ends the run.
            hears = self.neighbourhood(positions, neighbourhood_rng)
            evaluate.log("heard", np.count_nonzero(hears) / len(hears))
            best_first = best_values.argsort(kind="stable")
            leaders = best_first[hears[:, best_first].argmax(axis=1)]

            own, social = self.pull * rng.random((2, *positions.shape))
            velocities *= self.inertia(evaluate.spent / evaluate.budget)
            velocities += own * (bests - positions) + social * (bests[leaders] - positions)
            moved = positions + velocities
            positions = moved.clip(-BOUND, BOUND)
            velocities[moved != positions] = 0  # A wall stops what runs into it.

            values = evaluate(positions)
            better = values < best_values
            bests[better], best_values[better] = positions[better], values[better]


@register("inertia", "constant")
class Constant:
    """The same weight throughout."""

    weight: Share = 0.73

    def __call__(self, progress: float) -> float:
        return self.weight


@register("inertia", "linear")
class Linear:
    """A weight that falls in step with the budget spent."""

    start: Share = 0.9
    end: Share = 0.4

    def __call__(self, progress: float) -> float:
        return self.start + (self.end - self.start) * progress


@register("neighbourhood", "star")
class Star:
    """Each particle hears all."""

    def __call__(self, positions: Array, rng: Generator) -> Array:
        return np.ones((len(positions), len(positions)), bool)


@register("neighbourhood", "ring")
class Ring:
    """Each particle hears those whose numbers are next to its own, wherever they are."""

    def __call__(self, positions: Array, rng: Generator) -> Array:
        numbers = np.arange(len(positions))
        gaps = abs(numbers[:, None] - numbers)
        return (gaps <= 1) | (gaps == len(positions) - 1)


@register("neighbourhood", "communities")
class Communities:
    """Each particle hears its Louvain community, in a graph that joins each to its k nearest."""

    k: Count = 5
    period: Count = 10  # iterations for which the groups stand

    def __post_init__(self) -> None:
        self.calls = 0

    def __call__(self, positions: Array, rng: Generator) -> Array:
        if self.calls % self.period == 0:
            labels = self.labels(positions, rng)
            self.hears = labels[:, None] == labels
        self.calls += 1
        return self.hears

    def labels(self, positions: Array, rng: Generator) -> Array:
        distances = cdist(positions, positions)
        np.fill_diagonal(distances, np.inf)
        is_near = distances.argsort(kind="stable").argsort() < self.k
        edges = np.argwhere(np.triu(is_near | is_near.T, 1))
        weights = 1 / (distances[*edges.T] + 1e-6)  # Eq. 1, with every conductance 1
        graph = igraph.Graph(len(positions), edges.tolist())
        # igraph takes no seed, only a generator for the whole process.
        igraph.set_random_number_generator(random.Random(rng.random()))
        try:
            return np.array(graph.community_multilevel(weights.tolist()).membership)
        finally:
            igraph.set_random_number_generator(random)


@register("neighbourhood", "shuffled")
class Shuffled(Communities):
    """A control: groups of the communities' sizes, whose members are drawn at random."""

    def labels(self, positions: Array, rng: Generator) -> Array:
        return rng.permutation(super().labels(positions, rng))
