"""The registry of every slot's options, of algorithms and of suites."""

import dataclasses
import inspect
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from functools import cache, partial
from importlib import import_module
from typing import Any, TypeVar, cast

from myco_lab.core.errors import UsageError, unknown
from myco_lab.core.slots.calls import check_call
from myco_lab.core.slots.declarations import (
    Home,
    Kind,
    annotations_of,
    default_of,
    kind_named,
    kind_names,
    set_users_slots,
    slot_fields,
    slots_among,
    users_slots,
)
from myco_lab.core.slots.interfaces import DEFAULTS
from myco_lab.core.slots.names import SYNONYMS, check_option_name
from myco_lab.core.slots.parameters import convert, parameters_of
from myco_lab.user_code.loading import at_home, resolve_name
from myco_lab.user_code.tracebacks import explain

Class = TypeVar("Class", bound=type)

# The options that are as old as their slots, beside each default. A user's option may have had any
# other built-in name first. This list is closed: a new option needs no entry anywhere.
_FOUNDERS = {
    "init": "sobol lhs",
    "kappa": "constant cosine exponential",
    "selection": "greedy",
    "restart": "regrow",
    "population": "shrinking niches foraging",
    "anchors": "cached off",
    "potential": "rank",
    "topology": "knn complete",
    "community": "greedy greedy_weighted leiden leidenalg louvain_networkx label_propagation "
    "components none",
    "community_filter": "off",
    "flow": "off",
    "plasticity": "off",
    "kick": "off gaussian levy",
    "boundary": "absorb reflect",
    "roi": "off reversed midpoint",
    "algorithm": "abc arrde clpso cmaes ga gwo jade jso lshade lsrtde mgo nlshade_rsp random "
    "sap_de scipy_de sma woa",
    "suite": "bbob cec2017 cec2022_simplified custom",
}

_DOTTED = re.compile(r"[^\W\d]\w*(\.[^\W\d]\w*)+")

_options: dict[str, dict[str, type]] = defaultdict(dict)
_deferred: dict[str, str] = {}


def defer(kind: str, module: str) -> None:
    """Leaves the import of a module of options until one that is not yet known is asked for."""
    _deferred[kind] = module


def register(kind: str, name: str) -> Callable[[Class], Class]:
    """A class decorator that adds your class as an option of a slot, an algorithm or a suite.

    The class's annotated fields, or its constructor's arguments, become the option's parameters.
    Each needs a default. In an algorithm, a field whose type is a slot's interface gets that slot's
    chosen option instead. See docs/how-to/components.md.

    Args:
        kind: A slot, such as `"kick"`, or `"algorithm"` or `"suite"`.
        name: The name that chooses the class, as in `kick=NAME`.

    Returns:
        The decorator. It returns the same class, made a dataclass if it has annotated fields and
        no constructor of its own.

    Raises:
        UsageError: The slot is unknown, the name is taken, or the class does not fit the slot.

    Examples:
        >>> import myco_lab
        >>> @myco_lab.register("kick", "jitter")
        ... class Jitter:
        ...     scale: float = 1.0
        ...
        ...     def __call__(self, colony, rng):
        ...         return rng.normal(colony.velocities, self.scale)
        >>> result = myco_lab.minimize(lambda x: x @ x, [(-5, 5)] * 2, kick="jitter")
        >>> result.fun < 0.01
        True
        >>> myco_lab.configure("kick", "jitter", scale=0.5)
        Jitter(scale=0.5)
    """
    check_name(kind, name)
    taken = _options_of(kind)

    def add(cls: Class) -> Class:
        _check_class(kind, name, cls)
        _warn_of_idle_defaults(cls)
        home = Home.of(cls)
        is_founder = name in (DEFAULTS.get(kind), *_FOUNDERS.get(kind, "").split())
        if name in taken and is_built_in(taken[name]) and not is_founder:
            warnings.warn(
                f'your {kind} "{name}" hides the built-in one, in presets too', stacklevel=2
            )
        elif name in taken and not home.replaces(Home.of(taken[name])):
            raise UsageError(
                f'{kind} "{name}" is already registered by {path_of(taken[name])}; '
                f"give {cls.__name__} another name"
            )
        taken[name] = cls
        return cls

    return add


@contextmanager
def restored() -> Iterator[None]:
    """What is declared and registered in the block is forgotten after it."""
    slots = users_slots()
    before = {kind: dict(_options_of(kind)) for kind in kind_names()}
    try:
        yield
    finally:
        set_users_slots(slots)
        for kind, taken in _options.items():
            taken.clear()
            taken.update(before.get(kind, {}))


