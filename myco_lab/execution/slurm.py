"""Follows a sweep's jobs in Slurm's queue.

submitit would ask the accounting, which a cluster need not have, and would stop at the first job
that fails. So it only submits them.
"""

import re
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from submitit.core.utils import JobPaths
from submitit.slurm.slurm import SlurmInfoWatcher, SlurmJob

from myco_lab.core.errors import UsageError
from myco_lab.core.words import count
from myco_lab.execution.launcher_job import TIME_LIMIT, LauncherJob, gist

_LONGEST_PAUSE = 30.0
_SILENCE_SECONDS = 1800.0
_CANCELLING_SECONDS = 15.0
# The states in which a job has ended, and what they tell of the cause.
_ENDINGS = {
    "COMPLETED": "",
    "FAILED": "",
    "CANCELLED": "was cancelled",
    "TIMEOUT": TIME_LIMIT,
    "OUT_OF_MEMORY": "ran out of memory: raise hydra.launcher.mem_gb",
    "NODE_FAIL": "lost its node",
    "BOOT_FAIL": "lost its node",
    "PREEMPTED": "was pre-empted",
    "DEADLINE": "missed its deadline",
}


def largest_array() -> int | None:
    found = re.search(r"MaxArraySize\s*=\s*(\d+)", _ask("scontrol", "show", "config").stdout)
    return max(int(found[1]), 1) if found else None


class _Submitted(BaseException):
    """Leaves the launcher as it begins to wait."""


class Array:
    """The jobs of one sweep."""

    def __init__(self) -> None:
        self._ids: list[str] = []
        self._states: dict[str, str] = {}

    def submit(self, launch: Callable[[], None]) -> None:
        ids = self._ids

        class Listener(SlurmInfoWatcher):
            def register_job(self, job_id: str) -> None:
                ids.append(job_id)

            def is_done(self, *_: Any, **__: Any) -> bool:
                raise _Submitted

        usual, SlurmJob.watcher = SlurmJob.watcher, Listener()
        try:
            with suppress(_Submitted):
                launch()
        finally:
            SlurmJob.watcher = usual
        self._ids = [*dict.fromkeys(id_ for id_ in ids if "_" in id_)] or ids[:1]
        print(
            f"Slurm has the sweep as job {self._number}, in {count(len(self._ids), 'part')}.",
            flush=True,
        )

    @property
    def _number(self) -> str:
        return self._ids[0].partition("_")[0]

    def wait(self) -> None:
        """Until two looks find all jobs over, since one that is requeued ends for a moment."""
        started = answered = time.monotonic()
        looks = 0
        while looks < 2:
            time.sleep(1 if looks else min(1 + (time.monotonic() - started) / 20, _LONGEST_PAUSE))
            is_over = self._is_over()
            looks = looks + 1 if is_over else 0
            if is_over is not None:
                answered = time.monotonic()
            elif time.monotonic() - answered > _SILENCE_SECONDS:
                raise UsageError(f"squeue no longer answers; job {self._number} may be going on")

    def cancel(self) -> bool:
        """Whether the jobs are known to have ended."""
        if not self._ids:
            return False
        _ask("scancel", self._number)
        deadline = time.monotonic() + _CANCELLING_SECONDS
        while not self._is_over():
            if time.monotonic() >= deadline:
                return False
            time.sleep(0.5)
        return True

    def _is_over(self) -> bool | None:
        """None if Slurm does not answer."""
        words = "--noheader", "--array", "--states=all", "--format=%i %T"
        answer = _ask("squeue", *words, f"--jobs={self._number}")
        if answer.returncode and "Invalid job id" not in answer.stderr:  # Else long since over.
            return None
        states = dict(re.findall(r"^\s*(\S+) (\w+)\s*$", answer.stdout, re.MULTILINE))
        self._states |= states
        return all(state in _ENDINGS for state in states.values())

    def causes(self, job: LauncherJob, logs: str, shares: list[int]) -> str:
        """Why these shares were left unfinished. `logs` is submitit's pattern of folders."""
        ids = defaultdict(list)
        for share in shares:
            id_ = self._ids[share]
            paths = JobPaths(logs, id_)
            log = next((path for path in (paths.stderr, paths.stdout) if path.exists()), None)
            cause = _ENDINGS.get(self._states.get(id_, "")) or job.error_of(share)
            if not cause:
                cause = gist(log.read_text(errors="replace")) if log else ""
            if cause not in _ENDINGS.values():
                cause = f"ended with: {cause}"
            ids[cause or "was cancelled, or could not start"].append(id_)
        clauses = []
        for cause, (first, *others) in ids.items():
            more = f" (and {len(others)} more)" if others else ""
            clauses.append(f"job {first}{more} {cause}")
        return "; ".join(clauses)


def _ask(*command: str) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(command, capture_output=True, errors="replace", timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(command, 1, "", str(error))
