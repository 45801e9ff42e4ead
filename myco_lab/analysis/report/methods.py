"""A paragraph for the methods section of a paper: what was run, and which tests were used."""

from collections.abc import Iterator
from operator import itemgetter

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.contrasts import MIN_FUNCTIONS, RESAMPLES
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.measures import AOCC, ERROR, VALUE
from myco_lab.analysis.report import citations, subjects
from myco_lab.analysis.report.citations import cite, power_of_ten
from myco_lab.analysis.report.subjects import listed, quoted
from myco_lab.core.version import __version__
from myco_lab.core.words import count

_RANK_TESTS = {
    "wilcoxon": f"Wilcoxon signed-rank tests{cite('wilcoxon1945')}",
    "mann-whitney": f"Mann–Whitney tests{cite('mann1947')}",
}
_PATH_FAMILIES = {"path": "the path's steps", "differences": "the single differences"}
_FAMILIES = {
    "effects": "the changes of one setting",
    "confounded": "the changes of several settings",
    "against_baseline": "the comparisons with the baseline",
    "interactions": "the interactions",
}


def files(part: Findings) -> dict[str, str]:
    """The paragraph as text and as LaTeX, and the entries that it cites, by their suffixes."""
    prose = _prose(part)
    return {
        "txt": f"{citations.as_text(prose)}\n",
        "tex": f"{citations.as_latex(prose)}\n",
        "bib": citations.bibliography(prose),
    }


def _prose(part: Findings) -> str:
    benchmark = part.benchmark
    sentences = [*_runs(part), *_measure(benchmark), *_effects(part), *_ranks(part)]
    return " ".join([*sentences, _software(benchmark)])


def _runs(part: Findings) -> list[str]:
    benchmark = part.benchmark
    runs, variants = benchmark.all_runs, benchmark.variants
    cases = runs.drop(benchmark.repeats.index).groupby(["variant", "function"]).size()
    numbers = benchmark.span(cases)
    where = " on each function" if len(benchmark.functions) > 1 else ""
    dims = benchmark.span(runs["dim"])
    verb, each = ("compared", "Each") if len(variants) > 1 else ("ran", "It")
    dimensions = "1 dimension" if dims == "1" else f"{dims} dimensions"
    times = "once" if numbers == "1" else f"{numbers} times"
    found = [
        f"We {verb} {subjects.contestants(part)} on {subjects.problems(benchmark)} in "
        f"{dimensions}.",
        *subjects.differences(part),
        f"{each} was run {times}{where}, with a budget of {benchmark.span(runs['budget'])} "
        "evaluations per run.",
    ]
    for variant in variants:
        if lacking := [
            benchmark.name(f) for f in benchmark.functions if (variant, f) not in cases.index
        ]:
            found.append(f"{quoted(variant)} was not run on {listed(lacking, 'or')}.")
    seeds = runs.groupby(["function", "seed"])["variant"].nunique()
    if (seeds > 1).any():
        found.append("Runs of different variants with the same seed were treated as pairs.")
    if imported := [quoted(v) for v in variants if v not in benchmark.settings]:
        found.append(
            f"The results of {listed(imported)} were read from files, and compared with others "
            "to the digits that both sides have."
        )
    if len(benchmark.failed):
        found.append(f"We left out {count(len(benchmark.failed), 'failed run')}.")
    return found


def _measure(benchmark: Benchmark) -> list[str]:
    measure = benchmark.measure
    when = f"after {benchmark.at:,} evaluations" if benchmark.at else "at the end of the run"
    meanings = {
        ERROR: f"the decimal logarithm of its error {when}, floored at {power_of_ten(-8)}",
        VALUE: f"the rank of its best value {when} among all runs of its function",
        AOCC: f"the area over its convergence curve (AOCC) up to {benchmark.end:,} evaluations, "
        f"with log errors scaled to the range from {power_of_ten(8)} down to {power_of_ten(-8)}, "
        "on a linear axis",
    }
    found = [f"A run was measured by {meanings.get(measure, f'its {measure.noun}')}."]
    if benchmark.violations.any():
        found.append(_infeasible(benchmark))
    if benchmark.at:
        found.append(
            "The runs were not repeated with that budget, so algorithms that plan by their budget "
            "were read in mid-course."
        )
    if benchmark.rests_on_checkpoints:
        found.append("Curves were known only at checkpoints.")
    return found


