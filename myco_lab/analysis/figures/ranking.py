"""Figures that set all variants against each other."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from myco_lab.analysis.benchmark import ALPHA
from myco_lab.analysis.figures import style
from myco_lab.analysis.findings import MAX_SHOWN, Findings
from myco_lab.analysis.summaries import change_labels

_BETTER_TO_WORSE = LinearSegmentedColormap.from_list("", [style.BLUE, "#F7F7F7", style.RED], 41)


def ranks(part: Findings) -> Figure:
    table = part["ranks"][part["ranks"]["variant"].isin(part.shown)]
    label = f"average rank by {part.benchmark.measure.average} (1 is best)"
    figure, axes = style.row_figure(list(table["variant"]), label, style.ROW)
    colours = np.where(table["variant"] == part.reference, "black", style.GREY)
    bars = axes.barh(range(len(table)), table["average_rank"], 0.7, color=colours)
    axes.bar_label(bars, fmt="{:.2f}", padding=2, fontsize=style.SMALL)
    axes.xaxis.set_major_locator(style.locator(6, integer=True))
    axes.margins(x=0.12)
    if (colours == "black").any():
        style.add_legend(figure, {"baseline": Patch(color="black")})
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
    labels = [style.plain(variant) for variant in table["variant"]]
    needed = 2 * style.room_for(labels) + max(1.5, 0.1 * len(places))
    # Long labels have room on one side only.
    half = math.ceil(len(places) / 2) if needed <= style.WIDTH else len(places)
    top = 1.2 + 0.35 * len(bars)
    bottom = top + half
    last = max(math.ceil(places[-1]), 1 + critical)

    figure = style.new_figure(0.5 + style.ROW * bottom, style.width_for(needed))
    axes = figure.add_subplot()
    axes.set_xlabel("average rank")
    axes.xaxis.set_label_position("top")
    axes.set(xlim=(0.8, last + 0.2), ylim=(bottom + 1.2, 0), yticks=[])
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)
    axes.xaxis.tick_top()
    axes.xaxis.set_major_locator(style.locator(9, integer=True))
    for i, (place, label) in enumerate(zip(places, labels, strict=True)):
        on_left = i < half
        edge, row = (0.8, i) if on_left else (last + 0.2, len(places) - 1 - i)
        height = top + row
        axes.plot([place, place, edge], [0, height, height], color="#555555", linewidth=0.5)
        axes.annotate(
            label,
            (edge, height),
            (-2 if on_left else 2, 0),
            textcoords="offset points",
            ha="right" if on_left else "left",
            va="center",
            fontsize=style.FONT - 0.5,
            annotation_clip=False,
        )
    for i, (first, end) in enumerate(bars):
        axes.plot([places[first], places[end]], [0.5 + 0.35 * i] * 2, color=style.BLUE, linewidth=2)
    axes.plot([1, 1 + critical], [bottom] * 2, color="black", marker="|", lw=0.8, ms=4, mew=0.8)
    axes.text(1, bottom + 1, f"critical difference {critical:.2f}", fontsize=style.FONT - 0.5)
    return figure


def _heatmap(cells: pd.DataFrame, texts: pd.DataFrame, limit: float, scale: str) -> Figure:
    """Blue below zero and orange above. Where texts do not fit, a dot marks what is above."""
    margins = style.room_for(list(cells.index)) + 0.75
    cell = style.room_for([*cells.columns, *texts.stack().dropna()]) + 0.06
    needed = margins + cell * cells.shape[1]
    figure = style.new_figure(max(1.5, 0.4 + 0.17 * len(cells)), style.width_for(needed))
    axes = figure.add_subplot()
    numbers = cells.to_numpy(float)
    edges = [np.arange(count + 1) - 0.5 for count in reversed(numbers.shape)]
    mesh = axes.pcolormesh(*edges, numbers, cmap=_BETTER_TO_WORSE, vmin=-limit, vmax=limit)
    style.label_rows(axes, list(cells.index))
    every = math.ceil(cells.shape[1] * 0.16 / (figure.get_figwidth() - margins))
    axes.set_xticks(range(0, cells.shape[1], every), [*map(style.plain, cells.columns[::every])])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if needed > style.WIDTH:
        axes.plot(*np.nonzero(numbers > 0)[::-1], ".", color="black", markersize=2.5, mew=0)
    for row, column in np.argwhere(~np.isnan(numbers) & (needed <= style.WIDTH)):
        colour = "white" if numbers[row, column] < -0.6 * limit else "black"
        text = axes.text(column, row, texts.iat[row, column], color=colour, fontsize=style.SMALL)
        text.set(ha="center", va="center_baseline", in_layout=False)
    bar = figure.colorbar(mesh, ax=axes, label=scale, aspect=10 * figure.get_figheight(), pad=0.02)
    bar.set_ticks(MaxNLocator(4, integer=True, symmetric=True))
    return figure


def pairwise(part: Findings) -> Figure:
    table = part["pairwise"]
    tested = table[["wins", "ties", "losses"]]
    table = table.assign(
        balance=(table["losses"] - table["wins"]).where(tested.sum(axis=1) > 0),
        text=["/".join(map(str, counts)) for counts in tested.to_numpy()],
    )
    rows = columns = part.shown
    if (len(rows) + 1) * (style.room_for(rows) + 0.1) > style.WIDTH - 0.75:
        columns = [str(number) for number in range(1, len(rows) + 1)]
        rows = [f"{variant} ({number})" for variant, number in zip(rows, columns, strict=True)]
    cells, texts = (
        table.pivot(index="variant", columns="baseline", values=column)
        .reindex(index=part.shown, columns=part.shown)
        .set_axis(rows)
        .set_axis(columns, axis=1)
        for column in ("balance", "text")
    )
    return _heatmap(cells, texts, len(part.benchmark.functions), "row's losses − wins")


def dimension_change(part: Findings) -> Figure:
    table = part["dimension_change"]
    table = table.assign(label=change_labels(table))
    order = [
        label for v in part.order for label in table.loc[table["variant"] == v, "label"].unique()
    ]
    cells = table.pivot(index="label", columns="function", values="log_ratio")
    cells = cells.loc[order[:MAX_SHOWN]].rename(columns=part.benchmark.name)
    texts = cells.map(lambda x: f"{x:z.1f}".replace("-", "−"))
    scale = f"log$_{{10}}$ of D={part.benchmark.dim} over D={table['from_dim'].iloc[0]}"
    return _heatmap(cells, texts, max(1.0, table["log_ratio"].abs().max()), scale)
