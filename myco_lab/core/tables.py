"""A table as people read it: in a terminal, on a page or in a paper."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

_LONGEST_RULE = 60  # Under a column of sentences, a longer one would wrap.


@dataclass(frozen=True)
class Cell:
    text: str
    is_number: bool = False
    spread: str = ""  # Shown after a ± sign.
    is_best: bool = False
    note: str = ""
    is_alarming: bool = False

    def __str__(self) -> str:
        spread = f"± {self.spread}" if self.spread else ""
        return " ".join(filter(None, [self.text, spread, self.note]))


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[Cell]]
    totals: int = 0  # So many of the last rows sum up the others.

    @classmethod
    def of(cls, header: Sequence[str], rows: Sequence[Sequence[object]], texts: int = 1) -> Self:
        """The first `texts` columns are words, and the others numbers."""
        cells = [[Cell(str(own), place >= texts) for place, own in enumerate(row)] for row in rows]
        return cls([*header], cells)

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it is set to the right."""
        columns = range(len(self.header))
        return [any(row[column].is_number for row in self.rows) for column in columns]

    def transposed(self, corner: str) -> "Table":
        header, *columns = zip(*self.rows, strict=True)
        rows = [[Cell(name), *cells] for name, cells in zip(self.header[1:], columns, strict=True)]
        return Table([corner, *(cell.text for cell in header)], rows)

    def to_lines(self) -> list[str]:
        """Plain text, so that no label is cut or interpreted by a terminal."""
        texts = [self.header, *([*map(str, row)] for row in self.rows)]
        rows = [[*map(printable, row)] for row in texts]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * min(width, _LONGEST_RULE) for width in widths])
        sides = [">" if is_numeric else "<" for is_numeric in self.numeric]
        forms = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
        return ["  ".join(map(format, row, forms)).rstrip() for row in rows]


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
