"""What the rows of a result file mean, in the layouts of CEC 2022, 2017 and 2024."""

from typing import NamedTuple

import numpy as np

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.errors import UsageError
from myco_lab.problems.protocol import TOLERANCE, checkpoints

# By the number of rows.
LAYOUTS = {17: "CEC 2022", 14: "CEC 2017", 1000: "CEC 2024", 1001: "CEC 2024"}
ROWS_WITH_EVALUATIONS = 17

_CEC2017_PERCENTAGES = (1, 2, 3, 5, *range(10, 101, 10))
# Many implementations finish the generation that crosses a checkpoint or the budget.
_OVERRUN = 1.05
# Half of the steps rise in a table that holds no curves at all.
_MOST_RISES = 1 / 3


class Results(NamedTuple):
    """`notes` tell the user of all that was not taken at its word."""

    counts: Ints
    errors: Floats  # (runs, counts)
    evaluations: Floats
    notes: list[str]


def interpret(table: Floats, dim: int, budget: int) -> Results:
    """A table has a column for each run, and as many rows as one of the layouts."""
    if len(table) == ROWS_WITH_EVALUATIONS:
        counts = np.array(checkpoints(dim, budget))
        errors, notes = _best_so_far(table[:-1])
        evaluations, doubts = _evaluations(table[-1], errors, counts)
        return Results(counts, errors.T, evaluations, notes + doubts)
    is_2017 = len(table) == len(_CEC2017_PERCENTAGES)
    thousandths = 10 * np.array(_CEC2017_PERCENTAGES) if is_2017 else np.arange(1, 1001)
    counts = np.maximum(budget * thousandths // 1000, 1)
    notes = []
    if len(table) > len(counts) and (table[-1] > table[-2]).all():
        table, notes = table[:-1], ["left out the last row, which is above the one before"]
    errors, doubts = _best_so_far(table)
    errors = errors[-len(counts) :]  # A row for the start does not say when it was noted.
    return Results(counts, errors.T, _bounds(errors, counts)[1], notes + doubts)


def _cell(table: Floats, place: Ints, first_row: int = 1) -> str:
    row, run = place
    return f"row {row + first_row}, run {run + 1}: {table[row, run]:.10g}"


def _best_so_far(table: Floats) -> tuple[Floats, list[str]]:
    unknown = np.isnan(table)
    unknown[-1] |= np.isinf(table[-1])
    for places, fault in (
        (unknown, "is not finite"),
        (table < -TOLERANCE, "is negative, but rows hold errors: the value less the optimum"),
    ):
        if places.any():
            raise UsageError(f"{_cell(table, np.argwhere(places)[0])} {fault}")

    # A run that is solved and then is not has a cell that was never filled in.
    blank = (table <= TOLERANCE) & (table[-1] > TOLERANCE)
    errors = np.where(blank, np.inf, table)
    best = np.minimum.accumulate(errors)
    rises = ~blank & (errors > np.maximum(best, TOLERANCE))
    for place in map(tuple, np.argwhere(rises)):
        rises[place] = not _differ_by_rounding(errors[place], best[place])
    is_above_previous = table[1:] > np.maximum(table[:-1], TOLERANCE)
    if is_above_previous[rises[1:]].sum() > _MOST_RISES * table.size:
        raise UsageError(
            f"{_cell(table, np.argwhere(rises)[0])} is above an earlier row, as are many more, "
            "but rows hold the best error so far and columns are runs"
        )
    notes = []
    for places, fault in (
        (rises, "rises above an earlier error; took the best so far"),
        (blank, "stands in a run that ends unsolved; took the best before it"),
    ):
        if places.any():
            others = f", there and in {places.sum() - 1:,} more" if places.sum() > 1 else ""
            notes.append(f"{_cell(table, np.argwhere(places)[0])} {fault}{others}")
    return np.where(rises | blank, best, errors), notes


def _differ_by_rounding(one: float, other: float) -> bool:
    """Published errors may have three digits in one row and more in the next."""

    def rounds_to(long: float, short: float) -> bool:
        return any(float(f"{long:.{decimals}e}") == short for decimals in range(2, 16))

    return rounds_to(one, other) or rounds_to(other, one)


def _bounds(errors: Floats, counts: Ints) -> tuple[Floats, Floats]:
    """The least and the most evaluations that each run can have spent, by its errors."""
    floored = np.maximum(errors, TOLERANCE)
    settled = (floored <= floored[-1]).argmax(axis=0)
    most = np.where(errors[-1] <= TOLERANCE, counts[settled], counts[-1])
    return np.append(0.0, counts)[settled], most.astype(float)


def _evaluations(stated: Floats, errors: Floats, counts: Ints) -> tuple[Floats, list[str]]:
    """The last row where the checkpoints bear it out, and otherwise the most that they allow."""
    row, budget = ROWS_WITH_EVALUATIONS, counts[-1]
    for run in np.flatnonzero(~(stated >= 0) | (stated != np.floor(stated)))[:1]:
        place = _cell(stated[np.newaxis], np.array([0, run]), row)
        raise UsageError(f"{place} is not a number of evaluations")
    solved = errors[-1] <= TOLERANCE
    least, most = _bounds(errors, counts)
    numbered = (stated == 0) | ((stated <= row) & (counts[0] > row))
    wrong = ~numbered & ((stated < least / _OVERRUN) | (stated > most * _OVERRUN))
    short = ~numbered & ~solved & (stated < budget / _OVERRUN)
    # Files do not state their budget, but errors cannot fall after a run has ended.
    longest = stated.max()
    budget_was_smaller = longest < budget / _OVERRUN and (wrong & short).any()
    if longest > budget * _OVERRUN or budget_was_smaller:
        raise UsageError(
            f"its longest run took {longest:,.0f} evaluations, but the budget is {budget:,}; "
            "give the budget that these runs had with --budget"
        )

    notes = []
    for doubted, fault in (
        (numbered, "holds the number of a checkpoint, not evaluations,"),
        (wrong, "disagrees with the checkpoints"),
    ):
        if doubted.any():
            doubted_and_solved = doubted & solved
            run = doubted_and_solved.argmax() if doubted_and_solved.any() else doubted.argmax()
            notes.append(
                f"row {row} {fault} in {doubted.sum()} of {len(stated)} runs. Run {run + 1} has "
                f"{stated[run]:,.0f}, but {'was solved' if solved[run] else 'ended'} between "
                f"{least[run]:,.0f} and {most[run]:,.0f} evaluations; took the upper bounds"
            )
    gave_up = short & ~wrong
    if gave_up.any():
        notes.append(
            f"{gave_up.sum()} of {len(stated)} runs stopped early, unsolved, within "
            f"{stated[gave_up].max():,.0f} of {budget:,} evaluations; if their budget was "
            "smaller, import them with --budget"
        )
    return np.where(numbered | wrong, most, stated), notes
