import math
import re
import shlex
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pandas as pd
import pytest

from myco_lab import load_runs
from myco_lab.analysis import Analysis
from myco_lab.config.plan import Plan
from myco_lab.store.contents import Contents
from myco_lab.store.records import Record
from myco_lab.studies.sweep import Swept
from myco_lab.studies.tuning import Candidate, standing, winner

DESIGNS = (f"plugins=[{Path(__file__).with_name('designs.py')}]", "suite=designs", "workers=1")
WEAK = ("algorithm=lshade", "feasibility.weight=0.01")


def record(value, violation, **more):
    extras = {"violation": violation}
    return Record(None, "", 1, 2, 1, 1, 9, value=value, optimum=10, extras=extras, **more)


def test_tuning_prefers_any_feasible_run_and_setting():
    runs = [record(1e99, 0), record(5, 1e-9), record(None, 2), record(1, None)]
    runs.append(record(None, 0, failure="boom"))
    assert all(standing(better) < standing(worse) for better, worse in pairwise(runs))
    first, feasible = Candidate(0, {}, 0.0, infeasible=0.5), Candidate(1, {}, 0.0)
    assert winner([first, feasible]) is feasible


def test_a_sweeper_is_told_that_an_infeasible_job_is_worse(monkeypatch):
    monkeypatch.setattr(Swept, "records", [record(1, 0.5)])
    assert 308 < Swept(Plan([], [], []), Contents()).objective < math.inf


def test_a_sweep_is_printed_reported_and_repeated(lab):
    words = (*DESIGNS, *WEAK, "feasibility=rules,penalty", "runs=5", "store=s")
    printed = lab("run", "-m", *words).out
    assert re.search(r"\nfeasible +15 +15\n(.*\n)+hopeless +infeasible +infeasible\n", printed)
    assert "0 failed, 10 infeasible" in lab("status", "s").out

    analysis = Analysis("s")
    effect = analysis.table("effects")[["algorithm", "factor", "functions", "verdict"]]
    assert effect.to_numpy().tolist() == [["lshade", "feasibility", 4, "raises"]]
    analysis.write_report("r")
    designs = pd.read_csv(next(Path("r/tables").glob("*designs.csv")), dtype=str)
    designs[["value", "x1", "x2"]] = designs[["value", "x1", "x2"]].map(float)
    assert list(designs["feasible"]) == ["True"] * 6 + ["False"] * 2
    plates = designs.query("problem == 'plate'")
    assert (plates[["x1", "x2"]] >= 1 / 3).all(axis=None)
    assert list(plates["x1"] + plates["x2"]) == list(plates["value"])

    for line in next(Path("r/methods").glob("*.sh")).read_text().splitlines():
        if line.startswith("myco-lab run"):
            assert lab(*shlex.split(line)[1:], "workers=1").code == 0
    first, again = (load_runs(store) for store in ("s", "results/repeated"))
    assert dict(first[["run_id", "value"]].values) == dict(again[["run_id", "value"]].values)


@pytest.mark.slow
def test_the_rule_can_be_ablated(lab):
    ended = lab("ablate", *DESIGNS, *WEAK, "feasibility=penalty", "runs=5")
    assert "designs, D=2 to 5" in ended.out
    assert re.search(r"feasibility=penalty weight=0.01 +raises", ended.out)
    runs = load_runs("results/ablate")
    assert f"Note: {sum(runs.violation > 0)} of {len(runs)} runs ended infeasible" in ended.out


@pytest.mark.slow
def test_infeasible_runs_are_reproduced(lab):
    lab("run", *DESIGNS, "algorithm=lshade", "runs=2", "store=s")
    command = [Path(sys.executable).with_name("myco-lab"), "reproduce", "s", "--workers", "1"]
    out = subprocess.check_output(command, text=True)  # This process has the plugin loaded.
    assert "Reproduced: 8 runs identical." in out


@pytest.mark.slow
def test_tuning_leaves_a_weak_penalty_even_beside_a_suite_without_constraints(lab):
    words = (DESIGNS[0], "suite=bbob,designs", "functions=[1,2]", "dims=[2,3]", "budget=400")
    search = ("feasibility=penalty", "feasibility.weight=0.01,100", "--trials", 4)
    ended = lab("tune", *words, "algorithm=lshade", "runs=3", "workers=1", *search)
    assert ended.code == 0, ended.err
    assert "feasibility.weight: 0.01" not in Path("tuned.yaml").read_text()
