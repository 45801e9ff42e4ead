"""Figures of how runs went: convergence, final spread, targets reached, and the mechanisms."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from myco_lab.analysis.benchmark import floored_log
from myco_lab.analysis.figures import style
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.mechanisms import SHARES

MAX_PANELS = 32

_MECHANISMS = {
    "edges": "edges",
    "raw_communities": "communities found",
    "kept_communities": "communities kept",
    "mean_conductance": "mean conductance",
    "spread": "spread of the tips",
    "roi_success_rate": "ROI's success rate so far",
    "share_tips": "budget so far: tips",
    "share_anchors": "budget so far: anchors",
    "share_roi": "budget so far: ROI",
}


def _draw_curves(
    axes: Axes, table: pd.DataFrame, column: str, named: Mapping[str, style.Style], **extra: Any
) -> None:
    """A line for each variant over the evaluations."""
    for variant, curve in table.groupby("variant"):
        own = named.get(variant, style.UNNAMED)
        every = slice(None, None, -math.ceil(len(curve) / 8))
        axes.plot(np.log10(curve["evaluations"]), curve[column], markevery=every, **own, **extra)
    style.decades(axes.xaxis)


def _named(part: Findings, table: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, style.Style]]:
    """The rows to draw, and styles that are the same in every figure of the benchmark."""
    table = table[table["variant"].isin(part.shown)]
    present = set(table["variant"])
    # By name where all have a colour, so that it stays the same from one dimension to the next.
    order = sorted(part.shown) if len(part.shown) <= style.MAX_COLOURED else part.shown
    return table, {v: own for v, own in style.styles(order).items() if v in present}


def convergence(part: Findings) -> Figure:
    benchmark = part.benchmark
    table, named = _named(part, part["convergence"])
    table = table.assign(**{q: style.drawable(benchmark, table[q]) for q in ("q1", "median", "q3")})
    by_function = list(table.groupby("function"))[:MAX_PANELS]
    columns = min(len(by_function), 2 if len(by_function) <= 4 else 4)
    figure = style.new_figure(
        0.3 + (2.0 if columns > 2 else 3.0) * math.ceil(len(by_function) / columns)
    )
    all_axes = style.panels(figure, len(by_function), columns)
    for place, (axes, (function, own)) in enumerate(zip(all_axes, by_function, strict=True)):
        x = "evaluations" if place >= len(all_axes) - columns else ""
        y = "" if place % columns else f"best {benchmark.quantity} so far"
        _draw_curves(style.tidy(axes, x, y, f"F{function}"), own, "median", named)
        for variant, curve in own[own["variant"].isin(list(named))].groupby("variant"):
            band = {"color": named[variant]["color"], "alpha": 0.3 / len(named) ** 0.5, "lw": 0}
            axes.fill_between(np.log10(curve["evaluations"]), curve["q1"], curve["q3"], **band)
        style.outcome_axis(benchmark, axes.yaxis)
    style.add_legend(figure, named, table["variant"].nunique() - len(named))
    return figure


def ecdf(part: Findings) -> Figure:
    table, named = _named(part, part["ecdf"])
    figure = style.new_figure(3.8)
    axes = style.tidy(figure.add_subplot(), "evaluations", "share of (run, target) pairs reached")
    _draw_curves(axes, table, "share", named, drawstyle="steps-post")
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5]))
    axes.set_ylim(top=max(axes.get_ylim()[1], 0.06))
    style.add_legend(figure, named, table["variant"].nunique() - len(named))
    return figure


def boxes(part: Findings) -> Figure:
    benchmark, variants = part.benchmark, part.shown
    functions = benchmark.functions[:MAX_PANELS]
    columns = min(len(functions), 4 if max(map(len, variants)) < 45 else 3)
    figure = style.new_figure(math.ceil(len(functions) / columns) * (0.75 + 0.15 * len(variants)))
    all_axes = style.panels(figure, len(functions), columns)
    for place, (axes, function) in enumerate(zip(all_axes, functions, strict=True)):
        x = f"final {benchmark.quantity}" if place >= len(functions) - columns else ""
        style.tidy(axes, x, title=f"F{function}")
        samples = {
            row: style.drawable(benchmark, benchmark.samples[variant, function].outcomes)
            for row, variant in enumerate(variants)
            if benchmark.count(variant, function)
        }
        _draw_boxes(axes, samples)
        axes.set_yticks([])
        if place % columns == 0:
            style.label_rows(axes, variants)
            axes.tick_params(axis="y", labelsize=7.5)
        axes.set_ylim(len(variants) - 0.4, -0.6)
        style.outcome_axis(benchmark, axes.xaxis)
    return figure


def _draw_boxes(axes: Axes, samples: Mapping[int, Sequence[float]]) -> None:
    """Tukey's box plots as four artists in all; `Axes.boxplot` makes seven for each box."""
    whiskers, middles, medians, outliers = [], [], [], []
    for row, sample in samples.items():
        q1, median, q3 = np.quantile(sample, [0.25, 0.5, 0.75])
        reach = 1.5 * (q3 - q1)
        inside = [x for x in sample if q1 - reach <= x <= q3 + reach]
        whiskers.append([(min(inside), row), (max(inside), row)])
        middles.append([(q1, row), (q3, row)])
        medians.append((median, row))
        outliers += [(x, row) for x in sample if not q1 - reach <= x <= q3 + reach]
    axes.add_collection(LineCollection(whiskers, color=style.BLUE, linewidth=0.8))
    axes.add_collection(
        LineCollection(middles, color=style.COLOURS[5], linewidth=7, capstyle="butt")
    )
    axes.plot(*np.reshape(medians, (-1, 2)).T, "|", color="black", markersize=7)
    axes.plot(*np.reshape(outliers, (-1, 2)).T, ".", color=style.BLUE, markersize=2.5)


