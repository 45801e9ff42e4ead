"""Lays out each table of numbers for reading."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from myco_lab.analysis import mechanisms as diagnostics
from myco_lab.analysis.findings import Findings, subject
from myco_lab.analysis.measures import MEASURES, VALUE
from myco_lab.analysis.names import carrier_of
from myco_lab.analysis.report.commands import words
from myco_lab.analysis.report.comparison import comparison_table
from myco_lab.analysis.report.feasibility import designs_table, rates_table
from myco_lab.analysis.report.tables import (
    MISSING,
    Columns,
    interval,
    mean_and_spread,
    number,
    p_value,
    record,
    spell,
    tabulate,
)
from myco_lab.analysis.sentences import of_algorithm, setting
from myco_lab.analysis.summaries import VariantGroup, change_labels
from myco_lab.core.tables import Cell, Table

MAX_LISTED = 20


def _form(quantity: str) -> str:
    """Effects have fixed decimals, so that a column lines up. Bounded scales need more."""
    return "z.2f" if MEASURES[quantity].scale == "log" else "z.3f"


def _effect(column: str) -> Callable[[Any], Cell]:
    return lambda row: number(getattr(row, column), _form(row.quantity))


def _without(row: Any) -> Cell:
    if math.isnan(row.carrier) or not row.low * row.high > 0:
        return Cell(MISSING, is_number=True)
    return replace(_effect("effect_without")(row), note=f"({carrier_of(row)})")


_ESTIMATE: Columns = {
    "Effect": _effect("effect"),
    "95% over seeds": lambda row: interval(row.low, row.high, _form(row.quantity)),
    "95% over functions": lambda row: interval(
        row.low_functions, row.high_functions, _form(row.quantity)
    ),
    "Without one": _without,
}
_JUDGED: Columns = {
    **_ESTIMATE,
    "Median": _effect("median_effect"),
    "Holm p": lambda row: p_value(row.p_holm),
    "W/T/L": record,
    "Verdict": lambda row: row.verdict,
}


def _number(column: str, form: str = ".3g") -> Callable[[Any], Cell]:
    return lambda row: number(getattr(row, column), form)


def _against(row: Any) -> str:
    return f"{subject(row)} against {row.baseline}"


def _by_function(part: Findings, corner: str, rows: dict[str, dict[int, Cell]]) -> Table:
    """A column for each function; or a row, where the items are few."""
    functions = part.benchmark.functions
    blank = Cell(MISSING, is_number=True)
    header = [corner, *map(part.benchmark.name, functions)]
    body = [[Cell(name), *(cells.get(f, blank) for f in functions)] for name, cells in rows.items()]
    table = Table(header, body)
    return table.transposed("Function") if len(rows) <= 4 else table


def _mean_form(part: Findings) -> str:
    """Values may sit on a large offset, so they need more digits than errors."""
    return ".7g" if part.benchmark.measure is VALUE else ".3g"


def path(part: Findings) -> Table:
    columns: Columns = {
        **_ends(part["path"]),
        "Step": _number("step"),
        "Change": lambda row: f"{row.setting} (only together)" if row.together else row.setting,
        **_JUDGED,
        "So far": _effect("cumulative"),
        "First runs": _effect("first_effect"),
    }
    return tabulate(part["path"].itertuples(), columns)


def differences(part: Findings) -> Table:
    names: Columns = {"Difference": lambda row: row.setting, "Change": lambda row: row.change}
    table = part["differences"]
    return tabulate(table.itertuples(), {**_ends(table), **names, **_JUDGED})


def _ends(table: pd.DataFrame) -> Columns:
    """Needed only where a benchmark has several ablations."""
    if len(table[["variant", "against"]].drop_duplicates()) == 1:
        return {}
    return {"Variant": lambda row: row.variant, "Against": lambda row: row.against}


def effects(part: Findings) -> Table:
    columns: Columns = {"Change": _against, "Pairs": lambda row: number(row.pairs, ","), **_JUDGED}
    return tabulate(part["effects"].itertuples(), columns)


def effects_by_function(part: Findings) -> Table:
    rows: dict[str, dict[int, Cell]] = {}
    form = _form(part.benchmark.quantity)
    for row in part["effects_by_function"].itertuples():
        cell = Cell(spell(row.effect, form), True, is_best=row.outcome in ("win", "loss"))
        rows.setdefault(_against(row), {})[row.function] = cell
    return _by_function(part, "Change", rows)


def confounded(part: Findings) -> Table:
    names: Columns = {"Variant": lambda row: row.variant, "Against": lambda row: row.baseline}
    columns: Columns = {**names, "Differences": lambda row: row.differences, **_JUDGED}
    return tabulate(part["confounded"].itertuples(), columns)


def against_baseline(part: Findings) -> Table:
    columns: Columns = {"Variant": lambda row: row.variant, **_JUDGED}
    return tabulate(part["against_baseline"].itertuples(), columns)


def main_effects(part: Findings) -> Table:
    return tabulate(part["main_effects"].itertuples(), {"Level": subject, **_ESTIMATE})


def interactions(part: Findings) -> Table:
    columns: Columns = {
        "Change": _against,
        "With": lambda r: f"{setting(r.other_factor, r.other_level)} against {r.other_baseline}",
        **_ESTIMATE,
        "Holm p": lambda row: p_value(row.p_holm),
        "Verdict": lambda row: row.verdict,
    }
    return tabulate(part["interactions"].itertuples(), columns)


def variance(part: Findings) -> Table:
    columns: Columns = {
        "Term": lambda row: of_algorithm(row.algorithm, row.term),
        "Share": lambda row: number(row.share, ".1%"),
    }
    return tabulate(part["variance"].itertuples(), columns)


def is_short(summary: pd.DataFrame) -> pd.Series:
    """The cases with fewer runs than another variant has on their function."""
    return summary["missing"] > summary.groupby("function")["missing"].transform("min")


def comparison(part: Findings) -> Table:
    return comparison_table(part)


def feasibility(part: Findings) -> Table:
    return rates_table(part)


def designs(part: Findings) -> Table:
    return designs_table(part)


def summary(part: Findings) -> Table:
    rows: dict[str, dict[int, Cell]] = {variant: {} for variant in part.order}
    is_uneven = part["summary"]["missing"].any()
    for row in part["summary"].itertuples():
        note = f"(n={row.runs})" if row.failed or is_uneven else ""
        is_best = row.is_best and len(rows) > 1
        rows[row.variant][row.function] = mean_and_spread(row, _mean_form(part), is_best, note)
    return _by_function(part, "Variant", rows)


def sensitivity(part: Findings) -> Table:
    def level(row: Any) -> str:
        return of_algorithm(row.algorithm, setting(row.factor, f"{row.level:.12g}"), " with ")

    columns: Columns = {"Level": level, "Functions": _number("functions"), **_ESTIMATE}
    return tabulate(part["sensitivity"].itertuples(), columns)


def failures(part: Findings) -> Table:
    table = part["failures"].groupby(["variant", "failure"], as_index=False, dropna=False)
    counted = table.agg(runs=("run", "size"), functions=("function", "unique"))
    columns: Columns = {
        "Variant": lambda row: row.variant,
        "Failed runs": lambda row: number(row.runs, ","),
        "On": lambda row: ", ".join(map(part.benchmark.name, row.functions)),
        "Cause": lambda row: str(row.failure)[:300],
    }
    return tabulate(counted.nlargest(MAX_LISTED, "runs").itertuples(), columns)


def ranks(part: Findings) -> Table:
    table, pairwise = part["ranks"], part["pairwise"]
    against_best = pairwise[pairwise["baseline"] == part.order[0]]
    records = {row.variant: record(row) for row in against_best.itertuples()}
    columns: Columns = {
        "Variant": lambda row: row.variant,
        "Average rank": lambda row: number(row.average_rank, ".2f"),
        "Score": lambda row: number(row.score, ",.1f"),
        "W/T/L against the first": lambda row: records.get(row.variant, Cell(MISSING, True)),
    }
    for name in (name for name in MEASURES if name in table):
        mark = " (coarse)" if part.benchmark.is_coarse and MEASURES[name].is_anytime else ""
        columns[f"Mean {MEASURES[name].noun}{mark}"] = _number(name, ".3f")
    return tabulate(table.itertuples(), columns)


def pairwise_by_function(part: Findings) -> Table:
    table = part["pairwise_by_function"]
    columns: Columns = {
        "Variant": lambda row: row.variant,
        "Against": lambda row: row.baseline,
        "Function": lambda row: part.benchmark.name(row.function),
        "Test": lambda row: row.test,
        "Runs": lambda row: Cell(f"{row.runs}/{row.baseline_runs}", is_number=True),
        "Rank-biserial r": lambda row: number(row.rank_biserial, ".2f"),
        "Holm p": lambda row: p_value(row.p_holm),
        "Outcome": lambda row: row.outcome,
    }
    return tabulate(table[table["variant"] == table["variant"].iloc[0]].itertuples(), columns)


def ablation(part: Findings, shown: VariantGroup) -> Table:
    table = part["ablation"][part["ablation"]["ablation"] == shown.name]
    rows: dict[str, dict[int, Cell]] = {variant: {} for variant in shown.variants}
    for row in table.itertuples():
        has_ratio = row.variant != row.baseline and not math.isnan(row.log_ratio)
        note = f"({spell(row.log_ratio, 'z.2f')})" if has_ratio else ""
        rows[row.variant][row.function] = mean_and_spread(row, _mean_form(part), note=note)
    return _by_function(part, "Variant", rows)


def mean_median(part: Findings) -> Table:
    columns: Columns = {
        "Variant": lambda row: row.variant,
        "Function": lambda row: part.benchmark.name(row.function),
        "Mean": lambda row: number(row.mean),
        "Median": lambda row: number(row.median),
        "Mean / median": lambda row: number(row.ratio),
    }
    if diagnostics.has_colony(part.benchmark):
        columns["Communities found"] = _number("raw_communities", ".2f")
        columns["Kept"] = _number("kept_communities", ".2f")
    return tabulate(part["mean_median"].nlargest(MAX_LISTED, "ratio").itertuples(), columns)


def dimension_change(part: Findings) -> Table:
    table = part["dimension_change"]
    rows: dict[str, dict[int, Cell]] = {}
    for label, row in zip(change_labels(table), table.itertuples(), strict=True):
        rows.setdefault(label, {})[row.function] = number(row.log_ratio, ".2f")
    return _by_function(part, "Variant", rows)


def mechanisms(part: Findings) -> Table:
    benchmark, table = part.benchmark, part["mechanisms"]
    of_colony = {
        "edges": ("Edges", ".3g"),
        "raw_communities": ("Communities found", ".2f"),
        "kept_communities": ("Kept", ".2f"),
        "mean_conductance": ("Conductance", ".3g"),
        "spread": ("Spread", ".3g"),
        "roi_success_rate": ("ROI success", ".1%"),
        **{f"share_{s}": (f"Budget on {s}", ".1%") for s in diagnostics.spenders(benchmark)[1:]},
    }
    logged = {name: (name, ".3g") for name in diagnostics.logged(benchmark)}
    columns = of_colony | logged if diagnostics.has_colony(benchmark) else logged
    rows = [
        [Cell(row["variant"]), *(number(row[name], form) for name, (_, form) in columns.items())]
        for row in table.to_dict("records")
    ]
    return Table(["Variant", *(title for title, _ in columns.values())], rows)


def run_times(part: Findings) -> Table:
    settings = part.benchmark.settings

    def described(row: Any) -> str:
        if row.variant not in settings:
            return "imported"
        return " ".join(words(part.benchmark.departures(row.variant) or {"preset": "paper"}))

    columns: Columns = {
        "Variant": lambda row: row.variant,
        "Runs": _number("runs", ","),
        "Seconds a run": _number("seconds"),
        "μs an evaluation": lambda row: number(1e6 * row.seconds_per_evaluation),
        "Seconds in all": _number("total_seconds"),
        "Settings": described,
    }
    return tabulate(part["run_times"].itertuples(), columns)
