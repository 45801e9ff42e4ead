"""`myco-lab check`: runs the contract on everything that a file registers."""

from argparse import Namespace
from functools import partial
from pathlib import Path

from myco_lab.cli.arguments import bad_argument
from myco_lab.cli.plugin_words import load_plugins_among
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import Home, kind_names
from myco_lab.core.slots.registry import create, options
from myco_lab.studies.contract import remark, violations
from myco_lab.user_code.loading import import_file


def main(arguments: Namespace) -> int:
    files = load_plugins_among(arguments.files)
    if not files:
        raise bad_argument("check", "name a file to check")
    failed = False
    for file in files:
        import_file(file)
        found = [
            (kind, name)
            for kind in kind_names()
            for name, cls in options(kind).items()
            if Home.of(cls).file == Path(file).expanduser().resolve()
        ]
        if not found:
            raise UsageError(
                f'{file} registers nothing; decorate a class with @register("slot", "name")'
            )
        for kind, name in found:
            failed |= not _passes(kind, name)
    return int(failed)


def _passes(kind: str, name: str) -> bool:
    make = partial(create, kind, name)
    faults = violations(kind, name, make)
    print("\n".join(f"FAILED  {fault}" for fault in faults) or f'ok      {kind} "{name}"')
    if not faults and (text := remark(kind, make)):
        print(f"        {text}")
    return not faults
