"""Figures of effects and ablations."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from myco_lab.analysis.factorial import NOISE
from myco_lab.analysis.figures import marks, style
from myco_lab.analysis.findings import MAX_SHOWN, Findings, subject
from myco_lab.analysis.measures import MEASURES
from myco_lab.analysis.names import carrier_of
from myco_lab.analysis.sentences import of_algorithm, setting
from myco_lab.analysis.summaries import VariantGroup

MAX_ABLATED = 12

_THIN: style.Style = {"color": "#555555", "linewidth": 0.5}
_CROSS: style.Style = {"color": "black", "marker": "x", "linestyle": "", "ms": 3.6, "mew": 0.6}


def forest(table: pd.DataFrame, labels: Sequence[str]) -> Figure:
    """Estimates with both their intervals, marked by their verdicts if they have any."""
    measure = MEASURES[table["quantity"].iloc[0]]
    figure, axes = style.row_figure(labels, style.change_label(measure), style.ROW * 1.6)
    kinds = marks.kinds_of(table, measure.sign)
    axes.axvline(0, color="black", linewidth=0.5)
    marks.draw(axes, table, np.arange(len(table)), kinds)
    legend = marks.keys(kinds)
    # What concerns other functions lies just under each row, where the seeds' interval hides none.
    rows = np.arange(len(table)) + 0.3
    if table["low"].notna().any():
        legend["95% over seeds"] = _THIN | {"linewidth": 2}
    if table["low_functions"].notna().any():
        legend["95% over functions"] = _THIN
        axes.hlines(rows, table["low_functions"], table["high_functions"], **_THIN)
    # Where the effect may be none, there is nothing to carry.
    is_carried = table["carrier"].notna() & (table["low"] * table["high"] > 0)
    if is_carried.any():
        carried = table[is_carried]
        axes.plot(carried["effect_without"], rows[is_carried], **_CROSS, zorder=5)
        for row, own in zip(rows[is_carried], carried.itertuples(), strict=True):
            where = axes.get_yaxis_transform()
            text = f"without {style.plain(carrier_of(own), style.LONGEST_PROBLEM)}"
            axes.text(1.01, row, text, transform=where, va="center", size=style.SMALL)
        legend["without one function"] = _CROSS
    axes.xaxis.set_major_locator(style.locator(6 if figure.get_figwidth() == style.COLUMN else 9))
    axes.set_ylim(bottom=len(table) - 0.3)
    if figure.get_figwidth() == style.COLUMN:
        axes.xaxis.label.set(x=1, ha="right")  # The panel may be narrower than this text.
    style.add_legend(figure, legend)
    return figure


def _largest(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[table["effect"].abs().fillna(0).nlargest(MAX_SHOWN).index].sort_index()


def effects(part: Findings) -> Figure:
    table = _largest(part["effects"])
    labels = [f"{subject(row)} vs {row.baseline}" for row in table.itertuples()]
    return forest(table, labels)


def against_baseline(part: Findings) -> Figure:
    table = part["against_baseline"].head(MAX_SHOWN)
    table = table.sort_values("effect", ascending=part.benchmark.measure.sign > 0)
    figure = forest(table, list(table["variant"]))
    title = style.wrapped(f"against {part.reference}", 45)
    figure.axes[0].set_title(title)
    figure.set_figheight(min(style.HEIGHT, figure.get_figheight() + 0.2 * len(title.splitlines())))
    return figure


def main_effects(part: Findings) -> Figure:
    table = _largest(part["main_effects"])
    return forest(table, [subject(row) for row in table.itertuples()])


def interactions(part: Findings) -> Figure:
    table = _largest(part["interactions"])
    labels = [
        f"{subject(row)} × {setting(row.other_factor, row.other_level)}"
        for row in table.itertuples()
    ]
    return forest(table, labels)


def variance(part: Findings) -> Figure:
    table = part["variance"].nlargest(MAX_SHOWN, "share")
    labels = [of_algorithm(row.algorithm, row.term) for row in table.itertuples()]
    figure, axes = style.row_figure(labels, "share of the variance", style.ROW)
    colours = np.where(table["term"] == NOISE, style.GREY, "#555555")
    bars = axes.barh(range(len(table)), table["share"], 0.7, color=colours)
    axes.bar_label(bars, fmt="{:.1%}", padding=2, fontsize=style.SMALL)
    style.percent(axes.xaxis, 6)
    axes.margins(x=0.15)
    return figure


def ablation(part: Findings, shown: VariantGroup) -> Figure:
    """A panel for each variant, with its effect against the baseline on each function."""
    measure = part.benchmark.measure
    names = map(part.benchmark.name, part.benchmark.functions)
    functions = [style.shortened(name, style.LONGEST_PROBLEM) for name in names]
    baseline, *variants = shown.variants[: MAX_ABLATED + 1]
    table = part["ablation"][part["ablation"]["ablation"] == shown.name]
    table = table[table["variant"].isin(variants)]
    columns = style.even_columns(len(variants), 4 if len(functions) <= 16 else 6)
    width = style.COLUMN if columns == 1 else style.WIDTH
    lines = math.ceil(len(variants) / columns)
    letters = int((width - 0.4) / columns / style.LETTER / 1.2)
    titles = [style.wrapped(variant, letters) for variant in variants]
    above = style.ROW * max(len(title.splitlines()) for title in titles)
    height = lines * (above + 0.25 + max(0.7, 0.115 * len(functions)))
    figure = style.new_figure(min(style.HEIGHT - 1.4, height), width)
    all_axes = style.panels(figure, len(variants), columns)
    drawn: list[str] = []
    for place, (axes, variant, title) in enumerate(zip(all_axes, variants, titles, strict=True)):
        own = table[table["variant"] == variant]
        kinds = marks.kinds_of(own, measure.sign, own["low"] * own["high"] > 0)
        style.tidy(axes, title=title).axvline(0, color="black", linewidth=0.5)
        marks.draw(axes, own, np.arange(len(own)), kinds)
        drawn += kinds
        style.label_rows(axes, [""] * len(functions) if place % columns else functions)
        axes.grid()
        is_stretched = _change_axis(axes, table)
    label = style.change_label(measure) + (", stretched near 0" if is_stretched else "")
    against = style.wrapped(f"against {baseline}", int(width / style.LETTER / 1.1))
    # The legend's title, since a label of the figure's own would lie under the legend.
    title = f"{label}\n{against}\n95% intervals over seeds, uncorrected"
    style.add_legend(figure, marks.keys(drawn), title=title)
    return figure


def _change_axis(axes: Axes, table: pd.DataFrame) -> bool:
    """The same for all panels. Where a few effects dwarf the rest, it is stretched near 0."""
    ends = table[["effect", "low", "high"]]
    low, high = min(0.0, ends.min().min()), max(0.0, ends.max().max())
    sizes = ends.abs().max(axis=1)
    usual = sizes[sizes > 0].median()
    if not high - low > 8 * usual:
        margin = 0.06 * (high - low) or 1
        axes.set_xlim(low - margin, high + margin)
        axes.xaxis.set_major_locator(style.locator(6))
        return False
    unit = 10.0 ** round(math.log10(usual))
    axes.set_xscale("asinh", linear_width=unit / 2)
    ticks = unit * np.array([1, 10, 100, 1000])
    ticks = np.sort(np.concatenate([-ticks, [0], ticks]))
    axes.set_xticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlim(min(1.5 * low, -unit / 4), max(1.5 * high, unit / 4))
    return True
