"""Finds competition files, and turns them into records. Whatever it leaves out, it names."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from myco_lab.analysis.exchange.competition_file import read_table
from myco_lab.analysis.exchange.layouts import LAYOUTS, ROWS_WITH_EVALUATIONS, interpret
from myco_lab.catalogue import check_case, configure
from myco_lab.core.arrays import Floats
from myco_lab.core.errors import UsageError
from myco_lab.store.external import external_records
from myco_lab.store.records import Record

_SUFFIXES = (".txt", ".csv", ".tsv", ".dat")
# What browsers and file managers add to the name of a second copy.
_COPY = r"(\.txt|\s*\(\d+\)|[ -]+copy( \d+)?)*\s*"
_FILE_NAMES = [
    re.compile(rf"(?P<name>.+)_{numbers}{_COPY}", re.I)
    for numbers in (
        r"F?#?(?P<function>\d+)_D?#?(?P<dim>\d+)D?",
        r"(?=D|\d+D)D?#?(?P<dim>\d+)D?_F#?(?P<function>\d+)",
    )
]
_MISNAMED = "not named Name_F_D.txt, as in EA4eig_4_10.txt"


class Case(NamedTuple):
    name: str
    function: int
    dim: int


class _File(NamedTuple):
    path: Path
    case: Case
    table: Floats


@dataclass
class Import:
    records: list[Record] = field(default_factory=list)
    files: int = 0
    notes: list[str] = field(default_factory=list)


def read_import(
    paths: Sequence[Path], suite: str, name: str | None, budget: int | None, renumbered: bool
) -> Import:
    """Reads and checks every file, so that a bad one stops the import before it starts."""
    source, found = configure("suite", suite), Import()
    if renumbered and suite != "cec2017":
        raise UsageError("--renumbered is for --suite cec2017")
    files: dict[Case, _File] = {}
    for path in paths:
        for file in _read_folder(path, suite, found.notes) if path.is_dir() else [_read(path)]:
            own_name, function, dim = file.case
            case = Case(name or own_name, function + (renumbered and function > 1), dim)
            first = files.setdefault(case, file)
            if not np.array_equal(first.table, file.table, equal_nan=True):
                raise UsageError(
                    f"{first.path} and {file.path} both hold {case.name}, F{function}, D={dim}"
                )
            if first.path.resolve() != file.path.resolve():
                found.notes.append(f"skipped {file.path}: a copy of {first.path}")

    for case, file in files.items():
        try:
            _check_fit(file.table, case, suite)
            own_budget = budget or source.budget(case.dim)
            results = interpret(file.table, case.dim, own_budget)
        except UsageError as error:
            raise UsageError(f"{file.path}: {error}") from None
        found.records += external_records(case.name, suite, *case[1:], own_budget, *results[:3])
        found.notes += [f"{file.path}: {note}" for note in results.notes]
    found.files = len(files)
    if suite == "cec2017":
        found.notes += _doubts_on_numbering([*files])
    return found


def _case_of(path: Path) -> Case | None:
    for pattern in _FILE_NAMES:
        if parts := pattern.fullmatch(path.stem):
            return Case(parts["name"], int(parts["function"]), int(parts["dim"]))
    return None


def _read(path: Path) -> _File:
    table = read_table(path)
    if not (case := _case_of(path)):
        raise UsageError(f"{path}: {_MISNAMED}")
    return _File(path, case, table)


def _read_folder(folder: Path, suite: str, notes: list[str]) -> list[_File]:
    """A folder may hold tables of means and the like. A damaged result must not pass for one."""
    files, unread, others = [], [], []
    for path in sorted(folder.rglob("*")):
        if path.is_dir() or any(part[0] == "." for part in path.relative_to(folder).parts):
            continue
        if path.suffix.lower() not in _SUFFIXES:
            others.append(str(path.relative_to(folder)))
        elif not (case := _case_of(path)):
            notes.append(f"skipped {path}: {_MISNAMED}")
        else:
            try:
                files.append(_read(path))
            except UsageError as error:
                unread.append((case, error))

    if not files and not unread:
        raise UsageError(f"{folder} holds no file named like Name_F_D.txt")
    names, cases = {file.case.name for file in files}, {file.case for file in files}
    for case, fault in unread:
        is_lacking = case.name in names and case not in cases
        if not files or (is_lacking and _suite_has(suite, case)):
            raise fault
        notes.append(f"skipped {fault}")
    if others:
        notes.append(f"skipped in {folder}, as not {', '.join(_SUFFIXES)}: {', '.join(others)}")
    # A table of means can have as many rows as a result.
    strays = [file for file in files if not _suite_has(suite, file.case)]
    if len(strays) == len(files):
        return files
    for path, case, _ in strays:
        notes.append(f"skipped {path}: {suite} has no F{case.function} at D={case.dim}")
    return [file for file in files if _suite_has(suite, file.case)]


def _suite_has(suite: str, case: Case) -> bool:
    try:
        check_case(configure("suite", suite), case.function, case.dim)
    except UsageError:
        return False
    return True


def _check_fit(table: Floats, case: Case, suite: str) -> None:
    if len(table) != ROWS_WITH_EVALUATIONS and suite.startswith("cec2022"):
        raise UsageError(
            f"{len(table):,} rows of numbers, but a result of {suite} has "
            f"{ROWS_WITH_EVALUATIONS}. For a file of {LAYOUTS[len(table)]}, add --suite cec2017"
        )
    try:
        check_case(configure("suite", suite), case.function, case.dim)
    except UsageError as error:
        raise UsageError(f"{error} Files are named Name_F_D.txt.") from None


def _doubts_on_numbering(cases: list[Case]) -> list[str]:
    """When F2 was withdrawn, some closed the gap and some did not."""
    functions = defaultdict(set)
    for case in cases:
        functions[case.name].add(case.function)
    return [
        f"{name} has an F2, which was withdrawn, and no F30. If it counts the 29 functions from "
        "1 to 29, import it into a store without these runs, with --renumbered"
        for name, own in functions.items()
        if 2 in own and 30 not in own
    ]
