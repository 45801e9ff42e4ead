import os
import sys

import pytest
from cli.lab_harness import Ended

from myco_lab.cli.main import main
from myco_lab.core import user_files


@pytest.fixture
def lab(tmp_path, monkeypatch, capfd):
    """Calls `myco-lab` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    monkeypatch.setattr(os, "environ", os.environ.copy())
    if sys.platform == "linux":  # The test runner's threads are idle, and a fork saves a second.
        monkeypatch.setattr("myco_lab.lab.pool.start_method", lambda: "fork")

    def call(*words):
        capfd.readouterr()
        return Ended(main([str(word) for word in words]), *capfd.readouterr())

    yield call
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]
    user_files._imported.clear()
