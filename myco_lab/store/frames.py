"""A store's runs and traces as pandas frames."""

import warnings
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import orjson
import pandas as pd

from myco_lab.core.arrays import Floats
from myco_lab.core.slots.interfaces import DEFAULTS, FEASIBILITY, SLOTS
from myco_lab.core.words import count
from myco_lab.problems.protocol import is_below
from myco_lab.store.columns import DIAGNOSTICS, OF_CONSTRAINTS, giving_way, slots_in
from myco_lab.store.contents import (
    Contents,
    collector_paused,
    existing_store,
    read_files,
    read_series,
    read_store,
)
from myco_lab.store.curves import errors_of, is_coarse, known_aocc
from myco_lab.store.files import Lines
from myco_lab.store.labels import suite_labels, variant_labels
from myco_lab.store.records import N_CHECKPOINTS, OPTIONAL_KEYS, Record, Series


def load_runs(store: str | Path) -> pd.DataFrame:
    """Reads the results in a store, which is the folder that a sweep writes.

    Args:
        store: The store's path.

    Returns:
        A pandas frame with a row for each run. Among its columns are `variant`, one for each slot,
        `function`, `dim`, `run`, `value` and `error`. For all of them, see docs/reference/store.md.

    Examples:
        >>> import myco_lab
        >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
        2 variants, 10 runs: ...
        >>> myco_lab.load_runs("trial").groupby("variant").error.count().to_dict()
        {'paper': 5, 'roi=off': 5}
    """
    with collector_paused():
        contents = read_store(existing_store(store))
        _warn_of_false_hits(contents.runs.values())
        return frame_of(contents)


def _warn_of_false_hits(records: Iterable[Record]) -> None:
    """Such runs are stored as failed now, but older stores hold them as solved."""
    own = (r for r in records if r.series.suite_source and r.failure is None)
    own = (r for r in own if not r.is_constrained)
    below = sum(
        r.value is not None and r.optimum is not None and is_below(r.value, r.optimum) for r in own
    )
    if below:
        warnings.warn(
            f"{count(below, 'run')} ended below the stated optimum: the objective is noisy or the "
            "optimum is wrong, so an error of 0 there is not true",
            stacklevel=3,
        )


def frame_of(contents: Contents) -> pd.DataFrame:
    # Columns are built in the order read, and sorted last: jumping about in memory is slow.
    records = list(contents.runs.values())
    described, last = _described(records, contents.series)
    first = {"run_id": pd.array([record.run_id for record in records], dtype="str")}
    first |= described | _measured(records)
    # A user's slot or logged number may have had a name before a release took it for a column.
    last = _renamed(_extras(records) | last, first, "lab_")
    diagnosed = _renamed(_diagnosed(records), {*first, *last, *OF_CONSTRAINTS}, "logged_")
    frame = pd.DataFrame(first | diagnosed | last)
    _complete_aocc(frame)
    variants = pd.Index([one.variant_id for one in contents.series]).unique()
    frame[" order"] = variants.get_indexer(frame["variant_id"])
    keys = [" order", "suite_label", "dim", "function", "run"]
    return frame.sort_values(keys, ignore_index=True).drop(columns=" order")


def _renamed(columns: dict[str, Any], taken: Collection[str], prefix: str) -> dict[str, Any]:
    return {new: columns[old] for old, new in giving_way(columns, taken, prefix).items()}


