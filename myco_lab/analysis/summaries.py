"""Tables that describe. None of them gives a verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.contrasts import estimate
from myco_lab.analysis.design import Design
from myco_lab.analysis.digits import count_beaten
from myco_lab.analysis.measures import ERROR
from myco_lab.analysis.samples import floored_log
from myco_lab.analysis.sentences import of_algorithm
from myco_lab.core.arrays import Floats, without_overflow
from myco_lab.store import curves

TARGETS = 51
_ERROR_TARGETS = np.logspace(2, -8, TARGETS)
QUARTILES = (0.25, 0.5, 0.75)


@dataclass(frozen=True)
class VariantGroup:
    """Variants to show side by side. The first is the baseline."""

    name: str
    variants: list[str]


def summary(benchmark: Benchmark) -> pd.DataFrame:
    """A row for each variant and function, those without a successful run included."""
    failed = benchmark.failed.groupby(["variant", "function"]).size().to_dict()
    accuracies = benchmark.runs["success_error"].to_numpy()
    rows = []
    for variant in benchmark.variants:
        for function in benchmark.functions:
            row = {
                "variant": variant,
                "function": function,
                "quantity": benchmark.quantity,
                "runs": benchmark.count(variant, function),
                "failed": failed.get((variant, function), 0),
            }
            if (results := benchmark.results.get((variant, function))) is not None:
                row |= describe(results)
                if benchmark.measure is ERROR:
                    accuracy = accuracies[benchmark.rows[variant, function]]
                    row["solved"] = (results <= accuracy).sum()
            rows.append(row)
    table = pd.DataFrame(rows)
    table = table.reindex(columns=[*table.columns[:5], *describe(np.zeros(1)), "solved"])
    table.insert(5, "missing", table.eval("runs + failed").pipe(lambda ran: ran.max() - ran))
    if benchmark.constrained:
        counts = [benchmark.infeasible([row["variant"]], [row["function"]]) for row in rows]
        table.insert(6, "infeasible", counts)
    best = {case for function in benchmark.functions for case in _best_means(benchmark, function)}
    return table.assign(is_best=[(row["variant"], row["function"]) in best for row in rows])


def _best_means(benchmark: Benchmark, function: int) -> list[tuple[str, int]]:
    samples = {
        case: own
        for case, own in benchmark.samples.items()
        if case[1] == function and np.isfinite(benchmark.results[case]).all()
    }
    means = np.array([without_overflow(np.mean, sample.outcomes) for sample in samples.values()])
    beaten = count_beaten(means, [benchmark.resolution(sample) for sample in samples.values()])
    standing = benchmark.measure.sign * beaten
    return [case for case, own in zip(samples, standing, strict=True) if own == standing.max()]


def describe(outcomes: Floats) -> dict[str, float]:
    """One infeasible run makes the mean and the deviation inf."""
    ranked = {
        "median": without_overflow(np.median, outcomes),
        "best": outcomes.min(),
        "worst": outcomes.max(),
    }
    if np.isinf(outcomes).any():
        return {"mean": math.inf, "std": math.inf, **ranked}
    # Scaled, since the squares of a diverged run's error overflow.
    scale = np.abs(outcomes).max() or 1.0
    return {
        "mean": without_overflow(np.mean, outcomes),
        "std": (outcomes / scale).std(ddof=1) * scale if len(outcomes) > 1 else math.nan,
        **ranked,
    }


def failures(benchmark: Benchmark) -> pd.DataFrame:
    return benchmark.failed[["variant", "function", "run", "seed", "failure"]]


def ablations(designs: Sequence[Design]) -> list[VariantGroup]:
    """For each factor its fullest family, nearest to the defaults; and what no family joins."""
    found = []
    for design in designs:
        for factor in design.factors:
            if families := design.families(factor):
                family = min(families, key=lambda own: (-len(own), design.changes(own[0])))
                found.append(VariantGroup(of_algorithm(design.algorithm, factor), family))
        if design.confounded:
            variants = [variant for pair in design.confounded for variant in reversed(pair)]
            name = of_algorithm(design.algorithm, "several settings")
            found.append(VariantGroup(name, [*dict.fromkeys(variants)]))
    return found


def ablation_table(
    benchmark: Benchmark, table: pd.DataFrame, ablation: VariantGroup
) -> pd.DataFrame:
    """Means, deviations and log10(mean / the baseline's) as in the paper, and each effect."""
    baseline = ablation.variants[0]
    parts = [table[table["variant"] == variant] for variant in ablation.variants]
    rows = pd.concat(parts, ignore_index=True)
    positive = rows["mean"].between(0, math.inf, "neither") & (rows["quantity"] == "error")
    logs = np.log10(rows["mean"].where(positive)).to_numpy().reshape(len(parts), -1)
    rows = rows.filter(["variant", "function", "runs", "infeasible", "mean", "std"])
    rows.insert(0, "ablation", ablation.name)
    rows = rows.assign(baseline=baseline, log_ratio=(logs - logs[0]).ravel())

    def effect(variant: str, function: int) -> tuple[float, float, float]:
        has_both = benchmark.count(variant, function) and benchmark.count(baseline, function)
        weights = {function: {variant: 1, baseline: -1}} if has_both and variant != baseline else {}
        found = estimate(benchmark, weights)
        return found.effect, found.low, found.high

    rows[["effect", "low", "high"]] = list(map(effect, rows["variant"], rows["function"]))
    return rows


def mean_median(benchmark: Benchmark, table: pd.DataFrame) -> pd.DataFrame:
    """How far rare bad runs pull the mean from the median, beside the communities found."""
    if benchmark.measure is not ERROR:
        return pd.DataFrame()
    rows = table.loc[np.isfinite(table["mean"]), ["variant", "function", "mean", "median"]]
    rows = rows.assign(ratio=10 ** (floored_log(rows["mean"]) - floored_log(rows["median"])))
    counts = benchmark.runs.reindex(columns=["raw_communities", "kept_communities"]).astype(float)
    means = counts.groupby([benchmark.runs["variant"], benchmark.runs["function"]]).mean()
    return rows.join(means, on=["variant", "function"])


def dimension_change(lower: Benchmark, higher: Benchmark) -> pd.DataFrame:
    """log10 of the mean error in the higher dimension over that in the lower, both floored."""
    before, after = (
        {case: floored_log(results.mean()) for case, results in benchmark.results.items()}
        for benchmark in (lower, higher)
    )
    rows = [
        (lower.dim, lower.budget, *case, after[case] - before[case])
        for case in after
        if case in before
        and lower.dims[case[1]] < higher.dims[case[1]]
        and math.isfinite(after[case] + before[case])
    ]
    columns = ["from_dim", "from_budget", "variant", "function", "log_ratio"]
    return pd.DataFrame(rows, columns=columns)


def change_labels(table: pd.DataFrame) -> list[str]:
    """Each row's variant, and the lower dimension's budget if it had several."""
    if table["from_budget"].nunique() == 1:
        return list(table["variant"])
    return [f"{r.variant} (from {r.from_budget:,} evaluations)" for r in table.itertuples()]


def convergence(benchmark: Benchmark) -> pd.DataFrame:
    """The quartiles of the best so far, as finely as every run recorded it."""
    budgets = benchmark.runs.groupby("function")["budget"].max().to_dict()
    rows = []
    for case, found in benchmark.curves.items():
        # No finite value may have been found yet, and interpolating infinity gives NaN.
        with np.errstate(invalid="ignore"):
            quartiles = np.quantile(found, QUARTILES, axis=0)
        if case[1] in benchmark.constrained:
            higher = np.quantile(found, QUARTILES, axis=0, method="higher")
            quartiles = np.where(np.isnan(quartiles), higher, quartiles)
        points = zip(benchmark.marks, *quartiles, strict=True)
        rows += [(*case, *point) for point in points if point[0] <= budgets[case[1]]]
    return pd.DataFrame(rows, columns=["variant", "function", "evaluations", "q1", "median", "q3"])


def ecdf(benchmark: Benchmark) -> pd.DataFrame:
    """The share of 51 targets that runs have reached, and of all targets. Functions weigh alike."""
    variants, functions = benchmark.block
    shares = np.zeros((len(variants), 2, len(benchmark.marks)))
    for function in functions:
        found = [benchmark.curves[variant, function] for variant in variants]
        seen = np.sort(np.concatenate(found), None)
        seen = seen[np.isfinite(seen)]
        if not len(seen):  # No run was feasible, so none has reached a target.
            continue
        targets = _ERROR_TARGETS
        if not benchmark.has_optimum:
            targets = np.quantile(seen, np.linspace(0, 1, TARGETS))
        for row, own in enumerate(found):
            attained = _attained(own) if benchmark.has_optimum else _share_above(own, seen)
            both = _share_above(own, np.sort(targets)), attained
            shares[row] += np.mean(both, axis=1) / len(functions)
    rows = [
        (variant, *point)
        for variant, own in zip(variants, shares, strict=True)
        for point in zip(benchmark.marks, *own, strict=True)
    ]
    return pd.DataFrame(rows, columns=["variant", "evaluations", "share", "attainment"])


def _share_above(found: Floats, targets: Floats) -> Floats:
    return 1 - targets.searchsorted(found) / len(targets)


def _attained(errors: Floats) -> Floats:
    """How far down the AOCC's range of log errors each has come, from 0 to 1."""
    top, bottom = np.log10(curves.TARGETS[[0, -1]])
    heights: Floats = ((top - floored_log(errors)) / (top - bottom)).clip(0, 1)
    return heights


def run_times(benchmark: Benchmark) -> pd.DataFrame:
    """Each variant's seconds, as medians over runs and then means over functions."""
    runs = benchmark.runs.reindex(columns=["variant", "function", "seconds", "evaluations"])
    runs = runs.assign(seconds_per_evaluation=runs["seconds"] / runs.pop("evaluations"))
    table = runs.groupby(["variant", "function"]).median().groupby("variant").mean()
    by_variant = runs.groupby("variant")["seconds"]
    table.insert(0, "runs", by_variant.size())
    return table.assign(total_seconds=by_variant.sum(min_count=1)).reset_index()
