"""Checks and copies what a user's component hands over, since kernels trust their inputs."""

import numbers
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from myco_lab.core.arrays import BOUND, Bools, Floats, Ints
from myco_lab.core.colony import MAX_ANCHORS, Colony
from myco_lab.core.compiled.kernels import lean_kernel
from myco_lab.core.errors import BreachError
from myco_lab.core.graph.forms import Graph
from myco_lab.core.slots.interfaces import Proposals

# Far beyond any meaningful step, and far enough from overflow that sums and squares stay finite.
LARGEST = 1e100

_ARRAY, _FLOAT = np.ndarray, np.dtype(np.float64)


@lean_kernel
def _all_within(flat: Floats, limit: float) -> bool:
    within = True
    for k in range(len(flat)):
        within &= abs(flat[k]) <= limit
    return within


def _array(result: Any, shape: tuple[int | None, ...], what: str, verb: str = "returned") -> Any:
    """`result` as an array of real numbers. None in `shape` stands for any length."""
    try:
        array = np.asarray(result)
    except ValueError:
        raise BreachError(f"{verb} a ragged list in place of {what}") from None
    if array.dtype.kind not in "biuf":
        raise BreachError(f"{verb} {result!r:.50} in place of {what}")
    if array.shape != shape and not _fits(array.shape, shape):
        wanted = f"shape {shape}".replace("None", "n") if shape else "one number"
        raise BreachError(f"{verb} {what} of shape {array.shape}; expected {wanted}")
    return array


def _fits(found: tuple[int, ...], wanted: tuple[int | None, ...]) -> bool:
    if len(found) != len(wanted):
        return False
    return all(size in (None, own) for size, own in zip(wanted, found, strict=True))


def _numbers(
    result: Any,
    shape: tuple[int | None, ...],
    what: str,
    limit: float = LARGEST,
    verb: str = "returned",
) -> Floats:
    is_usual = type(result) is _ARRAY and result.dtype is _FLOAT and result.shape == shape
    array: Floats = (
        result.copy()
        if is_usual
        else _array(result, shape, what, verb).astype(np.float64, order="C")
    )
    if not _all_within(array.ravel(), limit):
        if not np.isfinite(array).all():
            raise BreachError(f"{verb} {what} with NaN or infinity")
        raise BreachError(f"{verb} {what} outside [-{limit:g}, {limit:g}]")
    return array


def objective_values(result: Any, shape: tuple[int, ...], what: str) -> Floats:
    values = _array(result, shape, what).astype(np.float64)
    return np.where(np.isfinite(values), values, np.inf)


def _pair(result: Any, what: str) -> tuple[Any, Any]:
    if not isinstance(result, tuple | list) or len(result) != 2:
        raise BreachError(f"returned {type(result).__name__} in place of a pair ({what})")
    return result[0], result[1]


def steepness(result: Any) -> float:
    return float(_numbers(result, (), "a steepness"))


def points_to_evaluate(request: Any, colony: Colony, verb: str) -> Floats:
    return _numbers(request, (None, colony.dim), "points", verb=verb)


def minima_to_report(
    points: Any, values: Any, tolerance: Any, colony: Colony
) -> tuple[Floats, Floats, float]:
    positions = _numbers(points, (None, colony.dim), "minima", BOUND, "reported")
    if not _array(tolerance, (), "a tolerance", "reported") >= 0:
        raise BreachError(f"reported with the tolerance {tolerance}; expected at least 0")
    heights = _numbers(values, (len(positions),), "values", sys.float_info.max, "reported")
    return positions, heights, float(tolerance)


def _positions(result: Any, colony: Colony) -> Floats:
    return _numbers(result, colony.positions.shape, "positions", BOUND)


def _velocities(result: Any, colony: Colony) -> Floats:
    # Most kicks hand back their input at most iterations, and that needs no check or copy.
    own = colony.velocities
    is_view = type(result) is _ARRAY and result.base is own and result.dtype is _FLOAT
    if is_view and result.shape == own.shape and result.strides == own.strides:
        return own
    return _numbers(result, colony.positions.shape, "velocities")


def _accepted(result: Any, colony: Colony) -> Bools | None:
    if result is None:
        return None
    accepted: Bools = _array(result, (colony.n_tips,), "decisions")
    if accepted.dtype.kind != "b":
        raise BreachError("returned numbers; return true or false for each tip")
    return accepted.copy()


