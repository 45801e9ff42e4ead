"""What the page says in words about one benchmark."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from myco_lab.analysis.benchmark import ALPHA, MIN_RUNS
from myco_lab.analysis.figures.runs import MAX_PANELS
from myco_lab.analysis.findings import MAX_SHOWN, Findings
from myco_lab.analysis.measures import ERROR, MEASURES, VALUE
from myco_lab.analysis.names import readable, readable_table
from myco_lab.analysis.paths import path_claims
from myco_lab.analysis.report import feasibility, layouts
from myco_lab.analysis.sentences import MYCO, in_lines, indented, interaction_sentence, named
from myco_lab.core.words import at_most, count
from myco_lab.store.external import IMPORTED

_MAX_INTERACTIONS = 5
_MAX_RIVALS = 3


@dataclass(frozen=True)
class Statement:
    tag: str
    text: str
    tone: str = ""  # "better" or "worse"


def verdict(row: Any) -> Statement:
    """Of a judged row."""
    change = {"lowers": -1, "raises": 1}.get(row.verdict, 0) * MEASURES[row.quantity].sign
    return Statement(row.verdict, row.sentence, {-1: "better", 1: "worse"}.get(change, ""))


def heading(part: Findings) -> str:
    benchmark = part.benchmark
    by = "" if benchmark.measure in (ERROR, VALUE) else f", by {benchmark.measure.noun}"
    return readable(benchmark.title) + by + (f", read at {benchmark.at:,}" if benchmark.at else "")


def in_plain_text(part: Findings) -> str:
    """The answer for a terminal, with the ranking where it is the question."""
    lines = [f"Note: {text}" for text in cautions(part)]
    lines += [line for one in statements(part) for line in indented(one.text).split("\n")]
    if part.rivals and not part.is_one_ablation and len(part["ranks"]) > 2:
        lines += ["", *readable_table(layouts.ranks(part)).to_lines()]
    return "\n".join([heading(part), *(f"  {line}".rstrip() for line in lines)])


def statements(part: Findings) -> list[Statement]:
    found = [*map(verdict, path_claims(part["path_total"], part["path"]))]
    if part.is_one_ablation:
        return found
    found += map(verdict, part["effects"].itertuples())
    if part.chosen_baseline or len(part.rivals) <= _MAX_RIVALS:
        # Each pair is spoken of once.
        told = {*part["effects"].get("variants", ())}
        told |= {_pair(row) for row in part["confounded"].itertuples()}
        found += [
            verdict(row)
            for row in part["against_baseline"].head(MAX_SHOWN).itertuples()
            if _pair(row) not in told
        ]
    found += [Statement("confounded", row.sentence) for row in part["confounded"].itertuples()]
    interacting = [row for row in part["interactions"].itertuples() if row.verdict == "interact"]
    interacting.sort(key=lambda row: -abs(row.effect))
    found += [
        Statement("interaction", interaction_sentence(row))
        for row in interacting[:_MAX_INTERACTIONS]
    ]
    if (more := len(interacting) - _MAX_INTERACTIONS) > 0:
        found.append(Statement("interaction", f"The table of interactions has {more} more."))
    lead, *details = _overall(part)
    return [*found, Statement("overall", in_lines(lead, details))]


def _pair(row: Any) -> str:
    return f"{named(row.variant)} against {named(row.baseline)}"


def _overall(part: Findings) -> Iterator[str]:
    """The lead, and then the details."""
    benchmark = part.benchmark
    variants, functions = benchmark.block
    if not variants:
        yield "No run succeeded, so there is nothing to compare."
    elif len(variants) == 1:
        yield f"{named(variants[0])} has no other variant to be compared with."
        if benchmark.measure is ERROR:
            solved = int(part["summary"]["solved"].sum())
            yield f"It solved {solved:,} of {count(len(benchmark.runs), 'run')}."
    elif benchmark.functions_of(variants, MIN_RUNS) != functions:
        yield "Too few runs to name a best variant."
        yield f"That needs {MIN_RUNS} completed runs of each on every function."
        yield "The ranks below only describe these runs."
    else:
        yield from _ranking(part)


def _ranking(part: Findings) -> Iterator[str]:
    benchmark = part.benchmark
    variants, functions = benchmark.block
    first, second = part["ranks"].head(2).itertuples()
    verb = "shares" if first.average_rank == second.average_rank else "has"
    yield f"{named(first.variant)} {verb} the best average rank of {len(variants)} variants."
    yield f"It is {first.average_rank:.2f} over {count(len(functions), 'function')}."
    if benchmark.measure.scale == "linear":
        yield f"Its mean {benchmark.measure.noun} is {getattr(first, benchmark.quantity):.3f}."
    pairs = part["pairwise"].set_index(["variant", "baseline"])
    duel = pairs.loc[first.variant, second.variant]
    if duel["wins"] + duel["ties"] + duel["losses"]:
        yield (
            f"Against the next, {named(second.variant)}, it wins {duel['wins']}, "
            f"ties {duel['ties']} and loses {duel['losses']}."
        )
    else:
        yield f"The runs are too few to test it against the next, {named(second.variant)}."
    yield _place_of_studied(part)
    for test in part["friedman"].itertuples():
        finds = "finds that the variants differ" if test.p < ALPHA else "finds no difference"
        yield (
            f"Friedman's test {finds} (χ² = {test.statistic:.1f}, p = {test.p:.2g}; "
            f"critical difference {test.critical_difference:.2f})."
        )


def _place_of_studied(part: Findings) -> str:
    """Where its rivals lead, how far behind the algorithm under study comes."""
    own = part.benchmark.variants_of(part.studied)
    name = "Myco" if part.studied == MYCO else part.studied
    for place, row in enumerate(part["ranks"].itertuples(), 1):
        if row.variant in own:
            return f"{name}'s best, {named(row.variant)}, is in place {place}." if place > 2 else ""
    return ""


def cautions(part: Findings) -> list[str]:
    """Whatever is infeasible, failed, missing, unequal or not shown."""
    benchmark = part.benchmark
    found = [*feasibility.caution(part), *_about_reading(part)]
    if failed := len(benchmark.failed):
        found.append(
            f"{count(failed, 'run')} failed. Statistics use completed runs only, which flatters "
            "a variant that fails on hard cases."
        )
    found += _about_early_stops(part)
    if repeats := len(benchmark.repeats):
        found.append(f"Left out: {count(repeats, 'run')} with the seed and the result of another.")
    if not part.is_one_ablation:  # There, the variants on the path have fresh runs too.
        found += _about_numbers(part)
    variants, functions = benchmark.block
    left_out = [
        *(variant for variant in benchmark.variants if variant not in variants),
        *(
            benchmark.name(function)
            for function in benchmark.functions
            if function not in functions
        ),
    ]
    if variants and left_out:
        names = readable(", ".join(left_out))
        found.append(f"Ranks, scores and the ECDF need a full table, and leave out {names}.")
    if len(benchmark.variants) > MAX_SHOWN:
        found.append(f"Figures and pairwise tests cover the {MAX_SHOWN} best-ranked variants.")
    if len(benchmark.functions) > MAX_PANELS:
        found.append(f"Convergence and box plots cover the first {MAX_PANELS} functions.")
    if benchmark.measure is VALUE:
        where = others = ""
        if benchmark.has_some_optimum:
            where = " for some functions"
            others = " The others' curves, and --at, give their errors."
        found.append(
            f"No optimum is known{where}, so tables show values, and effects are measured on each "
            f"run's rank among all runs of its function.{others}"
        )
    return found


def _about_early_stops(part: Findings) -> list[str]:
    """An algorithm of the user's may return before its budget is spent."""
    runs = part.benchmark.runs
    is_early = (runs["evaluations"] < runs["budget"]) & (runs["error"] != 0)
    variants = runs["variant"][is_early & (runs["algorithm"] != IMPORTED)]
    if variants.empty:
        return []
    names = ", ".join(at_most([*map(named, variants.unique())], _MAX_RIVALS))
    return [
        f"{count(len(variants), 'run')} stopped before the end of the budget, without reaching "
        f"the optimum ({readable(names)}). So the variants did not all spend the same."
    ]


