"""One job of a launcher: it performs its share of a sweep, and writes straight to the store."""

import os
import pickle
import re
import signal
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from myco_lab.config.plan import Task
from myco_lab.core.cores import available_cores
from myco_lab.execution.pool import Batches, run_locally
from myco_lab.execution.save_runs import keep_runs, missing_tasks
from myco_lab.execution.single_run import FinishedRun
from myco_lab.execution.warm_up import warm_up
from myco_lab.execution.worker import die_with_parent
from myco_lab.execution.worker_setup import WorkerSetup
from myco_lab.store.contents import Writer, read_store
from myco_lab.user_code.process import restore_environment

TIME_LIMIT = (
    "reached its time limit: raise hydra.launcher.timeout_min, or with Slurm let it be queued "
    "again by hydra.launcher.max_num_timeout"
)
# A batch system signals a job's processes one by one, and may send a second signal after the first.
_SIGNAL_SECONDS = 2.0


@dataclass(frozen=True)
class LauncherJob:
    """The task function. A launcher pickles it for every job, so the runs wait in `folder`."""

    folder: Path
    store: Path
    workers: int | None
    fail_fast: bool
    parent: int | None  # The sweep's process, if that is on the same machine.
    environment: dict[str, str] | None  # For a launcher that keeps its processes between sweeps.

    @property
    def permit(self) -> Path:
        """Jobs go on while this file exists."""
        return self.folder / "permit"

    def prepare(self, setup: WorkerSetup, shares: Sequence[Sequence[Task]]) -> None:
        for name, value in (("setup", setup), *enumerate(shares)):
            (self.folder / f"{name}.pickle").write_bytes(pickle.dumps(value))
        self.permit.touch()

    def error_of(self, share: int) -> str:
        return self._note(f"{share}.error")

    def traceback_of(self, run_id: str) -> str:
        return self._note(f"{run_id}.traceback")

    def _note(self, name: str) -> str:
        path = self.folder / name
        return path.read_text("utf-8") if path.exists() else ""

    def __call__(self, config: Mapping[str, Any]) -> None:
        if os.getppid() == self.parent:
            die_with_parent(os.getppid())
        if self.environment is not None:
            restore_environment({**self.environment, **config["environment"]})
        if not self._is_wanted():
            return
        note = self.folder / f"{config['share']}.error"
        note.unlink(missing_ok=True)
        try:
            with _signals_deferred() as caught:
                self._perform(config["share"], caught)
        except Exception as error:
            note.write_text(gist(f"{type(error).__name__}: {error}"), "utf-8", "replace")
            raise

    def _perform(self, share: int, caught: list[int]) -> None:
        setup, tasks = (
            pickle.loads((self.folder / f"{name}.pickle").read_bytes()) for name in ("setup", share)
        )
        if self.parent is None:  # Slurm starts a job once for each of its `tasks_per_node`.
            rank, size = os.environ.get("SLURM_PROCID", 0), os.environ.get("SLURM_NTASKS", 1)
            tasks = tasks[int(rank) :: int(size)]
        # A job that is queued again resumes like any other sweep.
        if not (tasks := missing_tasks(tasks, read_store(self.store))):
            return
        warm_up(tasks)  # This machine's processor may need kernels of its own.
        pool = run_locally(tasks, setup, self.workers or available_cores())

        def watch(outcomes: list[FinishedRun]) -> None:
            for record, _, traceback in outcomes:
                if traceback and setup.full_error:
                    path = self.folder / f"{record.run_id}.traceback"
                    path.write_text(traceback, "utf-8", "replace")
                if self.fail_fast and record.failure is not None:
                    self.permit.unlink(missing_ok=True)

        with Writer(self.store, planned=len(tasks)) as writer:
            keep_runs(self._while_wanted(pool, caught), writer, self.fail_fast, watch)

    def _while_wanted(self, pool: Batches, caught: list[int]) -> Batches:
        """A run that is killed with its job has not failed."""
        try:
            for outcomes in pool:
                if any("SIGTERM" in str(outcome.record.failure) for outcome in outcomes):
                    time.sleep(0 if caught else _SIGNAL_SECONDS)
                yield [o for o in outcomes if o.record.failure is None or not caught]
                if caught or not self._is_wanted():
                    return
        except Exception:
            if not caught:
                raise
        finally:
            pool.close()

    def _is_wanted(self) -> bool:
        if self.parent is not None and sys.platform != "win32":
            try:
                os.kill(self.parent, 0)  # Sends nothing: it only asks whether the process exists.
            except OSError:
                return False
        return self.permit.exists()


@contextmanager
def _signals_deferred() -> Iterator[list[int]]:
    """submitit requeues a job on one signal, and ignores SIGTERM. Here both end the block first."""
    caught: list[int] = []
    if "SUBMITIT_FOLDER" not in os.environ:
        yield caught
        return
    requeue = signal.Signals["SIG" + os.environ.get("SUBMITIT_PREEMPT_SIGNAL", "USR2")]
    usual: dict[int, Any] = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (signal.SIGTERM, requeue)
    }
    try:
        yield caught
        if caught and requeue not in caught:
            time.sleep(_SIGNAL_SECONDS)
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
    if requeue in caught:
        signal.raise_signal(requeue)
    elif caught:
        raise RuntimeError("stopped by SIGTERM")


def gist(text: str) -> str:
    """A launcher's message or log may quote a whole traceback, which ends with the cause."""
    if re.search("timed-out too many times|DUE TO TIME LIMIT", text):
        return TIME_LIMIT
    lines = text.strip().splitlines() or [""]
    causes = [line for line in lines if re.match(r"[\w.]+Error: |s(batch|run): error: ", line)]
    return (causes or lines)[-1].removeprefix("UsageError: ")
