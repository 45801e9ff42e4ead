"""Hydra's flags. They are declared here again, so that --help need not wait for Hydra to load."""

import warnings
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Sequence
from typing import Any, NamedTuple

_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")


class Folders(NamedTuple):
    """Where configs are looked for, beside the lab's own conf/."""

    config_dirs: Sequence[str] = ()
    config_path: str | None = None
    config_name: str | None = None


class _Last(Action):
    def __call__(self, _: Any, flags: Namespace, value: Any, flag: str | None = None) -> None:
        if getattr(flags, self.dest) not in (None, value):
            warnings.warn(f"{flag} is given twice; only {value} counts", stacklevel=1)
        setattr(flags, self.dest, value)


def add_folder_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    purpose = (
        "a folder of your own options, presets and experiments, laid out like `conf/`; "
        "may be repeated, and the last that has a file wins"
    )
    add("-cd", "--config-dir", metavar="FOLDER", action="append", default=[], help=purpose)
    purpose = "the folder that holds the primary config (default: the lab's own)"
    add("-cp", "--config-path", metavar="FOLDER", action=_Last, help=purpose)
    purpose = "the name of the primary config, which is Hydra's top file (default: config)"
    add("-cn", "--config-name", metavar="NAME", action=_Last, help=purpose)


def folders_of(flags: Namespace) -> Folders:
    return Folders(flags.config_dir, flags.config_path, flags.config_name)


def add_run_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    purpose = "settings in Hydra's override syntax, such as `kick=levy` or `runs=10`"
    add("overrides", nargs="*", metavar="KEY=VALUE", help=purpose)
    purpose = "sweep: run every combination of the values that are given as `KEY=a,b,c`"
    add("-m", "--multirun", action="store_true", help=purpose)
    add("-r", "--run", action="store_true", help="run one variant, as happens without `-m`")
    add_folder_flags(parser)
    purpose = "print the job's config, Hydra's own or both, and run nothing"
    add("-c", "--cfg", choices=("job", "hydra", "all"), help=purpose)
    add("-p", "--package", help="with `--cfg`, print only this part, such as `kick`")
    purpose = "with `--cfg`, resolve the interpolations in Hydra's own settings too"
    add("--resolve", action="store_true", help=purpose)
    purpose = "print how Hydra composes the config, and run nothing; alone it means `all`"
    add("-i", "--info", choices=_INFO, const="all", nargs="?", help=purpose)
    purpose = 'set up tab completion, as in `eval "$(myco-lab -sc install=bash)"`'
    add("-sc", "--shell-completion", action="store_true", help=purpose)
    add("--hydra-help", action="store_true", help="print Hydra's own help")
    purpose = "run a job again from the config that Hydra pickled for it"
    add("--experimental-rerun", metavar="PICKLE", help=purpose)
    add("--version", action="store_true", help="print Hydra's version")
