"""`myco_lab.run`: the command `myco-lab run`, for scripts and notebooks."""

import warnings
from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any, NoReturn

import pandas as pd

from myco_lab.config.application import start
from myco_lab.config.composition import Sweep, sweep_of_config
from myco_lab.config.flags import add_run_flags
from myco_lab.config.given import command
from myco_lab.core.errors import UsageError
from myco_lab.execution.caller import hosted
from myco_lab.store.contents import Contents
from myco_lab.store.frames import frame_of
from myco_lab.studies.progress import heartbeat
from myco_lab.studies.sweep import perform_sweep


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


def run(*settings: str | Mapping[Any, Any]) -> pd.DataFrame:
    """Runs one variant or a sweep, as `myco-lab run` does, and returns the results.

    It prints its progress, and does not repeat runs that the store already has.

    Args:
        *settings: The command's words, such as `"roi=on,off"` and `"runs=10"`, with no need for
            `-m`; see docs/reference/options.md#settings. Or else one config that Hydra composed.

    Returns:
        The runs that were asked for, as `load_runs` gives them. Failed runs are in the frame with
        their cause, and give a warning.

    Raises:
        UsageError: A setting is not valid.

    Examples:
        >>> import myco_lab
        >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
        2 variants, 10 runs: ...
        >>> runs.groupby("roi").error.median().index.tolist()
        ['off', 'on']
    """
    found = Contents()

    def carry_out(sweep: Sweep) -> float:
        swept = perform_sweep(sweep)
        found.series = swept.contents.series
        found.runs |= {record.run_id: record for record in swept.records}
        if swept.shortfall and not sweep.options["dry_run"]:
            cause = f"; the first: {swept.failures[0].failure}" if swept.failures else ""
            warnings.warn(swept.shortfall + cause, stacklevel=1)
        if not swept.is_precise:
            warnings.warn(" ".join(swept.precision), stacklevel=1)
        return swept.objective

    words = [word for word in settings if isinstance(word, str)]
    if len(words) < len(settings) != 1:
        raise UsageError('run takes one config, or else words such as "roi=on,off"')
    with hosted(), command(["run", "-m", *words] if words else []):
        if len(words) < len(settings):
            carry_out(sweep_of_config(settings[0]))
        else:
            parser = _Parser(add_help=False)
            add_run_flags(parser)
            start(parser.parse_intermixed_args(words), carry_out, heartbeat, sweeps_freely=True)
    return frame_of(found)
