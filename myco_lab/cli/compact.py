"""`myco-lab compact`: compresses a store, and says how much that saved."""

from argparse import Namespace
from pathlib import Path

from myco_lab.store.compaction import compact
from myco_lab.store.contents import existing_store
from myco_lab.store.files import files_of


def main(arguments: Namespace) -> int:
    store = existing_store(arguments.store)
    before = _size(store)
    compact(store, arguments.all)
    print(f"{store}: from {before} to {_size(store)}")
    return 0


def _size(store: Path) -> str:
    files = [*files_of(store, "runs"), *files_of(store, "traces")]
    size = sum(file.stat().st_size for file in files)
    return f"{size:,} bytes in {len(files)} file{'' if len(files) == 1 else 's'}"
