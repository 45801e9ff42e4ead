import random
import re
from pathlib import Path

import pytest

from myco_lab import ComponentError, get_problem, load_runs
from myco_lab.cli.main import main
from myco_lab.core.slots.interfaces import DEFAULTS


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("kind", DEFAULTS)
@pytest.mark.slow
def test_every_starting_file_passes_the_check(kind, capsys):
    assert main(["new", kind, "my-idea"]) == 0
    assert main(["check", "my-idea.py"]) == 0
    assert f'ok      {kind} "my-idea"' in capsys.readouterr().out


def test_new_overwrites_nothing(lab, tmp_path):
    (tmp_path / "mine.py").write_text("precious")
    code, _, err = lab("new", "kick", "mine")
    assert code == 2
    assert "File exists" in err
    assert (tmp_path / "mine.py").read_text() == "precious"
    code, _, err = lab("new", "kick", "levy")
    assert code == 2
    assert "already registered" in err


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return colony.velocities[0]", "of shape (5,); expected shape (30, 5)"),
        ("return colony.velocities + np.nan", "NaN or infinity"),
        ("return np.random.rand(30, colony.dim)", "global state of numpy.random"),
        ("return colony.velocities + random.random()", "global state of random"),
        ("return np.random.default_rng().random((30, colony.dim))", "different results"),
        ("colony.velocities[:] = 0", "tried to change its input"),
        ("colony.cords.set([(0, 1)], 2); return colony.velocities", "only plasticity"),
        ("return colony.velocities + colony.values[:, None]", "objective is NaN in places"),
        ("return 1 / 0", "faulty.py, line 6: ZeroDivisionError"),
    ],
)
def test_check_says_what_is_wrong(body, message, tmp_path, capsys):
    (tmp_path / "faulty.py").write_text(
        "import random, numpy as np\nfrom myco_lab import register\n"
        "@register('kick', 'faulty')\nclass Faulty:\n"
        f"    def __call__(self, colony, rng):\n        {body}\n"
    )
    assert main(["check", "faulty.py"]) == 1
    output = capsys.readouterr().out
    assert output.startswith('FAILED  kick "faulty"')
    assert message in output


@pytest.mark.parametrize(
    ("source", "message"),
    [("x = 1", "registers nothing"), ("\ndef f(:", r"plugin\.py, line 2: SyntaxError")],
)
def test_check_explains_a_file_that_it_cannot_use(source, message, lab, tmp_path):
    (tmp_path / "plugin.py").write_text(source)
    code, _, err = lab("check", "plugin.py")
    assert code == 2
    assert re.search(message, err)


def test_check_says_what_a_component_spent_and_logged_and_seeds_igraph(tmp_path, capsys):
    (tmp_path / "infomap.py").write_text(
        "from myco_lab import register\n@register('community', 'infomap')\nclass Infomap:\n"
        "    def __call__(self, colony, rng):\n"
        "        if colony.iteration > 3: return [0] * len(colony.nodes)\n"
        "        colony.log('seen', colony.iteration)\n"
        "        yield colony.nodes[:2]\n"
        "        return colony.graph.to_igraph().community_infomap(trials=1).membership\n"
    )
    assert main(["check", "infomap.py"]) == 0
    assert "of 1,501 evaluations, it spent 6, seen averaged 2\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("start", "draw", "verdict"),
    [
        ("np.random.seed(seed)", "np.random.rand()", 'ok      algorithm "mine"\n$'),
        ("random.seed(seed)", "random.random()", 'ok      algorithm "mine"\n$'),
        ("pass", "np.random.rand()", "ok .*global state of numpy.random: .* minimize does not"),
        ("pass", "HELD.random()", "ok .*a generator of its module.* minimize does not"),
        ("np.random.seed()", "np.random.rand()", "FAILED .*different results for the same seed"),
    ],
)
def test_check_seeds_an_algorithms_generators_as_a_sweep_does(start, draw, verdict, capsys):
    Path("mine.py").write_text(
        "import random, numpy as np\nfrom myco_lab import register\n"
        "HELD = np.random.default_rng()\n@register('algorithm', 'mine')\nclass Mine:\n"
        f"    def __call__(self, evaluate, seed):\n        {start}\n"
        f"        while True: evaluate(np.full((100, evaluate.dim), {draw}))\n"
    )
    before = random.getstate()
    assert main(["check", "mine.py"]) == verdict.startswith("FAILED")
    assert re.match(verdict, capsys.readouterr().out, re.DOTALL)
    assert random.getstate() == before


SUITE = """
import numpy as np
from myco_lab import Problem, register

@register("suite", "mine")
class Mine:
    functions, dims = (1, 2), (3, 5)

    def budget(self, dim):
        return 100

    def __call__(self, function, dim, run):
        return Problem(lambda x: x @ x + {noise}, [(-1, 1)] * {dim})
"""


def test_check_passes_a_suite_with_noise_that_a_sweep_seeds(capsys):
    Path("mine.py").write_text(SUITE.format(noise="np.random.rand()", dim="dim"))
    assert main(["check", "mine.py"]) == 0
    assert "a sweep seeds that for each run, but get_problem does not" in capsys.readouterr().out


def test_a_problem_of_another_dimension_is_refused_alike_everywhere(lab):
    Path("mine.py").write_text(SUITE.format(noise=0, dim="(dim if function == 1 else 3)"))
    cause = "dimension 3 for function 2, but was asked for dimension 5.* case\\(function\\)"
    ran = lab(
        "run", "plugins=[mine.py]", "suite=mine", "dims=[5]", "runs=1", "store=s", "workers=1"
    )
    assert re.search(cause, ran.err)
    assert load_runs("s").set_index("function")["status"].to_dict() == {1: "ok", 2: "failed"}
    assert re.search(cause, lab("check", "mine.py").out)
    with pytest.raises(ComponentError, match=cause):
        get_problem("mine", 2, 5)
