"""What the page says of constraints: its caution, its two tables, and their captions."""

import math
import re
from typing import Any

import pandas as pd

from myco_lab.analysis.findings import Findings
from myco_lab.analysis.names import readable
from myco_lab.analysis.report.tables import MISSING, Columns, number, spell, tabulate
from myco_lab.analysis.sentences import named
from myco_lab.core.tables import Cell, Table
from myco_lab.core.words import at_most, count

RATES = (
    "Of whole runs. A success is a feasible run within the problem's accuracy of its optimum, or "
    "with error 0 where it states none. The success performance is CEC 2006's: the mean "
    "evaluations to a success, over the success rate. The best, median and worst value are of all "
    "runs, with the infeasible last. A dash means no known optimum, no success or no feasible run."
)
DESIGNS = (
    "Each variant's best run: the lowest feasible value, or else the least violation. A constraint "
    "holds where g ≤ 0. The variables have all their digits, since a rounded design on a "
    "constraint's edge may break it."
)

_MOST_NAMED = 5
_VALUE = ".8g"


def caution(part: Findings) -> list[str]:
    benchmark = part.benchmark
    infeasible = benchmark.runs[benchmark.violations > 0]
    if infeasible.empty:
        return []
    counts = [f"{named(v)} {n:,}" for v, n in infeasible["variant"].value_counts().items()]
    state = "ended infeasible"
    order = "after every feasible run of its problem, by its violation"
    if benchmark.at:
        state = f"had no feasible point after {benchmark.at:,} evaluations"
        order = "last on its problem"
    text = f"{len(infeasible):,} of {count(len(benchmark.runs), 'run')} {state}"
    by_variant = ", ".join(at_most(counts, _MOST_NAMED))
    sentences = [f"{text} ({readable(by_variant)})."]
    solvable = {*benchmark.runs["function"][benchmark.violations == 0]}
    if hopeless := sorted({*infeasible["function"]} - solvable):
        sentences.append(f"No run is feasible on {', '.join(map(benchmark.name, hopeless))}.")
    if benchmark.measure.scale == "linear":
        return [" ".join([*sentences, f"Such a run's {benchmark.measure.noun} is 0."])]
    sentences.append(f"Such a run is never left out: it ranks {order}.")
    if benchmark.measure.scale == "log":
        sentences.append(
            "In effects it counts as 10 to 100 times the worst feasible error there, or as 10 to "
            "100 if that is more. So an effect's size is partly a convention."
        )
    return [" ".join(sentences)]


def rates_table(part: Findings) -> Table:
    def value(column: str) -> Any:
        return lambda row: _value(getattr(row, column))

    def mean(row: Any) -> Cell:
        spread = "" if math.isnan(row.feasible_std) else spell(row.feasible_std)
        return Cell(spell(row.feasible_mean, _VALUE), True, spread)

    columns: Columns = {
        **_case(part),
        "Runs": lambda row: number(row.runs, ","),
        "Feasible": lambda row: _rate(row.feasible_rate),
        "Success": lambda row: _rate(row.success_rate),
        "Success performance": lambda row: number(row.success_performance, ",.0f"),
        **{column.title(): value(column) for column in ("best", "median", "worst")},
        "Mean of the feasible": mean,
    }
    return tabulate(part["feasibility"].itertuples(), columns)


def designs_table(part: Findings) -> Table:
    table = part["designs"]

    def listed(letter: str, form: str) -> Any:
        own = table[[name for name in table if re.fullmatch(rf"{letter}\d+", name)]]
        return lambda row: _listed(own.loc[row.Index], form)

    def violation(row: Any) -> Cell:
        if row.feasible:
            return number(0)
        size = "unbounded" if math.isinf(row.violation) else spell(row.violation)
        return Cell(f"infeasible: {size}", is_alarming=True)

    columns: Columns = {
        **_case(part),
        "Value": lambda row: number(row.value if math.isfinite(row.value) else math.nan, ".10g"),
        "Violation": violation,
        "Variables x": listed("x", ""),
        "Constraints g": listed("g", ".3g"),
    }
    return tabulate(table.itertuples(), columns)


def _case(part: Findings) -> Columns:
    """One column, since a LaTeX table that is split repeats only its first."""

    def name(row: Any) -> str:
        mark = "" if getattr(row, "feasible", True) else " (infeasible)"
        return f"{part.benchmark.name(row.function)}: {row.variant}{mark}"

    return {"Problem and variant": name}


def _value(value: float) -> Cell:
    return Cell("infeasible") if math.isinf(value) else number(value, _VALUE)


def _rate(share: float) -> Cell:
    """One run in many must not round to all, or to none."""
    return number(share, ".0%" if share in (0, 1) or 0.01 <= share <= 0.99 else ".2%")


def _listed(numbers: pd.Series, form: str) -> str:
    """As Python reads them. The columns that only larger problems have are left off."""
    if numbers.isna().all():
        return MISSING
    own = numbers.loc[: numbers.last_valid_index()]
    texts = (format(float(x), form) if math.isfinite(x) else "undefined" for x in own)
    return ", ".join(text.removesuffix(".0") for text in texts)
