"""Figures of effects and ablations."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from myco_lab.analysis.factorial import NOISE
from myco_lab.analysis.figures import style
from myco_lab.analysis.findings import MAX_SHOWN, Findings, subject
from myco_lab.analysis.sentences import setting
from myco_lab.analysis.summaries import Ablation


def _forest(table: pd.DataFrame, labels: Sequence[str], found: Sequence[bool]) -> Figure:
    """Estimates with their intervals. A filled marker is one that passed the correction."""
    on_errors = table["quantity"].iloc[0] == "error"
    scale = "log₁₀ error" if on_errors else "rank, as a share of all runs"
    figure, axes = style.row_figure(labels, f"change in {scale} (lower is better)")
    rows = np.arange(len(table))
    colours = np.where(table["effect"] < 0, style.BLUE, style.RED)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.hlines(rows, table["low"], table["high"], colors=list(colours), linewidth=1.8)
    faces = np.where(found, colours, "white")
    axes.scatter(table["effect"], rows, s=30, facecolors=faces, edgecolors=list(colours), zorder=3)
    return figure


def _largest(table: pd.DataFrame) -> pd.DataFrame:
    return table.loc[table["effect"].abs().fillna(0).nlargest(MAX_SHOWN).index].sort_index()


def effects(part: Findings) -> Figure:
    table = _largest(part["effects"])
    labels = [f"{subject(row)} against {row.baseline}" for row in table.itertuples()]
    return _forest(table, labels, table["verdict"].isin(["lowers", "raises"]))


def main_effects(part: Findings) -> Figure:
    table = _largest(part["main_effects"])
    return _forest(table, [subject(row) for row in table.itertuples()], [False] * len(table))


def interactions(part: Findings) -> Figure:
    table = _largest(part["interactions"])
    labels = [
        f"{subject(row)} × {setting(row.other_factor, row.other_level)}"
        for row in table.itertuples()
    ]
    return _forest(table, labels, table["verdict"] == "interact")


def variance(part: Findings) -> Figure:
    table = part["variance"].nlargest(MAX_SHOWN, "share")
    labels = table["term"].where(
        table["algorithm"] == "myco", table["algorithm"] + " " + table["term"]
    )
    figure, axes = style.row_figure(list(labels), "share of the variance, mean over functions")
    colours = np.where(table["term"] == NOISE, style.GREY, style.BLUE)
    bars = axes.barh(range(len(table)), table["share"], color=colours)
    axes.bar_label(bars, fmt="{:.1%}", padding=3, fontsize=style.FONT)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.margins(x=0.08)
    return figure


def ablation(part: Findings, shown: Ablation) -> Figure:
    """The paper's two plots: the mean and the standard deviation on each function."""
    benchmark = part.benchmark
    table = part["ablation"][part["ablation"]["ablation"] == shown.name]
    variants = list(shown.labels)[: style.MAX_COLOURED]
    named = {
        v: {**own, "linestyle": "", "markersize": 5} for v, own in style.styles(variants).items()
    }
    functions = [f"F{function}" for function in benchmark.functions]
    figure = style.new_figure(0.8 + len(functions) * max(0.26, 0.06 * len(variants)))
    offsets = (np.arange(len(variants)) + 0.5) / len(variants) * 0.8 - 0.4
    titles = {"mean": f"mean {benchmark.quantity}", "std": "standard deviation"}
    for axes, (column, title) in zip(style.panels(figure, 2, 2), titles.items(), strict=True):
        style.label_rows(style.tidy(axes, title), functions)
        for row in range(0, len(functions), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="#F2F2F2", linewidth=0)
        for variant, offset in zip(variants, offsets, strict=True):
            numbers = style.drawable(benchmark, table.loc[table["variant"] == variant, column])
            axes.plot(numbers, np.arange(len(functions)) + offset, **named[variant])
        style.outcome_axis(benchmark, axes.xaxis)
    style.add_legend(figure, {shown.labels[variant]: own for variant, own in named.items()})
    return figure
