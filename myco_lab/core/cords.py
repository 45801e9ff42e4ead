"""The conductance of every pair of tips, remembered while their edge is absent."""

import numpy as np
from numpy.typing import ArrayLike

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.kernels import kernel
from myco_lab.core.lanes import padded

# Up to this many tips a full matrix is smaller and faster than a hash table.
MATRIX_TIPS = 256

_EMPTY = -1


@kernel
def _find_or_insert(table: Ints, keys: Ints) -> tuple[Ints, int]:
    """Each key's place in an open-addressed table of 2^k places, and how many keys were new."""
    places = np.empty(len(keys), np.int64)
    mask = len(table) - 1
    added = 0
    for k, key in enumerate(keys):
        place = (key * 0x2545F4914F6CDD1D >> 24) & mask
        while table[place] != key and table[place] != _EMPTY:
            place = (place + 1) & mask
        if table[place] == _EMPTY:
            table[place] = key
            added += 1
        places[k] = place
    return places, added


class Cords:
    """Conductances by pair of nodes. An edge with an anchor always has conductance 1."""

    def __init__(self, n_tips: int, initial: float) -> None:
        self._n_tips = n_tips
        self._initial = initial
        self._used = 0
        self.is_matrix = n_tips <= MATRIX_TIPS
        self._keys = np.full(0 if self.is_matrix else 1024, _EMPTY, np.int64)
        # Kernels read and write this array. As a matrix it has padded rows, and is symmetric.
        self._stride = padded(n_tips)
        self.stored = np.full(n_tips * self._stride if self.is_matrix else len(self._keys), initial)

    def get(self, pairs: ArrayLike) -> Floats:
        """The conductance of each pair of nodes, (m, 2)."""
        return self.of_ordered(ordered_pairs(pairs))

    def set(self, pairs: ArrayLike, conductances: ArrayLike) -> None:
        """Stores a positive conductance for each pair. Pairs with an anchor are passed over."""
        ordered = ordered_pairs(pairs)
        values = np.broadcast_to(np.asarray(conductances, np.float64), len(ordered))
        if not ((values >= 1e-100) & (values <= 1e100)).all():
            raise ValueError("conductances must be from 1e-100 to 1e100")
        between_tips = ordered[:, 1] < self._n_tips
        self.set_ordered(ordered[between_tips], values[between_tips])

    def of_ordered(self, pairs: Ints) -> Floats:
        """As `get`, for pairs i <= j that are known to be valid."""
        between_tips = pairs[:, 1] < self._n_tips
        places = self._places(pairs.compress(between_tips, axis=0))
        conductances = np.ones(len(pairs))
        conductances[between_tips] = self.stored[places]
        return conductances

    def set_ordered(self, tip_pairs: Ints, conductances: Floats) -> None:
        """As `set`, for pairs i <= j of tips, and values that are known to be valid."""
        places = self._places(tip_pairs)
        self.stored[places] = conductances
        if self.is_matrix:
            self.stored[self._places(tip_pairs[:, ::-1])] = self.stored[places]

    def _places(self, tip_pairs: Ints) -> Ints:
        """Where `stored` keeps each pair i < j of tips. Valid until the next call."""
        keys = tip_pairs[:, 0] * self._stride + tip_pairs[:, 1]
        if self.is_matrix:
            return keys
        if 2 * (self._used + len(keys)) > len(self._keys):
            self._grow(2 * (self._used + len(keys)))
        places, added = _find_or_insert(self._keys, keys)
        self._used += added
        return places

    def _grow(self, needed: int) -> None:
        taken = self._keys != _EMPTY
        keys, values = self._keys[taken], self.stored[taken]
        self._keys = np.full(1 << needed.bit_length(), _EMPTY, np.int64)
        self.stored = np.full(len(self._keys), self._initial)
        self.stored[_find_or_insert(self._keys, keys)[0]] = values


def ordered_pairs(pairs: ArrayLike) -> Ints:
    """Checked pairs of node numbers, (m, 2), the lower number first."""
    array = np.asarray(pairs)
    if array.size == 0:
        return np.empty((0, 2), np.int64)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu":
        raise ValueError(
            f"pairs must be whole numbers of shape (m, 2), not {array.dtype} of shape {array.shape}"
        )
    first, second = array.astype(np.int64, copy=False).T
    ordered = np.column_stack((np.minimum(first, second), np.maximum(first, second)))
    if ordered.min() < 0:
        raise ValueError(f"pairs name node {ordered.min()}, but nodes count from 0")
    return ordered
