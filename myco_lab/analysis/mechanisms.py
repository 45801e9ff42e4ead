"""What Myco's mechanisms did, from the diagnostics that its runs record."""

import numpy as np
import pandas as pd

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.core.diagnostics import PURPOSES

STATES = ("edges", "raw_communities", "kept_communities", "mean_conductance", "spread")
SHARES = tuple(f"share_{purpose}" for purpose in PURPOSES)
TRACED_RUNS = 5

_SPENT = [f"evaluations_{purpose}" for purpose in PURPOSES]
_COUNTS = ["roi_tries", "roi_successes", *_SPENT]
_POINTS = 40


def _with_rates(totals: pd.DataFrame) -> pd.DataFrame:
    """Replaces counts by ROI's success rate and the budget's shares."""
    tries, spent = totals["roi_tries"], totals[_SPENT].sum(axis=1)
    shares = {share: totals[column] / spent for share, column in zip(SHARES, _SPENT, strict=True)}
    rate = totals["roi_successes"] / tries.where(tries > 0)
    return totals.drop(columns=_COUNTS).assign(roi_success_rate=rate, **shares)


def mechanisms(benchmark: Benchmark) -> pd.DataFrame:
    """Means over each variant's runs and over their budgets."""
    measures = benchmark.runs.reindex(columns=[*STATES, *_COUNTS]).astype(float)
    means = measures.groupby(benchmark.runs["variant"]).mean().dropna(how="all")
    return _with_rates(means).reset_index()


def traced_run_ids(benchmark: Benchmark) -> list[str]:
    """The first few runs of each case: plenty for a mean curve, and quick to load."""
    runs = benchmark.runs[benchmark.runs["algorithm"] == "myco"]
    return list(runs.groupby(["variant", "function"]).head(TRACED_RUNS)["run_id"])


def over_a_run(benchmark: Benchmark, traces: pd.DataFrame) -> pd.DataFrame:
    """Means over the runs still going, on a logarithmic grid of evaluations."""
    variant_of = benchmark.runs.set_index("run_id")["variant"]
    traces = traces[traces["run_id"].isin(variant_of.index)]
    if traces.empty:
        return pd.DataFrame()
    traces = traces.astype({"evaluations": float}).sort_values("evaluations")
    steps = np.geomspace(traces["evaluations"].iloc[0], benchmark.budget, _POINTS).round()
    grid = benchmark.runs.loc[benchmark.runs["run_id"].isin(traces["run_id"])]
    grid = grid[["run_id", "variant", "evaluations"]].rename(columns={"evaluations": "end"})
    grid = grid.merge(pd.DataFrame({"evaluations": np.unique(steps)}), how="cross")
    grid = grid[grid["evaluations"] <= grid["end"]].sort_values("evaluations")
    traces = traces.astype({"run_id": grid["run_id"].dtype})
    latest = pd.merge_asof(grid, traces, on="evaluations", by="run_id").dropna(subset="edges")
    means = latest.groupby(["variant", "evaluations"])[[*STATES, *_COUNTS]].mean()
    return _with_rates(means).reset_index()
