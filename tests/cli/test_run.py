"""`myco-lab run`: what it computes, stores and prints."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from lab_harness import TINY, finish, plan_rows, results, start, write_kappa

from myco_lab import get_problem, load_runs, load_traces
from myco_lab.analysis import Analysis
from myco_lab.core.myco import Myco
from myco_lab.problems.protocol import protocol_evaluator


def test_a_stored_run_equals_the_same_run_made_directly(lab):
    assert lab("run", "functions=[4]", "runs=2", "budget=900").code == 0
    run = load_runs("results/runs").iloc[1]
    evaluator = protocol_evaluator(get_problem("cec2022", 4, 10), 900)
    diagnostics = evaluator.run(Myco(), 93)  # The paper's seed for F4, run 2.
    assert (run.variant, run.seed, run.status, run.evaluations) == ("paper", 93, "ok", 900)
    assert (run.value, run.error) == (evaluator.best_value, evaluator.best_value - 800)
    assert run.best_x.tolist() == evaluator.best_x.tolist()
    assert run.checkpoints.tolist() == [value - 800 for value in evaluator.checkpoint_values]
    assert run.spread == pytest.approx(diagnostics.summary["spread"], rel=1e-3)
    assert load_traces("results/runs", [run.run_id]).edges.tolist() == diagnostics.trace["edges"]


def test_the_table_has_the_stored_errors_and_nothing_else_is_left_behind(lab, tmp_path):
    out = lab("run", "functions=[4]", "runs=3", "budget=300", "store=é s/1").out
    errors = load_runs("é s/1").error
    (row,) = (line.split() for line in out.splitlines() if line.startswith("F4"))
    expected = errors.min(), errors.median(), errors.mean(), errors.std()
    assert [float(row[i]) for i in (4, 5, 6, 8)] == pytest.approx(expected, rel=1e-4)
    assert "myco-lab report 'é s/1'" in out
    assert [path.name for path in tmp_path.iterdir()] == ["é s"]


def test_a_multirun_ranks_its_variants_by_their_medians(lab):
    out = lab("run", "algorithm=myco,random", "-m", "roi=on,off", *TINY, "functions=[1,2,3]").out
    medians = load_runs("results/runs").pivot_table("error", "function", "variant", "median")
    rows = [line.split() for line in out.partition("-\n")[2].splitlines()[:3]]
    expected = medians.rank(axis=1).mean().to_dict()
    assert {row[0]: float(row[2]) for row in rows} == pytest.approx(expected, abs=0.006)
    assert "3 variants, 18 runs" in out
    assert "play no part in random" in out


def test_the_terminal_ties_the_medians_that_a_report_ties(lab):
    Path("close.py").write_text(
        "import myco_lab\n"
        "@myco_lab.register('algorithm', 'near')\n"
        "class Near:\n"
        "    shift: float = 0.0\n"
        "    def __call__(self, evaluate, seed):\n"
        "        while True: evaluate([[1 + self.shift] * evaluate.dim])\n"
    )
    words = "plugins=[close.py]", "algorithm=near", "algorithm.shift=0,1e-11", "functions=[4]"
    out = lab("run", "-m", *words, "budget=5", "runs=1").out
    assert load_runs("results/runs")["error"].nunique() == 2
    assert Analysis("results/runs").table("ranks")["average_rank"].tolist() == [1.5, 1.5]
    assert out.count(" 1.50 ") == 2


def test_the_default_is_the_papers_algorithm_on_twelve_functions(lab, tmp_path):
    assert plan_rows(lab("run", "dry_run=true").out) == {"paper": 60}
    assert not list(tmp_path.iterdir())


def test_more_runs_extend_a_study_and_equal_variants_share_theirs(lab):
    lab("run", *TINY, "preset=released")
    same = (
        "kappa=constant community_filter=false kick=OFF potential.epsilon=1e-10 roi.epsilon=1e-10"
    )
    out = lab("run", *TINY, *same.split(), "kappa.value=10", "runs=5").out
    assert "2 found in results/runs, 3 to do" in out
    assert load_runs("results/runs").variant.tolist() == ["released"] * 5


@pytest.mark.parametrize(
    "change", ["budget=301", "n_tips=29", "seed_offset=5", "seeds=competition"]
)
def test_a_change_gets_no_stale_run(lab, change):
    if change == "seeds=competition":
        pytest.importorskip("minionpy")
    lab("run", *TINY)
    assert "0 found" in lab("run", *TINY, change, "dry_run=true").out


def test_another_results_version_is_told_apart(lab, monkeypatch):
    for version in (1, 2):
        monkeypatch.setattr("myco_lab.config.recipes.RESULTS_VERSION", version)
        assert "0 found" in lab("run", *TINY).out
    labels = set(load_runs("results/runs").variant)
    assert labels == {"paper [results_version=1]", "paper [results_version=2]"}


def test_a_parameter_applies_to_the_options_that_have_it(lab):
    out = lab("run", "-m", "kick=isolated,off", "kick.scale=0.1,0.2", "dry_run=true").out
    assert list(plan_rows(out)) == ["kick.scale=0.1", "kick.scale=0.2", "kick=off"]
    assert out.startswith("kick.scale does not apply to kick=off.")


def test_hydras_grammar_and_interpolation(lab):
    words = (
        "kick=glob(*a*,exclude=[iso*,stack])",
        "n_tips=range(4,7,2)",
        "runs=${n_tips}",
        "functions=1",
    )
    out = lab("run", "-m", *words, "name=${kick} ${kick.scale} ${n_tips}", "dry_run=true").out
    assert plan_rows(out) == {"gaussian 0.05 4": 4, "gaussian 0.05 6": 6}


def test_an_override_wins_over_a_preset_and_the_printed_config_is_an_experiment(lab, tmp_path):
    words = *TINY, "preset=released", "kick=levy", "roi.epsilon=0.5"
    printed = lab("run", *words, "--cfg", "job").out
    config = yaml.safe_load(printed)
    assert (config["kick"]["name"], config["kappa"]["name"]) == ("levy", "constant")
    assert (config["roi"]["epsilon"], config["potential"]["epsilon"]) == (0.5, 1e-10)
    (tmp_path / "saved.yaml").write_text(printed)
    lab("run", *words)
    assert "2 found" in lab("run", "+experiment=saved.yaml").out


@pytest.mark.parametrize("name", ["<script>", "a_b & 5%", "=1+1", "007", "[bold]é, x"])
def test_a_name_is_any_text(lab, name):
    assert f"{name} on cec2022" in lab("run", *TINY, f"name={name}").out
    assert set(load_runs("results/runs").variant) == {name}


def test_finished_runs_can_be_given_a_name(lab):
    for name in ("null", "first", "second", "first"):
        lab("run", *TINY, f"name={name}", "trace=false")
    lab("compact", "results/runs")
    assert load_runs("results/runs").variant.tolist() == ["first"] * 2
    assert load_traces("results/runs").empty


def test_an_objective_with_no_optimum_shows_values_and_an_edit_is_noticed(lab, tmp_path):
    words = "objective=bowl.py:f", "bounds=[-1,1]", "dims=2", *TINY
    for floor in (5, 7):
        (tmp_path / "bowl.py").write_text(f"def f(x):\n    return x @ x + {floor}\n")
        out = lab("run", *words).out
        assert "0 found" in out
        assert "final value" in out
    runs = load_runs("results/runs")
    assert runs.error.isna().all()
    assert sorted(np.floor(runs.groupby("suite_label").value.max())) == [5, 7]
    (tmp_path / "moved").mkdir()
    (tmp_path / "bowl.py").rename(tmp_path / "moved/bowl.py")
    assert "2 found" in lab("run", *words, "objective=moved/bowl.py:f").out


def test_an_edit_to_what_a_plugin_imports_is_noticed(lab, tmp_path):
    for steepness in (3.0, 40.0):
        ended = finish(start(write_kappa(tmp_path, steepness), "kappa=mine", *TINY))
        assert "0 found" in ended.out
    runs = load_runs("results/runs")
    assert runs.variant.nunique() == 2
    assert runs.variant.str.startswith("kappa=mine [source=").all()


def test_results_do_not_depend_on_the_workers_or_on_how_they_start(lab, tmp_path, monkeypatch):
    (tmp_path / "noisy.py").write_text(
        "import numpy as np, threadpoolctl\n"
        "counts = lambda: {p['num_threads'] for p in threadpoolctl.threadpool_info()}\n"
        "threads = []\n"
        "def f(x):\n"
        "    threads[:] = threads or counts()\n"
        "    assert threads == [1]\n"
        "    return x @ x + np.random.rand()\n"
    )
    words = write_kappa(tmp_path), "kappa=mine", "objective=noisy.py:f", "bounds=[-1,1]", *TINY
    assert lab("run", *words, "runs=6", "store=one").code == 0
    monkeypatch.setattr("myco_lab.execution.pool.start_method", lambda: "spawn")
    assert lab("run", *words, "runs=6", "store=two", "workers=2").code == 0
    assert results("one") == results("two")


def test_the_objective_is_called_only_in_runs(lab, tmp_path):
    (tmp_path / "costly.py").write_text(
        "def f(x):\n    with open('calls', 'a') as file: file.write('.')\n    return x @ x\n"
    )
    lab("run", "objective=costly.py:f", "bounds=[-1,1]", *TINY)
    assert len((tmp_path / "calls").read_text()) == 600


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar(lab, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    ours, theirs = os.openpty()
    assert finish(start(*TINY, stdout=theirs)).code == 0
    screen = os.read(ours, 100_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "━" in screen
    assert "2/2 runs" in screen


def test_list_shows_built_in_and_users_options(lab, tmp_path):
    everything = lab("list").out
    for text in ("louvain (default)", "plasticity.decay=0.02", "n_tips=30", "released:", "runs=5"):
        assert text in everything
    out = lab("list", "kappa", write_kappa(tmp_path)).out
    assert "mine: A constant of my own.\n      kappa.scale=1.0" in out
    assert "louvain" not in out
