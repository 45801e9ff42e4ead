"""The jobs of a sweep: one composition by Hydra for each combination of the swept values."""

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

from hydra._internal.core_plugins.basic_launcher import BasicLauncherConf
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from myco_lab.config.folders import READING
from myco_lab.config.interpolations import check_interpolations
from myco_lab.config.job_reader import job_of
from myco_lab.config.loader import with_every_slot
from myco_lab.config.origins import Origins
from myco_lab.config.overrides import (
    MAX_JOBS,
    Axis,
    Grid,
    hydra_words,
    is_for_hydra,
    option_word,
    override,
    path_in,
    read_override,
    read_values,
)
from myco_lab.config.plan import Plan, chosen_numbers, plan_sweep
from myco_lab.config.presets import (
    DEFAULT_PRESET,
    Preset,
    check_preset_key,
    is_plain,
    preset_names,
    read_preset,
)
from myco_lab.config.session import current_loader, hydra_session, show_to_resolvers
from myco_lab.config.settings import (
    SWEEP_KEYS,
    Job,
    Setting,
    head_of,
    heads_of_algorithm,
    is_of_variant,
    is_parameter,
    key_of,
    read_value,
)
from myco_lab.config.variants import (
    choice_of,
    chosen_option,
    has_parameter,
    lacking_parameters,
    parameter_error,
)
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import is_kind, slot_names
from myco_lab.core.slots.registry import options

__all__ = ["Sweep", "compose_sweep", "hydra_session"]

# One combination of swept values, which Hydra gets as overrides.
_Cell = dict[str, Setting]


@dataclass(frozen=True)
class Sweep:
    """`options` has the sweep keys' values. A parameter of any of the `wider` jobs is accepted.

    `hydra_config` is the config that all jobs start from, and `overrides` are each job's own.
    """

    jobs: list[Job]
    wider: list[Job]
    options: dict[str, Any]
    hydra_config: DictConfig
    overrides: list[list[str]] = field(default_factory=list)

    @property
    def store(self) -> Path:
        return Path(self.options["store"]).expanduser()

    def plan(self, auto: int = 1) -> Plan:
        """Checks the sweep whole. `auto` is the number that stands for `runs=auto`."""
        runs = {"runs": Setting(auto)}
        jobs = [job | runs if job["runs"].value == "auto" else job for job in self.jobs]
        return plan_sweep(jobs, self.wider)


def has_basic_sweeper(config: DictConfig) -> bool:
    return str(config.hydra.sweeper._target_).endswith(".BasicSweeper")


def compose_sweep(words: Sequence[str], multirun: bool) -> Sweep:
    """Loads the plugins too. Call it inside `hydra_session`."""
    return with_every_slot(lambda: _compose_sweep(words, multirun))


def _compose_sweep(words: Sequence[str], multirun: bool) -> Sweep:
    composer = _Composer(words, multirun)
    if not has_basic_sweeper(composer.master):
        raise UsageError("another hydra/sweeper serves only `run`, with -m")
    multirun |= composer.master.hydra.mode is RunMode.MULTIRUN
    given = dict(pair for word in composer.varying for pair in read_override(word, multirun))
    starts = _expand({"experiment": given.pop("experiment")} if "experiment" in given else {})
    cells: list[_Cell] = []
    wider: list[_Cell] = []
    for start in starts:
        grids = grids_of(*composer.compose(start if len(starts) > 1 else None))
        whole = [start | cell for grid in grids for cell in _expand(grid)]
        cells += composer.narrowed(whole, given, {key for grid in grids for key in grid})
        wider += whole
    is_swept = multirun or len(wider) > 1
    jobs = [composer.job(cell, number, is_swept) for number, cell in enumerate(cells)]
    # A parameter that the experiment's own jobs have is no mistake.
    keys = {key for job in jobs for key in lacking_parameters(job)}
    is_lacking = not all(any(has_parameter(job, key) for job in jobs) for key in keys)
    wider_jobs = [composer.job(cell) for cell in wider] if is_lacking else []
    return _sweep(jobs, wider_jobs, composer.master, [*map(composer.overrides, cells)])


