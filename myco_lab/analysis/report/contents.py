"""The order of the page, with a title and a caption for each table and figure."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from myco_lab.analysis.contrasts import MIN_FUNCTIONS
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.mechanisms import TRACED_RUNS, has_colony
from myco_lab.analysis.names import readable
from myco_lab.analysis.omissions import omission
from myco_lab.analysis.report import captions, feasibility, layouts
from myco_lab.analysis.sentences import MYCO
from myco_lab.analysis.summaries import VariantGroup
from myco_lab.core.tables import Table

ANSWER = "The answer"
RECORD = "What was run"


@dataclass(frozen=True)
class Item:
    """The table and the figure of this name, whichever exist."""

    name: str
    title: str
    caption: str
    data: pd.DataFrame
    layout: Callable[[], Table] | None = None
    folded: bool = False  # The table opens on a click.
    drawn: bool = True


def contents(part: Findings) -> dict[str, list[Item]]:
    benchmark, measure = part.benchmark, part.benchmark.measure
    scale, noun = measure.scaled, measure.noun
    below = "Below" if measure.sign > 0 else "Above"
    intervals = (
        f"The thick interval is over seeds, and the thin one over functions if there are at least "
        f"{MIN_FUNCTIONS}; neither is corrected. A coloured dot survives Holm's correction. Where "
        'one function carries an effect, a cross and the column "Without one" give the effect '
        "without it."
    )
    with_colony = has_colony(benchmark)
    end = f"after {benchmark.at:,} evaluations" if benchmark.at else "at the end"
    logged_first = " Logged numbers come first." if with_colony else ""
    communities = ", with the mean number of communities" if with_colony else ""
    papers = ", which for Myco are the paper's" if part.studied == MYCO else ""
    feasible_only = ""
    if benchmark.constrained:
        feasible_only = " Cases with infeasible runs have no mean, and are left out."

    item = partial(_item, part)
    budget = item(
        "budget",
        "Where the budget went",
        "Evaluations of the tips, and those that each slot made, over the whole budget.",
        data="mechanisms",
    )
    sections = {
        ANSWER: [
            *item(
                "path",
                "The path, step by step",
                f"The change in {scale} at each step, with its 95% interval over seeds. The path "
                "was chosen on the first runs, and is measured on fresh ones. A step's effect "
                "depends on the steps before it. The figure shows the latest ablation.",
            ),
            *item(
                "differences",
                "Each difference on its own",
                "Added alone at the path's start, and taken out at its end, on the first runs. "
                "A coloured dot survives Holm's correction over this table.",
            ),
            *item(
                "effects",
                "Effects of one change",
                f"The change in {scale}, averaged over functions and over the pairs of variants "
                f"that differ in this alone. {intervals} The median is over functions, and W/T/L "
                "counts those on which the change wins, ties and loses.",
            ),
            *item(
                "effects_by_function",
                "Effects on each function",
                "Bold marks a win or a loss: a rank test, Holm-corrected over the functions.",
                folded=True,
            ),
            *item(
                "against_baseline",
                f"Against {part.reference}",
                f"Each variant's {scale} less that of {part.reference}, averaged over functions. "
                f"{intervals} Choose another baseline with --baseline.",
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
        "Sensitivity": item(
            "sensitivity", "The response to each number", captions.sensitivity(part), folded=True
        ),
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
                "The first change's effect with the second made, less its effect without. "
                f"{below} zero, the two do better together than their separate effects add up "
                "to. A coloured dot survives Holm's correction over all interactions on the page.",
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
        "Ranking": _ranking(part),
        "Results": [
            *item("comparison", f"The {noun} {end}", captions.comparison(part)),
            *item("feasibility", "Feasible and successful runs", feasibility.RATES),
            *item("designs", "The best designs", feasibility.DESIGNS),
            *item(
                "summary",
                "Means without tests",
                "The CSV file adds the median, the best and the worst run, and the runs solved.",
                folded=True,
            ),
            *item("convergence", "Convergence", captions.convergence(part)),
            *item(
                "boxes",
                "Spread of the results",
                captions.boxes(part),
                data="summary" if len(part.benchmark.runs) else "convergence",
            ),
            *item("ecdf", "Attainment-based ECDF", captions.ecdf(part)),
            *item(
                "dimension_change",
                "Change with dimension",
                "log10 of the mean error here over that in the next lower dimension, each under "
                f"its own budget. Orange is worse here.{feasible_only}",
                folded=True,
            ),
        ],
        "Ablations": [_ablation(part, ablation) for ablation in part.ablations],
        "Mechanisms": [
            *item(
                "mechanisms_over_run",
                "Over a run",
                f"Means over the first {TRACED_RUNS} runs on each function, while they last."
                f"{logged_first}{captions.lines_note(part)}",
            ),
            *(budget if with_colony else []),
            *item("mechanisms", "Averages", "Means over all runs and over each run's budget."),
            *item(
                "mean_median",
                "Mean against median",
                f"At most {layouts.MAX_LISTED} cases, those where rare bad runs pull the mean "
                f"furthest above the median{communities}.{feasible_only}",
            ),
        ],
        RECORD: item(
            "run_times",
            "Settings and run times",
            f"Settings that are not named are at their defaults{papers}. Times are medians over "
            "whole runs, averaged over functions. They depend on the machine and on what else it "
            "was doing.",
        ),
    }
    if part.is_one_ablation:
        answer = [
            own for own in sections[ANSWER] if own.name in ("path", "differences", "failures")
        ]
        return {ANSWER: answer, "Results": sections["Results"], RECORD: sections[RECORD]}
    return sections


def _ranking(part: Findings) -> list[Item]:
    if part["pairwise"].empty:
        return []
    measure = part.benchmark.measure
    has_three = len(part.shown) > 2
    pairwise = "The runs are too few to test any pair."
    if part.has_tested_pair:
        pairwise = (
            "The row's wins/ties/losses against the column; blue is better. Holm's correction "
            "covers one pair's functions, and not the number of pairs. Where the counts do "
            "not fit, a dot marks more losses than wins."
        )
    item = partial(_item, part)
    return [
        *item(
            "ranks",
            "Average rank and score",
            f"Variants are ranked on each function by {measure.average} {measure.noun}. The score "
            "is the CEC 2022 competition's; higher is better.",
            drawn=has_three,
        ),
        *item(
            "critical_difference",
            "Critical-difference diagram",
            "Average ranks. A bar joins variants that Friedman's and Nemenyi's tests do not "
            "separate at 5%. These tests treat the functions as a sample, and need many.",
            data="friedman",
        ),
        *item("pairwise", "Every pair", pairwise, drawn=has_three),
        *item(
            "pairwise_by_function",
            "Tests on each function",
            "The best-ranked variant against the rest; the CSV file has every pair. A negative "
            "r means that the variant's runs are the lower.",
            folded=True,
        ),
    ]


def _item(
    part: Findings, name: str, title: str, caption: str, *, data: str = "", **look: bool
) -> list[Item]:
    """A list of the one item, or an empty list if its table has no rows."""
    table = part[data or name]
    title, caption = _worded(part, name, title, caption)
    layout = partial(getattr(layouts, name), part) if hasattr(layouts, name) else None
    return [] if table.empty else [Item(name, title, caption, table, layout, **look)]


def _worded(part: Findings, name: str, title: str, caption: str) -> tuple[str, str]:
    """The title and the caption, which names any pairs that the item leaves out."""
    return readable(title), readable(f"{caption} {omission(part, name, most=8)}".rstrip())


def _ablation(part: Findings, ablation: VariantGroup) -> Item:
    table = part["ablation"]
    name = f"ablation {ablation.name}"
    title = "Community back ends" if ablation.name == "community" else ablation.name
    return Item(
        name,
        *_worded(part, name, title, captions.ablation(part, ablation)),
        table[table["ablation"] == ablation.name],
        partial(layouts.ablation, part, ablation),
        folded=True,
    )
