"""How an estimate is marked. Only a significant one has colour, and each mark has its key."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from myco_lab.analysis.figures import style
from myco_lab.analysis.rank_tests import TOO_FEW

BETTER, WORSE, UNSURE, UNTESTED = "better", "worse", "not significant", "estimate"

_DARK_GREY = "#777777"
# The colour of the interval, and that of the dot.
_LOOKS = {
    BETTER: (style.BLUE, style.BLUE),
    WORSE: (style.RED, style.RED),
    UNSURE: (_DARK_GREY, "white"),
    UNTESTED: (_DARK_GREY, "black"),
    TOO_FEW: ("none", style.GREY),
}


def kinds_of(table: pd.DataFrame, sign: int, found: ArrayLike | None = None) -> list[str]:
    """Each row's mark. `found` says which are significant; without it, their verdicts do."""
    if found is None and "verdict" in table:
        found = table["verdict"].isin(["lowers", "raises", "interact"])
    directions = np.where(sign * table["effect"] < 0, BETTER, WORSE)
    tested = UNTESTED if found is None else np.where(found, directions, UNSURE)
    return list(map(str, np.where(table["low"].isna(), TOO_FEW, tested)))


def draw(
    axes: Axes, table: pd.DataFrame, rows: ArrayLike, kinds: Sequence[str], marker: str = "o"
) -> None:
    """A dot on its interval over seeds, in each of these rows."""
    lines = [_LOOKS[kind][0] for kind in kinds]
    faces = [_LOOKS[kind][1] for kind in kinds]
    axes.hlines(rows, table["low"], table["high"], colors=lines, linewidth=2, zorder=3)
    look: style.Style = {"marker": marker, "edgecolors": "black", "linewidths": 0.5, "zorder": 4}
    axes.scatter(table["effect"], rows, 12, faces, **look)


def keys(kinds: Iterable[str]) -> dict[str, style.Style]:
    """The legend's entries for the marks that were drawn."""
    drawn = set(kinds)
    dot = {"marker": "o", "ms": 3.6, "mew": 0.5, "mec": "black", "linewidth": 2}
    return {
        kind: {**dot, "color": line, "mfc": face}
        for kind, (line, face) in _LOOKS.items()
        if kind in drawn
    }
