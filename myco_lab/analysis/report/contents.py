"""The order of the page, with a caption for each table and figure."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from myco_lab.analysis.figures.style import MAX_COLOURED
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.mechanisms import TRACED_RUNS
from myco_lab.analysis.report import layouts
from myco_lab.analysis.report.tables import Table
from myco_lab.analysis.summaries import TARGETS, Ablation

ANSWER = "The answer"


@dataclass(frozen=True)
class Item:
    """The table and the figure of this name, whichever exist."""

    name: str
    title: str
    caption: str
    data: pd.DataFrame
    layout: Callable[[], Table] | None = None
    folded: bool = False  # The table opens on a click.


def contents(part: Findings) -> dict[str, list[Item]]:
    quantity, has_optimum = part.benchmark.quantity, part.benchmark.has_optimum
    scale = "log10 of the error" if has_optimum else "rank, as a share of all runs"
    targets = "errors from 100 down to 1e−8" if has_optimum else "quantiles of all values seen"
    has_rivals = not part["pairwise"].empty

    def item(
        name: str, title: str, caption: str, *, data: str = "", folded: bool = False
    ) -> list[Item]:
        table = part[data or name]
        layout = partial(getattr(layouts, name), part) if hasattr(layouts, name) else None
        return [] if table.empty else [Item(name, title, caption, table, layout, folded)]

    return {
        ANSWER: [
            *item(
                "effects",
                "Effects of one change",
                f"The change in {scale}, averaged over functions and over the pairs of variants "
                "that differ in this alone. Intervals are over seeds and are not corrected; a "
                "filled marker is an effect that survives Holm's correction over the whole page. "
                "W/T/L counts the functions on which the change wins, ties and loses.",
            ),
            *item(
                "effects_by_function",
                "Effects on each function",
                "Bold marks a win or a loss: a rank test, Holm-corrected over the functions.",
                folded=True,
            ),
            *item(
                "confounded",
                "Variants that differ in several settings",
                "Each effect belongs to all the differences together. To separate them, run the "
                "variants in between.",
                folded=True,
            ),
            *item(
                "failures",
                "Failed runs",
                f"At most the {layouts.MAX_LISTED} commonest causes. The CSV file lists every run.",
            ),
        ],
        "The factorial": [
            *item(
                "main_effects",
                "Main effects",
                f"Each level's mean {scale}, less the mean of the whole factorial.",
                folded=True,
            ),
            *item(
                "interactions",
                "Pairwise interactions",
                "The first change's effect with the second made, less its effect without. Below "
                "zero, the two do better together than their separate effects add up to. A filled "
                "marker survives Holm's correction over all interactions on the page.",
                folded=True,
            ),
            *item(
                "variance",
                "Shares of the variance",
                f"η² of {scale}, on each function whose runs vary, then averaged. Small shares "
                "arise from noise alone.",
                folded=True,
            ),
        ],
        "Ranking": [
            *item(
                "ranks",
                "Average rank and score",
                f"Variants are ranked on each function by median {quantity}. The score is the CEC "
                "2022 competition's; higher is better.",
            ),
            *item(
                "critical_difference",
                "Critical-difference diagram",
                "Average ranks. A bar joins variants that Friedman's and Nemenyi's tests do not "
                "separate at 5%. These tests treat the functions as a sample, and need many.",
                data="friedman",
            ),
            *item(
                "pairwise",
                "Every pair",
                "The row's wins/ties/losses against the column; blue is better. Holm's correction "
                "covers one pair's functions, and not the number of pairs.",
            ),
            *item(
                "pairwise_by_function",
                "Tests on each function",
                "The best-ranked variant against the rest; the CSV file has every pair. A negative "
                "r means that the variant's runs are the lower.",
                folded=True,
            ),
        ]
        if has_rivals
        else [],
        "Results": [
            *item(
                "summary",
                f"Final {quantity}",
                "Mean ± sample standard deviation, with the lowest mean in bold. n counts the "
                "successful runs where some are failed or missing.",
            ),
            *item(
                "convergence",
                "Convergence",
                "The median over runs at 16 checkpoints, in a band from the first quartile to the "
                f"third. Beyond {MAX_COLOURED} variants, seven from best to worst are named.",
            ),
            *item(
                "boxes",
                "Spread of the results",
                "Median and quartiles, with whiskers to the last run within 1.5 box lengths.",
                data="summary" if len(part.benchmark.runs) else "convergence",
            ),
            *item(
                "ecdf",
                "Runtime ECDF",
                f"Over all functions and {TARGETS} targets each: {targets}. A target counts from "
                "the first checkpoint that has reached it.",
            ),
            *item(
                "dimension_change",
                "Change with dimension",
                "log10 of the mean error here over that in the next lower dimension, each under "
                "its own budget. Red is worse here.",
                folded=True,
            ),
        ],
        "Ablations": [_ablation(part, ablation) for ablation in part.ablations],
        "Mechanisms": [
            *item(
                "mechanisms_over_run",
                "Over a run",
                f"Means over the first {TRACED_RUNS} runs on each function, while they last.",
            ),
            *item(
                "budget",
                "Where the budget went",
                "Evaluations of tips, of anchors, and by ROI.",
                data="mechanisms",
            ),
            *item("mechanisms", "Averages", "Means over all runs and over each run's budget."),
            *item(
                "mean_median",
                "Mean against median",
                f"At most {layouts.MAX_LISTED} cases, those where rare bad runs pull the mean "
                "furthest above the median, with the mean number of communities.",
            ),
        ],
    }


def _ablation(part: Findings, ablation: Ablation) -> Item:
    baseline, table = next(iter(ablation.labels)), part["ablation"]
    caption = f"The baseline is {baseline}."
    if part.benchmark.has_optimum:
        caption += " The log ratio is log10 of a mean over the baseline's, unless either is 0."
    if len(ablation.labels) > MAX_COLOURED:
        caption += f" The figure shows the first {MAX_COLOURED} variants."
    return Item(
        f"ablation {ablation.name}",
        "Community back ends" if ablation.name == "community" else ablation.name,
        caption,
        table[table["ablation"] == ablation.name],
        partial(layouts.ablation, part, ablation),
        folded=True,
    )
