"""Lists the state of the user's modules, so that two processes can tell where theirs differs.

A place is a global, or an attribute of a class or an enum member that is found in one. Each object
has one home: the first place that holds it, and its number among that place's objects. Elsewhere it
counts as that home. So equal digests mean equal values that are shared in the same way, and a home
names the same object in both processes.
"""

import abc
import hashlib
import marshal
import mmap
import sys
from collections import defaultdict, deque
from collections.abc import Iterable
from enum import Enum, EnumType
from itertools import chain
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from myco_lab.user_code.arrays import reduce_view
from myco_lab.user_code.caches import CACHED, reduce_cached
from myco_lab.user_code.handles import describe, is_handle
from myco_lab.user_code.hashing import ATOMS, BOOKKEEPING, is_compiled
from myco_lab.user_code.ownership import is_from_library
from myco_lab.user_code.pickling import reduce_awkward
from myco_lab.user_code.reach import globals_read, virtual_subclasses

# A module's name, and the attributes that lead on from it.
Place = tuple[str, ...]

VIRTUAL = "(virtual subclasses)"
# Whether two of these are one object is a matter of chance, and of no consequence.
_VALUES = (tuple, frozenset, CodeType, Enum, np.dtype, np.generic, np.ufunc, BuiltinFunctionType)
_LONG = 1_000
_PICKLING = ("__reduce_ex__", "__reduce__", "__getstate__")


class Inventory:
    def __init__(self, modules: Iterable[str]) -> None:
        self.values: dict[Place, Any] = {}
        self.digests: dict[Place, bytes] = {}
        self.homes: dict[int, tuple[Place, int]] = {}
        self.objects: dict[Place, list[Any]] = defaultdict(list)
        self.needs: dict[Place, set[Place]] = defaultdict(set)  # The homes of what a place holds.
        # By their place and description.
        self.handles: dict[tuple[Place, str], list[Any]] = defaultdict(list)
        self.unreadable: dict[Place, str] = {}  # The type of something in it that hides its state.
        self.self_pickled: set[Place] = set()  # A class of the user's chooses what is copied.
        self._modules = sorted(modules)
        self._list_places()
        for place, value in self.values.items():
            self._place, self._hash = place, hashlib.sha256()
            try:
                if self.homes.get(id(value)) == (place, 0):
                    self._read_inside(value)
                else:
                    self._read(value)
            except Exception:  # It may be nested too deeply.
                self.unreadable[place] = type(value).__name__
            self.digests[place] = self._hash.digest()

    def with_dependents(self, places: set[Place]) -> set[Place]:
        """These places, and those that would still hold their old objects if they were set."""
        found = set(places)
        while more := {place for place, needs in self.needs.items() if needs & found} - found:
            found |= more
        return found

    def _list_places(self) -> None:
        found: list[tuple[Place, Any]] = [
            ((module, name), value)
            for module in self._modules
            for name, value in _attributes(sys.modules[module])
            if not self._is_other_submodule(f"{module}.{name}", value)
        ]
        # A class is at home where it was defined, not where it was imported to.
        waiting = deque(sorted(found, key=lambda item: not _is_defined_at(*item)))
        while waiting:
            place, value = waiting.popleft()
            self.values[place] = value
            is_home = _has_identity(value) and id(value) not in self.homes
            if is_home:
                self._settle(value, place)
            is_member = issubclass(type(value), Enum) and type(value) is self.values.get(place[:-1])
            if is_member or (is_home and self._is_own_class(value)):
                for name, attribute in _attributes(value):
                    waiting.append(((*place, name), attribute))
                    self.needs[(*place, name)].add(place)

    def _is_other_submodule(self, name: str, value: Any) -> bool:
        """A package holds all of its modules that have been imported, for whatever purpose."""
        return name in sys.modules and sys.modules[name] is value and name not in self._modules

    def _is_own_class(self, value: Any) -> bool:
        return issubclass(type(value), type) and value.__module__ in self._modules

    def _settle(self, value: Any, place: Place) -> None:
        self.homes[id(value)] = place, len(self.objects[place])
        self.objects[place].append(value)

    def _write(self, plain: Any) -> None:
        self._hash.update(marshal.dumps(plain, 2))  # Later formats depend on reference counts.

    def _read(self, value: Any) -> None:
        if type(value) in ATOMS:
            self._write(value)
        elif home := self.homes.get(id(value)):
            self.needs[self._place].add(home[0])
            self._write(home)
            if (description := describe(value)) is not None:
                self.handles[self._place, description].append(value)
        elif name := _name_of(value):
            self._write([name])
        else:
            if _has_identity(value):
                self._settle(value, self._place)
            self._read_inside(value)

    def _read_inside(self, value: Any) -> None:
        parts = self._parts(value)
        self._write((type(value).__name__, len(parts)))
        if ATOMS.issuperset(map(type, parts)) or self._settle_rows(parts):
            self._write(parts)
        else:
            for part in parts:
                self._read(part)
        if _is_self_pickled(value):
            self._read_attributes(value)

    def _settle_rows(self, rows: Any) -> bool:
        """A short cut for a long table of atoms whose rows are held nowhere else so far."""
        if len(rows) < _LONG or not {list, tuple, dict}.issuperset(map(type, rows)):
            return False
        values = (row.values() for row in rows if type(row) is dict)
        if not ATOMS.issuperset(map(type, chain(*rows, *values))):
            return False
        mutable = [row for row in rows if type(row) is not tuple]
        keys = {*map(id, mutable)}
        if len(keys) < len(mutable) or not self.homes.keys().isdisjoint(keys):
            return False
        for row in mutable:
            self._settle(row, self._place)
        return True

    def _read_attributes(self, value: Any) -> None:
        """The class has its own way with any handle among them."""
        self.self_pickled.add(self._place)
        was_readable = self._place not in self.unreadable
        self._read(tuple(sorted(vars(value).items())))
        if was_readable:
            self.unreadable.pop(self._place, None)

    def _parts(self, value: Any) -> list[Any] | tuple[Any, ...]:
        kind = type(value)
        if kind is list or kind is tuple:
            return value  # type: ignore[no-any-return]
        if kind is dict:
            return tuple(value), tuple(value.values())
        if kind is set or kind is frozenset:
            return sorted(value, key=repr)
        if kind is np.ndarray or kind is np.memmap:
            return self._array_parts(value)
        if issubclass(kind, type):
            is_listed = self.homes[id(value)][1] == 0 and self._is_own_class(value)
            return _class_parts(value, with_attributes=not is_listed)
        if (description := describe(value)) is not None:
            self.handles[self._place, description].append(value)
            return [description]
        try:
            return _code_parts(value) or _pickled_parts(value)
        except Exception:
            self.handles[self._place, kind.__qualname__].append(value)
            self.unreadable[self._place] = kind.__name__
            return []

    def _array_parts(self, array: Any) -> tuple[Any, ...]:
        if id(array.base) in self.homes and (view := reduce_view(array)):
            return view
        layout = str(array.dtype), array.shape, array.flags.f_contiguous
        if isinstance(array.base, mmap.mmap) and getattr(array, "mode", "") == "r":
            return *layout, str(array.filename), array.offset
        if array.dtype.hasobject:
            return *layout, tuple(array.ravel().tolist())
        return *layout, hashlib.sha256(array.ravel("K").view(np.uint8)).digest()


