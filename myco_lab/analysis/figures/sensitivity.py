"""Response curves for swept numbers, and heat maps for two of them."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import NullLocator

from myco_lab.analysis.figures import style
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.measures import Measure
from myco_lab.analysis.names import readable
from myco_lab.analysis.sensitivity import (
    DEFAULT,
    Parameter,
    Surface,
    is_number,
    surfaces,
)
from myco_lab.analysis.sentences import of_algorithm
from myco_lab.store.labels import spell_value

MAX_CURVES, MAX_MAPS = 9, 3

_BAND = "#BBD4EA"
_CURVE: style.Style = {"color": style.BLUE, "marker": "o", "ms": 3, "linewidth": 1.1}
_DEFAULT: style.Style = {"color": "black", "linestyle": (0, (3, 2)), "linewidth": 0.6}
_BETTER_TO_WORSE = LinearSegmentedColormap.from_list("", [style.BLUE, "white", style.RED])


def sensitivity(part: Findings) -> Figure:
    measure, table = part.benchmark.measure, part["sensitivity"]
    parameters = part.parameters[:MAX_CURVES]
    maps = list(islice(surfaces(part.benchmark, parameters), MAX_MAPS))
    count = len(parameters) + len(maps)
    columns = style.even_columns(count, 3)
    width = style.COLUMN if columns == 1 else style.WIDTH
    figure = style.new_figure(2.15 * math.ceil(count / columns), width)
    panels = style.panels(figure, count, columns)
    for place, (axes, parameter) in enumerate(zip(panels, parameters, strict=False)):
        is_own = table["factor"] == parameter.name
        _curve(axes, parameter, table[is_own & (table["algorithm"] == parameter.design.algorithm)])
        if place:
            axes.sharey(panels[0])
        if place % columns == 0:
            axes.set_ylabel(style.change_label(measure).replace(" (", "\n("))
    panels[0].autoscale(axis="y")
    for axes, surface in zip(panels[len(parameters) :], maps, strict=True):
        _heat_map(figure, axes, surface, measure, width / columns - 1)
    legend: dict[str, object] = {}
    if (table["low"] < table["high"]).any():
        legend["95% over seeds"] = Patch(color=_BAND)
    if any(is_number(parameter.default) for parameter in parameters):
        legend[DEFAULT] = _DEFAULT
    if legend:
        style.add_legend(figure, legend)
    return figure


def _name(parameter: Parameter) -> str:
    name = readable(parameter.name)
    return style.plain(of_algorithm(parameter.design.algorithm, name), 40)


def _spelled(value: object) -> str:
    return f"{value:g}".replace("-", "−") if is_number(value) else style.plain(spell_value(value))


def _curve(axes: Axes, parameter: Parameter, rows: pd.DataFrame) -> None:
    rows = rows[np.isfinite(rows["level"]) & rows["effect"].notna()]
    title = f"against {_spelled(parameter.reference)} ({parameter.reason})"
    style.tidy(axes, _name(parameter), title=title)
    levels = list(rows["level"])
    defaults = [own for own in [parameter.default] if is_number(own) and math.isfinite(own)]
    places = [*levels, *defaults]
    if wants_log(levels):
        if min(places) > 0:
            axes.set_xscale("log")
        else:
            least = min(abs(place) for place in places if place)
            axes.set_xscale("symlog", linthresh=least, linscale=0.6)
        axes.xaxis.set_minor_locator(NullLocator())
    axes.axhline(0, color=style.GREY, linewidth=0.6)
    axes.fill_between(levels, rows["low"], rows["high"], color=_BAND, linewidth=0)
    axes.plot(levels, rows["effect"], **_CURVE)
    for default in defaults:
        axes.axvline(default, **_DEFAULT)
    if places:
        _tick(axes, places)


def wants_log(levels: Sequence[float]) -> bool:
    """Whether the levels above 0 span much, and lie more evenly on a logarithmic axis."""
    positive = np.array([level for level in levels if level > 0], float)
    if len(positive) < 2 or min(levels) < 0 or positive[-1] < 4 * positive[0]:
        return False
    if len(positive) == 2:
        return bool(positive[1] >= 10 * positive[0])
    plain, logarithmic = np.diff(positive), np.diff(np.log(positive))
    return bool(logarithmic.max() / logarithmic.sum() < plain.max() / plain.sum())


def _tick(axes: Axes, places: Sequence[float]) -> None:
    """At these places, but for one whose label would touch an earlier one's."""
    along = axes.xaxis.get_transform().transform(np.array(places, float))
    letters = max(len(_spelled(place)) for place in places)
    room = np.ptp(along) * max(0.1, 0.03 * letters)
    kept: dict[float, float] = {}
    for place, position in zip(places, along, strict=True):
        if all(abs(position - other) > room for other in kept.values()):
            kept[place] = position
    axes.set_xticks([*kept], [*map(_spelled, kept)])


def _heat_map(figure: Figure, axes: Axes, surface: Surface, measure: Measure, room: float) -> None:
    """Blue is better. Where the numbers do not fit, a dot marks what is worse."""
    across, up, effects = surface.across, surface.up, surface.effects.to_numpy(float)
    limit = np.abs(np.nan_to_num(effects)).max() or 1.0
    colours = _BETTER_TO_WORSE if measure.sign > 0 else _BETTER_TO_WORSE.reversed()
    edges = [np.arange(len(own.levels) + 1) - 0.5 for own in (across, up)]
    mesh = axes.pcolormesh(*edges, effects, cmap=colours, vmin=-limit, vmax=limit)
    title = f"against {_spelled(across.reference)} and {_spelled(up.reference)}"
    style.tidy(axes, _name(across), _name(up), title)
    axes.set_facecolor(style.GREY)  # What was not run.
    for axis, own in ((axes.xaxis, across), (axes.yaxis, up)):
        every = math.ceil(len(own.levels) / (5 if own is across else 10))
        axis.set_ticks(range(0, len(own.levels), every), [*map(_spelled, own.levels[::every])])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if across.default in across.levels and up.default in up.levels:
        corner = across.levels.index(across.default) - 0.5, up.levels.index(up.default) - 0.5
        axes.add_patch(Rectangle(corner, 1, 1, fill=False, clip_on=False, **_DEFAULT))
    has_room = 0.26 * len(across.levels) <= room and len(up.levels) <= 12
    for row, column in np.argwhere(~np.isnan(effects)):
        worse = measure.sign * effects[row, column] / limit
        text = f"{effects[row, column]:z.2f}".replace("-", "−")
        if not has_room:
            text = "·" if worse > 0 else ""
        colour = "white" if worse < -0.6 else "black"
        label = axes.text(column, row, text, color=colour, fontsize=style.SMALL)
        label.set(ha="center", va="center_baseline", in_layout=False)
    bar = figure.colorbar(mesh, ax=axes, aspect=25, pad=0.03)
    bar.set_ticks(style.locator(5))
    bar.set_label(style.change_label(measure).partition(" (")[0])
