"""Reads the numbers of a result file, as people really save it."""

import codecs
import csv
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

import numpy as np

from myco_lab.analysis.exchange.layouts import LAYOUTS, ROWS_WITH_EVALUATIONS
from myco_lab.core.arrays import Floats
from myco_lab.core.errors import UsageError

MAX_BYTES = 5_000_000

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|[-+]?(inf|infinity|nan)", re.I | re.A)
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' ]\d{3})+([,.]\d+)?")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_table(path: Path) -> Floats:
    """As many rows as one of the layouts has, and a column for each run."""
    try:
        return _numbers(_body(_rows(_text(path))))
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    except (UsageError, csv.Error) as error:
        raise UsageError(f"{path}: {error}") from None


def _text(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise UsageError(f"beyond the limit of {MAX_BYTES:,} bytes for a result file")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        text = data.decode("utf-8-sig", "replace")  # Only a header can be in another code page.
    if "\0" in text:
        raise UsageError("not a text file; save it as text or CSV, in UTF-8")
    return unicodedata.normalize("NFKC", text).replace("−", "-").rstrip("\x1a")


def _rows(text: str) -> list[_Row]:
    """The lines that hold anything, split into cells, with decimal commas made points."""
    lines = [
        (number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip(' \t,;"')
    ]
    if not lines:
        raise UsageError("the file is empty")
    separator = _separator(lines[len(lines) // 2][1].strip())
    rows = []
    for number, line in lines:
        cells = line.split() if separator == " " else next(csv.reader([line], delimiter=separator))
        cells = [cell.strip().strip('"') for cell in cells]
        # A doubled separator does no harm, and a missing number shows in the row's length.
        rows.append(_Row(number, [*filter(None, cells)]))
    return rows


def _separator(line: str) -> str:
    if ";" in line:
        return ";"
    spaced = line.split()
    # "1,5 2,5" has decimal commas; "1.5, 2.5" and "1,2,3" have separators.
    has_outer_comma = any(word[0] == "," or word[-1] == "," for word in spaced)
    if "," in line and (len(spaced) == 1 or has_outer_comma):
        return ","
    has_inner_space = any(" " in cell.strip() for cell in line.split("\t"))
    return "\t" if "\t" in line and not has_inner_space else " "


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell.replace(",", ".")))


def _is_numeric(cell: str) -> bool:
    """A number with its thousands grouped is refused, but is no title."""
    return _is_number(cell) or bool(_GROUPED.fullmatch(cell))


def _is_words(row: _Row, surplus: bool) -> bool:
    """A title or a header may hold numbers too, as in "Run 1 Run 2"."""
    numbers = [*map(_is_numeric, row.cells)]
    return 2 * sum(numbers) <= len(numbers) or (surplus and not all(numbers[1:]))


def _body(rows: list[_Row]) -> list[_Row]:
    """The rows without titles, headers or row labels."""
    while rows and not any(map(_is_numeric, rows[-1].cells)):
        rows = rows[:-1]
    while rows and _is_words(rows[0], surplus=len(rows) not in LAYOUTS):
        rows = rows[1:]
    if len(rows) - 1 in LAYOUTS and _counts_up(list(filter(_is_number, rows[0].cells))):
        rows = rows[1:]
    if len(rows) not in LAYOUTS:
        is_turned = rows and len(rows[0].cells) in LAYOUTS
        raise UsageError(
            f"{len(rows):,} rows of numbers, but a result file has 17 (CEC 2022), 14 (CEC 2017) "
            "or 1,000 (CEC 2024), with a column for each run."
            + (" Runs go in columns: transpose it." if is_turned else "")
        )
    if len(rows[0].cells) > 1 and _are_labels([row.cells[0] for row in rows]):
        return [_Row(row.line, row.cells[1:]) for row in rows]
    return rows


def _are_labels(cells: list[str]) -> bool:
    """Words, or numbers that rise all the way, as no run's errors do."""
    numbers = [float(cell.replace(",", ".")) for cell in cells[:-1] if _is_number(cell)]
    if len(numbers) < len(cells) - 1:
        return not any(map(_is_numeric, cells))
    return bool((np.diff(numbers) > 0).all())


def _numbers(rows: list[_Row]) -> Floats:
    has_points = any("." in cell for row in rows for cell in row.cells)
    counts = rows[-1] if len(rows) == ROWS_WITH_EVALUATIONS else None
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            raise UsageError(
                f"line {row.line} has {len(row.cells)} numbers, but line {rows[0].line} has "
                f"{len(rows[0].cells)}"
            )
        for cell in row.cells:
            if not _is_numeric(cell):
                raise UsageError(f'line {row.line}: "{cell:.30}" is not a plain number')
            mixes_marks = has_points and "," in cell
            is_decimal = _is_number(cell) and row is not counts and not mixes_marks
            if not is_decimal and _GROUPED.fullmatch(cell):
                raise UsageError(
                    f'line {row.line}: "{cell}" is ambiguous; write numbers with one kind of '
                    "decimal mark and no thousands separator"
                )
    return np.array([[float(cell.replace(",", ".")) for cell in row.cells] for row in rows])


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))
