"""Writes a store's runs as CSV, Parquet, competition files and IOHprofiler logs."""

import json
import sys
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.splitting import split_runs
from myco_lab.analysis.text import file_names, write_csv
from myco_lab.core.errors import UsageError
from myco_lab.core.version import __version__
from myco_lab.core.words import count
from myco_lab.problems.protocol import TOLERANCE
from myco_lab.store.curves import TARGETS, known_steps
from myco_lab.store.records import N_CHECKPOINTS

Notes = list[str]


def _flat(runs: pd.DataFrame) -> pd.DataFrame:
    """One plain value in each cell."""
    names = [f"checkpoint_{k}" for k in range(N_CHECKPOINTS)]
    curves = pd.DataFrame(runs["checkpoints"].tolist(), index=runs.index, columns=names)
    flat = runs.drop(columns=["checkpoints", "curve"])
    for name in flat.columns[flat.dtypes == "object"]:
        flat[name] = flat[name].map(_plain)
    return flat.join(curves)


def _plain(cell: object) -> object:
    if isinstance(cell, np.ndarray):
        cell = cell.tolist()
    return json.dumps(cell) if isinstance(cell, list | dict) else cell


def _write_csv(runs: pd.DataFrame, folder: Path) -> Notes:
    write_csv(_flat(runs), folder / "runs.csv")
    return [f"Wrote {folder / 'runs.csv'}"]


def _write_parquet(runs: pd.DataFrame, folder: Path) -> Notes:
    _flat(runs).to_parquet(folder / "runs.parquet", index=False)
    return [f"Wrote {folder / 'runs.parquet'}"]


def _cases(
    benchmark: Benchmark, names: dict[str, str]
) -> Iterator[tuple[str, str, int, pd.DataFrame]]:
    for (variant, function), runs in benchmark.runs.groupby(["variant", "function"]):
        yield variant, names[variant], int(function), runs


def _places(runs: pd.DataFrame, root: Path) -> list[tuple[Benchmark, Path]]:
    """Neither format has room for a budget or a version, so each benchmark has its own folder."""
    benchmarks = split_runs(runs)
    folders = file_names(benchmark.stem for benchmark in benchmarks)
    return [(benchmark, root / folders[benchmark.stem]) for benchmark in benchmarks]


def _remarks(benchmark: Benchmark, infeasible_as: str) -> Notes:
    notes = []
    if failed := len(benchmark.failed):
        notes.append(f"  left out {count(failed, 'failed run')} of {benchmark.title}")
    if infeasible := int((benchmark.violations > 0).sum()):
        runs = count(infeasible, "infeasible run")
        notes.append(f"  wrote {runs} of {benchmark.title} as {infeasible_as}")
    return notes


def _write_competition(runs: pd.DataFrame, folder: Path) -> Notes:
    names = file_names(runs["variant"])
    written, notes = 0, []
    for benchmark, place in _places(runs, folder / "competition"):
        if not benchmark.has_optimum:
            notes.append(f"  left out {benchmark.title}: the format needs a known optimum")
            continue
        place.mkdir(parents=True, exist_ok=True)
        for _, name, function, case in _cases(benchmark, names):
            errors = np.maximum(case["checkpoints"].tolist(), TOLERANCE).T.tolist()
            lines = [" ".join(map(repr, row)) for row in [*errors, case["evaluations"].tolist()]]
            path = place / f"{name}_{function}_{benchmark.dims[function]}.txt"
            path.write_text("\n".join(lines) + "\n")
            written += 1
        notes += _remarks(benchmark, "inf")
    return [f"Wrote {count(written, 'file')} under {folder / 'competition'}", *notes]


def _write_ioh(runs: pd.DataFrame, folder: Path) -> Notes:
    names = file_names(runs["variant"])
    written, notes = 0, []
    for benchmark, place in _places(runs, folder / "ioh"):
        steps = dict(zip(benchmark.runs.index, known_steps(benchmark.runs), strict=True))
        # Above every target that a reader may choose, from its defaults or from the data.
        worst = max([TARGETS[0], *(y for own in steps.values() for y in own.values())])
        unknown = min(10.0 * float(worst), sys.float_info.max)
        for variant, name, function, case in _cases(benchmark, names):
            dim = benchmark.dims[function]
            data = f"data_f{function}_F{function}/IOHprofiler_f{function}_DIM{dim}.dat"
            path = place / name / data
            path.parent.mkdir(parents=True, exist_ok=True)
            logs = [_ioh_run(run, {1: unknown} | steps[run.Index]) for run in case.itertuples()]
            path.write_text("".join(lines for lines, _ in logs))
            info = {
                "version": "0.3.3",  # Of the format.
                "suite": benchmark.suite,
                "function_id": function,
                "function_name": benchmark.name(function),
                "maximization": False,
                "algorithm": {"name": variant, "info": f"Myco Lab {__version__}"},
                "attributes": ["evaluations", "raw_y"],
                "scenarios": [{"dimension": dim, "path": data, "runs": [run for _, run in logs]}],
            }
            (place / name / f"IOHprofiler_f{function}_F{function}.json").write_text(
                json.dumps(info)
            )
            written += 1
        notes += _remarks(benchmark, f"{unknown:g}, which is above every target")
    return [f"Wrote {count(written, 'log')} under {folder / 'ioh'}", *notes]


def _ioh_run(run: Any, steps: dict[int, float]) -> tuple[str, dict[str, object]]:
    """A run's block of the data file, and its entry in the JSON file.

    iohinspector knows a new run by its line for evaluation 1, and IOHanalyzer takes a missing
    value there for a hit of every target. So the steps always start with a number.
    """
    found_at, final = max(steps.items())
    ended = {run.evaluations: final} if run.evaluations > found_at else {}
    lines = "".join(f"{at} {y!r}\n" for at, y in (steps | ended).items())
    point = [] if run.best_x is None or run.violation > 0 else run.best_x.tolist()
    best = {"evals": found_at, "y": final, "x": point}
    return f"evaluations raw_y\n{lines}", {"instance": 1, "evals": run.evaluations, "best": best}


_WRITERS: dict[str, Callable[[pd.DataFrame, Path], Notes]] = {
    "csv": _write_csv,
    "parquet": _write_parquet,
    "competition": _write_competition,
    "ioh": _write_ioh,
}


def export(runs: pd.DataFrame, folder: Path, formats: list[str] | None) -> Notes:
    """Writes the formats, or all that can be written, and says what it did."""
    notes, chosen = [], list(dict.fromkeys(formats or _WRITERS))
    if "parquet" in chosen and not find_spec("pyarrow"):
        advice = "Parquet needs pyarrow: pip install pyarrow"
        if formats:
            raise UsageError(advice)
        chosen.remove("parquet")
        notes.append(f"Skipped one format. {advice}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        return [note for name in chosen for note in _WRITERS[name](runs, folder)] + notes
    except OSError as error:
        raise UsageError(f"cannot write to {error.filename or folder}: {error.strerror}") from None
