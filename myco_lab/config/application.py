"""The lab as a Hydra application: its flags, its task function, and what its sweeper does."""

import os
import re
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, chdir
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import yaml
from hydra import __version__ as hydra_version
from hydra._internal.hydra import Hydra
from hydra._internal.utils import get_args, get_args_parser
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.main import _get_rerun_conf
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf

from myco_lab.config.composition import (
    Sweep,
    compose_sweep,
    grids_of,
    has_basic_sweeper,
    sweep_of_config,
)
from myco_lab.config.flags import Folders, add_folder_flags, folders_of
from myco_lab.config.job_reader import job_config
from myco_lab.config.loader import with_every_slot
from myco_lab.config.overrides import has_sweep, hydra_words
from myco_lab.config.session import current_loader, hydra_session, show_to_resolvers
from myco_lab.config.settings import key_of
from myco_lab.core.errors import UsageError

# Carries out a sweep, and returns what an optimising sweeper should minimise.
CarryOut = Callable[[Sweep], float]
Waiting = Callable[[str], AbstractContextManager[object]]

_SWEEPER = "hydra_plugins.myco_lab_plugins.OnePoolSweeper"
_USUAL_FOLDERS = {"dir": "multirun/${now:%Y-%m-%d}/${now:%H-%M-%S}", "subdir": "${hydra.job.num}"}
_LARGEST_BATCH = 1000  # Slurm's arrays hold 1,001 jobs by default.


def start(
    flags: Namespace, carry_out: CarryOut, waiting: Waiting, sweeps_freely: bool = False
) -> None:
    """Does what the flags ask. `waiting` is entered while a sweep is composed.

    With `sweeps_freely`, several values need no -m.
    """
    if flags.run and flags.multirun:
        raise UsageError("choose either --run or --multirun")
    if flags.package and not flags.cfg:
        raise UsageError("--package chooses what --cfg prints; add --cfg job")
    with hydra_session(_folders(flags)) as hydra:
        name = current_loader().config_name
        flags.multirun |= sweeps_freely and has_sweep(flags.overrides)
        if flags.version:
            print("Hydra", hydra_version)
        elif flags.hydra_help:
            hydra.hydra_help(name, get_args_parser(), get_args([]))
        elif flags.shell_completion:
            _complete(hydra, name, flags.overrides)
        elif flags.info:
            hydra.show_info(flags.info, name, hydra_words(flags.overrides, flags.multirun))
        elif flags.cfg:
            _print_config(flags)
        elif flags.experimental_rerun:
            if not Path(flags.experimental_rerun).is_file():
                raise UsageError(f"cannot read {flags.experimental_rerun}")
            carry_out(sweep_of_config(_get_rerun_conf(flags.experimental_rerun, flags.overrides)))
        else:
            _run(hydra, flags, carry_out, waiting)


def _run(hydra: Hydra, flags: Namespace, carry_out: CarryOut, waiting: Waiting) -> None:
    loader = current_loader()
    spell = partial(hydra_words, flags.overrides, flags.multirun)
    master, origins = with_every_slot(lambda: loader.compose(spell()))
    words = spell()
    is_multirun = flags.multirun or master.hydra.mode is RunMode.MULTIRUN
    has_grids = grids_of(master, origins) != [{}]
    as_multirun = [*words, "hydra.mode=MULTIRUN"]
    if not has_basic_sweeper(master):
        if has_grids or not is_multirun:
            raise UsageError("another hydra/sweeper needs -m, and cannot follow a file's sweep:")
        job = _Job(carry_out)
        hydra.multirun(loader.config_name, job, as_multirun)
        if job.error:  # Some sweepers never look at what a job returned.
            raise job.error
        return
    with waiting("Composing"):
        sweep = compose_sweep(flags.overrides, flags.multirun)
    is_sweep = is_multirun or has_grids
    unused = "hydra.run.dir" if is_sweep else "hydra.sweep.dir"
    if unused in map(key_of, words):
        warnings.warn(f"{unused} serves only {'without' if is_sweep else 'with'} -m", stacklevel=1)
    has_folder = OmegaConf.to_container(master.hydra.run) != {"dir": "."}
    if sweep.options["dry_run"] or not (is_sweep or has_folder or _is_watched(master)):
        carry_out(sweep)  # Hydra has nothing to do around it, or would make folders for nothing.
    elif is_sweep:
        show_to_resolvers(master)
        task = _WholeSweep(carry_out, sweep)
        as_multirun.append(f"hydra.sweeper._target_={_SWEEPER}")
        hydra.multirun(loader.config_name, task, as_multirun, _is_logged(master))  # type: ignore[arg-type]
        if task.error:
            raise task.error
    else:
        sweep.plan()
        show_to_resolvers(master)
        _made(master.hydra.run.dir)
        words.append("hydra.mode=RUN")
        hydra.run(loader.config_name, _Job(carry_out, sweep), words, _is_logged(master))


