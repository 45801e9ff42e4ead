"""The tables that a sweep prints."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

import numpy as np

from myco_lab.analysis.digits import EXACT, TO_TOLERANCE, count_beaten
from myco_lab.analysis.order import has_result, outcome_of, standings_of
from myco_lab.config.plan import Plan
from myco_lab.core.arrays import Floats, without_overflow
from myco_lab.core.tables import Table, printable
from myco_lab.core.words import count
from myco_lab.store.contents import Contents
from myco_lab.store.labels import suite_labels, variant_labels
from myco_lab.store.records import Record, Series

_MOST_CASE_COLUMNS = 12

# A suite's label, a dimension, a budget and a function.
Case = tuple[str, int, int, int]
Results = dict[Case, list[Record]]


class Names:
    """The labels that `load_runs` gives, made safe for a terminal."""

    def __init__(self, series: Sequence[Series], records: Iterable[Record]) -> None:
        self._variants, self._suites = variant_labels(series), suite_labels(series)
        self._problems = {
            (self.suite(record.series), record.function): str(record.extras["problem"])
            for record in records
            if record.extras and "problem" in record.extras
        }

    def variant(self, series: Series) -> str:
        return printable(self._variants[series.variant_id])

    def suite(self, series: Series) -> str:
        return printable(self._suites[series.suite_id])

    def problem(self, suite: str, function: int) -> str:
        return printable(self._problems.get((suite, function), f"F{function}"))

    def cover(self, cases: Sequence[Case]) -> bool:
        """Whether all these problems have names."""
        return all((suite, function) in self._problems for suite, _, _, function in cases)

    def run(self, record: Record) -> str:
        suite = self.suite(record.series)
        case = f"{suite} {self.problem(suite, record.function)} D={record.dim}"
        return f"{self.variant(record.series)}, {case}, run {record.run}"


def print_table(heads: Sequence[str], rows: Sequence[Sequence[object]], texts: int = 1) -> None:
    print(*Table.of(heads, rows, texts).to_lines(), sep="\n")


def print_plan(plan: Plan, contents: Contents, names: Names) -> None:
    tally = Counter((task.recipe, contents.has_succeeded(task.run_id)) for task in plan.tasks)
    rows = [
        (names.variant(r.series), names.suite(r.series), tally[r, True], tally[r, False])
        for r in plan.recipes
    ]
    print()
    print_table(("variant", "suite", "done", "to do"), rows, texts=2)


def print_results(plan: Plan, contents: Contents, names: Names) -> None:
    """The plan's own runs, whatever else the store holds."""
    scores: dict[str, Results] = {
        names.variant(recipe.series): defaultdict(list) for recipe in plan.recipes
    }
    planned: Counter[tuple[str, Case]] = Counter()
    measures = set()
    niching: dict[str, dict[Case, list[Mapping[str, float]]]] = defaultdict(dict)
    for task in plan.tasks:
        label, series = names.variant(task.recipe.series), task.recipe.series
        case = names.suite(series), task.dim, task.budget, task.function
        planned[label, case] += 1
        record = contents.runs.get(task.run_id)
        if record and record.extras and "peak_ratio" in record.extras:
            niching[label].setdefault(case, []).append(record.extras)
        elif record and has_result(record):
            scores[label][case].append(record)
            measures.add("value" if record.optimum is None else "error")
    if niching:
        _print_optima(niching, planned, names)
        scored = {case for cases in niching.values() for case in cases}
        planned = Counter({key: runs for key, runs in planned.items() if key[1] not in scored})
    if not measures:
        return
    measure = " or ".join(sorted(measures))
    if len(scores) == 1:
        _print_variant(*next(iter(scores.items())), planned, measure, names)
    else:
        _print_comparison(scores, planned, measure, names)


def _print_optima(
    runs: dict[str, dict[Case, list[Mapping[str, float]]]],
    planned: Counter[tuple[str, Case]],
    names: Names,
) -> None:
    """One variant has a row for each function. Several have a row each."""

    def row(label: str, cases: Sequence[Case]) -> tuple[str, ...]:
        own = [runs[label][case] for case in cases]
        means = []
        for measure in ("peak_ratio", "f1"):
            by_case = [statistics.mean(run[measure] for run in case) for case in own]
            means.append(statistics.mean(by_case))
        done = _share(sum(map(len, own)), sum(planned[label, case] for case in cases))
        return (done, *(f"{mean:.3f}" for mean in means))

    if len(runs) == 1:
        (label,) = runs
        cases = sorted(runs[label], key=lambda case: (case[0], case[3]))
        heads = _case_names(cases, names)
        rows = [(name, *row(label, [case])) for name, case in zip(heads, cases, strict=True)]
        rows.append(("all", *row(label, cases)))
        print(f"\n{label}: the share of the global optima found, and F1\n")
    else:
        cases = [*set.intersection(*map(set, runs.values()))]
        if not cases:
            return
        rows = sorted(((label, *row(label, cases)) for label in runs), key=lambda r: -float(r[2]))
        print(f"\nMeans over {count(len(cases), 'case')} that all have run\n")
    print_table(("function" if len(runs) == 1 else "variant", "runs", "peak ratio", "F1"), rows)


