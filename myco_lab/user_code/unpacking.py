"""A worker's end of a parcel: imports the user's modules, and makes them as the caller's are."""

import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import EnumType
from importlib import import_module
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import IO, Any, NamedTuple

from myco_lab.user_code.classes import forget_classes
from myco_lab.user_code.inventory import VIRTUAL, Inventory, Place
from myco_lab.user_code.ownership import is_users_module
from myco_lab.user_code.parcel import Label, Shortfall, reason_of


class Contents(NamedTuple):
    objective: Any
    generators: list[Any]
    subclasses: list[type]  # Held, since their bases hold them only weakly.
    others: set[str]


_stand_ins: set[str] = set()


def unpack(file: Path) -> Contents | Shortfall:
    """This process takes on the sender's surroundings."""
    with file.open("rb") as parcel:
        label: Label = pickle.load(parcel)
        _import_all(label)
        if modules := label.others & sys.modules.keys():
            return Shortfall(modules=modules)
        inventory = Inventory(label.modules)
        places = inventory.digests.keys() | label.digests.keys()
        differing = {p for p in places if inventory.digests.get(p) != label.digests.get(p)}
        if differing - label.differing:
            return Shortfall(differing=differing, unimportable={*_stand_ins})
        forget_classes()
        unpickler = _Unpickler(parcel, inventory)
        if shortfall := _set_all(label, inventory, unpickler):
            return shortfall
        objective, generators, subclasses = unpickler.load()
    if modules := label.others & sys.modules.keys():  # A value has brought them in.
        return Shortfall(modules=modules)
    return Contents(objective, generators, subclasses, label.others)


def _import_all(label: Label) -> None:
    known = {*label.modules, *label.others, "__main__", "__mp_main__", "hydra_plugins"}
    for name, module in [*sys.modules.items()]:
        if name not in known and is_users_module(module):
            del sys.modules[name]  # A call imported it, and it may hold values that are replaced.
            parent, _, last = name.rpartition(".")
            getattr(sys.modules.get(parent), "__dict__", {}).pop(last, None)
    for name in label.running - sys.modules.keys():
        _stand_in(name, label)
    for name in label.modules:
        label.surroundings.adopt()
        try:
            import_module(name)
        except (Exception, SystemExit):
            _stand_in(name, label)
    label.surroundings.adopt()


def _stand_in(name: str, label: Label) -> None:
    """An empty module differs in every place, so its contents are carried."""
    module = sys.modules[name] = ModuleType(name)
    vars(module).update(label.locations[name])
    _stand_ins.add(name)


def _set_all(label: Label, inventory: Inventory, unpickler: pickle.Unpickler) -> Shortfall | None:
    for place in (*label.deleted, *label.carried):
        holder = inventory.values[place[:-1]] if place[2:] else sys.modules[place[0]]
        try:
            if place in label.digests:
                _set(holder, place[-1], unpickler.load())
            elif place in inventory.values:
                delattr(holder, place[-1])
        except Exception as error:
            return Shortfall(unloadable={place: reason_of(error)})
    digests = Inventory(label.modules).digests if label.rechecked else {}
    altered = {place for place in label.rechecked if digests.get(place) != label.digests[place]}
    return Shortfall(altered=altered) if altered else None


def _set(holder: Any, name: str, value: Any) -> None:
    if name == VIRTUAL:
        for subclass in value:
            holder.register(subclass)
    elif isinstance(holder, EnumType) and name in holder.__members__:
        return  # A member is the same one on both sides, and its attributes are places.
    elif isinstance(holder, type):
        setattr(holder, name, value)
    else:
        vars(holder)[name] = value


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: IO[bytes], inventory: Inventory) -> None:
        super().__init__(file)
        self._inventory = inventory

    def persistent_load(self, reference: tuple[Any, ...]) -> Any:
        return getattr(self, f"_by_{reference[0]}")(*reference[1:])

    def _by_home(self, place: Place, number: int) -> Any:
        return self._inventory.objects[place][number]

    def _by_handle(self, sites: list[tuple[Any, int, int]]) -> Any:
        for site, number, count in sites:
            handles = self._inventory.handles[site]
            if len(handles) == count:
                return handles[number]
        raise pickle.UnpicklingError("it holds what cannot be copied, and is not as on import")

    def _by_place(self, place: Place, kind: str) -> Any:
        value = self._inventory.values.get(place)
        if type(value).__qualname__ != kind:
            raise pickle.UnpicklingError(f"{'.'.join(place)} cannot be copied")
        return value


class _Unforeseen(BaseException):
    """Not an Exception, so that the objective does not catch it."""


@contextmanager
def imports_stopped(names: set[str]) -> Iterator[set[str]]:
    """An import of one of these modules ends the block, and puts its name in the set."""
    stopped: set[str] = set()

    def find_spec(name: str, *_: Any) -> None:
        if name in names:
            stopped.add(name)
            raise _Unforeseen

    finder = SimpleNamespace(find_spec=find_spec)
    sys.meta_path.insert(0, finder)
    try:
        yield stopped
    except BaseException:
        if not stopped:
            raise
    finally:
        sys.meta_path.remove(finder)