def _check_class(kind: str, name: str, cls: type) -> None:
    """Refuses a class that cannot serve. One with annotated fields becomes a dataclass."""
    if not inspect.isclass(cls):
        raise UsageError(f'{kind} "{name}" must be a class with a __call__ method')
    check_signature(kind, name, cls)
    if kind == "suite":
        _check_suite_members(name, cls)
    if "__init__" not in vars(cls) and inspect.get_annotations(cls):
        _make_dataclass(kind, cls)
    try:
        if kind == "algorithm":
            _check_slots_arrive(cls)
            _check_slot_defaults(cls)
        if "name" in parameters_of(cast(type, cls)):
            raise UsageError('a parameter cannot be called "name", which selects the option')
    except UsageError as error:
        raise UsageError(f'{kind} "{name}": {error}') from None


def _make_dataclass(kind: str, cls: type) -> None:
    if kind == "algorithm":
        for field, slot in slots_among(inspect.get_annotations(cls), cls).items():
            if field not in vars(cls):
                setattr(cls, field, dataclasses.field(default_factory=partial(usual_option, slot)))
    frozen = getattr(getattr(cls, "__dataclass_params__", None), "frozen", False)
    dataclasses.dataclass(frozen=frozen)(cls)


def usual_option(slot: str) -> Any:
    """An algorithm's identity may hash this function's path, so it must stay where it is."""
    return create(slot, default_of(slot))


def _warn_of_idle_defaults(cls: type) -> None:
    for field in getattr(cls, "__dataclass_fields__", {}).values():
        is_bare = field.name in vars(cls) and field.name not in inspect.get_annotations(cls)
        if is_bare and field.init and not inspect.ismemberdescriptor(vars(cls)[field.name]):
            warnings.warn(
                f"{cls.__name__}.{field.name} has no annotation, so the default of its base class "
                f"stays in force; write {field.name}: TYPE = VALUE",
                stacklevel=3,
            )


def _check_slots_arrive(cls: type) -> None:
    own = {kind.name for kind in users_slots()}
    for field, slot in slots_among(annotations_of(cls), cls).items():
        if slot in own and slot not in slot_fields(cls).values():
            raise UsageError(
                f"its constructor does not take {field}, so the chosen {slot} cannot reach it; "
                f"add that argument, or make the class that declares it a dataclass"
            )


def _check_slot_defaults(cls: type) -> None:
    """A field gets the slot's option whatever its own default says, so the two must agree."""
    arguments = inspect.signature(cls).parameters
    fields = getattr(cls, "__dataclass_fields__", {})
    for field, slot in slot_fields(cls).items():
        factory = getattr(fields.get(field), "default_factory", None)
        if getattr(factory, "func", None) is usual_option:
            continue
        default = factory() if callable(factory) else arguments[field].default
        if default in (None, inspect.Parameter.empty, default_of(slot)):
            continue
        usual = usual_option(slot)
        if type(default) is not type(usual) or vars(default) != vars(usual):
            raise UsageError(
                f"{field} cannot have a default of its own, since the slot's is "
                f"{slot}={default_of(slot)}. Put your choice in a preset"
            )


def check_name(kind: str, name: str) -> None:
    """Refuses an unknown slot, and a name that the command line could not select."""
    kind_named(kind)
    check_option_name(kind, name)


def check_signature(kind: str, name: str, component: Any) -> None:
    """Refuses a class or an instance that cannot be called as the interface says."""
    for call in kind_named(kind).calls:
        if kind != "suite" or call.method == "__call__":
            check_call(call, kind, name, component)


@cache
def _check_still_fits(kind: Kind, name: str, cls: type) -> None:
    """A notebook may have declared the slot again since the option was registered."""
    check_signature(kind.name, name, cls)


def _check_suite_members(name: str, cls: type) -> None:
    for member in ("functions", "dims", "budget"):
        if not hasattr(cls, member) and member not in inspect.get_annotations(cls):
            raise UsageError(f'suite "{name}" needs `{member}`; see: myco-lab new suite NAME')


def path_of(cls: type) -> str:
    """The class as a `_target_`."""
    return f"{cls.__module__}.{cls.__qualname__}"


