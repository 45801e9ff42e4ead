"""Results in plain words: a short clause, then a line of details, then one of intervals."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from myco_lab.analysis.benchmark import MIN_RUNS
from myco_lab.analysis.contrasts import MIN_FUNCTIONS
from myco_lab.analysis.measures import MEASURES
from myco_lab.analysis.names import carrier_of, readable
from myco_lab.analysis.rank_tests import TOO_FEW
from myco_lab.core.slots.interfaces import DEFAULTS
from myco_lab.core.words import count

MYCO = DEFAULTS["algorithm"]


def named(variant: str) -> str:
    """A label in a sentence, in quotes if it has several words."""
    return f'"{variant}"' if " " in variant else variant


def setting(factor: str, level: str) -> str:
    return f"{factor}={level}"


def of_algorithm(algorithm: str, text: str, joint: str = " ") -> str:
    """The text after its algorithm's name. The default goes unnamed, as on the command line."""
    return text if algorithm == MYCO else f"{algorithm}{joint}{text}"


def in_lines(lead: str, details: Iterable[str], intervals: str = "") -> str:
    lines = [lead, " ".join(details), intervals]
    return "\n".join(readable(" ".join(line.split())) for line in lines if line.strip())


def indented(text: str) -> str:
    """For a terminal, where only the lead starts at the margin."""
    return text.replace("\n", "\n  ")


class Unit:
    """Spells effects that are read together. The largest decides the unit of all."""

    def __init__(self, quantity: str, effects: Iterable[float]) -> None:
        self._scale = MEASURES[quantity].scale
        self._largest = max((abs(x) for x in effects if not math.isnan(x)), default=0.0)

    def change(self, effect: float) -> str:
        """As in "12% lower" or "40 times higher"."""
        if effect == 0:
            return "unchanged"
        number, unit = self._size(effect)
        words = ("better", "worse") if self._scale == "rank" else ("lower", "higher")
        return f"{number}{unit} {words[int(effect > 0)]}"

    def between(self, low: float, high: float) -> str:
        """As in "4.3 to 7.4 times lower" or "3% lower to 5% higher"."""
        if low * high <= 0:
            return f"{self.change(low)} to {self.change(high)}"
        near, far = sorted([low, high], key=abs)
        return f"{self._size(near)[0]} to {self.change(far)}"

    def _size(self, effect: float) -> tuple[str, str]:
        if self._scale == "rank":
            return _figure(100 * abs(effect)), " percentiles"
        if self._scale == "linear":
            return _figure(abs(effect)), ""
        if self._largest < math.log10(2):
            return f"{_figure(100 * abs(10**effect - 1))}%", ""
        if self._largest >= 6:
            size = abs(effect)
            return f"{size:.1f}" if size >= 1 else _figure(size), " orders of magnitude"
        factor = 10 ** abs(effect)
        return f"{factor:.2f}" if factor < 1.2 else _figure(factor), " times"


def _figure(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.12g}"


def _unit(row: Any) -> Unit:
    ends = [row.low, row.high, row.low_functions, row.high_functions]
    return Unit(row.quantity, [row.effect, row.effect_without, *ends])


def _when(row: Any) -> str:
    return "" if pd.isna(row.at) else f" after {int(row.at):,} evaluations"


def _amount(row: Any) -> str:
    measure = MEASURES[row.quantity]
    subjects = {"log": "The geometric mean error is", "rank": "Its runs rank"}
    subject = subjects.get(measure.scale, f"The mean {measure.noun} is")
    return f"{subject} {_unit(row).change(row.effect)}."


def _carried(row: Any) -> str:
    """What is left of an effect that one function carries."""
    if math.isnan(row.carrier):
        return ""
    function = carrier_of(row)
    subject = function if function[0].isupper() else "One function"
    return f"{subject} carries this: without {function}, {_unit(row).change(row.effect_without)}."


