"""A problem's bounds, and their map from the search box [-100, 100]^D."""

from typing import Any

import numpy as np

from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.errors import UsageError

MAX_DIM = 10_000


def read_bounds(bounds: Any, dim: int | None = None) -> Floats:
    """Pairs, an array or `scipy.optimize.Bounds` as a checked (D, 2) array.

    With `dim`, one pair stands for every coordinate.
    """
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    try:
        pairs = np.array(bounds if hasattr(bounds, "__len__") else list(bounds), dtype=np.float64)
    except (TypeError, ValueError):
        raise UsageError("bounds must be (low, high) pairs of numbers") from None
    if dim is not None and pairs.shape in ((2,), (1, 2)):
        pairs = np.broadcast_to(pairs, (dim, 2))
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise UsageError(
            f"bounds must be one (low, high) pair for each coordinate, not of shape {pairs.shape}"
        )
    if len(pairs) > MAX_DIM:
        raise UsageError(f"{len(pairs):,} dimensions are beyond the limit of {MAX_DIM:,}")
    for coordinate, (low, high) in enumerate(pairs.tolist()):
        if not np.isfinite([low, high]).all():
            raise UsageError(f"bounds of coordinate {coordinate} are not finite: ({low}, {high})")
        if low > high:
            raise UsageError(f"bounds of coordinate {coordinate} are reversed: ({low}, {high})")
    return np.array(pairs, order="C")


class Box:
    """Maps search points to a problem's coordinates. Those with equal bounds are not searched."""

    def __init__(self, bounds: Floats, x0: Any = None) -> None:
        self._bounds = bounds
        self._free = bounds[:, 0] < bounds[:, 1]
        self._low, self._high = bounds[self._free].T
        # Halves first, so that bounds near the largest float do not overflow.
        self._centre = self._low / 2 + self._high / 2
        self._unit = (self._high / 2 - self._low / 2) / BOUND
        self.dim = int(self._free.sum())
        self.is_identity = bool((bounds == (-BOUND, BOUND)).all())
        self.start: Floats | None = None
        if x0 is not None:
            self._x0 = self._checked(x0)[self._free]
            self.start = np.clip((self._x0 - self._centre) / self._unit, -BOUND, BOUND)

    def _checked(self, x0: Any) -> Floats:
        point = np.array(x0, dtype=np.float64, ndmin=1)
        if point.shape != (len(self._bounds),):
            raise UsageError(
                f"x0 has shape {point.shape}, but the bounds have {len(self._bounds)} coordinates"
            )
        for coordinate, (low, high) in enumerate(self._bounds.tolist()):
            if not low <= point[coordinate] <= high:
                raise UsageError(
                    f"x0 is outside the bounds at coordinate {coordinate}: "
                    f"{point[coordinate]} is not in [{low}, {high}]"
                )
        return point

    def to_problem(self, points: Floats) -> Floats:
        """A new array of the problem's points, never outside its bounds."""
        inside: Floats = points.clip(-BOUND, BOUND)
        if self.is_identity:
            return inside
        with np.errstate(over="ignore"):
            mapped: Floats = (self._centre + inside * self._unit).clip(self._low, self._high)
        # Rounding must not move x0, nor keep the search off the bounds themselves.
        np.copyto(mapped, self._low, where=inside == -BOUND)
        np.copyto(mapped, self._high, where=inside == BOUND)
        if self.start is not None:
            np.copyto(mapped, self._x0, where=inside == self.start)
        if self.dim == len(self._bounds):
            return mapped
        full = np.tile(self._bounds[:, 0], (len(points), 1))
        full[:, self._free] = mapped
        return full
