"""The GIF, and the snapshots behind it."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

from myco_lab import get_problem
from myco_lab.analysis.animation.snapshots import ALONE, flattened, follow_communities, record_run
from myco_lab.analysis.figures.style import COLOURS
from myco_lab.cli.main import main
from myco_lab.core.myco import Myco
from myco_lab.problems.protocol import protocol_evaluator


def community_colours(path):
    """How many of them the GIF's last frame uses, above its key."""
    with Image.open(path) as gif:
        gif.seek(gif.n_frames - 1)
        used = {colour for _, colour in gif.convert("RGB").crop((0, 0, 800, 420)).getcolors()}
        count = sum(tuple(round(255 * x) for x in to_rgb(colour)) in used for colour in COLOURS[:6])
        return gif.n_frames, count


@pytest.mark.parametrize("problem", [[], ["suite=cec2022", "functions=[4]", "budget=3000"]])
def test_a_gif_shows_communities_in_colour(problem, tmp_path):
    assert main(["animate", *problem, "--frames", "4", "-o", str(tmp_path / "a.gif")]) == 0
    frames, colours = community_colours(tmp_path / "a.gif")
    assert frames == 4
    assert colours >= 2


def test_a_users_objective_and_plugin_are_drawn(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from myco_lab import register\n"
        "def bowl(x):\n    return float((x**2).sum()) - 5 if x[0] < 0.5 else float('nan')\n"
        "@register('kappa', 'mine')\n"
        "class Mine:\n    def __call__(self, progress):\n        return 5.0\n"
    )
    file, gif = tmp_path / "mine.py", tmp_path / "a.gif"
    settings = [
        f"objective={file}:bowl",
        "bounds=[[-1,1],[0,9]]",
        f"plugins=[{file}]",
        "kappa=mine",
    ]
    assert main(["animate", *settings, "--frames", "2", "-o", str(gif)]) == 0
    assert community_colours(gif)[0] == 2


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("algorithm=lshade", "no network"),
        ("kick.scal=1", 'Did you mean "scale"'),
        ("roi=on,off", "one run"),
        ("budget=5", "raise the budget"),
    ],
)
def test_bad_settings_are_explained(setting, cause, tmp_path, capsys):
    assert main(["animate", setting, "-o", str(tmp_path / "a.gif")]) != 0
    assert cause in capsys.readouterr().err


def test_recording_changes_no_result_and_projects_on_the_principal_axes():
    watched, plain = (protocol_evaluator(get_problem("cec2022", 4, 10), 2000) for _ in range(2))
    snapshots = record_run(Myco(), watched, 1, 10)
    Myco()(plain, 1)
    assert watched.best_value == plain.best_value
    points, flat = (
        np.concatenate([s.nodes for s in own]) for own in (snapshots, flattened(snapshots))
    )
    singular = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    assert flat.var(axis=0) == pytest.approx(singular[:2] ** 2 / len(points))


def test_a_community_keeps_its_number_when_the_labels_change():
    numbers = follow_communities(np.array([0, 0, 1, 1, 1, 2]), np.array([3, 3, 0, 0, 3]))
    assert numbers.tolist() == [3, 3, 0, 0, 0, ALONE]
