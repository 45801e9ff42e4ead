"""The slots that exist, Myco's and users', and which of them an algorithm has."""

import builtins
import inspect
import re
import sys
import types
import typing
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from myco_lab.core.errors import UsageError, unknown
from myco_lab.core.slots.calls import Call, calls_of
from myco_lab.core.slots.names import check_option_name, is_reserved
from myco_lab.user_code.loading import file_of_module

Class = TypeVar("Class", bound=type)

# Kept on an algorithm's class, since a worker may be unable to evaluate its annotations.
SLOT_FIELDS = "__slot_fields__"


class Home(NamedTuple):
    """Where a class was defined."""

    module: str
    qualname: str
    file: Path | None

    @classmethod
    def of(cls, made: type) -> "Home":
        """Noted once, since the class may outlive its module."""
        if made not in _homes:
            file = file_of_module(made.__module__)
            path = Path(file).resolve() if file else None
            _homes[made] = cls(made.__module__, made.__qualname__, path)
        return _homes[made]

    def replaces(self, old: "Home") -> bool:
        """Whether it is a notebook's later version, or the same class of a file imported again."""
        if self.module == old.module == "__main__" and hasattr(builtins, "get_ipython"):
            return True
        is_same_file = self.file is not None and self.file == old.file
        return (is_same_file or self.module == old.module) and self.qualname == old.qualname

    @property
    def is_built_in(self) -> bool:
        return self.module.startswith("myco_lab.")


@dataclass(frozen=True)
class Kind:
    """A slot, or "algorithm" or "suite". It is plain data, so that any worker can be given it."""

    name: str
    default: str
    description: str
    calls: tuple[Call, ...]
    home: Home


_kinds: dict[str, Kind] = {}
_homes: WeakKeyDictionary[type, Home] = WeakKeyDictionary()
_slot_of_interface: WeakKeyDictionary[type, str] = WeakKeyDictionary()


def slot(name: str, *, default: str) -> Callable[[Class], Class]:
    """A class decorator that declares a slot: a swappable step of your own algorithm.

    The decorated class is the slot's interface, and `register` adds its options. An algorithm has
    the slot if it has a field of that type, and the field gets the chosen option. See
    docs/how-to/your-algorithm.md.

    Args:
        name: The key that chooses an option, as in `inertia=linear`, and a column of `load_runs`.
            It may have small letters, digits and `_`.
        default: The name of the option that is used unless another is chosen.

    Returns:
        The decorator, which returns the interface unchanged.

    Examples:
        >>> from typing import Protocol
        >>> import myco_lab
        >>> @myco_lab.slot("inertia", default="constant")
        ... class Inertia(Protocol):
        ...     def __call__(self, progress: float) -> float: ...
        >>> @myco_lab.register("inertia", "constant")
        ... class Constant:
        ...     def __call__(self, progress):
        ...         return 0.73
        >>> @myco_lab.register("algorithm", "pso")
        ... class Swarm:
        ...     inertia: Inertia
        ...
        ...     def __call__(self, evaluate, seed): ...
        >>> myco_lab.configure("algorithm", "pso", inertia="constant").inertia(0.5)
        0.73
    """
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise UsageError(
            f'{name!r} cannot name a slot: use small letters, digits and "_", as in step_size'
        )
    check_option_name(name, default)

    def add(interface: Class) -> Class:
        if not inspect.isclass(interface) or not calls_of(interface):
            raise UsageError(f'slot "{name}" must be a class with __call__ or other methods')
        _check_free(name, Home.of(interface))
        declare(name, default, interface)
        _slot_of_interface[interface] = name
        return interface

    return add


def _check_free(name: str, home: Home) -> None:
    known = _kinds.get(name)
    if known is None and not is_reserved(name):
        return
    if known and home.replaces(known.home):
        return
    owner = f"the slot {known.home.qualname}" if known else "the lab"
    others = (f"{name}_{word}" for word in ("rule", "step", "choice"))
    free = next(
        (other for other in others if other not in _kinds and not is_reserved(other)), f"my_{name}"
    )
    advice = " To share the slot, import its interface." if name in slot_names() else ""
    raise UsageError(f'the name "{name}" is taken by {owner}; try "{free}".{advice}')


def declare(name: str, default: str, interface: type) -> None:
    description = inspect.cleandoc(vars(interface).get("__doc__") or "")
    _kinds[name] = Kind(name, default, description, calls_of(interface), Home.of(interface))


def kind_named(name: str) -> Kind:
    if name not in _kinds:
        raise unknown("slot", name, kind_names(), see="myco-lab list")
    return _kinds[name]


def default_of(kind: str) -> str:
    return kind_named(kind).default


def slot_names() -> tuple[str, ...]:
    return tuple(name for name in _kinds if name not in ("algorithm", "suite"))


def kind_names() -> tuple[str, ...]:
    return "algorithm", *slot_names(), "suite"


def is_kind(name: str) -> bool:
    return name in _kinds


def users_slots() -> list[Kind]:
    return [kind for kind in _kinds.values() if not kind.home.is_built_in]


def set_users_slots(slots: Iterable[Kind]) -> None:
    for kind in users_slots():
        del _kinds[kind.name]
    _kinds.update({kind.name: kind for kind in slots})


def slot_fields(algorithm: type) -> dict[str, str]:
    """The slot of each argument of the class's constructor that has a slot's type."""
    if SLOT_FIELDS not in vars(algorithm):
        try:
            arguments = inspect.signature(algorithm).parameters.items()
        except ValueError:  # The type of a function.
            return {}
        annotations, of_class = {}, annotations_of(algorithm)
        for name, argument in arguments:
            is_bare = argument.annotation is argument.empty
            annotations[name] = of_class.get(name) if is_bare else argument.annotation
        if found := slots_among(annotations, algorithm):
            setattr(algorithm, SLOT_FIELDS, found)
    return dict(vars(algorithm).get(SLOT_FIELDS, {}))


def annotations_of(cls: type) -> dict[str, Any]:
    """Those of its bases too."""
    return {
        k: v for base in reversed(cls.__mro__) for k, v in inspect.get_annotations(base).items()
    }


def slots_among(annotations: dict[str, Any], owner: type) -> dict[str, str]:
    found = {name: _slot_of(annotation, owner) for name, annotation in annotations.items()}
    return {name: slot for name, slot in found.items() if slot}


def _slot_of(annotation: Any, owner: type) -> str | None:
    if isinstance(annotation, str):
        annotation = _evaluated(annotation, owner)
    if typing.get_origin(annotation) in (typing.Union, types.UnionType, typing.Annotated):
        annotation = next(one for one in typing.get_args(annotation) if one is not types.NoneType)
    annotation = typing.get_origin(annotation) or annotation
    return _slot_of_interface.get(annotation) if inspect.isclass(annotation) else None


def _evaluated(annotation: str, owner: type) -> Any:
    """An interface that was defined in a function, or imported only for typing, goes by name."""
    names: dict[str, Any] = {cls.__name__: cls for cls in _slot_of_interface}
    for base in reversed(owner.__mro__):
        names |= getattr(sys.modules.get(base.__module__), "__dict__", {})
    holder = types.SimpleNamespace(__annotations__={"value": annotation})
    try:
        return typing.get_type_hints(holder, names)["value"]
    except Exception:
        return None
