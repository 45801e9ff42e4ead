"""The captions whose sentences depend on what was run."""

import numpy as np

from myco_lab.analysis.figures.effects import MAX_ABLATED
from myco_lab.analysis.figures.runs import MAX_BANDS, boxed_variants
from myco_lab.analysis.figures.sensitivity import MAX_CURVES
from myco_lab.analysis.figures.style import MAX_COLOURED
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.measures import ERROR
from myco_lab.analysis.sensitivity import reference_sentence
from myco_lab.analysis.sentences import of_algorithm
from myco_lab.analysis.summaries import VariantGroup
from myco_lab.core.words import count

_TESTS = ("Wilcoxon", "Mann-Whitney")


def lines_note(part: Findings) -> str:
    if len(part.shown) <= MAX_COLOURED:
        return ""
    return f" Of more than {MAX_COLOURED} variants, seven are named; choose others with --variants."


def _coarse_note(part: Findings) -> str:
    return " Coarse: curves are known only at the checkpoints." if part.benchmark.is_coarse else ""


def convergence(part: Findings) -> str:
    caption = "The median over runs"
    if len(part.shown) <= MAX_BANDS:
        caption += ", in a band from the first quartile to the third"
    caption += f".{lines_note(part)}{_coarse_note(part)}"
    if part.benchmark.constrained:
        caption += " A line starts once most runs have a feasible point."
    return caption


def boxes(part: Findings) -> str:
    caption = (
        "Median and quartiles, with whiskers to the last run within 1.5 box lengths. "
        f"A triangle marks runs beyond the axis. The white box is {part.reference}."
    )
    unboxed = len(part.shown) - len(boxed_variants(part))
    if unboxed > 0:
        caption += f" The {unboxed} worst-ranked variants do not fit on the page."
    if part.benchmark.constrained:
        caption += " Infeasible runs lie in a shaded band, off the scale."
    return caption


def ecdf(part: Findings) -> str:
    has_optimum = part.benchmark.has_optimum
    targets = "errors from 1e8 down to 1e−8" if has_optimum else "all values seen"
    caption = (
        f"The share of all targets ({targets}) that a run has reached, averaged over runs "
        "and then over functions."
    )
    if has_optimum:
        caption += " Its mean height over the evaluations is the AOCC."
    return f"{caption}{lines_note(part)}{_coarse_note(part)}"


def comparison(part: Findings) -> str:
    measure = part.benchmark.measure
    caption = "Mean ± sample standard deviation."
    if np.isinf(part["summary"]["mean"]).any():
        caption += " Where runs are infeasible there is no mean, and their number is given."
    if len(part.benchmark.variants) > 1:
        used = {*part["comparison"]["test"]}
        tests = " or ".join(name for name in _TESTS if name.lower() in used) or "rank"
        caption += (
            f" The best mean is in bold. Against {part.reference}, + is significantly better "
            f"({measure.better}), − is worse, = is no detected difference, and ? is too few runs "
            f"to tell: a two-sided {tests} test at 5%, Holm-corrected over the functions. "
            "Choose another baseline with --baseline. "
            f"Ranks are by {measure.average} {measure.noun}."
        )
    return f"{caption} n counts the completed runs where their numbers differ."


def sensitivity(part: Findings) -> str:
    sentences = [
        f"The change in {part.benchmark.measure.scaled}, averaged over the functions and the "
        "other settings that every level has, with an uncorrected 95% band over seeds.",
        *(of_algorithm(p.design.algorithm, reference_sentence(p), "'s ") for p in part.parameters),
    ]
    table = part["sensitivity"]
    if not table.empty:
        used = table.groupby("factor", sort=False)["functions"].max()
        for factor, number in used[used < len(part.benchmark.functions)].items():
            sentences.append(f"That leaves {count(number, 'function')} for {factor}.")
        if table["effect"].isna().any():
            sentences.append("A level that has none of them is left blank.")
    if len(part.parameters) > MAX_CURVES:
        sentences.append(f"The figure has room for {MAX_CURVES} numbers.")
    return " ".join(sentences)


def ablation(part: Findings, group: VariantGroup) -> str:
    measure = part.benchmark.measure
    caption = (
        f"The figure shows, on each function, a variant's mean {measure.scaled} less that of "
        f"{group.variants[0]}, with an uncorrected 95% interval over seeds. A dot is coloured "
        "where that excludes 0."
    )
    if len(group.variants) > MAX_ABLATED + 1:
        caption += f" It has room for {MAX_ABLATED} variants."
    caption += " The table has means and standard deviations"
    caption += ", and in brackets log10(mean / the baseline's mean)." if measure is ERROR else "."
    return caption