def _intervals(row: Any) -> str:
    unit = _unit(row)
    text = f"95% interval over seeds: {unit.between(row.low, row.high)}."
    if row.functions >= MIN_FUNCTIONS:
        return f"{text} Over functions: {unit.between(row.low_functions, row.high_functions)}."
    return f"{text} There are too few functions ({row.functions}) for an interval over them."


def _record(row: Any) -> str:
    """The wins and losses, if there are any."""
    if not (row.wins or row.losses):
        return ""
    counts = [("wins", row.wins), ("loses", row.losses)]
    (verb, most), (other, fewer) = sorted(counts, key=lambda own: -own[1])
    functions = count(row.functions, "function")
    return f"It {verb} on {most} of {functions} and {other} on {fewer or 'none'}."


def _lead(row: Any, subject: str, baseline: str) -> str:
    noun = MEASURES[row.quantity].noun + _when(row)
    joint = "against" if " with " in subject else "with"
    average = " on average" if row.wins or row.losses else ""
    leads = {
        TOO_FEW: f"Too few runs to compare {subject} {joint} {baseline}.",
        "identical": f"{subject} and {baseline} give the same {noun} in every run.",
        "no detectable effect": (
            f"No detectable effect of {subject} against {baseline}{_when(row)}{average}."
        ),
        "depends on the function": (
            f"The effect of {subject} against {baseline}{_when(row)} depends on the function."
        ),
    }
    return leads.get(row.verdict, f"{subject} {row.verdict} the {noun}, against {baseline}.")


def _evidence(row: Any) -> list[str]:
    record = _record(row)
    if row.verdict == TOO_FEW:
        return [record, f"That needs {MIN_RUNS} completed runs of each on the same function."]
    if row.verdict == "identical":
        return [record]
    if row.verdict == "depends on the function":
        return [record, "No effect is established on average."]
    if row.verdict == "no detectable effect":
        signs = [record, "Its interval leaves out zero." if row.low * row.high > 0 else ""]
        return [*signs, "That could be chance, given the number of tests."] if any(signs) else []
    if not record and row.functions > 1:
        untested = "The runs are too few to test single functions."
        record = "No single function establishes it." if row.ties else untested
    return [record, _amount(row), _carried(row)]


def verdict_sentence(row: Any, subject: str, baseline: str, *notes: str) -> str:
    """A row that `effects.judge` has judged. The notes join its details."""
    details = [*_evidence(row), *notes]
    if row.pairs > 1 and row.verdict != TOO_FEW:
        details.append(f"This averages {row.pairs:,} pairs of variants.")
    if row.failed_runs:
        details.append(f"It leaves out {count(row.failed_runs, 'failed run')}, which may bias it.")
    if (infeasible := getattr(row, "infeasible_runs", 0)) > 0:
        details.append(f"It counts {count(int(infeasible), 'infeasible run')} as the worst.")
    if row.cases_left_out and row.verdict != TOO_FEW:
        details.append(f"It leaves out {count(row.cases_left_out, 'case')} with too few runs.")
    intervals = "" if row.verdict in (TOO_FEW, "identical") else _intervals(row)
    return in_lines(_lead(row, subject, baseline), details, intervals)


def pair_sentence(row: Any, *notes: str) -> str:
    return verdict_sentence(row, named(row.variant), named(row.baseline), *notes)


def confounded_sentence(row: Any) -> str:
    note = f"They differ in several settings ({row.differences}), so none of them gets the credit."
    return pair_sentence(row, note)


def interaction_sentence(row: Any) -> str:
    both = setting(row.factor, row.level), setting(row.other_factor, row.other_level)
    outcome = "runs rank" if row.quantity == "value" else f"the {MEASURES[row.quantity].noun} is"
    factors = of_algorithm(row.algorithm, f"{row.factor} and {row.other_factor}", "'s ")
    amount = (
        f"With both {' and '.join(both)}, {outcome} {_unit(row).change(row.effect)} than their "
        f"separate effects predict, against {setting(row.factor, row.baseline)} and "
        f"{setting(row.other_factor, row.other_baseline)}."
    )
    return in_lines(f"{factors} interact.", [amount, _carried(row)], _intervals(row))
