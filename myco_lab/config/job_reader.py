"""From Hydra's tree to a job: one flat mapping, in which each value knows its file and line."""

import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import yaml
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from myco_lab.config.conf_folder import CONF
from myco_lab.config.folders import load_plugins
from myco_lab.config.options import FOR_HYDRA, option_of
from myco_lab.config.origins import Origins
from myco_lab.config.overrides import literal
from myco_lab.config.presets import Preset
from myco_lab.config.recipes import choice_settings, settings_of
from myco_lab.config.settings import (
    CASE_KEYS,
    SWEEP_KEYS,
    TOP_PARAMETERS,
    Job,
    Setting,
    check_key,
    key_of,
    parameter_key,
    read_value,
)
from myco_lab.config.variants import choice_of, variant_of
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import default_of, is_kind, kind_names, slot_names
from myco_lab.core.slots.interfaces import DEFAULTS, FEASIBILITY
from myco_lab.core.slots.parameters import Parameter, convert, parameters_of
from myco_lab.core.slots.registry import lookup, path_of, resolve_parameters

_LINK = re.compile(r"\$\{(?:myco\.option:)?(\w+)\}")


def job_of(config: DictConfig, origins: Origins, preset: Preset) -> Job:
    """What is at its default is left out, unless it was asked for."""
    if "preset" in config:
        raise UsageError("a config chooses its preset in its defaults list, with override /preset")
    reader = _Reader(config, origins, preset)
    job = {key: Setting(value) for key, value in run_defaults().items()}
    job["preset"] = origins.setting("preset", preset)
    job["plugins"] = Setting(load_plugins(origins.setting("plugins", reader.value("plugins"))))
    job |= reader.option("algorithm")  # First, since its file may declare slots.
    for kind in kind_names()[1:]:
        job |= reader.option(kind)
    return job | reader.other_settings()


