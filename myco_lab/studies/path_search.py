"""Orders the differences between two variants, the most helpful first. See docs/how-to/ablate.md.

It is Fawcett and Hoos's greedy path, but a step may be a group that helps only as a whole.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from myco_lab.store.ablations import PART_SHARE, Mix, parts_of, stations_of

# Every group of this many can be tried: there are 26.
_MOST_SUSPECTS = 5


class Change(NamedTuple):
    """Below 0 is a gain. It is +inf to a mix that cannot run, and -inf from one."""

    effect: float
    margin: float = 0.0

    @property
    def helps(self) -> bool:
        return self.effect + self.margin < 0


# The change to the first mix of each pair from the second. Their runs are made in one batch.
Compare = Callable[[Sequence[tuple[Mix, Mix]]], list[Change]]


class PathSearch:
    def __init__(self, factors: Sequence[str], compare: Compare) -> None:
        self._factors, self._compare = factors, compare
        self._taken: Mix = frozenset()
        whole = frozenset(factors)
        changes = compare([(whole, whole - {factor}) for factor in factors])
        # What each difference is worth when all the others are there.
        self._worth = dict(zip(factors, changes, strict=True))

    def steps(self) -> Iterator[Mix]:
        while left := [factor for factor in self._factors if factor not in self._taken]:
            singles = self._added([frozenset([factor]) for factor in left])
            candidates = singles | self._groups_of(self._suspects(singles))
            if not any(change.helps for change in candidates.values()):
                candidates = self._hidden_group(left)
            if not candidates:
                # More rounds would only sort noise and harm, at a cost of k²/2 variants.
                yield from self._runnable(sorted(singles, key=lambda step: singles[step].effect))
                return
            step = min(candidates, key=lambda step: candidates[step].effect)
            self._taken |= step
            yield step

    def _added(self, steps: Sequence[Mix]) -> dict[Mix, Change]:
        changes = self._compare([(self._taken | step, self._taken) for step in steps])
        return dict(zip(steps, changes, strict=True))

    def _suspects(self, singles: dict[Mix, Change]) -> list[str]:
        """Those that the variant needs more than any one step gains, and that fail on their own."""
        best = min(change.effect for change in singles.values())
        found = []
        for (factor,), alone in singles.items():
            worth = self._worth[factor]
            is_needed = worth.helps and worth.effect < best
            if is_needed and alone.effect > PART_SHARE * worth.effect:
                found.append(factor)
        return sorted(found, key=lambda factor: self._worth[factor].effect)[:_MOST_SUSPECTS]

    def _groups_of(self, suspects: Sequence[str]) -> dict[Mix, Change]:
        """The smallest groups that work only together."""
        for size in range(2, len(suspects) + 1):
            tried = self._added([frozenset(group) for group in combinations(suspects, size)])
            if found := {group: own for group, own in tried.items() if self._is_whole(group, own)}:
                return found
        return {}

    def _hidden_group(self, left: Sequence[str]) -> dict[Mix, Change]:
        """If a gain is left that no step reaches: all the rest, less what it can do without.

        This finds a group that is large, or whose members the variant has substitutes for.
        """
        group = frozenset(left)
        change = self._added([group])[group]
        for factor in sorted(left, key=lambda factor: -self._worth[factor].effect):
            if not change.helps:
                break
            fewer = group - {factor}
            if not fewer:
                continue
            own = self._added([fewer])[fewer]
            if own.effect <= PART_SHARE * change.effect:
                group, change = fewer, own
        return {group: change} if len(group) > 1 and self._is_whole(group, change) else {}

    def _is_whole(self, group: Mix, change: Change) -> bool:
        """It helps, and no part of it comes near that."""
        if not change.helps:
            return False
        parts = self._added(parts_of(group))
        beyond = self._compare([(self._taken | group, self._taken | part) for part in parts])
        return all(own.effect > PART_SHARE * change.effect for own in parts.values()) and all(
            own.helps for own in beyond
        )

    def _runnable(self, steps: Sequence[Mix]) -> Iterator[Mix]:
        """A step to a mix that cannot run joins the next."""
        done: Mix = frozenset()
        for total, change in self._added(stations_of(steps)[1:]).items():
            if change.effect < math.inf:
                yield total - done
                done = total
