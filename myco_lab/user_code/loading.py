"""Imports users' code as it is on disk now, and keeps its side effects from the caller."""

import hashlib
import os
import pkgutil
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, chdir, contextmanager, nullcontext, suppress
from functools import cache
from importlib import import_module, invalidate_caches
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import cache_from_source
from pathlib import Path
from types import ModuleType
from typing import Any

from myco_lab.core.errors import UsageError
from myco_lab.user_code.generators import generators_kept, seed_globals
from myco_lab.user_code.imports import decoded, files_named, with_imports
from myco_lab.user_code.logs import handlers_replaced
from myco_lab.user_code.ownership import PREFIX, file_of, is_own, is_plugin
from myco_lab.user_code.tracebacks import explain

_STUB = "from myco_lab.user_code.loading import import_file\nimport_file({!a})\n"

_imported: dict[Path, tuple[bytes, ModuleType]] = {}
# The folder that a file changed to as it was imported. Its runs are made there.
_folders: dict[Path, Path] = {}
# Inside `afresh`, the modules that the caller had, and the files that have been read since.
_callers: dict[str, ModuleType] = {}
_renewed: set[Path] = set()
_importing: list[Path] = []


def import_file(path: str | Path) -> ModuleType:
    """The file as a module. It is executed again only when its contents have changed.

    Bytecode caches are bypassed: they miss an edit that keeps a file's size and second.
    """
    file = Path(path).expanduser().resolve()
    try:
        source = file.read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    if file in _imported and _imported[file][0] == source:
        return _imported[file][1]

    # Named by path, so that two files of one name, or one named like a library, do not clash.
    stem = re.sub(r"\W", "_", file.stem, flags=re.ASCII)
    path_hash = hashlib.sha256(bytes(file)).hexdigest()[:8]
    module = ModuleType(f"{PREFIX}{path_hash}_{stem}")
    module.__file__ = str(file)
    offer_to_imports(file.parent)  # It may import its neighbours.
    try:
        with _contained([file]):
            sys.modules[module.__name__] = module
            exec(compile(decoded(source), file, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        sys.modules.pop(module.__name__, None)
        cause = explain(error)
        raise UsageError(cause if file.name in cause else f"{file.name}: {cause}") from error
    _imported[file] = source, module
    return module


def offer_to_imports(*folders: Path) -> None:
    """An installed command, unlike `python`, does not even look in the current folder."""
    sys.path += [name for name in dict.fromkeys(map(str, folders)) if name not in sys.path]


def make_importable(folder: Path) -> None:
    """Lets the processes that a run starts, as joblib does, import its files under our names."""
    for name, module in list(sys.modules.items()):
        stub = folder / f"{name}.py"
        if name.startswith(PREFIX) and not stub.exists():
            stub.write_text(_STUB.format(module.__file__))
    offer_to_imports(folder)


def import_named(name: str) -> ModuleType:
    with _contained_by_name(name):
        return import_module(name)


def import_again(name: str, file: str) -> ModuleType:
    """A module that another process knew by this name, whichever way it was imported there."""
    return import_file(file) if name.startswith(PREFIX) else import_named(name)


def resolve_name(path: str) -> Any:
    """What `package.module.Class` or `module:name` stands for."""
    with _contained_by_name(path.replace(":", ".")):
        return pkgutil.resolve_name(path)


@contextmanager
def _contained_by_name(path: str) -> Iterator[None]:
    parts, files = path.split("."), []
    if not is_live(parts[0]) and not is_live(path.rpartition(".")[0] or path):
        module = _callers.get(parts[0])
        if module and sys.modules.get(parts[0]) is module and is_own(file_of(module)):
            _drop({parts[0]})  # The name may mean another file by now.
        files = list(files_named(parts, Path.cwd()))
    with _contained(files) if files else nullcontext():
        yield


@contextmanager
def _contained(files: list[Path]) -> Iterator[None]:
    """An import that draws from the global generators gets the same numbers in every process."""
    if is_first := not _renewed.issuperset(file.resolve() for file in files):
        found = with_imports(files).keys() - _renewed
        _renewed.update(found)
        _drop_stale_bytecode(found)
        _drop({top for top in _packages_of(found, _callers) if _is_callers(top)})
    folder = Path.cwd()
    _importing.append(files[-1])
    try:
        with generators_kept(), handlers_replaced():
            seed_globals(0)
            yield
        if is_first:  # It may have put more folders on the path.
            _renewed.update(with_imports(files))
    finally:
        _importing.pop()
        if Path.cwd() != folder:
            _folders[files[-1].resolve()] = Path.cwd()
            os.chdir(folder)


def folder_of(files: Iterable[str | Path]) -> Path:
    """Where this code expects to run: here, unless it changed folder as it was imported."""
    return next((_folders[file] for file in map(Path, files) if file in _folders), Path.cwd())


def at_home(cls: type) -> AbstractContextManager[object]:
    """In the block, a class whose file changed folder as it was imported finds itself there."""
    folder = _folders.get(_resolved(file_of_module(cls.__module__))) if _folders else None
    return chdir(folder) if folder else nullcontext()


@contextmanager
def afresh() -> Iterator[None]:
    """In the block, users' files are imported anew. After it, the caller has its own back."""
    if _importing:
        raise UsageError(
            f"{_importing[-1].name} starts a sweep as it is imported by one; put that call under "
            'if __name__ == "__main__":'
        )
    path, imported = sys.path.copy(), _imported.copy()
    forget([])
    _callers.update(sys.modules)
    invalidate_caches()
    try:
        yield
    finally:
        added = [sys.modules[name] for name in sys.modules.keys() - _callers.keys()]
        files = {_resolved(file) for file in map(file_of, added) if is_own(file)}
        _drop(_packages_of(_renewed | files, sys.modules))
        sys.modules.update({k: v for k, v in _callers.items() if k not in sys.modules})
        sys.path[:] = path
        forget([])
        _imported.update(imported)


def forget(files: Iterable[Path]) -> None:
    """The next import of any of these files runs it again."""
    for table in (_imported, _folders, _callers, _renewed):
        table.clear()
    _drop(_packages_of(set(files), sys.modules))


def modules_of(files: set[Path], modules: Mapping[str, ModuleType]) -> dict[str, Path]:
    """The names of the modules that were made from these files, libraries aside."""
    made_from = {name: _resolved(file_of(module)) for name, module in list(modules.items())}
    return {name: file for name, file in made_from.items() if file in files and is_plugin(file)}


def _packages_of(files: set[Path], modules: Mapping[str, ModuleType]) -> set[str]:
    tops = {name.partition(".")[0] for name in modules_of(files, modules)}
    return tops - {"__main__", "__mp_main__", "myco_lab", "hydra_plugins"}


def _drop(packages: set[str]) -> None:
    """A package goes whole, or its new modules would meet its old ones. Compiled ones load once."""
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] not in packages or is_live(name):
            continue
        if not str(file_of(module)).endswith(tuple(EXTENSION_SUFFIXES)):
            del sys.modules[name]


def _drop_stale_bytecode(files: Iterable[Path]) -> None:
    """Python trusts its cache after an edit that keeps a file's size and second."""
    for file in files:
        with suppress(OSError):
            compiled = Path(cache_from_source(file))
            if is_own(str(file)) and compiled.stat().st_mtime <= file.stat().st_mtime:
                compiled.unlink()


def _is_callers(name: str) -> bool:
    return name in _callers and sys.modules.get(name) is _callers[name] and not is_live(name)


def is_live(name: str) -> bool:
    """Whether a module exists only in this process, as a notebook or a running script does."""
    module = sys.modules.get(name)
    if name == "__main__" or getattr(module, "__dict__", {}).get("__live__"):
        return True
    if module is None or module is not _callers.get(name) or name.startswith(PREFIX):
        return False
    if file_of(module) and not is_own(file_of(module)):
        return False
    top = name.partition(".")[0]
    is_running = getattr(getattr(module, "__spec__", None), "_initializing", False)
    finders = [finder for finder in sys.meta_path if hasattr(finder, "find_spec")]
    return is_running or not any(finder.find_spec(top, None) for finder in finders)


def is_named(value: Any) -> bool:
    """Whether another process gets this class or function by importing its name."""
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", None)
    if not isinstance(module, str) or not isinstance(name, str) or is_live(module):
        return False
    for found in (sys.modules.get(module), _callers.get(module)):
        for part in name.split("."):
            found = getattr(found, part, None)
        if found is value:
            return True
    return False


def file_of_module(name: str) -> str | None:
    return file_of(sys.modules.get(name) or _callers.get(name))


@cache
def _resolved(file: str | None) -> Path:
    return Path(file).resolve() if file else Path()
