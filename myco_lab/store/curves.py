"""How runs went on their way: the error at any count, attainment times, and the AOCC.

`runs` are successful rows of `load_runs`, and results come in their order. Where no optimum is
known, values stand for errors. A coarse run has only its checkpoints, or its imported rows.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from myco_lab.core.arrays import Floats, Ints
from myco_lab.problems.protocol import TOLERANCE, checkpoints
from myco_lab.store import packing
from myco_lab.store.packing import ERROR_DIGITS, TARGETS, VALUE_DIGITS, recorded_counts

if TYPE_CHECKING:
    import pandas as pd  # Workers pack curves, and should not wait for pandas.

__all__ = ["TARGETS", "recorded_counts"]

# Another program's 10^(k/5) may be lower in the last bit, and must count as reached too.
_JUST_UNDER = TARGETS * (1 - 1e-12)


def errors_of(values: Floats, optima: Floats | float) -> Floats:
    with np.errstate(over="ignore"):
        errors = values - optima
    return np.where(errors < TOLERANCE, 0.0, errors)


def curve_extras(
    evaluations: Ints, values: Floats, optimum: float | None, budget: int
) -> dict[str, Any]:
    """What a record keeps of a run's improvements, which came at these evaluations."""
    errors = values if optimum is None else errors_of(values, optimum)
    steps = np.searchsorted(evaluations, recorded_counts(budget), side="right")
    kept = np.append(np.inf, errors)[steps[steps < len(errors)]]
    if optimum is None:
        return {"curve": packing.pack(VALUE_DIGITS, kept, evaluations[:0])}
    first = np.searchsorted(-errors, -TARGETS)
    return {
        "curve": packing.pack(ERROR_DIGITS, kept, evaluations[first[first < len(errors)]]),
        "aocc": round(float(_area(evaluations, errors, budget)), 7),
    }


def imported_extras(counts: Sequence[int], errors: Floats) -> dict[str, Any]:
    """What a record keeps of errors that were noted at other counts than the checkpoints."""
    return {"curve": packing.pack(ERROR_DIGITS, errors, np.empty(0, np.int64), counts)}


def is_coarse(curve: object) -> bool:
    return not (isinstance(curve, str) and curve.endswith(";"))


def _area(times: Any, errors: Floats, end: int) -> Floats:
    """iohinspector's AOCC, of steps along the last axis. The first evaluation counts from 0."""
    top, bottom = np.log10(TARGETS[[0, -1]])
    heights = (top - np.log10(errors.clip(TARGETS[-1], TARGETS[0]))) / (top - bottom)
    starts = np.where(times > 1, np.minimum(times, end), 0)
    area: Floats = (heights * np.diff(starts, append=end)).sum(axis=-1) / end
    return area


class _Group(NamedTuple):
    """Runs that were recorded alike. Each has a row of `times`, with errors reached by then."""

    rows: list[int]
    budget: int
    digits: int
    counts: Ints  # Where all of them were recorded.
    exact: dict[int, Floats]
    times: Floats
    errors: Floats
    ceilings: Floats  # The errors, raised by all that rounding may have taken off.
    hits: Floats | None  # None if they are coarse.

    def at(self, count: int) -> Floats:
        if min(count, self.budget) in self.exact:
            return self.exact[min(count, self.budget)]
        # Rounded alike, runs in one local optimum tie wherever their numbers came from.
        known = np.where(self.times <= count, self.errors, np.inf)
        return packing.rounded(known.min(axis=1), self.digits)

    def steps(self) -> tuple[Floats, Floats]:
        """The times in order, and errors that had surely been reached by then."""
        order = np.lexsort((self.ceilings, self.times))
        times, errors = (np.take_along_axis(a, order, 1) for a in (self.times, self.ceilings))
        final = self.exact[self.budget][:, np.newaxis]
        return times, np.maximum(np.minimum.accumulate(errors, axis=1), final)


