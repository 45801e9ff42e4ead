"""A config file as Hydra wants it, and the line of each setting in it.

Experiments and presets may also be flat, as in `kick: levy` and `kick.scale: 0.1`, and an
experiment may have `sweep:`. See docs/how-to/sweeps.md.
"""

import re
from pathlib import Path
from typing import Any

from yaml import MappingNode, Node, ScalarNode, SequenceNode

from myco_lab.config.conf_folder import CONF
from myco_lab.config.flattening import defaults_entries, leaves
from myco_lab.config.overrides import (
    Axis,
    Grid,
    is_group,
    literal,
    naming_options,
    option_word,
    packed,
    read_values,
)
from myco_lab.config.presets import is_plain, is_preset_file, read_preset
from myco_lab.config.settings import LIST_KEYS, TEXT_KEYS, Setting, key_of
from myco_lab.config.yaml_file import YamlFile
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import is_kind
from myco_lab.core.slots.registry import options

_SWEEP_FUNCTION = re.compile(r"(range|choice|glob|sort)\(.*\)")
_PACKAGE = re.compile(r"\A\s*(?:#.*\n\s*)*?#\s*@package\s+(\S+)")
# Even in a grid, a list is the value of these.
_WHOLE_LISTS = (*LIST_KEYS, "suite.bounds")


class ConfigFile:
    """`tree` is for Hydra. `grids` and `shared` are the sweep, which Hydra's tree cannot hold."""

    def __init__(self, file: YamlFile, group: str, is_primary: bool) -> None:
        self._file, path = file, file.path
        header = _PACKAGE.match(file.text)
        self.path, self.group = path, group
        self.is_built_in = _is_built_in(path, group)
        self.package = _package_of(file, group)
        self.tree: dict[str, Any] = {}
        self.places: dict[str, str] = {}
        self.choices: dict[str, Setting] = {}
        self.shared: Grid = {}
        self.grids: list[Grid] = []
        if file.root is None and not header:
            raise UsageError(f"{path} has no settings")
        entries = dict(file.entries(file.root)) if file.root else {}
        self.is_flat_preset = group == "preset" and not header and "defaults" not in entries
        self._stands_alone = is_primary and "defaults" not in entries
        if self.is_flat_preset:
            for key, value in read_preset(path).settings.items():
                self._set(key, value, str(path))
            return
        if "defaults" in entries:
            self._read_defaults(entries.pop("defaults"))
        for key, node in entries.items():
            if self.package == "_global_":
                self._read_setting(key, node)
            elif key == "name" and is_kind(group):
                raise file.error(node, "an option has no parameter name: its file's name labels it")
            else:
                self.tree[key] = file.value(node)
                self.places[key] = file.place(node)

    def _read_defaults(self, node: Node) -> None:
        listed = self.tree.setdefault("defaults", [])
        for written, key, value in defaults_entries(self._file, node):
            # At the top a plain entry adds a group. Elsewhere ours are there already.
            is_choice = self.group or written.startswith("override ")
            if not written:
                self._extend(value)
            elif is_group(key) and is_choice and self.package == "_global_":
                self._add(key, value)
            else:
                listed.append({written: self._file.value(value, as_text=True)})

    def _extend(self, name: Node) -> None:
        if self.group == "experiment" and name.value.lstrip("/") == "config":
            return
        # A file that takes the name of one of ours may still extend it.
        ours = CONF / self.group / f"{name.value}.yaml"
        is_namesake = name.value == self.path.stem and ours.exists()
        self.tree["defaults"].append(packed(str(ours)) if is_namesake else name.value)
        self.choices[self.group] = Setting(name.value, self._file.place(name))

    def _read_setting(self, name: str, node: Node) -> None:
        if name == "sweep":
            nodes = node.value if isinstance(node, SequenceNode) else [node]
            if not nodes:
                raise self._file.error(node, "sweep has no grid")
            self.grids = [self._grid(grid) for grid in nodes]
        elif name.startswith("hydra/"):
            self._choose(name, self._file.value(node, as_text=True))
        elif name.partition(".")[0] == "hydra":
            self._read_for_hydra(name.split(".", 3), node)
        else:
            for key, leaf in leaves(self._file, name, node):
                self._add(key, leaf)

    def _read_for_hydra(self, path: list[str], node: Node) -> None:
        is_sweep = path[:3] == ["hydra", "sweeper", "params"]
        goes_deeper = len(path) < 3 or is_sweep
        if goes_deeper and isinstance(node, MappingNode) and node.value:
            for name, value in self._file.entries(node):
                self._read_for_hydra(".".join([*path, name]).split(".", 3), value)
            return
        value = self._file.value(node)
        if is_sweep and len(path) == 4:
            key = key_of(path[3])
            self.places[f"hydra.sweeper.params.{key}"] = place = self._file.place(node)
            value = node.value if isinstance(node, ScalarNode) else literal(value)
            if key in ("preset", "suite.objective"):
                with Setting(None, place).blamed():
                    paths = [
                        _located(self.path.parent, key, one) for one in read_values(key, value)
                    ]
                value = ",".join(map(literal, paths)) if "(" not in value else value
        self._put(path, naming_options(value))

    def _grid(self, node: Node) -> Grid:
        grid: Grid = {}
        for name, entry in self._file.entries(node):
            for key, leaf in leaves(self._file, name, entry):
                if key in grid:
                    raise self._file.error(leaf, f"{key} is set twice")
                grid[key] = self._axis(key, leaf, sweeps_lists=key not in _WHOLE_LISTS)
        return grid

    def _axis(self, key: str, node: Node, sweeps_lists: bool) -> Axis:
        value = self._file.value(node, as_text=key in TEXT_KEYS)
        place = self._file.place(node)
        values = value if sweeps_lists and isinstance(value, list) else [value]
        if key not in TEXT_KEYS and isinstance(value, str) and _SWEEP_FUNCTION.fullmatch(value):
            with Setting(None, place).blamed():
                values = read_values(key, value)
            values = [values] if key in LIST_KEYS else values
        return Axis([_located(self.path.parent, key, value) for value in values], place)

    def _add(self, key: str, node: Node) -> None:
        if key in self.places:
            raise self._file.error(node, f"{key} is set twice")
        axis = self._axis(key, node, sweeps_lists=is_group(key))
        self.places[key] = axis.origin
        if axis.is_sweep or not axis.values:
            self.shared[key] = axis
        else:
            self._set(key, axis.values[0], axis.origin)

    def _set(self, key: str, value: Any, place: str) -> None:
        self.places[key] = place
        if not is_group(key):
            self._put(key.split(".", 1), naming_options(value))
            return
        with Setting(None, place).blamed():
            self.choices[key] = Setting(option_word(key, value), place)
        if self._stands_alone and key not in ("preset", "experiment"):
            self._put([key, "name"], self.choices[key].value)
        elif key == self.group:
            self.tree.setdefault("defaults", []).insert(0, self.choices[key].value)
        else:
            self._choose(key, self.choices[key].value)

    def _choose(self, group: str, option: object) -> None:
        self.tree.setdefault("defaults", []).append({f"override /{group}": option})

    def _put(self, path: list[str], value: object) -> None:
        branch = self.tree
        for name in path[:-1]:
            branch = branch.setdefault(name, {})
            if not isinstance(branch, dict):
                raise UsageError(f"{self.path}: {name} is both a value and a group of settings")
        branch[path[-1]] = value