@dataclass
class _Job:
    """Hydra's task function. `sweep` is the job, if it was composed and checked beforehand."""

    carry_out: CarryOut
    sweep: Sweep | None = None
    error: Exception | None = None

    def __call__(self, config: DictConfig) -> float:
        try:
            return self._carry_out(config)
        except Exception as error:
            self.error = self.error or error
            raise

    def _carry_out(self, config: DictConfig) -> float:
        hydra = HydraConfig.get()
        has_moved = hydra.job.chdir
        with chdir(hydra.runtime.cwd):  # Paths mean what they meant when they were typed.
            sweep = self.sweep or sweep_of_config(config, hydra)
            if has_moved:
                sweep.options["store"] = str(sweep.store.absolute())
        return self.carry_out(sweep)


@dataclass
class _WholeSweep:
    """The task of our sweeper. It keeps an error until Hydra has told its callbacks of the end."""

    carry_out: CarryOut
    whole: Sweep
    error: Exception | None = None

    def sweep(self, context: HydraContext, config: DictConfig) -> None:
        try:
            if _is_watched(config):
                self._launch_each_job(context, config)
            else:
                self.carry_out(self.whole)
        except Exception as error:
            self.error = error

    def _launch_each_job(self, context: HydraContext, config: DictConfig) -> None:
        if any(job["runs"].value == "auto" for job in self.whole.jobs):
            raise UsageError(
                "runs=auto needs the sweep whole, with no callback or folder for each job"
            )
        self.whole.plan()
        OmegaConf.save(config, _made(config.hydra.sweep.dir) / "multirun.yaml")
        launcher = Plugins.instance().instantiate_launcher(context, _Job(self.carry_out), config)
        jobs, size = self.whole.overrides, config.hydra.sweeper.max_batch_size or _LARGEST_BATCH
        ends = [launcher.launch(jobs[at : at + size], at) for at in range(0, len(jobs), size)]
        for returned in chain(*ends):
            _ = returned.return_value  # Raises what the job raised.


def _made(folder: str) -> Path:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {folder}: {error.strerror}") from None
    return Path(folder)


def _is_logged(config: DictConfig) -> bool:
    return bool(config.hydra.verbose) or config.hydra.job_logging.get("root") is not None


def _is_watched(config: DictConfig) -> bool:
    """Whether the user has asked for something that Hydra does around each job."""
    hydra = config.hydra
    if hydra.callbacks or hydra.output_subdir or hydra.job.chdir or hydra.sweeper.max_batch_size:
        return True
    # Another launcher does the rest for the few jobs that the runs are packed into.
    has_folders = OmegaConf.to_container(hydra.sweep) != _USUAL_FOLDERS
    is_basic = str(hydra.launcher._target_).endswith(".BasicLauncher")
    return is_basic and (has_folders or bool(hydra.job.env_set) or _is_logged(config))


def _print_config(flags: Namespace) -> None:
    sweep = compose_sweep(flags.overrides, flags.multirun)
    sweep.plan()
    show_to_resolvers(sweep.hydra_config)
    plain = _resolved_where_possible if flags.resolve else OmegaConf.to_container
    hydra = {"hydra": plain(sweep.hydra_config.hydra)}
    shared = {"store": sweep.options["store"]} | (hydra if flags.cfg == "all" else {})
    jobs = [job_config(job) | shared for job in sweep.jobs]
    documents: list[Any] = [hydra] if flags.cfg == "hydra" else jobs
    if flags.package not in (None, "_global_"):
        for name in flags.package.split("."):
            if not all(isinstance(part, dict) and name in part for part in documents):
                raise UsageError(f"--package {flags.package} is not in the {flags.cfg} config")
            documents = [part[name] for part in documents]
        print(f"# @package {flags.package}")
    text = yaml.safe_dump_all(documents, sort_keys=False, allow_unicode=True)
    print(text.removesuffix("...\n"), end="")


def _resolved_where_possible(node: Any) -> Any:
    """Some of Hydra's settings have a value only inside a job."""
    raw: Any = OmegaConf.to_container(node)
    for key in raw if isinstance(raw, dict) else ():
        value = OmegaConf.select(node, key, default=raw[key], throw_on_resolution_failure=False)
        if value is not None:
            raw[key] = _resolved_where_possible(value) if OmegaConf.is_config(value) else value
    return raw


def _folders(flags: Namespace) -> Folders:
    """For completion, they are on the line that is being completed."""
    if not flags.shell_completion or "COMP_LINE" not in os.environ:
        return folders_of(flags)
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    add_folder_flags(parser)
    typed = os.environ["COMP_LINE"].split()[:-1]
    return folders_of(parser.parse_known_args(typed)[0])


def _complete(hydra: Hydra, config_name: str, words: Sequence[str]) -> None:
    if line := os.environ.get("COMP_LINE"):  # Hydra expects no subcommand.
        os.environ["COMP_LINE"] = re.sub(r"(?<=myco-lab)\s+\w+(?=\s)", "", line, count=1)
    try:
        hydra.shell_completion(config_name, list(words))
    except ValueError as error:
        raise UsageError(f"{error}, as in: -sc install=bash") from None
