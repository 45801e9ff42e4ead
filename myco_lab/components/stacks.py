"""Stacks: several options in one slot, each applied to the result of the one before."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.colony import Colony
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.colony_view import behind
from myco_lab.core.slots.guard import guarded
from myco_lab.core.slots.interfaces import Proposals, Rng
from myco_lab.core.slots.parts import PartsOf, create_part, stream_names
from myco_lab.core.slots.registry import register
from myco_lab.core.slots.steps import Step, stream


class Stack:
    """A part finds the earlier parts' result on the colony, which is put back afterwards."""

    slot: ClassVar[str]
    parts: Any

    def __post_init__(self) -> None:
        self.parts = PartsOf(self.slot).read(self.parts)
        self.components = [create_part(self.slot, part) for part in self.parts]
        self._colony: Colony | None = None
        self._steps: list[Step] = []

    def _results(self, colony: Colony, rng: Rng) -> Iterator[Any]:
        if colony is not self._colony:
            seed = int(rng.integers(2**63))
            names = stream_names(self.slot, self.components)
            self._colony = colony
            self._steps = [
                Step(self.slot, guarded(self.slot, component), colony, stream(seed, name))
                for component, name in zip(self.components, names, strict=True)
            ]
        return map(Step.take, self._steps)

    def _through(self, attribute: str, colony: Colony, rng: Rng) -> Any:
        colony = behind(colony)
        result = before = getattr(colony, attribute)
        try:
            for result in self._results(colony, rng):
                setattr(colony, attribute, result)
        finally:
            setattr(colony, attribute, before)
        return result


@register("community_filter", "stack")
@dataclass
class FilterStack(Stack):
    """Applies its parts in turn. Each sees the labels so far as `raw_labels`."""

    slot = "community_filter"
    parts: Annotated[Any, PartsOf(slot)] = ("on",)

    def __call__(self, colony: Colony, rng: Rng) -> Ints:
        labels: Ints = self._through("raw_labels", colony, rng)
        return labels


@register("plasticity", "stack")
@dataclass
class PlasticityStack(Stack):
    """Applies its parts in turn. Each sees the conductances that the earlier ones have set."""

    slot = "plasticity"
    parts: Annotated[Any, PartsOf(slot)] = ("on",)

    def __call__(self, colony: Colony, rng: Rng) -> None:
        for _ in self._results(behind(colony), rng):
            pass


@register("refine", "stack")
@dataclass
class RefineStack(Stack):
    """Applies its parts in turn. Each sees the tips where the earlier ones have moved them."""

    slot = "refine"
    parts: Annotated[Any, PartsOf(slot)] = ()

    def __call__(self, colony: Colony, rng: Rng) -> Proposals | None:
        colony = behind(colony)
        before: dict[str, Any] = {}
        try:
            for proposals in self._results(colony, rng):
                if proposals is not None:
                    before = before or {name: getattr(colony, name) for name in Colony.IMPROVED}
                    colony.improve(*proposals)
            if not before:
                return None
            (tips,) = (colony.values < before["values"]).nonzero()
            return tips, colony.positions[tips], colony.values[tips]
        finally:
            for name, value in before.items():
                setattr(colony, name, value)


@register("kick", "stack")
@dataclass
class KickStack(Stack):
    """Applies its parts in turn. Each sees the velocities that the earlier ones have given."""

    slot = "kick"
    parts: Annotated[Any, PartsOf(slot)] = ("isolated",)

    def __call__(self, colony: Colony, rng: Rng) -> Floats:
        velocities: Floats = self._through("velocities", colony, rng)
        return velocities


@register("motion", "stack")
@dataclass
class MotionStack(Stack):
    """Applies its parts in turn. Each sees the velocities that the earlier ones have given."""

    slot = "motion"
    parts: Annotated[Any, PartsOf(slot)] = ("inertial",)

    def __call__(self, colony: Colony, rng: Rng) -> Floats:
        velocities: Floats = self._through("velocities", colony, rng)
        return velocities


STACKS: dict[str, Any] = {
    cls.slot: cls for cls in (FilterStack, PlasticityStack, RefineStack, KickStack, MotionStack)
}


def stack_of(slot: str, parts: object) -> Stack:
    """The built-in stack, even where a user's option has taken the name."""
    if slot not in STACKS:
        raise UsageError(f"{slot} takes one option; those that take a list are {', '.join(STACKS)}")
    stack: Stack = STACKS[slot](parts)
    return stack


def components_in(component: object) -> list[Any]:
    """A component, and then its parts' instances if it is a stack."""
    parts = component.components if isinstance(component, Stack) else []
    return [component, *(inner for part in parts for inner in components_in(part))]
