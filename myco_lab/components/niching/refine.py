"""Refinement that turns communities into minima, and minima into more of them."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import numpy as np

from myco_lab.components.niching import offshoots
from myco_lab.components.niching.admission import admit
from myco_lab.components.niching.archive import Archive, Descending
from myco_lab.components.niching.checked import CheckedArchive
from myco_lab.components.niching.descents import descend, descend_from_start
from myco_lab.components.niching.distances import nearest_better
from myco_lab.components.niching.margins import LocalMargin, SampleMargin
from myco_lab.core.arrays import BOUND, Bools
from myco_lab.core.colony import MAX_TIPS, Colony
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.colony_view import behind
from myco_lab.core.slots.interfaces import Evaluating, Rng
from myco_lab.core.slots.parameters import NonNegative, Range
from myco_lab.core.slots.registry import register

# Each descent keeps a D × D matrix, and needs some D² evaluations to learn it.
MAX_DIM = 200

# A first guess at a job's evaluations a dimension, and the fewest and most in one iteration.
_KINDS = {"descent": (20, 1, MAX_TIPS), "leap": (20, 0, 16), "hop": (150, 0, 6)}

Share = Annotated[float, Range(0, 100)]


@register("refine", "minima")
@dataclass
class RefineToMinima:
    """Descends from each community's best tip, searches on from the minima, and reports them."""

    tolerance: NonNegative | None = 0.0  # above the best value, to be reported; null for all minima
    effort: Share = 10.0  # evaluations a tip that an iteration spends on descents from tips
    leaps: Share = 0.5  # evaluations on differences between minima, for each on those descents
    hops: Share = 2.0  # likewise on searches around minima, where the ground is rugged
    margin: Literal["sample", "local"] = "sample"  # the ground that decides which values are equal
    from_x0: bool = False  # whether to descend from x0, however good the other tips are

    _archive: Archive | None = field(init=False, default=None)
    _spent: Counter[str] = field(init=False, default_factory=Counter)
    _started: Counter[str] = field(init=False, default_factory=Counter)
    _surprises: int = field(init=False, default=0)

    def check_size(self, dim: int) -> None:
        if dim > MAX_DIM:
            raise UsageError(f"refine=minima takes up to {MAX_DIM} dimensions, not {dim}")

    def __call__(self, colony: Colony, rng: Rng) -> Evaluating[None]:
        self.check_size(colony.dim)
        if not (colony.values < math.inf).any():
            return
        is_first = self._archive is None
        archive = self._archive = self._archive or self._new_archive(colony)

        counts = self._plan(colony)
        jobs = {
            "descent": _descents(archive, colony, counts["descent"], rng),
            "leap": offshoots.leaps(archive, counts["leap"], rng),
            "hop": offshoots.hops(archive, counts["hop"], rng),
        }
        if is_first and self.from_x0 and (x0 := behind(colony).x0) is not None:
            jobs["descent"].insert(0, descend_from_start(archive, x0, rng))
        kinds = [kind for kind in jobs for _ in jobs[kind]]
        costs = yield from _side_by_side(
            [self._archived(colony, archive, kind, job, rng) for kind in jobs for job in jobs[kind]]
        )
        for kind, cost in zip(kinds, costs, strict=True):
            self._spent[kind] += cost
            self._started[kind] += 1

    def _new_archive(self, colony: Colony) -> Archive:
        best = float(colony.values.min())
        slack = math.inf if self.tolerance is None else self.tolerance
        if self.margin == "local":
            return CheckedArchive(colony.dim, best, LocalMargin(behind(colony).evaluate), slack)
        return Archive(colony.dim, best, SampleMargin(colony.values), slack)

    def _plan(self, colony: Colony) -> dict[str, int]:
        """How many jobs of each kind are due, by what such jobs have cost so far."""
        spent, started = self._spent, self._started
        # Where descents keep coming to the same few minima, there are no ripples to see past.
        ruggedness = (self._surprises / (started["descent"] + 10)) ** 2
        allowances = {
            "descent": min(self.effort * colony.n_tips, (colony.budget - colony.evaluations) / 2),
            "leap": self.leaps * spent["descent"] - spent["leap"],
            "hop": self.hops * ruggedness * spent["descent"] - spent["hop"],
        }
        counts = {}
        for kind, (guess, fewest, most) in _KINDS.items():
            cost = (spent[kind] + guess * (colony.dim + 1)) / (started[kind] + 1)
            # Few at first: on rough ground, many together might all outlast a small budget.
            counts[kind] = min(max(round(allowances[kind] / cost), fewest), most, 3 + started[kind])
        return counts

    def _archived(
        self, colony: Colony, archive: Archive, kind: str, job: Descending, rng: Rng
    ) -> Evaluating[None]:
        is_from_tip = kind == "descent"
        if end := (yield from job):
            end = yield from archive.prepare(end, is_from_tip, rng)
        if end:
            is_new = yield from admit(archive, end, rng)
            self._surprises += is_from_tip and (is_new or end.blur > 0)
        yield from archive.settle(colony, end, is_from_tip, rng)


def _descents(archive: Archive, colony: Colony, count: int, rng: Rng) -> list[Descending]:
    """From the tips that lead a community, and then from others, since a cord may cross a ridge."""
    tips = rng.permutation(archive.open_tips(colony.values))
    tips = tips[(~_leads(colony)[tips]).argsort(kind="stable")]
    gaps = nearest_better(colony.nodes, colony.node_values, colony.n_tips, 1)[1][:, 0]
    gaps = gaps.clip(1e-6, BOUND * math.sqrt(colony.dim))
    starts, values, is_patient = colony.positions, colony.values, archive.is_patient
    return [
        descend(archive, starts[tip], values.item(tip), reach, rng, is_patient=is_patient)
        for tip in tips[:count]
        for reach in [gaps[tip] * offshoots.log_uniform(0.04, 0.4, rng)]
    ]


def _leads(colony: Colony) -> Bools:
    """Whether each tip is its community's best node. An anchor wins a tie."""
    lowest = np.full(len(colony.labels), math.inf)
    np.minimum.at(lowest, colony.labels[colony.n_tips :], colony.anchor_values)
    labels = colony.labels[: colony.n_tips]
    beats_anchors = colony.values < lowest[labels]
    np.minimum.at(lowest, labels, colony.values)
    leads: Bools = beats_anchors & (colony.values == lowest[labels])
    return leads


def _side_by_side(jobs: Sequence[Evaluating[None]]) -> Evaluating[list[int]]:
    """Runs the jobs with their points in one batch, and returns what each has spent."""
    costs = [0] * len(jobs)
    running = [(k, job.send, 0, 0) for k, job in enumerate(jobs)]
    values: Any = None  # A generator starts on None.
    while True:
        waiting, requests, total = [], [], 0
        for k, send, start, stop in running:
            try:
                points = send(values[start:stop] if stop else values)
            except StopIteration:
                continue
            costs[k] += len(points)
            requests.append(points)
            waiting.append((k, send, total, total + len(points)))
            total += len(points)
        if not waiting:
            return costs
        running = waiting
        values = yield np.concatenate(requests)
