"""The customary tables of a constrained benchmark. They describe each run at its end."""

import math
from typing import Any

import numpy as np
import pandas as pd

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.order import standings
from myco_lab.analysis.summaries import describe
from myco_lab.core.arrays import Floats


def rates(benchmark: Benchmark) -> pd.DataFrame:
    """How often each variant is feasible and successful on each problem, and its values."""
    rows = []
    for case, runs in _cases(benchmark):
        is_feasible = runs["violation"].to_numpy() == 0
        values = np.where(is_feasible, runs["value"].to_numpy(float), math.inf)
        feasible = describe(values[is_feasible]) if is_feasible.any() else {}
        rows.append(
            case
            | {"runs": len(runs), "infeasible": (~is_feasible).sum()}
            | {"feasible_rate": is_feasible.mean(), **_success(runs), **describe(values)}
            | {f"feasible_{name}": feasible.get(name, math.nan) for name in ("mean", "std")}
        )
    return pd.DataFrame(rows)


def _success(runs: pd.DataFrame) -> dict[str, float]:
    """CEC 2006's success performance is the mean evaluations of a success, over their rate."""
    if runs["error"].isna().all():
        return {"success_rate": math.nan, "success_performance": math.nan}
    is_solved = (runs["violation"] == 0) & (runs["error"] <= runs["success_error"])
    # Without a stated accuracy, a run stops when it is solved.
    spent = runs["solved_at"].fillna(runs["evaluations"])[is_solved]
    rate = is_solved.mean()
    return {"success_rate": rate, "success_performance": spent.mean() / rate if rate else math.nan}


def best_designs(benchmark: Benchmark) -> pd.DataFrame:
    """The best run of each variant on each problem, with its variables and its constraints."""
    rows, points, constraints = [], [], []
    for case, runs in _cases(benchmark):
        order = standings(runs["value"].to_numpy(float), runs["violation"].to_numpy())
        best = runs.iloc[order.argmin()]
        described = best[["run", "value", "violation"]].to_dict()
        rows.append(case | {"feasible": best["violation"] == 0} | described)
        points.append(_numbered("x", best.get("best_x")))
        constraints.append(_numbered("g", best.get("constraint_values")))
    return pd.concat(map(pd.DataFrame, (rows, points, constraints)), axis=1)


def _numbered(letter: str, numbers: Floats | None) -> dict[str, float]:
    known = np.atleast_1d(numbers) if isinstance(numbers, np.ndarray | list) else ()
    return {f"{letter}{place}": number for place, number in enumerate(known, 1)}


def _cases(benchmark: Benchmark) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    """Problem by problem. There are none in a benchmark without constraints."""
    if not benchmark.constrained:
        return []
    return [
        ({"variant": variant, "function": function}, benchmark.runs.iloc[rows])
        for function in benchmark.functions
        for variant in benchmark.variants
        if (rows := benchmark.rows.get((variant, function))) is not None
    ]
