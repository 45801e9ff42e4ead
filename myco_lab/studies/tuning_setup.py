"""Reads what is to be tuned from the user's settings, and writes the preset file."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from myco_lab.config.composition import Sweep, compose_sweep
from myco_lab.config.overrides import Axis, Interval, is_for_hydra, read_interval, read_override
from myco_lab.config.plan import plan_sweep
from myco_lab.config.presets import is_preset_file, preset_text
from myco_lab.config.settings import Job, is_of_variant, key_of, read_value, with_settings
from myco_lab.config.variants import Variant, may_have_constraints, variant_of
from myco_lab.core.errors import UsageError
from myco_lab.studies.command_line import compose_study, with_variant
from myco_lab.studies.search_space import SearchSpace, is_part_key, is_searchable
from myco_lab.studies.usual_ranges import usual_ranges

_MARK = "Written by myco-lab tune, which may write it again."


def compose_tuning(words: Sequence[str], budgets: Sequence[int] = ()) -> tuple[Sweep, SearchSpace]:
    """The training problems with the starting variant, and the ranges to search.

    `budgets` are evaluations a dimension. Every problem is run at each.
    """
    _declare_slots(words)
    fixed, keys = [], set()
    searched: dict[str, Axis | Interval] = {}
    for word in words:
        key, _, text = word.lstrip("+").partition("=")
        keys.add(key)
        if is_searchable(key) and (interval := read_interval(key, text)):
            searched[key] = interval
            continue
        axes = {} if is_for_hydra(word) else dict(read_override(word, multirun=True))
        ranges = {
            name: axis
            for name, axis in axes.items()
            if is_searchable(name) and (axis.is_sweep or is_part_key(name))
        }
        if ranges:
            searched |= ranges
        else:
            fixed.append(word)
    has_suite = keys & {"suite", "objective", "suite.objective", "experiment"}
    defaults = [] if has_suite else ["suite=bbob"]
    sweep = compose_study(fixed, Path("results", "tune"), *defaults)
    if any(read_value("runs", job["runs"]) == "auto" for job in sweep.jobs):
        raise UsageError("tuning needs a number of runs, and not runs=auto")

    # The first job stands for all, so it must have the slot feasibility if any has.
    sweep = replace(sweep, jobs=sorted(sweep.jobs, key=may_have_constraints, reverse=True))
    variants = [_variant_on(sweep.jobs[0], job) for job in sweep.jobs]
    if any(variant != variants[0] for variant in variants):
        raise UsageError("tuning starts from one variant: give one algorithm, or one preset")
    chosen = {
        key: [setting.value for setting in given.settings(key)]
        if isinstance(given, Axis)
        else given
        for key, given in searched.items()
    }
    usual = {key: values for key, values in usual_ranges(variants[0]).items() if key not in keys}
    if not chosen and not usual:
        raise UsageError(
            f"there is nothing to search in {variants[0].algorithm.name}: give a slot or a "
            "parameter several values, or an interval"
        )
    space = SearchSpace(chosen or usual, variants[0])
    widest = space.widest(sweep.jobs[0])
    plan = plan_sweep(sweep.jobs, widest)
    for note in plan.notes:
        print(note)
    if any(recipe.suite.name.startswith("cec2022") for recipe in plan.recipes):
        warnings.warn("once tuned on CEC 2022, a preset has no fair test there", stacklevel=1)
    if budgets:
        jobs = [own for job in sweep.jobs for own in _at_budgets(job, budgets, widest)]
        sweep = replace(sweep, jobs=jobs)
    return sweep, space


def _variant_on(problems: Job, job: Job) -> Variant:
    own = {key: setting for key, setting in job.items() if is_of_variant(key)}
    return variant_of(with_variant(problems, own))


def _declare_slots(words: Sequence[str]) -> None:
    """Loads the user's code, which decides what the other words mean."""
    leading = [w for w in words if key_of(w) in ("plugins", "experiment", "preset", "algorithm")]
    compose_sweep([*filter(is_for_hydra, words), *leading], multirun=True)


def _at_budgets(job: Job, budgets: Sequence[int], wider: Sequence[Job]) -> list[Job]:
    if read_value("budget", job["budget"]):
        raise UsageError("give either budget= or --budgets, not both")
    functions: dict[int, set[int]] = {}
    for task in plan_sweep([job], wider).tasks:
        functions.setdefault(task.dim, set()).add(task.function)
    return [
        with_settings(job, {"dims": [dim], "functions": sorted(own), "budget": budget * dim})
        for dim, own in functions.items()
        for budget in budgets
    ]


def check_output(output: Path) -> None:
    if not is_preset_file(str(output)):
        raise UsageError(f"the output must end in .yaml, not {output}")
    try:
        if output.exists() and not output.read_bytes().startswith(f"# {_MARK}".encode()):
            raise UsageError(f"{output} exists, and tune did not write it; choose another with -o")
    except OSError as error:
        raise UsageError(f"cannot write {output}: {error.strerror}") from None


def write_preset(output: Path, settings: Mapping[str, object], comments: Sequence[str]) -> None:
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        output.write_text(preset_text(settings, [_MARK, *comments]), "utf-8")
    except OSError as error:
        raise UsageError(
            f"cannot write {output}: {error.strerror}. The runs are kept: repeat with another -o"
        ) from None
