"""Names: those that the reader gives to variants, their labels as people read, and problems'."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from myco_lab.core.errors import UsageError, unknown
from myco_lab.core.tables import Cell, Table, printable

# The column in which renamed runs keep their labels.
STORED = "stored_variant"


def readable(text: str) -> str:
    """Without the prefixes that only a command needs. A slot's stays: it says whose `scale`."""
    return re.sub(r"(?<![\w.=/-])(?:algorithm|suite)\.(?=[A-Za-z_])", "", text)


def readable_table(table: Table) -> Table:
    def readable_cell(cell: Cell) -> Cell:
        return cell if cell.is_number else replace(cell, text=readable(cell.text))

    rows = [[*map(readable_cell, row)] for row in table.rows]
    return replace(table, header=[*map(readable, table.header)], rows=rows)


def problem_names(runs: pd.DataFrame) -> dict[int, str]:
    """Of the functions that have one. Those that share a name get their numbers too."""
    named = runs.reindex(columns=["function", "problem"]).dropna().drop_duplicates("function")
    shared = named["problem"].duplicated(keep=False)
    names = {}
    for (function, name), is_shared in zip(named.to_numpy(), shared, strict=True):
        number = f" (F{function})" if is_shared else ""
        names[int(function)] = printable(str(name)) + number
    return names


def with_problems(table: pd.DataFrame, names: Mapping[int, str]) -> pd.DataFrame:
    """With the name beside each function's number, where there are names."""
    for column, beside in {"function": "problem", "carrier": "carrier_problem"}.items():
        if names and column in table and beside not in table:
            table = table.copy()
            table.insert([*table].index(column) + 1, beside, table[column].map(names))
    return table


def carrier_of(row: Any) -> str:
    """The name of the function that carries a row's effect."""
    name = getattr(row, "carrier_problem", None)
    return name if isinstance(name, str) else f"F{row.carrier:.0f}"


def find(name: str, names: Mapping[str, str]) -> str:
    """The stored label of the variant that goes by this name, given each label's name."""
    for spellings in (names.values(), names, map(readable, names)):
        found = [label for label, own in zip(names, spellings, strict=True) if own == name]
        if len(found) == 1:
            return found[0]
    raise unknown("variant", name, sorted({*names, *names.values()}))


def renamed(known: Collection[str], labels: Mapping[str, str]) -> dict[str, str]:
    """The name of every known label."""
    if not isinstance(labels, Mapping):
        raise UsageError(f'labels must be a dict such as {{"paper": "Myco"}}, not {labels!r}')
    stored = {label: label for label in known}
    names = stored | {find(label, stored): _checked(name) for label, name in labels.items()}
    owners: dict[str, str] = {}
    for label, name in names.items():
        owner = owners.setdefault(readable(name), label)
        if owner != label and (name, names[owner]) != (label, owner):
            raise UsageError(f'"{owner}" and "{label}" would both be called "{name}"')
    return names


def _checked(name: object) -> str:
    line = " ".join(name.split()) if isinstance(name, str) else ""
    if not line or not line.isprintable():
        raise UsageError(f"a variant's name must be printable text, not {name!r}")
    return line
