"""Every public name has a docstring with its arguments and an example, and every example runs."""

import doctest
import re
import runpy
from importlib import import_module
from pathlib import Path

import pytest

import myco_lab

ROOT = Path(__file__).parent.parent
PAGE = runpy.run_path(str(ROOT / "docs" / "tools" / "python_page.py"))
NAMES = [entry for entries in PAGE["groups"]().values() for entry in entries]
PUBLIC = [*NAMES, *(method for entry in NAMES for method in PAGE["methods_of"](entry))]


def examples():
    """Those of the whole package, public or not."""
    for file in sorted((ROOT / "myco_lab").rglob("*.py")):
        if ">>> " not in file.read_text("utf-8"):
            continue
        name = ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for test in doctest.DocTestFinder().find(import_module(name)):
            if test.examples:
                starts_processes = any("myco_lab.run(" in one.source for one in test.examples)
                marks = [pytest.mark.slow] if starts_processes else []
                yield pytest.param(test, id=test.name, marks=marks)


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        # Signs of life depend on how busy the machine is.
        got = re.sub(r"(?m)^[\w ]+: [\d:]+ so far\n", "", got)
        return super().check_output(want, got, optionflags)


def test_no_public_name_is_left_out():
    assert {*myco_lab.__all__, "Analysis.table", "Kick", "Suite"} <= {one.name for one in PUBLIC}


@pytest.mark.parametrize("entry", PUBLIC, ids=lambda entry: entry.name)
def test_a_public_name_has_its_arguments_and_an_example(entry):
    sections = {section.kind.value: section.value for section in entry.sections()}
    assert {"text", "examples"} <= sections.keys()
    assert [argument.name for argument in sections.get("parameters", [])] == [*entry.parameters()]
    if getattr(entry.call, "__annotations__", {}).get("return") not in (None, "None"):
        assert "returns" in sections


@pytest.mark.parametrize("example", [*examples()])
@pytest.mark.usefixtures("lab")
def test_an_example_gives_its_output(example):
    """It runs in an empty folder and an empty namespace, as if it were pasted."""
    assert not any(doctest.SKIP in step.options for step in example.examples)
    example.globs = {"__name__": "__main__"}
    runner = doctest.DocTestRunner(Checker(), verbose=False, optionflags=doctest.ELLIPSIS)
    report = []
    assert not runner.run(example, out=report.append).failed, "".join(report)
