"""`myco-lab audit`: makes an audit's runs, prints its verdicts and writes its page."""

import shlex
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from myco_lab.analysis.audit.page import check_folder, title_of, write_audit
from myco_lab.analysis.audit.table import verdict_table
from myco_lab.analysis.audit.verdicts import FALSE_ALARM_RATE, SUBJECT, verdicts
from myco_lab.cli.resumable import resumable
from myco_lab.config.flags import folders_of
from myco_lab.config.given import GIVEN
from myco_lab.config.session import hydra_session
from myco_lab.core.tables import printable
from myco_lab.studies.audit import USUAL_RUNS, audit_runs, plan_audits
from myco_lab.studies.command_line import compose_study
from myco_lab.studies.runner import Runner


def main(arguments: Namespace) -> int:
    with hydra_session(folders_of(arguments)):
        _audit(arguments.settings, arguments.output.expanduser())
    return 0


def _audit(words: Sequence[str], folder: Path) -> None:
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
    page = write_audit(runs, table, folder, shlex.join(["myco-lab", *GIVEN.words]))
    print(f"Wrote {page} and {folder / 'audit.csv'}")
