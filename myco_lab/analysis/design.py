"""Reads an experiment's design from its variants' settings: what varies, and against what."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations, product
from math import prod
from typing import Any

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.defaults import Settings, defaults_of, preset_values
from myco_lab.analysis.edits import with_edits
from myco_lab.store.columns import slots_in
from myco_lab.store.labels import spell_value

_ABSENT = ("off", "none")


@dataclass(frozen=True)
class Comparison:
    """One level of a factor against another, in every pair of variants that differ in no more."""

    factor: str
    level: str
    baseline: str
    pairs: list[tuple[str, str]]  # (with the level, with the baseline)


@dataclass(frozen=True)
class Factorial:
    """A full factorial: `cells` has a variant for each combination of the factors' levels."""

    levels: dict[str, list[str]]
    cells: dict[tuple[str, ...], str]


class Design:
    """The variants of one algorithm, as levels of factors. A factor is a slot or a parameter.

    If `baseline` is one of them, its levels stand in for the defaults, and come before all others.
    Otherwise those of `preset` stand in for them.
    """

    def __init__(
        self,
        settings: Mapping[str, Settings],
        defaults: Mapping[str, Settings],
        baseline: str | None,
        preset: Settings,
    ) -> None:
        self.settings, self.baseline, self.preset = settings, baseline, preset
        self._own_defaults = defaults
        self.algorithm = str(next(iter(settings.values()))["algorithm"])
        self.variants = list(settings)
        self._has_baseline = baseline in settings
        self._levels: dict[str, dict[str, str]] = {}
        self._defaults: dict[str, str] = {}
        self._untuned: dict[str, set[str]] = {}
        heads = {key.partition(".")[0] for own in settings.values() for key in own}
        slots = slots_in(*settings.values())
        for head in [*slots, *sorted(heads - {*slots})]:
            usual = {**self.defaults_among(self.variants, head), **preset}
            for factor, levels, default in _factors_under(head, settings, usual):
                if len(set(levels.values())) > 1:
                    self._levels[factor] = levels
                    self._defaults[factor] = levels.get(baseline or "", default)
                    self._untuned[factor] = {
                        level
                        for variant, level in levels.items()
                        if _is_untuned(level, {**defaults[variant], **preset})
                    }
        self.factors = list(self._levels)
        self._rows = {v: tuple(self._levels[f][v] for f in self.factors) for v in self.variants}

    def defaults_among(self, variants: Sequence[str], key: str) -> Settings:
        """Those of a key's slot. Where its options disagree, the default one has the last word."""
        head = key.partition(".")[0]
        option = next((own[head] for own in self._own_defaults.values() if head in own), None)
        found: dict[str, Any] = {}
        for variant in sorted(variants, key=lambda v: self.settings[v].get(head) == option):
            found |= self._own_defaults[variant]
        return found

    @cached_property
    def varying(self) -> list[str]:
        """The settings that are not the same in all variants."""
        every = self.settings.values()
        keys = dict.fromkeys(key for own in every for key in own)
        return [key for key in keys if len({spell_value(own.get(key)) for own in every}) > 1]

    def level(self, variant: str, factor: str) -> str:
        return self._levels[factor][variant]

    def differences(self, first: str, second: str) -> list[str]:
        rows = zip(self.factors, self._rows[first], self._rows[second], strict=True)
        return [factor for factor, one, other in rows if one != other]

    def changes(self, variant: str) -> int:
        """How many factors are not at their defaults."""
        return sum(self.level(variant, factor) != self._defaults[factor] for factor in self.factors)

    def _order(self, factor: str, level: str) -> tuple[bool, bool, bool, float, str]:
        """Baselines first: absence, the default, an option's own. The rest by size or name."""
        try:
            size = float(level.rpartition("=")[2])
        except ValueError:
            size = 0.0
        return (
            self._has_baseline or level not in _ABSENT,
            level != self._defaults[factor],
            level not in self._untuned[factor],
            size,
            level,
        )

    def families(self, factor: str) -> list[list[str]]:
        """The groups of variants that differ in this factor alone, each with its baseline first."""
        place = self.factors.index(factor)
        groups = defaultdict(list)
        for variant, row in self._rows.items():
            groups[row[:place] + row[place + 1 :]].append(variant)
        return [
            sorted(group, key=lambda variant: self._order(factor, self.level(variant, factor)))
            for group in groups.values()
            if len({self.level(variant, factor) for variant in group}) > 1
        ]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """Each level against the mechanism's absence and against the default."""
        found = []
        for factor in self.factors:
            pairs = defaultdict(list)
            for family in self.families(factor):
                for baseline, variant in combinations(family, 2):
                    old, new = self.level(baseline, factor), self.level(variant, factor)
                    references = self.level(family[0], factor), self._defaults[factor]
                    is_tuned = old in self._untuned[factor] and _option(old) == _option(new)
                    is_reference = old in references or (is_tuned and not self._has_baseline)
                    if old != new and is_reference:
                        pairs[old, new].append((variant, baseline))
            for old, new in sorted(pairs, key=lambda both: [self._order(factor, x) for x in both]):
                found.append(Comparison(factor, new, old, pairs[old, new]))
        return found

    @cached_property
    def confounded(self) -> list[tuple[str, str]]:
        """Pairs (variant, baseline) that no chain of one-factor steps joins.

        Groups that such chains do join are represented by their closest pair. Beyond five groups,
        each is set against the first alone.
        """
        group_of = {variant: [variant] for variant in self.variants}
        for comparison in self.comparisons:
            for one, other in comparison.pairs:
                if group_of[one] is not group_of[other]:
                    merged = group_of[one] + group_of[other]
                    group_of.update(dict.fromkeys(merged, merged))
        nearest_first = sorted(self.variants, key=self.changes)
        groups = list({id(group_of[v]): group_of[v] for v in nearest_first}.values())
        return [
            self._closest_pair(later, earlier)
            for earlier, later in combinations(groups, 2)
            if len(groups) <= 5 or earlier is groups[0]
        ]

    def _closest_pair(self, variants: list[str], baselines: list[str]) -> tuple[str, str]:
        pairs = product(variants, baselines)
        return min(pairs, key=lambda pair: (len(self.differences(*pair)), pair))

    @cached_property
    def grid(self) -> Factorial | None:
        """The full factorial that is left once the emptiest levels are set aside."""
        cells = {row: variant for variant, row in self._rows.items()}
        while True:
            columns = list(zip(*cells, strict=True))
            if len(cells) == prod(len(set(column)) for column in columns):
                break
            _, place, level = min(
                (column.count(level) * len(set(column)), place, level)
                for place, column in enumerate(columns)
                for level in set(column)
                if len(set(column)) > 1
            )
            cells = {row: variant for row, variant in cells.items() if row[place] != level}
        levels = {}
        for factor in self.factors:
            found = {self.level(variant, factor) for variant in cells.values()}
            if len(found) > 1:
                levels[factor] = sorted(found, key=partial(self._order, factor))
        if len(levels) < 2:
            return None
        variants = cells.values()
        rows = [tuple(self.level(variant, factor) for factor in levels) for variant in variants]
        return Factorial(levels, dict(zip(rows, variants, strict=True)))