def _described(
    records: Sequence[Record], series: Sequence[Series]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The columns that a run shares with the rest of its series: the first ones, and the last."""
    present = {record.series.variant_id for record in records}
    planned = series
    series = [one for one in planned if one.variant_id in present]
    variants, suites = variant_labels(series), suite_labels(series)
    every = {one.variant_id: _with_every_slot(one.settings) for one in series}
    ruled = _suites_with_rule(records, series)
    settings = [_with_rule(every[one.variant_id], one, one.suite_id in ruled) for one in series]
    others = (_with_rule(one.settings, one, has_rule=False) for one in planned)
    slots = slots_in(dict.fromkeys(SLOTS, ""), *others, *settings)
    first: dict[str, list[Any]] = {
        "variant": [variants[one.variant_id] for one in series],
        "variant_id": [one.variant_id for one in series],
        **{kind: [own.get(kind) for own in settings] for kind in ("algorithm", *slots)},
        "settings": settings,
        "source": [one.source for one in series],
        "suite": [one.suite_settings["suite"] for one in series],
        "suite_label": [suites[one.suite_id] for one in series],
        "results_version": [one.results_version for one in series],
    }
    last: dict[str, list[Any]] = {"versions": [one.versions for one in series]}
    for key in OPTIONAL_KEYS:
        # Any series of a variant may have it, since runs may be added to an older store.
        if known := {one.variant_id: getattr(one, key) for one in series if getattr(one, key)}:
            last[key] = [known.get(one.variant_id, {}) for one in series]
    row_of = {one: row for row, one in enumerate(series)}
    rows = [row_of[record.series] for record in records]

    def for_runs(columns: dict[str, list[Any]]) -> dict[str, Any]:
        return {k: pd.Series(own).take(rows).reset_index(drop=True) for k, own in columns.items()}

    return for_runs(first), for_runs(last)


def _with_every_slot(settings: dict[str, Any]) -> dict[str, Any]:
    """A slot that is newer than the run was at its default, which means the old behaviour."""
    if settings["algorithm"] != "myco":
        return settings
    return settings | {slot: DEFAULTS[slot] for slot in SLOTS if slot not in settings}


def _suites_with_rule(records: Sequence[Record], series: Sequence[Series]) -> set[str]:
    """Those with constraints, and any on which another rule than the default was chosen."""
    usual = DEFAULTS[FEASIBILITY]
    chosen = {one.suite_id for one in series if one.settings.get(FEASIBILITY, usual) != usual}
    return chosen | {record.series.suite_id for record in records if record.is_constrained}


def _with_rule(settings: dict[str, Any], series: Series, has_rule: bool) -> dict[str, Any]:
    """A variant with the default rule has one identity on every suite, but not one set of slots."""
    if has_rule:
        return settings | {FEASIBILITY: series.settings.get(FEASIBILITY, DEFAULTS[FEASIBILITY])}
    return {key: value for key, value in settings.items() if key != FEASIBILITY}


def _measured(records: Sequence[Record]) -> dict[str, Any]:
    def column(name: str, kind: type) -> Any:
        position = Record._fields.index(name)
        return np.array([record[position] for record in records], dtype=kind)

    failed = np.array([record.failure is not None for record in records], dtype=bool)
    values, optima = column("value", float), column("optimum", float)
    violations = np.array([record.violation for record in records], dtype=float)
    unknown = [None] * N_CHECKPOINTS
    curves = np.array([record.checkpoints or unknown for record in records], dtype=float)
    curves = curves.reshape(-1, N_CHECKPOINTS)
    curves[np.isnan(curves) & ~failed[:, np.newaxis]] = np.inf
    known = ~np.isnan(optima)
    curves[known] = errors_of(curves[known], optima[known, np.newaxis])
    return {
        **{name: column(name, np.int64) for name in ("function", "dim", "run")},
        "seed": pd.array([record.seed for record in records], dtype="Int64"),
        "budget": column("budget", np.int64),
        "status": np.where(failed, "failed", "ok"),
        "failure": pd.Series([record.failure for record in records], dtype=object),
        "value": values,
        "error": errors_of(np.where(violations > 0, np.inf, values), optima),
        "violation": violations,
        "evaluations": column("evaluations", np.int64),
        "seconds": column("seconds", float),
        "best_x": pd.Series(
            [None if r.best_x is None else np.array(r.best_x, float) for r in records], dtype=object
        ),
        "checkpoints": pd.Series(list(curves), dtype=object),
    }


def _extras(records: Sequence[Record]) -> dict[str, Any]:
    extras = [record.extras or {} for record in records]
    curves = [own.get("curve") for own in extras]
    columns = {
        "aocc": np.array([own.get("aocc") for own in extras], float),
        "coarse": np.array([*map(is_coarse, curves)], bool),
        "curve": pd.Series(curves, dtype=object),
    }
    for name in sorted(set().union(*extras) - {*columns, "violation"}):
        columns[name] = _column([own.get(name) for own in extras])
    return columns


def _column(values: list[Any]) -> Any:
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {bool}:
        return np.array(values, bool)
    if kinds <= {int, float}:
        return np.array(values, float)
    if kinds == {list}:
        with suppress(ValueError, TypeError):
            values = [None if value is None else np.array(value, float) for value in values]
    return pd.Series(values, dtype=object)


def _complete_aocc(frame: pd.DataFrame) -> None:
    """Coarse runs get theirs from what they have. A noisy run's checkpoints are lucky draws."""
    lacking = frame["coarse"] & frame["error"].notna()
    if "noisy" in frame:
        lacking &= frame["noisy"].ne(True)
    needed = ["dim", "budget", "error", "evaluations", "checkpoints", "curve"]
    frame.loc[lacking, "aocc"] = known_aocc(frame.loc[lacking, needed])


def _diagnosed(records: Sequence[Record]) -> dict[str, Floats]:
    rows_with = defaultdict(list)
    for row, record in enumerate(records):
        rows_with[tuple(record.summary or ())].append(row)
    names = dict.fromkeys(chain(DIAGNOSTICS, *sorted(rows_with)))
    columns = {name: np.full(len(records), np.nan) for name in names}
    for keys, rows in rows_with.items():
        table = np.array([[*(records[row].summary or {}).values()] for row in rows], float)
        for name, values in zip(keys, table.T, strict=True):
            columns[name][rows] = values
    return columns


def load_traces(store: str | Path, run_ids: Iterable[str] | None = None) -> pd.DataFrame:
    """Reads how the diagnostics of a store's runs changed as they spent their budgets.

    An algorithm other than Mycelial Search has traces only if it calls `Evaluator.log`.

    Args:
        store: The store's path.
        run_ids: The runs to read, from the column `run_id` of `load_runs`. None reads all.

    Returns:
        A pandas frame with a row for each sample of each run. It has `run_id`, `evaluations`, the
        search's measures at that moment, such as `edges` and `spread`, and the mean of each logged
        number since the sample before. See docs/reference/store.md.

    Examples:
        >>> import myco_lab
        >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
        2 variants, 10 runs: ...
        >>> trace = myco_lab.load_traces("trial", runs.run_id[:1])
        >>> spread = trace.set_index("evaluations").spread
        >>> bool(spread.iloc[-1] < spread.iloc[0])  # The population has drawn together.
        True
    """
    if isinstance(run_ids, str):
        run_ids = [run_ids]
    wanted = None if run_ids is None else {run_id.encode() for run_id in run_ids}
    store = existing_store(store)
    traces = read_files(store, "traces", lambda paths: _read_traces(paths, wanted))
    lengths = [len(trace["evaluations"]) for trace in traces.values()]
    names = dict.fromkeys(("evaluations", *DIAGNOSTICS))
    for trace in traces.values():
        names |= dict.fromkeys(trace)
    columns = {"run_id": np.repeat(np.array(list(traces), dtype=object), lengths)}
    for name in names:
        pieces = [
            trace[name] if name in trace else np.full(length, np.nan)
            for trace, length in zip(traces.values(), lengths, strict=True)
        ]
        columns[name] = np.concatenate([np.empty(0), *pieces])
    if columns.keys() - {"run_id", "evaluations", *DIAGNOSTICS}:
        slots = slots_in(*(one.settings for one in read_series(store)))
        columns = _renamed(columns, [*slots, *OF_CONSTRAINTS], "logged_")
    return pd.DataFrame(columns).astype({"evaluations": np.int64})


def _read_traces(paths: list[Path], wanted: set[bytes] | None) -> dict[str, dict[str, Floats]]:
    traces = {}
    for lines in map(Lines, paths):
        for line in lines:
            # A line starts with its run's id, so the others need no parsing.
            if wanted is not None and line[2 : line.find(b'"', 2)] not in wanted:
                continue
            try:
                run_id, trace = orjson.loads(line)
                table = np.array(list(trace.values()), float).reshape(-1, len(trace["evaluations"]))
                traces[run_id] = dict(zip(trace, table, strict=True))
            except (ValueError, LookupError, TypeError, AttributeError):
                lines.reject()
    return traces