def _about_numbers(part: Findings) -> list[str]:
    benchmark, summary, found = part.benchmark, part["summary"], []
    if short := int(layouts.is_short(summary).sum()):
        found.append(
            f"Runs are unequal: {short:,} of {len(summary):,} cases (a variant on a function) have "
            f"fewer than another variant there, and {int((summary['runs'] == 0).sum()):,} have no "
            "result. The table of results gives each one's number. The score takes as many runs "
            "of each variant as the shortest has."
        )
    elif summary["missing"].any():
        numbers = benchmark.span(summary["runs"] + summary["failed"])
        found.append(f"The functions have {numbers} runs. Each function still weighs the same.")
    return found


def _about_reading(part: Findings) -> list[str]:
    """What it means to read runs before their end, or from checkpoints alone."""
    benchmark, found = part.benchmark, []
    if benchmark.at:
        examples = "L-SHADE's shrinking population does"
        if part.studied == MYCO:
            examples = "Myco's κ schedule and L-SHADE's shrinking population do"
        found.append(
            f"These runs are read at {benchmark.at:,} evaluations, but had a larger budget. An "
            f"algorithm that plans by its budget, as {examples}, would have run otherwise with "
            f"budget={part.study.view.at}."
        )
    if benchmark.rests_on_checkpoints:
        text = (
            "The measure is coarse: some runs (imported, or stored in format 1) have only their "
            "checkpoints, so every run is read at those."
        )
        if benchmark.at and benchmark.at != part.study.view.at:
            text += f" The last one before {part.study.view.at:,} is at {benchmark.at:,}."
        found.append(text)
    return found
