"""Tests a variant or an algorithm for bias: to the centre, the walls, the axes, scale, offset."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from myco_lab.cli.arguments import Parser
from myco_lab.config.flags import add_folder_flags, folders_of
from myco_lab.execution.threads import use_one_thread

_EPILOG = """Settings are those of `myco-lab run`, less the problems: the audit has its own.
Several values, as in algorithm=gwo,woa, audit several variants.

examples:
  myco-lab audit algorithm=gwo -o results/gwo
  myco-lab audit preset=mine.yaml plugins=[my_kick.py] dims=30"""


def main(argv: list[str]) -> int:
    parser = Parser("audit", __doc__, _EPILOG)
    parser.add_argument("settings", nargs="*", metavar="KEY=VALUE", help="in Hydra's syntax")
    parser.add_argument(
        "-o", "--output", type=Path, default="results/audit", help="the folder (results/audit)"
    )
    add_folder_flags(parser)
    arguments = parser.parse_intermixed_args(argv)

    use_one_thread()
    from myco_lab.config.composition import hydra_session

    with hydra_session(folders_of(arguments)):
        _audit(arguments.settings, arguments.output.expanduser(), argv)
    return 0


def _audit(words: Sequence[str], folder: Path, argv: Sequence[str]) -> None:
    from myco_lab.analysis.audit.page import check_folder, title_of, write_audit
    from myco_lab.analysis.audit.table import verdict_table
    from myco_lab.analysis.audit.verdicts import FALSE_ALARM_RATE, SUBJECT, verdicts
    from myco_lab.cli.resumable import resumable
    from myco_lab.core.tables import printable
    from myco_lab.studies.audit import USUAL_RUNS, audit_runs, plan_audits
    from myco_lab.studies.command_line import compose_study
    from myco_lab.studies.runner import Runner

    check_folder(folder)
    sweep = compose_study(words, folder / "runs", f"runs={USUAL_RUNS}")
    audits, runner = plan_audits(sweep), Runner(sweep)
    total = sum(len(audit.plan.tasks) for audit in audits)
    missing = sum(len(runner.missing(audit.plan)) for audit in audits)
    print(f"{total:,} runs: {total - missing:,} found in {sweep.store}, {missing:,} to do.")
    if sweep.options["dry_run"]:
        return
    with resumable():
        runs = audit_runs(audits, runner.perform)
    table = verdicts(runs)
    for subject, own in table.groupby(SUBJECT, sort=False):
        print(f"\n{printable(title_of(*subject))}")
        print(*verdict_table(own).to_lines(), sep="\n")
    print(f"\nEach test has a false-alarm rate of at most {FALSE_ALARM_RATE:.0%}.", flush=True)
    page = write_audit(runs, table, folder, shlex.join(["myco-lab", "audit", *argv]))
    print(f"Wrote {page} and {folder / 'audit.csv'}")
