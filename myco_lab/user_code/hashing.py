"""Hashes live objects by what they do: code by its instructions and the globals that it reads.

Line numbers, addresses and the order of sets play no part, so a cell that is run again, in this
process or another, has the same hash.
"""

import copyreg
import dis
import hashlib
import io
import marshal
import threading
from collections.abc import Container, Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import chain
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from myco_lab.user_code.arrays import reduce_with_attributes
from myco_lab.user_code.caches import CACHED
from myco_lab.user_code.generators import GENERATORS
from myco_lab.user_code.imports import files_named
from myco_lab.user_code.loading import file_of_module, is_live, is_named
from myco_lab.user_code.ownership import file_of, is_own, is_users

ATOMS = {type(None), bool, int, float, complex, str, bytes, type(...)}
# They cannot be pickled, but hold nothing that a result could depend on.
_INERT = (type(threading.Lock()), type(threading.RLock()))
# What Python itself notes on a class or a module, some of it only once it is asked for.
BOOKKEEPING = {
    *("__dict__", "__weakref__", "__doc__", "__firstlineno__", "__slotnames__", "_abc_impl"),
    *("__annotations_cache__", "__builtins__", "__loader__", "__spec__", "__warningregistry__"),
    "__path__",
}
_CALL_FLAGS = 0x2C  # *args, **kwargs, and generator.
_HEAP_TYPE = 1 << 9


