"""What two variants differ in, and the variants that lie between them."""

from collections import Counter
from dataclasses import replace
from typing import Any

from myco_lab.components.stacks import STACKS
from myco_lab.config.settings import parameter_key
from myco_lab.config.variants import Choice, Variant
from myco_lab.core.slots.registry import lookup
from myco_lab.store.ablations import Difference, Mix
from myco_lab.store.labels import spell_settings, spell_value

_OFF = "off"


class Differences:
    """Each is a slot with its parameters, a part of a stack, or a parameter of the algorithm."""

    def __init__(self, variant: Variant, against: Variant) -> None:
        self._variant, self._against = variant, against
        self._stacks: dict[str, _Stacks] = {}
        ours, theirs = variant.algorithm.parameters, against.algorithm.parameters
        self.all = [
            Difference(self._key(name), spell_value(value), spell_value(theirs[name]))
            for name, value in ours.items()
            if value != theirs[name]
        ]
        for slot, new in variant.slots.items():
            old = against.slots[slot]
            if new == old:
                continue
            stacks = _Stacks(new, old) if _is_stack(new) or _is_stack(old) else None
            if stacks is not None and stacks.are_aligned:
                self._stacks[slot] = stacks
                self.all += stacks.differences
            else:
                self.all.append(Difference(slot, _level(new, old), _level(old, new)))
        self.factors = [difference.factor for difference in self.all]

    def between(self, mix: Mix) -> Variant:
        """`against`, with these differences taken from the variant."""
        ours, base = self._variant, self._against
        taken = {k: v for k, v in ours.algorithm.parameters.items() if self._key(k) in mix}
        slots = {slot: (ours if slot in mix else base).slots[slot] for slot in base.slots}
        slots |= {slot: stacks.between(mix) for slot, stacks in self._stacks.items()}
        return Variant(replace(base.algorithm, parameters=base.algorithm.parameters | taken), slots)

    def _key(self, parameter: str) -> str:
        return parameter_key("algorithm", self._variant.algorithm.name, parameter)


class _Stacks:
    """Two choices for a slot as lists of parts. A plain option is a list of one."""

    def __init__(self, new: Choice, old: Choice) -> None:
        self._new, self._old = new, old
        self._ours, self._theirs = _parts(new), _parts(old)
        self._order = list(self._ours)
        for place, factor in enumerate(self._theirs):
            if factor not in self._ours:
                earlier = [*self._theirs][place - 1 : place] if place else []
                self._order.insert(self._order.index(earlier[0]) + 1 if earlier else 0, factor)
        self.differences = [
            Difference(factor, _state(self._ours.get(factor)), _state(self._theirs.get(factor)))
            for factor in self._order
            if self._ours.get(factor) != self._theirs.get(factor)
        ]

    @property
    def are_aligned(self) -> bool:
        """Parts in another order are a difference of the whole slot."""
        same_order = [f for f in self._order if f in self._theirs] == list(self._theirs)
        return same_order and bool(self.differences)

    def between(self, mix: Mix) -> Choice:
        taken = {difference.factor in mix for difference in self.differences}
        if len(taken) == 1:
            return self._new if True in taken else self._old
        parts = [(self._ours if f in mix else self._theirs).get(f) for f in self._order]
        stack = self._new if _is_stack(self._new) else self._old
        return replace(stack, parameters={"parts": tuple(part for part in parts if part)})


def _is_stack(choice: Choice) -> bool:
    return lookup(choice.kind, choice.name) is STACKS.get(choice.kind)


def _parts(choice: Choice) -> dict[str, dict[str, Any]]:
    """By factor, as in kick.levy. A second part of one name is kick.levy.2."""
    listed = [] if choice.name == _OFF else [{"name": choice.name, **choice.changed_parameters()}]
    seen: Counter[str] = Counter()
    parts = {}
    for given in choice.parameters["parts"] if _is_stack(choice) else listed:
        part = {"name": given} if isinstance(given, str) else dict(given)
        name = f"{choice.kind}.{part['name']}"
        seen[name] += 1
        parts[name if seen[name] == 1 else f"{name}.{seen[name]}"] = part
    return parts


def _state(part: dict[str, Any] | None) -> str:
    if part is None:
        return _OFF
    parameters = {key: value for key, value in part.items() if key != "name"}
    return " ".join(["on", *spell_settings(parameters)])


def _level(choice: Choice, other: Choice) -> str:
    """The option, and its parameters that differ: from the other's, or else from its defaults."""
    own = choice.changed_parameters()
    if choice.name == other.name:
        own = {k: v for k, v in choice.parameters.items() if v != other.parameters[k]}
    return " ".join([choice.name, *spell_settings(own)])
