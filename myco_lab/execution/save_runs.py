"""Carries out a plan: finds what a store lacks, and keeps each run as it finishes."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from pathlib import Path

from myco_lab.config.plan import Plan, Task
from myco_lab.execution.pool import Batches
from myco_lab.execution.single_run import FinishedRun
from myco_lab.store.contents import Contents, Writer
from myco_lab.store.records import Series

Watch = Callable[[list[FinishedRun]], None]


def missing_tasks(tasks: Iterable[Task], contents: Contents) -> list[Task]:
    """Those never run, and those that failed."""
    return [task for task in tasks if not contents.has_succeeded(task.run_id)]


def undescribed_series(plan: Plan, contents: Contents) -> list[Series]:
    """The series that are new to the store, or that the user has given a new name."""
    known = {series.variant_id for series in contents.series}
    names = {series.variant_id: series.label for series in contents.series if series.named}

    def is_undescribed(series: Series) -> bool:
        is_renamed = series.named and names.get(series.variant_id) != series.label
        return series.variant_id not in known or is_renamed

    return [recipe.series for recipe in plan.recipes if is_undescribed(recipe.series)]


def describe(store: Path, series: Sequence[Series]) -> None:
    with Writer(store) as writer:
        for one in series:
            writer.add(one)


def keep_runs(batches: Batches, writer: Writer | None, fail_fast: bool, watch: Watch) -> None:
    """Stores what an executor yields, given a writer. `watch` sees each batch once it is safe."""
    with closing(batches):
        for outcomes in batches:
            for outcome in outcomes:
                if writer:
                    writer.add(outcome.record, outcome.trace)
            watch(outcomes)
            if fail_fast and any(outcome.record.failure is not None for outcome in outcomes):
                return
