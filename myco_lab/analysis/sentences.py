"""Results in plain words."""

import math
from typing import Any

from myco_lab.analysis.benchmark import MIN_RUNS
from myco_lab.analysis.rank_tests import TOO_FEW
from myco_lab.core.words import count

_OVERALL = {"error": "a geometric mean error", "value": "a mean rank"}


def named(variant: str) -> str:
    """A label in a sentence, in quotes if it has several words."""
    return f'"{variant}"' if " " in variant else variant


def setting(factor: str, level: str) -> str:
    return f"{factor}={level}"


def change(effect: float, quantity: str) -> str:
    """An effect as in "12% lower" or "40 times higher"."""
    if effect == 0:
        return "no change"
    if quantity == "value":
        return f"{_figure(100 * abs(effect))} percentiles {'better' if effect < 0 else 'worse'}"
    direction = "lower" if effect < 0 else "higher"
    if abs(effect) < math.log10(2):
        return f"{_figure(100 * abs(10**effect - 1))}% {direction}"
    if abs(effect) >= 6:
        return f"{abs(effect):.1f} orders of magnitude {direction}"
    return f"{_figure(10 ** abs(effect))} times {direction}"


def _figure(number: float) -> str:
    return f"{float(f'{number:.2g}'):,g}"


def _amount(row: Any) -> str:
    effect, low, high = (change(x, row.quantity) for x in (row.effect, row.low, row.high))
    subject = "the geometric mean error is" if row.quantity == "error" else "its runs rank"
    return f"{subject} {effect} (95% interval: {low} to {high})"


def _by_function(row: Any) -> str:
    """As in "lowers the error on 9 of 12 functions and raises it on 1"."""
    counts = sorted([(row.wins, "lowers"), (row.losses, "raises")], key=lambda own: -own[0])
    (most, verb), (fewer, other_verb) = counts
    text = f"{verb} the {row.quantity} on {most} of {count(row.functions, 'function')}"
    return f"{text} and {other_verb} it on {fewer}" if fewer else text


def verdict_sentence(row: Any, subject: str, baseline: str) -> str:
    """A row that `effects.judge` has judged."""
    if row.verdict == TOO_FEW:
        text = (
            f"Too few runs to compare {subject} with {baseline}: a conclusion needs "
            f"{MIN_RUNS} successful runs of each on the same function."
        )
    elif row.verdict == "identical":
        text = f"{subject} and {baseline} give the same {row.quantity} in every run."
    elif row.verdict == "no detectable effect":
        text = f"No detectable effect of {subject} against {baseline}"
        if row.low <= 0 <= row.high:
            low, high = change(row.low, row.quantity), change(row.high, row.quantity)
            text += f"; the interval rules out {_OVERALL[row.quantity]} more than {low} or {high}."
        else:
            text += f" once the number of comparisons is allowed for. Taken alone, {_amount(row)}."
    elif row.verdict == "depends on the function":
        text = (
            f"{subject} {_by_function(row)}, against {baseline}. No effect is established on "
            f"average: {_amount(row)}."
        )
    elif row.wins or row.losses:
        text = f"{subject} {_by_function(row)}, against {baseline}. Overall, {_amount(row)}."
    else:
        text = (
            f"{subject} {row.verdict} the {row.quantity} on average, against {baseline}: "
            f"{_amount(row)}. No single function establishes it."
        )
    if row.failed_runs:
        text += f" This leaves out {count(row.failed_runs, 'failed run')}, which may bias it."
    if row.cases_left_out and row.verdict != TOO_FEW:
        text += f" It leaves out {count(row.cases_left_out, 'case')} with too few runs."
    return text


def pair_sentence(row: Any) -> str:
    return verdict_sentence(row, named(row.variant), named(row.baseline))


def confounded_sentence(row: Any) -> str:
    return (
        f"{named(row.variant)} and {named(row.baseline)} differ in several settings "
        f"({row.differences}), so none of them gets the credit. {pair_sentence(row)}"
    )


def interaction_sentence(row: Any) -> str:
    both = setting(row.factor, row.level), setting(row.other_factor, row.other_level)
    outcome = "the error is" if row.quantity == "error" else "runs rank"
    return (
        f"{row.factor} and {row.other_factor} interact: with both {' and '.join(both)}, {outcome} "
        f"{change(row.effect, row.quantity)} than their separate effects predict, against "
        f"{setting(row.factor, row.baseline)} and {setting(row.other_factor, row.other_baseline)}."
    )
