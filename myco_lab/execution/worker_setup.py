"""What is the same for every run of a sweep, and brings the users' code to another process."""

import io
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from myco_lab.catalogue import load_entry_points
from myco_lab.config.recipes import Recipe
from myco_lab.config.sources import Origin
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import Kind, set_users_slots, users_slots
from myco_lab.core.slots.registry import options, register
from myco_lab.user_code.caches import CACHED
from myco_lab.user_code.classes import forget_classes
from myco_lab.user_code.hashing import Hasher
from myco_lab.user_code.imports import Fingerprints, check_files, fingerprints
from myco_lab.user_code.loading import (
    file_of_module,
    forget,
    import_again,
    import_file,
    is_live,
    is_named,
    resolve_name,
)
from myco_lab.user_code.ownership import file_of, is_own
from myco_lab.user_code.pickling import Pickler


def wants_full_error() -> bool:
    return os.environ.get("HYDRA_FULL_ERROR") == "1"


@dataclass(frozen=True)
class WorkerSetup:
    """`parcel` is the pickled live code. `folder` and `path` stand for the caller's."""

    trace: bool = True
    timeout: float | None = None
    full_error: bool = False
    plugins: list[str] = field(default_factory=list)
    files: Fingerprints = field(default_factory=dict)
    imports: list[Origin] = field(default_factory=list)
    parcel: bytes = b""
    slots: list[Kind] = field(default_factory=list)
    folder: str = "."
    path: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, recipes: Sequence[Recipe], settings: dict[str, Any], parcel: bytes = b""
    ) -> "WorkerSetup":
        """`parcel` is for live code that has been packed already."""
        codes = [code for recipe in recipes for code in recipe.codes]
        files = {file: hashed for code in codes for file, hashed in code.files.items()}
        imports = dict.fromkeys(origin for code in codes for origin in code.imports)
        live = dict.fromkeys(origin for code in codes for origin in code.live)
        return cls(
            settings["trace"],
            settings["timeout"],
            wants_full_error(),
            settings["plugins"],
            fingerprints(settings["plugins"]) | files,
            list(imports),
            parcel or _pack(list(live)),
            users_slots(),
            str(Path.cwd()),
            [str(Path(folder).absolute()) for folder in sys.path],
        )

    def load(self) -> None:
        """Imports the users' code anew, whatever this process has of it. For workers only."""
        load_entry_points()
        sys.path[:] = dict.fromkeys([*self.path, *sys.path])
        set_users_slots(self.slots)
        stale = [options(origin.kind).get(origin.name) for origin in self.imports]
        forget(map(Path, self.files))
        _stand_in("__main__")  # Or a process that a run spawns would run the caller's script.
        for plugin in self.plugins:
            import_file(plugin)
        for origin, known in zip(self.imports, stale, strict=True):
            origin.load(known)
        if self.parcel:
            unpack(self.parcel)
        loaded = filter(None, (file_of_module(origin.module) for origin in self.imports))
        check_files([*self.files, *loaded], self.files)


def _pack(origins: list[Origin]) -> bytes:
    if not origins:
        return b""
    live = {origin: origin.get() for origin in origins}
    hasher = Hasher()
    for origin, value in live.items():
        hasher.digest(value)
        if hasher.unpicklable:
            raise UsageError(
                f"{origin.qualname} uses {hasher.unpicklable[0]}, which cannot be sent to a "
                "worker. Make it inside the code that uses it, or move both to a file"
            )
    names = {(made.__module__, made.__qualname__): made for made in hasher.definitions}
    names |= {(origin.module, origin.qualname): value for origin, value in live.items()}
    names = {key: value for key, value in names.items() if is_live(str(key[0]))}
    with ExitStack() as stack, io.BytesIO() as file:
        for module in {sys.modules[module] for module, _ in names if module != "__main__"}:
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            _Pickler(file).dump((live, names))
        except Exception as error:
            raise UsageError(
                f"{', '.join(origin.qualname for origin in origins)} cannot be sent to a worker: "
                f"{type(error).__name__}: {error}"
            ) from error
        return file.getvalue()


def unpack(parcel: bytes) -> None:
    forget_classes()  # Or they would come back with what runs have added to them.
    live, names = pickle.loads(parcel)
    modules = {module: _stand_in(module) for module, _ in names}
    for (module, name), value in names.items():
        setattr(modules[module], name, value)
    for origin, value in live.items():
        if origin.name:
            register(origin.kind, origin.name)(value)


def _stand_in(name: str) -> ModuleType:
    module = sys.modules[name] = ModuleType(name)
    vars(module)["__live__"] = True
    return module


class _Pickler(Pickler):
    """Sends what a user's file defines by name, so that it is the code that the identity hashed."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType):
            if is_own(file_of(value)) and not is_live(value.__name__):
                return import_again, (value.__name__, file_of(value))
        elif callable(value) and is_named(value):
            file = file_of_module(value.__module__)
            if is_own(file):
                return _member, (value.__module__, file, value.__qualname__)
        elif isinstance(value, CACHED):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _member(module: str, file: str, name: str) -> Any:
    return resolve_name(f"{import_again(module, file).__name__}:{name}")


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)
