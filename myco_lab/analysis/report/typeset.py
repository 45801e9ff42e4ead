"""Tables in LaTeX."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest

from myco_lab.analysis.report.tables import MISSING
from myco_lab.analysis.text import latex
from myco_lab.core.tables import Cell, Table

# In letters of 8-point type: two journal columns, the space between cells, and the widest cell.
_PAGE, _GAP, _CELL = 130, 3, 45
# Widths at which a column's name may be wrapped. The first that makes the fewest bands is used.
_HEADS = (24, 16, 12)
_EMS_A_LETTER = 0.48
_SCIENTIFIC = re.compile(r"e([+−]\d\d+)")


def to_latex(table: Table) -> str:
    """A bare tabular, to be placed with \\input. It needs the booktabs package.

    If it is too wide for a page, each deviation goes under its mean. Columns that still have no
    room go on below, beside the first column again.
    """
    is_stacked = len(_bands(_widths(table, min(_HEADS), is_stacked=False))) > 1
    choices = [_widths(table, head, is_stacked) for head in _HEADS]
    widths = min(choices, key=lambda own: len(_bands(own)))
    bands, numeric = _bands(widths), table.numeric

    def line(texts: Iterable[str]) -> str:
        cells = [*texts]
        return " & ".join(cells + [""] * (len(bands[0]) - len(cells))) + r" \\"

    alignment = "".join("r" if numeric[column] else "l" for column in bands[0])
    lines = [rf"\begin{{tabular}}{{@{{}}{alignment}@{{}}}}"]
    for band in bands:
        header = line(_words(table.header[c], widths[c], numeric[c], "b") for c in band)
        lines += [r"\toprule" if band is bands[0] else r"\midrule", header, r"\midrule"]
        for place, row in enumerate(table.rows):
            if place == len(table.rows) - table.totals:
                lines.append(r"\midrule")
            cells = [row[column] for column in band]
            lines.append(line(_cell(_first_line(cell, is_stacked)) for cell in cells))
            if is_stacked and any(cell.spread for cell in cells):
                lines.append(line(map(_second_line, cells)))
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def _first_line(cell: Cell, is_stacked: bool) -> Cell:
    return replace(cell, spread="") if is_stacked else cell


def _second_line(cell: Cell) -> str:
    if not cell.spread:
        return ""
    room = rf" \phantom{{{_note(cell)}}}" if cell.note else ""
    return rf"$\mathrm{{\pm {_maths(cell.spread)}}}${room}"


def _widths(table: Table, head: int, is_stacked: bool) -> list[int]:
    widths = []
    for column, name in enumerate(table.header):
        longest_word = max(map(len, re.split(r"[ _.=,]", name)))
        cells = (_first_line(row[column], is_stacked) for row in table.rows)
        widths.append(max(min(len(name), head), min(longest_word, _CELL), *map(_width, cells)))
    return widths


def _width(cell: Cell) -> int:
    """About how many letters it takes, where a short exponent becomes a power of ten."""
    text = str(cell)
    if not cell.is_number:
        return min(_CELL, len(text))
    powers = len(re.findall(r"\de", _SCIENTIFIC.sub("", text)))
    signs = len(_SCIENTIFIC.findall(text)) or text.count("−")
    return min(_CELL, len(text) + 1 + 3 * powers + signs)


def _bands(widths: list[int]) -> list[list[int]]:
    """The columns in as few equal groups as fit a page, each group led by the first column."""
    others = range(1, len(widths))
    for count in others:
        size = math.ceil(len(others) / count)
        bands = [[0, *others[start : start + size]] for start in range(0, len(others), size)]
        band_widths = [[widths[column] for column in band] for band in bands]
        stacked = zip_longest(*band_widths, fillvalue=0)
        if sum(max(column) + _GAP for column in stacked) <= _PAGE or size == 1:
            return bands
    return [[0]]


def _words(text: str, width: int, is_right: bool = False, anchor: str = "t") -> str:
    if len(text) <= width:
        return latex(text)
    side = r"\raggedleft" if is_right else r"\raggedright"
    # A label may be one long word, such as algorithm.population_size=100.
    breakable = re.sub(r"(\\_|[.=,])(?=\w)", r"\1\\allowbreak{}", latex(text))
    return rf"\parbox[{anchor}]{{{width * _EMS_A_LETTER:g}em}}{{{side} {breakable}\strut}}"


def _cell(cell: Cell) -> str:
    if not cell.is_number or cell.text == MISSING:
        return _words(str(cell), _CELL)
    maths = r" \pm ".join(_maths(text) for text in (cell.text, cell.spread) if text)
    if cell.is_best:
        maths = rf"\mathbf{{{maths}}}"
    elif _SCIENTIFIC.search(cell.text):
        maths = rf"\mathrm{{{maths}}}"
    return f"${maths}$ {_note(cell)}".rstrip()


def _note(cell: Cell) -> str:
    """In maths, the three marks of a test are equally wide."""
    return re.sub(r"[+=]$", r"$\g<0>$", latex(cell.note))


def _maths(text: str) -> str:
    text = re.sub(r",(?=\d)", "{,}", text)
    text = _SCIENTIFIC.sub(r"e{\1}", text)
    text = re.sub(r"e(−?\d+)", r"{\\times}10^{\1}", text)
    return text.replace("−", "-").replace("%", r"\%")