def _infeasible(benchmark: Benchmark) -> str:
    measure = benchmark.measure
    lead = f"Infeasible runs ({(benchmark.violations > 0).sum():,} of {len(benchmark.runs):,})"
    if measure.scale == "linear":
        return f"{lead} were kept, and their {measure.noun} is 0."
    order = "" if benchmark.at else ", in the order of their summed violations"
    text = f"{lead} were ranked after all feasible ones{order}."
    if measure is ERROR:
        text += (
            " Their errors were taken as 10 to 100 times the worst feasible error on the problem, "
            "or as 10 to 100 if that was more."
        )
    return text


def _effects(part: Findings) -> Iterator[str]:
    if not part["path"].empty:
        yield (
            f"An ablation path{cite('fawcett2016ablation')} from one variant to the other was "
            "chosen greedily on the first runs, and its steps were then measured on fresh seeds. "
            "Steps whose effect the first runs had shown were corrected as one family, and the "
            "rest as another."
        )
    nouns = _PATH_FAMILIES if part.is_one_ablation else _PATH_FAMILIES | _FAMILIES
    families = []
    for name, noun in nouns.items():
        if not part[name].empty and part[name]["p"].notna().any():
            tests = part.study.gather(itemgetter(name))
            families.append(f"{noun} ({count(len(tests), 'test')})")
    if not families:
        return
    is_several = len(part.benchmark.functions) > 1
    averaged = ", averaged over the functions with equal weight" if is_several else ""
    yield f"An effect is a difference between means of that measure{averaged}."
    yield (
        "Its 95% confidence interval over seeds is a percentile bootstrap"
        f"{cite('efron1979bootstrap')} with {RESAMPLES:,} resamples of the seeds within each "
        "function, widened by Student's t."
    )
    if len(part.benchmark.functions) >= MIN_FUNCTIONS:
        yield "Its interval over functions is Student's, with the functions as the sample."
    apart = " separately" if len(families) > 1 else ""
    yield (
        "Effects were tested by two-sided t-tests with Satterthwaite's degrees of freedom"
        f"{cite('satterthwaite1946')}, under Holm's correction{cite('holm1979')} at the 5% level, "
        f"applied{apart} to {listed(families)}."
    )


def _ranks(part: Findings) -> Iterator[str]:
    duels = part["pairwise_by_function"]
    if used := sorted({*duels.dropna(subset="p_holm")["test"]}):
        tests = listed([_RANK_TESTS[test] for test in used])
        corrected = " on each function, Holm-corrected over the functions"
        where = corrected if len(part.benchmark.functions) > 1 else ""
        yield f"Wins, ties and losses come from two-sided {tests} at the 5% level{where}."
        if part.benchmark.measure is VALUE:
            yield "For these tests, runs were ranked among those of the variants compared."
    if not part.is_one_ablation and not part["friedman"].empty:
        yield (
            f"Variants were ranked on each function by their {part.benchmark.measure.average}, and "
            f"the ranks were compared by Friedman's test{cite('friedman1937')} and Nemenyi's "
            f"critical difference{cite('demsar2006')} at the 5% level."
        )


def versions(benchmark: Benchmark) -> dict[str, str]:
    """Of Myco Lab, Python, the platform and the libraries, as the runs recorded them."""
    recorded = {id(own): own for own in benchmark.all_runs.get("versions", ())}.values()
    found: dict[str, dict[str, None]] = {}
    for own in recorded:
        for name, version in own.items() if isinstance(own, dict) else ():
            found.setdefault(name, {})[version] = None
    return {name: " and ".join(map(str, all_seen)) for name, all_seen in found.items()}


def _software(benchmark: Benchmark) -> str:
    used = versions(benchmark)
    if "myco_lab" not in used:
        return f"The analysis was made with Myco Lab {__version__}."
    names = {"python": "Python", "numpy": "NumPy", "platform": ""}
    details = ", ".join(
        f"{title} {used[key]}".strip() for key, title in names.items() if key in used
    )
    analysed = "" if used["myco_lab"] == __version__ else f", and analysed with {__version__}"
    return f"The runs were made with Myco Lab {used['myco_lab']} ({details}){analysed}."
