"""How many runs each function needs for intervals of a given width. See docs/how-to/runs.md.

It sees the runs' spread and never an effect or a p-value, so it cannot stop on significance.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from myco_lab.analysis.benchmark import ALPHA, Benchmark
from myco_lab.analysis.contrasts import Weights, estimate, seed_residuals
from myco_lab.analysis.p_values import t_critical
from myco_lab.core.arrays import Floats, Ints

FIRST_RUNS = 10

# An effect, as each function's weights on the variants.
Contrast = Mapping[int, Weights]

_Z = t_critical(ALPHA, math.inf)
# How far a run can land from the rest: in log error, from unsolved to solved. Others span 0 to 1.
_JUMP = {"log": 8.0}
# One such run may move an effect by this share of the precision. At a sixth, intervals on rarely
# solved functions held the truth only 92% of the time.
_JUMP_SHARE = 1 / 10
_MOST_JUMP_RUNS = 100
# Before a function has shown a jump, the light guard expects half of one, and pays little for it.
_UNSEEN_SHARE = 1 / 2
_MOST_UNSEEN_RUNS = 20
# Aiming a little inside the target saves rounds, and stops that rest on a lucky variance.
_AIM = 0.95
# A variance from few runs is too rough to commit many more to.
_GROWTH = 2


@dataclass(frozen=True)
class Goal:
    """`precision` is half an interval's width, and `max_runs` is a variant's on a function."""

    precision: float
    max_runs: int
    has_full_guard: bool = False

    @property
    def first_runs(self) -> int:
        return min(FIRST_RUNS, self.max_runs)

    def __str__(self) -> str:
        return (
            f"runs=auto starts with {self.first_runs} runs on each function, and adds more, up to "
            f"{self.max_runs:,}, until each single effect is within ±{self.precision:g}."
        )


class Round(NamedTuple):
    """Each function's runs after it, and the functions that get more, by the reason."""

    runs: dict[int, int]
    for_variance: list[int]
    for_guard: list[int]


def half_width(benchmark: Benchmark, contrast: Contrast) -> float:
    """Of the interval that the report gives."""
    found = estimate(benchmark, contrast)
    return (found.high - found.low) / 2


def next_round(
    benchmark: Benchmark, contrasts: Sequence[Contrast], runs: Mapping[int, int], goal: Goal
) -> Round:
    """Its runs are `runs` again when the work is done."""
    if not contrasts:
        return Round(dict(runs), [], [])
    functions, counts = np.array(list(runs)), np.array(list(runs.values()))
    variances = _variances(benchmark, contrasts, runs)
    widths = _Z * np.sqrt(variances.sum(axis=1))
    floors = np.maximum(counts, _floors(benchmark, contrasts, runs, goal))
    if widths.max() <= goal.precision and (floors == counts).all():
        # The report's interval has the last word. It is the wider, and costly to find.
        reported = np.array([half_width(benchmark, own) for own in contrasts])
        variances *= np.square(reported / np.where(widths > 0, widths, 1))[:, np.newaxis]
        widths = reported
    enough = _cheapest(variances[widths > goal.precision] * counts, floors, goal)
    wanted = np.minimum(enough, _GROWTH * counts)
    if goal.has_full_guard:  # No result can lower its floor, so nothing is gained by waiting.
        wanted = np.maximum(wanted, floors)
    for_variance = wanted > floors
    for_guard = (wanted > counts) & ~for_variance
    return Round(
        dict(zip(runs, wanted.tolist(), strict=True)),
        functions[for_variance].tolist(),
        functions[for_guard].tolist(),
    )


def guard_cost(
    benchmark: Benchmark, contrasts: Sequence[Contrast], runs: Mapping[int, int], goal: Goal
) -> int:
    """The runs of a variant that the goal takes with its guard, less those that it takes without.

    It is an estimate, which takes the variances so far for the true ones.
    """
    spreads = _variances(benchmark, contrasts, runs) * np.array(list(runs.values()))
    first = np.full(len(runs), goal.first_runs)
    floors = np.maximum(first, _floors(benchmark, contrasts, runs, goal))
    guarded, bare = (int(_cheapest(spreads, least, goal).sum()) for least in (floors, first))
    return max(guarded - bare, 0)


def _variances(
    benchmark: Benchmark, contrasts: Sequence[Contrast], functions: Collection[int]
) -> Floats:
    return np.array([[_variance(benchmark, own, f) for f in functions] for own in contrasts])


def _variance(benchmark: Benchmark, contrast: Contrast, function: int) -> float:
    """What the function adds to the variance of the effect."""
    if function not in contrast:
        return 0.0
    residuals = seed_residuals(benchmark, function, contrast[function]) / len(contrast)
    return float(np.square(residuals).sum())


def _floors(
    benchmark: Benchmark, contrasts: Sequence[Contrast], functions: Collection[int], goal: Goal
) -> Ints:
    """The guard: so many runs that one rare result cannot matter much. Variances miss those."""
    weight = max(
        abs(weight) / len(contrast)
        for contrast in contrasts
        for weights in contrast.values()
        for weight in weights.values()
    )

    def runs_for(jump: float, most: int = _MOST_JUMP_RUNS) -> int:
        needed = weight * jump / (_JUMP_SHARE * goal.precision)
        return math.ceil(min(needed, most, goal.max_runs // 3))

    longest = _JUMP.get(benchmark.measure.scale, 1.0)
    if goal.has_full_guard:
        return np.full(len(functions), runs_for(longest))
    seen = [runs_for(min(_widest_range(benchmark, f), longest)) for f in functions]
    return np.maximum(seen, runs_for(_UNSEEN_SHARE * longest, _MOST_UNSEEN_RUNS))


def _widest_range(benchmark: Benchmark, function: int) -> float:
    """Within one variant, since a range over several would hold their effect."""
    samples = (sample for (_, f), sample in benchmark.samples.items() if f == function)
    return max((float(np.ptp(sample.measures)) for sample in samples), default=0.0)


def _cheapest(spreads: Floats, least: Ints, goal: Goal) -> Ints:
    """Adds runs where they narrow the most. For one effect this is Neyman's allocation.

    `spreads` is (effects, functions), and an effect's variance is the sum of spread / runs.
    """
    allowed, max_runs = (goal.precision / _Z) ** 2, goal.max_runs
    runs, smallest = least.copy(), spreads.sum(axis=1) / max_runs
    is_hopeless = smallest > allowed
    runs[spreads[is_hopeless].argmax(axis=1)] = max_runs
    # There, quiet functions get runs only until the interval is nearly as narrow as it can be.
    targets = np.where(is_hopeless, smallest / _AIM**2, allowed * _AIM**2)
    while True:
        is_too_wide = spreads @ (1 / runs) > targets
        gains = spreads[is_too_wide].sum(axis=0)
        gains[runs >= max_runs] = 0
        if not gains.any():
            return runs
        best = (gains / np.square(runs)).argmax()
        runs[best] = min(runs[best] + 1 + runs[best] // 16, max_runs)