def _package_of(file: YamlFile, group: str) -> str | None:
    if header := _PACKAGE.match(file.text):
        return header[1]
    return "_global_" if group in ("", "preset", "experiment") else None


def plugins_in(file: YamlFile, group: str) -> Setting | None:
    """They are imported before the rest is read, since they may declare its slots and options."""
    if file.root is None or _package_of(file, group) != "_global_":
        return None
    node = dict(file.entries(file.root)).get("plugins")
    if node is None:
        return None
    paths = _located(file.path.parent, "plugins", file.value(node, as_text=True))
    return Setting(paths, file.place(node))


def _located(folder: Path, key: str, value: Any) -> Any:
    """Paths to code and to presets are relative to the file, or else to the current folder."""
    if key == "plugins" and isinstance(value, list):
        return [_located(folder, key, item) for item in value]
    if not isinstance(value, str) or value.startswith(("${", "~")):
        return value
    file = value.rpartition(":")[0] if key == "suite.objective" else value
    is_file = key == "plugins" or (key == "suite.objective" and file.endswith(".py"))
    if not is_file and not (key == "preset" and is_preset_file(value)):
        return value
    return value if Path(file).exists() and not (folder / file).exists() else str(folder / value)


def _is_built_in(path: Path, group: str) -> bool:
    """People also add files of their own to a checkout's conf/."""
    if not path.is_relative_to(CONF):
        return False
    if is_kind(group):
        return path.stem in options(group)
    return group != "preset" or is_plain(path.stem)
