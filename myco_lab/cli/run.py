"""`myco-lab run`: carries out a sweep, and prints its results."""

import shlex
import sys
from argparse import Namespace

from myco_lab.cli.main import RunsFailedError
from myco_lab.cli.tables import Names, print_plan, print_results
from myco_lab.config.application import start
from myco_lab.config.composition import Sweep
from myco_lab.core.tables import printable
from myco_lab.store.contents import Contents
from myco_lab.studies.progress import heartbeat
from myco_lab.studies.sweep import Swept, perform_sweep


def main(arguments: Namespace) -> int:
    start(arguments, sweep_and_print, heartbeat)
    return 0


def sweep_and_print(sweep: Sweep) -> float:
    swept = perform_sweep(sweep)
    plan, contents = swept.plan, swept.contents
    names = Names([*contents.series, *(recipe.series for recipe in plan.recipes)], swept.records)
    if sweep.options["dry_run"]:
        print_plan(plan, contents, names)
        return swept.objective
    print_results(plan, contents, names)
    if swept.precision:
        print("", *map(printable, swept.precision), sep="\n")
    if not sweep.options["debug"]:
        print(f"\nRuns are stored in {sweep.store}")
        print(f"For statistics and figures: myco-lab report {shlex.quote(str(sweep.store))}")
    if swept.precision:
        _print_verdicts(swept)
    sys.stdout.flush()
    for record in sorted(
        swept.failures, key=lambda r: (names.variant(r.series), r.dim, r.function, r.run)
    ):
        print(f"failed: {names.run(record)}: {printable(str(record.failure))}", file=sys.stderr)
    if swept.shortfall:
        raise RunsFailedError(f"{swept.shortfall}. The same command tries them again.")
    return swept.objective


def _print_verdicts(swept: Swept) -> None:
    """On the sweep's own runs, whatever else the store holds."""
    from myco_lab.analysis import Analysis  # These bring pandas, which is slow to load.
    from myco_lab.store.frames import frame_of

    runs = {record.run_id: record for record in swept.records}
    verdicts = Analysis(frame_of(Contents(runs, swept.contents.series))).verdicts()
    print("", *map(printable, verdicts.split("\n")), sep="\n")
