"""A sweep: plans its jobs whole, gets their runs, and says how far it has come."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING

import numpy as np

from myco_lab.analysis.order import has_result, outcome_of
from myco_lab.config.composition import Sweep
from myco_lab.config.plan import Plan
from myco_lab.core.arrays import without_overflow
from myco_lab.core.words import count
from myco_lab.problems.protocol import TOLERANCE
from myco_lab.store.contents import Contents
from myco_lab.store.records import Record
from myco_lab.studies.progress import Progress, heartbeat
from myco_lab.studies.runner import Runner

if TYPE_CHECKING:
    from myco_lab.studies.allocation import Goal


@dataclass(frozen=True)
class Swept:
    """`contents` is the whole store, and `records` are the plan's own runs in it."""

    plan: Plan
    contents: Contents
    precision: Sequence[str] = ()  # What `runs=auto` came to.
    is_precise: bool = True

    @property
    def records(self) -> list[Record]:
        runs = self.contents.runs
        return [runs[task.run_id] for task in self.plan.tasks if task.run_id in runs]

    @property
    def failures(self) -> list[Record]:
        return [record for record in self.records if record.failure is not None]

    @property
    def shortfall(self) -> str:
        """What went wrong, or "" if every run succeeded."""
        failed = len(self.failures)
        skipped = len(self.plan.tasks) - len(self.records)
        unfinished = f", and {skipped:,} did not finish" if skipped else ""
        return f"{count(failed, 'run')} failed{unfinished}" if failed or skipped else ""

    @property
    def objective(self) -> float:
        """The mean log10 error, or the mean value where no optimum is known.

        On a niching suite it is the mean share of the optima that were missed. Sweeps are
        scored apart, so an infeasible run counts as the largest error or value that there is.
        """
        extras = [record.extras or {} for record in self.records]
        if ratios := [extra["peak_ratio"] for extra in extras if "peak_ratio" in extra]:
            return 1 - fmean(ratios)
        scores = [_score(record) for record in self.records if has_result(record)]
        return without_overflow(fmean, np.array(scores)) if scores else math.nan


def _score(record: Record) -> float:
    outcome = min(outcome_of(record), sys.float_info.max)
    return outcome if record.optimum is None else math.log10(max(outcome, TOLERANCE))


def perform_sweep(sweep: Sweep) -> Swept:
    """With `dry_run`, it only plans."""
    with heartbeat("Planning"):
        goal, runner = _goal(sweep), Runner(sweep)
        plan = sweep.plan(goal.first_runs if goal else 1)
    progress = Progress(runner.missing(plan), is_plain=sweep.options["debug"])
    _announce(sweep, plan, runner.contents, progress)
    if goal:
        print(goal, flush=True)
    if sweep.options["dry_run"]:
        return Swept(plan, runner.contents)
    before = sum(record.failure is None for record in runner.contents.runs.values())
    try:
        if goal is None:
            runner.execute(plan, progress)
            return Swept(plan, runner.contents)
        from myco_lab.studies.precision import run_to_precision

        outcome = run_to_precision(runner, goal)
        return Swept(outcome.plan, runner.contents, outcome.lines, outcome.is_reached)
    except KeyboardInterrupt as interrupt:
        new = sum(record.failure is None for record in runner.contents.runs.values()) - before
        if not sweep.options["debug"]:
            interrupt.add_note(f"{count(new, 'new run')} kept in {sweep.store}")
        raise


def _goal(sweep: Sweep) -> "Goal | None":
    is_asked = any(sweep.options[key] for key in ("precision", "max_runs", "runs_guard"))
    if not is_asked and all(job["runs"].value != "auto" for job in sweep.jobs):
        return None
    from myco_lab.studies.precision import goal_of  # It brings pandas, which is slow to load.

    return goal_of(sweep)


def _announce(sweep: Sweep, plan: Plan, contents: Contents, progress: Progress) -> None:
    tasks = progress.tasks
    variants = len({recipe.series.variant_id for recipe in plan.recipes})
    retried = sum(task.run_id in contents.runs for task in tasks)
    for note in plan.notes:
        print(note)
    if sweep.options["debug"]:
        print(f"debug=true: {count(len(tasks), 'run')} in this process. Nothing is stored.")
        return
    print(
        f"{count(variants, 'variant')}, {count(len(plan.tasks), 'run')}: "
        f"{len(plan.tasks) - len(tasks):,} found in {sweep.store}, {len(tasks):,} to do"
        + (f" ({retried:,} of them failed before)." if retried else "."),
        flush=True,
    )
