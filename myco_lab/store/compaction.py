"""Replaces a store's plain files by one compressed file of runs, and one of traces."""

import os
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import orjson

from myco_lab.store.contents import Contents, Encoder, collector_paused
from myco_lab.store.files import Lines, cannot_write, files_of, header, new_name

_GZIP = 16 + zlib.MAX_WBITS
_SHARING_VIOLATION = 32


def compact(store: Path, everything: bool = False) -> None:
    """Loses nothing, even if it is killed or a sweep is running.

    Files that are compressed already stay as they are, unless `everything` is to be merged.
    """
    try:
        with collector_paused():
            for kind, lines_of in (("runs", _run_lines), ("traces", _trace_lines)):
                paths = [p for p in files_of(store, kind) if everything or p.suffix != ".gz"]
                # A damaged file is left for its owner to look at.
                paths = [path for path in paths if _is_sound(path, kind)]
                claims = [_claim(path, kind) for path in paths]
                if claimed := [new for new in claims if new]:
                    _replace(store, kind, claimed, lines_of)
    except OSError as error:
        raise cannot_write(store, error) from None


def _is_sound(path: Path, kind: str) -> bool:
    lines = Lines(path)
    if kind == "runs":
        Contents().read(lines)
    else:
        for _ in _parsed_traces(lines):
            pass
    if lines.damaged:
        warnings.warn(f"{path} is left as it is", stacklevel=1)
    return not lines.damaged


def _claim(path: Path, kind: str) -> Path | None:
    """Renames a file. Its writer looks for it after each run, and then starts another."""
    if path.suffix == ".gz":
        return path
    with _unless_in_use(path):
        return path.rename(path.with_name(new_name(kind, _stamp(path))))
    return None


@contextmanager
def _unless_in_use(path: Path) -> Iterator[None]:
    """Windows neither renames nor removes an open file. A run that is kept twice does no harm."""
    try:
        yield
    except PermissionError as error:
        if getattr(error, "winerror", None) != _SHARING_VIOLATION:
            raise
        warnings.warn(f"{path} is in use, and is left for the next compaction", stacklevel=1)


def _stamp(path: Path) -> str:
    return path.name.partition(".")[0].partition("-")[0]


def _replace(
    store: Path, kind: str, paths: list[Path], lines_of: Callable[[list[Path]], Iterator[bytes]]
) -> None:
    archive = store / f"{new_name(kind, _stamp(paths[-1]))}.gz"
    draft = store / f".{archive.name}"
    try:
        with draft.open("xb") as file:
            # Short repeats among digits are chance, and passing them over saves a tenth.
            packer = zlib.compressobj(9, wbits=_GZIP, memLevel=9, strategy=zlib.Z_FILTERED)
            file.write(packer.compress(header()))
            file.writelines(map(packer.compress, lines_of(paths)))
            file.write(packer.flush())
            file.flush()
            os.fsync(file.fileno())
        draft.rename(archive)
    finally:
        draft.unlink(missing_ok=True)
    for path in paths:
        with _unless_in_use(path):
            path.unlink(missing_ok=True)


def _run_lines(paths: list[Path]) -> Iterator[bytes]:
    contents, encoder = Contents(), Encoder()
    for path in paths:
        contents.read(Lines(path))
    records = sorted(
        contents.runs.values(),
        key=lambda r: (r.series.variant_id, r.series.suite_id, r.dim, r.function, r.run),
    )
    # Descriptions come first to keep the variants' order, and last to keep their latest names.
    yield from map(encoder.lines, contents.series)
    yield from map(encoder.lines, records)
    named = {series.variant_id: series for series in contents.series if series.named}
    yield from map(Encoder(first_number=encoder.next_number).lines, named.values())


def _trace_lines(paths: list[Path]) -> Iterator[bytes]:
    seen = set()
    for path in paths:
        for run_id, line in _parsed_traces(Lines(path)):
            if run_id not in seen:
                seen.add(run_id)
                yield line.rstrip() + b"\n"


def _parsed_traces(lines: Lines) -> Iterator[tuple[str, bytes]]:
    for line in lines:
        try:
            run_id, _ = orjson.loads(line)
        except (ValueError, TypeError):
            lines.reject()
        else:
            yield str(run_id), line
