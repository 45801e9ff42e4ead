"""Builds graphs from node positions and weighs their edges (Eq. 1)."""

import math

import numpy as np

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.cords import Cords
from myco_lab.core.graph import Graph, Rows, full_row_starts
from myco_lab.core.kernels import kernel, vector_kernel


def graph_within(nodes: Floats, n_tips: int, radius: float, cords: Cords, epsilon: float) -> Graph:
    """Joins all nodes at most `radius` apart, in O(M²D)."""
    n = len(nodes)
    lengths = np.zeros(n * n)
    _measure_all(nodes, lengths)
    if not cords.is_matrix:
        pairs = np.argwhere(np.triu(lengths.reshape(n, n) <= radius, 1))
        return graph_of_pairs(nodes, n_tips, pairs, cords, epsilon)
    weights, degrees = np.empty(n * n), np.empty(n, np.int64)
    n_edges = _weigh_all(lengths, n_tips, radius, cords.stored, epsilon, weights, degrees)
    return Graph(n_tips, Rows(full_row_starts(n), None, weights, lengths), degrees, n_edges)


def graph_of_pairs(nodes: Floats, n_tips: int, pairs: Ints, cords: Cords, epsilon: float) -> Graph:
    """Joins the given pairs i <= j, in O(E log E + ED). Loops and repeats are dropped."""
    n = len(nodes)
    keys = np.sort((pairs[:, 0] * n + pairs[:, 1])[pairs[:, 0] != pairs[:, 1]])
    edges = np.column_stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], n))
    starts, columns, weights, lengths = _sparse_rows(nodes, edges, cords.get(edges), epsilon)
    return Graph(n_tips, Rows(starts, columns, weights, lengths), np.diff(starts), len(edges))


@kernel
def _measure_all(nodes: Floats, lengths: Floats) -> None:
    n, dim = nodes.shape
    axes = np.ascontiguousarray(nodes.T)
    for i in range(n):
        row = lengths[i * n : (i + 1) * n]
        for d in range(dim):
            here = axes[d, i]
            for j in range(n):
                row[j] += (axes[d, j] - here) ** 2
    for entry in range(n * n):
        lengths[entry] = math.sqrt(lengths[entry])


@kernel
def _weigh_all(
    lengths: Floats,
    n_tips: int,
    radius: float,
    conductances: Floats,
    epsilon: float,
    weights: Floats,
    degrees: Ints,
) -> int:
    n = len(degrees)
    matrix, cords = weights.reshape(n, n), conductances.reshape(n_tips, n_tips)
    weights[:] = 1.0
    for i in range(n_tips):
        for j in range(i):
            matrix[i, j] = matrix[j, i] = cords[j, i]
    for i in range(n):
        matrix[i, i] = 0.0
    for entry in range(n * n):
        weight = weights[entry] / (lengths[entry] + epsilon)  # Eq. 1
        weights[entry] = weight if lengths[entry] <= radius else 0.0
    for i in range(n):
        degree = 0
        for j in range(n):
            degree += matrix[i, j] > 0
        degrees[i] = degree
    return int(degrees.sum()) // 2


@vector_kernel
def _sparse_rows(
    nodes: Floats, edges: Ints, conductances: Floats, epsilon: float
) -> tuple[Ints, Ints, Floats, Floats]:
    starts = np.zeros(len(nodes) + 1, np.int64)
    for end in edges.flat:
        starts[end + 1] += 1
    for node in range(len(nodes)):
        starts[node + 1] += starts[node]
    columns = np.empty(edges.size, np.int64)
    weights, lengths = np.empty(edges.size), np.empty(edges.size)
    filled = starts.copy()
    for edge in range(len(edges)):
        i, j = edges[edge, 0], edges[edge, 1]
        squared = 0.0
        for d in range(nodes.shape[1]):
            squared += (nodes[i, d] - nodes[j, d]) ** 2
        length = math.sqrt(squared)
        for owner, other in ((i, j), (j, i)):
            entry = filled[owner]
            columns[entry], lengths[entry] = other, length
            weights[entry] = conductances[edge] / (length + epsilon)  # Eq. 1
            filled[owner] += 1
    return starts, columns, weights, lengths
