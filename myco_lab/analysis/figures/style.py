"""What all figures share. Nothing here touches pyplot, or leaves matplotlib's settings changed.

Figures are drawn at the size of print: one or two journal columns wide, at most a page high, with
type of 7 to 8.5 points. Whatever differs in colour also differs in lightness, dashes or marker.
"""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from myco_lab.analysis.measures import Measure
from myco_lab.analysis.names import readable
from myco_lab.analysis.samples import floored_log

# Okabe and Ito's colour-blind safe set, less its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED = "#08589E", "#EE8A45"  # Better and worse: one dark, one light.
GREY = "#C4C4C4"

# In inches.
COLUMN, WIDTH, HEIGHT = 3.4, 7.0, 9.0
ROW = 0.14  # A line of text.
LETTER = 0.05

FONT = 8.0
SMALL = 7.0
DPI = 200
MAX_COLOURED = 8
LONGEST_PROBLEM = 24  # Letters of a name that fit over a panel.

Style = dict[str, Any]
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_TICKS = {"labelsize": FONT - 0.5, "major.size": 2, "major.width": 0.5, "major.pad": 2}
_SETTINGS: Any = {
    # Like the Times of most journals. It ships with matplotlib, as does the fallback.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": FONT,
    "axes.labelsize": FONT,
    "axes.titlesize": FONT + 0.5,
    "legend.fontsize": FONT,
    "text.usetex": False,
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "ps.fonttype": 42,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.labelpad": 2.5,
    "axes.titlepad": 3,
    "axes.titley": 1.0,  # Saves a costly search for a free place.
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.4,
    "hatch.linewidth": 0.4,
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in _TICKS.items()},
}
# Colour, marker, whether that is hollow, and dashes.
_LINES = [
    (COLOURS[4], "s", False, "-"),
    (COLOURS[0], "^", False, (0, (4, 1.2))),
    (COLOURS[2], "D", True, (0, (1.2, 1))),
    (COLOURS[1], "v", False, (0, (4, 1, 1, 1))),
    (COLOURS[5], "o", True, (0, (7, 1.2))),
    (COLOURS[3], "D", False, (0, (2.2, 1.2))),
    ("#5B3A8C", "s", True, (0, (4, 1, 1, 1, 1, 1))),
]
_LONGEST_LABEL = 90


def styled(draw: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Runs a function that makes a figure under this style."""
    return matplotlib.rc_context(_SETTINGS)(draw)


class _PrintFigure(Figure):
    """Keeps its style wherever it is saved: ticks are made, and fonts embedded, only then."""

    draw = styled(Figure.draw)
    savefig = styled(Figure.savefig)


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return _PrintFigure(figsize=(width, height), dpi=DPI, layout="constrained")


@styled
def save(figure: Figure, stem: Path) -> None:
    """Writes STEM.png and STEM.pdf."""
    # From matplotlib 3.11, the ligature in "off" would embed the font a second time.
    for text in figure.findobj(Text) if hasattr(Text, "set_fontfeatures") else ():
        text.set_fontfeatures(["-liga"])
    # Laid out once for both files, on a canvas that keeps the texts' sizes for the PNG.
    FigureCanvasAgg(figure)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    with matplotlib.rc_context({"figure.autolayout": False, "savefig.bbox": "standard"}):
        figure.savefig(f"{stem}.png", dpi=DPI, pil_kwargs={"compress_level": 3})
        figure.savefig(f"{stem}.pdf", metadata={"CreationDate": None})


def shortened(text: str, width: int) -> str:
    """On one line, and cut in the middle if need be."""
    text = readable(" ".join(text.split()))
    return f"{text[: width // 2 - 1]}…{text[-width // 2 :]}" if len(text) > width else text


def plain(text: str, width: int = _LONGEST_LABEL) -> str:
    """A user's text, never read as maths."""
    return shortened(text, width).replace("$", r"\$")


def wrapped(text: str, width: int, longest: int = _LONGEST_LABEL) -> str:
    return textwrap.fill(shortened(text, longest), width).replace("$", r"\$")


def room_for(labels: Sequence[str]) -> float:
    """About how wide the longest label is."""
    return LETTER * max(len(plain(label)) for label in labels)


def width_for(needed: float) -> float:
    return COLUMN if needed <= COLUMN else WIDTH


def tidy(axes: Axes, x: str = "", y: str = "", title: str = "") -> Axes:
    axes.set_xlabel(x)
    axes.set_ylabel(y)
    axes.set_title(title, linespacing=1.1)
    return axes


def panels(figure: Figure, count: int, columns: int) -> list[Axes]:
    grid = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(grid[place]) for place in range(count)]


def even_columns(count: int, most: int) -> int:
    """The fewest columns that need no more rows than `most` columns would."""
    return math.ceil(count / math.ceil(count / most))


def row_figure(labels: Sequence[str], x: str, row: float = ROW * 1.25) -> tuple[Figure, Axes]:
    """One panel with a labelled row for each item, the first at the top."""
    figure = new_figure(0.5 + row * len(labels), width_for(room_for(labels) + 1.9))
    axes = tidy(figure.add_subplot(), x)
    label_rows(axes, labels)
    axes.grid(axis="x")
    return figure, axes


def label_rows(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), [plain(label) for label in labels])
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(labels) - 0.4, -0.6)