def grids_of(config: DictConfig, origins: Origins) -> list[Grid]:
    """The sweep that the files ask for. It is `[{}]` if they ask for none."""
    shared: Grid = {}
    files = [layer.file for layer in origins.layers if not layer.package]
    for file in reversed(files):
        shared = {key: axis for key, axis in shared.items() if key not in file.places} | file.shared
    params: Any = OmegaConf.to_container(config.hydra.sweeper).get("params")  # type: ignore[union-attr]
    if params and has_basic_sweeper(config):
        for written, text in params.items():
            key = key_of(written)
            setting = origins.setting(f"hydra.sweeper.params.{key}")
            with setting.blamed():
                shared[key] = Axis(read_values(key, text), setting.origin)
    grids: list[Grid] = next((file.grids for file in files if file.grids), [{}])
    return [shared | grid for grid in grids]


class _Composer:
    def __init__(self, words: Sequence[str], multirun: bool) -> None:
        self._loader = current_loader()
        spelt = hydra_words(words, multirun)
        self._for_hydra = [word for word in spelt if is_for_hydra(word)]
        self._plugins = [word for word in spelt if key_of(word) == "plugins"]
        self.varying = [w for w in words if not is_for_hydra(w) and key_of(w) != "plugins"]
        self._added = {key_of(word) for word in words if word.startswith("+")}
        self.master, self._origins = self._loader.compose(spelt)

    def overrides(self, cell: _Cell) -> list[str]:
        words = [self._sign(key) + override(key, [one.value]) for key, one in cell.items()]
        return [*self._plugins, *words]

    def _sign(self, key: str) -> str:
        """A group of the user's own needs its plus, even where a file sweeps it."""
        is_new = (
            key not in self.master.hydra.runtime.choices
            and self._loader.repository.group_exists(key)
        )
        return "+" if key in self._added or is_new else ""

    def compose(self, cell: _Cell | None) -> tuple[DictConfig, Origins]:
        if cell is None:
            return self.master, self._origins
        places = {key: setting.origin for key, setting in cell.items()}
        return self._loader.compose([*self._for_hydra, *self.overrides(cell)], places)

    def job(self, cell: _Cell, number: int = 0, is_swept: bool = False) -> Job:
        config, origins = self.compose(cell)
        show_to_resolvers(config)
        # What Hydra would tell the job as it starts.
        hydra = config.hydra
        hydra.job.num, hydra.job.id = number, str(number)
        with suppress(OmegaConfBaseException):  # Hydra reports it, if it uses the folder.
            folder = Path(hydra.sweep.dir, str(hydra.sweep.subdir)) if is_swept else hydra.run.dir
            hydra.runtime.output_dir = os.path.abspath(folder)  # noqa: PTH100
        return job_of(config, origins, _preset(origins, config.hydra))

    def narrowed(self, cells: list[_Cell], given: Grid, swept: set[str]) -> list[_Cell]:
        """A value that the experiment sweeps over selects its jobs. Any other is set in all."""
        for key, axis in given.items():
            settings = axis.settings(key)
            if key not in swept:
                _check_size(len(cells) * len(settings))
                cells = [cell | {key: setting} for cell in cells for setting in settings]
                continue
            if key in ("functions", "dims"):
                settings = [Setting(n) for s in settings for n in read_value(key, s) or [None]]
            selected: list[_Cell] = []
            for setting in settings:
                matching = [cell for cell in cells if self._has_value(cell, key, setting)]
                selected += [cell | {key: setting} for cell in matching or cells]
                _check_size(len(selected))
            cells = selected
        return cells

    def _has_value(self, cell: _Cell, key: str, setting: Setting) -> bool:
        job = self.job(cell)
        algorithm = chosen_option(job, "algorithm")
        if key == "preset" and algorithm != job[key].value.algorithm:
            return False
        if key in slot_names() and key not in heads_of_algorithm(algorithm):
            return False
        if is_kind(key):
            chosen = job.get(key, Setting(None)).alias or chosen_option(job, key)
            return chosen.lower() == option_word(key, setting.value).lower()
        if key == "preset" and key not in cell:
            return bool(job[key].value.name == setting.value)
        if key in ("functions", "dims"):
            return setting.value in chosen_numbers(job, key)
        asked = {key: one for key, one in job.items() if not one.is_inherited} | cell
        return bool(asked.get(key, Setting(None)).value == setting.value)


def _expand(grid: Grid) -> list[_Cell]:
    axes = [axis.settings(key) for key, axis in grid.items()]
    _check_size(math.prod(map(len, axes)))
    return [dict(zip(grid, settings, strict=True)) for settings in product(*axes)]


def _check_size(combinations: int) -> None:
    if combinations > MAX_JOBS:
        raise UsageError(
            f"the sweep has {combinations:,} combinations, beyond the limit of {MAX_JOBS:,}"
        )


