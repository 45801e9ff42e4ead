"""A variant under the reader's own name."""

import shlex

import pandas as pd
import pytest
from analysis.synthetic import make_runs, write_store

from myco_lab.analysis import Analysis
from myco_lab.analysis.report import commands
from myco_lab.cli.main import main
from myco_lab.core.errors import UsageError

RIVALS = {name: {"algorithm": name} for name in ("ga", "jade", "lshade")}


@pytest.fixture(scope="module")
def runs():
    return make_runs(RIVALS, lambda own, _: len(own["algorithm"]) / 4, functions=2, runs=8)


@pytest.mark.parametrize("labels", [{"ga": "Zed"}, {"ga": "jade", "jade": "ga"}])
@pytest.mark.parametrize("table", ["against_baseline", "ranks", "summary", "pairwise"])
def test_a_name_changes_no_number_and_no_baseline(runs, labels, table):
    plain, named = (
        Analysis(runs, labels=own).table(table).drop(columns="sentence", errors="ignore")
        for own in (None, labels)
    )
    pd.testing.assert_frame_equal(named, plain.replace(labels))


@pytest.mark.parametrize("name", ["jade", "JADE"])
def test_either_name_chooses_a_variant(runs, name):
    labels = {"jade": "JADE"}
    against = Analysis(runs, labels=labels, baseline=name).table("against_baseline")
    assert {*against["baseline"]} == {"JADE"}
    kept = Analysis(runs, labels=labels, variants=[name, "ga"])
    assert {*kept.table("summary")["variant"]} == {"JADE", "ga"}
    assert kept.compare(name, "ga")["variant"].item() == "JADE"


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({"lshad": "L"}, 'unknown variant "lshad". Did you mean "lshade"'),
        ({"ga": "X", "jade": " X"}, '"ga" and "jade" would both be called "X"'),
        ({"ga": "jade"}, 'would both be called "jade"'),
        ({"ga": " "}, "must be printable text"),
        ({"ga": "\x1b[2J"}, "must be printable text"),
        ({"ga": 3}, "must be printable text"),
        (["ga", "GA"], "labels must be a dict"),
    ],
)
def test_a_bad_label_is_refused(runs, labels, message):
    with pytest.raises(UsageError, match=message):
        Analysis(runs, labels=labels)


def test_a_benchmarks_script_names_only_its_own_variants(runs):
    runs = runs.assign(dim=runs["dim"].where(runs["variant"] != "ga", 20))
    part, _ = Analysis(runs, labels={"ga": "GA", "jade": "JADE"})._study.parts
    assert commands.script(part).endswith("results/repeated --label jade JADE\n")


@pytest.mark.slow
def test_a_name_is_text_in_every_file(runs, tmp_path, capsys):
    name = "=<b>$\\x$ 5% & 'q'"
    store = write_store(runs, tmp_path / "store")
    flags = ["--label", "jade", name, "--label", "lshade", "-ROI"]
    assert main(["report", str(store), *flags]) == 0
    out = capsys.readouterr().out
    assert name in out
    assert "jade" not in out

    def read(pattern):
        return "".join(path.read_text("utf-8") for path in (store / "report").glob(pattern))

    assert "=&lt;b&gt;$\\x$ 5% &amp;" in read("index.html")
    assert "<b>$" not in read("index.html")
    assert f"'{name}" in read("tables/*summary.csv")
    assert "jade" not in read("tables/*.csv")
    for pattern in ("tables/*ranks.tex", "methods/*.tex"):
        assert r"\$\textbackslash{}x\$ 5\% \&" in read(pattern)
    *lines, last = read("methods/*.sh").splitlines()
    assert shlex.split(last)[-6:] == flags
    assert "name=" not in "".join(lines)
