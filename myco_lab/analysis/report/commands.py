"""The commands that repeat a benchmark's runs, read back from the runs themselves."""

import posixpath
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import pandas as pd

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.findings import Findings
from myco_lab.problems.protocol import competition_seed, paper_seed
from myco_lab.store.ablations import Mix, read_notes
from myco_lab.store.contents import read_series
from myco_lab.store.labels import spell_value, suite_labels
from myco_lab.store.provenance import HOME, Bundle, read_bundles
from myco_lab.user_code.ownership import PREFIX

_STORE = "results/repeated"
_PLAIN_TEXT = re.compile(r"(?!(true|false|null|inf|nan)$)[a-z_][\w./-]*", re.ASCII | re.IGNORECASE)
_ADVICE = (
    "# Run this from the folder in which the study was made. It uses your files as they are today.",
    "# For the code that the store has kept: myco-lab reproduce STORE",
)
_LIVE = "# The next needs the code of a notebook or script, which only reproduce can load."
_UNKNOWN = "# The store does not name the next one's code: add plugins=[FILE], or its objective."
_EDITED = (
    "echo 'This study compares versions of an edited file: use myco-lab reproduce.' >&2; exit 1"
)
_MAY_FAIL = " || [ $? -eq 1 ]  # Some of these runs failed in the study too."


def words(settings: Mapping[str, Any]) -> list[str]:
    return [f"{key}={_spelled(value)}" for key, value in settings.items()]


def _spelled(value: Any) -> str:
    """In Hydra's syntax."""
    if isinstance(value, Mapping):
        items = [f"{key}:{_spelled(item)}" for key, item in value.items()]
        return "{" + ",".join(items) + "}"
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_spelled, value))}]"
    if isinstance(value, str) and not _PLAIN_TEXT.fullmatch(value):
        return '"{}"'.format(value.replace('"', r"\""))
    return spell_value(value)


def script(part: Findings) -> str:
    """A line for each ablation and each other variant, or several where its runs are unequal."""
    store = part.study.store
    runs = part.benchmark.all_runs
    runs = runs[runs["variant"].isin(part.benchmark.settings)]
    if runs.empty:
        return ""
    suite, suite_source = _suite(part)
    bundles = read_bundles(store)[0] if store else []
    lines, ablated = _ablations(part, runs, suite)
    for variant, own in runs.groupby("variant", sort=False):
        if own["run_id"].isin(ablated).all():
            continue
        sources = own.iloc[0].get("source") or "", suite_source
        bundle = next((b for b in bundles if (b.source, b.suite_source) == sources), None)
        if any(sources) and (bundle is None or bundle.live):
            lines.append(_LIVE if bundle else _UNKNOWN)
        settings = _settings(part, str(variant)) | suite | _code(bundle, suite)
        failing = set(own["function"][own["status"] != "ok"])
        for cases in _cases(own):
            line = _import_path(bundle) + _line(["run", *words(settings | cases)])
            lines.append(line if failing.isdisjoint(cases["functions"]) else line + _MAY_FAIL)
    has_code = suite_source or any(part.benchmark.sources.values())
    advice = _ADVICE if has_code else ()
    head = ["#!/bin/sh", *advice, "set -e"]
    if _compares_edits(part.benchmark):
        head.append(_EDITED)
    # The report would refuse a label for a variant that these lines do not run.
    view = part.study.view
    labels = {old: new for old, new in view.labels.items() if new in part.benchmark.settings}
    return "\n".join([*head, *lines, replace(view, labels=labels).command(_STORE), ""])


def _compares_edits(benchmark: Benchmark) -> bool:
    """Whether two variants differ in their code alone, so that today's files make only one."""
    versions = {(_spelled(own), benchmark.sources[v]) for v, own in benchmark.settings.items()}
    return len(versions) > len({settings for settings, _ in versions})


def _line(command: Sequence[str]) -> str:
    return " ".join(["myco-lab", *map(_quoted, command), f"store={_STORE}"])


def _quoted(word: str) -> str:
    return shlex.quote(word).replace(HOME, """'"$HOME"'""")


def _settings(part: Findings, variant: str) -> dict[str, Any]:
    settings = part.benchmark.departures(variant)
    label = part.study.view.stored(variant)
    is_named = not {*label.split()} <= {*words(settings), settings.get("algorithm", "paper")}
    return settings | ({"name": " ".join(label.split())} if is_named else {})


