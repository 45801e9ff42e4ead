"""Leaves in a store what a command was given, so that its runs can be made again."""

import os
import pickle
import re
import sys
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

from myco_lab.config.composition import Sweep
from myco_lab.config.conf_folder import CONF
from myco_lab.config.given import GIVEN
from myco_lab.config.recipes import Recipe, choice_settings
from myco_lab.core.slots.declarations import users_slots
from myco_lab.execution.worker_setup import WorkerSetup
from myco_lab.store.provenance import HOME, Bundle, write_bundle, write_command, write_copy
from myco_lab.user_code.imports import with_imports
from myco_lab.user_code.loading import is_live
from myco_lab.user_code.ownership import import_root, is_own

MAX_FILE_BYTES = 10_000_000
MAX_VARIANT_BYTES = 50_000_000
PYTHON = f"{sys.implementation.name} {sys.version_info.major}.{sys.version_info.minor}"
LIVE_CODE = "the code of the notebook or script"

# These change no result, and may hold a password.
_PRIVATE = re.compile(r"\+*(executor\.address|hydra\.job\.env_set|hydra\.launcher\.)")


class Provenance:
    """Each thing is written once, however many plans the command carries out."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep = sweep
        self._folder = Path.cwd()
        self._has_command = False
        self._kept: set[str] = set()
        # A launcher's job knows only its own overrides.
        self._typed = GIVEN.words or ["run", *(word for job in sweep.overrides for word in job)]
        self.words = [_without_home(word) for word in self._typed if not _PRIVATE.match(word)]

    def keep(self, recipes: Iterable[Recipe]) -> None:
        if not self._has_command:
            self._keep_command()
        for recipe in recipes:
            series = recipe.series
            key = repr((recipe.codes, _places(recipe)))
            if (series.source or series.suite_source) and key not in self._kept:
                self._kept.add(key)
                write_bundle(self._sweep.store, self._bundle(recipe))

    def _keep_command(self) -> None:
        files = {file.resolve() for file in GIVEN.config_files}
        own = [file for file in sorted(files) if not file.is_relative_to(CONF.resolve())]
        copies, _ = self._copy({self._as_typed(file): file for file in own})
        names = map(self._as_typed, own)
        write_command(self._sweep.store, self.words, {name: copies.get(name) for name in names})
        self._has_command = True

    def _bundle(self, recipe: Recipe) -> Bundle:
        setup = WorkerSetup.of([recipe], self._sweep.options)
        declared = [_normal(file) for code in recipe.codes for file in code.declared]
        plugins = [*map(Path, setup.plugins)]
        places = _places(recipe)
        files = {Path(file) for file in setup.files if is_own(file)} | {*plugins}
        objective = places.get("suite.objective")
        path = _import_folders(setup, files)
        # A file that was reached through a link is copied to the link's place too.
        links = [*declared, *places.values(), *(f / file.name for f in path for file in files)]
        files |= {link for link in links if link.resolve() in files}
        everything = [self._folder, *path, *places.values(), *(file.parent for file in files)]
        root = _common_folder(everything)

        def name(place: Path) -> str:
            return place.relative_to(root or place.anchor).as_posix()

        sources: dict[str, Path | bytes] = {name(file): file for file in sorted(files)}
        if setup.parcel:
            slots = [kind for kind in users_slots() if is_live(kind.home.module)]
            sources[LIVE_CODE] = pickle.dumps((slots, setup.parcel))
        copies, left_out = self._copy(sources)
        parcel = copies.pop(LIVE_CODE, "")
        imports = []
        for origin in setup.imports:
            file = Path(origin.file).resolve()
            imports.append([*origin[:-1], name(file) if file in files else ""])
        return Bundle(
            source=recipe.series.source,
            suite_source=recipe.series.suite_source,
            folder=name(self._folder),
            path=[*map(name, path)],
            plugins=[*map(name, plugins)],
            typed_plugins=[*map(self._as_typed, [*plugins, *_imported_by_caller(setup)])],
            imports=imports,
            places={key: name(place) for key, place in places.items()},
            typed_objective=self._as_typed(objective) if objective else "",
            files=copies,
            left_out=left_out,
            live=[[*origin, own] for code in recipe.codes for origin, own in code.live.items()],
            parcel=parcel,
            python=PYTHON,
        )

    def _copy(self, sources: Mapping[str, Path | bytes]) -> tuple[dict[str, str], dict[str, str]]:
        """The hash of each copy, and the reason for each that was not made."""
        if not self._sweep.options["keep_code"]:
            return {}, dict.fromkeys(sources, "keep_code=false")
        copies, left_out, total = {}, {}, 0
        for name, source in sorted(sources.items(), key=lambda item: _size(item[1])):
            total += (size := _size(source))
            try:
                if size > MAX_FILE_BYTES:
                    left_out[name] = f"beyond the limit of {MAX_FILE_BYTES / 1e6:g} MB a file"
                elif total > MAX_VARIANT_BYTES:
                    left_out[name] = f"beyond the limit of {MAX_VARIANT_BYTES / 1e6:g} MB a variant"
                else:
                    contents = source if isinstance(source, bytes) else source.read_bytes()
                    copies[name] = write_copy(self._sweep.store, contents)
            except OSError as error:
                left_out[name] = f"unreadable: {error.strerror}"
        for name, reason in left_out.items():
            warnings.warn(f"the store gets no copy of {name}, which is {reason}", stacklevel=1)
        return copies, left_out

    def _as_typed(self, file: Path) -> str:
        """From the current folder, unless the command gave its whole path."""
        if any(str(file) in word for word in self._typed) or file.anchor != self._folder.anchor:
            return _without_home(str(file))
        return Path(os.path.relpath(file, self._folder)).as_posix()


def _normal(path: Path) -> Path:
    """Absolute and with no "..", but with its links as they are."""
    return Path(os.path.normpath(path.absolute()))


def _size(source: Path | bytes) -> int:
    if isinstance(source, bytes):
        return len(source)
    return source.stat().st_size if source.is_file() else 0


def _without_home(word: str) -> str:
    home = os.path.expanduser("~")  # noqa: PTH111 (It does not raise where there is no home.)
    if not Path(home).is_absolute() or not Path(home).name:
        return word
    return re.sub(rf"(?<![\w./]){re.escape(home)}(?=[/\\])", HOME, word)


def _common_folder(folders: list[Path]) -> Path | None:
    """Folders on two drives have none."""
    has_one = len({folder.anchor for folder in folders}) == 1
    return Path(os.path.commonpath(folders)) if has_one else None


def _import_folders(setup: WorkerSetup, files: set[Path]) -> list[Path]:
    """Those that lead to any of the files, in the order searched."""
    modules = [file for file in files if file.suffix.lower() == ".py"]
    named = [Path(origin.file).resolve() for origin in setup.imports]
    # An editable install is found with no folder on the path.
    packages = [import_root(file) for file in named if file in files]
    folders = dict.fromkeys([*(Path(folder).resolve() for folder in setup.path), *packages])
    return [folder for folder in folders if any(_leads_to(folder, file) for file in modules)]


def _imported_by_caller(setup: WorkerSetup) -> list[Path]:
    """The files that registered an option with no help from `plugins`."""
    files = dict.fromkeys(Path(origin.file).resolve() for origin in setup.imports if origin.name)
    loaded = with_imports(setup.plugins)
    return [file for file in files if is_own(str(file)) and file not in loaded]


def _leads_to(folder: Path, file: Path) -> bool:
    return file.is_relative_to(folder) or (folder / file.name).resolve() == file


def _places(recipe: Recipe) -> dict[str, Path]:
    """The settings whose paths would mean nothing in another folder."""
    settings = recipe.series.settings | choice_settings(recipe.suite)
    files = [*map(Path, recipe.files)]
    if not files:
        return {}
    places = {}
    for key, value in settings.items():
        if not isinstance(value, str) or "\0" in value:
            continue
        is_objective = key == "suite.objective"
        text = value.rpartition(":")[0] if is_objective else value
        place = Path(os.path.expanduser(text))  # noqa: PTH111 (A value need not be a path.)
        is_path = text.endswith(".py") if is_objective else place.is_absolute()
        if is_path and any(file.is_relative_to(place.resolve()) for file in files):
            places[key] = _normal(place)
    return places
