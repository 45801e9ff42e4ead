"""Two-sample rank tests on single functions, and Holm's correction."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from myco_lab.analysis.benchmark import ALPHA, MIN_RUNS, Side
from myco_lab.core.arrays import Floats

TOO_FEW = "too few runs"
OUTCOME_COLUMNS = {"wins": "win", "ties": "tie", "losses": "loss", "untested": TOO_FEW}

_MAX_EXACT = 50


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


def run_duels(duels: Sequence[Duel]) -> pd.DataFrame:
    """A row for each duel. A win, like a negative `rank_biserial`, means that `side` is lower."""
    rows = []
    # scipy takes a millisecond a call, so tests of one shape go to it together.
    batches: dict[tuple[object, ...], list[tuple[int, tuple[Floats, ...]]]] = defaultdict(list)
    for number, duel in enumerate(duels):
        samples, runs = _samples(duel.side, duel.baseline)
        paired = len(samples) == 1
        orders = 2 ** runs[0] if paired else math.comb(sum(runs), runs[0])
        test = "wilcoxon" if paired else "mann-whitney"
        rows.append((duel.family, duel.function, test, *runs, 2 / orders))
        pooled = np.abs(samples[0]) if paired else np.concatenate(samples)
        if len(pooled):
            exact = len(np.unique(pooled)) == len(pooled) and max(map(len, samples)) <= _MAX_EXACT
            batches[exact, *map(len, samples)].append((number, samples))

    p, size = np.ones(len(duels)), np.zeros(len(duels))
    for (is_exact, *_), batch in batches.items():
        numbers, all_samples = zip(*batch, strict=True)
        stacked = [np.array(side) for side in zip(*all_samples, strict=True)]
        p[[*numbers]], size[[*numbers]] = _test(stacked, "exact" if is_exact else "asymptotic")

    columns = ["family", "function", "test", "runs", "baseline_runs", "least_p"]
    table = pd.DataFrame(rows, columns=columns).assign(rank_biserial=size, p=p)
    table.loc[table[["runs", "baseline_runs"]].min(axis=1) < MIN_RUNS, "p"] = math.nan
    by_family = table.groupby("family")["p"]
    # Where no result at all could pass the correction, a tie would claim too much.
    hopeless = table.pop("least_p") * by_family.transform("count") >= ALPHA
    table["p_holm"] = by_family.transform(holm)
    table.loc[hopeless, "p_holm"] = math.nan
    table["outcome"] = np.select(
        [table["p_holm"].isna(), table["p_holm"] >= ALPHA, size < 0],
        [TOO_FEW, "tie", "win"],
        "loss",
    )
    return table


def _samples(side: Side, baseline: Side) -> tuple[tuple[Floats, ...], tuple[int, int]]:
    """The non-zero paired differences, or else both samples; and the runs used on each side."""
    _, own, other = np.intersect1d(side.seeds, baseline.seeds, True, return_indices=True)
    fewest = min(len(side.seeds), len(baseline.seeds))
    if len(own) == fewest or len(own) >= max(MIN_RUNS, fewest / 2):
        differences = (side.measures[own] - baseline.measures[other]).round(13)
        return (differences[differences != 0],), (len(own), len(own))
    return (side.measures, baseline.measures), (len(side.seeds), len(baseline.seeds))


def _test(samples: list[Floats], method: str) -> tuple[Floats, Floats]:
    """Each row's two-sided p-value and rank-biserial correlation."""
    if len(samples) == 1:
        ranks = stats.rankdata(np.abs(samples[0]), axis=1)
        size = (np.sign(samples[0]) * ranks).sum(axis=1) / ranks.sum(axis=1)
        return stats.wilcoxon(samples[0], axis=1, method=method, correction=True).pvalue, size
    found = stats.mannwhitneyu(*samples, axis=1, method=method)
    size = 2 * found.statistic / (samples[0].shape[1] * samples[1].shape[1]) - 1
    return np.nan_to_num(found.pvalue, nan=1.0), size


def tally(duels: pd.DataFrame, families: int) -> pd.DataFrame:
    """Wins, ties, losses and untested functions, a row for each family from 0 on."""
    family = duels["family"].to_numpy(int)
    return pd.DataFrame(
        {
            column: np.bincount(family[duels["outcome"] == outcome], minlength=families)
            for column, outcome in OUTCOME_COLUMNS.items()
        }
    )
