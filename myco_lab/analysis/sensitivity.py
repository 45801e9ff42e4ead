"""How the result responds to each number that was swept, and to two of them together."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from myco_lab.analysis.benchmark import MIN_RUNS, Benchmark
from myco_lab.analysis.contrasts import Estimate, Weights, bare_effect, estimate
from myco_lab.analysis.design import Design
from myco_lab.analysis.effects import Pairs, pair_weights
from myco_lab.analysis.names import readable
from myco_lab.store.labels import spell_value

DEFAULT, BASELINE, PRESET, SMALLEST = "default", "baseline", "preset", "smallest"

Point = tuple[Any, ...]  # A value for each of some parameters.


@dataclass(frozen=True)
class Parameter:
    """A setting with several values among variants that differ in nothing else."""

    design: Design
    name: str
    levels: list[float]
    default: Any  # NaN where the store does not know it.
    reference: Any  # It may be no number, as with a default of null.
    reason: str

    @property
    def is_default_known(self) -> bool:
        return not (isinstance(self.default, float) and math.isnan(self.default))


@dataclass(frozen=True)
class Surface:
    """`effects` has a row for each level of `up` and a column for each level of `across`."""

    across: Parameter
    up: Parameter
    effects: pd.DataFrame


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def swept_parameters(benchmark: Benchmark, designs: Sequence[Design]) -> list[Parameter]:
    found = (_parameter(benchmark, design, key) for design in designs for key in design.varying)
    return [parameter for parameter in found if parameter]


def _parameter(benchmark: Benchmark, design: Design, key: str) -> Parameter | None:
    values = [own.get(key) for own in design.settings.values()]
    if not all(is_number(value) or isinstance(value, str | None) for value in values):
        return None
    families = _families(design, [key])
    swept = {variant: value for family in families for (value,), variant in family.items()}
    levels = sorted({*filter(is_number, swept.values())})
    if not levels:
        return None
    run = {value for variant, value in swept.items() if benchmark.functions_of([variant])}
    default = design.defaults_among([*swept], key).get(key, math.nan)
    choices = {
        BASELINE: design.settings.get(design.baseline or "", {}).get(key, math.nan),
        PRESET: design.preset.get(key, math.nan),
        DEFAULT: default,
        SMALLEST: min(filter(is_number, run), default=levels[0]),
    }
    reason = next((reason for reason, value in choices.items() if value in run), SMALLEST)
    reference = choices[reason]
    reason = DEFAULT if reference == default else reason
    return Parameter(design, key, levels, default, reference, reason)


def _families(design: Design, keys: Sequence[str]) -> list[dict[Point, str]]:
    """The groups of variants that have these settings, and differ in no others."""
    others = [key for key in design.varying if key not in keys]
    groups: dict[Point, dict[Point, str]] = defaultdict(dict)
    for variant, own in design.settings.items():
        if all(key in own for key in keys):
            rest = tuple(spell_value(own.get(key)) for key in others)
            groups[rest][tuple(own[key] for key in keys)] = variant
    return [family for family in groups.values() if len(family) > 1]


def _pairs(benchmark: Benchmark, *parameters: Parameter) -> tuple[dict[Point, Pairs], list[int]]:
    """For each point, its variants beside their twins at the references; and the functions.

    It keeps the settings and functions that every point has, or the points would differ by those.
    """
    origin = tuple(parameter.reference for parameter in parameters)
    pairs = defaultdict(list)
    for family in _families(parameters[0].design, [parameter.name for parameter in parameters]):
        if origin not in family:
            continue
        for point, variant in family.items():
            pair = variant, family[origin]
            if benchmark.functions_of(pair):
                pairs[point].append(pair)
    twins = Counter(twin for own in pairs.values() for _, twin in own)
    shared: dict[Point, Pairs] = {
        point: [pair for pair in own if twins[pair[1]] == len(pairs)]
        for point, own in pairs.items()
    }
    variants = {variant for own in shared.values() for pair in own for variant in pair}
    functions = benchmark.functions_of(variants, MIN_RUNS) or benchmark.functions_of(variants)
    return shared, functions


def responses(benchmark: Benchmark, parameters: Sequence[Parameter]) -> pd.DataFrame:
    return pd.DataFrame([row for own in parameters for row in _response(benchmark, own)])


def _response(benchmark: Benchmark, parameter: Parameter) -> Iterator[dict[str, Any]]:
    pairs_at, functions = _pairs(benchmark, parameter)
    for level in parameter.levels:
        pairs = pairs_at.get((level,), [])
        weights = _weights(pairs, functions)
        if weights and level == parameter.reference:
            found = asdict(Estimate(0.0, 0.0, 0.0, functions=len(functions)))
        else:
            found = asdict(estimate(benchmark, weights))
        del found["p"]  # The effects table holds the tests.
        yield {
            "algorithm": parameter.design.algorithm,
            "factor": parameter.name,
            "level": level,
            "baseline": parameter.reference if is_number(parameter.reference) else math.nan,
            "reference": parameter.reason,
            "default": parameter.default if is_number(parameter.default) else math.nan,
            "pairs": len(pairs),
            "quantity": benchmark.quantity,
            **found,
        }


def surfaces(benchmark: Benchmark, parameters: Sequence[Parameter]) -> Iterator[Surface]:
    """For any two parameters that left their references together."""
    for across, up in combinations(parameters, 2):
        if across.design is not up.design:
            continue
        pairs, functions = _pairs(benchmark, across, up)
        if any(x != across.reference and y != up.reference for x, y in pairs):
            effects = {at: bare_effect(benchmark, _weights(pairs[at], functions)) for at in pairs}
            cells = [[effects.get((x, y), math.nan) for x in across.levels] for y in up.levels]
            if not np.isnan(cells).all():
                yield Surface(across, up, pd.DataFrame(cells, up.levels, across.levels))


def _weights(pairs: Pairs, functions: Sequence[int]) -> dict[int, Weights]:
    return dict.fromkeys(functions, pair_weights(pairs)) if pairs else {}


def reference_sentence(parameter: Parameter) -> str:
    """What the levels are set against, and why."""
    text = f"{readable(parameter.name)} is set against {spell_value(parameter.reference)}"
    if parameter.reason != SMALLEST:
        whose = {DEFAULT: "its default", BASELINE: "the baseline's", PRESET: "the preset's"}
        return f"{text}, {whose[parameter.reason]}."
    if parameter.is_default_known:
        default = spell_value(parameter.default)
        return f"{text}, its smallest level, since its default of {default} has no results."
    return f"{text}, its smallest level, since the store does not know its default."
