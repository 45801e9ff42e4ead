"""Draws the two pictures of docs/explanation/mycelial-search.md into docs/images/."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from scipy.stats import rankdata

from myco_lab import Problem, configure, get_problem
from myco_lab.analysis.animation.snapshots import ALONE, Snapshot, record_run
from myco_lab.analysis.figures.style import COLOURS
from myco_lab.core.arrays import BOUND
from myco_lab.problems.protocol import protocol_evaluator

IMAGES = Path(__file__).parent.parent / "images"
DPI = 150

FUNCTION, SEED, BUDGET = 21, 602, 1600  # The run that `myco-lab animate` shows by default.
ITERATIONS = 1, 3, 8, 25

# Each stage of an iteration, with its steps: the slot, what it does, and its equations.
STAGES = {
    "Evaluate": (
        ("kappa", "Set how strongly the flow prefers better neighbours", "10"),
        ("", "Evaluate the tips, and update the best point x*", ""),
        ("selection", "Undo the moves that made a tip worse", ""),
        ("restart", "Start again with new tips", ""),
        ("population", "Drop or copy tips", ""),
        ("anchors", "Add x* to the anchors, and evaluate them again", ""),
    ),
    "Build the\ngraph": (
        ("potential", "Scale the values, from 0 (worst) to 1 (best)", "6"),
        ("topology", "Join nearby nodes, and weigh the edges", "1"),
        ("community", "Split the graph into communities", ""),
        ("community_filter", "Dissolve the small and the sparse ones", ""),
    ),
    "Use the\ngraph": (
        ("flow", "Find each tip's direction to better neighbours", "7–9"),
        ("plasticity", "Strengthen the cords that point that way", "2–5"),
    ),
    "Move": (
        ("refine", "Improve tips by a local search", ""),
        ("kick", "Push isolated tips at random", "11"),
        ("motion", "Step by inertia, a pull to x*, and the flow", "12–13"),
        ("boundary", "Clip the tips to the bounds", ""),
        ("roi", "Try a point between two anchors", "14–17"),
    ),
}
IDLE_SLOTS = "selection", "restart", "population", "refine"  # The paper has no such steps.


def draw_iteration() -> Figure:
    """One box for each stage, in a loop. The unit of height is a line of text."""
    figure = Figure(figsize=(7.4, 5.6))
    axes = figure.add_axes((0, 0, 1, 1))
    arrow = {"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0}
    axes.text(53, 0.7, "Scatter the tips at random (init)", ha="center", va="center")
    top = 2.2
    for (stage, steps), colour in zip(STAGES.items(), COLOURS, strict=False):
        height = len(steps) + 0.4
        axes.annotate("", (53, top), (53, top - 0.9), arrowprops=arrow)
        axes.add_patch(Rectangle((7, top), 92, height, facecolor=(colour, 0.1), edgecolor=colour))
        axes.text(8.5, top + height / 2, stage, weight="bold", va="center")
        for row, (slot, action, equations) in enumerate(steps):
            line = top + 0.95 + row
            ink = "#777777" if slot in IDLE_SLOTS else "black"
            note = "off by default" if slot in IDLE_SLOTS else equations and f"Eq. {equations}"
            axes.text(21, line, slot, color=ink, family="monospace", size=9)
            axes.text(40, line, action, color=ink, size=9.5)
            axes.text(98, line, note, color=ink, ha="right", size=9)
        top += height + 0.9
    first, last = 5.4, top - 0.9 - height / 2
    axes.plot([7, 4, 4], [last, last, first], color="black", linewidth=1)
    axes.annotate("", (7, first), (4, first), arrowprops=arrow)
    axes.text(1.2, (first + last) / 2, "until the budget is spent", rotation=90, va="center")
    axes.set(xlim=(0, 100), ylim=(top - 0.5, 0))
    axes.set_axis_off()
    return figure


def draw_colony(axes: Axes, snapshot: Snapshot) -> None:
    nodes, groups, n_tips = snapshot.nodes, snapshot.communities, snapshot.n_tips
    colours = np.where(groups == ALONE, "#FFFFFF", np.take(COLOURS[:6], groups, mode="wrap"))
    first, second = snapshot.edges.T
    is_inner = (groups[first] == groups[second]) & (groups[first] != ALONE)
    for chosen, colour, width in ((~is_inner, "#777777", 0.3), (is_inner, None, 1.1)):
        lines = LineCollection(list(nodes[snapshot.edges[chosen]]), alpha=0.7)
        lines.set(color=colour or colours[first][chosen])
        lines.set(linewidth=width * snapshot.conductances[chosen])
        axes.add_collection(lines)
    for own, marker, area in ((slice(n_tips), "o", 30), (slice(n_tips, None), "*", 150)):
        x, y = nodes[own].T
        axes.scatter(x, y, area, colours[own], marker=marker, ec="black", lw=0.6, zorder=3)


def draw_ground(axes: Axes, problem: Problem, snapshot: Snapshot, is_close: bool) -> None:
    """Shades the function by the ranks of its values, over the box or around the nodes."""
    low, high = snapshot.nodes.min(axis=0), snapshot.nodes.max(axis=0)
    centre = (low + high) / 2 if is_close else np.zeros(2)
    reach = 0.56 * (high - low).max() if is_close else BOUND
    x, y = np.linspace(centre - reach, centre + reach, 200).T
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    values = problem(protocol_evaluator(problem, BUDGET).box.to_problem(points))
    ranks = rankdata(values).reshape(len(y), len(x)) / len(values)
    axes.contourf(x, y, ranks, np.linspace(0, 1, 8) ** 1.6, cmap="Greys", vmin=0, vmax=2.4)
    error = snapshot.best_value - (problem.optimum or 0.0)
    title = f"Iteration {snapshot.iteration}: error {error:.2g}"
    zoom = f", enlarged {BOUND / reach:.0f} times" if is_close else ""
    axes.set_title(title + zoom, size=10)
    axes.set(xlim=x[[0, -1]], ylim=y[[0, -1]], xticks=[], yticks=[], aspect=1)


def draw_run() -> Figure:
    problem = get_problem("bbob", FUNCTION, 2)
    myco = configure("algorithm", "myco")
    snapshots = record_run(myco, protocol_evaluator(problem, BUDGET), SEED, frames=BUDGET)
    figure = Figure(figsize=(7.4, 8), layout="constrained")
    for axes, iteration in zip(figure.subplots(2, 2).flat, ITERATIONS, strict=True):
        draw_colony(axes, snapshots[iteration - 1])
        draw_ground(axes, problem, snapshots[iteration - 1], iteration == ITERATIONS[-1])
    key = {
        "tip": Line2D([], [], ls="", marker="o", mfc="white", mec="black"),
        "anchor": Line2D([], [], ls="", marker="*", ms=12, mfc="white", mec="black"),
        "edge within a community": Line2D([], [], color=COLOURS[0]),
        "edge between communities": Line2D([], [], color="#777777", lw=0.6),
    }
    figure.legend(key.values(), key, loc="outside lower center", ncols=4, frameon=False)
    return figure


if __name__ == "__main__":
    draw_iteration().savefig(IMAGES / "iteration.png", dpi=DPI)
    draw_run().savefig(IMAGES / "run.png", dpi=DPI)