def _code(bundle: Bundle | None, suite: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that say where the user's files are."""
    if bundle is None:
        return {}
    found: dict[str, Any] = {"plugins": bundle.typed_plugins} if bundle.typed_plugins else {}
    if bundle.typed_objective and "suite.objective" in suite:
        function = suite["suite.objective"].rpartition(":")[2]
        found["suite.objective"] = f"{bundle.typed_objective}:{function}"
    return found


def _import_path(bundle: Bundle | None) -> str:
    """A class that is named by its module needs the folders in which that was found."""
    if bundle is None or all(row[2].startswith(PREFIX) for row in bundle.imports):
        return ""
    folders = [posixpath.relpath(f"/{folder}", f"/{bundle.folder}") for folder in bundle.path]
    own = shlex.quote(":".join(folders))
    return f'PYTHONPATH={own}"${{PYTHONPATH:+:$PYTHONPATH}}" ' if folders else ""


def _ablations(
    part: Findings, runs: pd.DataFrame, suite: Mapping[str, Any]
) -> tuple[list[str], set[str]]:
    """The commands of the ablations among these runs, and the runs that they are known to make."""
    lines, made = [], set()
    for note in reversed(read_notes(part.study.store) if part.study.store else []):
        labels = dict(zip(runs["variant_id"], runs["variant"], strict=True))
        is_here = runs["run_id"].isin(note.fresh_runs).any()
        if not is_here or not labels.keys() >= {*note.variant_ids.values()}:
            continue
        if note.command[:1] == ["ablate"]:
            lines.append(_line(_portable(note.command)))
            made |= {*note.first_runs, *note.fresh_runs}
            continue
        # An older note lacks its command, which is read back from its ends.
        start, end = (labels[note.variant_ids[mix]] for mix in (Mix(), Mix().union(*note.steps)))
        is_usual = part.benchmark.departures(start).keys() <= {"algorithm"}
        against = [] if is_usual else ["--against", part.study.view.stored(start)]
        first = runs[(runs["variant"] == end) & runs["run_id"].isin(note.first_runs)]
        for cases in _cases(first)[:1]:
            settings = _settings(part, end) | {**suite} | cases
            lines.append(_line(["ablate", *words(settings), *against]))
    return lines, made


def _portable(command: Sequence[str]) -> list[str]:
    """Without the words that say where it ran and wrote."""
    output = re.compile(r"-o|--o[a-z]*")
    place = re.compile(r"\+*(store=|executor[=.]|hydra[/.])|-o|--o")
    pairs = pairwise(["", *command])
    return [word for last, word in pairs if not (place.match(word) or output.fullmatch(last))]


def _suite(part: Findings) -> tuple[dict[str, Any], str]:
    """Its settings, and the hash of the user's code in it. Only the store knows them all."""
    label, store = part.benchmark.suite, part.study.store
    series = read_series(store) if store else []
    labels = suite_labels(series)
    own = next((one for one in series if labels[one.suite_id] == label), None)
    if own is None or label == own.suite_settings.get("suite"):
        return {"suite": label}, own.suite_source if own else ""
    return own.suite_settings, own.suite_source


def _cases(runs: pd.DataFrame) -> list[dict[str, Any]]:
    """The fewest settings of functions, runs and seeds that cover one variant's runs."""
    places = runs[["function", "dim", "run", "budget", "seed"]].to_numpy(int).tolist()
    scheme = "paper"
    offsets = [seed - paper_seed(f, run) for f, _, run, _, seed in places]
    if len(set(offsets)) > len(places) / 2 >= 1:
        others = [seed - competition_seed(f, dim, run) for f, dim, run, _, seed in places]
        if len(set(others)) < len(set(offsets)):
            scheme, offsets = "competition", others
    last: dict[tuple[int, int, int, int], int] = {}
    for (function, dim, run, budget, _), offset in zip(places, offsets, strict=True):
        last[offset, dim, budget, function] = max(run, last.get((offset, dim, budget, function), 0))
    functions: dict[tuple[int, int, int, int], list[int]] = {}
    for (offset, dim, budget, function), run in last.items():
        functions.setdefault((offset, dim, budget, run), []).append(function)
    return [
        {"functions": own, "dims": dim, "budget": budget, "runs": run}
        | ({"seeds": scheme} if scheme != "paper" else {})
        | ({"seed_offset": offset} if offset else {})
        for (offset, dim, budget, run), own in functions.items()
    ]
