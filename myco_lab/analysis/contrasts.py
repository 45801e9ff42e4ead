"""Weighted sums of variants' means, averaged over functions, and how uncertain they are."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from myco_lab.analysis.benchmark import ALPHA, MIN_RUNS, Benchmark
from myco_lab.analysis.p_values import t_critical, t_test
from myco_lab.analysis.samples import Sample, alike
from myco_lab.core.arrays import Floats

RESAMPLES = 4999
# With fewer, Student's interval over functions spans many times the effects that it rests on.
MIN_FUNCTIONS = 5

# Sums of equal and opposite terms must come to exactly 0.
_DECIMALS = 12
_BATCH = 1000

Weights = Mapping[str, float]


@dataclass(frozen=True)
class Estimate:
    """`low`, `high` and `p` are over seeds. Intervals and `p` are NaN where runs are too few."""

    effect: float = math.nan
    low: float = math.nan
    high: float = math.nan
    p: float = math.nan
    functions: int = 0
    low_functions: float = math.nan
    high_functions: float = math.nan
    carrier: float = math.nan  # The function without which less than half of the effect is left.
    effect_without: float = math.nan


def estimate(benchmark: Benchmark, weights: Mapping[int, Weights]) -> Estimate:
    """The mean over functions of each function's weighted sum of its variants' mean measures.

    Functions weigh alike, and each has a variance of its own, so their runs may differ in number.
    Within each, seeds are resampled, and a seed takes all its runs along.
    """
    if not weights:
        return Estimate()
    terms = [_terms(benchmark, function, own) for function, own in weights.items()]
    sums = np.array([*map(_weighted_sum, terms)])
    effect = _tidy(sums.mean())
    found = Estimate(effect, functions=len(weights))
    runs = np.array([min(len(sample.side.seeds) for _, sample in own) for own in terms])
    if runs.min() < MIN_RUNS:
        return found
    limit = _limit(benchmark, weights)
    found = _over_functions(found, list(weights), sums, limit)

    strata = [seed_residuals(benchmark, f, own) / len(weights) for f, own in weights.items()]
    variances = np.array([np.square(residuals).sum() for residuals in strata])
    if not variances.any():
        return replace(found, low=effect, high=effect, p=float(effect == 0))
    freedom = variances.sum() ** 2 / (np.square(variances) / (runs - 1)).sum()  # Satterthwaite
    p = t_test(effect / math.sqrt(variances.sum()), freedom)
    low, high = _interval(strata, freedom)
    return replace(found, low=max(effect + low, -limit), high=min(effect + high, limit), p=p)


def bare_effect(benchmark: Benchmark, weights: Mapping[int, Weights]) -> float:
    """The effect that `estimate` gives, without the cost of its bootstrap."""
    sums = [_weighted_sum(_terms(benchmark, function, own)) for function, own in weights.items()]
    return _tidy(np.mean(sums)) if sums else math.nan


def _weighted_sum(terms: Sequence[tuple[float, Sample]]) -> Any:
    return sum(weight * sample.measures.mean() for weight, sample in terms)


def _limit(benchmark: Benchmark, weights: Mapping[int, Weights]) -> float:
    """The largest effect that there can be. Every scale but the log error runs from 0 to 1."""
    if benchmark.measure.scale == "log":
        return math.inf
    positive_sums = [sum(w for w in own.values() if w > 0) for own in weights.values()]
    return _tidy(max(positive_sums))


def _tidy(number: float) -> float:
    return round(float(number), _DECIMALS) + 0.0


def _terms(benchmark: Benchmark, function: int, weights: Weights) -> list[tuple[float, Sample]]:
    samples = alike([benchmark.samples[variant, function] for variant in weights])
    return list(zip(weights.values(), samples, strict=True))


def _over_functions(
    found: Estimate, functions: Sequence[int], sums: Floats, limit: float
) -> Estimate:
    """Adds Student's interval with the functions as the sample, and any that carries the mean."""
    count = len(sums)
    if count < 2:
        return found
    if count >= MIN_FUNCTIONS:
        reach = _tidy(t_critical(ALPHA, count - 1) * sums.std(ddof=1) / math.sqrt(count))
        low, high = max(found.effect - reach, -limit), min(found.effect + reach, limit)
        found = replace(found, low_functions=low, high_functions=high)
    largest = int(np.argmax(sums * np.sign(found.effect)))
    without = _tidy(np.delete(sums, largest).mean())
    if found.effect and without / found.effect < 0.5:
        return replace(found, carrier=functions[largest], effect_without=without)
    return found


def seed_residuals(benchmark: Benchmark, function: int, weights: Weights) -> Floats:
    """What each seed adds to the sum's error, scaled so that the squares add up to its variance.

    With shared seeds these are the centred paired differences; without, each run stands alone.
    """
    seeds, residuals = [], []
    for weight, sample in _terms(benchmark, function, weights):
        scale = weight / math.sqrt(len(sample) * (len(sample) - 1))
        seeds.append(sample.seeds)
        residuals.append(scale * (sample.measures - sample.measures.mean()))
    _, places = np.unique(np.concatenate(seeds), return_inverse=True)
    return np.bincount(places, np.concatenate(residuals)).round(_DECIMALS).astype(float)


def _interval(strata: list[Floats], freedom: float) -> tuple[float, float]:
    """A percentile interval, read at Student's t: a plain one is too narrow for few runs."""
    rng = np.random.default_rng(0)
    totals = np.zeros(RESAMPLES)
    for batch in np.split(totals, range(_BATCH, RESAMPLES, _BATCH)):
        for residuals in strata:
            picks = rng.integers(len(residuals), size=(len(batch), len(residuals)))
            batch += residuals.take(picks).sum(axis=1)
    tail = special.ndtr(-t_critical(ALPHA, freedom))
    low, high = np.quantile(totals, [tail, 1 - tail])
    return float(low), float(high)
