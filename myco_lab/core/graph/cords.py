"""The conductance of every pair of tips, remembered while their edge is absent."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.compiled.kernels import kernel, lean_kernel
from myco_lab.core.compiled.lanes import padded

# Up to this many tips a full matrix is smaller and faster than a hash table.
MATRIX_TIPS = 256

_EMPTY = -1

# Cords for a kernel: the table's keys (none for a matrix), the conductances, a row's length, and N.
Storage = tuple[Ints, Floats, int, int]


@lean_kernel
def _place(table: Ints, key: int) -> int:
    """Where an open-addressed table of 2^k places has a key, or has room for it."""
    mask = len(table) - 1
    place = (key * 0x2545F4914F6CDD1D >> 24) & mask
    while table[place] != key and table[place] != _EMPTY:
        place = (place + 1) & mask
    return place


@lean_kernel
def _renumber(tips: Ints, numbers: Ints) -> None:
    """Gives each old tip the place of its first copy among `tips`, or -1."""
    for old in range(len(numbers)):
        numbers[old] = -1
    for new in range(len(tips) - 1, -1, -1):
        numbers[tips[new]] = new


@lean_kernel
def _copy_among(source: Floats, tips: Ints, numbers: Ints, target: Floats) -> None:
    stride = len(target) // len(tips)
    for i in range(len(tips)):
        if numbers[tips[i]] == i:
            for j in range(len(tips)):
                if numbers[tips[j]] == j:
                    target[i * stride + j] = source[tips[i] * len(numbers) + tips[j]]


@kernel
def read(cords: Storage, pairs: Ints) -> Floats:
    """An empty place of the table holds the initial conductance."""
    table, stored, stride, n_tips = cords
    found = np.empty(len(pairs))
    for k in range(len(pairs)):
        if pairs[k, 1] >= n_tips:
            found[k] = 1.0
        else:
            key = pairs[k, 0] * stride + pairs[k, 1]
            found[k] = stored[_place(table, key) if len(table) else key]
    return found


@lean_kernel
def write(cords: Storage, pairs: Ints, conductances: Floats) -> int:
    """Returns how many pairs were new to the table."""
    table, stored, stride, _ = cords
    added = 0
    for k in range(len(pairs)):
        key = pairs[k, 0] * stride + pairs[k, 1]
        if len(table):
            place = _place(table, key)
            added += table[place] == _EMPTY
            table[place], stored[place] = key, conductances[k]
        else:
            stored[key] = stored[pairs[k, 1] * stride + pairs[k, 0]] = conductances[k]
    return added


class Cords:
    """The conductances of the edges between tips, which a component finds in `colony.cords`.

    A conductance scales its edge's weight, and is remembered while the edge is absent. An edge with
    an anchor always has conductance 1.

    Examples:
        >>> import myco_lab
        >>> def decay(colony, rng):
        ...     pairs = colony.graph.tip_edges
        ...     colony.cords.set(pairs, 0.99 * colony.cords.get(pairs))
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, plasticity=decay)
        >>> result.fun < 0.01
        True
    """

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
        """Reads conductances, whether or not the pairs are joined at present.

        Args:
            pairs: Node numbers, (m, 2).

        Returns:
            The conductance of each pair, (m,).

        Examples:
            >>> import myco_lab
            >>> def spy(colony, rng):
            ...     print(colony.cords.get([(0, 1), (0, 2)]))
            >>> result = myco_lab.minimize(sum, [(-5, 5)], budget=40, plasticity=spy)
            [1. 1.]
        """
        return self.of_ordered(ordered_pairs(pairs))

    def set(self, pairs: ArrayLike, conductances: ArrayLike) -> None:
        """Stores conductances, which weigh the next iteration's graph.

        Args:
            pairs: Node numbers, (m, 2). Pairs with an anchor are skipped.
            conductances: One number for each pair, or one for all, from 1e-100 to 1e100.

        Examples:
            >>> import myco_lab
            >>> def thicken(colony, rng):
            ...     colony.cords.set([(0, 1)], 2.5)
            ...     print(colony.cords.get([(1, 0), (0, 2)]))
            >>> result = myco_lab.minimize(sum, [(-5, 5)], budget=40, plasticity=thicken)
            [2.5 1. ]
        """
        ordered = ordered_pairs(pairs)
        try:
            values = np.broadcast_to(np.asarray(conductances, np.float64), len(ordered))
        except OverflowError:
            values = np.array([np.inf])
        if not ((values >= 1e-100) & (values <= 1e100)).all():
            raise ValueError("conductances must be from 1e-100 to 1e100")
        between_tips = ordered[:, 1] < self._n_tips
        self.set_ordered(ordered[between_tips], values[between_tips])

    @property
    def storage(self) -> Storage:
        return self._keys, self.stored, self._stride, self._n_tips

    def of_ordered(self, pairs: Ints) -> Floats:
        """As `get`, for pairs i <= j that are known to be valid."""
        return read(self.storage, pairs)

    def set_ordered(self, tip_pairs: Ints, conductances: Floats) -> None:
        """As `set`, for pairs i <= j of tips, and values that are known to be valid."""
        self.revise(write, tip_pairs, conductances)

    def revise(self, revision: Callable[..., int], tip_pairs: Ints, *arguments: object) -> None:
        """Calls a kernel that starts with the arguments of `write`, and returns what that does."""
        if not self.is_matrix and 2 * (self._used + len(tip_pairs)) > len(self._keys):
            self._grow(2 * (self._used + len(tip_pairs)))
        self._used += revision(self.storage, tip_pairs, *arguments)

    def among(self, tips: Ints) -> "Cords":
        """The cords of a colony renumbered as these tips. A tip's second copy has new cords."""
        kept = Cords(len(tips), self._initial)
        numbers = np.empty(self._stride, np.int64)  # Kernels write to the padding too.
        _renumber(tips, numbers)
        if self.is_matrix and kept.is_matrix:
            _copy_among(self.stored, tips, numbers, kept.stored)
            return kept
        pairs, conductances = self._changed()
        renumbered = numbers[pairs]
        alive = (renumbered[:, 0] >= 0) & (renumbered[:, 1] >= 0)
        kept.set_ordered(ordered_pairs(renumbered[alive]), conductances[alive])
        return kept

    def _changed(self) -> tuple[Ints, Floats]:
        """The pairs whose conductance is not the initial one, and those conductances."""
        places = np.flatnonzero(self.stored != self._initial)
        keys = places if self.is_matrix else self._keys[places]
        return np.column_stack(np.divmod(keys, self._stride)), self.stored[places]

    def _grow(self, needed: int) -> None:
        pairs, conductances = self._changed()
        self._keys = np.full(1 << needed.bit_length(), _EMPTY, np.int64)
        self.stored = np.full(len(self._keys), self._initial)
        self._used = write(self.storage, pairs, conductances)


@lean_kernel
def _order(pairs: Ints) -> tuple[int, int]:
    """Puts each pair's lower number first, and returns the lowest and the highest of all."""
    lowest = highest = pairs[0, 0]
    for k in range(len(pairs)):
        first, second = min(pairs[k, 0], pairs[k, 1]), max(pairs[k, 0], pairs[k, 1])
        pairs[k, 0], pairs[k, 1] = first, second
        lowest, highest = min(lowest, first), max(highest, second)
    return lowest, highest


def ordered_pairs(pairs: ArrayLike, n_nodes: int | None = None) -> Ints:
    """Checked pairs of node numbers, (m, 2), the lower number first."""
    array = np.asarray(pairs)
    if array.size == 0:
        return np.empty((0, 2), np.int64)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu":
        raise ValueError(
            f"pairs must be whole numbers of shape (m, 2), not {array.dtype} of shape {array.shape}"
        )
    ordered = array.astype(np.int64, order="C")
    lowest, highest = _order(ordered)
    if lowest < 0:
        raise ValueError(f"pairs name node {lowest}, but nodes count from 0")
    if n_nodes is not None and highest >= n_nodes:
        raise ValueError(f"pairs name node {highest}, but the last is {n_nodes - 1}")
    return ordered