def module_of(function: FunctionType) -> str | None:
    """The importable module whose globals a function has."""
    name = function.__globals__.get("__name__")
    namespace = getattr(sys.modules.get(str(name)), "__dict__", None)
    return name if name != "__main__" and namespace is function.__globals__ else None


def _attributes(holder: Any) -> list[tuple[str, Any]]:
    found = {name: value for name, value in [*vars(holder).items()] if name not in BOOKKEEPING}
    if isinstance(holder, EnumType):
        found |= holder.__members__
    if isinstance(holder, abc.ABCMeta):
        found[VIRTUAL] = tuple(virtual_subclasses(holder))
    return [*found.items()]


def _is_defined_at(place: Place, value: Any) -> bool:
    is_code = issubclass(type(value), type | FunctionType)
    return is_code and place == (value.__module__, value.__qualname__)


def _has_identity(value: Any) -> bool:
    return not (type(value) in ATOMS or issubclass(type(value), _VALUES) or _name_of(value))


def _name_of(value: Any) -> str | None:
    """For what every process finds by its name."""
    if issubclass(type(value), ModuleType):
        name: str = object.__getattribute__(value, "__name__")
        return name if sys.modules.get(name) is value else None
    return f"{value.__module__}:{value.__qualname__}" if is_from_library(value) else None


def _is_self_pickled(value: Any) -> bool:
    kind = type(value)
    if is_from_library(kind) or issubclass(kind, type | Enum) or not kind.__dictoffset__:
        return False
    own = (vars(base) for base in kind.__mro__ if not is_from_library(base))
    return any(name in members for members in own for name in _PICKLING)


def _class_parts(cls: Any, with_attributes: bool) -> tuple[Any, ...]:
    """First, what cannot be set once the class is made."""
    members = tuple(cls.__members__) if isinstance(cls, EnumType) else ()
    shell = cls.__qualname__, type(cls), cls.__bases__, vars(cls).get("__slots__"), members
    is_foreign = type(cls).__module__.startswith(("numba.", "_ctypes"))
    return (*shell, *_attributes(cls)) if with_attributes and not is_foreign else shell


def _code_parts(value: Any) -> tuple[Any, ...] | None:
    kind = type(value)
    if kind is FunctionType:
        namespace = module_of(value) or tuple(globals_read(value).items())
        held = value.__defaults__, value.__kwdefaults__, vars(value), value.__closure__
        return value.__code__, value.__name__, namespace, *held
    if kind is CodeType:
        names = value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars
        call = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount, value.co_flags
        return value.co_code, value.co_exceptiontable, value.co_consts, names, call
    if kind is CellType:
        return (contents_of(value),)
    if issubclass(kind, ModuleType):
        return tuple(_attributes(value))
    if is_compiled(value):
        return value.__wrapped__, repr(getattr(value, "targetoptions", None))
    return None


def contents_of(cell: CellType) -> tuple[Any, ...]:
    try:
        return (cell.cell_contents,)
    except ValueError:
        return ()


def _pickled_parts(value: Any) -> tuple[Any, ...]:
    if is_handle(value):
        raise TypeError("its state cannot be read")
    reducer = reduce_cached if type(value) is CACHED else _REDUCERS.get(type(value))
    reduced = reduce_awkward(value)
    if not reduced:
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        return (reduced,)
    return *reduced[:3], *(tuple(items or ()) for items in reduced[3:5])


_REDUCERS = cloudpickle.Pickler.dispatch_table