def _groups(runs: pd.DataFrame) -> Iterator[_Group]:
    curves: list[Any] = runs["curve"].tolist() if "curve" in runs else [None] * len(runs)
    layouts = [packing.layout_of(text) if isinstance(text, str) else "" for text in curves]
    columns = (runs["dim"].tolist(), runs["budget"].tolist(), runs["error"].isna().tolist())
    rows_with = defaultdict(list)
    for row, key in enumerate(zip(*columns, layouts, strict=True)):
        rows_with[key].append(row)
    noted, spent = runs["checkpoints"].to_numpy(), runs["evaluations"].to_numpy(float)
    for (dim, budget, are_values, layout), rows in rows_with.items():
        counts = np.array(checkpoints(dim, budget))
        table = np.array(noted[rows].tolist(), float)
        exact = dict(zip(counts.tolist(), table.T, strict=True))
        final = table[:, -1:]
        ended = spent[rows, np.newaxis].clip(1, budget)
        points = [(counts, table, table), (ended, final, final)]
        digits = VALUE_DIGITS if are_values else ERROR_DIGITS
        hits = None
        if layout:
            counts, kept, reached = packing.unpack([curves[row] for row in rows], budget)
            is_over, is_missed = np.isnan(kept), np.isnan(reached)
            kept = np.where(is_over, final, kept)
            points.append((counts, kept, np.where(is_over, final, packing.ceilings(kept, digits))))
            if is_coarse(layout):
                del points[0]  # Its checkpoints only repeat its rows.
            else:
                hits = np.where(is_missed, np.inf, reached)
                levels = np.where(is_missed, np.inf, _JUST_UNDER)
                points.append((hits, levels, levels))
        times, errors, ceilings = (
            np.hstack([np.broadcast_to(point[part], point[1].shape) for point in points])
            for part in range(3)
        )
        yield _Group(rows, budget, digits, counts, exact, times, errors, ceilings, hits)


def errors_at(runs: pd.DataFrame, counts: Sequence[int]) -> Floats:
    """The last error known after so many evaluations, or inf: a row a run, a column a count."""
    found = np.empty((len(runs), len(counts)))
    for group in _groups(runs):
        for column, count in enumerate(counts):
            found[group.rows, column] = group.at(count)
    return found


def attainment_times(runs: pd.DataFrame) -> Floats:
    """The evaluation by which each run had reached each of the TARGETS, or inf."""
    found = np.empty((len(runs), len(TARGETS)))
    for group in _groups(runs):
        if group.hits is not None:
            found[group.rows] = group.hits
            continue
        for column, target in enumerate(TARGETS):
            times = np.where(group.errors <= target, group.times, np.inf)
            found[group.rows, column] = times.min(axis=1)
    return found


def known_steps(runs: pd.DataFrame) -> list[dict[int, float]]:
    """For each run, the evaluations by which its error is known to have fallen, and to what."""
    found: list[dict[int, float]] = [{} for _ in range(len(runs))]
    for group in _groups(runs):
        times, errors = group.steps()
        falls = errors < np.hstack([np.full((len(errors), 1), np.inf), errors[:, :-1]])
        for row, when, what, kept in zip(group.rows, times, errors, falls, strict=True):
            found[row] = dict(zip(map(int, when[kept]), what[kept].tolist(), strict=True))
    return found


def known_aocc(runs: pd.DataFrame, evaluations: int | None = None) -> Floats:
    """The AOCC of all that is known of each run, which is a little under the true one."""
    found = np.empty(len(runs))
    for group in _groups(runs):
        found[group.rows] = _area(*group.steps(), min(evaluations or group.budget, group.budget))
    return np.where(runs["error"].isna(), np.nan, found)


def _shared_counts(runs: pd.DataFrame) -> Ints | None:
    """Where every coarse run was recorded, or None if there is no such run."""
    coarse = runs[runs["curve"].map(is_coarse).astype(bool)] if "curve" in runs else runs
    counts = [np.unique(group.counts) for group in _groups(coarse)]
    return reduce(np.intersect1d, counts) if counts else None


def shared_count(runs: pd.DataFrame, evaluations: int) -> int:
    """The last count up to this one at which these runs compare fairly, or 0."""
    counts = _shared_counts(runs)
    return evaluations if counts is None else int(counts[counts <= evaluations].max(initial=0))


def comparable_aocc(runs: pd.DataFrame, evaluations: int | None = None) -> Floats:
    """The AOCC of one benchmark's runs up to a count, with no gain from a finer record."""
    budget = int(runs["budget"].to_numpy().max(initial=1))
    end = min(evaluations or budget, budget)
    counts = _shared_counts(runs)
    if counts is not None:
        areas = _area(counts, errors_at(runs, counts.tolist()), end)
    elif end < budget:
        areas = known_aocc(runs, end)
    else:
        areas = runs["aocc"].to_numpy(float)
    return np.where(runs["aocc" if "aocc" in runs else "error"].isna(), np.nan, areas)
