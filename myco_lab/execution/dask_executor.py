"""The Dask executor. Each of Dask's threads hands its runs to a worker process of ours.

So timeouts and crashes are handled as they are locally, and no plugin outlives its sweep.
"""

import logging
import pickle
import queue
import secrets
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from distributed import Client, KilledWorker, LocalCluster, Reschedule, WorkerPlugin, get_worker

from myco_lab.config.plan import Task
from myco_lab.config.recipes import Recipe
from myco_lab.config.sources import Code, Origin
from myco_lab.core.errors import UsageError
from myco_lab.core.version import RESULTS_VERSION
from myco_lab.execution.pool import TICK_SECONDS, Batches
from myco_lab.execution.single_run import FinishedRun
from myco_lab.execution.worker import Worker
from myco_lab.execution.worker_setup import WorkerSetup
from myco_lab.user_code.logs import quietened
from myco_lab.user_code.ownership import import_root, is_own, is_plugin

MAX_SHIPPED_BYTES = 100_000_000
_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 10
# Runs are submitted as others finish, this many at a time, to spare the scheduler.
_WINDOW = 2000


def run_on_dask(
    tasks: Sequence[Task], setup: WorkerSetup, size: int, address: str | None
) -> Batches:
    """At a scheduler's address, or else on a cluster of `size` threads on this machine."""
    host = _Host(setup)
    waiting, running = deque(tasks), dict[Any, Task]()
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with _client(address, size) as client:
        try:
            client.register_plugin(host, name=host.name)
            while waiting or running:
                batch = [
                    waiting.popleft() for _ in range(min(len(waiting), _WINDOW - len(running)))
                ]
                keys = [f"{host.name}-{task.run_id}" for task in batch]
                # Pickled by us, because Dask would look inside a tuple.
                parcels = [pickle.dumps(task) for task in batch]
                futures = client.map(_perform, parcels, key=keys, name=host.name) if batch else []
                for future, task in zip(futures, batch, strict=True):
                    running[future] = task
                    future.add_done_callback(finished.put)
                yield [_outcome(future, running.pop(future)) for future in _drain(finished)]
                if client.status != "running":
                    raise UsageError("the connection to Dask's scheduler was lost")
        except UsageError:
            raise
        except Exception as error:
            raise UsageError(f"Dask failed: {type(error).__name__}: {error}") from None
        finally:
            with suppress(Exception):
                if client.status == "running":
                    client.cancel(list(running))
                    client.unregister_worker_plugin(host.name)


@contextmanager
def _client(address: str | None, size: int) -> Iterator[Any]:
    with quietened("distributed", logging.CRITICAL), ExitStack() as stack:
        cluster = address or stack.enter_context(
            LocalCluster(
                n_workers=1,
                threads_per_worker=size,
                processes=False,
                protocol="tcp://",
                host=_LOOPBACK,
                dashboard_address=None,
                # The scheduler serves HTTP even with no dashboard.
                scheduler_kwargs={"dashboard_address": f"{_LOOPBACK}:0"},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
        )
        try:
            client = Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        yield stack.enter_context(client)


def _drain(finished: queue.SimpleQueue[Any]) -> list[Any]:
    try:
        first = finished.get(timeout=TICK_SECONDS)
    except queue.Empty:
        return []
    return [first, *(finished.get() for _ in range(finished.qsize()))]


def _outcome(future: Any, task: Task) -> FinishedRun:
    try:
        outcome: FinishedRun = pickle.loads(future.result())
    except KilledWorker:
        return FinishedRun(task.record(failure="every Dask worker that tried it died"))
    return outcome._replace(record=outcome.record._replace(series=task.recipe.series))


def _perform(parcel: bytes, name: str) -> bytes:
    return pickle.dumps(get_worker().plugins[name].perform(pickle.loads(parcel)))


class _Host(WorkerPlugin):  # type: ignore[misc]
    """Carries the user's files to each of Dask's workers, and owns our processes there."""

    def __init__(self, setup: WorkerSetup) -> None:
        self.name = f"myco-lab-{secrets.token_hex(6)}"
        self._setup = setup
        self._results_version = RESULTS_VERSION
        paths = setup.files
        if len(setup.parcel) + sum(Path(path).stat().st_size for path in paths) > MAX_SHIPPED_BYTES:
            raise UsageError(f"the files for Dask are beyond the limit of {MAX_SHIPPED_BYTES:,} B")
        self._files = {path: Path(path).read_bytes() for path in sorted(paths)}
        # Each file's place under a worker's folder, which keeps neighbours together.
        self._places = {path: Path(path).parts[1:] for path in self._files}
        # The folders that they are imported from: on the caller's path first, as it was ordered.
        modules = [Path(path) for path in paths if is_plugin(Path(path))]
        folders = [Path(folder).resolve() for folder in setup.path if is_own(f"{folder}/_")]
        folders += map(import_root, modules)
        self._path = [folder.parts[1:] for folder in dict.fromkeys(folders)]

    def setup(self, worker: Any) -> None:
        if self._results_version != RESULTS_VERSION:
            raise UsageError(f"the Dask worker {worker.address} has another version of myco-lab")
        self._folder = tempfile.TemporaryDirectory(prefix="myco-lab-", dir=worker.local_directory)
        root = Path(self._folder.name).resolve()
        self._copies = {path: root.joinpath(*parts) for path, parts in self._places.items()}
        for path, copy in self._copies.items():
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(self._files[path])
        self._local_setup = replace(
            self._setup,
            plugins=[self._moved(plugin) for plugin in self._setup.plugins],
            files={self._moved(path): hashed for path, hashed in self._setup.files.items()},
            imports=[*map(self._moved_origin, self._setup.imports)],
            folder=".",
            path=[*sys.path, *(str(root.joinpath(*parts)) for parts in self._path)],
        )
        self._workers: dict[int, Worker] = {}
        self._is_over = False

    def teardown(self, worker: Any) -> None:
        self._is_over = True
        for process in list(self._workers.values()):
            process.kill()
            if process.task is None:  # No thread is waiting for it.
                process.stop()
        self._folder.cleanup()

    def perform(self, task: Task) -> FinishedRun:
        thread = threading.get_ident()
        if thread not in self._workers or not self._workers[thread].is_alive:
            self._workers[thread] = Worker(self._local_setup, "spawn")
        process = self._workers[thread]
        process.give(task._replace(recipe=self._moved_recipe(task.recipe)))
        outcome = process.poll()
        while not outcome and not self._is_over:
            wait([process.connection], TICK_SECONDS)
            outcome = process.poll()
        if outcome is None or self._is_over:
            process.stop()
            raise Reschedule  # This worker is closing, which is no fault of the run.
        return outcome

    def _moved(self, value: Any) -> Any:
        """A path of the user's, or a `path:function`, as it is on this machine."""
        if isinstance(value, str):
            for path in (value, value.rpartition(":")[0]):
                if path in self._copies:
                    return str(self._copies[path]) + value.removeprefix(path)
        return value

    def _moved_recipe(self, recipe: Recipe) -> Recipe:
        parameters = {key: self._moved(value) for key, value in recipe.suite.parameters.items()}
        return replace(
            recipe,
            suite=replace(recipe.suite, parameters=parameters),
            variant_code=self._moved_code(recipe.variant_code),
            suite_code=self._moved_code(recipe.suite_code),
        )

    def _moved_code(self, code: Code) -> Code:
        return replace(code, files={self._moved(k): v for k, v in code.files.items()})

    def _moved_origin(self, origin: Origin) -> Origin:
        return origin._replace(file=self._moved(origin.file))