def _check_tip_count(count: int, colony: Colony) -> None:
    if not 2 <= count <= colony.max_tips:
        raise BreachError(
            f"returned a colony of {count:,}; it needs from 2 to {colony.max_tips:,} tips"
        )


def _spores(result: Any, colony: Colony) -> Floats | None:
    if result is None:
        return None
    positions = _numbers(result, (None, colony.dim), "positions", BOUND)
    _check_tip_count(len(positions), colony)
    return positions


def _survivors(result: Any, colony: Colony) -> Ints | None:
    if result is None:
        return None
    tips = _array(result, (None,), "tips")
    _check_tip_count(len(tips), colony)
    return _tip_numbers(tips, colony)


def _tip_numbers(tips: Any, colony: Colony) -> Ints:
    if tips.dtype.kind not in "iu" or tips.min() < 0 or tips.max() >= colony.n_tips:
        raise BreachError(f"must return tips as whole numbers from 0 to {colony.n_tips - 1}")
    whole: Ints = tips.astype(np.int64)
    return whole


def _anchors(result: Any, colony: Colony) -> tuple[Floats, Floats]:
    positions, values = _pair(result, "positions, values")
    anchors = _numbers(positions, (None, colony.dim), "anchors", BOUND)
    if len(anchors) > MAX_ANCHORS:
        raise BreachError(f"returned {len(anchors):,} anchors; the limit is {MAX_ANCHORS:,}")
    return anchors, objective_values(values, (len(anchors),), "anchor values")


def _graph(result: Any, colony: Colony) -> Graph:
    if not isinstance(result, Graph):
        raise BreachError(f"returned {type(result).__name__}; return colony.connect(pairs)")
    if (result.n_tips, result.n_nodes) != (colony.n_tips, len(colony.nodes)):
        raise BreachError(
            f"returned a graph of {result.n_nodes} nodes, but the colony has {len(colony.nodes)}"
        )
    # A graph kept from an earlier iteration has stale lengths and weights.
    return result if result.made_from is colony.nodes else colony.connect(result.edges)


def _labels(result: Any, colony: Colony) -> Ints:
    labels = _array(result, (len(colony.nodes),), "labels")
    if labels.dtype.kind == "f" and not (np.isfinite(labels) & (labels == labels.round())).all():
        raise BreachError("returned labels that are not whole numbers")
    # Kernels index by label, so labels must run from 0 and stay under the number of nodes.
    return np.unique(labels, return_inverse=True)[1].astype(np.int64, copy=False)


def _nothing(result: Any, colony: Colony) -> None:
    if result is not None:
        raise BreachError("returned a value; store conductances with colony.cords.set instead")


def _proposals(result: Any, colony: Colony) -> Proposals | None:
    if result is None:
        return None
    if not isinstance(result, tuple | list) or len(result) != 3:
        raise BreachError(
            f"returned {type(result).__name__} in place of None or (tips, positions, values)"
        )
    tips = _array(result[0], (None,), "tips")
    if not len(tips):
        return None
    return (
        _tip_numbers(tips, colony),
        _numbers(result[1], (len(tips), colony.dim), "positions", BOUND),
        objective_values(result[2], tips.shape, "values"),
    )


def _bounded_tips(result: Any, colony: Colony) -> tuple[Floats, Floats]:
    positions, velocities = _pair(result, "positions, velocities")
    return _positions(positions, colony), _velocities(velocities, colony)


def _spawn(result: Any, colony: Colony) -> tuple[Floats, float] | None:
    if result is None:
        return None
    position, value = _pair(result, "position, value")
    if not isinstance(value, numbers.Real) and np.shape(value) == (1,):
        value = value[0]
    return (
        _numbers(position, (colony.dim,), "a position", BOUND),
        float(objective_values(value, (), "a value")),
    )


CHECKS: dict[str, Callable[[Any, Colony], Any]] = {
    "init": _positions,
    "selection": _accepted,
    "restart": _spores,
    "population": _survivors,
    "anchors": _anchors,
    "potential": lambda result, colony: _numbers(result, (len(colony.nodes),), "potentials"),
    "topology": _graph,
    "community": _labels,
    "community_filter": _labels,
    "flow": lambda result, colony: _numbers(result, colony.positions.shape, "flow vectors"),
    "plasticity": _nothing,
    "refine": _proposals,
    "kick": _velocities,
    "motion": _velocities,
    "boundary": _bounded_tips,
    "roi": _spawn,
}