class _Reader:
    def __init__(self, config: DictConfig, origins: Origins, preset: Preset) -> None:
        self._config, self._origins, self._presets = config, origins, preset.settings

    def value(self, key: str, node: Any = None) -> Any:
        node = self._config if node is None else node
        try:
            value = node[key] if key in node.keys() else None  # noqa: SIM118
            if not OmegaConf.is_config(value):
                return value
            return OmegaConf.to_container(value, resolve=True, throw_on_missing=True)
        except OmegaConfBaseException as error:
            culprit = str(error.full_key or key)
            cause = UsageError(f"cannot resolve {culprit}: {str(error).splitlines()[0]}")
            raise self._origins.setting(culprit).blame(cause) from None

    def option(self, kind: str) -> Job:
        """A group's option and its parameters."""
        if kind not in self._config:
            if kind == FEASIBILITY or DEFAULTS.get(kind, "off") == "off":
                return {}
            raise UsageError(f"the config has no {kind}: let its defaults list start with config")
        own = self._origins.users_options(kind)
        origins = [layer.places[kind] for layer in own if kind in layer.places]
        origins += [str(layer.file.path) for layer in own]
        origins.append(self._origins.setting(kind).origin)
        alias = own[0].file.path.stem if own else ""
        choice = Setting(None, origins[0])
        node = self._algorithm(choice) if kind == "algorithm" else self.value(kind)
        with choice.blamed():
            name, parameters = option_of(kind, node)
        job: Job = {}
        if alias or self._origins.is_asked_for(kind):
            job[kind] = Setting(name, origins[0], alias)
        elif name != default_of(kind) or kind in self._presets:
            job[kind] = Setting(name, origins[0], is_inherited=name == self._presets.get(kind))
        for parameter, value in parameters.items():
            job |= self._parameter(kind, name, parameter, value, alias)
        return job

    def _algorithm(self, choice: Setting) -> Any:
        """Its file refers to each of its slots, for `instantiate`. Those are no parameters."""
        node = self._config["algorithm"]
        if not isinstance(node, DictConfig):
            return node
        written: Any = OmegaConf.to_container(node)
        naming = {key: self.value(key, node) for key in written if key in FOR_HYDRA}
        with choice.blamed():
            declared = parameters_of(lookup("algorithm", option_of("algorithm", naming)[0]))
        own = [key for key in written if key in declared or not self._is_a_slot(written[key])]
        return {key: self.value(key, node) for key in own}

    def _is_a_slot(self, written: object) -> bool:
        if isinstance(written, dict):  # The config has been resolved.
            return any(written == self.value(slot) for slot in slot_names())
        link = _LINK.fullmatch(str(written))
        return link is not None and link[1] in slot_names()

    def _parameter(self, kind: str, name: str, parameter: str, value: Any, alias: str) -> Job:
        key, origins = f"{kind}.{parameter}", self._origins
        layer = origins.layer_of(key)
        setting = origins.setting(key, value)
        if parameter != "parts" and "'_target_':" in repr(value):
            cause = UsageError(f"{key} takes a plain value; build that object in your class")
            raise setting.blame(cause)
        cls = lookup(kind, name)
        declared = parameters_of(cls).get(parameter)
        is_at_top = declared and parameter_key(kind, name, parameter) != key
        if origins.is_asked_for(key):
            if is_at_top:
                self._config[parameter] = value  # So that `${n_tips}` follows `algorithm.n_tips`.
            return {key: setting}  # The plan checks it against the whole sweep.
        if is_at_top and (origins.is_asked_for(parameter) or value == self.value(parameter)):
            return {}
        own = origins.users_options(kind)
        if layer in own:
            with setting.blamed():
                resolve_parameters(kind, name, {parameter: value})
            return {key: replace(setting, alias=alias)}
        if layer and layer.role == "preset":
            places = [lost.places[key] for lost in own if key in lost.places]
            if places:
                warnings.warn(f"{places[0]}: the preset's {key} wins over this", stacklevel=1)
        elif layer and not declared and layer.file.tree.get("_target_") != path_of(cls):
            return {}  # It belongs to a class that a later file has replaced.
        return self._unasked(key, setting, declared)

    def _unasked(self, key: str, setting: Setting, declared: Parameter | None) -> Job:
        layer = self._origins.layer_of(key)
        is_presets = key in self._presets and _is_equal(setting.value, self._presets[key], declared)
        if is_presets or (layer and layer.role == "preset"):
            return {key: replace(setting, is_inherited=True)}
        is_default = declared and _is_equal(setting.value, declared.default, declared)
        return {} if is_default and key not in self._presets else {key: setting}

    def other_settings(self) -> Job:
        keys = [str(key) for key in self._config if key not in ("hydra", "plugins", *kind_names())]
        values = {key: self.value(key) for key in keys}
        executor = values.pop("executor", None) or {}
        executor = executor if isinstance(executor, Mapping) else {"name": executor}
        values |= {f"executor.{key}": value for key, value in executor.items()}
        job: Job = {}
        for written, value in values.items():
            key = key_of(written)
            setting = self._origins.setting(key, value)
            try:
                check_key(key)
            except UsageError as error:
                if re.search(rf"\$\{{{re.escape(key)}[.}}]", str(self._config)):
                    continue  # The user's own, for other settings to refer to.
                raise setting.blame(error) from None
            if key in TOP_PARAMETERS and not self._origins.is_asked_for(key):
                job |= self._unasked(key, setting, TOP_PARAMETERS[key])
            elif value is not None or not key.startswith("suite."):
                job[key] = setting
        return job


def _is_equal(written: object, value: object, parameter: Parameter | None) -> bool:
    """Whether a value in a config means this one. A tuple's config is a list."""
    if parameter is None:
        return literal(written) == literal(value)
    if isinstance(written, list) and literal(written) == literal(value):
        return True
    with suppress(UsageError):
        return bool(convert("", written, parameter.annotation) == value)
    return False


@cache
def run_defaults() -> dict[str, Any]:
    """A config that was written for an earlier release lacks the newer keys."""
    config = yaml.safe_load((CONF / "config.yaml").read_text("utf-8")) | {"executor": "local"}
    return {key: config.get(key) for key in (*CASE_KEYS, *SWEEP_KEYS)}


def job_config(job: Job) -> dict[str, Any]:
    """Every setting, defaults included. An option is its name, its class and its parameters."""
    settings = settings_of(variant_of(job)) | choice_settings(choice_of(job, "suite"))
    settings |= {key: read_value(key, job[key]) for key in (*CASE_KEYS, *SWEEP_KEYS)}
    nested: dict[str, Any] = {}
    for key, value in settings.items():
        group, _, parameter = key.partition(".")
        if parameter:
            nested[group][parameter] = value
        elif is_kind(group):
            nested[group] = {"name": value, "_target_": path_of(lookup(group, value))}
        else:
            nested[key] = {"name": value} if key == "executor" else value
    return nested
