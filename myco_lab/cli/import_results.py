"""`myco-lab import`: adds other people's results to a store."""

from argparse import Namespace

from myco_lab.analysis.exchange.importing import read_import
from myco_lab.cli.arguments import bad_argument
from myco_lab.core.tables import printable
from myco_lab.core.words import count
from myco_lab.store.external import add_external_runs


def main(arguments: Namespace) -> int:
    if arguments.budget is not None and arguments.budget < 1:
        raise bad_argument("import", "--budget must be at least 1")

    found = read_import(
        arguments.files, arguments.suite, arguments.name, arguments.budget, arguments.renumbered
    )
    new = add_external_runs(arguments.store, found.records)
    known = len(found.records) - new
    names = ", ".join(dict.fromkeys(record.series.label for record in found.records))
    print(
        f"Imported {count(new, 'run')} of {printable(names)} on {arguments.suite}, from "
        + count(found.files, "file")
        + (f"; {known:,} were there already." if known else ".")
    )
    for note in found.notes:
        print(f"warning: {printable(note)}")
    return 0
