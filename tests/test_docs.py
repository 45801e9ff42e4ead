"""Runs the code in the README, the tutorials and the examples, and checks the generated pages."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from myco_lab import __version__, load_runs, minimize

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs" / "tutorials").glob("*.md"))]
PROGRAMS = {
    "myco-lab": [sys.executable, "-c", "import sys, myco_lab.cli.main as m; sys.exit(m.main())"],
    "python": [sys.executable],
}
TEX = ("pdflatex", "bibtex")  # Their commands run where they are installed.
SHORT = ["budget=300", "runs=5", "functions=[1]", "workers=1"]


def run(command, folder):
    environment = os.environ | {"MPLBACKEND": "agg"}
    done = subprocess.run(
        command, cwd=folder, env=environment, input="", capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def shortened(words):
    """The command as written, on less work."""
    if words[1] not in ("run", "run.py", "ablate"):
        return words
    keys = tuple(setting.split("=")[0] + "=" for setting in SHORT)
    kept = [str(ROOT / w) if w == "run.py" else w for w in words if not w.startswith(keys)]
    return kept + SHORT


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_the_code_on_a_page_runs(page, tmp_path):
    """A block that starts with a file's name is that file; the others are one script."""
    blocks = re.findall(
        r"^```(python|sh|yaml|latex)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M
    )
    script, commands = "", 0
    for language, code in blocks:
        if language == "sh":
            for words in (shlex.split(line, comments=True) for line in code.splitlines()):
                if words and words[0] in PROGRAMS:
                    run(PROGRAMS[words[0]] + shortened(words)[1:], tmp_path)
                    commands += 1
                elif words and words[0] in TEX and all(map(shutil.which, TEX)):
                    run(words, tmp_path)
        elif name := re.match(r"% (\w+\.tex)\n", code):
            (tmp_path / name[1]).write_text(re.sub(r"_\d+_v1", "_300_v1", code), "utf-8")
        elif name := re.match(r"# ([\w/]+\.(py|yaml))\n", code):
            (tmp_path / name[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name[1]).write_text(code, "utf-8")
        elif language == "python":
            script += code
    assert commands >= 2
    assert not script or run([sys.executable, "-c", script], tmp_path).strip()
    for log in tmp_path.glob("*.log"):
        assert not re.search("undefined|Overfull", log.read_text("utf-8", "replace"))


def test_the_ode_example_recovers_its_rates(tmp_path):
    example = runpy.run_path(str(ROOT / "examples" / "predator_prey.py"))
    result = minimize(example["misfit"], example["BOUNDS"], budget=3000)
    assert result.fun <= example["misfit"](example["TRUE_RATES"])
    assert result.x == pytest.approx(example["TRUE_RATES"], rel=0.15)

    experiment = f"+experiment={ROOT / 'examples' / 'predator_prey.yaml'}"
    run(
        [
            sys.executable,
            ROOT / "run.py",
            experiment,
            "store=fit",
            *SHORT[1:],
            "budget=60",
            "runs=2",
        ],
        tmp_path,
    )
    runs = load_runs(tmp_path / "fit")
    assert (len(runs), runs["error"].isna().all(), runs["value"].notna().all()) == (6, True, True)


def test_every_link_between_pages_leads_somewhere():
    """As plain files, which is how a repository shows them. `make docs` follows the site's."""
    pages = [
        *ROOT.glob("*.md"),
        *(ROOT / "docs").rglob("*.md"),
        *(ROOT / "experiments").rglob("*.md"),
    ]
    links = [
        (page, target)
        for page in pages
        for target in re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    ]
    assert len(links) > 20
    assert [(page.name, to) for page, to in links if not (page.parent / to).exists()] == []


def test_the_generated_pages_are_up_to_date(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs" / "tools")
    pages = runpy.run_path(str(ROOT / "docs" / "tools" / "reference.py"))["pages"]()
    stale = [file.name for file, text in pages.items() if file.read_text("utf-8") != text]
    assert (len(pages), stale) == (3, []), "run: make reference"


def test_the_citation_names_this_version_and_the_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == __version__
    assert citation["references"][0]["authors"][0]["family-names"] == "Dehshibi"
