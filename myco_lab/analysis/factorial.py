"""Main effects, pairwise interactions and shares of variance in a full factorial."""

from collections.abc import Callable
from dataclasses import asdict
from itertools import combinations, product

import numpy as np
import pandas as pd

from myco_lab.analysis.benchmark import MIN_RUNS, Benchmark
from myco_lab.analysis.contrasts import estimate
from myco_lab.analysis.design import Factorial

HIGHER_ORDER = "higher interactions"
NOISE = "run to run"


def _functions(benchmark: Benchmark, grid: Factorial) -> list[int]:
    variants = grid.cells.values()
    return benchmark.functions_of(variants, MIN_RUNS) or benchmark.functions_of(variants)


def _contrast(
    benchmark: Benchmark, grid: Factorial, weight: Callable[[dict[str, str]], float]
) -> dict[str, object]:
    weights = {}
    for cell, variant in grid.cells.items():
        levels = dict(zip(grid.levels, cell, strict=True))
        if own := weight(levels):
            weights[variant] = own
    found = estimate(benchmark, dict.fromkeys(_functions(benchmark, grid), weights))
    return {**asdict(found), "quantity": benchmark.quantity}


def main_effects(benchmark: Benchmark, grid: Factorial) -> pd.DataFrame:
    """Each level's mean less the mean of the whole grid."""

    def row(factor: str, level: str) -> dict[str, object]:
        count, cells = len(grid.levels[factor]), len(grid.cells)
        inside, outside = (count - 1) / cells, -1 / cells
        found = _contrast(benchmark, grid, lambda at: inside if at[factor] == level else outside)
        del found["p"]  # The effects table holds the tests.
        return {"factor": factor, "level": level, **found}

    return pd.DataFrame([row(f, level) for f, levels in grid.levels.items() for level in levels])


def interactions(benchmark: Benchmark, grid: Factorial) -> pd.DataFrame:
    """How much a level's effect changes when another factor leaves its baseline too."""

    def row(factor: str, level: str, other: str, other_level: str) -> dict[str, object]:
        baseline, other_baseline = grid.levels[factor][0], grid.levels[other][0]
        share = len(grid.levels[factor]) * len(grid.levels[other]) / len(grid.cells)
        first, second = {level: share, baseline: -share}, {other_level: 1, other_baseline: -1}
        return {
            "factor": factor,
            "level": level,
            "baseline": baseline,
            "other_factor": other,
            "other_level": other_level,
            "other_baseline": other_baseline,
            **_contrast(
                benchmark, grid, lambda at: first.get(at[factor], 0) * second.get(at[other], 0)
            ),
        }

    return pd.DataFrame(
        [
            row(factor, level, other, other_level)
            for factor, other in combinations(grid.levels, 2)
            for level, other_level in product(grid.levels[factor][1:], grid.levels[other][1:])
        ]
    )


def variance_shares(benchmark: Benchmark, grid: Factorial) -> pd.DataFrame:
    """Each term's η² on each function whose runs vary at all. Cells weigh alike."""
    factors = list(grid.levels)
    shape = [len(levels) for levels in grid.levels.values()]
    variants = [grid.cells[cell] for cell in product(*grid.levels.values())]
    rows = []
    for function in _functions(benchmark, grid):
        measures = [benchmark.samples[variant, function].measures for variant in variants]
        if np.ptp(np.concatenate(measures)) == 0:
            continue
        means = np.reshape([own.mean() for own in measures], shape)
        parts: dict[str, float] = {}
        for term in [*combinations(factors, 1), *combinations(factors, 2)]:
            others = tuple(axis for axis, factor in enumerate(factors) if factor not in term)
            lower = sum(parts[factor] for factor in term) if len(term) > 1 else 0
            parts[" × ".join(term)] = max(means.mean(axis=others).var() - lower, 0)
        if len(factors) > 2:
            parts[HIGHER_ORDER] = max(means.var() - sum(parts.values()), 0)
        parts[NOISE] = float(np.mean([own.var() for own in measures]))
        rows += [(term, function, part / sum(parts.values())) for term, part in parts.items()]
    return pd.DataFrame(rows, columns=["term", "function", "share"])
