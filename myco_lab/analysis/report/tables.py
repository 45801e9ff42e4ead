"""The cells of the report's tables: how numbers, intervals and counts are written."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from myco_lab.core.tables import Cell, Table

MISSING = "–"


def spell(value: float, form: str = ".3g") -> str:
    if pd.isna(value):
        return MISSING
    text = f"{value:.0f}" if form == ".3g" and 100 <= abs(value) < 9999.5 else f"{value:{form}}"
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", text).replace("-", "−")


def number(value: float, form: str = ".3g") -> Cell:
    return Cell(spell(value, form), is_number=True)


def p_value(value: float) -> Cell:
    return Cell("<0.0001", is_number=True) if value < 1e-4 else number(value, ".2g")


def interval(low: float, high: float, form: str) -> Cell:
    text = MISSING if math.isnan(low) else f"[{spell(low, form)}, {spell(high, form)}]"
    return Cell(text, is_number=True)


def record(row: Any) -> Cell:
    """Wins, ties and losses."""
    if not row.wins + row.ties + row.losses:
        return Cell(MISSING, is_number=True)
    note = f"({row.untested} untested)" if row.untested else ""
    return Cell(f"{row.wins}/{row.ties}/{row.losses}", is_number=True, note=note)


def no_mean(row: Any, mark: str = "") -> Cell:
    """A mean of the feasible runs alone would flatter the variant."""
    return Cell(f"{row.infeasible:.0f}/{row.runs} infeasible", note=mark)


def mean_and_spread(row: Any, form: str = ".3g", is_best: bool = False, note: str = "") -> Cell:
    if math.isinf(row.mean):
        return no_mean(row)
    spread = "" if math.isnan(row.std) else spell(row.std)
    return Cell(spell(row.mean, form), True, spread, is_best, note)


Columns = dict[str, Callable[[Any], Cell | str]]


def tabulate(rows: Iterable[Any], columns: Columns) -> Table:
    def cells(row: Any) -> list[Cell]:
        made = [make(row) for make in columns.values()]
        return [Cell(own) if isinstance(own, str) else own for own in made]

    return Table([*columns], [*map(cells, rows)])
