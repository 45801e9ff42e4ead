"""Hands a planned sweep to a Hydra launcher, packed into a bounded number of jobs."""

import copy
import logging
import os
import shutil
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from hydra._internal.callbacks import Callbacks
from hydra.core.plugins import Plugins
from hydra.core.utils import JobStatus
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf, flag_override

from myco_lab.config.composition import Sweep
from myco_lab.config.plan import Task
from myco_lab.core.cores import available_cores
from myco_lab.core.errors import UsageError
from myco_lab.core.words import count
from myco_lab.execution.launcher_job import TIME_LIMIT, LauncherJob, gist
from myco_lab.execution.save_runs import Watch
from myco_lab.execution.single_run import FinishedRun
from myco_lab.execution.worker_setup import WorkerSetup
from myco_lab.store.contents import Contents, read_store
from myco_lab.store.files import Lines, cannot_write, files_of
from myco_lab.store.records import Record
from myco_lab.user_code.logs import quietened

_POLL_SECONDS = 1.0
_MAX_JOBS = 256
LOCAL_LAUNCHERS = ("joblib", "submitit_local")
# By class, because a user's file may give a launcher any name.
_NAMES = {
    "BasicLauncher": "",
    "JoblibLauncher": "joblib",
    "LocalLauncher": "submitit_local",
    "SlurmLauncher": "submitit_slurm",
}


def launcher_name(sweep: Sweep) -> str:
    """The launcher that was chosen, or "" for Hydra's basic one, whose place the pool takes."""
    name = str(sweep.hydra_config.hydra.launcher._target_).rpartition(".")[2]
    return _NAMES.get(name, name)


def launch(sweep: Sweep, tasks: Sequence[Task], setup: WorkerSetup, watch: Watch) -> None:
    store, name = sweep.store.resolve(), launcher_name(sweep)
    is_local, workers = name in LOCAL_LAUNCHERS, sweep.options["workers"]
    array, most_jobs = None, _MAX_JOBS
    if name == "submitit_slurm" and shutil.which("squeue"):
        from myco_lab.execution import slurm

        array = slurm.Array()
        most_jobs = min(most_jobs, slurm.largest_array() or most_jobs)
    # submitit_local starts all its jobs at once, so the local launchers get one job a worker.
    shares = _by_run(tasks, workers or available_cores()) if is_local else pack(tasks, most_jobs)
    try:  # In the store, because every machine can reach that.
        job = LauncherJob(
            Path(tempfile.mkdtemp(prefix=".launcher-", dir=store)),
            store,
            workers=1 if is_local else workers,
            fail_fast=sweep.options["fail_fast"],
            parent=os.getpid() if is_local else None,
            environment=dict(os.environ) if name == "joblib" else None,
        )
        job.prepare(setup, shares)
    except OSError as error:
        raise cannot_write(store, error) from None
    config = _for_jobs(sweep.hydra_config, job.folder)
    watcher = _Watcher(job, tasks, watch)
    watcher.start()
    cause, is_folder_needed = "", True
    try:
        if array:
            array.submit(lambda: _run_jobs(config, job, len(shares)))
            array.wait()
        else:
            _run_jobs(config, job, len(shares))
    except KeyboardInterrupt:
        job.permit.unlink(missing_ok=True)
        with suppress(KeyboardInterrupt):  # A second one only ends the waiting.
            is_folder_needed = not (array.cancel() if array else is_local)
        raise
    except Exception as error:  # A cluster's other jobs keep their permit, and go on.
        cause = gist(str(error)) or type(error).__name__
        cause = f"a job {cause}" if cause == TIME_LIMIT else cause
    finally:
        lacking = watcher.finish()
        if not is_folder_needed:
            shutil.rmtree(job.folder, ignore_errors=True)
    if array and not cause and lacking and job.permit.exists():
        unfinished = [
            i for i, share in enumerate(shares) if any(t.run_id in lacking for t in share)
        ]
        cause = array.causes(job, config.hydra.launcher.submitit_folder, unfinished)
    if cause and lacking:
        raise UsageError(
            f"the {name} launcher failed: {cause}. The same command does the "
            f"{count(len(lacking), 'run')} left (its logs: {job.folder})"
        )
    shutil.rmtree(job.folder, ignore_errors=True)


def _by_run(tasks: Sequence[Task], jobs: int) -> list[list[Task]]:
    return [list(tasks[first::jobs]) for first in range(min(jobs, len(tasks)))]


