"""Figures of how runs went: convergence, final spread and targets reached."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from myco_lab.analysis.figures import style
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.measures import ERROR, F1, PEAK_RATIO, VALUE
from myco_lab.analysis.summaries import QUARTILES
from myco_lab.core.arrays import Floats

MAX_PANELS = 32
MAX_BANDS = 3

_MARKERS_A_LINE = 4
_BOX_COLUMNS = 6
_BOX_ROW, _BOX_MARGIN = 0.105, 0.42  # inches
_INFEASIBLE = "#FBDCC5"


def draw_curves(
    axes: Axes, table: pd.DataFrame, column: str, named: Mapping[str, style.Style]
) -> None:
    """A line for each variant over the evaluations. Markers are staggered, so that all show."""
    all_x, all_y = np.log10(table["evaluations"].to_numpy(float)), table[column].to_numpy(float)
    others = []
    for variant, rows in table.groupby("variant").indices.items():
        x, y = all_x[rows], all_y[rows]
        if variant not in named:
            others.append(np.column_stack([x, y]))
            continue
        shift = (list(named).index(variant) + 0.5) / len(named)
        shares = (np.arange(_MARKERS_A_LINE) + shift) / _MARKERS_A_LINE
        # Points on the line, added for the markers to stand on.
        wanted = x[0] + shares * (x[-1] - x[0])
        dense = np.union1d(x, wanted)
        places = dense.searchsorted(wanted).tolist()
        axes.plot(dense, np.interp(dense, x, y), markevery=places, **named[variant])
    if others:
        axes.add_collection(LineCollection(others, **style.UNNAMED))
        axes.autoscale_view()
    if np.ptp(all_x):
        axes.set_xlim(all_x.min(), all_x.max())
    style.decades(axes.xaxis, 5)


def lines_of(part: Findings, table: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, style.Style]]:
    """The rows to draw, and styles that are the same in every figure of the benchmark."""
    table = table[table["variant"].isin(part.shown)]
    present = set(table["variant"])
    named = style.styles(part.shown, part.reference)
    return table, {variant: own for variant, own in named.items() if variant in present}


def _after_the_start(part: Findings, name: str) -> pd.DataFrame:
    """The first evaluations are random draws, whose fall would take up most of a panel."""
    table, benchmark = part[name], part.benchmark
    return table[table["evaluations"] >= min(10 * benchmark.dim, benchmark.end / 10)]


def _room_for_legend(named: Mapping[str, style.Style]) -> float:
    return style.room_for(list(named)) + 0.5 if named else 0


def _title(part: Findings, function: int) -> str:
    return style.plain(part.benchmark.name(function), style.LONGEST_PROBLEM)


def convergence(part: Findings) -> Figure:
    measure = ERROR if part.benchmark.has_optimum else VALUE
    table, named = lines_of(part, _after_the_start(part, "convergence"))
    table = table.assign(**{q: style.drawable(measure, table[q]) for q in ("q1", "median", "q3")})
    by_function = list(table.groupby("function"))[:MAX_PANELS]
    columns = style.even_columns(len(by_function), 4 if len(by_function) <= 24 else 5)
    width = style.width_for(max(style.COLUMN * columns, _room_for_legend(named)))
    height = math.ceil(len(by_function) / columns) * (2.0 if columns <= 2 else 1.45)
    figure = style.new_figure(min(0.15 + height, style.HEIGHT - 1.25), width)
    all_axes = style.panels(figure, len(by_function), columns)
    for place, (axes, (function, own)) in enumerate(zip(all_axes, by_function, strict=True)):
        x = "evaluations" if place >= len(all_axes) - columns else ""
        y = "" if place % columns else f"best {measure.noun}"
        draw_curves(style.tidy(axes, x, y, _title(part, function)), own, "median", named)
        for variant, curve in own.groupby("variant") if len(part.shown) <= MAX_BANDS else ():
            colour = named[variant]["color"]
            band = {"color": colour, "alpha": 0.11 if colour == "black" else 0.22, "linewidth": 0}
            axes.fill_between(np.log10(curve["evaluations"]), curve["q1"], curve["q3"], **band)
        style.outcome_axis(measure, axes.yaxis, 5)
        if function in part.benchmark.constrained and own["median"].isna().all():
            axes.set_yticks([])
            axes.text(0.5, 0.5, "no median is feasible", ha="center", transform=axes.transAxes)
    style.add_legend(figure, named, table["variant"].nunique() - len(named))
    return figure


def ecdf(part: Findings) -> Figure:
    table, named = lines_of(part, _after_the_start(part, "ecdf"))
    width = style.width_for(_room_for_legend(named))
    figure = style.new_figure(2.3 if width == style.COLUMN else 3.2, width)
    axes = style.tidy(figure.add_subplot(), "evaluations", "share of targets attained")
    draw_curves(axes, table, "attainment", named)
    style.percent(axes.yaxis, 7)
    axes.grid()
    style.add_legend(figure, named, table["variant"].nunique() - len(named))
    return figure


def boxed_variants(part: Findings) -> list[str]:
    """The best that fit on a page, and the reference."""
    lines = math.ceil(len(part.benchmark.functions[:MAX_PANELS]) / _BOX_COLUMNS)
    room = int(((style.HEIGHT - 0.2) / lines - _BOX_MARGIN) / _BOX_ROW)
    return part.best(part.shown, room)


def boxes(part: Findings) -> Figure:
    benchmark, measure = part.benchmark, part.benchmark.measure
    variants = boxed_variants(part)
    functions = benchmark.functions[:MAX_PANELS]
    labels = style.room_for(variants)
    for most in range(3 if labels > 2 else 4, _BOX_COLUMNS + 1):
        columns = style.even_columns(len(functions), most)
        row = max(_BOX_ROW, min(0.2, 1.2 / len(variants)))
        height = 0.2 + math.ceil(len(functions) / columns) * (_BOX_MARGIN + row * len(variants))
        if height <= style.HEIGHT:
            break
    width = style.width_for(labels + 1.4 * columns)
    figure = style.new_figure(min(height, style.HEIGHT), width)
    all_axes = style.panels(figure, len(functions), columns)
    for place, (axes, function) in enumerate(zip(all_axes, functions, strict=True)):
        x = measure.noun if place >= len(functions) - columns else ""
        style.tidy(axes, x, title=_title(part, function))
        samples = {
            row: style.drawable(measure, benchmark.results[variant, function])
            for row, variant in enumerate(variants)
            if benchmark.count(variant, function)
        }
        edge = _set_infeasible_apart(axes, samples)
        _draw_boxes(axes, samples, [variant == part.reference for variant in variants], edge)
        axes.set_yticks([])
        if place % columns == 0:
            style.label_rows(axes, variants)
            axes.tick_params(axis="y", labelsize=style.SMALL)
        axes.set_ylim(len(variants) - 0.4, -0.6)
        if measure in (PEAK_RATIO, F1):  # Often every run has 1, and an axis would go beyond.
            axes.set_xlim(-0.05, 1.05)
        style.outcome_axis(measure, axes.xaxis, min(4, int((width - labels) / columns / 0.32)) or 1)
        if edge < math.inf:
            is_all = all((sample > edge).all() for sample in samples.values())
            low = axes.get_xlim()[0]
            axes.set_xticks([] if is_all else [x for x in axes.get_xticks() if low <= x <= edge])
    if any(axes.patches for axes in all_axes):
        style.add_legend(figure, {"infeasible": Patch(color=_INFEASIBLE)})
    return figure


def _set_infeasible_apart(axes: Axes, samples: Mapping[int, Floats]) -> float:
    """Moves them into a band beyond all the others, and gives its near edge, or inf for none."""
    runs = np.concatenate([np.empty(0), *samples.values()])
    if not np.isnan(runs).any():
        return math.inf
    feasible = runs[~np.isnan(runs)] if np.isfinite(runs).any() else np.zeros(1)
    step = (np.ptp(feasible) or max(abs(feasible[0]), 1)) / 10
    edge = float(feasible.max() + step)
    axes.axvspan(edge, edge + 2 * step, color=_INFEASIBLE, linewidth=0, zorder=0)
    for sample in samples.values():
        sample[np.isnan(sample)] = edge + step
    return edge


def _draw_boxes(
    axes: Axes, samples: Mapping[int, Floats], is_reference: Sequence[bool], edge: float
) -> None:
    """Tukey's box plots as four artists in all; `Axes.boxplot` makes seven for each box."""
    whiskers, middles, medians, outliers = [], [], [], []
    for row, sample in samples.items():
        # Halfway to an infeasible run is infeasible too.
        higher = np.quantile(sample, QUARTILES, method="higher")
        q1, median, q3 = np.where(higher > edge, higher, np.quantile(sample, QUARTILES))
        reach = 1.5 * (q3 - q1)
        inside = [x for x in sample if q1 - reach <= x <= q3 + reach]
        top, bottom = row - 0.33, row + 0.33
        whiskers.append([(min(inside), row), (max(inside), row)])
        middles.append([(q1, top), (q3, top), (q3, bottom), (q1, bottom)])
        medians.append([(median, top), (median, bottom)])
        outliers += [(x, row) for x in sample if not q1 - reach <= x <= q3 + reach]
    faces = ["white" if is_reference[row] else "#9ECAE8" for row in samples]
    axes.add_collection(LineCollection(whiskers, color="#333333", linewidth=0.4, zorder=1))
    axes.add_collection(PolyCollection(middles, facecolors=faces, ec="#333333", lw=0.4, zorder=2))
    axes.add_collection(LineCollection(medians, color="black", linewidth=1.1, zorder=3))
    x, y = np.reshape(outliers, (-1, 2)).T
    # One solved run would squeeze all the boxes into a corner, so far runs go on the edge.
    ends = [end for line in whiskers for end, _ in line] or [0]
    reach = np.ptp(ends) / 2 or math.inf
    shown = x.clip(min(ends) - reach, max(ends) + reach if edge == math.inf else None)
    for marker, size, chosen in [
        (".", 2.2, x == shown),
        ("<", 2.6, x < shown),
        (">", 2.6, x > shown),
    ]:
        if chosen.any():
            axes.plot(shown[chosen], y[chosen], marker, color="#333333", markersize=size, mew=0)
    axes.autoscale_view()
