"""Constraints as scipy writes them, read into one form: g(x) <= 0."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.errors import UsageError
from myco_lab.core.returns import read_table

MAX_CONSTRAINTS = 10_000

_FORMS = 'a NonlinearConstraint, a LinearConstraint, or a dict with "type" and "fun"'
_UPPER_LIMITS = {"ineq": math.inf, "eq": 0.0}


@dataclass(frozen=True, eq=False)
class Constraint:
    """lower <= function(x, *args) <= upper. Equal limits are met within the tolerance."""

    title: str
    function: Callable[..., Any]
    args: tuple[Any, ...]
    lower: Floats
    upper: Floats
    batch: bool
    tolerance: float = 1e-4  # As in CEC 2006.

    def outputs(self, points: Floats) -> Floats:
        """What the function returns, (n, k). It gets copies, which it may keep or change."""
        if self.batch:
            return read_table(self.function(points.copy(), *self.args), len(points), self.title)
        rows = [read_table(self.function(x.copy(), *self.args), None, self.title) for x in points]
        return _joined(rows, self.title)


class _Layout(NamedTuple):
    """Each g is `sign * (output - limit) - slack`."""

    widths: list[int]
    outputs: Ints
    limits: Floats
    signs: Floats
    slacks: Floats


class Constraints:
    """Call it on one point, (D,), or on many, (n, D), for the values g. Those up to 0 hold.

    Each finite limit gives a value, the lower one first. So an equality gives two.
    """

    def __init__(self, parts: Sequence[Constraint]) -> None:
        self.parts = parts
        self._layout: _Layout | None = None  # Only a call shows how many values a function has.

    def __call__(self, x: ArrayLike) -> Floats:
        points = np.asarray(x, np.float64)
        values = self.at(np.atleast_2d(points))
        return values if points.ndim == 2 else values[0]

    def at(self, points: Floats) -> Floats:
        if self._layout is None and len(points) > 1:
            # One point alone tells a batch from its transpose, and from a function of one point.
            return np.concatenate((self.at(points[:1]), self.at(points[1:])))
        return self.of_outputs([part.outputs(points) for part in self.parts])

    def of_outputs(self, outputs: list[Floats]) -> Floats:
        widths = [table.shape[1] for table in outputs]
        layout = self._layout = self._layout or _laid_out(self.parts, widths)
        if widths != layout.widths:
            for part, before, now in zip(self.parts, layout.widths, widths, strict=True):
                _check_same_count(part.title, before, now)
        table = outputs[0] if len(outputs) == 1 else np.concatenate(outputs, axis=1)
        values: Floats = table.take(layout.outputs, axis=1) - layout.limits
        values *= layout.signs
        values -= layout.slacks
        return values

    @property
    def count(self) -> int:
        """Of the values g. It is 0 until the first call."""
        return len(self._layout.limits) if self._layout else 0

    @property
    def has_equality(self) -> bool:
        return any((part.lower == part.upper).any() for part in self.parts)

    def largest_violation(self, values: Floats) -> float:
        """Of one point's values. A broken equality counts in full, and one that holds as 0."""
        assert self._layout is not None
        return float((values + self._layout.slacks)[values > 0].max(initial=0.0))


def listed_constraints(given: Any) -> list[Any]:
    if isinstance(given, Iterable) and not isinstance(given, Mapping | str):
        return [*given]
    return [] if given is None else [given]


def read_constraints(
    given: Any, dim: int, batch: bool, tolerance: float | None, inherited: Constraints | None
) -> Constraints | None:
    """One of scipy's constraints, or several; or None for none.

    Another problem's constraints keep their own tolerance, unless one is given.
    """
    items = listed_constraints(given)
    _check_limit(len(items))
    parts = [*inherited.parts] if inherited else []
    for number, item in enumerate(items):
        title = f"constraint {number}" if len(items) > 1 else "the constraint"
        if isinstance(item, Constraints):
            parts += [part for part in item.parts if part not in parts]
            continue
        function, args, lower, upper = _read(item, title, dim)
        limits = _read_limits(lower, upper, title)
        takes_batch = batch or isinstance(function, _Product)
        parts.append(Constraint(title, function, args, *limits, takes_batch))
    _check_limit(sum(len(part.lower) for part in parts))
    if tolerance is not None:
        parts = [replace(part, tolerance=tolerance) for part in parts]
    return Constraints(parts) if parts else None


