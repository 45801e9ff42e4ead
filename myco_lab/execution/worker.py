"""A process that performs runs, and that can be killed or lost without harm to the sweep."""

import ctypes
import faulthandler
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType
from typing import Any

from threadpoolctl import threadpool_limits

from myco_lab.config.plan import Task
from myco_lab.core.cores import can_fork
from myco_lab.core.errors import UsageError
from myco_lab.execution.isolation import State, isolated, state_of, tidied
from myco_lab.execution.single_run import FinishedRun, perform
from myco_lab.execution.threads import use_one_thread
from myco_lab.execution.warm_up import warm_up
from myco_lab.execution.worker_setup import WorkerSetup
from myco_lab.user_code.loading import make_importable
from myco_lab.user_code.logs import Logging
from myco_lab.user_code.tracebacks import explain

_PR_SET_PDEATHSIG = 1
_LEAVING_SECONDS = 2
# A batch system sends these to all of a job's processes, and means them for the job itself.
_JOB_SIGNALS = [getattr(signal, name) for name in ("SIGUSR1", "SIGUSR2") if hasattr(signal, name)]
_STARTING = threading.Lock()


def start_method() -> str:
    return "fork" if can_fork() else "spawn"


class Worker:
    """The sweep's end of a worker process. Give it a task, and poll it for the outcome."""

    def __init__(self, setup: WorkerSetup, method: str) -> None:
        context: Any = multiprocessing.get_context(method)
        self.connection, theirs = context.Pipe()
        self._scratch = tempfile.TemporaryDirectory(prefix="myco-lab-") if setup.files else None
        scratch = self._scratch and self._scratch.name
        self._process = context.Process(target=_serve, args=(theirs, os.getpid(), scratch))
        with _starting(method):
            self._process.start()
        theirs.close()
        with suppress(OSError):
            self.connection.send(setup)
        self._timeout = setup.timeout
        self._has_run = False
        self._started: float | None = None
        self.task: Task | None = None

    @property
    def is_alive(self) -> bool:
        return not self.connection.closed and bool(self._process.is_alive())

    def give(self, task: Task) -> None:
        self.task, self._started = task, None
        with suppress(OSError):  # If it has died, `poll` will say so.
            self.connection.send(task)

    def poll(self) -> FinishedRun | None:
        """The outcome of the task, once there is one."""
        was_alive = self._process.is_alive()
        try:
            while self.connection.poll():
                message = self.connection.recv()
                if isinstance(message, FinishedRun):
                    return self._finish(message)
                if message is not None:
                    raise UsageError(f"a worker could not start: {message}")
                # Importing and compiling do not count against the run's time.
                self._has_run, self._started = True, time.monotonic()
        except (EOFError, OSError):
            self._process.join(1)
            was_alive = False
        seconds = 0.0 if self._started is None else time.monotonic() - self._started
        if not was_alive:
            self.stop()
            if not self._has_run:
                raise UsageError(f"a worker could not start: it {self._fate()}")
            return self._fail(f"its worker process {self._fate()}", seconds)
        if self._timeout is not None and seconds > self._timeout:
            self.stop()
            return self._fail(f"timeout: still running after {self._timeout:g} s", seconds)
        return None

    def kill(self) -> None:
        """Kills the process, and any that a user's code started in it. Any thread may call it."""
        if self.connection.closed:
            return
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()

    def stop(self) -> None:
        if self.task is None and self.is_alive:  # It may have a pool of its own to put away.
            with suppress(OSError):
                self.connection.send(None)
                self.connection.poll(_LEAVING_SECONDS)
        self.kill()
        self._process.join()
        self.connection.close()
        if self._scratch:
            self._scratch.cleanup()

    def _fail(self, cause: str, seconds: float) -> FinishedRun:
        assert self.task is not None
        return self._finish(FinishedRun(self.task.record(failure=cause, seconds=round(seconds, 3))))

    def _finish(self, outcome: FinishedRun) -> FinishedRun:
        assert self.task is not None
        series, self.task = self.task.recipe.series, None
        return outcome._replace(record=outcome.record._replace(series=series))

    def _fate(self) -> str:
        code = self._process.exitcode
        if code >= 0:
            return f"died with exit code {code}"
        names = {number.value: number.name for number in signal.Signals}
        return f"was killed by {names.get(-code, f'signal {-code}')}"


@contextmanager
def _starting(method: str) -> Iterator[None]:
    """Keeps the caller's script from being run again, and its signal handlers from the child."""
    with _STARTING:
        main, process = sys.modules["__main__"], multiprocessing.current_process()
        usual_method = multiprocessing.get_start_method(allow_none=True)
        is_daemon = process.daemon
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _JOB_SIGNALS) if _JOB_SIGNALS else None
        if method == "spawn":
            sys.modules["__main__"] = ModuleType("__main__")
        multiprocessing.set_start_method(method, force=True)  # The child may not know joblib's.
        process.daemon = False  # As under Dask's nanny. A daemon may have no children.
        try:
            yield
        finally:
            sys.modules["__main__"], process.daemon = main, is_daemon
            multiprocessing.set_start_method(usual_method, force=True)
            if mask is not None:
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def die_with_parent(parent: int) -> None:
    """Ends this process when its parent ends, even by kill -9."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
    elif process := multiprocessing.parent_process():

        def watch() -> None:
            process.join()
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def _serve(connection: Connection, parent: int, scratch: str | None) -> None:
    """Sends None as each run starts, and then its outcome; or a text if it cannot go on."""
    for number in (signal.SIGINT, *_JOB_SIGNALS):  # Ctrl-C too is for the sweep to handle.
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        signal.signal(signal.SIGCONT, signal.SIG_DFL)
        os.setpgid(0, 0)
    die_with_parent(parent)
    use_one_thread()
    multiprocessing.set_start_method(None, force=True)  # A run's own pool gets the usual one.
    with suppress(EOFError, ConnectionError):
        setup = connection.recv()
        if setup.full_error:
            faulthandler.enable(2)
        try:
            _perform_all(connection, setup, scratch)
        except Exception as error:
            connection.send(explain(error))
        _close_joblib()
        connection.send(None)
        connection.recv()  # Until it is killed, with all that its runs have left running.


def _perform_all(connection: Connection, setup: WorkerSetup, scratch: str | None) -> None:
    os.chdir(setup.folder)
    threadpool_limits(1)
    logging = Logging()
    before: list[State] | None = None
    last: Task | None = None
    while task := connection.recv():
        states = [*map(state_of, last.recipe.codes)] if last else []
        if before is None or not all(map(State.is_as, states, before)):
            logging.restore()
            setup.load()
            if scratch:
                make_importable(Path(scratch))
            last = None
        if last is None or last.recipe.codes != task.recipe.codes:
            states = [*map(state_of, task.recipe.codes)]
        if setup.timeout is not None:
            warm_up([task])
        with tidied(states), isolated(task, states):
            connection.send(None)
            outcome = perform(task, setup.trace)
        for stream in (sys.stdout, sys.stderr):  # What a user's code printed.
            with suppress(OSError, ValueError):
                stream.flush()
        connection.send(outcome)
        before, last = states, task


def _close_joblib() -> None:
    """It keeps its processes for the next call, and would leave their semaphores behind."""
    if pool := getattr(
        sys.modules.get("joblib.externals.loky.reusable_executor"), "_executor", None
    ):
        pool.shutdown(kill_workers=True)
