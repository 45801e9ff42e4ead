"""All variants against each other: ranks, Friedman's test, pairwise tests and the score."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from myco_lab.analysis.benchmark import ALPHA, MIN_RUNS, Benchmark
from myco_lab.analysis.digits import count_beaten
from myco_lab.analysis.measures import AOCC, ERROR, F1, PEAK_RATIO, Measure
from myco_lab.analysis.p_values import friedman_test, range_critical
from myco_lab.analysis.rank_tests import Duel, run_duels, tally
from myco_lab.analysis.samples import alike, ranked_together
from myco_lab.core.arrays import Floats, without_overflow


def _ranks_by_function(benchmark: Benchmark) -> Floats:
    """(variants, functions) of the benchmark's block, 1 for the best median or mean."""
    variants, functions = benchmark.block
    average = np.mean if benchmark.measure.average == "mean" else np.median
    columns = []
    for function in functions:
        samples = [benchmark.samples[variant, function] for variant in variants]
        averages = np.array([without_overflow(average, sample.outcomes) for sample in samples])
        beaten = count_beaten(averages, [benchmark.resolution(sample) for sample in samples])
        columns.append(len(variants) + 0.5 - beaten if benchmark.measure.sign > 0 else beaten + 0.5)
    return np.transpose(columns)


def ranks(benchmark: Benchmark) -> pd.DataFrame:
    """The average rank and the competition's score, best rank first."""
    variants, functions = benchmark.block
    if not variants:
        return pd.DataFrame()
    table = pd.DataFrame(
        {
            "variant": variants,
            "average_rank": _ranks_by_function(benchmark).mean(axis=1),
            "score": _scores(benchmark),
            "functions": len(functions),
            **{m.name: _means(benchmark, m) for m in (AOCC, PEAK_RATIO, F1) if benchmark.offers(m)},
        }
    )
    return table.sort_values(["average_rank", "score"], ascending=[True, False], ignore_index=True)


def _means(benchmark: Benchmark, measure: Measure) -> Floats:
    """Over runs and then over functions, for each variant of the block."""
    variants, functions = benchmark.block
    outcomes = benchmark.outcomes(measure)
    means = [[outcomes[benchmark.rows[v, f]].mean() for f in functions] for v in variants]
    return np.asarray(np.mean(means, axis=1), float)


def _scores(benchmark: Benchmark) -> Floats:
    """A score grows with the square of the runs, so each function's is scaled to the usual runs."""
    variants, functions = benchmark.block
    runs = {f: min(benchmark.count(variant, f) for variant in variants) for f in functions}
    usual = np.median(list(runs.values()))
    scores = [_score(benchmark, variants, f, n) * (usual / n) ** 2 for f, n in runs.items()]
    return np.asarray(sum(scores), float)


def _score(benchmark: Benchmark, variants: Sequence[str], function: int, n: int) -> Floats:
    """The trials of others that each variant's trials beat. Each enters its first n."""
    samples = [benchmark.samples[variant, function] for variant in variants]
    outcomes = benchmark.measure.sign * np.array([sample.outcomes[:n] for sample in samples])
    if benchmark.measure is ERROR:
        # Negative, so that solved trials beat all others, and the quickest beats the rest.
        spent = np.array([sample.evaluations[:n] for sample in samples])
        outcomes = np.where(outcomes == 0, spent - benchmark.end, outcomes)
    beaten = count_beaten(outcomes, [sample.precision for sample in samples])
    scores: Floats = beaten.sum(axis=1) - n**2 / 2
    return scores


def friedman(benchmark: Benchmark) -> pd.DataFrame:
    """Friedman's test on the ranks, with Nemenyi's critical difference, where they apply."""
    variants, functions = benchmark.block
    k, n = len(variants), len(functions)
    if k < 3 or n < 2 or benchmark.functions_of(variants, MIN_RUNS) != functions:
        return pd.DataFrame()
    statistic, p = friedman_test(_ranks_by_function(benchmark))
    critical = range_critical(ALPHA, k) * math.sqrt(k * (k + 1) / (12 * n))
    row = {"variants": k, "functions": n, "statistic": statistic, "p": p}
    return pd.DataFrame([{**row, "critical_difference": critical}])


def pairwise_tests(benchmark: Benchmark, variants: Sequence[str]) -> pd.DataFrame:
    """Each pair once."""
    return pair_tests(benchmark, list(combinations(variants, 2)))


def pair_tests(benchmark: Benchmark, pairs: Sequence[tuple[str, str]]) -> pd.DataFrame:
    """A test on each function that both ran, corrected over the pair's functions."""
    prepare = ranked_together if benchmark.measure.scale == "rank" else alike
    duels = []
    for family, pair in enumerate(pairs):
        for function in benchmark.functions_of(pair):
            ours, theirs = prepare([benchmark.samples[variant, function] for variant in pair])
            duels.append(Duel(family, function, ours.side, theirs.side))
    tests = run_duels(duels, benchmark.measure.sign)
    names = pd.DataFrame([pairs[i] for i in tests.pop("family")], columns=["variant", "baseline"])
    return pd.concat([names, tests], axis=1)


def pairwise_counts(tests: pd.DataFrame) -> pd.DataFrame:
    """Wins, ties and losses of each variant against each other, in both directions."""
    pairs = tests[["variant", "baseline"]].drop_duplicates(ignore_index=True)
    family = tests.groupby(["variant", "baseline"], sort=False).ngroup()
    counts = pd.concat([pairs, tally(tests.assign(family=family), len(pairs))], axis=1)
    swap = {"variant": "baseline", "baseline": "variant", "wins": "losses", "losses": "wins"}
    return pd.concat([counts, counts.rename(columns=swap)], ignore_index=True)
