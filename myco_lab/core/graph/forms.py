"""The weighted graph of one iteration, and the two ways in which it is stored for kernels."""

from __future__ import annotations

from functools import cache, cached_property
from typing import TYPE_CHECKING

import numpy as np

from myco_lab.core.arrays import Floats, Ints, read_only

if TYPE_CHECKING:
    import igraph
    import networkx


class Graph:
    """The weighted, undirected graph of one iteration, which a component finds in `colony.graph`.

    Its nodes are the rows of `colony.nodes`: the tips, and then the anchors. To make one, call
    `Colony.connect`. Its arrays are read-only, or copies.

    Attributes:
        n_nodes: The number of nodes, M.
        n_tips: The number of nodes that are tips.
        n_edges: The number of edges, E.
        is_complete: Whether every pair of nodes is joined.
        degrees: Each node's number of neighbours, (M,).
        edges: The pairs of nodes i < j that are joined, (E, 2), sorted.
        weights: Each edge's conductance over its length, (E,).
        lengths: Each edge's length, (E,).
        tip_edges: The edges between two tips, which are called cords.

    Examples:
        >>> import myco_lab
        >>> def triangle(colony, rng):
        ...     graph = colony.connect([(0, 1), (2, 1), (2, 0)])
        ...     print(graph.edges.tolist(), graph.degrees[:4].tolist())
        ...     return graph
        >>> result = myco_lab.minimize(sum, [(-5, 5)], budget=40, topology=triangle)
        [[0, 1], [0, 2], [1, 2]] [2, 2, 2, 0]
    """

    n_tips: int
    n_nodes: int
    n_edges: int
    is_complete: bool
    made_from: Floats | None = None

    # For kernels, which are quicker to call on arrays that are not read-only views.
    stored_edges: Ints
    stored_weights: Floats

    @property
    def degrees(self) -> Ints:
        """Each node's number of neighbours, (M,)."""
        raise NotImplementedError

    @property
    def edges(self) -> Ints:
        """The pairs i < j that are joined, (E, 2), sorted."""
        return read_only(self.stored_edges)

    @property
    def weights(self) -> Floats:
        """Each edge's conductance over its length (Eq. 1), (E,)."""
        return read_only(self.stored_weights)

    @property
    def lengths(self) -> Floats:
        """Each edge's length, (E,)."""
        raise NotImplementedError

    def neighbours(self, node: int) -> Ints:
        """Lists the nodes that an edge joins to one node.

        Args:
            node: The node's number.

        Returns:
            The numbers of its neighbours.

        Examples:
            >>> import myco_lab
            >>> def spy(colony, rng):
            ...     print(colony.connect([(0, 1), (1, 2)]).neighbours(1))
            >>> result = myco_lab.minimize(sum, [(-5, 5)], budget=40, refine=spy)
            [0 2]
        """
        raise NotImplementedError

    @property
    def tip_edges(self) -> Ints:
        """The edges between two tips: the cords."""
        return read_only(self.stored_tip_edges)

    @property
    def stored_tip_edges(self) -> Ints:
        edges = self.stored_edges
        if self.n_tips == self.n_nodes:
            return edges
        return edges.compress(edges[:, 1] < self.n_tips, axis=0)

    def to_networkx(self) -> networkx.Graph:
        """Copies the graph for networkx.

        Returns:
            A `networkx.Graph` whose edges have the attribute `weight`.

        Examples:
            >>> import myco_lab
            >>> def spy(colony, rng):
            ...     print(colony.connect([(0, 1), (1, 2)]).to_networkx().edges)
            >>> result = myco_lab.minimize(sum, [(-5, 5)], budget=40, refine=spy)
            [(0, 1), (1, 2)]
        """
        import networkx

        graph = networkx.empty_graph(self.n_nodes)
        first, second = self.edges.T.tolist()
        graph.add_weighted_edges_from(zip(first, second, self.weights.tolist(), strict=True))
        return graph

    def to_igraph(self) -> igraph.Graph:
        """Copies the graph for igraph.

        Returns:
            An `igraph.Graph` whose edges have the attribute `weight`.

        Examples:
            >>> import myco_lab
            >>> def pieces(colony, rng):
            ...     return colony.graph.to_igraph().connected_components().membership
            >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, community=pieces)
            >>> result.fun < 0.01
            True
        """
        import igraph

        graph = igraph.Graph(self.n_nodes, self.edges.tolist())
        graph.es["weight"] = self.weights.tolist()
        return graph


class MatrixGraph(Graph):
    """For small colonies, whose graph is soon complete.

    `table` has a column for each node, padded to whole lanes. Its rows are M of weights (0 where
    there is no edge), M of lengths, D of coordinates, and one of degrees. It is one array because
    each array that is made or passed to a kernel costs about 1% of an iteration.
    """

    def __init__(self, n_tips: int, n_nodes: int, n_edges: int, table: Floats) -> None:
        self.n_tips = n_tips
        self.n_nodes = n_nodes
        self.n_edges = n_edges
        self.is_complete = 2 * n_edges == n_nodes * (n_nodes - 1)
        self.table = table

    @property
    def degrees(self) -> Ints:
        return self.table[-1, : self.n_nodes].astype(np.int64)

    @property
    def stored_edges(self) -> Ints:  # type: ignore[override]
        return self._present[0]

    @property
    def stored_weights(self) -> Floats:  # type: ignore[override]
        return self.table.take(self._present[1])

    @property
    def lengths(self) -> Floats:
        return read_only(self.table[self.n_nodes :].take(self._present[1]))

    def neighbours(self, node: int) -> Ints:
        return read_only(np.flatnonzero(self.table[: self.n_nodes][node]))

    @cached_property
    def _present(self) -> tuple[Ints, Ints]:
        """The edges, and their places in the flattened table."""
        pairs, places = _upper_triangle(self.n_nodes, self.table.shape[1])
        if self.is_complete:
            return pairs, places
        joined = self.table.take(places) > 0
        return pairs.compress(joined, axis=0), places[joined]


@cache
def _upper_triangle(n_nodes: int, width: int) -> tuple[Ints, Ints]:
    first, second = np.triu_indices(n_nodes, 1)
    return np.column_stack((first, second)), first * width + second


# Where each node's row starts, and the neighbour and the edge of each entry.
Layout = tuple[Ints, Ints, Ints]
# Each edge's weight and its length, and each entry's weight.
Measures = tuple[Floats, Floats, Floats]


class SparseGraph(Graph):
    """For large or thin graphs. Node i's neighbours are columns[starts[i]:starts[i + 1]]."""

    def __init__(self, n_tips: int, edges: Ints, layout: Layout, measures: Measures) -> None:
        starts, columns, _ = self.layout = layout
        self.stored_weights, self._lengths, entry_weights = measures
        self.stored_edges, self.rows = edges, (starts, columns, entry_weights)
        self.n_tips = n_tips
        self.n_nodes = len(starts) - 1
        self.n_edges = len(edges)
        self.is_complete = 2 * self.n_edges == self.n_nodes * (self.n_nodes - 1)

    @property
    def degrees(self) -> Ints:
        starts = self.rows[0]
        return starts[1:] - starts[:-1]

    @property
    def lengths(self) -> Floats:
        return read_only(self._lengths)

    def neighbours(self, node: int) -> Ints:
        starts, columns, _ = self.rows
        return read_only(columns[starts[:-1][node] : starts[1:][node]])


StoredGraph = MatrixGraph | SparseGraph
