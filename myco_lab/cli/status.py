"""`myco-lab status`: prints a store's runs, its failures and its unfinished sweeps."""

import time
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from myco_lab.cli.tables import Names, print_table
from myco_lab.core.tables import printable
from myco_lab.core.words import count
from myco_lab.store.contents import Contents, existing_store, read_files
from myco_lab.store.files import Lines
from myco_lab.store.records import Record

_RECENT_SECONDS = 60
_MOST_FAILURES = 20


def main(arguments: Namespace) -> int:
    store = existing_store(arguments.store)
    contents, sweeps = read_files(store, "runs", _read)
    names = Names(contents.series, contents.runs.values())
    groups: dict[tuple[str, str, int, int], list[Record]] = defaultdict(list)
    for r in contents.runs.values():
        groups[names.variant(r.series), names.suite(r.series), r.dim, r.budget].append(r)
    failures = [record for record in contents.runs.values() if record.failure is not None]
    variants = count(len({key[0] for key in groups}), "variant")
    infeasible = _infeasible(contents.runs.values())
    bad = f"{len(failures):,} failed"
    if infeasible:
        bad += f", {infeasible:,} infeasible"
    print(f"{store}: {count(len(contents.runs), 'run')} of {variants}, {bad}")
    for line in sweeps:
        print(line)
    if groups:
        print()
        heads = ["variant", "suite", "D", "budget", "functions", "ok", "failed"]
        heads += ["infeasible"] if infeasible else []
        rows = [_row(key, groups[key])[: len(heads)] for key in sorted(groups)]
        print_table(heads, rows, texts=2)
    if failures:
        print()
    for record in failures[:_MOST_FAILURES]:
        print(f"failed: {names.run(record)}: {printable(str(record.failure))}")
    if len(failures) > _MOST_FAILURES:
        print(f"and {len(failures) - _MOST_FAILURES:,} more, which myco_lab.load_runs shows")
    return 0


def _row(key: tuple[str, str, int, int], records: list[Record]) -> tuple[object, ...]:
    failed = sum(record.failure is not None for record in records)
    functions = len({record.function for record in records})
    counts = len(records) - failed, failed, _infeasible(records)
    return *key[:3], f"{key[3]:,}", functions, *(f"{number:,}" for number in counts)


def _infeasible(records: Iterable[Record]) -> int:
    return sum(record.violation > 0 for record in records)


def _read(paths: list[Path]) -> tuple[Contents, list[str]]:
    """The runs, and a line for each unfinished sweep that is the latest or is still writing."""
    contents, sweeps = Contents(), []
    for path in paths:
        lines = Lines(path)
        stored, idle = contents.read(lines), max(time.time() - path.stat().st_mtime, 0)
        planned = lines.header.get("planned", 0)
        if stored < planned and (path == paths[-1] or idle < _RECENT_SECONDS):
            sweeps.append(
                f"A sweep has stored {stored:,} of its {count(planned, 'run')}, "
                f"and last wrote {idle:,.0f} s ago."
            )
    return contents, sweeps
