"""Runs that may be compared: those of one suite, dimension, budget and results version."""

from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from myco_lab.analysis.defaults import departures
from myco_lab.analysis.digits import EXACT, TO_TOLERANCE, Precision, coarsest, printed_precision
from myco_lab.analysis.measures import AOCC, ERROR, MEASURES, PEAK_RATIO, VALUE, Measure
from myco_lab.analysis.names import STORED, problem_names
from myco_lab.analysis.order import standings
from myco_lab.analysis.samples import Sample, log_errors
from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.errors import UsageError, unknown
from myco_lab.problems.protocol import checkpoints
from myco_lab.store import curves
from myco_lab.store.external import IMPORTED

ALPHA = 0.05
MIN_RUNS = 5
MAX_VARIANTS = 1024
KEY_COLUMNS = ("suite", "dim", "budget", "results_version")

_DECADES_OF_CURVES = 3


class UnmeasurableError(UsageError):
    """This benchmark lacks what was asked for, though another may have it."""


class Benchmark:
    """Every statistic is computed within one benchmark, on one measure."""

    def __init__(
        self,
        runs: pd.DataFrame,
        results_version: int,
        measure: str | None = None,
        at: int | None = None,
    ) -> None:
        self.suite = str(runs["suite_label"].iloc[0])
        self.dim = int(runs["dim"].max())
        self.budget = int(runs["budget"].max())
        self.results_version = results_version
        dims, budgets = self.span(runs["dim"]), self.span(runs["budget"])
        self.title = f"{self.suite}, D={dims}, {budgets} evaluations"
        self.stem = f"{self.suite}_D{self.dim}_{self.budget}_v{results_version}"

        self.all_runs = runs = _completed(runs).sort_values(["function", "run"], ignore_index=True)
        finished, is_infeasible = runs["status"] == "ok", runs["violation"] > 0
        has_result = finished & (is_infeasible | np.isfinite(runs["value"].astype(float)))
        has_errors = runs["error"].notna()[has_result].groupby(runs["function"]).any()
        self.has_optimum = bool(has_errors.all())
        self.has_some_optimum = bool(has_errors.any())
        is_finite = np.isfinite(runs["error" if self.has_optimum else "value"].astype(float))
        usable = finished & (is_infeasible | is_finite)
        # Overlapping seed offsets make one run under two numbers.
        is_own = usable & (runs["algorithm"] != IMPORTED) & runs["seed"].notna()
        is_repeat = is_own & runs.duplicated(["variant", "function", "budget", "seed", "value"])
        self.repeats = runs[is_repeat]
        self.runs = runs[usable & ~is_repeat]
        causes = runs["failure"].astype(object).where(~finished, "no finite value was found")
        self.failed = runs.assign(failure=causes)[~usable]
        self.functions = sorted(map(int, runs["function"].unique()))
        self.dims: dict[int, int] = dict(runs[["function", "dim"]].to_numpy().tolist())
        self.names = problem_names(runs)
        # The functions that have constraints.
        self.constrained = {*runs["function"][is_infeasible | runs["constraint_values"].notna()]}
        # In the order of the stored labels, so that a new name never changes the baseline.
        stored = STORED if STORED in runs else "variant"
        described = runs.drop_duplicates("variant").sort_values(stored)
        self.variants: list[str] = described["variant"].tolist()
        self.stored_labels = dict(zip(self.variants, described[stored], strict=True))
        if len(self.variants) > MAX_VARIANTS:
            raise UsageError(
                f"{self.title} has {len(self.variants):,} variants, beyond the limit of "
                f"{MAX_VARIANTS:,}. Choose some with --variants, or filter the frame of load_runs."
            )
        self.sources: dict[str, str] = dict(described[["variant", "source"]].to_numpy())
        self.option_sources = _dicts(described, "sources")
        self.own_defaults = _dicts(described, "defaults")
        self.settings: dict[str, dict[str, Any]] = {
            variant: settings
            for variant, algorithm, settings in described[
                ["variant", "algorithm", "settings"]
            ].to_numpy()
            if algorithm != IMPORTED
        }

        # Curves are then read at the 16 checkpoints for every run, or the finer would gain.
        self.is_coarse = "coarse" not in runs or bool(self.runs["coarse"].any())
        self.at = None if at == self.budget or self.runs.empty else at
        self.measure = self._chosen(measure)
        self.quantity = self.measure.name
        self.at = self.at and self._shared_count(self.at)

    @staticmethod
    def span(numbers: pd.Series) -> str:
        """As in "30" or "10 to 200"."""
        return " to ".join(f"{x:,}" for x in sorted({int(numbers.min()), int(numbers.max())}))

    def name(self, function: int) -> str:
        return self.names.get(function, f"F{function}")

    def _shared_count(self, at: int) -> int:
        """Where all the runs can be read, at or before `at`."""
        if at > self.budget:
            raise UnmeasurableError(f"{self.title} ends before {at:,} evaluations")
        if self._is_noisy:
            raise UnmeasurableError(f"{self.title} is noisy, so only its final points are judged")
        count = curves.shared_count(self.runs, at)
        free = self.runs[~self.runs["function"].isin(self.constrained)]
        if not count or not np.isfinite(curves.errors_at(free, [count])).all():
            raise UnmeasurableError(
                f"{self.title} has runs with no finite result recorded by {at:,} evaluations"
            )
        return count

    @property
    def _is_noisy(self) -> bool:
        return "noisy" in self.runs and bool(self.runs["noisy"].eq(True).any())

    def _chosen(self, name: str | None) -> Measure:
        if name is not None and name not in MEASURES:
            raise unknown("measure", name, MEASURES)
        usual = PEAK_RATIO if has_measure(self.runs, PEAK_RATIO) else ERROR
        measure = MEASURES[name] if name else usual
        if measure is ERROR and not self.has_optimum:
            return VALUE
        if self.at and not measure.is_anytime:
            raise UnmeasurableError(
                f"the {measure.noun} of {self.title} is known only at a run's end; "
                "for an earlier point choose the measure error or aocc"
            )
        if not self.offers(measure):
            needs = "a known optimum and no noise" if measure is AOCC else "a niching suite"
            raise UnmeasurableError(f"{self.title} has no {measure.noun}, which needs {needs}")
        return measure

    def offers(self, measure: Measure) -> bool:
        if measure is AOCC:
            return self.has_optimum and not self._is_noisy
        return measure.is_anytime or (not self.at and has_measure(self.runs, measure))

    def only(self, run_ids: Collection[str]) -> "Benchmark":
        """The same measure, on these runs alone."""
        runs = self.all_runs[self.all_runs["run_id"].isin(list(run_ids))]
        return Benchmark(runs, self.results_version, self.quantity, self.at)

    @property
    def key(self) -> dict[str, object]:
        values = self.suite, self.dim, self.budget, self.results_version
        return dict(zip(KEY_COLUMNS, values, strict=True))

    @property
    def end(self) -> int:
        """The evaluations after which runs are judged."""
        return self.at or self.budget

    @property
    def rests_on_checkpoints(self) -> bool:
        """Whether the measure is read from coarse curves."""
        return self.is_coarse and (self.measure is AOCC or self.at is not None)

    @cached_property
    def marks(self) -> Ints:
        """The evaluations at which curves are read."""
        marks = {self.end}
        for dim, budget in self.all_runs[["dim", "budget"]].drop_duplicates().to_numpy().tolist():
            marks.update(checkpoints(dim, budget))
            if not self.is_coarse:
                first = min(*marks, self.end / 10**_DECADES_OF_CURVES)
                marks.update(count for count in curves.recorded_counts(budget) if count >= first)
        return np.array(sorted(mark for mark in marks if mark <= self.end))

    @cached_property
    def rows(self) -> dict[tuple[str, int], Ints]:
        """Where in `runs` each variant has each function."""
        groups = self.runs.groupby(["variant", "function"]).indices
        return {(variant, int(function)): rows for (variant, function), rows in groups.items()}

    @cached_property
    def curves(self) -> dict[tuple[str, int], Floats]:
        """Each case's best errors (or values) so far, as (runs, marks)."""
        found = curves.errors_at(self.runs, self.marks.tolist()) if self.rows else np.empty(0)
        return {case: found[rows] for case, rows in self.rows.items()}

    @cached_property
    def violations(self) -> Floats:
        """Of each run when it is judged. Before its end, a run's is known only to be 0 or not."""
        if not self.at:
            return np.asarray(self.runs["violation"], float)
        is_feasible = np.isfinite(curves.errors_at(self.runs, [self.at])[:, 0])
        return np.where(is_feasible & (self.runs["violation"] == 0), 0, np.inf)

    def outcomes(self, measure: Measure) -> Floats:
        """A number for each successful run. An infeasible one has the worst that there is."""
        found = np.empty(len(self.runs))
        if measure is AOCC:
            # Each size has checkpoints of its own.
            for rows in self.runs.groupby(["dim", "budget"]).indices.values():
                found[rows] = curves.comparable_aocc(self.runs.iloc[rows], self.at)
        elif self.at:
            found = curves.errors_at(self.runs, [self.at])[:, 0]
        elif len(found):
            found = np.asarray(self.runs[measure.name], float)
        return np.where(self.violations > 0, 0 if measure.scale == "linear" else np.inf, found)

    @cached_property
    def results(self) -> dict[tuple[str, int], Floats]:
        """Each case's outcomes as tables and figures show them, with no stand-ins."""
        outcomes = self.outcomes(self.measure)
        return {case: outcomes[rows] for case, rows in self.rows.items()}

    @cached_property
    def samples(self) -> dict[tuple[str, int], Sample]:
        """By variant and function. A case without a successful run is absent."""
        runs = self.runs
        measures = outcomes = self.outcomes(self.measure)
        if self.measure.scale != "linear":
            for rows in runs.groupby("function").indices.values():
                outcomes[rows] = standings(outcomes[rows], self.violations[rows])
        if self.measure.scale == "log":
            measures = log_errors(outcomes, EXACT)
        elif self.measure.scale == "rank":
            values = pd.Series(outcomes).groupby(runs["function"].to_numpy())
            measures = ((values.rank() - 0.5) / values.transform("size")).to_numpy(float)
        shared = pd.factorize(runs["seed"])[0]
        seeds = np.where(runs["seed"].isna(), -1 - np.arange(len(runs)), shared)
        evaluations = runs["evaluations"].to_numpy(float).clip(max=self.end)
        return {
            case: Sample(seeds[rows], outcomes[rows], measures[rows], evaluations[rows]).rounded(
                self._precision(case)
            )
            for case, rows in self.rows.items()
        }

    def _precision(self, case: tuple[str, int]) -> Precision:
        if case[0] in self.settings or self.measure is not ERROR:
            return EXACT
        runs = self.runs.iloc[self.rows[case]]
        return printed_precision(np.concatenate([runs["error"], *runs["checkpoints"]]))

    def resolution(self, sample: Sample) -> Precision:
        """Within it, two averages of outcomes count as equal."""
        if self.measure is VALUE:
            return EXACT
        return coarsest([sample.precision, TO_TOLERANCE])

    def departures(self, variant: str) -> dict[str, Any]:
        return departures(self.settings[variant], self.own_defaults[variant])

    def variants_of(self, algorithm: str | None) -> list[str]:
        return [v for v, own in self.settings.items() if own["algorithm"] == algorithm]

    def count(self, variant: str, function: int) -> int:
        return len(self.samples.get((variant, function), ()))

    def functions_of(self, variants: Iterable[str], least: int = 1) -> list[int]:
        """The functions on which all these variants have at least `least` completed runs."""
        chosen = list(variants)
        return [f for f in self.functions if all(self.count(v, f) >= least for v in chosen)]

    def failures_of(self, variants: Iterable[str]) -> int:
        return int(self.failed["variant"].isin(list(variants)).sum()) if len(self.failed) else 0

    def infeasible(self, variants: Iterable[str], functions: Iterable[int]) -> int:
        cases = product({*variants}, functions)
        return sum(int((self.violations[self.rows[c]] > 0).sum()) for c in cases if c in self.rows)

    @cached_property
    def block(self) -> tuple[list[str], list[int]]:
        """The most cases that form a full table of variants by functions. Ranks need one."""
        has = {variant: frozenset(self.functions_of([variant])) for variant in self.variants}
        known = [functions for functions in dict.fromkeys(has.values()) if functions]
        if not known:
            return [], []
        blocks = []
        for functions in [*known, frozenset.intersection(*known)]:
            if functions:
                variants = [variant for variant in self.variants if has[variant] >= functions]
                blocks.append((variants, sorted(functions)))
        return max(blocks, key=lambda block: (len(block[0]) > 1, len(block[0]) * len(block[1])))


def _completed(runs: pd.DataFrame) -> pd.DataFrame:
    """With the columns that only some problems give, and that an older frame lacks."""
    usual = {"violation": 0.0, "success_error": 0.0, "solved_at": np.nan}
    numbers = runs.reindex(columns=[*usual]).astype(float).fillna(usual)
    return runs.assign(**numbers, constraint_values=runs.get("constraint_values"))


def _dicts(described: pd.DataFrame, column: str) -> dict[str, dict[str, Any]]:
    """By variant, from a column that only stores with the user's code have."""
    cells = described.reindex(columns=["variant", column]).to_numpy()
    return {variant: own if isinstance(own, dict) else {} for variant, own in cells}


def has_measure(runs: pd.DataFrame, measure: Measure) -> bool:
    return measure.name in runs and bool(runs[measure.name].notna().any())
