"""Figures that set all variants against each other."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from myco_lab.analysis.benchmark import ALPHA
from myco_lab.analysis.figures import style
from myco_lab.analysis.findings import MAX_SHOWN, Findings
from myco_lab.analysis.summaries import change_labels

_MAX_ANNOTATED = 18


def ranks(part: Findings) -> Figure:
    table = part["ranks"].head(MAX_SHOWN)
    figure, axes = style.row_figure(list(table["variant"]), "average rank by median (1 is best)")
    bars = axes.barh(range(len(table)), table["average_rank"], color=style.BLUE)
    axes.bar_label(bars, fmt="{:.2f}", padding=3, fontsize=style.FONT)
    axes.margins(x=0.08)
    return figure


def cliques(average_ranks: Sequence[float], critical: float) -> list[tuple[int, int]]:
    """The first and last place of each longest stretch within the critical difference."""
    ends = np.searchsorted(average_ranks, np.add(average_ranks, critical), side="right") - 1
    return [
        (first, int(last))
        for first, last in enumerate(ends)
        if last > first and (first == 0 or last > ends[first - 1])
    ]


def critical_difference(part: Findings) -> Figure:
    table, test = part["ranks"].head(MAX_SHOWN), part["friedman"].iloc[0]
    places, critical = list(table["average_rank"]), test["critical_difference"]
    # Nemenyi's test may separate variants only after Friedman's has found a difference.
    bars = cliques(places, critical if test["p"] < ALPHA else math.inf)
    labels = [style.wrapped(variant, 34) for variant in table["variant"]]
    step = max(label.count("\n") for label in labels) * 0.75 + 1.1
    half, top = math.ceil(len(places) / 2), 1 + 0.45 * len(bars)
    bottom, last = top + half * step, max(math.ceil(places[-1]), 1 + critical)

    figure = style.new_figure(0.7 + style.ROW * bottom)
    axes = style.tidy(figure.add_subplot())
    axes.set(xlim=(0.8, last + 0.2), ylim=(bottom + 1.2, 0), yticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.xaxis.tick_top()
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True))
    for i, (place, label) in enumerate(zip(places, labels, strict=True)):
        on_left = i < half
        edge, row = (0.8, i) if on_left else (last + 0.2, len(places) - 1 - i)
        height = top + row * step
        axes.plot([place, place, edge], [0, height, height], color="#555555", linewidth=0.7)
        axes.annotate(
            label,
            (edge, height),
            (-4 if on_left else 4, 0),
            textcoords="offset points",
            ha="right" if on_left else "left",
            va="center",
            fontsize=style.FONT,
            annotation_clip=False,
        )
    for i, (first, end) in enumerate(bars):
        axes.plot([places[first], places[end]], [0.5 + 0.45 * i] * 2, color=style.RED, linewidth=3)
    axes.plot([1, 1 + critical], [bottom] * 2, color="black", marker="|")
    axes.text(1, bottom + 0.9, f"critical difference {critical:.2f}", fontsize=style.FONT)
    return figure


def _heatmap(cells: pd.DataFrame, texts: pd.DataFrame, limit: float, scale: str) -> Figure:
    """Blue below zero and red above, with the texts where they fit."""
    annotate = cells.shape[1] <= _MAX_ANNOTATED
    size = style.FONT if cells.shape[1] <= 12 else 6.5
    figure = style.new_figure(max(2.0, 0.9 + 0.26 * len(cells)))
    axes = style.tidy(figure.add_subplot())
    numbers = cells.to_numpy(float)
    edges = [np.arange(count + 1) - 0.5 for count in reversed(numbers.shape)]
    mesh = axes.pcolormesh(*edges, numbers, cmap="RdBu_r", vmin=-limit, vmax=limit)
    style.label_rows(axes, list(cells.index))
    axes.set_xticks(range(cells.shape[1]), list(cells.columns))
    axes.tick_params(axis="x", labelsize=style.FONT - 2 * (cells.shape[1] > 20))
    axes.spines[:].set_visible(False)
    for row, column in np.argwhere(~np.isnan(numbers) & annotate):
        colour = "white" if abs(numbers[row, column]) > 0.6 * limit else "black"
        text = axes.text(column, row, texts.iat[row, column], color=colour, fontsize=size)
        text.set(ha="center", va="center", in_layout=False)
    bar = figure.colorbar(mesh, ax=axes, fraction=0.03, pad=0.02)
    bar.set_label(scale, fontsize=style.FONT)
    bar.ax.tick_params(labelsize=style.FONT)
    return figure


def pairwise(part: Findings) -> Figure:
    table = part["pairwise"]
    tested = table[["wins", "ties", "losses"]]
    table = table.assign(
        balance=(table["losses"] - table["wins"]).where(tested.sum(axis=1) > 0),
        text=["/".join(map(str, counts)) for counts in tested.to_numpy()],
    )
    numbers = [str(number) for number in range(1, len(part.shown) + 1)]
    cells, texts = (
        table.pivot(index="variant", columns="baseline", values=column)
        .reindex(index=part.shown, columns=part.shown)
        .set_axis([f"{v}  ({n})" for v, n in zip(part.shown, numbers, strict=True)])
        .set_axis(numbers, axis=1)
        for column in ("balance", "text")
    )
    return _heatmap(cells, texts, len(part.benchmark.functions), "the row's losses − wins")


def dimension_change(part: Findings) -> Figure:
    table = part["dimension_change"]
    table = table.assign(label=change_labels(table))
    order = [
        label for v in part.order for label in table.loc[table["variant"] == v, "label"].unique()
    ]
    cells = table.pivot(index="label", columns="function", values="log_ratio")
    cells = cells.loc[order[:MAX_SHOWN]].rename(columns="F{}".format)
    texts = cells.map(lambda x: f"{x:.1f}".replace("-", "−"))
    scale = f"log₁₀(D={part.benchmark.dim} / D={table['from_dim'].iloc[0]})"
    return _heatmap(cells, texts, max(1.0, table["log_ratio"].abs().max()), scale)