def read_designs(benchmark: Benchmark, baseline: str | None = None) -> list[Design]:
    """One for each algorithm that has several variants."""
    by_algorithm: dict[str, dict[str, Settings]] = defaultdict(dict)
    for variant, own in benchmark.settings.items():
        by_algorithm[own["algorithm"]][variant] = own
    designs = []
    for group in by_algorithm.values():
        if len(group) > 1:
            settings = with_edits(group, benchmark.sources, benchmark.option_sources)
            defaults = {v: defaults_of(own, benchmark.own_defaults[v]) for v, own in group.items()}
            preset = preset_values({benchmark.stored_labels[v]: own for v, own in group.items()})
            designs.append(Design(settings, defaults, baseline, preset))
    return designs


def _option(level: str) -> str:
    return level.partition(" ")[0]


def _is_untuned(level: str, usual: Settings) -> bool:
    """Whether a level such as "levy kick.scale=0.1" has its option's own defaults."""
    swept = level.split(" ")[1:]
    words = {f"{key}={spell_value(value)}" for key, value in usual.items()}
    return bool(swept) and words.issuperset(swept)


def _factors_under(
    head: str, settings: Mapping[str, Settings], usual: Settings
) -> list[tuple[str, dict[str, str], str]]:
    """The factors of one slot, each with every variant's level and the default level.

    A parameter swept alike under every option is a factor of its own. One that is swept under
    some options only, like kick.scale beside kick=off, makes further levels of the slot.
    """
    keys = sorted({key for own in settings.values() for key in own if key.startswith(f"{head}.")})
    values: dict[str, dict[str, set[str]]] = {key: defaultdict(set) for key in keys}
    for own in settings.values():
        for key in keys:
            values[key][spell_value(own.get(head))].add(spell_value(own.get(key)))
    crossed = [key for key in keys if _are_all_equal(values[key].values())]

    def level(own: Settings) -> str:
        option = spell_value(own.get(head))
        swept = [key for key in keys if key not in crossed and len(values[key][option]) > 1]
        return " ".join([option, *(f"{key}={spell_value(own.get(key))}" for key in swept)])

    factors = [(head, {variant: level(own) for variant, own in settings.items()}, level(usual))]
    for key in crossed:
        levels = {variant: spell_value(own.get(key)) for variant, own in settings.items()}
        factors.append((key, levels, spell_value(usual.get(key))))
    return factors


def _are_all_equal(sets: Iterable[set[str]]) -> bool:
    return len(set(map(frozenset, sets))) == 1
