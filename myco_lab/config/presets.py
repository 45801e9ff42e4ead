"""Presets: sets of an algorithm's settings, in YAML files. Ours have names; users' have paths."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from myco_lab.config.conf_folder import CONF
from myco_lab.config.flattening import defaults_entries, leaves
from myco_lab.config.settings import (
    TOP_PARAMETERS,
    Job,
    Setting,
    head_of,
    heads_of_algorithm,
    is_of_variant,
    parameter_key,
    variant_keys,
)
from myco_lab.config.yaml_file import YamlFile, read_yaml
from myco_lab.core.errors import UsageError, unknown
from myco_lab.core.slots.declarations import default_of
from myco_lab.core.slots.parameters import convert, parameters_of
from myco_lab.core.slots.registry import lookup, option_name, resolve_parameters, slots_of

DEFAULT_PRESET = "paper"


@dataclass(frozen=True)
class Preset:
    """`name` is ours, or the path of a user's file. `settings` are keyed as on the command line."""

    name: str
    settings: dict[str, Any]

    @property
    def algorithm(self) -> str:
        return str(self.settings.get("algorithm", default_of("algorithm")))

    @property
    def label(self) -> str:
        """A file that is called like one of ours keeps its suffix, so that none confuses them."""
        path = Path(self.name)
        is_namesake = path.stem in preset_names() and not path.is_relative_to(CONF)
        return path.name if is_namesake else path.stem

    def job(self) -> Job:
        inherited = {k: Setting(value, is_inherited=True) for k, value in self.settings.items()}
        return inherited | {"preset": Setting(self)}


def preset_names() -> list[str]:
    return sorted(path.stem for path in (CONF / "preset").glob("*.yaml"))


def is_preset_file(preset: str) -> bool:
    return preset.lower().endswith((".yaml", ".yml"))


def read_preset(preset: object) -> Preset:
    """One of ours by its name, or a file. It needs no Hydra, and so cannot name option files."""
    if isinstance(preset, Preset):
        return preset
    name = str(preset)
    path = Path(name).expanduser() if is_preset_file(name) else _ours(name)
    return Preset(name, _read_file(path))


def is_plain(name: str) -> bool:
    """Whether a preset of conf/ names only registered options and their parameters, as ours do."""
    try:
        _read_file(_ours(name))
    except UsageError:
        return False
    return True


def check_preset_key(key: str, algorithm: str | None) -> None:
    """A preset that names its algorithm may set only what that has."""
    head = head_of(key)
    if is_of_variant(key) and (algorithm is None or head in heads_of_algorithm(algorithm)):
        return
    if algorithm is None:
        raise unknown("preset setting", head, variant_keys(), "myco-lab list")
    declared = parameters_of(lookup("algorithm", algorithm))
    valid = [*slots_of(algorithm), *(parameter_key("algorithm", algorithm, k) for k in declared)]
    raise unknown(f"setting of {algorithm}", key, valid)


def preset_text(settings: Mapping[str, object], comments: list[str]) -> str:
    header = "".join(f"# {line}\n" for comment in comments for line in comment.splitlines())
    return header + str(yaml.safe_dump(dict(settings), sort_keys=False, allow_unicode=True))


def _ours(name: str) -> Path:
    if name not in preset_names():
        raise unknown("preset", name, preset_names(), see="myco-lab list preset")
    return CONF / "preset" / f"{name}.yaml"


def _read_file(path: Path, extended_by: tuple[Path, ...] = ()) -> dict[str, Any]:
    file = read_yaml(path)
    nodes: dict[str, yaml.Node] = {}
    settings: dict[str, Any] = {}
    # The algorithm comes first, since its file may declare the slots that follow.
    for key, node in _entries(file):
        if key == "algorithm":
            with Setting(None, file.place(node)).blamed():
                option_name(key, file.value(node))
        if nodes.setdefault(key, node) is not node:
            raise file.error(node, f"{key} is set twice")
    # The base, the algorithm, options, then their parameters: each decides what the next may be.
    for key in sorted(nodes, key=lambda key: (key != "preset", key != "algorithm", "." in key)):
        value = file.value(nodes[key])
        with Setting(None, file.place(nodes[key])).blamed():
            if key == "preset":
                lineage = (*extended_by, path.resolve())
                settings |= _read_file(_base(str(value), lineage), lineage)
            elif path.is_relative_to(CONF) and settings.get(head_of(key)) == "off":
                settings[key] = value  # Ours keep it for when the slot is switched on again.
            else:
                check_preset_key(key, settings.get("algorithm"))
                settings |= _checked(key, value, settings)
    return settings


def _entries(file: YamlFile) -> Iterator[tuple[str, yaml.Node]]:
    if file.root is None:
        raise UsageError(f"{file.path} has no settings")
    for key, node in file.entries(file.root):
        if key != "defaults":
            yield from leaves(file, key, node)
            continue
        for _, group, value in defaults_entries(file, node):
            if value.value != "_self_":
                yield group or "preset", value


def _base(name: str, lineage: tuple[Path, ...]) -> Path:
    """The preset that the last of these files extends. It may be a neighbour, as in Hydra."""
    folder = lineage[-1].parent
    if is_preset_file(name):
        path = (folder / Path(name).expanduser()).resolve()
        if path in lineage:
            raise UsageError(f"{name} extends itself")
        return path
    neighbours = [folder / f"{name}{suffix}" for suffix in (".yaml", ".yml")]
    found = [path for path in neighbours if path.is_file() and path not in lineage]
    if found and (folder.name == "preset" or name not in preset_names()):
        return found[0]
    if _ours(name) in lineage:
        raise UsageError(f"{name} extends itself")
    return _ours(name)


def _checked(key: str, value: object, earlier: Mapping[str, Any]) -> dict[str, Any]:
    if key in TOP_PARAMETERS:
        return {key: convert(key, value, TOP_PARAMETERS[key].annotation)}
    kind, dot, parameter = key.partition(".")
    if not dot:
        return {key: option_name(kind, value)}
    option = earlier.get(kind, default_of(kind))
    checked = resolve_parameters(kind, option, {parameter: value})[parameter]
    return {parameter_key(kind, option, parameter): checked}
