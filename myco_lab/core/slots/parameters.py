"""A registered class's parameters: its constructor's arguments, with types and ranges."""

import inspect
import math
import numbers
import sys
import types
import typing
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import Annotated, Any, Literal

from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import SLOT_FIELDS


@dataclass(frozen=True)
class Range:
    """The values that a numeric parameter may take, as in `Annotated[float, Range(0, 1)]`.

    The lab refuses a setting outside the range before any run starts.

    Args:
        low: The least value allowed.
        high: The greatest value allowed.
        above_low: Whether `low` itself is excluded.

    Examples:
        >>> from typing import Annotated
        >>> import myco_lab
        >>> @myco_lab.register("kick", "brake")
        ... class Brake:
        ...     share: Annotated[float, myco_lab.Range(0, 1)] = 0.9
        ...
        ...     def __call__(self, colony, rng):
        ...         return self.share * colony.velocities
        >>> myco_lab.configure("kick", "brake", share=2)
        Traceback (most recent call last):
        myco_lab.core.errors.UsageError: kick.share must be a number from 0 to 1, not 2
    """

    low: float = -math.inf
    high: float = math.inf
    above_low: bool = False

    def __contains__(self, value: float) -> bool:
        is_high_enough = value > self.low if self.above_low else value >= self.low
        return is_high_enough and value <= self.high

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"above {self.low:g}" if self.above_low else f"of at least {self.low:g}"
        if self.above_low:
            return f"above {self.low:g} and at most {self.high:g}"
        return f"from {self.low:g} to {self.high:g}"


class Reader(ABC):
    """Checks and converts a parameter that no type describes, as in `Annotated[Any, reader]`."""

    description: str

    @abstractmethod
    def read(self, value: object) -> Any:
        """The value in its one canonical form. Raises UsageError."""


Positive = Annotated[float, Range(0, above_low=True)]
NonNegative = Annotated[float, Range(0)]
Fraction = Annotated[float, Range(0, 1)]
Count = Annotated[int, Range(1, 10**9)]
# Positive, and far enough from underflow and overflow to multiply and divide by.
Magnitude = Annotated[float, Range(1e-100, 1e100)]

_TRUTH = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}


@dataclass(frozen=True)
class Parameter:
    name: str
    annotation: Any
    default: Any


@cache
def parameters_of(cls: type) -> dict[str, Parameter]:
    """The parameters of a class, each with its default in its declared type. Slots are none."""
    factories = (
        {f.name: f.default_factory for f in fields(cls) if callable(f.default_factory)}
        if is_dataclass(cls)
        else {}
    )
    slots = vars(cls).get(SLOT_FIELDS, {})
    found = {}
    for name, argument in inspect.signature(cls).parameters.items():
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD) or name in slots:
            continue
        default = factories[name]() if name in factories else argument.default
        if default is argument.empty:
            raise UsageError(f'parameter "{name}" of {cls.__name__} needs a default value')
        annotation = _resolved(argument.annotation, default, cls)
        found[name] = Parameter(
            name, annotation, convert(f"{cls.__name__}.{name}", default, annotation)
        )
    return found


def _resolved(annotation: Any, default: object, cls: type) -> Any:
    if annotation is inspect.Parameter.empty:
        # `scale=1` in an untyped constructor must still accept 0.5.
        return type(default) if isinstance(default, bool | float | str) else Any
    if not isinstance(annotation, str):
        return annotation
    holder = types.SimpleNamespace(__annotations__={"value": annotation})
    namespace = getattr(sys.modules.get(cls.__module__), "__dict__", {})
    try:
        return typing.get_type_hints(holder, namespace, include_extras=True)["value"]
    except NameError:
        return Any


def convert(key: str, value: object, annotation: Any) -> Any:
    """`value` in the annotated type, so that 1, 1.0 and "1" are one setting."""
    if reader := _reader_of(annotation):
        return reader.read(value)
    if _is_part(annotation) and isinstance(value, Mapping) and not isinstance(value, annotation):
        raise UsageError(
            f"{key} holds an object, which settings cannot build. To choose it and set its "
            "parameters, declare it a slot with myco_lab.slot"
        )
    try:
        return _convert(value, annotation)
    except (TypeError, ValueError, KeyError, OverflowError):
        raise UsageError(f"{key} must be {describe(annotation)}, not {value!r}") from None


def _is_part(annotation: Any) -> bool:
    if not inspect.isclass(annotation) or getattr(annotation, "_is_protocol", False):
        return False
    return is_dataclass(annotation) or any("__call__" in vars(base) for base in annotation.__mro__)


def _reader_of(annotation: Any) -> Reader | None:
    extras = getattr(annotation, "__metadata__", ())
    return next((extra for extra in extras if isinstance(extra, Reader)), None)


def _convert(value: Any, annotation: Any) -> Any:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        value = _convert(value, arguments[0])
        if any(isinstance(limit, Range) and value not in limit for limit in arguments[1:]):
            raise ValueError
    elif origin in (typing.Union, types.UnionType):
        return _convert_to_any(value, arguments)
    elif origin is Literal:
        return arguments[arguments.index(value)]
    elif origin in (tuple, list, Sequence):
        return _convert_items(value, origin, arguments)
    elif annotation is bool:
        return _TRUTH[str(value).lower()]
    elif annotation in (int, float):
        return _convert_number(value, annotation)
    elif annotation in (str, types.NoneType) and not isinstance(value, annotation):
        raise TypeError
    return value


def _convert_to_any(value: object, alternatives: tuple[Any, ...]) -> Any:
    for alternative in alternatives:
        try:
            return _convert(value, alternative)
        except (TypeError, ValueError, KeyError):
            continue
    raise ValueError


def _convert_items(value: Any, origin: Any, arguments: tuple[Any, ...]) -> Any:
    if isinstance(value, str):
        raise TypeError
    items = list(value)
    fixed_length = origin is tuple and arguments[-1] is not Ellipsis
    kinds = arguments if fixed_length else arguments[:1] * len(items)
    converted = [_convert(item, kind) for item, kind in zip(items, kinds, strict=True)]
    return converted if origin is list else tuple(converted)


def _convert_number(value: Any, kind: type) -> float:
    if isinstance(value, bool):
        raise TypeError
    if kind is int and isinstance(value, numbers.Integral):
        return int(value)
    number = float(value)
    if not math.isfinite(number) or (kind is int and not number.is_integer()):
        raise ValueError
    return int(number) if kind is int else number


def describe(annotation: Any) -> str:
    """The values that an annotation allows, in words."""
    if reader := _reader_of(annotation):
        return reader.description
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        limits = [str(limit) for limit in arguments[1:] if isinstance(limit, Range)]
        return " ".join([describe(arguments[0]), *limits])
    if origin in (typing.Union, types.UnionType):
        return " or ".join(map(describe, arguments))
    if origin is Literal:
        return "one of " + ", ".join(map(str, arguments))
    if origin in (tuple, list, Sequence):
        size = f" of {len(arguments)}" if origin is tuple and Ellipsis not in arguments else ""
        return f"a list{size}, each {describe(arguments[0])}"
    words = {
        bool: "true or false",
        int: "a whole number",
        float: "a number",
        str: "text",
        types.NoneType: "null",
    }
    return words.get(annotation, "any value")
