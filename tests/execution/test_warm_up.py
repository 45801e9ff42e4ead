"""After the warm-up, a worker has nothing left to compile."""

import subprocess
import sys

import pytest

# In a new process, where no other test has loaded the kernels.
SCRIPT = """
import gc, sys
from numba.core.dispatcher import Dispatcher
from myco_lab.config.composition import compose_sweep, hydra_session
from myco_lab.execution.single_run import perform
from myco_lab.config.plan import plan_sweep
from myco_lab.execution.warm_up import warm_up

def loaded():
    kernels = [item for item in gc.get_objects() if type(item).__base__ is Dispatcher]
    return {(kernel.__name__, types) for kernel in kernels for types in kernel.signatures}

with hydra_session():
    tasks = plan_sweep(compose_sweep(sys.argv[1:], multirun=True).jobs).tasks
warm_up(tasks)
before = loaded()
assert before
assert all(perform(task, keep_trace=True).record.failure is None for task in tasks)
assert loaded() == before, loaded() - before
"""


@pytest.mark.parametrize("variants", ["topology=radius,knn", "preset=strong"])
def test_runs_need_no_kernel_that_the_warm_up_missed(variants):
    words = variants, "functions=[1,7,12]", "runs=1", "budget=15000"
    ended = subprocess.run([sys.executable, "-c", SCRIPT, *words], capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr


def test_a_repeated_sweep_compiles_nothing(tmp_path):
    code = "import sys; from myco_lab.cli.main import main; sys.exit(main(sys.argv[1:]))"

    def printed(presets, store):
        words = "run", "-m", f"preset={presets}", "functions=[1]", "runs=1", "budget=300"
        command = [sys.executable, "-c", code, *words, f"store={tmp_path / store}"]
        return subprocess.check_output(command, text=True)

    printed("paper,strong,versatile,niching", "first")
    assert "Compiling" not in printed("niching,versatile,strong", "second")
