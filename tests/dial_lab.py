"""Sets up `dials.py` for a test that makes hundreds of its runs."""

import shutil
from pathlib import Path

from myco_lab.execution.single_run import perform
from myco_lab.studies import runner

DIAL = ("plugins=[dials.py]", "suite=dials", "algorithm=dial", "workers=1", "trace=false")


def use_dials(monkeypatch):
    """One worker's runs are made in this process: guarding a plugin costs more than they do."""
    shutil.copy(Path(__file__).parent / "studies" / "dials.py", ".")
    in_a_pool = runner.run_locally

    def run_locally(tasks, setup, workers):
        if workers > 1:
            yield from in_a_pool(tasks, setup, workers)
        else:
            yield [perform(task, False) for task in tasks]

    monkeypatch.setattr(runner, "run_locally", run_locally)
    monkeypatch.setattr(runner, "warm_up", len)
    monkeypatch.setattr("myco_lab.execution.single_run._check_unchanged", lambda *_: None)
