"""The distinct minima that a run has found."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from myco_lab.components.niching.distances import distances_to, least_distance
from myco_lab.components.niching.margins import LocalMargin, SampleMargin
from myco_lab.core.arrays import BOUND, Bools, Floats, Ints
from myco_lab.core.colony import Colony
from myco_lab.core.slots.interfaces import Evaluating, Rng

MAX_MINIMA = 10_000
ROUNDING = 1e-12
FLAT_REMARK = "Some minima lie on a flat floor, where other points are as good."


class Check(IntEnum):
    """What has come of second descents from beside a minimum."""

    NONE, PENDING, FAILED, PASSED = range(4)


class Bottom(NamedTuple):
    """Where a descent has ended."""

    point: Floats
    value: float
    blur: float = 0.0  # how far off the minimum may be
    is_flat: bool = False
    way_back: Floats | None = None  # toward ground that the descent has come over
    shortfall: float = 0.0  # how far a finer descent might lower the value
    doubt: float = 0.0  # how far the value may be off, however fine the descent
    check: int = Check.NONE


Descending = Evaluating[Bottom | None]


class Archive:
    """A row for each minimum. Values are the objective's, and lengths the search box's.

    It takes the end of every descent on trust, as `refine.margin=sample` does. All that differs
    under `local` is in `CheckedArchive`.
    """

    # From the worse of two minima toward the better. The first finds the rim of a small basin.
    hill_probes = np.array([[0.03], [0.38], [0.71]])
    rescales = False  # whether BFGS corrects steps that are far too short
    fine_reach = 0.0  # Shorter steps only refine a value, and show how exact it is.

    def __init__(
        self, dim: int, best: float, margin: SampleMargin | LocalMargin, slack: float
    ) -> None:
        """Minima up to `slack` above the best count."""
        self.margin = margin
        self.slack = slack
        self.best = best  # of all values seen
        self.positions: Floats = np.empty((0, dim))
        self.values: Floats = np.empty(0)
        self.isolation: Floats = np.empty(0)  # the distance to the nearest that is as good
        self.is_flat: Bools = np.empty(0, bool)
        self.shortfalls: Floats = np.empty(0)
        self.doubts: Floats = np.empty(0)
        self.checks: Ints = np.empty(0, np.int64)
        self.tries: dict[str, Ints] = {kind: np.empty(0, np.int64) for kind in ("leap", "hop")}
        self.highest_ignored = 0.0  # of the hills that were too low to part two minima
        self.widest_merge = 0.0  # the distance between two of the best that counted as one
        self.has_misjudged = False  # whether a descent that looked hopeless has come to count

    @property
    def resolution(self) -> float:
        """Values this close count as equal."""
        return self.margin.above(self.best) + ROUNDING * abs(self.best)

    @property
    def tolerance(self) -> float:
        return self.resolution + self.slack

    @property
    def is_settled(self) -> Bools:
        """Whether each shares the best value with another, which suggests that none is better."""
        at_best = self.values <= self.best + self.resolution
        settled: Bools = at_best & (np.count_nonzero(at_best) > 1)
        return settled

    def are_level(self, one: Bottom, other: Bottom) -> bool:
        return abs(one.value - other.value) <= self.resolution + one.doubt + other.doubt

    def row(self, row: int) -> Bottom:
        return Bottom(
            self.positions[row],
            self.values.item(row),
            shortfall=self.shortfalls.item(row),
            doubt=self.doubts.item(row),
            check=self.checks.item(row),
        )

    def gap(self, point: Floats, value: float) -> float:
        """The distance to the nearest minimum that is as good, or at most half the diagonal."""
        gap = least_distance(self.positions, self.values, point, value + self.resolution)
        return min(gap, BOUND * math.sqrt(len(point)))

    def add(self, bottom: Bottom) -> None:
        point, value = bottom.point, bottom.value
        is_worse = self.values > value + self.resolution
        if len(self.values) == MAX_MINIMA:
            if is_worse.any():
                self.keep(np.arange(MAX_MINIMA) != self.values.argmax())
                self.add(bottom)
            return
        nearer = np.minimum(self.isolation, distances_to(self.positions, point))
        isolation = np.where(is_worse, nearer, self.isolation)
        self.isolation = np.concatenate((isolation, (self.gap(point, value),)))
        self.positions = np.concatenate((self.positions, (point,)))
        self.values = np.concatenate((self.values, (value,)))
        self.is_flat = np.concatenate((self.is_flat, (bottom.is_flat,)))
        self.shortfalls = np.concatenate((self.shortfalls, (bottom.shortfall,)))
        self.doubts = np.concatenate((self.doubts, (bottom.doubt,)))
        self.checks = np.concatenate((self.checks, (bottom.check,)))
        self.tries = {kind: np.concatenate((tries, (0,))) for kind, tries in self.tries.items()}

    def keep(self, rows: Bools) -> None:
        self.positions, self.values = self.positions[rows], self.values[rows]
        self.isolation, self.is_flat = self.isolation[rows], self.is_flat[rows]
        self.shortfalls, self.doubts = self.shortfalls[rows], self.doubts[rows]
        self.checks = self.checks[rows]
        self.tries = {kind: tries[rows] for kind, tries in self.tries.items()}

    @property
    def is_patient(self) -> bool:
        """Whether descents from tips go to their end, however poor they look."""
        return False

    def open_tips(self, values: Floats) -> Ints:
        """The tips that have a way down."""
        return np.flatnonzero(values < math.inf)

    def watch(self, trail: list[Floats], value: float) -> None:
        """Sees the best points of a search so far, and the last one's value."""

    def finish(self, end: Bottom, rng: Rng) -> Descending:
        """Where a descent ends that BFGS has brought to a hollow."""
        yield from ()
        return end

    def is_floor_between(self, one: Bottom, other: Bottom, rng: Rng) -> Evaluating[bool]:
        """Whether level ground joins two close minima of one value."""
        yield from ()
        return True

    def is_low_hill_between(self, high: Bottom, low: Bottom, rng: Rng) -> Evaluating[bool]:
        """Whether a rise that stays within the margin parts two minima all the same."""
        yield from ()
        return False

    def prepare(self, end: Bottom, is_from_tip: bool, rng: Rng) -> Descending:
        """What to admit for the end of a descent."""
        yield from ()
        return end

    def settle(
        self, colony: Colony, end: Bottom | None, is_from_tip: bool, rng: Rng
    ) -> Evaluating[None]:
        """Reports the minima after a descent."""
        yield from ()
        if end:
            counts = self.values <= float(self.values.min()) + self.tolerance
            remark = FLAT_REMARK if self.is_flat[counts].any() else ""
            colony.report(self.positions, self.values, self.tolerance, remark)
