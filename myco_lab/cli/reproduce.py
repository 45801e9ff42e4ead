"""`myco-lab reproduce`: makes a store's runs again, and says whether they agree."""

import tempfile
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from myco_lab.cli.arguments import bad_argument
from myco_lab.core.cores import available_cores
from myco_lab.core.errors import UsageError
from myco_lab.core.tables import printable
from myco_lab.core.words import count
from myco_lab.store.contents import existing_store
from myco_lab.store.files import files_of
from myco_lab.studies.agreement import verdicts
from myco_lab.studies.reproduction import Reproduction


def main(arguments: Namespace) -> int:
    for flag in ("sample", "workers"):
        if getattr(arguments, flag) is not None and getattr(arguments, flag) < 1:
            raise bad_argument("reproduce", f"--{flag} must be at least 1")

    store = existing_store(arguments.store)
    if arguments.output:
        _check_output(arguments.output.expanduser(), store)
    reproduction = Reproduction(store, arguments.sample)
    _announce(reproduction, store)
    if reproduction.wanted:
        with ExitStack() as stack:
            output = arguments.output or stack.enter_context(tempfile.TemporaryDirectory())
            workers = arguments.workers or available_cores()
            reproduction.perform(Path(output).expanduser().resolve(), workers)
    return 0 if _conclude(reproduction) else 1


def _check_output(output: Path, store: Path) -> None:
    if output.resolve() == store.resolve():
        raise UsageError(f"-o {output} is the store itself; give a new folder")
    if files_of(output, "runs"):
        raise UsageError(f"-o {output} holds runs already; give a new folder")


def _say(line: str) -> None:
    print(printable(line), flush=True)


def _announce(reproduction: Reproduction, store: Path) -> None:
    groups = reproduction.wanted
    files = {name for group in groups for bundle in group.bundles for name in bundle.files}
    names = sorted(name for name in files if name.lower().endswith(".py"))
    if any(bundle.parcel for group in groups for bundle in group.bundles):
        names.append("that of a notebook or script")
    held = f": {', '.join(names)}." if names else ". These runs need no file from it."
    _say(f"This command runs code that the store holds or names, with your rights{held}")
    runs = sum(len(group.runs) for group in groups)
    _say(f"Making {count(runs, 'run')} of {store} again.")


def _conclude(reproduction: Reproduction) -> bool:
    """Prints a line for each variant, and then the verdict."""
    groups = reproduction.groups
    made = [group for group in groups if group.pairs]
    found = verdicts([group.pairs for group in made])
    for group, verdict in zip(made, found, strict=True):
        _say(f"  {group.label}: {verdict.sentence}")
    for group in groups:
        if cause := group.fault or group.lack:
            state = "could not be made again" if group.fault else "not checked"
            _say(f"  {group.label}: {count(len(group.runs), 'run')} {state}: {cause}.")
    if reproduction.failed_before:
        _say(f"  Left out: {count(reproduction.failed_before, 'run')} stored as failed.")

    kinds = {verdict.kind for verdict in found}
    runs = count(sum(len(group.pairs) for group in made), "run")
    if "different" in kinds:
        _say("Not reproduced: the runs do not agree with the stored ones.")
    elif "failed" in kinds or reproduction.damaged or any(group.fault for group in groups):
        _say("Not reproduced: a part of the store could not be made again.")
    elif not made:
        _say("Not reproduced: the store has no run that can be made again.")
    elif "undecided" in kinds:
        _say("Not reproduced: runs differ, and are too few to compare in distribution.")
    else:
        how = "in agreement, though not bit for bit" if "alike" in kinds else "identical"
        lacking = sum(len(group.runs) for group in groups if group.lack and not group.pairs)
        rest = f"; {lacking:,} more could not be checked" if lacking else ""
        if reproduction.damaged_lines:
            rest += f"; {count(reproduction.damaged_lines, 'damaged line')} could not be read"
        _say(f"Reproduced{' in part' if rest else ''}: {runs} {how}{rest}.")
        return True
    return False
