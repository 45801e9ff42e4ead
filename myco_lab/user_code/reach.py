"""Finds what a function can get at: the objects that it holds, and the globals that it names."""

import abc
import gc
import sys
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib.util import find_spec
from itertools import chain
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

import numpy as np

from myco_lab.user_code.generators import GLOBAL
from myco_lab.user_code.handles import is_handle
from myco_lab.user_code.hashing import ATOMS, is_compiled, names_in
from myco_lab.user_code.ownership import is_from_library, is_own, is_users, is_users_module

# Code that uses one of these can get at any global of a module that it has,
_ANY_NAME = {"getattr", "setattr", "vars", "__dict__", "attrgetter", "getmembers", "reload"}
# at any of its own,
_ANY_GLOBAL = {"globals", "eval", "exec"}
# or at any module.
_ANY_MODULE = {"import_module", "__import__", "modules", "__globals__", "_getframe"}
_CONTAINERS = {list, tuple, dict}


class Reach:
    """`objects` are by id, the nearest first. Libraries' code and modules are not entered."""

    def __init__(self, *roots: Any) -> None:
        self.objects: dict[int, Any] = {}
        self.modules: set[str] = set()  # The user's, whose code or globals were met.
        self.names: set[str] = set()  # All that the code mentions.
        self.subclasses: list[type] = []  # Those that it may find by `__subclasses__`.
        # The code has ways to globals that it does not name, or imports code that is not loaded.
        self.is_unbounded = False
        self._held: list[ModuleType] = []
        self._classes: list[type] = []
        self.add(roots)

    @property
    def takes_any_name(self) -> bool:
        return not self.names.isdisjoint(_ANY_NAME | _ANY_GLOBAL)

    def add(self, roots: Iterable[Any]) -> None:
        waiting = deque(roots)
        while waiting:
            value = waiting.popleft()
            if self._is_new(value):
                self.objects[id(value)] = value
                parts = parts_of(value)
                if type(value) not in _CONTAINERS:
                    waiting += self._enter(value)
                if not ATOMS.issuperset(map(type, parts)):
                    waiting += parts
            if not waiting:
                waiting += filter(self._is_new, self._named())

    def _is_new(self, value: Any) -> bool:
        return type(value) not in ATOMS and id(value) not in self.objects

    def _named(self) -> list[Any]:
        """What the code that has been met so far can take from modules and classes."""
        names, takes_any = self.names | {"__getattr__"}, self.takes_any_name
        if "__subclasses__" in names:
            self.subclasses = [*chain.from_iterable(map(type.__subclasses__, self._classes))]
        return self.subclasses + [
            value
            for module in self._held
            for name, value in globals_of(vars(module)).items()
            if takes_any or name in names
        ]

    def _enter(self, value: Any) -> list[Any]:
        """Notes the modules and names of some code, and returns the modules that it imports."""
        kind = type(value)
        if is_users_module(value):
            self._held.append(value)
            self._note(value.__name__)
        elif issubclass(kind, type) and not is_from_library(value):
            self._classes.append(value)
            self._note(value.__module__)
        elif kind is FunctionType and _reads_users_globals(value):
            self._note(value.__globals__.get("__name__"))
            _, imported, mentioned = names_in(value.__code__)
            self.names |= mentioned
            meanings = [_meanings(name, value.__globals__.get("__package__")) for name in imported]
            self.is_unbounded |= not mentioned.isdisjoint(_ANY_MODULE)
            self.is_unbounded |= not all(any(map(_is_known, paths)) for paths in meanings)
            return _loaded(chain.from_iterable(meanings))
        return []

    def _note(self, name: object) -> None:
        for prefix in _prefixes(str(name)):
            if prefix != "__main__" and is_users_module(sys.modules.get(prefix)):
                self.modules.add(prefix)


def parts_of(value: Any) -> Sequence[Any]:
    """The objects that one holds directly. A module's depend on who asks, so it has none."""
    kind = type(value)
    if kind is list or kind is tuple:
        return value  # type: ignore[no-any-return]
    if kind is dict:
        return [*value, *value.values()]
    if is_sealed(value):
        return []
    if kind is FunctionType:
        read = globals_read(value).values() if _reads_users_globals(value) else ()
        held = value.__code__, value.__defaults__, value.__kwdefaults__, vars(value)
        return [*held, *(value.__closure__ or ()), *read]
    if issubclass(kind, type):
        return [kind, *value.__bases__, *vars(value).values(), *virtual_subclasses(value)]
    if is_compiled(value):
        return [value.__wrapped__]
    parts = []
    # An instance makes its dictionary only once it is asked for, and may still not list it.
    with suppress(AttributeError):
        parts.append(object.__getattribute__(value, "__dict__"))
    parts += gc.get_referents(value)
    if issubclass(kind, np.ndarray):
        parts.append(value.base)
        if value.dtype == object:
            parts.extend(np.asarray(value).flat)
    return parts


def is_sealed(value: Any) -> bool:
    """Whether what it holds is no part of the user's state."""
    if issubclass(type(value), ModuleType | CodeType | FrameType):
        return True
    return is_handle(value) or is_from_library(value) or value is GLOBAL[0] or value is GLOBAL[1]


def globals_of(namespace: dict[str, Any]) -> dict[str, Any]:
    machinery = ("__builtins__", "__loader__", "__spec__", "__warningregistry__", "__path__")
    return {name: value for name, value in [*namespace.items()] if name not in machinery}


def globals_read(function: FunctionType) -> dict[str, Any]:
    namespace, read = function.__globals__, names_in(function.__code__)[0]
    if not _ANY_GLOBAL.isdisjoint(read):
        return globals_of(namespace)
    return {name: namespace[name] for name in read if name in namespace}


def virtual_subclasses(cls: type) -> list[type]:
    if not isinstance(cls, abc.ABCMeta):
        return []
    registered = [reference() for reference in abc._get_dump(cls)[0]]  # type: ignore[attr-defined]
    return sorted(filter(None, registered), key=repr)


def _reads_users_globals(function: FunctionType) -> bool:
    return "__file__" not in function.__globals__ or is_users(function.__globals__)


def _meanings(imported: str, package: str | None) -> set[str]:
    """The full names that an import could stand for, from any level of the package."""
    homes = ["", *_prefixes(package or "")]
    return {f"{home}.{imported.strip('.')}".strip(".") for home in homes}


def _is_known(path: str) -> bool:
    """Whether importing this name would run no code of the user's."""
    parent, _, name = path.rpartition(".")
    if path in sys.modules or name in getattr(sys.modules.get(parent), "__dict__", ()):
        return True
    with suppress(ImportError, ValueError):
        spec = find_spec(path.partition(".")[0])
        return bool(spec and spec.has_location and not is_own(spec.origin))
    return False


def _loaded(paths: Iterable[str]) -> list[ModuleType]:
    names = sorted({prefix for path in paths for prefix in _prefixes(path)})
    return [sys.modules[name] for name in names if is_users_module(sys.modules.get(name))]


def _prefixes(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[: k + 1]) for k in range(len(parts))]
