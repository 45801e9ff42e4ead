"""The weighted graph of one iteration."""

from __future__ import annotations

from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from myco_lab.core.arrays import Floats, Ints, read_only

if TYPE_CHECKING:
    import igraph
    import networkx


class Rows(NamedTuple):
    """A graph as kernels read it: node i's entries run from starts[i] to starts[i + 1].

    With `columns` None every row is full: entry k is node k, and a weight of 0 means no edge.
    Numba compiles a kernel once for each case, so full rows vectorise and sparse rows stay sparse.
    """

    starts: Ints
    columns: Ints | None
    weights: Floats
    lengths: Floats


@cache
def full_row_starts(n_nodes: int) -> Ints:
    return np.arange(n_nodes + 1) * n_nodes


class Graph:
    """An undirected graph whose nodes are the tips, then the anchors.

    `edges`, `weights` and `lengths` list each edge once, in one order. All arrays are read-only.
    """

    def __init__(self, n_tips: int, rows: Rows, degrees: Ints, n_edges: int) -> None:
        self.n_tips = n_tips
        self.n_nodes = len(degrees)
        self.n_edges = n_edges
        self.rows = rows
        self._degrees = degrees

    @property
    def is_complete(self) -> bool:
        return 2 * self.n_edges == self.n_nodes * (self.n_nodes - 1)

    @property
    def degrees(self) -> Ints:
        """Each node's number of neighbours, (M,)."""
        return read_only(self._degrees)

    @property
    def edges(self) -> Ints:
        """The pairs i < j that are joined, (E, 2), sorted."""
        return read_only(self._edge_list[0])

    @property
    def tip_edges(self) -> Ints:
        """The edges between two tips: the cords."""
        return read_only(self.edges[self.edges[:, 1] < self.n_tips])

    @property
    def weights(self) -> Floats:
        """Conductance over length (Eq. 1), (E,)."""
        return read_only(self.rows.weights[self._edge_list[1]])

    @property
    def lengths(self) -> Floats:
        return read_only(self.rows.lengths[self._edge_list[1]])

    def neighbours(self, node: int) -> Ints:
        row = slice(*self.rows.starts[node : node + 2])
        if self.rows.columns is None:
            return read_only(np.flatnonzero(self.rows.weights[row]))
        return read_only(self.rows.columns[row])

    @cached_property
    def _edge_list(self) -> tuple[Ints, Ints]:
        """The edges, and where the rows keep each."""
        starts, columns, weights, _ = self.rows
        if columns is None:
            pairs, entries = _upper_triangle(self.n_nodes)
            if self.is_complete:
                return pairs, entries
            present = weights[entries] > 0
            return pairs[present], entries[present]
        owners = np.repeat(np.arange(self.n_nodes), np.diff(starts))
        entries = np.flatnonzero(owners < columns)
        return np.column_stack((owners[entries], columns[entries])), entries

    def to_networkx(self) -> networkx.Graph:
        """A copy whose edges have the attribute `weight`."""
        import networkx

        graph = networkx.empty_graph(self.n_nodes)
        graph.add_weighted_edges_from(
            zip(*self.edges.T.tolist(), self.weights.tolist(), strict=True)
        )
        return graph

    def to_igraph(self) -> igraph.Graph:
        """A copy whose edges have the attribute `weight`."""
        import igraph

        graph = igraph.Graph(self.n_nodes, self.edges.tolist())
        graph.es["weight"] = self.weights.tolist()
        return graph


@cache
def _upper_triangle(n_nodes: int) -> tuple[Ints, Ints]:
    first, second = np.triu_indices(n_nodes, 1)
    return np.column_stack((first, second)), first * n_nodes + second
