"""Exact nearest neighbours."""

import numpy as np

from myco_lab.core.arrays import Floats, Ints


def nearest_pairs(nodes: Floats, k: int) -> Ints:
    from scipy.spatial import cKDTree

    _, found = cKDTree(nodes).query(nodes, k + 1)
    return np.column_stack((np.repeat(np.arange(len(nodes)), k + 1), found.ravel()))