def _options_of(kind: str, wanted: str | None = None) -> dict[str, type]:
    kind_named(kind)
    if kind in _deferred and wanted not in _options[kind]:
        import_module(_deferred[kind])
    return _options[kind]


def options(kind: str) -> dict[str, type]:
    """The registered classes of a kind by name, the default first."""
    return dict(sorted(_options_of(kind).items(), key=lambda item: item[0] != default_of(kind)))


def option_name(kind: str, written: object) -> str:
    """The name that `written` means: `OFF`, `false` and False all mean `off`.

    The dotted path of a class means its registered name, and is itself the name of any other.
    """
    taken, text = _options_of(kind, str(written)), str(written)
    for name in (text, text.lower(), SYNONYMS.get(text.lower())):
        if name in taken:
            return name
    if _DOTTED.fullmatch(text):
        cls = _located(kind, text)
        names = [name for name in taken if path_of(taken[name]) == path_of(cls)]
        return names[0] if names else path_of(cls)
    shown = SYNONYMS.get(text.lower(), text)
    raise unknown_option(kind, shown, options(kind))


def unknown_option(kind: str, name: str, choices: Iterable[str]) -> UsageError:
    see = f"myco-lab list {kind}"
    if kind == "algorithm":
        see += ". One of your own needs plugins=[FILE], or an import in Python"
    return unknown(kind, name, choices, see)


def lookup(kind: str, name: object) -> type:
    option = option_name(kind, name)
    return _options_of(kind, option).get(option) or _located(kind, option)


def _located(kind: str, path: str) -> type:
    known = (cls for cls in _options_of(kind).values() if path_of(cls) == path)
    try:
        cls: type = next(known, None) or resolve_name(path)
    except (Exception, SystemExit) as error:
        raise UsageError(f"cannot import {path}: {explain(error)}") from error
    if cls not in _options_of(kind).values():
        _check_class(kind, path, cls)
    return cls


def name_of(kind: str, component: object) -> str:
    """The registered name of an instance, or else the name of its class."""
    names = (name for name, cls in _options_of(kind).items() if cls is type(component))
    return next(names, getattr(component, "__name__", type(component).__name__))


def is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("myco_lab.")


def resolve_parameters(kind: str, name: str, given: Mapping[str, object]) -> dict[str, Any]:
    """Every parameter of an option: those given, checked and converted, and the defaults."""
    declared = parameters_of(lookup(kind, name))
    values = {key: parameter.default for key, parameter in declared.items()}
    for key, value in given.items():
        if key not in declared:
            raise unknown_parameter(kind, [name], key)
        values[key] = convert(f"{kind}.{key}", value, declared[key].annotation)
    return values


def unknown_parameter(kind: str, names: Sequence[str], parameter: str) -> UsageError:
    """The error for a parameter that none of these options has."""
    classes = [lookup(kind, name) for name in names]
    for cls in classes if kind == "algorithm" else ():
        if slot := slot_fields(cls).get(parameter.partition(".")[0]):
            example = f"{slot}={default_of(slot)}"
            return UsageError(f"algorithm.{parameter} is a slot, which is chosen as in {example}")
    valid = dict.fromkeys(known for cls in classes for known in parameters_of(cls))
    what = f"{kind}={','.join(dict.fromkeys(names))} parameter"
    return unknown(what, parameter, valid, see=f"myco-lab list {kind}")


def slots_of(algorithm: str) -> list[str]:
    return list(dict.fromkeys(slot_fields(lookup("algorithm", algorithm)).values()))


def slot_arguments(algorithm: type, components: Mapping[str, Any]) -> dict[str, Any]:
    """Two fields of one slot get a copy each, since a component may keep state."""
    arguments, used = {}, set()
    for field, slot in slot_fields(algorithm).items():
        component = components[slot] if slot in components else usual_option(slot)
        arguments[field] = deepcopy(component) if slot in used else component
        used.add(slot)
    return arguments


def create(
    kind: str, name: object, given: Mapping[str, object] = {}, components: Mapping[str, Any] = {}
) -> Any:
    """An instance of a registered option. An algorithm gets `components` for its slots."""
    option = option_name(kind, name)
    cls, values = lookup(kind, option), resolve_parameters(kind, option, given)
    _check_still_fits(kind_named(kind), option, cls)
    if kind == "algorithm":
        values |= slot_arguments(cls, components)
    try:
        with at_home(cls):
            return cls(**values)
    except UsageError:
        raise
    except ValueError as error:
        raise UsageError(f"{kind}={option}: {error}") from error