def composed_preset(name: str) -> Preset:
    """A preset by its name or its path, with the user's folders in force."""
    words = [override("preset", [name])]
    config, origins = with_every_slot(lambda: current_loader().compose(words))
    return _preset(origins, config.hydra)


def _preset(origins: Origins, hydra: Any) -> Preset:
    """The preset that the job's label is told against."""
    file = next((layer.file for layer in origins.layers if layer.file.group == "preset"), None)
    if file is None or file.is_built_in:
        return read_preset(file.path.stem if file else DEFAULT_PRESET)
    loader, name = current_loader(), str(file.path.absolute())
    if file.is_flat_preset:
        return read_preset(name)
    if name not in loader.presets:
        words = [*hydra.overrides.hydra, f"preset='{hydra.runtime.choices.preset}'"]
        loader.presets[name] = Preset(name, _settings_of_preset(words, file.places))
    return loader.presets[name]


def _settings_of_preset(words: list[str], places: dict[str, str]) -> dict[str, Any]:
    """It may name option files, so only Hydra knows what it comes to."""
    job = job_of(*current_loader().compose(words), read_preset(DEFAULT_PRESET))
    for key in places.keys() - {"preset"}:
        with Setting(None, places[key]).blamed():
            check_preset_key(key, job["algorithm"].value if "algorithm" in job else None)
            if is_parameter(key) and not has_parameter(job, key):
                raise parameter_error(key, [job])

    def is_in_force(key: str) -> bool:
        kind, dot, parameter = key.partition(".")
        return not dot or parameter in choice_of(job, kind).changed_parameters()

    return {key: job[key].value for key in job if is_of_variant(key) and is_in_force(key)}


def sweep_of_config(config: Any, hydra: Any = None) -> Sweep:
    """One job that is composed already: by a launcher, which gives `hydra`, or by a user."""
    if not isinstance(config, DictConfig):
        raise UsageError(f"expected a config that Hydra composed, not {type(config).__name__}")
    if "sweep" in config:
        raise UsageError('this config is a sweep: pass its words, as in run("+experiment=NAME")')
    check_interpolations(config)
    wider = []
    if hydra is None:  # Such a config does not say which preset it came from.
        names = sorted(filter(is_plain, preset_names()), key=lambda name: name != DEFAULT_PRESET)
        job = min((job_of(config, Origins(), read_preset(name)) for name in names), key=_distance)
    else:
        given = dict.fromkeys(map(key_of, hydra.overrides.task), "")
        origins = Origins(READING.layers, given)
        job = job_of(config, origins, _preset(origins, hydra))
        # The sweep's other jobs may have the parameters that this one lacks.
        kinds = {head_of(key) for key in given if is_parameter(key)}
        wider = [job | {kind: Setting(name)} for kind in kinds for name in options(kind)]
    choices = {**(hydra.runtime.choices if hydra else {}), "hydra/launcher": "basic"}
    here = {"hydra": {"runtime": {"choices": choices}, "launcher": BasicLauncherConf}}
    return _sweep([job], wider, OmegaConf.create(here), [])


def _distance(job: Job) -> tuple[int, int]:
    """How far the job is from its preset."""
    return len(lacking_parameters(job)), sum(not setting.is_inherited for setting in job.values())


def _sweep(jobs: list[Job], wider: list[Job], master: DictConfig, words: list[list[str]]) -> Sweep:
    values = {key: read_value(key, jobs[0][key]) for key in SWEEP_KEYS}
    for key, job in product(SWEEP_KEYS, jobs):
        if read_value(key, job[key]) != values[key]:
            with job[key].blamed():
                raise UsageError(f"{key} has one value for a whole sweep, and cannot vary in it")
    name = master.hydra.runtime.choices.get("experiment") or "runs"
    if file := path_in(name):
        name = file.resolve().parent.name if file.stem == "sweep" else file.stem
    values["store"] = values["store"] or str(Path("results", name))
    return Sweep([*map(_with_absolute_objective, jobs)], wider, values, master, words)


def _with_absolute_objective(job: Job) -> Job:
    """Workers may have another current folder."""
    setting = job.get("suite.objective", Setting(""))
    file, _, function = str(setting.value).rpartition(":")
    if not file.endswith(".py"):
        return job
    objective = f"{Path(file).expanduser().resolve()}:{function}"
    return job | {"suite.objective": replace(setting, value=objective)}
