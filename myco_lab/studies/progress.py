"""One progress display for a whole sweep: a bar on a terminal, and plain lines elsewhere."""

import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import Self

from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

from myco_lab.config.plan import Task
from myco_lab.store.records import Record

_LINE_SECONDS = 3.0
_STEP_LINE_SECONDS = 30.0
_FRAME_SECONDS = 0.1


@contextmanager
def heartbeat(activity: str) -> Iterator[None]:
    """Says every few seconds that a long step is still going on."""
    done, started = threading.Event(), time.monotonic()

    def beat() -> None:
        while not done.wait(_LINE_SECONDS):
            print(f"{activity}: {_clock(time.monotonic() - started)} so far", flush=True)

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


class Progress:
    """It draws only when updated: a thread of its own would keep workers from being forked.

    The display of a step in a longer task is sparing, so as not to bury that task's own lines.
    """

    def __init__(
        self, tasks: Sequence[Task], is_step: bool = False, is_plain: bool = False
    ) -> None:
        self._is_plain = is_plain  # A bar hides the cursor, which a debugger needs.
        self._is_step = is_step
        self._line_seconds = _STEP_LINE_SECONDS if is_step else _LINE_SECONDS
        self.tasks = tasks
        self.succeeded = 0
        self.failures: list[Record] = []
        self._total_work = sum(task.budget for task in tasks)
        self._work = 0
        self._started = self._shown = 0.0
        self._bar: Bar | None = None

    def __enter__(self) -> Self:
        self._started = self._shown = time.monotonic()
        if self._is_plain or not sys.stdout.isatty():
            return self
        console = Console()
        if not console.is_dumb_terminal:
            self._bar = Bar(
                BarColumn(),
                TextColumn("{task.description}"),
                console=console,
                transient=self._is_step,
                auto_refresh=False,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task(self._text(), total=self._total_work)
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._is_step:
            self._show(is_last=True)
        if self._bar:
            self._bar.stop()

    def update(self, records: Sequence[Record]) -> None:
        for record in records:
            self._work += record.budget
            if record.failure is None:
                self.succeeded += 1
            else:
                self.failures.append(record)
        pause = _FRAME_SECONDS if self._bar else self._line_seconds
        if time.monotonic() - self._shown >= pause:
            self._show()

    def _show(self, is_last: bool = False) -> None:
        self._shown = time.monotonic()
        text = self._text(is_last)
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=self._work, description=text)
            self._bar.refresh()
        else:
            print(text, flush=True)

    def _text(self, is_last: bool = False) -> str:
        elapsed = time.monotonic() - self._started
        parts = [f"{self.succeeded + len(self.failures):,}/{len(self.tasks):,} runs"]
        if self.failures:
            parts.append(f"{len(self.failures):,} failed")
        parts.append(f"{_clock(elapsed)} elapsed")
        if self._work and not is_last:
            parts.append(f"about {_clock(elapsed * (self._total_work / self._work - 1))} remaining")
        return ", ".join(parts)


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(min(seconds, 1e9))))
