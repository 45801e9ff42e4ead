"""Explains the difference between two variants. See docs/how-to/ablate.md.

Each choice depends only on the runs before it, and the store keeps those. So an ablation resumes
by starting again.
"""

import math
import time
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from myco_lab.analysis.benchmark import ALPHA, Benchmark
from myco_lab.analysis.contrasts import seed_residuals
from myco_lab.analysis.p_values import t_critical
from myco_lab.analysis.splitting import benchmarks_of
from myco_lab.config.naming import label_of
from myco_lab.config.plan import Plan, plan_sweep
from myco_lab.config.presets import DEFAULT_PRESET, read_preset
from myco_lab.config.recipes import changed_settings
from myco_lab.config.settings import read_value, with_settings
from myco_lab.config.variants import variant_of
from myco_lab.core.errors import UsageError
from myco_lab.store.ablations import AblationNote, Mix, parts_of, stations_of, write_note
from myco_lab.store.records import Record, digest
from myco_lab.studies.allocation import Contrast
from myco_lab.studies.command_line import (
    named_variant,
    require_one_value,
    settings_job,
    with_variant,
)
from myco_lab.studies.differences import Differences
from myco_lab.studies.path_search import Change, PathSearch
from myco_lab.studies.precision import Say, contrast_of, goal_of, reach
from myco_lab.studies.runner import Runner

USUAL_RUNS = 10

Pair = tuple[Mix, Mix]


