"""The state of a search."""

import math

import numpy as np
from numpy.typing import ArrayLike

from myco_lab.core.arrays import BOUND, Floats, Ints
from myco_lab.core.cords import Cords, ordered_pairs
from myco_lab.core.graph import MatrixGraph, StoredGraph
from myco_lab.core.kernels import lean_kernel
from myco_lab.core.wiring import graph_of_pairs, graph_within

MAX_ANCHORS = 1000


@lean_kernel
def _stack(
    tips: Floats,
    tip_values: Floats,
    anchors: Floats,
    anchor_values: Floats,
    nodes: Floats,
    values: Floats,
) -> None:
    """Does the work of two calls of np.concatenate, in less time than one takes."""
    for i in range(len(nodes)):
        source, row = (tips, i) if i < len(tips) else (anchors, i - len(tips))
        values[i] = tip_values[row] if i < len(tips) else anchor_values[row]
        for d in range(nodes.shape[1]):
            nodes[i, d] = source[row, d]


class Colony:
    """Everything that components may read. Positions lie in [-100, 100]^D.

    A step's result keeps its value from the previous iteration until that step runs again.
    A value of +inf stands for any that was not finite.
    """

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
    ) -> None:
        self.n_tips = n_tips
        self.dim = dim
        self.budget = budget
        self.radius = fusion_radius * 2 * BOUND * math.sqrt(dim)  # r_fuse
        self.defined_outside = defined_outside
        self._edge_epsilon = edge_epsilon

        self.iteration = 0
        self.evaluations = 0
        self.positions: Floats = np.zeros((n_tips, dim))
        self.velocities: Floats = np.zeros((n_tips, dim))
        self.values: Floats = np.full(n_tips, math.inf)
        self.best_position: Floats = np.zeros(dim)  # x*
        self.best_value = math.inf
        self.anchors: Floats = np.empty((0, dim))
        self.anchor_values: Floats = np.empty(0)
        self.cords = Cords(n_tips, initial_conductance)

        self.kappa = 0.0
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

    def update_incumbent(self) -> None:
        best = self.values.argmin()
        if self.values.item(best) < self.best_value:
            self.best_value = self.values.item(best)
            self.best_position = self.positions[best].copy()

    def gather_nodes(self) -> None:
        """Lists the tips, then the anchors, as the nodes of this iteration."""
        count = self.n_tips + len(self.anchors)
        nodes = self.nodes = np.empty((count, self.dim))
        values = self.node_values = np.empty(count)
        _stack(self.positions, self.values, self.anchors, self.anchor_values, nodes, values)

    def connect(self, pairs: ArrayLike) -> StoredGraph:
        """The graph with these pairs of nodes joined, (m, 2), weighed by Eq. 1."""
        ordered = ordered_pairs(pairs)
        if len(ordered) and ordered.max() >= len(self.nodes):
            raise ValueError(
                f"pairs name node {ordered.max()}, but the last is {len(self.nodes) - 1}"
            )
        graph = graph_of_pairs(self.nodes, self.n_tips, ordered, self.cords, self._edge_epsilon)
        graph.made_from = self.nodes
        return graph

    def connect_within(self, radius: float) -> StoredGraph:
        """The graph with all nodes at most `radius` apart joined, weighed by Eq. 1."""
        graph = graph_within(self.nodes, self.n_tips, float(radius), self.cords, self._edge_epsilon)
        graph.made_from = self.nodes
        return graph
