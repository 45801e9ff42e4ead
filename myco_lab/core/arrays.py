"""Array types, and the box in which every search happens."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Scalar = TypeVar("Scalar", bound=np.generic)

# The paper's lengths are absolute, chosen for [-100, 100]^D. Other boxes are mapped to it.
BOUND = 100.0


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    view = array.view()
    # write=False, since a keyword costs more than the call.
    view.setflags(False)  # type: ignore[call-arg]
    return view


def without_overflow(statistic: Callable[[Floats], Any], values: Floats) -> float:
    """A mean, a median or a deviation, even of values whose sum or squares are beyond a float."""
    with np.errstate(over="ignore", invalid="ignore"), suppress(OverflowError):
        result = float(statistic(values))
        if math.isfinite(result):
            return result
    scale = 2.0**600  # A power of two changes no digit.
    return float(statistic(values / scale)) * scale
