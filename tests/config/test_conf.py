"""conf/ says what the classes say, and plain Hydra composes it with no set-up of ours."""

import runpy
import subprocess
import sys

import pytest
from hydra import compose, initialize_config_dir
from hydra.utils import instantiate
from omegaconf import OmegaConf

from myco_lab import minimize, register
from myco_lab.config.conf_folder import built_in_parameters
from myco_lab.config.presets import CONF, preset_names
from myco_lab.config.recipes import choice_settings
from myco_lab.config.settings import CASE_KEYS, SWEEP_KEYS, TOP_PARAMETERS
from myco_lab.config.variants import Choice, resolve_variant
from myco_lab.core.slots.interfaces import DEFAULTS
from myco_lab.core.slots.parameters import parameters_of
from myco_lab.core.slots.registry import options, path_of, resolve_parameters


def plainly_composed(*overrides, **flags):
    with initialize_config_dir(str(CONF), version_base="1.3"):
        return compose("config", list(overrides), **flags)


def parameters_in(node):
    keys = [key for key in node if not key.startswith("_") and key not in DEFAULTS]
    return {key: OmegaConf.to_container(OmegaConf.create([node[key]]))[0] for key in keys}


@pytest.mark.parametrize("kind", DEFAULTS)
def test_the_files_and_the_classes_agree(kind):
    files = {path.stem: path for path in (CONF / kind).iterdir()}
    assert files.keys() == options(kind).keys()
    for name, cls in options(kind).items():
        assert files[name].read_text("utf-8").startswith("# "), name
        node = OmegaConf.merge(
            OmegaConf.load(CONF / "myco.yaml"), {kind: OmegaConf.load(files[name])}
        )[kind]
        written, declared = parameters_in(node), parameters_of(cls)
        assert node._target_ == path_of(cls)
        assert list(written) == list(declared), name
        assert resolve_parameters(kind, name, written) == resolve_parameters(kind, name, {}), name


def test_every_option_and_key_has_the_comment_that_the_reference_shows():
    reader = runpy.run_path(str(CONF.parent / "docs" / "tools" / "options_page.py"))
    files = sorted(CONF.rglob("*.yaml"))
    assert [file for file in files if not reader["summary_of"](file)] == []

    # These only repeat keys that other files explain.
    repeating = {*CONF.glob("preset/*"), *CONF.glob("experiment/*"), CONF / "algorithm/myco.yaml"}
    lacking = []
    for file in set(files) - repeating:
        keys = set(OmegaConf.load(file)) - {"_target_", "_recursive_", "defaults", "hydra"}
        if file.name == "config.yaml":
            keys |= {*DEFAULTS, "preset", "executor"}
        meanings = reader["meanings_in"](file)
        lacking += [(file, key) for key in keys if not meanings.get(key, "").endswith(".")]
    assert lacking == []


def test_a_report_reads_the_defaults_that_runs_are_stored_with():
    for kind in DEFAULTS:
        for name in options(kind):
            stored = choice_settings(Choice(kind, name, resolve_parameters(kind, name, {})))
            assert repr({kind: name} | built_in_parameters(kind, name)) == repr(stored)


def test_the_primary_config_has_every_group_and_key_at_its_default():
    config = plainly_composed(return_hydra_config=True)
    assert {kind: config.hydra.runtime.choices[kind] for kind in DEFAULTS} == DEFAULTS
    assert {path.name for path in CONF.iterdir() if path.is_dir()} == {
        *DEFAULTS,
        "preset",
        "executor",
        "experiment",
    }
    keys = {*DEFAULTS, *TOP_PARAMETERS, *CASE_KEYS, *SWEEP_KEYS, "objective", "bounds", "hydra"}
    assert set(config) == keys - {"executor.address"}


@pytest.mark.parametrize("preset", preset_names())
@pytest.mark.slow
def test_a_preset_instantiates_as_minimize_reads_it(preset):
    config, variant = plainly_composed(f"preset={preset}"), resolve_variant({"preset": preset})
    for choice in (variant.algorithm, *variant.slots.values()):
        made, expected = instantiate(config[choice.kind]), choice.create()
        assert type(made) is type(expected)
        assert all(getattr(made, key) == getattr(expected, key) for key in choice.parameters)
    run = {"fun": lambda x: x @ x, "bounds": [(-1, 1)] * 2, "budget": 300}
    whole = instantiate(config.algorithm)
    assert minimize(**run, algorithm=whole).fun == minimize(**run, preset=preset).fun


def test_it_needs_no_import_of_ours():
    script = f"""
import hydra, sys
with hydra.initialize_config_dir({str(CONF)!r}, version_base="1.3"):
    config = hydra.compose("config", ["kappa=linear", "kappa.end=10", "+experiment=backends"])
assert "myco_lab" not in sys.modules
print(hydra.utils.instantiate(config.kappa)(0.5), config.runs)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == [
        "15.0",
        "30",
    ]


def test_a_registered_class_needs_no_file_and_stays_out_of_other_applications(tmp_path):
    @register("kappa", "flat")
    class Flat:
        level: float = 1.0

        def __call__(self, progress):
            return self.level

    assert instantiate(plainly_composed("kappa=flat", "kappa.level=4").kappa) == Flat(4)
    (tmp_path / "config.yaml").write_text("kappa: 1")
    with initialize_config_dir(str(tmp_path), version_base="1.3"):
        assert compose("config", ["kappa=flat"]) == {"kappa": "flat"}