def _read(item: Any, title: str, dim: int) -> tuple[Callable[..., Any], tuple[Any, ...], Any, Any]:
    """The function, its further arguments, and its limits."""
    if isinstance(item, Mapping):
        return _read_dict(item, title)
    if callable(item):
        raise UsageError(
            f"{title} is a bare function, which does not say what it allows. "
            "For g(x) <= 0, write scipy.optimize.NonlinearConstraint(g, -np.inf, 0)"
        )
    if not (hasattr(item, "lb") and hasattr(item, "ub")):
        raise UsageError(f"{title} must be {_FORMS}, not {item!r:.60}")
    if np.any(getattr(item, "keep_feasible", False)):
        raise UsageError(f"{title} has keep_feasible, but the search evaluates infeasible points")
    if hasattr(item, "fun"):
        return _callable(item.fun, title), (), item.lb, item.ub
    # scipy's Bounds limit the coordinates themselves.
    matrix = item.A if hasattr(item, "A") else np.eye(dim)
    return _Product(matrix, title, dim), (), item.lb, item.ub


def _read_dict(item: Mapping[str, Any], title: str) -> tuple[Any, tuple[Any, ...], float, float]:
    for key in item.keys() - {"type", "fun", "args", "jac"}:
        raise UsageError(f'{title} has the key "{key}"; a dict takes type, fun, args and jac')
    kind = str(item.get("type")).lower()
    if kind not in _UPPER_LIMITS:
        raise UsageError(f'the "type" of {title} must be "ineq" or "eq", not {item.get("type")!r}')
    args = item.get("args", ())
    args = tuple(args) if isinstance(args, tuple | list) else (args,)
    return _callable(item.get("fun"), title), args, 0.0, _UPPER_LIMITS[kind]


def _callable(function: Any, title: str) -> Any:
    if not callable(function):
        raise UsageError(f'the "fun" of {title} must be callable, not {type(function).__name__}')
    return function


class _Product:
    """A @ x for each point."""

    def __init__(self, matrix: Any, title: str, dim: int) -> None:
        if np.shape(matrix)[1:] != (dim,):
            raise UsageError(
                f"{title} has a matrix of shape {np.shape(matrix)}, "
                f"but the bounds have {dim} coordinates"
            )
        _check_limit(np.shape(matrix)[0])
        self._is_sparse = hasattr(matrix, "tocsr")
        self._matrix = matrix.tocsr() if self._is_sparse else np.array(matrix, np.float64)
        entries = self._matrix.data if self._is_sparse else self._matrix
        if not np.isfinite(entries).all():
            raise UsageError(f"{title} has a matrix with NaN or infinity")

    def __call__(self, points: Floats) -> Any:
        if self._is_sparse:
            return (self._matrix @ points.T).T
        # Point by point, which rounds as the user's own check of the result will.
        return (self._matrix @ points[:, :, np.newaxis])[:, :, 0]


def _read_limits(lower: Any, upper: Any, title: str) -> tuple[Floats, Floats]:
    try:
        limits = np.array(np.broadcast_arrays(*np.atleast_1d(lower, upper)), np.float64)
    except (TypeError, ValueError, OverflowError):
        raise UsageError(f"the limits of {title} must be numbers, as many of each") from None
    if limits.ndim != 2:
        raise UsageError(f"the limits of {title} must be vectors, not of shape {limits.shape[1:]}")
    for low, high in limits.T.tolist():
        if math.isnan(low) or math.isnan(high):
            raise UsageError(f"{title} has a limit of NaN or None; for no limit, write np.inf")
        if low > high:
            raise UsageError(f"{title} has its lower limit above its upper one: {low} > {high}")
        if low == math.inf or high == -math.inf:
            raise UsageError(f"{title} allows no finite value: its limits are {low} and {high}")
    return limits[0], limits[1]


def _laid_out(parts: Sequence[Constraint], widths: list[int]) -> _Layout:
    _check_limit(sum(widths))
    limits, slacks = [], []
    for part, width in zip(parts, widths, strict=True):
        if len(part.lower) not in (1, width):
            raise UsageError(
                f"{part.title} returned {width} values for a point, "
                f"but has limits for {len(part.lower)}"
            )
        pairs = np.broadcast_to(np.column_stack((part.lower, part.upper)), (width, 2))
        limits.append(pairs)
        slacks.append(np.where(pairs[:, 0] == pairs[:, 1], part.tolerance, 0.0))
    table = np.concatenate(limits)
    outputs, sides = np.isfinite(table).nonzero()
    signs = np.where(sides, 1.0, -1.0)
    return _Layout(widths, outputs, table[outputs, sides], signs, np.concatenate(slacks)[outputs])


def _joined(rows: list[Floats], title: str) -> Floats:
    if len(rows) == 1:
        return rows[0]
    for row in rows:
        _check_same_count(title, rows[0].shape[1], row.shape[1])
    return np.concatenate(rows)


def _check_same_count(title: str, before: int, now: int) -> None:
    if now != before:
        raise UsageError(f"{title} returned {before} values for one point, and {now} for another")


def _check_limit(count: int) -> None:
    if count > MAX_CONSTRAINTS:
        raise UsageError(f"{count:,} constraints are beyond the limit of {MAX_CONSTRAINTS:,}")
