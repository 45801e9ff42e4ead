"""Reads and writes the runs of a store. See docs/reference/store.md for the format."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields
from itertools import chain
from pathlib import Path
from typing import Any, Self, TypeVar

import orjson

from myco_lab.core.errors import UsageError
from myco_lab.store.files import Appender, Lines, encode, files_of
from myco_lab.store.records import N_CHECKPOINTS, OPTIONAL_KEYS, Record, Series, Trace

Result = TypeVar("Result")


@dataclass
class Contents:
    """Each run once, by its id, and every series in the order written."""

    runs: dict[str, Record] = field(default_factory=dict)
    series: list[Series] = field(default_factory=list)
    damaged_lines: int = 0

    def add(self, record: Record) -> None:
        """The fullest success stands, or the first of equals. Until then, the latest failure."""
        known = self.runs.setdefault(record.run_id, record)
        if known is not record and (known.failure is not None or _rank(record) > _rank(known)):
            self.runs[record.run_id] = record

    def has_succeeded(self, run_id: str) -> bool:
        return run_id in self.runs and self.runs[run_id].failure is None

    def read(self, lines: Lines) -> int:
        """Adds a file's runs, and returns how many it has."""
        described: dict[int, tuple[Series, list[str]]] = {}
        count = 0
        for line in lines:
            try:
                entry = orjson.loads(line)
                if isinstance(entry, dict):
                    series = _series_of(entry)
                    described[entry["series"]] = series, entry["summary"]
                    self.series.append(series)
                    continue
                series, names = described[entry[0]]
                summary = dict(zip(names, entry[14], strict=True)) if names else None
                if entry[7] is None and len(entry[13]) != N_CHECKPOINTS:
                    raise ValueError
                extras = {**entry[15]} if len(entry) > 15 else None
                self.add(Record._make((series, *entry[1:14], summary, extras)))
                count += 1
            except (ValueError, LookupError, TypeError):
                lines.reject()
        self.damaged_lines += len(lines.damaged)
        return count


def _series_of(entry: dict[str, Any]) -> Series:
    return Series(**{key.name: entry[key.name] for key in fields(Series) if key.name in entry})


def _entry_of(series: Series) -> dict[str, Any]:
    return {key: own for key, own in asdict(series).items() if own or key not in OPTIONAL_KEYS}


def _rank(record: Record) -> tuple[bool, int]:
    return record.failure is None, len(record.extras or ())


def existing_store(store: str | Path) -> Path:
    """The path of a store that must be there already."""
    path = Path(store).expanduser()
    if not path.is_dir():
        raise UsageError(f"there is no store at {store}: a store is the folder given as store=")
    if not files_of(path, "runs"):
        inside = sorted({str(file.parent) for file in path.glob("*/*.runs.jsonl*")})
        if inside:
            raise UsageError(f"{store} is not a store, but holds some: {', '.join(inside)}")
    return path


def read_files(store: Path, kind: str, read: Callable[[list[Path]], Result]) -> Result:
    """Reads a store's files, and starts again if a compaction replaces one meanwhile."""
    while True:
        paths = files_of(store, kind)
        try:
            with collector_paused():
                return read(paths)
        except FileNotFoundError as error:
            if files_of(store, kind) == paths:
                raise UsageError(f"cannot read {error.filename}: {error.strerror}") from None


@contextmanager
def collector_paused() -> Iterator[None]:
    """Records hold no cycles, and searching them for some doubles the time to load."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def read_store(store: Path) -> Contents:
    """Everything but the traces. A store that does not exist yet is empty."""

    def read(paths: list[Path]) -> Contents:
        contents = Contents()
        for path in paths:
            contents.read(Lines(path))
        return contents

    return read_files(store, "runs", read)


def read_series(store: Path) -> list[Series]:
    """Quicker than `read_store`, which is left to report damage."""

    def read(paths: list[Path]) -> list[Series]:
        found = []
        for line in chain.from_iterable(map(Lines, paths)):
            if line.startswith(b"{"):
                with suppress(ValueError, LookupError, TypeError):
                    found.append(_series_of(orjson.loads(line)))
        return found

    return read_files(store, "runs", read)


class Encoder:
    """Turns records into the lines of one file, describing each series once."""

    def __init__(self, first_number: int = 0) -> None:
        self.next_number = first_number
        self._numbers: dict[tuple[bytes, tuple[str, ...]], int] = {}
        self._texts: dict[Series, bytes] = {}

    def describe(self, series: Series, names: tuple[str, ...] = ()) -> tuple[int, bytes]:
        """The series' number in the file, and its line if the file has yet to see it."""
        if series not in self._texts:
            self._texts[series] = encode(_entry_of(series))
        key = self._texts[series], names
        if key in self._numbers:
            return self._numbers[key], b""
        number = self._numbers[key] = self.next_number
        self.next_number += 1
        return number, encode({"series": number, **_entry_of(series), "summary": names})

    def lines(self, entry: Record | Series) -> bytes:
        if isinstance(entry, Series):
            return self.describe(entry)[1]
        summary = entry.summary or {}
        number, description = self.describe(entry.series, tuple(summary))
        extras = [entry.extras] if entry.extras else []
        return description + encode([number, *entry[1:14], list(summary.values()), *extras])


class Writer:
    """Appends runs to new files of a store. `planned` tells `status` how many to expect."""

    def __init__(self, store: Path, planned: int = 0) -> None:
        self._store = store
        self._planned = planned
        self._encoder = Encoder()
        self._runs = Appender(store, "runs", planned=planned)
        self._traces: Appender | None = None

    def add(self, entry: Record | Series, trace: Trace | None = None) -> None:
        if trace and isinstance(entry, Record):
            self._add_trace(encode([entry.run_id, trace]))  # First, so that no run lacks its own.
        while not self._runs.append(self._encoder.lines(entry)):
            self._runs.close()
            self._runs = Appender(self._store, "runs", planned=self._planned)
            self._encoder = Encoder()
        self._planned -= isinstance(entry, Record)

    def _add_trace(self, line: bytes) -> None:
        while not (self._traces and self._traces.append(line)):
            if self._traces:
                self._traces.close()
            self._traces = Appender(self._store, "traces")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._runs.close()
        if self._traces:
            self._traces.close()
