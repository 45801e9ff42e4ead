"""Descriptive tables. None of them tests anything."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from myco_lab.analysis.benchmark import Benchmark, floored_log
from myco_lab.analysis.design import Design
from myco_lab.core.arrays import Floats

TARGETS = 51
_ERROR_TARGETS = np.logspace(2, -8, TARGETS)


@dataclass(frozen=True)
class Ablation:
    """Variants to show side by side, each with a short label. The first is the baseline."""

    name: str
    labels: dict[str, str]


def summary(benchmark: Benchmark) -> pd.DataFrame:
    """A row for each variant and function, those without a successful run included."""
    failed = benchmark.failed.groupby(["variant", "function"]).size().to_dict()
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
            if sample := benchmark.samples.get((variant, function)):
                row |= _describe(sample.outcomes)
                row["solved"] = (sample.outcomes == 0).sum() if benchmark.has_optimum else math.nan
            rows.append(row)
    table = pd.DataFrame(rows)
    table = table.reindex(columns=[*table.columns[:5], *_describe(np.zeros(1)), "solved"])
    table.insert(5, "missing", table.eval("runs + failed").pipe(lambda ran: ran.max() - ran))
    means = pd.Series(benchmark.resolved(table["mean"].to_numpy()))
    return table.assign(is_best=means == means.groupby(table["function"]).transform("min"))


def _describe(outcomes: Floats) -> dict[str, float]:
    # Scaled, since the squares of a diverged run's error overflow.
    scale = np.abs(outcomes).max() or 1.0
    return {
        "mean": outcomes.mean(),
        "std": (outcomes / scale).std(ddof=1) * scale if len(outcomes) > 1 else math.nan,
        "median": float(np.median(outcomes)),
        "best": outcomes.min(),
        "worst": outcomes.max(),
    }


def failures(benchmark: Benchmark) -> pd.DataFrame:
    return benchmark.failed[["variant", "function", "run", "seed", "failure"]]


def ablations(designs: Sequence[Design]) -> list[Ablation]:
    """For each factor its fullest family, nearest to the paper; and what no family joins."""
    found = []
    for design in designs:
        prefix = "" if design.algorithm == "myco" else f"{design.algorithm} "
        for factor in design.factors:
            if families := design.families(factor):
                family = min(families, key=lambda own: (-len(own), design.changes(own[0])))
                labels = {v: f"{factor}={design.level(v, factor)}" for v in family}
                found.append(Ablation(prefix + factor, labels))
        if design.confounded:
            variants = [variant for pair in design.confounded for variant in reversed(pair)]
            found.append(Ablation(f"{prefix}several settings", {v: v for v in variants}))
    return found


def ablation_table(table: pd.DataFrame, ablation: Ablation) -> pd.DataFrame:
    """Means and deviations, with log10(mean / the baseline's mean) as in the paper."""
    parts = [table[table["variant"] == variant] for variant in ablation.labels]
    rows = pd.concat(parts, ignore_index=True)
    positive = (rows["mean"] > 0) & (rows["quantity"] == "error")
    logs = np.log10(rows["mean"].where(positive)).to_numpy().reshape(len(parts), -1)
    rows = rows[["variant", "function", "runs", "mean", "std"]]
    rows.insert(0, "ablation", ablation.name)
    return rows.assign(baseline=rows["variant"].iloc[0], log_ratio=(logs - logs[0]).ravel())


def mean_median(benchmark: Benchmark, table: pd.DataFrame) -> pd.DataFrame:
    """How far rare bad runs pull the mean from the median, beside the communities found."""
    if not benchmark.has_optimum:
        return pd.DataFrame()
    rows = table.loc[table["runs"] > 0, ["variant", "function", "mean", "median"]]
    rows = rows.assign(ratio=10 ** (floored_log(rows["mean"]) - floored_log(rows["median"])))
    counts = benchmark.runs.reindex(columns=["raw_communities", "kept_communities"]).astype(float)
    means = counts.groupby([benchmark.runs["variant"], benchmark.runs["function"]]).mean()
    return rows.join(means, on=["variant", "function"])


def dimension_change(lower: Benchmark, higher: Benchmark) -> pd.DataFrame:
    """log10 of the mean error in the higher dimension over that in the lower, both floored."""
    before, after = (
        {case: floored_log(sample.outcomes.mean()) for case, sample in benchmark.samples.items()}
        for benchmark in (lower, higher)
    )
    rows = [(lower.dim, lower.budget, *c, after[c] - before[c]) for c in after if c in before]
    columns = ["from_dim", "from_budget", "variant", "function", "log_ratio"]
    return pd.DataFrame(rows, columns=columns)


def change_labels(table: pd.DataFrame) -> list[str]:
    """Each row's variant, and the lower dimension's budget if it had several."""
    if table["from_budget"].nunique() == 1:
        return list(table["variant"])
    return [f"{r.variant} (from {r.from_budget:,} evaluations)" for r in table.itertuples()]


def convergence(benchmark: Benchmark) -> pd.DataFrame:
    """The quartiles of the best so far at each checkpoint."""
    rows = []
    for case, sample in benchmark.samples.items():
        # No finite value may have been found yet, and interpolating infinity gives NaN.
        with np.errstate(invalid="ignore"):
            quartiles = np.quantile(sample.curves, [0.25, 0.5, 0.75], axis=0)
        rows += [(*case, *point) for point in zip(benchmark.marks, *quartiles, strict=True)]
    return pd.DataFrame(rows, columns=["variant", "function", "evaluations", "q1", "median", "q3"])


def ecdf(benchmark: Benchmark) -> pd.DataFrame:
    """The share of (run, target) pairs reached by each checkpoint. Functions weigh alike."""
    variants, functions = benchmark.block
    shares = np.zeros((len(variants), len(benchmark.marks)))
    for function in functions:
        curves = [benchmark.samples[variant, function].curves for variant in variants]
        targets = _ERROR_TARGETS
        if not benchmark.has_optimum:
            seen = np.concatenate(curves)
            targets = np.quantile(seen[np.isfinite(seen)], np.linspace(0, 1, TARGETS))
        shares += [(own[..., None] <= targets).mean(axis=(0, 2)) / len(functions) for own in curves]
    rows = [
        (variant, *point)
        for variant, own in zip(variants, shares, strict=True)
        for point in zip(benchmark.marks, own, strict=True)
    ]
    return pd.DataFrame(rows, columns=["variant", "evaluations", "share"])
