from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from lab_harness import ROOT

from myco_lab import register
from myco_lab.analysis.audit.verdicts import COMPARISONS, TESTS, paired_ratio, structure, verdicts
from myco_lab.config.composition import hydra_session
from myco_lab.execution.single_run import perform
from myco_lab.problems.probes import Probes
from myco_lab.studies.audit import audit_runs, plan_audits
from myco_lab.studies.command_line import compose_study


@dataclass
class Strategy:
    """An elitist search on a torus, which has no leaning until one is planted."""

    planted: str = ""

    def __call__(self, evaluate, seed):
        rng, shape = np.random.default_rng(seed), (30, evaluate.dim)
        best = rng.uniform(-100, 100, (1, evaluate.dim))
        value, step = evaluate(best)[0], 50.0
        while True:
            moves = step * rng.standard_normal(shape) * 10 ** rng.uniform(-1.5, 0.5, (30, 1))
            if self.planted == "rotation":
                moves *= np.eye(evaluate.dim)[rng.integers(evaluate.dim, size=30)]
            points = (best + moves + 100) % 200 - 100
            if self.planted == "structure":
                points = (best + moves).clip(-100, 100)
            if self.planted == "centre":
                points[0] = best / 100
            values = evaluate(points)
            least = {"scale": 0.1, "offset": 0.01 * value}.get(self.planted, 0)
            if values.min() < value - least:
                best, value = points[[values.argmin()]], values.min()
                step = np.abs(moves[values.argmin()]).max() + step / 2
            else:
                step /= 2


@pytest.mark.parametrize("planted", ["none", *TESTS])
def test_a_planted_bias_is_found_and_no_other(planted):
    register("algorithm", "strategy")(Strategy)
    words = ["algorithm=strategy", f"algorithm.planted={planted}", "dims=3", "budget=450", "runs=8"]
    with hydra_session():
        audits = plan_audits(compose_study(words, Path("unused")))
    runs = audit_runs(audits, lambda plan: [perform(task, False).record for task in plan.tasks])
    table = verdicts(runs)
    found = set(table["test"][table["verdict"] == "biased"])
    # A pull to the centre shows on the random function too.
    assert found - ({"structure"} if planted == "centre" else set()) == {planted} - {"none"}
    if planted == "none":
        assert table.set_index("test")["figure"]["scale"] == 1


def test_false_alarms_are_as_rare_as_stated():
    rng = np.random.default_rng(0)
    p = np.array([structure(rng.random((35, 4)))["p"] for _ in range(60)])
    assert (p < 0.01).sum() <= 3 and (p < 0.2).sum() <= 18  # noqa: PT018
    # Tails so heavy that the ratio alone would often pass its limit.
    rows = [paired_ratio(3 * rng.standard_t(2, (2, 5)), COMPARISONS[1]) for _ in range(100)]
    assert sum(not 0.5 < row["figure"] < 2 for row in rows) > 50
    assert sum(row["is_biased"] for row in rows) <= 3


@pytest.mark.parametrize(
    ("bend", "words"),
    [
        (lambda x: (1.04 * x - 0.02).clip(0, 1), "gather on the walls"),
        (lambda x: 0.1 + 0.8 * x, "lean to the centre"),
        (lambda x: x**1.3, "lean to one side"),
        (lambda x: np.where(np.arange(10) % 2, x / 2, (1 + x) / 2), "uneven along an axis"),
        (lambda x: (x[:, :1] + x / 3) % 1, "depend on each other"),
    ],
)
def test_each_kind_of_structure_is_named(bend, words):
    assert words in structure(bend(np.random.default_rng(1).random((105, 10))))["sentence"]


@pytest.mark.parametrize("function", Probes.functions)
def test_the_changes_leave_the_function_as_it_is(function):
    points = np.random.default_rng(0).uniform(-100, 100, (5, 4))
    values = Probes()(function, 4, 1)(points)
    for change in ("magnified", "diminished", "raised"):
        changed = Probes(change)(function, 4, 1)(points)
        assert Probes(change).unchanged(changed) == pytest.approx(values)
        assert not np.allclose(changed, values)
    assert np.allclose(Probes("rotated")(function, 4, 1)(points), values) == (function == 1)
    z = points * 0.0512
    by_hand = {
        1: (points**2).sum(axis=1),
        2: points**2 @ [1, 100, 1e4, 1e6],
        3: 40 + (z**2 - 10 * np.cos(2 * np.pi * z)).sum(axis=1),
    }
    assert Probes("centred")(function, 4, 1)(points) == pytest.approx(by_hand[function])


def test_the_command_writes_verdicts_and_a_page_and_resumes(lab):
    words = ("audit", "algorithm=gwo", "name=<i>=wolf", "dims=4", "runs=5", "budget=1000")
    code, out, err = lab(*words, "workers=1", "-o", "my audit")
    assert code == 0, err
    table = pd.read_csv("my audit/audit.csv").set_index("test")
    assert list(table.index) == ["centre", "structure", "rotation", "scale", "offset"]
    assert table["figure"].notna().all() and table["figure"]["centre"] > 10  # noqa: PT018
    assert list(table["verdict"][["centre", "scale", "offset"]]) == ["biased", "clean", "clean"]
    page = Path("my audit/index.html").read_text()
    assert ("&lt;i&gt;=wolf" in page, "<i>" in page, "false-alarm" in out) == (True, False, True)
    assert " 0 to do" in lab(*words, "dry_run=true", "-o", "my audit").out


def test_the_recorded_study_can_be_recomputed_and_is_what_its_page_shows(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "experiments")
    study = import_module("audit_table")
    assert study.regenerated_page() == (study.FOLDER / "README.md").read_text("utf-8")
    with hydra_session():
        (audit,) = plan_audits(compose_study(["algorithm=gwo", "runs=10"], Path("unused")))
    tasks = [t for t in audit.plan.tasks if t.function == 1 and not t.recipe.suite.parameters]
    errors = [perform(task, False).record.value for task in tasks]
    recorded = pd.read_csv(study.FOLDER / "functions.csv").query("variant == 'gwo'").iloc[0]
    assert (recorded["test"], recorded["function"], len(errors)) == ("centre", "sphere", 10)
    assert np.exp(np.log(errors).mean()) == pytest.approx(recorded["error"], rel=1e-3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["suite=bbob"], "problems of its own"),
        (["functions=[1]"], "problems of its own"),
        (["runs=4"], "at least 5"),
        (["runs=auto"], "a number of runs"),
        (["dims=1"], "no dimension 1"),
        (["seed_offset=0,1000"], "one value of seed_offset"),
        (["-o", "site"], "is not an audit"),
        (["-o", "site/index.html"], "not a folder"),
    ],
)
def test_bad_input_is_refused_before_any_run(words, message, lab):
    Path("site").mkdir()
    Path("site/index.html").write_text("mine")
    code, _, err = lab("audit", *words)
    assert (code, message in err, Path("results").exists()) == (2, True, False), err
