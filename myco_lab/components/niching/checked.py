"""The archive of `refine.margin=local`, which takes no descent's word for a minimum.

Lengths are in the units of the search box, whose side is 200.
"""

import math

import numpy as np

from myco_lab.components.niching.admission import SAME_PLACE, admit
from myco_lab.components.niching.archive import (
    FLAT_REMARK,
    ROUNDING,
    Archive,
    Bottom,
    Check,
    Descending,
)
from myco_lab.components.niching.checks import (
    is_true_hill,
    left_to_go,
    off_the_shelf,
    second_opinion,
    slides,
)
from myco_lab.components.niching.descents import HIDDEN_FALL, descend, search, way_back
from myco_lab.components.niching.distances import distances_to
from myco_lab.components.niching.margins import NEAR_ROUNDING, USUAL_MARGIN, LocalMargin
from myco_lab.core.arrays import BOUND, Bools, Floats, Ints
from myco_lab.core.colony import Colony
from myco_lab.core.slots.colony_view import behind
from myco_lab.core.slots.interfaces import Evaluating, Rng

# On a flat floor the strategy never ends without a margin, so it then measures one where it is.
_LOOKS_WITHOUT_MARGIN = 15
# The strategy finishes a descent with first steps between these.
_FINISHING_REACHES = (1e-11, 0.99e-5)
# A descent that has stalled is taken up again so many times.
_MOST_STAGES = 3
# Descents from tips that must arrive: at least, more for each listed minimum, and at most.
_LEAST_NEEDED, _NEEDED_EACH, _MOST_NEEDED = 8, 2, 30
# Evaluations a dimension for each arrival. Beyond so many, the ground is why few descents end.
_CRAWLING = 1000
_CROWDED = 2e-2  # Minima so close together may have closer neighbours, which descents pass over.
_RUGGED = 30  # local minima

_WIDE = "Values count as equal within {:.2g}, since they are known no more exactly."
_MIXED = "Those of xl differ by {:.2g}, so xl may not be the global minima: scale the values down."
_NOISY = "The objective is noisy, by {:.2g} at one point: fix its seed, or give a larger tolerance."
_NOISY_FLOOR = "Around some minima the ground is level, as far as the noise lets one tell."
_SLIVER = (
    "The objective is level over nearly all of a coordinate's bounds, so a better minimum may hide "
    "in the rest: narrow the bounds, or give it a log_scale."
)
_SMOOTHER = "soften any steep penalty, crease, rounding or noise in the objective."
_STALLED = f"Descents stall, so xl may be wrong or incomplete: {_SMOOTHER}"
_SHORT = "Few descents have ended ({}), so a larger budget may find more minima."
_MERGED = (
    "Points {:.0e} of the bounds' width apart count as one, since no hill above the margin parts "
    "them: the minimum may not be unique."
)
_CLOSE = (
    "Some minima are only {:.0e} of the bounds' width apart, so closer ones may be missed: narrow "
    "the bounds, or give a log_scale."
)
_GROWING = "Minima were still being found late in the run, so a larger budget may find more."
_MANY = "The search met {:,} worse minima, so a larger budget may find better ones than xl."
_FEW = "Too few descents have ended ({}), so xl may be wrong or incomplete: raise the budget, or "


