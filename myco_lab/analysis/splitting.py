"""Splits a frame of runs into the benchmarks within which they may be compared."""

import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from myco_lab.analysis.benchmark import Benchmark, UnmeasurableError
from myco_lab.core.errors import UsageError
from myco_lab.store.contents import Contents
from myco_lab.store.external import IMPORTED
from myco_lab.store.frames import frame_of
from myco_lab.store.records import Record

# Their functions run at any dimension, even if a store happens to hold only one for each.
_SCALABLE = ("bbob", "cec2017", "cec2022", "cec2022_simplified")


def benchmarks_of(records: Iterable[Record], measure: str | None = None) -> list[Benchmark]:
    """These runs alone, whatever else the store holds."""
    runs = {record.run_id: record for record in records}
    series = list(dict.fromkeys(record.series for record in runs.values()))
    return split_runs(frame_of(Contents(runs, series)), measure)


def split_runs(
    runs: pd.DataFrame, measure: str | None = None, at: int | None = None
) -> list[Benchmark]:
    """Imported runs owe nothing to our numerics, so they stand beside every results version."""
    found, obstacles = [], []
    for case in _cases(runs):
        imported = case["algorithm"] == IMPORTED
        versions = sorted(map(int, case["results_version"][~imported].unique())) or [0]
        for version in versions:
            own = case[imported | (case["results_version"] == version)]
            try:
                found.append(Benchmark(own, version, measure, at))
            except UnmeasurableError as error:
                obstacles.append(str(error))
                continue
            if len(versions) > 1:
                found[-1].title += f", results version {version}"
    if obstacles and not found:
        raise UsageError(obstacles[-1])
    for obstacle in obstacles:
        warnings.warn(f"{obstacle}, and is left out", stacklevel=2)
    return found


def _cases(runs: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """A suite whose functions each have their own dimension and budget is judged whole."""
    for _, suite in runs.reset_index(drop=True).groupby("suite_label"):
        keys: Any = ["dim", "budget"]
        is_scalable = suite.iloc[0].get("suite") in _SCALABLE
        if not is_scalable and suite.groupby("function")["dim"].nunique().max() == 1:
            # A budget that every function has was set by the user, and stands apart.
            is_shared = (
                suite.groupby("budget")["function"]
                .transform("nunique")
                .eq(suite["function"].nunique())
            )
            own_budgets = suite[~is_shared].groupby("function")["budget"]
            keys = suite["budget"].where(is_shared, -own_budgets.rank("dense", ascending=False))
        yield from (case for _, case in suite.groupby(keys))
