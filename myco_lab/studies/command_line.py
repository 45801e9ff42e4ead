"""Reads a study's command line, and the variants that it names, as jobs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from myco_lab.config.composition import Sweep, compose_sweep, composed_preset
from myco_lab.config.overrides import option_names
from myco_lab.config.presets import (
    DEFAULT_PRESET,
    Preset,
    is_plain,
    is_preset_file,
    preset_names,
    read_preset,
)
from myco_lab.config.settings import Job, head_of, is_of_variant, read_value, with_settings
from myco_lab.core.errors import UsageError, unknown
from myco_lab.core.slots.declarations import users_slots
from myco_lab.core.slots.registry import options


def compose_study(words: Sequence[str], store: Path, *usual: str) -> Sweep:
    """The user's words over a study's own. A study makes many runs, and keeps no traces."""
    sweep = compose_sweep(["trace=false", *usual, *words], multirun=True)
    if read_value("store", sweep.jobs[0]["store"]):
        return sweep
    return replace(sweep, options=sweep.options | {"store": str(store)})


def require_one_value(sweep: Sweep, *keys: str) -> None:
    for key in keys:
        if len({read_value(key, job[key]) for job in sweep.jobs}) > 1:
            raise UsageError(f"this command takes one value of {key}")


def named_variant(name: str, algorithm: str, must_match: bool = False) -> Job:
    """The settings of an algorithm, a preset or a preset file, as `--against` takes them.

    `algorithm` is the one under study. With `must_match`, its preset wins over another algorithm
    of the same name.
    """
    is_preset = name in option_names("preset") or is_preset_file(name)
    is_algorithm = name == algorithm or name in options("algorithm")
    preset_wins = is_preset and must_match and name != algorithm
    if is_algorithm and not preset_wins:
        return settings_job({"algorithm": name})
    if not is_preset:
        choices = [*options("algorithm"), *option_names("preset")]
        raise unknown("rival", name, choices, see="myco-lab list")
    preset = read_preset(name) if _is_ours(name) else composed_preset(name)
    # A preset of a user's slots that names no algorithm is not meant for the default one.
    has_own_slots = {*map(head_of, preset.settings)} & {kind.name for kind in users_slots()}
    if has_own_slots and "algorithm" not in preset.settings:
        preset = Preset(preset.name, {"algorithm": algorithm, **preset.settings})
    return preset.job()


def _is_ours(preset: str) -> bool:
    return preset in preset_names() and is_plain(preset)


def settings_job(settings: Mapping[str, object]) -> Job:
    return with_settings(read_preset(DEFAULT_PRESET).job(), settings)


def with_variant(job: Job, variant: Job) -> Job:
    """The job's problems and seeds, for a variant that takes none of the job's own settings."""
    rest = {key: setting for key, setting in job.items() if not is_of_variant(key)}
    return with_settings(rest, {"name": None}) | variant
