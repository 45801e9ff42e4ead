"""All variants against each other: ranks, Friedman's test, pairwise tests and the score."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from myco_lab.analysis.benchmark import ALPHA, MIN_RUNS, Benchmark
from myco_lab.analysis.rank_tests import Duel, run_duels, tally
from myco_lab.core.arrays import Floats


def _median_ranks(benchmark: Benchmark) -> Floats:
    """(variants, functions) of the benchmark's block, 1 for the lowest median."""
    variants, functions = benchmark.block
    medians = np.array(
        [[np.median(benchmark.samples[v, f].outcomes) for f in functions] for v in variants]
    )
    ranks: Floats = stats.rankdata(benchmark.resolved(medians), axis=0)
    return ranks


def ranks(benchmark: Benchmark) -> pd.DataFrame:
    """The average rank by median and the competition's score, best rank first."""
    variants, functions = benchmark.block
    if not variants:
        return pd.DataFrame()
    table = pd.DataFrame(
        {
            "variant": variants,
            "average_rank": _median_ranks(benchmark).mean(axis=1),
            "score": sum(_score(benchmark, variants, function) for function in functions),
            "functions": len(functions),
        }
    )
    return table.sort_values(["average_rank", "score"], ascending=[True, False], ignore_index=True)


def best_first(benchmark: Benchmark) -> list[str]:
    """Every variant: by average rank, then those that could not be ranked."""
    return list(dict.fromkeys([*ranks(benchmark).get("variant", []), *benchmark.variants]))


def _score(benchmark: Benchmark, variants: Sequence[str], function: int) -> Floats:
    """The score needs equal numbers of trials, so each variant enters its first n."""
    samples = [benchmark.samples[variant, function] for variant in variants]
    n = min(map(len, samples))
    outcomes = np.array([sample.outcomes[:n] for sample in samples])
    if benchmark.has_optimum:
        # Negative, so that solved trials beat all others, and the quickest beats the rest.
        spent = np.array([sample.evaluations[:n] for sample in samples])
        outcomes = np.where(outcomes == 0, spent - spent.max() - 1, outcomes)
    best_highest = stats.rankdata(-outcomes).reshape(outcomes.shape)
    scores: Floats = best_highest.sum(axis=1) - n * (n + 1) / 2
    return scores


def friedman(benchmark: Benchmark) -> pd.DataFrame:
    """Friedman's test on the medians, with Nemenyi's critical difference, where they apply."""
    variants, functions = benchmark.block
    k, n = len(variants), len(functions)
    if k < 3 or n < 2 or benchmark.functions_of(variants, MIN_RUNS) != functions:
        return pd.DataFrame()
    table = _median_ranks(benchmark)
    statistic, p = stats.friedmanchisquare(*table) if np.ptp(table) else (0.0, 1.0)
    spread = math.sqrt(k * (k + 1) / (12 * n))
    critical = stats.studentized_range.isf(ALPHA, k, math.inf) * spread
    row = {"variants": k, "functions": n, "statistic": statistic, "p": p}
    return pd.DataFrame([{**row, "critical_difference": critical}])


def pairwise_tests(benchmark: Benchmark, variants: Sequence[str]) -> pd.DataFrame:
    """Each pair once on each function that both ran, corrected over the pair's functions."""
    pairs = list(combinations(variants, 2))
    sides = {case: sample.side for case, sample in benchmark.samples.items()}
    tests = run_duels(
        [
            Duel(family, function, sides[one, function], sides[other, function])
            for family, (one, other) in enumerate(pairs)
            for function in benchmark.functions_of((one, other))
        ]
    )
    names = pd.DataFrame([pairs[i] for i in tests.pop("family")], columns=["variant", "baseline"])
    return pd.concat([names, tests], axis=1)


def pairwise_counts(tests: pd.DataFrame) -> pd.DataFrame:
    """Wins, ties and losses of each variant against each other, in both directions."""
    pairs = tests[["variant", "baseline"]].drop_duplicates(ignore_index=True)
    family = tests.groupby(["variant", "baseline"], sort=False).ngroup()
    counts = pd.concat([pairs, tally(tests.assign(family=family), len(pairs))], axis=1)
    swap = {"variant": "baseline", "baseline": "variant", "wins": "losses", "losses": "wins"}
    return pd.concat([counts, counts.rename(columns=swap)], ignore_index=True)
