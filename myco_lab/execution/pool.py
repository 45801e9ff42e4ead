"""The local executor: one pool of worker processes for a whole sweep."""

import sys
from collections import deque
from collections.abc import Generator, Sequence
from multiprocessing.connection import wait

from myco_lab.config.plan import Task
from myco_lab.execution.single_run import FinishedRun
from myco_lab.execution.worker import Worker, start_method
from myco_lab.execution.worker_setup import WorkerSetup

TICK_SECONDS = 0.2
_MOST_ON_WINDOWS = 60  # It waits for at most 63 things at once.

# An executor yields the outcomes that have come in, at least once a tick. Closing it ends its work.
Batches = Generator[list[FinishedRun], None, None]


def run_locally(tasks: Sequence[Task], setup: WorkerSetup, size: int) -> Batches:
    size = min(size, _MOST_ON_WINDOWS) if sys.platform == "win32" else size
    waiting = deque(tasks)
    workers: list[Worker] = []
    outcomes: list[FinishedRun] = []
    try:
        while True:
            workers = [worker for worker in workers if worker.task or _is_reusable(worker)]
            for worker in workers:
                if waiting and not worker.task:
                    worker.give(waiting.popleft())
            # The workers are busy again before the caller takes its time over these.
            yield outcomes
            while waiting and len(workers) < size:
                workers.append(Worker(setup, start_method()))
                workers[-1].give(waiting.popleft())
            busy = [worker for worker in workers if worker.task]
            if not busy:
                return
            wait([worker.connection for worker in busy], TICK_SECONDS)
            outcomes = [outcome for worker in busy if (outcome := worker.poll())]
    finally:
        for worker in workers:
            worker.stop()


def _is_reusable(worker: Worker) -> bool:
    if not worker.is_alive:
        worker.stop()
    return worker.is_alive
