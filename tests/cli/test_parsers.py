"""The commands' help, and what is loaded before a command starts."""

import os
import shlex
import subprocess
import sys

import pytest

from myco_lab.cli.parsers import parsers


def succeeds(script):
    environment = os.environ | {"OMP_NUM_THREADS": "2"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("parser", parsers().values(), ids=parsers())
def test_every_argument_has_help_and_every_example_parses(parser):
    for action in parser._actions:
        assert len(action.help.split()) >= 3, action.dest
        if action.default and action.dest != "help":
            assert action.help.endswith("(default: %(default)s)"), action.dest
    assert parser.examples
    for example in parser.examples:
        parser.parse(shlex.split(example)[2:])
        assert example in parser.format_help()


def test_help_imports_nothing_heavy():
    succeeds(f"""
import contextlib, sys
from myco_lab.cli.main import main
main(["--help"])
for command in {list(parsers())}:
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
assert not {{"numpy", "hydra", "rich"}} & sys.modules.keys()
""")


@pytest.mark.parametrize("words", ["run", "ablate", "audit", "tune", "reproduce s", "report s"])
def test_the_thread_limit_is_set_before_numpy_loads(words):
    succeeds(f"""
import os, sys
from myco_lab.cli.main import main

class Watcher:
    def find_spec(self, name, *_):
        if name == "numpy":
            os._exit(os.environ["OMP_NUM_THREADS"] != "1")

sys.meta_path.insert(0, Watcher())
main({words.split()})
sys.exit("NumPy was not imported")
""")