def change_label(measure: Measure) -> str:
    scale = {"log": r"log$_{10}$ error", "rank": "relative rank"}.get(measure.scale, measure.noun)
    return f"change in {scale} ({measure.better} is better)"


def locator(most: int, *, integer: bool = False) -> MaxNLocator:
    """Round ticks, with at most so many gaps."""
    return MaxNLocator(most, steps=[1, 2, 5], integer=integer)


def percent(axis: Axis, most: int = 5) -> None:
    axis.set_major_locator(locator(most))
    axis.set_major_formatter(lambda share, _: f"{100 * share:.6g}%")


def decades(axis: Axis, most: int = 4) -> None:
    """Labels an axis that holds logarithms. Far quicker to draw than a logarithmic scale."""
    low, high = sorted(axis.get_view_interval())
    whole = range(math.ceil(low), math.floor(high) + 1)
    if len(whole) > 1:
        step = min(math.ceil(len(whole) / most), len(whole) - 1)
        first = whole[0] if sum(x % step == 0 for x in whole) < 2 else 0
        labels = {float(x): f"$10^{{{x}}}$" for x in whole if (x - first) % step == 0}
    else:
        if high - low > 1:
            powers = 10.0 ** np.arange(math.floor(low), math.ceil(high))
            values = np.outer(powers, [1, 3]).ravel()
        else:
            # Long labels need room, and a narrow range needs many digits.
            ticks = most + 1 if high - low > 0.05 else 2
            values = np.asarray(locator(ticks).tick_values(10**low, 10**high))
        labels = {math.log10(x): _short(x) for x in values if x > 0}
    shown = {x: label for x, label in labels.items() if low <= x <= high}
    axis.set_ticks(list(shown), list(shown.values()))


def _short(number: float) -> str:
    if 0.01 <= number < 10_000:
        return f"{number:.12g}"
    mantissa, exponent = f"{number:.11e}".split("e")
    return rf"${float(mantissa):.12g}{{\cdot}}10^{{{int(exponent)}}}$"


def drawable(measure: Measure, outcomes: Any) -> Any:
    """Errors as floored logarithms, others as they are, and NaN for what is not finite."""
    numbers = np.asarray(outcomes, float)
    numbers = np.where(np.isfinite(numbers), numbers, math.nan)
    # Rounded, or a panel of runs in one optimum would magnify their last digits.
    return floored_log(numbers).round(7) if measure.scale == "log" else numbers


def outcome_axis(measure: Measure, axis: Axis, most: int = 4) -> None:
    """Labels an axis that holds `drawable` numbers."""
    if measure.scale == "log":
        decades(axis, most)
    else:
        axis.set_major_locator(locator(max(2, most - 1)))
        axis.set_major_formatter(ScalarFormatter(useOffset=False))


def styles(variants: Sequence[str], reference: str | None = None) -> dict[str, Style]:
    """A line for each variant, given best first. Of too many, some from the best to the worst.

    The reference is thin and black, and lies on top: it hides no other line, and none hides it.
    """
    reference = reference or variants[0]
    others = [variant for variant in variants if variant != reference]
    if len(variants) > MAX_COLOURED:
        # Gaps widen towards the worst, which matter least.
        places = np.arange(6) + np.linspace(0, 1, 6) ** 3 * (len(others) - 6)
        others = [others[round(place)] for place in places]
    else:
        others.sort()  # So that a variant keeps its line from one benchmark to the next.
    found: dict[str, Style] = {
        variant: {"color": colour, "marker": marker, "linestyle": dashes, "linewidth": 1.1}
        | {"markerfacecolor": "white" if is_hollow else colour}
        for variant, (colour, marker, is_hollow, dashes) in zip(others, _LINES, strict=False)
    }
    found[reference] = {"color": "black", "marker": "o", "linewidth": 0.7, "zorder": 3}
    shared = {"markersize": 2.9, "markeredgewidth": 0.6}
    return {variant: found[variant] | shared for variant in variants if variant in found}


UNNAMED: Style = {"color": GREY, "linewidth": 0.4, "zorder": 1}


def add_legend(figure: Figure, named: Mapping[str, Any], unnamed: int = 0, title: str = "") -> None:
    """Below the panels, from line styles or artists. The figure grows to make room."""
    entries = [(plain(label), key) for label, key in named.items()]
    if unnamed:
        entries.append((f"{unnamed} more", UNNAMED))
    most = int(figure.get_figwidth() / (0.5 + room_for([label for label, _ in entries])))
    columns = even_columns(len(entries), max(1, most))
    lines = math.ceil(len(entries) / columns) + len(title.splitlines())
    figure.set_figheight(figure.get_figheight() + 0.1 + ROW * lines)
    legend = figure.legend(
        [Line2D([], [], **key) if isinstance(key, dict) else key for _, key in entries],
        ["label"] * len(entries),
        loc="outside lower center",
        ncols=columns,
        title=title or None,
        frameon=False,
        handlelength=2.4,
        handletextpad=0.5,
        columnspacing=1.2,
        labelspacing=0.25,
        borderpad=0,
        borderaxespad=0.3,
    )
    legend.get_title().set_multialignment("center")
    # Set afterwards, since matplotlib drops an entry that starts with an underscore.
    for text, (label, _) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(label)