def _print_variant(
    label: str, scores: Results, planned: Counter[tuple[str, Case]], measure: str, names: Names
) -> None:
    cases = sorted(case for _, case in planned)
    suites = list(dict.fromkeys(case[0] for case in cases))
    has_constraints = _has_constraints([scores])
    rows = []
    for case in cases:
        suite, dim, budget, function = case
        values = [*map(outcome_of, scores[case])]
        figures = ["-"] * 3
        if values:
            figures = [_outcome(min(values)), _outcome(_median(values)), _mean(values)]
        if has_constraints:
            figures.insert(0, _feasible(scores[case]))
        name = names.problem(suite, function)
        if len(suites) > 1:
            name = f"{suite} {name}"
        rows.append((name, dim, f"{budget:,}", _share(len(values), planned[label, case]), *figures))
    print(f"\n{label} on {', '.join(suites)}: final {measure}\n")
    counts = ["runs", "feasible"] if has_constraints else ["runs"]
    print_table(("function", "D", "budget", *counts, "best", "median", "mean ± std"), rows)


def _print_comparison(
    scores: dict[str, Results], planned: Counter[tuple[str, Case]], measure: str, names: Names
) -> None:
    medians = {
        label: {case: _median([*map(outcome_of, runs)]) for case, runs in cases.items()}
        for label, cases in scores.items()
    }
    cases = sorted({case for _, case in planned})
    finished = [label for label in medians if medians[label]]
    common = [case for case in cases if all(case in medians[label] for label in finished)]
    ranks: dict[str, list[float]] = {label: [] for label in medians}
    for case in common:
        for label, rank in _ranks({label: scores[label][case] for label in finished}).items():
            ranks[label].append(rank)
    wanted: Counter[str] = Counter()
    for (label, _), runs in planned.items():
        wanted[label] += runs
    shown = cases if len(cases) <= _MOST_CASE_COLUMNS else []
    has_constraints = _has_constraints(scores.values())
    rows = []
    for label in sorted(medians, key=lambda label: sum(ranks[label]) or math.inf):
        runs_done = [*chain(*scores[label].values())]
        row = [label, _share(len(runs_done), wanted[label])]
        if has_constraints:
            row.append(_feasible(runs_done))
        row.append(f"{statistics.mean(ranks[label]):.2f}" if ranks[label] else "-")
        own = medians[label]
        row += [_outcome(own[case], 3) if case in own else "-" for case in shown]
        rows.append(row)
    print(f"\nMean rank by median {measure}, over {count(len(common), 'case')} that all have run")
    if shown:
        print(f"and the median {measure} in each case")
    print()
    counts = ["runs", "feasible"] if has_constraints else ["runs"]
    table = Table.of(("variant", *counts, "rank", *_case_names(shown, names)), rows)
    # Names are too long to stand side by side.
    is_turned = len(rows) < len(shown) and names.cover(shown)
    print(*(table.transposed("variant") if is_turned else table).to_lines(), sep="\n")


def _has_constraints(results: Iterable[Results]) -> bool:
    runs = (run for own in results for case in own.values() for run in case)
    return any(run.is_constrained for run in runs)


def _feasible(runs: Iterable[Record]) -> str:
    return f"{sum(run.violation == 0 for run in runs):,}"


def _ranks(runs: dict[str, list[Record]]) -> dict[str, float]:
    """From 1 for the lowest median, with ties averaged. Errors tie where they do in a report."""
    records = [*chain(*runs.values())]
    ends = np.cumsum([*map(len, runs.values())])
    standings = np.split(standings_of(records), ends[:-1])
    medians = np.array([*map(_median, standings)])
    precision = TO_TOLERANCE if all(record.optimum is not None for record in records) else EXACT
    ranks = len(runs) + 0.5 - count_beaten(medians, [precision] * len(runs))
    return dict(zip(runs, ranks.tolist(), strict=True))


def _case_names(cases: Sequence[Case], names: Names) -> list[str]:
    """Each names its function, and whatever else differs among them."""
    words = [
        (suite, names.problem(suite, f), f"D={dim}", f"budget={budget}")
        for suite, dim, budget, f in cases
    ]
    needed = [len({case[i] for case in cases}) > 1 for i in (0, 1)]
    budgets = len({case[:3] for case in cases}) > len({case[:2] for case in cases})
    # A name tells its problem's size too, if it has only one.
    if names.cover(cases) and len({name[:2] for name in words}) == len(words):
        needed[1] = budgets = False
    keep = needed[0], True, needed[1], budgets
    return [" ".join(word for word, kept in zip(name, keep, strict=True) if kept) for name in words]


def _median(values: Sequence[float] | Floats) -> float:
    return without_overflow(statistics.median, np.array(values))


def _mean(values: Sequence[float]) -> str:
    """That of the feasible runs alone would flatter the variant."""
    if math.inf in values:
        return f"{values.count(math.inf):,} infeasible"
    spread = f" ± {_figure(_deviation(values))}" if len(values) > 1 else ""
    return _figure(statistics.mean(values)) + spread


def _deviation(values: Sequence[float]) -> float:
    try:
        return statistics.stdev(values)
    except OverflowError:
        return math.inf


def _share(done: int, planned: int) -> str:
    return f"{done:,}" if done == planned else f"{done:,} of {planned:,}"


def _outcome(number: float, digits: int = 5) -> str:
    return "infeasible" if number == math.inf else _figure(number, digits)


def _figure(number: float, digits: int = 5) -> str:
    return f"{number:.{digits}g}"