def pack(tasks: Sequence[Task], most_jobs: int) -> list[list[Task]]:
    """A job for each variant. If they are too many, they are dealt out in turn."""
    numbers: dict[str, int] = {}
    shares = defaultdict(list)
    for task in tasks:
        number = numbers.setdefault(task.recipe.series.variant_id, len(numbers))
        shares[number % most_jobs].append(task)
    return list(shares.values())


def _for_jobs(master: DictConfig, folder: Path) -> DictConfig:
    """A copy in which Hydra's own files go to the folder, and it logs nothing, unless asked to."""
    config = copy.deepcopy(master)
    hydra = config.hydra
    with flag_override(hydra, ["readonly", "struct"], False):
        written = cast(dict[str, Any], OmegaConf.to_container(hydra.sweep))["dir"]
        if written == "." or written.startswith("multirun/${now:"):
            hydra.sweep.dir = str(folder).replace("${", "\\${")
        for key in ("hydra_logging", "job_logging"):
            if hydra.runtime.choices.get(f"hydra/{key}") == "default":
                hydra[key] = {"version": 1, "root": None}
    return config


@dataclass(frozen=True)
class _Composed:
    """In place of Hydra's loader, which would compose again from files that may have changed."""

    def load_sweep_config(self, master: DictConfig, overrides: list[str]) -> DictConfig:
        config = copy.deepcopy(master)
        with flag_override(config, ["readonly", "struct"], False):
            config.share = int(overrides[0].partition("=")[2])
            config.environment = OmegaConf.to_container(config.hydra.job.env_set, resolve=True)
        return config


def _run_jobs(config: DictConfig, job: LauncherJob, number: int) -> None:
    context = HydraContext(cast(Any, _Composed()), Callbacks(config))
    launcher = Plugins.instance().instantiate_launcher(context, job, config)
    with quietened("submitit", logging.ERROR):
        ended = launcher.launch([[f"+share={i}"] for i in range(number)], 0)
    for returned in ended:
        if returned.status is not JobStatus.COMPLETED:
            _ = returned.return_value  # Raises what the job raised.


class _Watcher(threading.Thread):
    """Follows the jobs through the files that they add to the store.

    Failures wait until the end, since a job that is queued again tries them again.
    """

    def __init__(self, job: LauncherJob, tasks: Sequence[Task], watch: Watch) -> None:
        super().__init__(daemon=True)
        self._job, self._store, self._watch = job, job.store, watch
        self._failures: dict[str, Record] = {}
        self._series = {task.run_id: task.recipe.series for task in tasks}
        self._awaited = {task.run_id for task in tasks}
        self._sizes = {path: path.stat().st_size for path in files_of(job.store, "runs")}
        self._is_over = threading.Event()

    def run(self) -> None:
        next_look = 0.0
        while not self._is_over.wait(_POLL_SECONDS):
            started = time.monotonic()
            if started < next_look:
                self._watch([])
                continue
            self._look()
            next_look = started + 10 * (time.monotonic() - started)

    def finish(self) -> set[str]:
        """Returns the ids of the runs that no job has made."""
        self._is_over.set()
        self.join()
        self._look()
        # What another sweep finished first, the jobs have skipped.
        self._pass_on([r for r in read_store(self._store).runs.values() if r.failure is None])
        failed = sorted(self._failures.keys() & self._awaited)
        self._watch(
            [FinishedRun(self._failures[i], None, self._job.traceback_of(i)) for i in failed]
        )
        return self._awaited - self._failures.keys()

    def _look(self) -> None:
        contents = Contents()
        for path in files_of(self._store, "runs"):
            try:
                size = path.stat().st_size
                if path.suffix != ".gz" and self._sizes.get(path) != size:
                    self._sizes[path] = size
                    contents.read(Lines(path))
            except FileNotFoundError:
                continue
        self._pass_on(list(contents.runs.values()))

    def _pass_on(self, records: list[Record]) -> None:
        # The store's copy of a series is not the sweep's own, by which its runs are looked up.
        records = [r._replace(series=self._series.get(r.run_id, r.series)) for r in records]
        self._failures |= {r.run_id: r for r in records if r.failure is not None}
        new = [r for r in records if r.run_id in self._awaited and r.failure is None]
        self._awaited -= {record.run_id for record in new}
        self._watch([*map(FinishedRun, new)])
