"""Says whether repeated runs agree with the stored ones. See docs/how-to/reproduce.md."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import orjson

from myco_lab.analysis.order import place_of, standings_of
from myco_lab.core.words import count
from myco_lab.store.files import encode
from myco_lab.store.records import Record

# The chance that each kind of test tells sound runs apart, over a whole store. They add up to 5%.
_DRIFT_RATE, _CASE_RATE, _COURSE_RATE = 0.025, 0.02, 0.005
_ROUNDING = 1e-9
_RESULTS = ("value", "violation", "optimum", "evaluations", "best_x", "checkpoints")

# A stored run, and the same one made again.
Pair = tuple[Record, Record]


class Verdict(NamedTuple):
    kind: Literal["identical", "alike", "undecided", "different", "failed"]
    sentence: str


class _Levels(NamedTuple):
    drift: float
    case: float
    course: float


def verdicts(groups: Sequence[Sequence[Pair]]) -> list[Verdict]:
    """One for each variant on a suite."""
    tested = [pairs for pairs in groups if any(not _is_close(*pair) for pair in pairs)]
    cases = sum(len(_by_case(pairs)) for pairs in tested)
    levels = _Levels(
        drift=_DRIFT_RATE / max(len(tested), 1),
        case=_CASE_RATE / max(cases, 1),
        course=_COURSE_RATE / max(len(groups), 1),
    )
    return [_verdict(pairs, levels) for pairs in groups]


def _verdict(pairs: Sequence[Pair], levels: _Levels) -> Verdict:
    if failed := [new for _, new in pairs if new.failure is not None]:
        first = f"{_name(failed[0])}: {failed[0].failure}"
        return Verdict("failed", f"{len(failed):,} of {count(len(pairs), 'run')} failed. {first}")
    differing = [pair for pair in pairs if _differences(*pair)]
    if not differing:
        return Verdict("identical", f"{count(len(pairs), 'run')} identical.")
    share = f"differences in {len(differing):,} of {count(len(pairs), 'run')}"
    for old, new in differing:
        if not _changes(old, new):
            cause = "on the same processor and versions"
        elif _is_inconsistent(old, new):
            cause = "and a stored value does not fit its own run"
        else:
            continue
        fields = ", ".join(_differences(old, new))
        values = f" (stored {old.value!r}, now {new.value!r})" if old.value != new.value else ""
        return Verdict("different", f"{share}, {cause}. {_name(old)} differs in {fields}{values}.")
    kind, finding = _in_distribution(pairs, levels)
    changes = dict.fromkeys(change for pair in differing for change in _changes(*pair))
    return Verdict(kind, f"{share}. {finding} What differs: {'; '.join(changes)}.")


def _in_distribution(pairs: Sequence[Pair], levels: _Levels) -> Verdict:
    """A sign test finds a drift over all functions, and a rank test a change on one."""
    from scipy.stats import binomtest, mannwhitneyu  # Slow to load, and seldom needed.

    changes = [_aocc(new) - _aocc(old) for old, new in pairs]
    gains = [change for change in changes if abs(change) > 1e-6]
    if gains:
        p = binomtest(sum(gain > 0 for gain in gains), len(gains)).pvalue
        if p <= levels.course:
            text = f"They differ in the distribution of the AOCC (p = {p:.2g})."
            return Verdict("different", text)
    apart = [(old, new) for old, new in pairs if not _is_close(old, new)]
    if not apart:
        return Verdict("alike", "Their final values agree to rounding.")
    higher = sum(place_of(new) > place_of(old) for old, new in apart)
    if (p := binomtest(higher, len(apart)).pvalue) <= levels.drift:
        trend = f"{higher:,} ended higher and {len(apart) - higher:,} lower"
        return Verdict("different", f"They differ in distribution: {trend} (p = {p:.2g}).")
    can_tell_each = True
    for case in _by_case(pairs):
        if all(_is_close(*pair) for pair in case):
            continue
        before = [old for old, _ in case]
        after = [old if _is_close(old, new) else new for old, new in case]
        both = standings_of([*before, *after]).reshape(2, -1)
        if (p := mannwhitneyu(*both).pvalue) <= levels.case:
            place = _problem(case[0][0])
            return Verdict("different", f"They differ in distribution on {place} (p = {p:.2g}).")
        can_tell_each &= 2 / math.comb(2 * len(case), len(case)) <= levels.case
    if can_tell_each or 2.0 ** (1 - len(pairs)) <= levels.drift:
        return Verdict("alike", "They agree in distribution: no test tells them apart.")
    return Verdict("undecided", "They are too few to tell whether they agree in distribution.")


def _by_case(pairs: Sequence[Pair]) -> list[list[Pair]]:
    cases = defaultdict(list)
    for old, new in pairs:
        cases[old.function, old.dim, old.budget].append((old, new))
    return list(cases.values())


def _differences(old: Record, new: Record) -> list[str]:
    """A diagnostic that only one release records plays no part."""
    before, after = _fields(old), _fields(new)
    return [name for name in before if name in after and before[name] != after[name]]


def _fields(run: Record) -> dict[str, Any]:
    """As a store holds them."""
    results = {name: getattr(run, name) for name in _RESULTS}
    return dict(orjson.loads(encode(results | (run.summary or {}) | (run.extras or {}))))


def _changes(old: Record, new: Record) -> list[str]:
    before, after = old.series.versions, new.series.versions
    return [
        f"{name} was {before.get(name, 'not recorded')}, and is {after.get(name, 'not installed')}"
        for name in dict.fromkeys([*before, *after])
        if before.get(name) != after.get(name)
    ]


def _is_inconsistent(old: Record, new: Record) -> bool:
    """No processor moves an optimum or a point's value, or parts a result from its checkpoints."""
    is_noisy = bool((new.extras or {}).get("noisy"))
    is_same_point = old.best_x == new.best_x and not is_noisy
    has_moved = not _are_within(old, new, 1e-6)
    is_parted = _ends_at_value(new) and not _ends_at_value(old) and not old.violation
    has_other_optimum = not math.isclose(old.optimum or 0, new.optimum or 0, abs_tol=_ROUNDING)
    is_missing = math.isnan(_value(old)) and not old.violation
    return is_missing or (is_same_point and has_moved) or is_parted or has_other_optimum


def _ends_at_value(run: Record) -> bool:
    return run.checkpoints is not None and run.checkpoints[-1] == run.value


def _is_close(old: Record, new: Record) -> bool:
    """No rounding joins a feasible run with an infeasible one."""
    return bool(old.violation) == bool(new.violation) and _are_within(old, new, _ROUNDING)


def _are_within(old: Record, new: Record, tolerance: float) -> bool:
    numbers = [(old.violation, new.violation)]
    if old.value != new.value:
        numbers.append((_value(old), _value(new)))
    return all(math.isclose(*both, rel_tol=tolerance, abs_tol=tolerance) for both in numbers)


def _value(run: Record) -> float:
    return run.value if isinstance(run.value, int | float) else math.nan


def _aocc(run: Record) -> float:
    area = (run.extras or {}).get("aocc")
    return area if isinstance(area, int | float) else math.nan


def _name(run: Record) -> str:
    return f"Run {run.run} of {_problem(run)}"


def _problem(run: Record) -> str:
    name = (run.extras or {}).get("problem", f"F{run.function}")
    return f"{name} at D={run.dim}"
