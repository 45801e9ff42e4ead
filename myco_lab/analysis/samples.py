"""One variant's runs on one function, on the scale that statistics use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from myco_lab.analysis.digits import EXACT, TO_TOLERANCE, Precision, coarsest
from myco_lab.core.arrays import Floats, Ints
from myco_lab.problems.protocol import TOLERANCE


class Side(NamedTuple):
    """What a rank test sees: one measure for each seed."""

    seeds: Ints
    measures: Floats

    @classmethod
    def pooled(cls, seeds: Ints, measures: Floats, least: int = 1) -> "Side":
        """The mean measure of each seed that occurs at least so often."""
        distinct, places, counts = np.unique(seeds, return_inverse=True, return_counts=True)
        means = np.bincount(places, measures) / counts
        return cls(distinct[counts >= least], means[counts >= least])


@dataclass(frozen=True)
class Sample:
    """One variant's completed runs on one function, in the order of their numbers."""

    seeds: Ints  # Equal in two samples exactly where the runs are paired.
    outcomes: Floats  # The measure, with a stand-in for an infeasible run's error or value.
    measures: Floats  # The same on the scale of effects.
    evaluations: Floats
    precision: Precision = EXACT  # Finite for errors alone.

    def __len__(self) -> int:
        return len(self.seeds)

    @cached_property
    def side(self) -> Side:
        """Runs that share a seed count as one."""
        return Side.pooled(self.seeds, self.measures)

    def rounded(self, precision: Precision) -> "Sample":
        if precision == self.precision:
            return self
        return replace(self, measures=log_errors(self.outcomes, precision), precision=precision)


def alike(samples: Sequence[Sample]) -> list[Sample]:
    """The samples, with only the digits that all of them have."""
    shared = coarsest(sample.precision for sample in samples)
    return [sample.rounded(shared) for sample in samples]


def ranked_together(samples: Sequence[Sample]) -> list[Sample]:
    """For a test on ranks, so that no other variant moves its p-value."""
    ranks = pd.Series(np.concatenate([sample.outcomes for sample in samples])).rank()
    parts = np.split(ranks.to_numpy(float), np.cumsum([*map(len, samples)])[:-1])
    return [replace(sample, measures=own) for sample, own in zip(samples, parts, strict=True)]


def floored_log(errors: Any) -> Any:
    return np.log10(np.maximum(errors, TOLERANCE))


def log_errors(errors: Floats, precision: Precision) -> Floats:
    """A file with four decimals cannot tell 0 from 0.00005, so that is its floor."""
    rounded = coarsest([precision, TO_TOLERANCE]).round(errors)
    logs: Floats = floored_log(np.maximum(rounded, 10**-precision.decimals / 2))
    return logs
