"""The figures, by name."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from myco_lab.analysis.figures import effects, mechanisms, paths, ranking, runs, sensitivity, style
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.mechanisms import has_colony
from myco_lab.analysis.omissions import omission

# Each figure, with the table that it draws.
_FIGURES: dict[str, tuple[Callable[[Findings], Figure], str]] = {
    "path": (paths.waterfall, "path"),
    "differences": (paths.differences, "differences"),
    "effects": (effects.effects, "effects"),
    "against_baseline": (effects.against_baseline, "against_baseline"),
    "sensitivity": (sensitivity.sensitivity, "sensitivity"),
    "main_effects": (effects.main_effects, "main_effects"),
    "interactions": (effects.interactions, "interactions"),
    "variance": (effects.variance, "variance"),
    "ranks": (ranking.ranks, "pairwise"),
    "critical_difference": (ranking.critical_difference, "friedman"),
    "pairwise": (ranking.pairwise, "pairwise"),
    "dimension_change": (ranking.dimension_change, "dimension_change"),
    "convergence": (runs.convergence, "convergence"),
    "boxes": (runs.boxes, "convergence"),
    "ecdf": (runs.ecdf, "ecdf"),
    "mechanisms_over_run": (mechanisms.over_a_run, "mechanisms_over_run"),
    "budget": (mechanisms.budget, "mechanisms"),
}


def figures_of(part: Findings) -> dict[str, Callable[[], Figure]]:
    """The figures that have something to show, not yet drawn."""

    def has_rows(name: str) -> bool:
        table = part[name]
        if "effect" in table:
            return bool(table["effect"].notna().any())
        return bool(table["variant"].isin(part.shown).any() if "variant" in table else len(table))

    found = {
        name: partial(draw, part) for name, (draw, table) in _FIGURES.items() if has_rows(table)
    }
    if not has_colony(part.benchmark):
        found.pop("budget", None)
    if "pairwise" in found and not part.has_tested_pair:
        del found["pairwise"]
    ablations = {
        f"ablation {one.name}": partial(effects.ablation, part, one)
        for one in part.ablations
        if part["ablation"]["effect"][part["ablation"]["ablation"] == one.name].notna().any()
    }
    return {
        name: partial(_finished, part, name, draw) for name, draw in (found | ablations).items()
    }


@style.styled
def _finished(part: Findings, name: str, draw: Callable[[], Figure]) -> Figure:
    """A figure may travel without its page, so it says which runs it shows."""
    figure = draw()
    at = part.benchmark.at
    lines = []
    if at and name != "budget":  # That one covers whole runs.
        lines.append(f"after {at:,} of {part.benchmark.budget:,} evaluations")
    if note := omission(part, name, most=1):
        letters = int(figure.get_figwidth() / style.LETTER / 1.15)
        lines += style.wrapped(note, letters, 4 * letters).splitlines()
    if lines:
        figure.suptitle("\n".join(lines), size=style.FONT)
        figure.set_figheight(min(style.HEIGHT, figure.get_figheight() + style.ROW * len(lines)))
    return figure