def mechanisms_over_run(part: Findings) -> Figure:
    table, named = _named(part, part["mechanisms_over_run"])
    table = table.assign(spread=floored_log(table["spread"]))
    figure = style.new_figure(6.3)
    all_axes = style.panels(figure, len(_MECHANISMS), 3)
    for place, (axes, (column, title)) in enumerate(
        zip(all_axes, _MECHANISMS.items(), strict=True)
    ):
        style.tidy(axes, "evaluations" if place >= 6 else "", title=title)
        axes.set_xlim(*np.log10(table["evaluations"].agg(["min", "max"])) + np.array([-0.1, 0.1]))
        _draw_curves(axes, table, column, named)
        if column == "spread":
            style.decades(axes.yaxis)
            continue
        axes.yaxis.set_major_locator(MaxNLocator(4))
        axes.set_ylim(0, 1.05 * np.nan_to_num(table[column].max()) or 1)
        if column in (*SHARES, "roi_success_rate"):
            axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    style.add_legend(figure, named, table["variant"].nunique() - len(named))
    return figure


def budget(part: Findings) -> Figure:
    table = part["mechanisms"].set_index("variant")
    table = table.loc[[variant for variant in part.shown if variant in table.index]]
    figure, axes = style.row_figure(list(table.index), "share of the evaluations", style.ROW)
    colours = dict(zip(SHARES, (style.BLUE, style.COLOURS[4], style.COLOURS[6]), strict=True))
    starts = table[list(SHARES)].cumsum(axis=1) - table[list(SHARES)]
    for share, colour in colours.items():
        axes.barh(range(len(table)), table[share], left=starts[share], color=colour)
    axes.set_xlim(0, 1)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    keys = [{"color": colour, "linewidth": 6} for colour in colours.values()]
    style.add_legend(figure, dict(zip(("tips", "anchors", "ROI"), keys, strict=True)))
    return figure
