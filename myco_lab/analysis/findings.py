"""Every table, computed once and only when asked for."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from myco_lab.analysis import (
    factorial,
    feasibility,
    mechanisms,
    ranking,
    sensitivity,
    sentences,
    summaries,
)
from myco_lab.analysis.benchmark import ALPHA, KEY_COLUMNS, Benchmark
from myco_lab.analysis.comparison import comparison_rows
from myco_lab.analysis.defaults import departures
from myco_lab.analysis.design import Comparison, Design, Factorial, read_designs
from myco_lab.analysis.effects import judge, measure_pairs
from myco_lab.analysis.measures import ERROR
from myco_lab.analysis.names import with_problems
from myco_lab.analysis.paths import Paths
from myco_lab.analysis.rank_tests import TOO_FEW, holm
from myco_lab.analysis.splitting import split_runs
from myco_lab.analysis.view import View
from myco_lab.core.cores import on_all_cores
from myco_lab.core.errors import unknown
from myco_lab.store.frames import load_traces

MAX_SHOWN = 40
_RUNS_WORTH_A_FORK = 2_000


class Findings:
    """The tables of one benchmark. `study` supplies what depends on the others too."""

    def __init__(self, benchmark: Benchmark, study: "Study") -> None:
        self.benchmark = benchmark
        self.study = study
        self.tables: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in TABLES:
            raise unknown("table", name, TABLES)
        if name not in self.tables:
            self.tables[name] = with_problems(TABLES[name](self), self.benchmark.names)
        return self.tables[name]

    @cached_property
    def designs(self) -> list[Design]:
        return read_designs(self.benchmark, self.chosen_baseline)

    @cached_property
    def parameters(self) -> list[sensitivity.Parameter]:
        return sensitivity.swept_parameters(self.benchmark, self.designs)

    @cached_property
    def is_one_ablation(self) -> bool:
        """Then the page keeps to its path: averages over what a search tried would blur that."""
        return self.study.paths.hold_all_of(self.benchmark)

    @property
    def chosen_baseline(self) -> str | None:
        baseline = self.study.view.baseline
        return baseline if baseline in self.benchmark.variants else None

    @cached_property
    def has_tested_pair(self) -> bool:
        tests = self["pairwise_by_function"]
        return not tests.empty and bool(tests["p_holm"].notna().any())

    @cached_property
    def studied(self) -> str | None:
        """The algorithm that any others are rivals of: Myco, or the user's with most variants."""
        benchmark = self.benchmark
        if benchmark.variants_of(sentences.MYCO):
            return sentences.MYCO
        own = {s["algorithm"] for v, s in benchmark.settings.items() if benchmark.sources[v]}
        return max(sorted(own), key=lambda name: len(benchmark.variants_of(name)), default=None)

    @cached_property
    def reference(self) -> str:
        """The user's baseline, or the variant nearest to the defaults. Results play no part."""
        benchmark = self.benchmark
        first = benchmark.variants[0]
        algorithm = self.studied or benchmark.settings.get(first, {}).get("algorithm")
        variants = benchmark.variants_of(algorithm)
        preset = next((d.preset for d in self.designs if d.algorithm == algorithm), {})

        def distance(variant: str) -> int:
            usual = {**benchmark.own_defaults[variant], **preset}
            return len(departures(benchmark.settings[variant], usual))

        nearest = min(variants, key=distance, default=first)
        return self.chosen_baseline or nearest

    @cached_property
    def rivals(self) -> list[str]:
        """Who is set against the reference: all if the user chose it, else other algorithms."""
        own = next((d.variants for d in self.designs if self.reference in d.variants), [])
        skipped = {self.reference} if self.chosen_baseline else {self.reference, *own}
        return [variant for variant in self.order if variant not in skipped]

    @cached_property
    def ablations(self) -> list[summaries.VariantGroup]:
        return summaries.ablations(self.designs)

    @cached_property
    def order(self) -> list[str]:
        """Every variant: by average rank, then those that could not be ranked."""
        ranked = self["ranks"].get("variant", [])
        return list(dict.fromkeys([*ranked, *self.benchmark.variants]))

    @cached_property
    def shown(self) -> list[str]:
        """The variants that figures and pairwise tests have room for, the reference among them."""
        ran = [variant for variant in self.order if self.benchmark.functions_of([variant])]
        return self.best(ran, MAX_SHOWN)

    def best(self, variants: Sequence[str], most: int) -> list[str]:
        """The first so many. The last gives way to the reference, if that came later."""
        if self.reference in variants[most:]:
            return [*variants[: most - 1], self.reference]
        return list(variants[:most])

    @cached_property
    def measured(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The one-factor comparisons before they are judged, and their tests by function."""
        found = [(d.algorithm, comparison) for d in self.designs for comparison in d.comparisons]
        if not found:
            return pd.DataFrame(), pd.DataFrame()
        names = pd.DataFrame([_name(*own) for own in found])
        table, tests = measure_pairs(self.benchmark, [own.pairs for _, own in found])
        by_function = names.merge(tests, left_index=True, right_on="family").drop(columns="family")
        return names.join(table).assign(variants=[_lone_pair(c) for _, c in found]), by_function

    def measure_variants(self, pairs: Sequence[tuple[str, str]]) -> pd.DataFrame:
        """Whole variants against each other, before they are judged."""
        if not pairs:
            return pd.DataFrame()
        rows = [(*pair, self._differences(*pair)) for pair in pairs]
        names = pd.DataFrame(rows, columns=["variant", "baseline", "differences"])
        return names.join(measure_pairs(self.benchmark, [[pair] for pair in pairs])[0])

    def _differences(self, variant: str, baseline: str) -> str:
        for design in self.designs:
            if variant in design.variants and baseline in design.variants:
                return "; ".join(
                    f"{name}: {design.level(variant, name)} against {design.level(baseline, name)}"
                    for name in design.differences(variant, baseline)
                )
        return "algorithm"

    def for_grids(self, compute: Callable[[Benchmark, Factorial], pd.DataFrame]) -> pd.DataFrame:
        tables = [
            with_columns(compute(self.benchmark, design.grid), {"algorithm": design.algorithm})
            for design in self.designs
            if design.grid
        ]
        return with_problems(stack(tables), self.benchmark.names)

    def own_rows(self, table: pd.DataFrame) -> pd.DataFrame:
        if table.empty:
            return table
        rows = table[np.all([table[k] == value for k, value in self.benchmark.key.items()], axis=0)]
        return rows.drop(columns=list(KEY_COLUMNS)).reset_index(drop=True)


class Study:
    """All the benchmarks of a frame. Claims are corrected across them."""

    def __init__(self, runs: pd.DataFrame, store: Path | None, view: View | None = None) -> None:
        self.store = store
        self.view = view = view or View()
        benchmarks = split_runs(view.select(runs), view.measure, view.at)
        self.parts = [Findings(benchmark, self) for benchmark in benchmarks]

    def gather(self, compute: Callable[[Findings], pd.DataFrame]) -> pd.DataFrame:
        return stack([with_columns(compute(part), part.benchmark.key) for part in self.parts])

    def prepare(self, *names: str) -> None:
        """Computes these tables of each benchmark, on all cores if that is worth a fork."""
        if sum(len(part.benchmark.runs) for part in self.parts) < _RUNS_WORTH_A_FORK:
            return
        wanted = [(p, name) for name in names for p in self.parts if name not in p.tables]
        tasks = [partial(part.__getitem__, name) for part, name in wanted]
        for (part, name), table in zip(wanted, on_all_cores(tasks), strict=True):
            part.tables[name] = table

    @cached_property
    def effects(self) -> pd.DataFrame:
        return judged(self.gather(lambda part: part.measured[0]), _effect_sentence)

    @cached_property
    def confounded(self) -> pd.DataFrame:
        table = self.gather(
            lambda part: part.measure_variants([p for d in part.designs for p in d.confounded])
        )
        return judged(table, sentences.confounded_sentence)

    @cached_property
    def against_baseline(self) -> pd.DataFrame:
        table = self.gather(
            lambda part: part.measure_variants([(rival, part.reference) for rival in part.rivals])
        )
        return judged(table, sentences.pair_sentence)

    @cached_property
    def interactions(self) -> pd.DataFrame:
        table = self.gather(lambda part: part.for_grids(factorial.interactions))
        if table.empty:
            return table
        table["p_holm"] = holm(table["p"])
        found = (table["p_holm"] < ALPHA) & ((table["low"] > 0) | (table["high"] < 0))
        table["verdict"] = np.select(
            [table["p"].isna(), found], [TOO_FEW, "interact"], "no detectable interaction"
        )
        return table

    @cached_property
    def paths(self) -> Paths:
        return Paths([part.benchmark for part in self.parts], self.store)

    @cached_property
    def traces(self) -> pd.DataFrame:
        ids = [run for part in self.parts for run in mechanisms.traced_run_ids(part.benchmark)]
        return load_traces(self.store, ids) if self.store and ids else pd.DataFrame({"run_id": []})


def judged(table: pd.DataFrame, sentence: Callable[[Any], str]) -> pd.DataFrame:
    if table.empty:
        return table
    table = judge(table)
    return table.assign(sentence=[sentence(row) for row in table.itertuples()])


def stack(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    filled = [table for table in tables if not table.empty]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame()


def with_columns(table: pd.DataFrame, first: dict[str, object]) -> pd.DataFrame:
    return pd.concat([pd.DataFrame(first, table.index), table], axis=1)


def _name(algorithm: str, comparison: Comparison) -> dict[str, str]:
    return {
        "algorithm": algorithm,
        "factor": comparison.factor,
        "level": comparison.level,
        "baseline": comparison.baseline,
    }


def _lone_pair(comparison: Comparison) -> str:
    """Where one pair of variants makes the whole comparison, the labels that they go by."""
    first, *others = comparison.pairs
    return "" if others else " against ".join(map(sentences.named, first))


def subject(row: Any) -> str:
    """A comparison's level."""
    return sentences.of_algorithm(row.algorithm, sentences.setting(row.factor, row.level), " with ")


def _effect_sentence(row: Any) -> str:
    sides = [subject(row), sentences.setting(row.factor, row.baseline)]
    if row.variants in ("", " against ".join(map(sentences.named, sides))):
        return sentences.verdict_sentence(row, sides[0], sides[1])
    names = row.variants.split(" against ")
    if len(names) == 2 and "=" not in row.variants:  # Both have names that the user gave them.
        sides, names = names, sides
    note = f"The comparison is {' against '.join(names)}."
    return sentences.verdict_sentence(row, sides[0], sides[1], note)


def _dimension_change(part: Findings) -> pd.DataFrame:
    """From the next lower dimension of the same suite and results version."""
    own = part.benchmark
    lower = [
        other.benchmark
        for other in part.study.parts
        if (other.benchmark.suite, other.benchmark.results_version)
        == (own.suite, own.results_version)
        and other.benchmark.dim < own.dim
        and other.benchmark.measure is own.measure is ERROR
    ]
    next_dim = max((other.dim for other in lower), default=None)
    nearest = [other for other in lower if other.dim == next_dim]
    return stack([summaries.dimension_change(other, own) for other in nearest])


def _mean_shares(part: Findings) -> pd.DataFrame:
    shares = part["variance_by_function"]
    if shares.empty:
        return shares
    return shares.groupby(["algorithm", "term"], sort=False, as_index=False)["share"].mean()


TABLES: dict[str, Callable[[Findings], pd.DataFrame]] = {
    "effects": lambda part: part.own_rows(part.study.effects),
    "effects_by_function": lambda part: part.measured[1],
    "confounded": lambda part: part.own_rows(part.study.confounded),
    "against_baseline": lambda part: part.own_rows(part.study.against_baseline),
    "path": lambda part: part.own_rows(part.study.paths.steps),
    "path_total": lambda part: part.own_rows(part.study.paths.totals),
    "differences": lambda part: part.own_rows(part.study.paths.differences),
    "sensitivity": lambda part: sensitivity.responses(part.benchmark, part.parameters),
    "main_effects": lambda part: part.for_grids(factorial.main_effects),
    "interactions": lambda part: part.own_rows(part.study.interactions),
    "variance": _mean_shares,
    "variance_by_function": lambda part: part.for_grids(factorial.variance_shares),
    "summary": lambda part: summaries.summary(part.benchmark),
    "comparison": lambda part: comparison_rows(
        part.benchmark, part["summary"], part.order, part.reference
    ),
    "feasibility": lambda part: feasibility.rates(part.benchmark),
    "designs": lambda part: feasibility.best_designs(part.benchmark),
    "failures": lambda part: summaries.failures(part.benchmark),
    "ranks": lambda part: ranking.ranks(part.benchmark),
    "friedman": lambda part: ranking.friedman(part.benchmark),
    "pairwise": lambda part: ranking.pairwise_counts(part["pairwise_by_function"]),
    "pairwise_by_function": lambda part: ranking.pairwise_tests(part.benchmark, part.shown),
    "ablation": lambda part: stack(
        [summaries.ablation_table(part.benchmark, part["summary"], own) for own in part.ablations]
    ),
    "mean_median": lambda part: summaries.mean_median(part.benchmark, part["summary"]),
    "dimension_change": _dimension_change,
    "convergence": lambda part: summaries.convergence(part.benchmark),
    "ecdf": lambda part: summaries.ecdf(part.benchmark),
    "run_times": lambda part: summaries.run_times(part.benchmark),
    "mechanisms": lambda part: mechanisms.mechanisms(part.benchmark),
    "mechanisms_over_run": lambda part: mechanisms.over_a_run(part.benchmark, part.study.traces),
}