class CheckedArchive(Archive):
    """Measures the margin at the best minima, confirms those it lists, and says when it cannot."""

    margin: LocalMargin
    # Round shares of a hundred periods would all meet minima.
    hill_probes = np.sqrt([[0.00091], [0.146], [0.5]])
    rescales = True
    fine_reach = 1e-5
    _starts = 0  # tips that had a way down
    _arrivals = 0  # descents from them that have come to a minimum
    _stalls = 0  # that further descents could not bring to one
    _needed = _LEAST_NEEDED  # arrivals, before the list may pass for complete
    _most_others = 0  # listed minima beside the first
    _is_growing = False  # whether they are many, and have grown in the second half of the budget
    _sliver = math.inf  # the least value of ground that is level for nearly all of a coordinate

    def open_tips(self, values: Floats) -> Ints:
        """A highest value that several share is a penalty."""
        highest = float(values.max())
        is_penalty = np.count_nonzero(values == highest) > 1 and highest > self.best
        tips = np.flatnonzero(values < (highest if is_penalty else math.inf))
        self._starts += len(tips)
        return tips

    @property
    def is_patient(self) -> bool:
        return self.has_misjudged or self._is_on_trial

    def watch(self, trail: list[Floats], value: float) -> None:
        if len(trail) > _LOOKS_WITHOUT_MARGIN and value < self.margin.value == math.inf:
            self.margin.measure(trail[-1], value, way_back(trail, trail[-1]), self._finished())

    def finish(self, end: Bottom, rng: Rng, is_due: bool = False) -> Descending:
        """Takes it further, if its value is too rough for the margin."""
        offset, fall = yield from left_to_go(end.point, end.value)
        shortfall = HIDDEN_FALL * fall
        has_margin = self.margin.above(self.best) > 0
        if not is_due and not (has_margin and self._is_rough(end.value, shortfall)):
            return end._replace(shortfall=shortfall)
        reach = float(np.clip(10 * offset, *_FINISHING_REACHES))
        return (yield from search(self, end.point, end.value, reach, 1, rng))

    def is_floor_between(self, one: Bottom, other: Bottom, rng: Rng) -> Evaluating[bool]:
        """A point between them must settle as low, without rolling to either."""
        start = one.point + 0.38 * (other.point - one.point)
        height = (yield start[np.newaxis]).item()
        distance = math.dist(one.point, other.point)
        end = yield from descend(self, start, height, distance / 10, rng)
        if end is None or not self.are_level(one, end):
            return False
        if math.dist(end.point, start) >= distance / 4:
            return False
        # Where minima crowd, both points may have met one by chance.
        return (yield from slides(self._blank(), end, rng))

    def is_low_hill_between(self, high: Bottom, low: Bottom, rng: Rng) -> Evaluating[bool]:
        may_count = high.value <= self.best + self.tolerance
        return may_count and (yield from is_true_hill(self._blank(), high, low, rng))

    def prepare(self, end: Bottom, is_from_tip: bool, rng: Rng) -> Descending:
        """Level ground is left by its edge, and the ground around a new best sets the margin."""
        if is_from_tip or end.value < self.margin.value - self.resolution:
            drop, has_sliver = yield from off_the_shelf(end, self.resolution + end.doubt)
            if has_sliver:
                self._sliver = min(self._sliver, end.value)
            if drop is not end:
                lower = yield from descend(self, drop.point, drop.value, drop.blur / 3, rng)
                return lower and (yield from self.prepare(lower, False, rng))
        if end.value < self.margin.value - self.resolution:
            self.margin.measure(end.point, end.value, end.way_back, self._finished())
            self.widest_merge = 0.0
        return end

    def settle(
        self, colony: Colony, end: Bottom | None, is_from_tip: bool, rng: Rng
    ) -> Evaluating[None]:
        """Counts a descent from a tip, and checks every minimum that may belong to the answer."""
        if is_from_tip and self._arrivals < _MOST_NEEDED:
            self._report(colony)  # The budget may end at any evaluation.
            has_arrived = yield from self._follow(end, rng)
            self._arrivals += has_arrived
        elif end is None:
            return
        while len(self.values):
            self._report(colony)
            is_due = self._is_unconfirmed & (self.checks == Check.NONE)
            is_rough = self._is_rough(self.values, self.shortfalls) & (self.checks != Check.PENDING)
            if is_rough.any():
                rough = self.row(int(is_rough.argmax()))
                self.checks[is_rough.argmax()] = Check.PENDING
                finer = yield from self.finish(rough, rng, is_due=True)
                self.keep(~self._rows_at(rough))
                yield from admit(self, (finer or rough)._replace(shortfall=0.0), rng)
            elif is_due.any():
                yield from self._check(int(np.where(is_due, self.values, math.inf).argmin()), rng)
            else:
                return

    def _follow(self, end: Bottom | None, rng: Rng) -> Evaluating[bool]:
        """Whether a descent has come to a minimum, if need be by further ones from its end."""
        for _ in range(_MOST_STAGES):
            if end is None:
                return True
            is_new = self._rows_at(end) & ~self._is_trusted
            if not is_new.any():
                return True
            if not self._is_on_trial:
                return False
            is_back, end = yield from self._check(int(is_new.argmax()), rng)
            if is_back:
                return True
            if end is None:
                break
        self._stalls += 1
        return False

    def _check(self, row: int, rng: Rng) -> Evaluating[tuple[bool, Bottom | None]]:
        """Whether second descents come back to a minimum, and any lower one that they find."""
        self.checks[row] = Check.PENDING
        first = self.row(row)
        gap = np.sort(distances_to(self.positions, first.point))[1:2].min(initial=math.inf)
        is_brief = not self._within(self.tolerance)[row]
        check, lowest = yield from second_opinion(self._blank(), first, gap, rng, is_brief)
        lower = None if lowest is first else (yield from self.prepare(lowest, False, rng))
        if lower:
            yield from admit(self, lower, rng)
        if check is None and lower:
            self.keep(~self._rows_at(first))
        self.checks[self._rows_at(first)] = check or Check.FAILED
        return check == Check.PASSED, lower

    def _blank(self) -> Archive:
        """It knows of no minimum, so that a descent does not stop on coming near one."""
        return CheckedArchive(self.positions.shape[1], self.best, self.margin, slack=math.inf)

    def _finished(self, also: Bools | bool = False) -> Floats:
        """Ends of descents that were given up crowd together, so they must not set the margin."""
        return self.positions[also | (self.shortfalls <= self.resolution)]

    def _rows_at(self, bottom: Bottom) -> Bools:
        is_there: Bools = (self.positions == bottom.point).all(axis=1)
        return is_there

    def _report(self, colony: Colony) -> None:
        """Renews the margin, and lists the confirmed minima, and the best in any case."""
        if not len(self.values):
            return
        is_best = self._within(self.resolution)
        self.margin.compare(self.positions[is_best], self.values[is_best], self._finished(is_best))
        is_best = self._within(self.resolution)
        is_listed = self._within(self.tolerance) & (self._is_trusted | is_best)
        self._count(is_listed, colony.progress)
        margin = self.resolution + 2 * float(self.doubts[is_best].max())
        lowest = float(self.values.min())
        spread = float(self.values[is_listed].max()) - lowest
        usual = 10 * USUAL_MARGIN + NEAR_ROUNDING * abs(self.best)
        is_mixed = spread > usual + self.slack
        doubt = self._doubt(is_best, colony.budget)
        if is_mixed and not doubt:
            doubt = _MIXED.format(spread)

        span = max(self.widest_merge, self.margin.level_reach)
        # Any ground looks level to short steps, and so do points where descents have stalled.
        has_floor = self.is_flat[is_listed].any() and span > 0 and doubt not in (_STALLED, _SLIVER)
        remarks = []
        if has_floor:
            remarks.append(_NOISY_FLOOR if self.margin.noise > self.resolution else FLAT_REMARK)
        elif span > SAME_PLACE and not doubt:
            remarks.append(_MERGED.format(span / (2 * BOUND)))
        has_margin_decided = has_floor or self.highest_ignored > usual
        if is_mixed or (margin > usual and has_margin_decided):
            remarks.append(_WIDE.format(margin))
        remarks.append(doubt or self._caution(is_listed))

        # The report has one tolerance, so the other minima within it must be left out.
        tolerance = max(self.tolerance, spread * (1 + ROUNDING))
        shown = is_listed | (self.values > lowest + tolerance)
        remark = " ".join(remarks).strip()
        colony.report(self.positions[shown], self.values[shown], tolerance, remark)
        behind(colony).margin = margin
        behind(colony).is_sure = not doubt

    def _count(self, is_listed: Bools, progress: float) -> None:
        """The more minima are listed, the more descents it takes to call the list complete."""
        others = max(int((is_listed & ~self.is_flat).sum()) - 1, 0)
        if others > self._most_others:
            self._most_others = others
            self._is_growing = progress > 0.5 and self._needed == _MOST_NEEDED
        self._needed = min(_LEAST_NEEDED + _NEEDED_EACH * others, _MOST_NEEDED)

    def _doubt(self, is_best: Bools, budget: int) -> str:
        """Why the list may be wrong or incomplete, if it may."""
        if self.margin.noise > self.tolerance:
            return _NOISY.format(self.margin.noise)
        if self._sliver <= float(self.values.min()) + self.resolution:
            return _SLIVER
        checks = self.checks[self._is_unconfirmed]
        if self._stalls or Check.FAILED in checks:
            return _STALLED
        is_crawling = budget > _CRAWLING * (self.positions.shape[1] + 1) * self._arrivals
        if (self._is_short and is_crawling) or not self._is_trusted[is_best].any():
            return _FEW.format(self._arrivals) + _SMOOTHER
        return ""

    def _caution(self, is_listed: Bools) -> str:
        """Why a longer search might change a list that nothing speaks against."""
        if self._is_growing:
            return _GROWING
        gap = float(self.isolation[is_listed & ~self.is_flat].min(initial=math.inf))
        if gap < _CROWDED:
            return _CLOSE.format(gap / (2 * BOUND))
        others = int((~is_listed).sum())
        if others >= _RUGGED:
            return _MANY.format(others)
        return _SHORT.format(self._arrivals) if self._is_short else ""

    @property
    def _is_short(self) -> bool:
        return self._arrivals < min(self._needed, self._starts)

    @property
    def _is_on_trial(self) -> bool:
        """Whether every descent from a tip is seen through. After a stall, that is futile."""
        return self._arrivals < self._needed and not self._stalls

    @property
    def _is_trusted(self) -> Bools:
        """Two descents that end at the best value confirm each other."""
        is_best = self._within(self.resolution)
        is_trusted: Bools = (self.checks == Check.PASSED) | (is_best & (is_best.sum() > 1))
        return is_trusted

    @property
    def _is_unconfirmed(self) -> Bools:
        return self._within(self.tolerance) & ~self._is_trusted

    def _within(self, tolerance: float) -> Bools:
        """Whether each may lie within so much of the best. A doubt helps only its own minimum."""
        ceiling = float((self.values + self.doubts).min()) + tolerance
        counts: Bools = self.values - self.doubts <= ceiling
        return counts

    def _is_rough(self, value: Floats | float, shortfall: Floats | float) -> Bools:
        """Whether a minimum may belong to the answer, and its value is too rough to tell."""
        may_count = value - shortfall <= self.best + self.tolerance
        is_rough: Bools = np.logical_and(may_count, shortfall > self.resolution)
        return is_rough
