"""A store's files: lines of JSON under a header, each file with one writer.

See docs/reference/store.md.
"""

import gzip
import os
import secrets
import time
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import Any

import orjson

from myco_lab.core.errors import UsageError

FORMAT = 2
_FORMAT_KEY = "myco_lab_store"
_SYNC_SECONDS = 5.0


def files_of(store: Path, kind: str) -> list[Path]:
    """The store's files of "runs" or of "traces", oldest first."""
    endings = (f".{kind}.jsonl", f".{kind}.jsonl.gz")
    try:
        # Copies made on macOS bring hidden "._" twins with them.
        return sorted(p for p in store.iterdir() if p.name.endswith(endings) and p.name[0] != ".")
    except FileNotFoundError:
        return []
    except OSError as error:
        raise UsageError(f"cannot read the store {store}: {error.strerror}") from None


def new_name(kind: str, stamp: str = "") -> str:
    """A file name that sorts by time, and that no other writer will choose."""
    seconds, nanoseconds = divmod(time.time_ns(), 10**9)
    now = time.strftime("%Y%m%dT%H%M%S", time.gmtime(seconds)) + f"{nanoseconds // 1000:06}"
    return f"{stamp or now}-{secrets.token_hex(6)}.{kind}.jsonl"


def encode(value: object) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_APPEND_NEWLINE | orjson.OPT_SERIALIZE_NUMPY)


def header(**notes: object) -> bytes:
    return encode({_FORMAT_KEY: FORMAT, **notes})


def cannot_write(store: Path, error: OSError) -> UsageError:
    return UsageError(
        f"cannot write to the store {store}: {error.strerror or error}. The runs in it are kept; "
        "once that is mended, the same command goes on from there."
    )


class Lines:
    """Iterates over a file's lines after its header. Whoever cannot use one calls `reject`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.header: dict[str, Any] = {}
        self.damaged: list[int] = []
        self._number = 0
        self._line = b""

    def __iter__(self) -> Iterator[bytes]:
        opener = gzip.open if self.path.suffix == ".gz" else open
        try:
            with opener(self.path, "rb") as file:
                for self._number, self._line in enumerate(file, 1):
                    if self._number == 1:
                        self._read_header()
                    elif not self._line.isspace():
                        yield self._line
        except (EOFError, zlib.error, gzip.BadGzipFile):
            self.damaged.append(self._number + 1)
        except FileNotFoundError:
            raise
        except OSError as error:
            raise UsageError(f"cannot read {self.path}: {error.strerror}") from None
        if self.damaged:
            warnings.warn(
                f"{self.path} is damaged at line {self.damaged[0]}; the rest of it was read",
                stacklevel=1,
            )

    def reject(self) -> None:
        # A last line with no end is being written, or its writer was killed: nothing is amiss.
        if self._line.endswith(b"\n"):
            self.damaged.append(self._number)

    def _read_header(self) -> None:
        try:
            self.header = orjson.loads(self._line.removeprefix(b"\xef\xbb\xbf"))
            is_newer = self.header[_FORMAT_KEY] > FORMAT
        except (ValueError, LookupError, TypeError):
            self.header = {}
            self.reject()
            return
        if is_newer:
            raise UsageError(
                f"{self.path} has store format {self.header[_FORMAT_KEY]}, and this release reads "
                f"up to {FORMAT}. Upgrade myco-lab, or choose another store."
            )


class Appender:
    """A new file that only this object writes to."""

    def __init__(self, store: Path, kind: str, **notes: object) -> None:
        self._store = store
        self._path = store / new_name(kind)
        self._is_empty = True
        self._synced = time.monotonic()
        try:
            store.mkdir(parents=True, exist_ok=True)
            self._file = FileIO(self._path, "x")
        except OSError as error:
            raise cannot_write(store, error) from None
        try:
            self._write(header(**notes))
        except UsageError:
            self.close()
            raise

    def append(self, lines: bytes) -> bool:
        """False if the file has been taken away, by compaction say, perhaps without these lines."""
        self._is_empty = False
        self._write(lines)
        return self._path.exists()

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise cannot_write(self._store, error) from None

    def close(self) -> None:
        with suppress(OSError), self._file:
            os.fsync(self._file.fileno())
        if self._is_empty:
            self._path.unlink(missing_ok=True)
