"""A user's algorithm that leaves the bounds, or stops early, is not compared without a word."""

import re
from pathlib import Path

import pytest
from lab_harness import finish, start

from myco_lab import load_runs
from myco_lab.analysis import Analysis

WALKER = """
import numpy as np
from myco_lab import register

@register("algorithm", "walker")
class Walker:
    limit: float = {limit}
    steps: int = 10**9

    def __call__(self, evaluate, seed):
        rng = np.random.default_rng(seed)
        best = np.full((1, evaluate.dim), 100.0)
        lowest = evaluate(best)[0]
        for _ in range(self.steps):
            point = rng.normal(best, 20).clip(-self.limit, self.limit)
            if (value := evaluate(point)[0]) < lowest:
                best, lowest = point, value
"""
WORDS = "plugins=[walker.py]", "algorithm=walker", "functions=[6]", "budget=200", "workers=1"


@pytest.mark.parametrize(("limit", "is_told"), [(100.0, False), (1e3, True)])
def test_check_notes_points_outside_the_box(limit, is_told, lab):
    Path("walker.py").write_text(WALKER.format(limit=limit))
    ended = lab("check", "walker.py")
    assert (ended.code, "points outside" in ended.out) == (0, is_told)


@pytest.mark.slow
@pytest.mark.parametrize(("limit", "warnings"), [(100.0, 0), (1e3, 1)])
@pytest.mark.usefixtures("lab")
def test_a_sweep_warns_once_when_a_better_point_lay_outside(limit, warnings):
    Path("walker.py").write_text(WALKER.format(limit=limit))
    ended = finish(start(*WORDS))
    assert ended.code == 0
    assert ended.err.count('algorithm "walker": it evaluates points outside') == warnings


@pytest.mark.slow
@pytest.mark.usefixtures("lab")
def test_a_run_with_no_point_inside_the_box_says_so():
    Path("walker.py").write_text(WALKER.format(limit=1e3).replace("100.0", "150.0"))
    finish(start(*WORDS, "algorithm.steps=0"))
    failures = {*load_runs("results/runs")["failure"]}
    assert failures == {"no finite value within the bounds in 1 evaluations"}


def test_the_report_names_a_variant_that_stopped_early(lab):
    Path("walker.py").write_text(WALKER.format(limit=100.0))
    lab("run", "-m", *WORDS, "algorithm.steps=30,1000")
    note = re.search(r"(\d+) runs stopped before.*\((.*)\)", Analysis("results/runs").verdicts())
    assert note.groups() == ("5", '"walker steps=30"')
    whole = Analysis("results/runs", variants=["walker steps=1000"])
    assert "stopped" not in whole.verdicts()
