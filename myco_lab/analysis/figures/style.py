"""What all figures share. Nothing here touches pyplot or matplotlib's settings."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from myco_lab.analysis.benchmark import Benchmark, floored_log

# Okabe and Ito's colour-blind safe set, less its yellow, which is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, RED = COLOURS[:2]
GREY = "#B5B5B5"
WIDTH = 10.0
FONT = 8.5
ROW = 0.2  # inches for a line of text
MAX_COLOURED = 12

Style = dict[str, Any]

_MARKERS = "osD^vP<X>ph*"
_LONGEST_LABEL = 90


def plain(text: str, width: int = _LONGEST_LABEL) -> str:
    """A user's text on one line, shortened in the middle if need be, and never read as maths."""
    text = " ".join(text.split())
    if len(text) > width:
        text = f"{text[: width // 2 - 1]}…{text[-width // 2 :]}"
    return text.replace("$", r"\$")


def wrapped(text: str, width: int) -> str:
    return textwrap.fill(plain(text), width)


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def tidy(axes: Axes, x: str = "", y: str = "", title: str = "") -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=FONT, length=2.5)
    axes.set_xlabel(x, fontsize=FONT + 0.5)
    axes.set_ylabel(y, fontsize=FONT + 0.5)
    # A title with its own y saves matplotlib a costly search for a free place.
    axes.set_title(title, fontsize=FONT + 1.5, y=1.0)
    return axes


def panels(figure: Figure, count: int, columns: int) -> list[Axes]:
    grid = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(grid[place]) for place in range(count)]


def row_figure(labels: Sequence[str], x: str, row: float = ROW * 1.25) -> tuple[Figure, Axes]:
    """One panel with a labelled row for each item, the first at the top."""
    figure = new_figure(0.8 + row * len(labels))
    axes = tidy(figure.add_subplot(), x)
    label_rows(axes, labels)
    axes.grid(axis="x", color="#E6E6E6")
    axes.set_axisbelow(True)
    return figure, axes


def label_rows(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), [plain(label) for label in labels])
    axes.set_ylim(len(labels) - 0.4, -0.6)


def decades(axis: Axis) -> None:
    """Labels an axis that holds logarithms. Far quicker to draw than a logarithmic scale."""
    low, high = sorted(axis.get_view_interval())
    whole = range(math.ceil(low), math.floor(high) + 1)
    if len(whole) > 1:
        step = math.ceil(len(whole) / 4)
        labels = {float(x): str(10**x) if 0 <= x <= 2 else f"1e{x}" for x in whole if x % step == 0}
    else:
        # Long labels need room, and a narrow range needs many digits.
        values = (
            np.outer(10.0 ** np.arange(math.floor(low), math.ceil(high)), [1, 3]).ravel()
            if high - low > 1
            else MaxNLocator(4 if high - low > 0.05 else 2).tick_values(10**low, 10**high)
        )
        labels = {math.log10(x): _short(x) for x in values if x > 0}
    shown = {x: label.replace("-", "−") for x, label in labels.items() if low <= x <= high}
    axis.set_ticks(list(shown), list(shown.values()))


def _short(number: float) -> str:
    if 0.01 <= number < 10_000:
        return f"{number:.12g}"
    mantissa, exponent = f"{number:.11e}".split("e")
    return f"{float(mantissa):.12g}e{int(exponent)}"


def drawable(benchmark: Benchmark, outcomes: Any) -> Any:
    """Errors as floored logarithms, values as they are, and NaN for what is not finite."""
    numbers = np.asarray(outcomes, float)
    numbers = np.where(np.isfinite(numbers), numbers, math.nan)
    return floored_log(benchmark.resolved(numbers)) if benchmark.has_optimum else numbers


def outcome_axis(benchmark: Benchmark, axis: Axis) -> None:
    """Labels an axis that holds `drawable` numbers."""
    if benchmark.has_optimum:
        decades(axis)
    else:
        axis.set_major_locator(MaxNLocator(4))
        axis.set_major_formatter(ScalarFormatter(useOffset=False))


def styles(variants: Sequence[str]) -> dict[str, Style]:
    """A colour and a marker for each; among too many, for seven from the first to the last."""
    if len(variants) > MAX_COLOURED:
        places = np.linspace(0, len(variants) - 1, len(COLOURS)).round().astype(int)
        variants = [variants[place] for place in places]
    return {
        variant: {
            "color": COLOURS[i % len(COLOURS)],
            "marker": _MARKERS[i],
            "linestyle": "-" if i < len(COLOURS) else "--",
            "markersize": 3.5,
            "linewidth": 1.2,
        }
        for i, variant in enumerate(variants)
    }


UNNAMED: Style = {"color": GREY, "linewidth": 0.6, "zorder": 1}


def add_legend(figure: Figure, named: Mapping[str, Style], unnamed: int = 0) -> None:
    """Below the panels. The figure grows to make room."""
    entries = [(plain(label), style) for label, style in named.items()]
    if unnamed:
        entries.append((f"{unnamed} more", UNNAMED))
    longest = max(len(label) for label, _ in entries)
    columns = max(1, min(len(entries), int(figure.get_figwidth() / (0.7 + 0.075 * longest))))
    figure.set_figheight(figure.get_figheight() + 0.15 + ROW * math.ceil(len(entries) / columns))
    handles = [Line2D([], [], **{**style, "markersize": 5}) for _, style in entries]
    legend = figure.legend(
        handles,
        ["label"] * len(entries),
        loc="outside lower center",
        ncols=columns,
        fontsize=FONT,
        frameon=False,
    )
    # Set afterwards, since matplotlib drops an entry that starts with an underscore.
    for text, (label, _) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(label)
