"""The executor of `debug=true`: one run after another, in the calling process."""

import bdb
import tempfile
import traceback
from collections.abc import Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from myco_lab.config.plan import Task
from myco_lab.core.errors import ComponentError, UsageError
from myco_lab.execution.isolation import isolated, state_of
from myco_lab.execution.pool import Batches
from myco_lab.execution.single_run import FinishedRun, run
from myco_lab.user_code.generators import generators_kept
from myco_lab.user_code.loading import make_importable


def run_here(tasks: Sequence[Task], keep_trace: bool) -> Batches:
    """What a run raises ends the sweep, so that a debugger can look at it."""
    with tempfile.TemporaryDirectory(prefix="myco-lab-") as folder, threadpool_limits(1):
        make_importable(Path(folder))
        for task in tasks:
            states = [*map(state_of, task.recipe.codes)]
            held = [generator for state in states for generator in state.generators]
            with generators_kept(held), isolated(task, states):
                outcome = _run(task, keep_trace)
            yield [outcome]


def _run(task: Task, keep_trace: bool) -> FinishedRun:
    try:
        return run(task, keep_trace)
    except bdb.BdbQuit:
        raise KeyboardInterrupt from None
    except SystemExit as error:
        raise RuntimeError(f"the run called sys.exit({error.code!r})") from error
    except (UsageError, ComponentError):
        traceback.print_exc()  # The command would show these in one line.
        raise