class Ablation:
    """From the variant `against` to that of the runner's sweep. Making one checks the input.

    With no `against`, it starts from the defaults of the sweep's algorithm.
    """

    def __init__(self, runner: Runner, against: str | None, measure: str | None = None) -> None:
        sweep = runner.sweep
        self._runner, self._measure = runner, measure
        self.goal = goal_of(sweep)
        require_one_value(sweep, "runs", "seeds", "seed_offset")
        if sweep.options["debug"]:
            raise UsageError("ablate needs its store, and debug=true keeps nothing; debug with run")
        runs = read_value("runs", sweep.jobs[0]["runs"])
        self.runs: int = self.goal.first_runs if self.goal else runs
        if self.runs < 2:
            raise UsageError("ablate needs at least 2 runs to tell a step from noise; 10 is usual")
        self._jobs = [with_settings(job, {"runs": self.runs}) for job in sweep.jobs]
        self._own_plan = plan_sweep(self._jobs, sweep.wider)
        _require_one_variant(self._own_plan)

        variant = variant_of(self._jobs[0])
        algorithm = variant.algorithm.name
        rival = named_variant(against or algorithm, algorithm, must_match=True)
        base = variant_of(with_variant(self._jobs[0], rival))  # The suite may add a slot.
        self._presets = rival["preset"].value, read_preset(DEFAULT_PRESET)
        self.label = self._own_plan.recipes[0].series.label
        self.against = label_of(base, self._presets[0])
        if variant.algorithm.name != base.algorithm.name:
            raise UsageError(
                f"{self.label} and {self.against} are different algorithms, with no part to "
                f"exchange. To compare them: myco-lab run -m algorithm={variant.algorithm.name},"
                f"{base.algorithm.name}"
            )
        self.differences = Differences(variant, base)
        if not self.differences.all:
            raise UsageError(
                f"the settings give the same variant as {self.against}, so there is no difference "
                "to explain. Name another, as in: myco-lab ablate preset=strong --against paper"
            )
        self._none, self._whole = Mix(), Mix(self.differences.factors)
        # So that it is refused now, if it cannot run here.
        _require_one_variant(self._plan([self._none], 1))

        self._ids: dict[Mix, str] = {}
        self.faults: dict[Mix, str] = {}
        self._records: dict[str, Record] = {}
        self._benchmarks: list[Benchmark] = []

    @property
    def notes(self) -> list[str]:
        return self._own_plan.notes

    @property
    def runs_of_a_variant(self) -> int:
        return len(self._own_plan.tasks)

    def explain(self, say: Say = print) -> AblationNote:
        """Makes the runs, and leaves the note from which `Analysis` reads the path."""
        none, whole, factors = self._none, self._whole, self.differences.factors
        self._try([none, whole])
        for end, label in ((none, self.against), (whole, self.label)):
            if end in self.faults:
                raise UsageError(f"a run of {label} failed: {self.faults[end]}")
        say("Taking each difference out, and adding each alone.")
        steps = []
        for step in PathSearch(factors, self._compare).steps():
            steps.append(step)
            say(f"Step {len(steps)}: {self.name(step)}")

        ends = [pair for f in factors for pair in ((Mix([f]), none), (whole, whole - {f}))]
        first = self._measure_pairs(ends, 0, say) if self.goal else []
        stations = stations_of(steps)
        parts = [stations[i] | part for i, step in enumerate(steps) for part in parts_of(step)]
        say("Confirming the path on fresh seeds.")
        pairs = [(after, before) for before, after in pairwise(stations)]
        fresh = self._measure_pairs(pairs, self.runs, say, parts)

        shown = {*stations, *parts, *(mix for pair in ends for mix in pair)}
        ids = {mix: own for mix, own in self._ids.items() if mix in shown}
        tried = [run for run, r in self._records.items() if r.series.variant_id in ids.values()]
        first = sorted({*first, *tried})
        words = self._runner.provenance.words
        note = AblationNote(
            self.differences.all, steps, ids, first, sorted(fresh), time.time(), words
        )
        sizes = sorted({(t.recipe.series.suite_id, t.dim, t.budget) for t in self._own_plan.tasks})
        write_note(self._runner.sweep.store, digest(ids[none], ids[whole], sizes), note)
        return note

    def name(self, mix: Mix) -> str:
        return " + ".join(factor for factor in self.differences.factors if factor in mix)

    def _measure_pairs(
        self, pairs: Sequence[Pair], after: int, say: Say, beside: Sequence[Mix] = ()
    ) -> list[str]:
        """Makes runs numbered from `after` on, as many as the pairs need, and gives their ids."""
        pairs = [pair for pair in pairs if self._ids.keys() >= {*pair}]
        mixes = [*(mix for pair in pairs for mix in pair), *(m for m in beside if m in self._ids)]

        def plan_of(runs: int) -> Plan:
            plan = self._plan(mixes, after + runs)
            return replace(plan, tasks=[task for task in plan.tasks if task.run > after])

        def contrasts_of(benchmark: Benchmark) -> list[Contrast]:
            contrasts = (contrast_of(benchmark, [self._labels(benchmark, pair)]) for pair in pairs)
            return [contrast for contrast in contrasts if contrast]

        if not pairs:
            return []
        if not self.goal:  # A path has few variants, so even a brief search can confirm it well.
            return [r.run_id for r in self._runner.perform(plan_of(max(self.runs, USUAL_RUNS)))]
        outcome = reach(self.goal, plan_of, contrasts_of, self._runner.perform, say, self._measure)
        for line in outcome.lines:
            say(line)
        if len(pairs) > 1:
            say("That covers single steps and differences. The whole may have a wider interval.")
        return [task.run_id for task in outcome.plan.tasks]

    def _compare(self, pairs: Sequence[Pair]) -> list[Change]:
        self._try(mix for pair in pairs for mix in pair)
        return [self._change(pair) for pair in pairs]

    def _change(self, pair: Pair) -> Change:
        """On the first runs, with every function of every benchmark weighing alike."""
        if pair[0] in self.faults or pair[1] in self.faults:
            return Change(math.inf if pair[0] in self.faults else -math.inf)
        effects, variances = [], []
        for benchmark in self._benchmarks:
            labels = self._labels(benchmark, pair)
            for f in benchmark.functions:
                new, old = (benchmark.samples[label, f].measures.mean() for label in labels)
                effects.append(benchmark.measure.sign * (new - old))
                residuals = seed_residuals(benchmark, f, dict(zip(labels, (1, -1), strict=True)))
                variances.append(np.square(residuals).sum())
        total = np.sum(variances)
        freedom = (self.runs - 1) * (total**2 / np.square(variances).sum() if total else 1)
        margin = t_critical(ALPHA, freedom) * math.sqrt(total) / len(effects)
        return Change(float(np.mean(effects)), margin)

    def _labels(self, benchmark: Benchmark, pair: Pair) -> tuple[str, str]:
        runs = benchmark.all_runs.drop_duplicates("variant_id")
        labels = dict(zip(runs["variant_id"], runs["variant"], strict=True))
        return labels[self._ids[pair[0]]], labels[self._ids[pair[1]]]

    def _try(self, mixes: Iterable[Mix]) -> None:
        """Makes their first runs. A mix that is refused, or that fails a run, is a fault."""
        plans = {}
        for mix in dict.fromkeys(mixes):
            if mix not in self._ids and mix not in self.faults:
                try:
                    plans[mix] = self._plan([mix], self.runs)
                except UsageError as error:
                    self.faults[mix] = str(error)
        if not plans:
            return
        done = {r.run_id: r for r in self._runner.perform(_joined(plans.values()))}
        for mix, plan in plans.items():
            own = {task.run_id: done[task.run_id] for task in plan.tasks}
            if failure := next((r.failure for r in own.values() if r.failure), None):
                self.faults[mix] = failure
            else:
                self._ids[mix] = plan.recipes[0].series.variant_id
                self._records |= own
        if self._records:
            self._benchmarks = benchmarks_of(self._records.values(), self._measure)

    def _plan(self, mixes: Sequence[Mix], runs: int) -> Plan:
        return _joined([self._plan_one(mix, runs) for mix in dict.fromkeys(mixes)])

    def _plan_one(self, mix: Mix, runs: int) -> Plan:
        jobs = [with_settings(job, {"runs": runs}) for job in self._jobs]
        if mix == self._whole:
            return plan_sweep(jobs, self._runner.sweep.wider)
        variant = self.differences.between(mix)
        settings = settings_job(changed_settings(variant))
        plan = plan_sweep([with_variant(job, settings) for job in jobs])
        # Spelt out, a mix of two presets would take several lines.
        labels = [
            *(label_of(variant, preset) for preset in self._presets),
            f"{self.against} with {self.name(mix)} of {self.label}",
            f"{self.label} with {self.name(self._whole - mix)} of {self.against}",
        ]
        label = min(labels, key=len) if mix else self.against
        recipes = {r: replace(r, series=replace(r.series, label=label)) for r in plan.recipes}
        tasks = [task._replace(recipe=recipes[task.recipe]) for task in plan.tasks]
        return Plan(list(recipes.values()), tasks, [])


def _require_one_variant(plan: Plan) -> None:
    if len({recipe.series.variant_id for recipe in plan.recipes}) > 1:
        raise UsageError(
            "ablate explains one variant: give each of its settings one value, and ablate "
            "feasibility only on suites with constraints"
        )


def _joined(plans: Collection[Plan]) -> Plan:
    recipes = [recipe for plan in plans for recipe in plan.recipes]
    return Plan(recipes, [task for plan in plans for task in plan.tasks], [])