class Hasher:
    """Looks into whatever has no importable name, and into the modules named in `inside`.

    Random generators are listed, and their states left out, since every run seeds them anew.
    With `caches`, what has been added to a function's cache counts too.
    """

    def __init__(self, inside: Container[str] = (), caches: bool = False) -> None:
        self.generators: list[Any] = []
        self.caches: list[Any] = []  # The functions under `lru_cache`.
        self.files: set[Path] = set()  # Of the user's modules that were met by name.
        self.definitions: list[Any] = []  # The classes and functions that were looked into.
        self.unpicklable: list[str] = []
        self.is_blind = False  # It met something that may change unseen.
        self._inside, self._caches = inside, caches
        self._seen: dict[int, tuple[object, bytes]] = {}
        self._name = ""

    def digest(self, value: Any) -> bytes:
        if type(value) in ATOMS:
            return _hash(marshal.dumps(value, 2))  # Later formats depend on reference counts.
        if id(value) not in self._seen:
            self._seen[id(value)] = value, b"a cycle"
            try:
                parts = [
                    part if type(part) is _Raw else self.digest(part) for part in self._parts(value)
                ]
            except Exception:
                self.unpicklable.append(f"{self._name} ({type(value).__name__})".strip())
                is_log = isinstance(value, io.IOBase) and (value.closed or not value.readable())
                self.is_blind |= not (is_log or isinstance(value, _INERT) or _is_foreign(value))
                parts = []
            self._seen[id(value)] = value, _hash(b"".join([type(value).__name__.encode(), *parts]))
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterable[Any]:
        kind = type(value)
        if kind in (list, tuple):
            is_table = {list, tuple}.issuperset(map(type, value))
            is_plain = ATOMS.issuperset(map(type, chain(*value) if is_table else value))
            return [marshal.dumps(value, 2)] if is_plain else value
        if kind in (dict, MappingProxyType):
            return list(value), list(value.values())
        if isinstance(value, set | frozenset):
            return map(_Raw, sorted(map(self.digest, value)))
        if isinstance(value, np.memmap) and value.mode == "r":
            return str(value.filename), value.offset, value.shape
        if kind is np.ndarray and not value.dtype.hasobject:
            return str(value.dtype), value.shape, _hash(value.ravel().view(np.uint8))
        if isinstance(value, np.random.Generator):
            return [value.bit_generator]
        if isinstance(value, GENERATORS):
            self.generators.append(value)
            return ()
        if isinstance(value, ModuleType):
            return self._by_name(value.__name__, "", file_of(value))
        if callable(value) and is_named(value) and value.__module__ not in self._inside:
            return self._by_name(value.__module__, value.__qualname__)
        return self._code_parts(value)

    def _by_name(self, module: str, name: str, file: str | None = None) -> Iterable[Any]:
        file = file or file_of_module(module)
        if is_own(file) and not is_live(module):
            self.files.add(Path(str(file)))
        return module, name

    def _code_parts(self, value: Any) -> Iterable[Any]:
        if isinstance(value, type):
            if not value.__flags__ & _HEAP_TYPE:
                return [value.__qualname__]
            self.definitions.append(value)
            return [value.__qualname__, type(value), value.__bases__, *self.members(value)]
        if isinstance(value, FunctionType):
            self.definitions.append(value)
            return self._function_parts(value)
        if isinstance(value, CodeType):
            names = value.co_names, value.co_varnames, value.co_freevars
            call = value.co_argcount, value.co_kwonlyargcount, value.co_flags & _CALL_FLAGS
            return value.co_code, value.co_exceptiontable, value.co_consts, names, call
        if isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        if isinstance(value, MethodType):
            return value.__func__, value.__self__
        if isinstance(value, property):
            return value.fget, value.fset, value.fdel
        if isinstance(value, cached_property):
            return [value.func]
        if hasattr(type(value), "__objclass__"):  # A slot, or a method of a built-in type.
            return [value.__qualname__]
        if isinstance(value, CACHED):
            self.caches.append(value)
            return value.__wrapped__, self._caches and value.cache_info().misses
        if is_compiled(value):
            return value.__wrapped__, getattr(value, "targetoptions", None)
        reducer = copyreg.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else reduce_with_attributes(value)
        reduced = reduced or value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return [reduced]
        return [*reduced[:3], *(list(items or ()) for items in reduced[3:5])]

    def members(self, holder: type | ModuleType) -> Iterator[Any]:
        for name, member in sorted(vars(holder).items()):
            if name not in BOOKKEEPING:
                yield self._named(name, member)

    def _function_parts(self, function: FunctionType) -> Iterator[Any]:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
        yield vars(function)
        for name, cell in zip(
            function.__code__.co_freevars, function.__closure__ or (), strict=True
        ):
            try:
                contents = cell.cell_contents
            except ValueError:
                continue
            yield self._named(name, contents)
        namespace = function.__globals__
        if "__file__" in namespace and not is_users(namespace):
            return
        read, imported, mentioned = names_in(function.__code__)
        for name in imported:
            if name[:1].strip("."):
                self.files.update(files_named(name.split("."), Path.cwd()))
        for name in filter(namespace.__contains__, read):
            yield self._named(name, namespace[name])
            self._meet_submodules(namespace[name], mentioned)

    def _meet_submodules(self, package: object, mentioned: frozenset[str]) -> None:
        if isinstance(package, ModuleType):
            for name in mentioned:
                inner = vars(package).get(name)
                if isinstance(inner, ModuleType) and inner.__name__ == f"{package.__name__}.{name}":
                    self.digest(inner)
                    self._meet_submodules(inner, mentioned)

    def _named(self, name: str, value: object) -> "_Raw":
        outer, self._name = self._name, name
        digest = self.digest(value)
        self._name = outer
        return _Raw(name.encode() + digest)


class _Raw(bytes):
    """A part that has been hashed already."""


def _hash(data: Any) -> bytes:
    return hashlib.sha256(data).digest()


def is_compiled(value: object) -> bool:
    return type(value).__module__.startswith("numba.") and hasattr(value, "__wrapped__")


def _is_foreign(value: object) -> bool:
    """A C library or one of its functions. What it keeps, no import would undo."""
    return any(base.__module__ in ("ctypes", "_ctypes") for base in type(value).__mro__)


@lru_cache(maxsize=4096)
def names_in(code: CodeType) -> tuple[list[str], list[str], frozenset[str]]:
    """The globals that code and the code nested in it read, what they import, and all names."""
    read, imported = [], []
    mentioned = set(code.co_names)
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            read.append(step.argval)
        elif step.opname == "IMPORT_NAME":
            module = step.argval
            imported.append(module)
        elif step.opname == "IMPORT_FROM":
            imported.append(f"{module}.{step.argval}")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            inner_read, inner_imported, inner_mentioned = names_in(inner)
            read += inner_read
            imported += inner_imported
            mentioned |= inner_mentioned
    return sorted(set(read)), imported, frozenset(mentioned)
