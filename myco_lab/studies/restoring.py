"""Rebuilds a stored series from its settings and its bundle. Only this runs a store's code."""

import pickle
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from myco_lab.config.recipes import Recipe, default_parameters, identities, make_recipe
from myco_lab.config.settings import Job, with_settings
from myco_lab.config.sources import Origin
from myco_lab.config.variants import choice_of, chosen_option, variant_of
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import is_kind, set_users_slots
from myco_lab.core.slots.registry import lookup
from myco_lab.execution.caller import hosted
from myco_lab.execution.worker_setup import WorkerSetup, unpack
from myco_lab.store.provenance import Bundle, read_copy
from myco_lab.store.records import Series
from myco_lab.studies.provenance import LIVE_CODE
from myco_lab.user_code.loading import import_file


class Restored:
    """A bundle's code, loaded from `root`. With no bundle, there is only what is built in."""

    def __init__(self, bundle: Bundle | None, root: Path) -> None:
        self._bundle, self._root = bundle, root
        self._plugins: list[str] = []
        self._parcel = b""
        self._faults: list[str] = []

    def load(self, store: Path, bundle: Bundle) -> None:
        sys.path[:0] = [str(_inside(self._root, folder)) for folder in bundle.path]
        if bundle.parcel:
            slots, self._parcel = pickle.loads(read_copy(store, bundle.parcel, LIVE_CODE))
            set_users_slots(slots)
        for plugin in (str(_inside(self._root, name)) for name in bundle.plugins):
            try:
                import_file(plugin)
                self._plugins.append(plugin)
            except UsageError as error:  # It may have served another variant of the sweep.
                self._faults.append(str(error))
        for *fields, file in bundle.imports:
            restored_file = str(_inside(self._root, file)) if file else file
            Origin._make([*fields, restored_file]).load(stale=None)
        if self._parcel:
            unpack(self._parcel)

    def recipe(self, series: Series) -> Recipe:
        """Refuses what does not have the stored identity."""
        stored = series.settings | series.suite_settings
        job, moved = _job(stored), _job(stored | self._moved(stored))
        recipe = make_recipe(variant_of(moved), choice_of(moved, "suite"), series.label, False)
        # Pickling may change the hash of live code, whose copy has been checked already.
        rows = self._bundle.live if self._bundle else []
        live = {Origin._make(row[:-1]): row[-1] for row in rows}
        suite_code, variant_code = (
            replace(code, live={origin: live.get(origin, own) for origin, own in code.live.items()})
            for code in recipe.codes
        )
        found = identities(variant_of(job), choice_of(job, "suite"), variant_code, suite_code)
        if found != (series.variant_id, series.suite_id):
            causes = ["its settings and code are not those that made its runs", *self._faults]
            raise UsageError("; ".join(causes))
        anew = replace(series, versions=recipe.series.versions)
        return replace(recipe, series=anew, variant_code=variant_code, suite_code=suite_code)

    def setup(self, recipes: list[Recipe], trace: bool) -> WorkerSetup:
        options = {"trace": trace, "timeout": None, "plugins": self._plugins}
        return WorkerSetup.of(recipes, options, self._parcel)

    def _moved(self, settings: Mapping[str, Any]) -> dict[str, str]:
        """The settings that name a file, pointed at its copy."""
        places = self._bundle.places if self._bundle else {}
        moved = {key: str(_inside(self._root, places[key])) for key in places if key in settings}
        if "suite.objective" in moved:
            moved["suite.objective"] += ":" + settings["suite.objective"].rpartition(":")[2]
        return moved


@contextmanager
def restored(store: Path, bundle: Bundle | None, output: Path) -> Iterator[Restored]:
    """The files are unpacked inside `output`. After the block, they and their modules are gone."""
    main = sys.modules["__main__"]
    with tempfile.TemporaryDirectory(prefix=".code-", dir=output) as name:
        root = Path(name)
        folder = _unpacked(store, bundle, root) if bundle else root
        with hosted(), chdir(folder):
            try:
                code = Restored(bundle, root)
                if bundle:
                    code.load(store, bundle)
                yield code
            finally:
                sys.modules["__main__"] = main


def _unpacked(store: Path, bundle: Bundle, root: Path) -> Path:
    """Writes only plain files into a new folder, so no link can lead out of it."""
    folder = _inside(root, bundle.folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, hashed in bundle.files.items():
        file = _inside(root, name)
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(read_copy(store, hashed, name))
    return folder


def _inside(root: Path, name: str) -> Path:
    path = PureWindowsPath(name)  # It knows both kinds of separator, and drives.
    if path.anchor or ".." in path.parts:
        raise UsageError(f"the store names {name}, which is outside its own files")
    return root / name


def _job(settings: Mapping[str, Any]) -> Job:
    """A default is left out, since one such as a function is stored only by its name."""
    whole = with_settings({}, settings)
    defaults: dict[str, Any] = {}
    for kind in filter(is_kind, settings):
        name = chosen_option(whole, kind)
        defaults |= default_parameters(kind, name, lookup(kind, name))
    return {k: own for k, own in whole.items() if k not in defaults or own.value != defaults[k]}
