"""Weighted sums of variants' means, averaged over functions, with their uncertainty over seeds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import stats

from myco_lab.analysis.benchmark import ALPHA, MIN_RUNS, Benchmark
from myco_lab.core.arrays import Floats

RESAMPLES = 4999

# Sums of equal and opposite terms must come to exactly 0.
_DECIMALS = 12

Weights = Mapping[str, float]


@dataclass(frozen=True)
class Estimate:
    """The interval and the p-value are NaN where the runs are too few."""

    effect: float = math.nan
    low: float = math.nan
    high: float = math.nan
    p: float = math.nan
    functions: int = 0


def estimate(benchmark: Benchmark, weights: Mapping[int, Weights]) -> Estimate:
    """The mean over functions of each function's weighted sum of its variants' mean measures.

    The functions are fixed. Within each, seeds are resampled, and a seed takes all its runs along.
    """
    if not weights:
        return Estimate()
    sums = [
        sum(weight * benchmark.samples[v, function].measures.mean() for v, weight in own.items())
        for function, own in weights.items()
    ]
    effect = round(float(np.mean(sums)), _DECIMALS) + 0.0
    runs = np.array(
        [min(len(benchmark.samples[v, f].side.seeds) for v in own) for f, own in weights.items()]
    )
    if runs.min() < MIN_RUNS:
        return Estimate(effect, functions=len(weights))

    strata = [_seed_residuals(benchmark, f, own) / len(weights) for f, own in weights.items()]
    variances = np.array([np.square(residuals).sum() for residuals in strata])
    if not variances.any():
        return Estimate(effect, effect, effect, float(effect == 0), len(weights))
    freedom = variances.sum() ** 2 / (np.square(variances) / (runs - 1)).sum()  # Satterthwaite
    p = 2 * stats.t.sf(abs(effect) / math.sqrt(variances.sum()), freedom)
    low, high = _interval(strata, freedom)
    return Estimate(effect, effect + low, effect + high, float(p), len(weights))


def _seed_residuals(benchmark: Benchmark, function: int, weights: Weights) -> Floats:
    """What each seed adds to the sum's error, scaled so that the squares add up to its variance.

    With shared seeds these are the centred paired differences; without, each run stands alone.
    """
    seeds, residuals = [], []
    for variant, weight in weights.items():
        sample = benchmark.samples[variant, function]
        scale = weight / math.sqrt(len(sample) * (len(sample) - 1))
        seeds.append(sample.seeds)
        residuals.append(scale * (sample.measures - sample.measures.mean()))
    _, places = np.unique(np.concatenate(seeds), return_inverse=True)
    return np.bincount(places, np.concatenate(residuals)).round(_DECIMALS).astype(float)


def _interval(strata: list[Floats], freedom: float) -> tuple[float, float]:
    """A percentile interval, read at Student's t: a plain one is too narrow for few runs."""
    level = 1 - 2 * stats.norm.sf(stats.t.isf(ALPHA / 2, freedom))
    found = stats.bootstrap(
        strata,
        lambda *resampled, axis: sum(residuals.sum(axis=axis) for residuals in resampled),
        n_resamples=RESAMPLES,
        batch=1000,
        confidence_level=level,
        method="percentile",
        rng=np.random.default_rng(0),
    ).confidence_interval
    return float(found.low), float(found.high)
