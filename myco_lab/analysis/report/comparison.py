"""Lays out the comparison: a row for each function and a column for each variant."""

import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from myco_lab.analysis.findings import Findings
from myco_lab.analysis.measures import ERROR
from myco_lab.analysis.report.tables import MISSING, no_mean, spell
from myco_lab.core.tables import Cell, Table

_SIGNS = {"win": "+", "tie": "=", "loss": "−"}
_UNTESTED = "?"
_FEWEST_DECIMALS, _MOST_DECIMALS = 2, 9


def comparison_table(part: Findings) -> Table:
    table = part["comparison"]
    variants = list(table["variant"].unique())
    mean, spread = _spellers(part, table)
    is_uneven = part["summary"]["missing"].any()

    def cell(row: Any) -> Cell:
        if not row.runs:
            return Cell(MISSING, is_number=True, note="(failed)" if row.failed else "")
        count = f"(n={row.runs})" if row.failed or is_uneven else ""
        mark = "" if row.variant == row.baseline else _SIGNS.get(row.outcome, _UNTESTED)
        if math.isinf(row.mean):
            return no_mean(row, mark)
        deviation = "" if math.isnan(row.std) else spread(row.std)
        is_best = row.is_best and len(variants) > 1
        return Cell(mean(row.mean), True, deviation, is_best, f"{count} {mark}".strip())

    rows = [
        [Cell(part.benchmark.name(function)), *map(cell, own.itertuples())]
        for function, own in table.groupby("function")
    ]
    totals = _totals(part, variants) if len(variants) > 1 else []
    return Table(["Function", *variants], rows + totals, len(totals))


def _totals(part: Findings, variants: list[str]) -> list[list[Cell]]:
    outcomes = part["comparison"].query("runs > 0").groupby("variant")["outcome"].agg(list)
    ranks = {row.variant: row.average_rank for row in part["ranks"].itertuples()}

    def total(variant: str) -> Cell:
        own = outcomes.get(variant, [])
        counts = [own.count(outcome) for outcome in _SIGNS]
        if not sum(counts):
            return Cell(MISSING, is_number=True)
        untested = len(own) - sum(counts)
        note = f"({untested} untested)" if untested else ""
        return Cell("/".join(map(str, counts)), is_number=True, note=note)

    def rank(variant: str) -> Cell:
        if variant not in ranks:
            return Cell(MISSING, is_number=True)
        is_best = ranks[variant] == min(ranks.values())
        return Cell(spell(ranks[variant], ".2f"), is_number=True, is_best=is_best)

    return [
        [Cell("/".join(_SIGNS.values())), Cell("baseline"), *map(total, variants[1:])],
        [Cell("Average rank"), *map(rank, variants)],
    ]


def _spellers(
    part: Findings, table: pd.DataFrame
) -> tuple[Callable[[float], str], Callable[[float], str]]:
    """One form for all means, and one for all deviations."""
    measure = part.benchmark.measure
    if measure.scale == "linear":
        return _speller("z.3f"), _speller("z.3f")
    decimals = _FEWEST_DECIMALS if measure is ERROR else _decimals_to_tell_apart(table)
    return _speller(f"z.{decimals}e"), _speller(f"z.{_FEWEST_DECIMALS}e")


def _speller(form: str) -> Callable[[float], str]:
    return lambda value: format(value, form).replace("-", "−")


def _decimals_to_tell_apart(table: pd.DataFrame) -> int:
    """Values may sit on a large offset, and differ only in later digits."""
    means = [set(own.dropna()) for _, own in table.groupby("function")["mean"]]

    def distinct(decimals: int) -> int:
        spelled = [{f"{mean:.{decimals}e}" for mean in own} for own in means]
        return sum(map(len, spelled))

    return max(range(_FEWEST_DECIMALS + 2, _MOST_DECIMALS + 1), key=distinct)
