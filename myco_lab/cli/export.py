"""`myco-lab export`: writes a store's runs in other formats."""

from argparse import Namespace

from myco_lab.analysis.exchange.export import export
from myco_lab.core.errors import UsageError
from myco_lab.store.frames import load_runs


def main(arguments: Namespace) -> int:
    runs = load_runs(arguments.store)
    if runs.empty:
        raise UsageError(f"{arguments.store} holds no runs")
    folder = (arguments.output or arguments.store / "export").expanduser()
    print("\n".join(export(runs, folder, arguments.format)))
    return 0
