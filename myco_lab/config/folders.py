"""Hydra's source for a folder of configs, which reads files as people really save them."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from hydra.core.default_element import ResultDefault
from hydra.core.object_type import ObjectType
from hydra.plugins.config_source import ConfigResult, ConfigSource
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from myco_lab.catalogue import load_entry_points
from myco_lab.config.config_file import ConfigFile, plugins_in
from myco_lab.config.origins import Layer
from myco_lab.config.overrides import path_in, resolved
from myco_lab.config.presets import is_preset_file
from myco_lab.config.settings import Setting, read_value
from myco_lab.config.yaml_file import YamlFile, read_yaml
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import slot_names
from myco_lab.core.slots.registry import lookup
from myco_lab.user_code.loading import import_file, offer_to_imports


@dataclass
class Reading:
    """The latest composition. Hydra copies its sources, so they cannot keep this."""

    files: dict[str, ConfigFile] = field(default_factory=dict)
    plugins_are_given: bool = False
    defaults: list[ResultDefault] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list)
    repository: Any = None

    def start(self, plugins_are_given: bool) -> None:
        self.files, self.plugins_are_given = {}, plugins_are_given

    def finish(self, defaults: list[ResultDefault], repository: Any) -> None:
        self.defaults, self.repository = defaults, repository
        self.layers = [
            Layer(file, default.package or "")
            for config_path, file in self.files.items()
            for default in defaults
            if default.config_path == config_path
        ]


READING = Reading()


def load_plugins(setting: Setting) -> list[str]:
    """Imports the files, and returns their absolute paths."""
    load_entry_points()
    with setting.blamed():
        files = read_value("plugins", Setting(resolved("plugins", setting.value))) or []
        paths = [str(Path(file).expanduser().resolve()) for file in files]
        for file in files:
            import_file(file)
    return paths


class FileResult(ConfigResult):
    file: ConfigFile


class FolderSource(ConfigSource):
    """Names match in any letter case, and with .yml. A preset or an experiment may be a path."""

    @staticmethod
    def scheme() -> str:
        return "myco-folder"

    def available(self) -> bool:
        return self.is_group("")

    def is_group(self, config_path: str) -> bool:
        return self._folder(config_path) is not None

    def is_config(self, config_path: str) -> bool:
        return self._file(config_path) is not None

    def load_config(self, config_path: str) -> ConfigResult:
        path = self._file(config_path)
        assert path is not None
        group = config_path.partition("/")[0] if "/" in config_path else ""
        text = read_yaml(path)
        if not READING.plugins_are_given and (plugins := plugins_in(text, group)):
            load_plugins(plugins)
        # A flat preset is read anew, since the presets that it extends may have changed.
        read = _read.__wrapped__ if group == "preset" else _read
        file = read(text, group, not READING.files, Path.cwd(), slot_names())
        READING.files[config_path] = file
        if not file.is_built_in and "_target_" in text.text:
            folder = Path(self.path).resolve()
            offer_to_imports(Path.cwd(), folder, folder.parent)
        if group == "algorithm" and not file.is_built_in and "_target_" in file.tree:
            with suppress(UsageError):  # The job names the fault.
                lookup(group, file.tree["_target_"])  # Its module may declare slots.
        try:
            config = OmegaConf.create(_with_own_settings_last(file.tree))
        except OmegaConfBaseException as error:
            raise UsageError(f"{file.path}: {str(error).splitlines()[0]}") from None
        result = FileResult(self.provider, self.full_path(), config, {"package": file.package})
        result.file = file
        return result

    def _folder(self, config_path: str) -> Path | None:
        folder: Path | None = Path(self.path)
        for name in filter(None, config_path.split("/")):
            folder = folder and _entry(folder, name)
        return folder if folder and folder.is_dir() else None

    def _file(self, config_path: str) -> Path | None:
        group, _, name = config_path.rpartition("/")
        if path := path_in(name):
            return path
        if self.provider not in ("main", "myco-lab") and config_path == "config":
            return None  # The user's options win over ours, but the primary config stays ours.
        folder = self._folder(group)
        names = [name] if is_preset_file(name) else [f"{name}.yaml", f"{name}.yml"]
        found = [folder and _entry(folder, candidate) for candidate in names]
        return next((path for path in found if path and path.is_file()), None)

    def list(self, config_path: str, results_filter: ObjectType | None) -> list[str]:
        folder = self._folder(config_path)
        if not folder:
            return []
        entries = [entry for entry in folder.iterdir() if entry.name[0] not in "._"]
        groups = [entry.name for entry in entries if entry.is_dir()]
        configs = [entry.stem for entry in entries if is_preset_file(entry.name)]
        kinds = {ObjectType.GROUP: groups, ObjectType.CONFIG: configs, None: groups + configs}
        return sorted(kinds[results_filter])


def _entry(folder: Path, name: str) -> Path | None:
    if (folder / name).exists():
        return folder / name
    entries = sorted(folder.iterdir()) if folder.is_dir() else []
    return next((entry for entry in entries if entry.name.lower() == name.lower()), None)


@lru_cache(maxsize=1024)
def _read(file: YamlFile, group: str, is_primary: bool, *_: object) -> ConfigFile:
    """A sweep asks for each file many times. The other arguments tell the cache of a change."""
    return ConfigFile(file, group, is_primary)


def _with_own_settings_last(tree: dict[str, Any]) -> dict[str, Any]:
    """That is Hydra's default, but it warns unless a primary config says so."""
    listed = tree.get("defaults")
    return tree | {"defaults": [*listed, "_self_"]} if listed and "_self_" not in listed else tree
