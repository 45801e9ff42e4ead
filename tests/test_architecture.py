import ast
import subprocess
import sys
from pathlib import Path

import networkx as nx

import myco_lab
from myco_lab.core.slots import interfaces
from myco_lab.core.slots.declarations import slot_names

PACKAGE = Path(myco_lab.__file__).parent
LAYERS = {"core": 0, "components": 1, "baselines": 1, "problems": 1, "catalogue": 2, "store": 3}
LAYERS |= {"config": 4, "analysis": 5, "library": 5, "execution": 5, "studies": 6, "cli": 7}
LAYERS |= {"user_code": -1}
# It imports nothing of ours, and every layer raises its errors.
ERRORS = ["myco_lab", "core", "errors"]


def imports_of(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module.split(".")
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


def files_of(layer):
    return [*(PACKAGE / layer).rglob("*.py"), *PACKAGE.glob(f"{layer}.py")]


def test_imports_point_one_way():
    assert {file.parent.name for file in PACKAGE.glob("*/__init__.py")} <= set(LAYERS)
    wrong = [
        (file.name, ".".join(target))
        for layer, height in LAYERS.items()
        for file in files_of(layer)
        for target in imports_of(file)
        if target[0] == "myco_lab"
        and target != ERRORS
        and file.parent.name != "templates"
        and (len(target) == 1 or (target[1] != layer and LAYERS[target[1]] >= height))
    ]
    assert wrong == []
    assert all(target[0] != "myco_lab" for target in imports_of(PACKAGE / "core/errors.py"))


def test_no_modules_import_each_other_in_a_ring():
    imports = nx.DiGraph(
        (file.relative_to(PACKAGE.parent).with_suffix("").parts, tuple(target))
        for file in PACKAGE.rglob("*.py")
        for target in imports_of(file)
    )
    assert list(nx.simple_cycles(imports)) == []


def test_the_list_of_slots_is_that_of_the_interfaces():
    assert slot_names()[: len(interfaces.SLOTS) + 1] == (*interfaces.SLOTS, "feasibility")


def test_hydra_stays_in_config_and_in_the_launchers():
    knowing = {
        file.relative_to(PACKAGE).as_posix()
        for layer in LAYERS.keys() - {"config"}
        for file in files_of(layer)
        if any(target[0] in ("hydra", "omegaconf") for target in imports_of(file))
    }
    assert [name for name in knowing if not name.startswith("execution/launch")] == []


def test_every_public_name_exists_and_importing_the_package_is_light():
    assert all(getattr(myco_lab, name) for name in myco_lab.__all__)
    code = "import sys, myco_lab; print({'numpy', 'numba', 'hydra'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_report_needs_neither_the_compiler_nor_hydra():
    code = "import sys, myco_lab.analysis.report; print({'numba', 'hydra'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
