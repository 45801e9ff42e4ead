"""Two-sample rank tests on single functions, and Holm's correction."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from myco_lab.analysis.benchmark import ALPHA, MIN_RUNS
from myco_lab.analysis.p_values import rank_sum_test, signed_rank_test
from myco_lab.analysis.samples import Side
from myco_lab.core.arrays import Floats

TOO_FEW = "too few runs"
OUTCOME_COLUMNS = {"wins": "win", "ties": "tie", "losses": "loss", "untested": TOO_FEW}


class Duel(NamedTuple):
    """Two sides on one function. Duels of one `family` are corrected together."""

    family: int
    function: int
    side: Side
    baseline: Side


def holm(p_values: ArrayLike) -> Floats:
    """Holm's adjusted p-values. A NaN is a test that was not made: it stays, and does not count."""
    p = np.asarray(p_values, float)
    made = np.flatnonzero(~np.isnan(p))
    order = made[np.argsort(p[made])]
    adjusted = np.full(len(p), math.nan)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)).clip(max=1)
    return adjusted


def run_duels(duels: Sequence[Duel], sign: int = 1) -> pd.DataFrame:
    """A row for each duel. A negative `rank_biserial` means that `side` is lower.

    That is a win, unless the measure's `sign` is −1.
    """
    rows = [(duel.family, duel.function, *_test(duel.side, duel.baseline)) for duel in duels]
    columns = ["family", "function", "test", "runs", "baseline_runs", "rank_biserial"]
    numbers = np.array([row[3:] for row in rows], float).reshape(-1, 5)
    runs, baseline_runs, size, p, least_p = numbers.T
    p[np.minimum(runs, baseline_runs) < MIN_RUNS] = math.nan
    p_holm, families = p.copy(), defaultdict(list)
    for place, duel in enumerate(duels):
        families[duel.family].append(place)
    for own in families.values():
        # Where no result at all could pass the correction, a tie would claim too much.
        hopeless = least_p[own] * np.isfinite(p[own]).sum() >= ALPHA
        p_holm[own] = np.where(hopeless, math.nan, holm(p[own]))
    outcomes = np.select(
        [np.isnan(p_holm), p_holm >= ALPHA, sign * size < 0], [TOO_FEW, "tie", "win"], "loss"
    )
    table = pd.DataFrame([row[:-2] for row in rows], columns=columns)
    return table.assign(p=p, p_holm=p_holm, outcome=outcomes)


def _test(side: Side, baseline: Side) -> tuple[str, int, int, float, float, float]:
    """The test, each side's runs, the effect size, the p-value, and the least that was possible."""
    _, own, other = np.intersect1d(side.seeds, baseline.seeds, True, return_indices=True)
    m, n = len(side.seeds), len(baseline.seeds)
    if len(own) == min(m, n) or len(own) >= max(MIN_RUNS, min(m, n) / 2):
        differences = (side.measures[own] - baseline.measures[other]).round(13)
        p, size = signed_rank_test(differences[differences != 0])
        return "wilcoxon", len(own), len(own), size, p, 2 / 2 ** len(own)
    p, size = rank_sum_test(side.measures, baseline.measures)
    return "mann-whitney", m, n, size, p, 2 / math.comb(m + n, m)


def tally(duels: pd.DataFrame, families: int) -> pd.DataFrame:
    """Wins, ties, losses and untested functions, a row for each family from 0 on."""
    family, outcomes = duels["family"].to_numpy(int), duels["outcome"].to_numpy()
    return pd.DataFrame(
        {
            column: np.bincount(family[outcomes == outcome], minlength=families)
            for column, outcome in OUTCOME_COLUMNS.items()
        }
    )
