"""An installed package adds components through an entry point."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from myco_lab import get_problem, load_runs, minimize

RUN_PY = Path(__file__).parents[2] / "run.py"
COMPONENT = """
from myco_lab import register

@register("kappa", "packaged")
class Packaged:
    level: float = 1.0

    def __call__(self, progress):
        return self.level
"""


@pytest.fixture
def run_with(tmp_path):
    info = tmp_path / "site" / "extras-1.0.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: extras\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[myco_lab.plugins]\nmine = extras\n")

    def run(source, *settings):
        (info.parent / "extras.py").write_text(source)
        environment = os.environ | {"PYTHONPATH": str(info.parent)}
        command = [sys.executable, RUN_PY, "functions=4", "runs=2", "budget=500", *settings]
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


def test_its_components_run_in_every_worker(run_with, tmp_path):
    done = run_with(COMPONENT, "kappa=packaged", "kappa.level=10", "workers=2")
    assert done.returncode == 0, done.stderr
    runs, problem = load_runs(tmp_path / "results" / "runs"), get_problem("cec2022", 4, 10)
    assert runs["value"].tolist() == [
        minimize(problem, problem.bounds, budget=500, seed=seed, kappa="constant").fun
        for seed in runs["seed"]
    ]


def test_a_broken_package_is_named(run_with):
    done = run_with("raise ImportError('no luck')")
    assert done.returncode == 2
    assert 'plugin "mine" (extras) failed to load: ImportError: no luck' in done.stderr
