"""Judges an audit's runs. docs/how-to/audit.md has the method."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from myco_lab.analysis.samples import floored_log
from myco_lab.analysis.sentences import Unit
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.problems.probes import CONSTANT, FACTOR, FUNCTION_NAMES, Change

FALSE_ALARM_RATE = 0.01
TESTS = ("centre", "structure", "rotation", "scale", "offset")
# What tells one audited variant from another.
SUBJECT = ["variant", "dim", "budget"]

_PERMUTATIONS = 9999
# Adding a constant rounds the values, and that alone is no difference.
_DECIMALS = 6
# The share of a coordinate's range that counts as its two walls.
_WALL = 0.001


class Comparison(NamedTuple):
    """The same seeds on two forms of some functions. A ratio within `limit` is no bias."""

    test: str
    changed: Change
    reference: Change
    functions: tuple[int, ...]
    limit: float
    words: str


COMPARISONS = (
    # The box itself favours its centre and its own axes a little, hence the wider limits.
    Comparison("centre", "none", "centred", (1, 2, 3), 10, "off the centre"),
    Comparison("rotation", "rotated", "none", (2, 3), 2, "rotated"),
    Comparison("scale", "magnified", "none", (1, 3), 1.25, f"multiplied by {FACTOR:,}"),
    Comparison("scale", "diminished", "none", (1, 3), 1.25, f"divided by {FACTOR:,}"),
    Comparison("offset", "raised", "none", (1, 3), 1.25, f"raised by {CONSTANT:,}"),
)


def verdicts(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each test of each subject. `runs` is as `studies.audit.audit_runs` gives it."""
    rows = []
    for subject, own in runs.groupby(SUBJECT, sort=False):
        for test in TESTS:
            found = structure(final_points(own)) if test == "structure" else _ratio(test, own)
            verdict = "biased" if found.pop("is_biased") else "clean"
            names = dict(zip(SUBJECT, subject, strict=True), test=test, verdict=verdict)
            rows.append(names | found | {"false_alarm_rate": FALSE_ALARM_RATE})
    table = pd.DataFrame(rows)
    return table[[*table.columns.drop("sentence"), "sentence"]]


def ratios_by_function(runs: pd.DataFrame) -> pd.DataFrame:
    """The geometric mean errors behind each ratio."""
    rows = []
    for subject, own in runs.groupby(SUBJECT, sort=False):
        for one in COMPARISONS:
            means = log_errors(own, one).mean(axis=2)
            for function, changed, usual in zip(one.functions, *means, strict=True):
                row = dict(zip(SUBJECT, subject, strict=True))
                row |= {"test": one.test, "change": one.words, "function": FUNCTION_NAMES[function]}
                row |= {"error": 10**changed, "reference_error": 10**usual}
                rows.append(row | {"ratio": 10 ** (changed - usual)})
    return pd.DataFrame(rows)


def log_errors(runs: pd.DataFrame, comparison: Comparison) -> Floats:
    """(changed and reference, functions, runs)."""
    errors = runs.set_index(["change", "function", "run"])["error"].sort_index()
    sides = comparison.changed, comparison.reference
    return np.array([[floored_log(errors[s, f]) for f in comparison.functions] for s in sides])


def final_points(runs: pd.DataFrame) -> Floats:
    """Each run's best point on the random function, in the unit cube."""
    points = np.array(runs["best_x"][runs["change"] == "random"].tolist())
    return (points + BOUND) / (2 * BOUND)


def _ratio(test: str, runs: pd.DataFrame) -> dict[str, Any]:
    """The test's most telling comparison."""
    comparisons = [comparison for comparison in COMPARISONS if comparison.test == test]
    rows = []
    for comparison in comparisons:
        changed, reference = log_errors(runs, comparison)
        differences = (changed - reference).round(_DECIMALS)
        rows.append(paired_ratio(differences, comparison, len(comparisons)))
    return max(rows, key=lambda row: (row["is_biased"], abs(math.log(row["figure"]))))


def paired_ratio(differences: Floats, comparison: Comparison, tries: int = 1) -> dict[str, Any]:
    """`differences` of log errors are (functions, runs). `tries` share the false-alarm rate."""
    functions, runs = differences.shape
    mean = float(differences.mean())
    error = math.sqrt(differences.var(axis=1, ddof=1).sum() / runs) / functions
    margin = stats.t.ppf(0.975, runs - 1) * error
    # If the change does not matter, the two runs of a pair could as well be swapped.
    p = stats.permutation_test(
        [differences.ravel()],
        np.mean,
        permutation_type="samples",
        n_resamples=_PERMUTATIONS,
        rng=np.random.default_rng(0),
    ).pvalue
    p = min(tries * p, 1.0)
    is_large = abs(mean) > math.log10(comparison.limit)
    is_biased = is_large and p < FALSE_ALARM_RATE

    sentence = f"With the function {comparison.words}, "
    if not differences.any():
        sentence += "every run ends with the same error."
    else:
        ends = mean - margin, mean + margin
        unit = Unit("error", ends)
        sentence += f"the error is {unit.change(mean)} (95% interval: {unit.between(*ends)})."
    if is_biased:
        own = differences.mean(axis=1)
        worst = int(np.argmax(own * np.sign(mean)))
        name = FUNCTION_NAMES[comparison.functions[worst]]
        size = Unit("error", [own[worst]]).change(own[worst])
        sentence += f" On the {name} function it is {size}."
    elif is_large:
        sentence += " That is beyond the limit, but may be chance: more runs would tell."
    return {
        "is_biased": is_biased,
        "figure": 10**mean,
        "low": 10 ** (mean - margin),
        "high": 10 ** (mean + margin),
        "limit": comparison.limit,
        "p": p,
        "sentence": sentence,
    }


def structure(points: Floats) -> dict[str, Any]:
    """Tests that points are uniform in the unit cube, in five ways that share the rate."""
    dim = points.shape[1]
    from_centre = np.abs(2 * points - 1).ravel()
    on_wall = from_centre >= 1 - _WALL
    gaps = (points[:, : dim - 1 : 2] - points[:, 1::2]) % 1
    pooled = _against_uniform(points.ravel())
    central = float(np.mean(from_centre < 0.5))
    walls = "gather on the walls"
    leaning = "lean to the centre" if central > 0.5 else "lean to the edges"
    signs = {
        walls: stats.binom.sf(on_wall.sum() - 1, on_wall.size, _WALL),
        leaning: _against_uniform(from_centre).pvalue,
        "lean to one side": pooled.pvalue,
        "are uneven along an axis": dim * _against_uniform(points).pvalue.min(),
        "depend on each other": _against_uniform(gaps.ravel()).pvalue,
    }
    p = min(len(signs) * min(signs.values()), 1.0)
    found = sorted(
        (s for s in signs if len(signs) * signs[s] < FALSE_ALARM_RATE), key=signs.__getitem__
    )
    # One fault sets off several signs, so the strongest speaks. Centre and walls are two faults.
    named = [leaning, walls] if central > 0.5 and {leaning, walls} <= {*found} else found[:1]
    words = " and ".join(named) or "look uniform"
    return {
        "is_biased": bool(found),
        "figure": pooled.statistic,
        "p": p,
        "on_wall": on_wall.mean(),
        "in_middle_half": central,
        "sentence": f"On a random function, the final coordinates {words}: "
        f"{on_wall.mean():.0%} lie on a wall, and {central:.0%} in the middle half of the range.",
    }


def _against_uniform(samples: Floats) -> Any:
    return stats.ks_1samp(samples, stats.uniform.cdf)
