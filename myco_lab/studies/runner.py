"""Gets the runs that a study asks for: from the store, or else from an executor."""

import sys
from collections.abc import Sequence

from myco_lab.config.composition import Sweep
from myco_lab.config.plan import Plan, Task
from myco_lab.core.compiled.kernels import on_first_compile
from myco_lab.core.cores import available_cores
from myco_lab.core.errors import UsageError
from myco_lab.core.words import count
from myco_lab.execution.debugging import run_here
from myco_lab.execution.launchers import LOCAL_LAUNCHERS, launch, launcher_name
from myco_lab.execution.pool import Batches, run_locally
from myco_lab.execution.save_runs import describe, keep_runs, missing_tasks, undescribed_series
from myco_lab.execution.single_run import FinishedRun
from myco_lab.execution.warm_up import warm_up
from myco_lab.execution.worker_setup import WorkerSetup, wants_full_error
from myco_lab.store.contents import Contents, Writer, read_store
from myco_lab.store.records import Record
from myco_lab.studies.progress import Progress, heartbeat
from myco_lab.studies.provenance import Provenance


class Runner:
    """Carries out plans as the sweep's options say. `contents` follows the store."""

    def __init__(self, sweep: Sweep) -> None:
        is_dask = sweep.options["executor"] == "dask"
        if sweep.options["executor.address"] and not is_dask:
            raise UsageError("executor.address is a Dask scheduler's; add executor=dask")
        if is_dask and launcher_name(sweep):
            raise UsageError("choose either executor=dask or a hydra/launcher, not both")
        self.sweep = sweep
        self.contents = Contents() if sweep.options["debug"] else read_store(sweep.store)
        self.provenance = Provenance(sweep)
        self._tracebacks: set[str] = set()

    def missing(self, plan: Plan) -> list[Task]:
        return missing_tasks(plan.tasks, self.contents)

    def perform(self, plan: Plan) -> list[Record]:
        """A record for each task, failed or not, as one step of a longer study."""
        is_plain = self.sweep.options["debug"]
        self.execute(plan, Progress(self.missing(plan), is_step=True, is_plain=is_plain))
        if lacking := sum(task.run_id not in self.contents.runs for task in plan.tasks):
            raise UsageError(f"{count(lacking, 'run')} did not finish; the same command goes on")
        return [self.contents.runs[task.run_id] for task in plan.tasks]

    def execute(self, plan: Plan, progress: Progress) -> None:
        """Performs the tasks of `progress`, and adds their runs to the store, unless debugging."""
        sweep, contents = self.sweep, self.contents
        tasks, options = progress.tasks, sweep.options
        new_series = undescribed_series(plan, contents)
        in_use = [*new_series, *(task.recipe.series for task in tasks)]
        contents.series[:] = dict.fromkeys([*contents.series, *in_use])

        def watch(outcomes: list[FinishedRun]) -> None:
            for outcome in outcomes:
                contents.add(outcome.record)
                self._show_traceback(outcome)
            progress.update([outcome.record for outcome in outcomes])

        if options["debug"]:
            with progress:
                keep_runs(run_here(tasks, options["trace"]), None, options["fail_fast"], watch)
            return
        setup = WorkerSetup.of(plan.recipes, options) if tasks else WorkerSetup()
        if options["executor.address"] or launcher_name(sweep) not in ("", *LOCAL_LAUNCHERS):
            for recipe in plan.recipes:  # The runs are made on other machines.
                recipe.series.versions.pop("processor", None)
        if new_series and (launcher_name(sweep) or not tasks):
            describe(sweep.store, new_series)
        if not tasks:
            return
        self.provenance.keep(dict.fromkeys(task.recipe for task in tasks))
        if launcher_name(sweep):
            _compile(tasks)
            with progress:
                launch(sweep, tasks, setup, watch)
            return
        with Writer(sweep.store, planned=len(tasks)) as writer:
            for series in new_series:
                writer.add(series)
            if not options["executor.address"]:
                _compile(tasks)
            with progress:
                keep_runs(self._start(tasks, setup), writer, options["fail_fast"], watch)

    def _show_traceback(self, outcome: FinishedRun) -> None:
        """Each one once, however many runs fail at that place."""
        frames = "".join(line for line in outcome.traceback.splitlines() if line.startswith(" "))
        if frames and frames not in self._tracebacks and wants_full_error():
            self._tracebacks.add(frames)
            print(outcome.traceback, end="", file=sys.stderr, flush=True)

    def _start(self, tasks: Sequence[Task], setup: WorkerSetup) -> Batches:
        options = self.sweep.options
        workers = options["workers"] or available_cores()
        if options["executor"] == "local":
            return run_locally(tasks, setup, workers)
        try:
            from myco_lab.execution.dask_executor import run_on_dask
        except ImportError:
            raise UsageError("executor=dask needs Dask: pip install distributed") from None
        return run_on_dask(tasks, setup, workers, options["executor.address"])


def _compile(tasks: Sequence[Task]) -> None:
    def announce() -> None:
        print("Compiling kernels that are not cached yet. Other options may need more.", flush=True)

    with heartbeat("Preparing kernels"), on_first_compile(announce):
        warm_up(tasks)
