"""The algorithms, variants and suite of a benchmark, as a paper would name them."""

import re
from collections.abc import Iterator, Sequence

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.names import readable
from myco_lab.analysis.report.citations import cite
from myco_lab.analysis.sentences import MYCO
from myco_lab.core.words import count
from myco_lab.store.labels import spell_value

# Each one's name in prose, and its key in references.bib if it has a source.
ALGORITHMS = {
    MYCO: ("Myco", "dehshibi2026myco"),
    "abc": ("the artificial bee colony", "karaboga2005abc"),
    "arrde": ("ARRDE", ""),
    "clpso": ("CLPSO", "liang2006clpso"),
    "cmaes": ("BIPOP-CMA-ES", "hansen2009bipop"),
    "de_nrand": ("DE/nrand/1", "epitropakis2011nrand"),
    "ga": ("a real-coded genetic algorithm", ""),
    "gwo": ("the Grey Wolf Optimizer", "mirjalili2014gwo"),
    "jade": ("JADE", "zhang2009jade"),
    "jso": ("jSO", "brest2017jso"),
    "lbfgsb": ("L-BFGS-B", "byrd1995lbfgsb"),
    "lshade": ("L-SHADE", "tanabe2014lshade"),
    "lsrtde": ("L-SRTDE", "stanovov2024lsrtde"),
    "mgo": ("Moss Growth Optimization", "zheng2024mgo"),
    "nlshade_rsp": ("NL-SHADE-RSP", "stanovov2021nlshade"),
    "random": ("uniform random search", ""),
    "sap_de": ("a reconstruction of SAP-DE", "teo2006sapde"),
    "scipy_de": ("SciPy's differential evolution", "storn1997de"),
    "shgo": ("SHGO", "endres2018shgo"),
    "sma": ("the Slime Mould Algorithm", "li2020sma"),
    "woa": ("the Whale Optimization Algorithm", "mirjalili2016woa"),
}
SUITES = {
    "bbob": ("the noiseless BBOB suite", "hansen2009bbob"),
    "cec2006": ("the CEC 2006 suite", "liang2006cec"),
    "cec2013_niching": ("the CEC 2013 niching suite", "li2013niching"),
    "cec2017": ("the CEC 2017 suite", "awad2016cec"),
    "cec2022": ("the CEC 2022 suite", "kumar2021cec"),
    "cec2022_simplified": ("a simplified version of the CEC 2022 suite", "kumar2021cec"),
    "engineering": ("a suite of engineering designs", ""),
}

_MAX_SETTINGS = 6


def listed(items: Sequence[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def quoted(name: str) -> str:
    return f"“{readable(name)}”"


def _cited(title: str, key: str) -> str:
    return title + cite(key) if key else title


def problems(benchmark: Benchmark) -> str:
    """As in "functions F1 to F12 of the CEC 2022 suite"."""
    label, numbers = benchmark.suite, benchmark.functions
    name = benchmark.all_runs.iloc[0].get("suite", label)
    if name == "custom":
        return "an objective of our own"
    functions = listed([f"F{number}" for number in numbers])
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        functions = f"F{numbers[0]} to F{numbers[-1]}"
    suite = f"the {quoted(label)} suite"
    if name in SUITES:
        changes = _in_words(label.removeprefix(name))
        suite = _cited(*SUITES[name]) + (f", with {changes}," if changes else "")
    plural = "s" if len(numbers) > 1 else ""
    if benchmark.names:
        functions = listed([*map(benchmark.name, numbers)])
        return f"the problem{plural} {functions} of {suite}"
    return f"function{plural} {functions} of {suite}"


def contestants(part: Findings) -> str:
    """As in "L-SHADE, jSO and 4 variants of Myco", where "variants of" covers no other."""
    benchmark = part.benchmark
    algorithms = dict.fromkeys(own["algorithm"] for own in benchmark.settings.values())
    ordered = sorted(algorithms, key=lambda a: (len(benchmark.variants_of(a)), a != part.studied))
    imported = [quoted(v) for v in benchmark.variants if v not in benchmark.settings]
    return listed([*imported, *(_contestant(part, algorithm) for algorithm in ordered)])


def _algorithm(benchmark: Benchmark, algorithm: str) -> tuple[str, str]:
    """A user's algorithm has no source, even under the name of one of ours."""
    first = benchmark.variants_of(algorithm)[0]
    has_code = algorithm != MYCO and benchmark.sources[first]
    return (
        (quoted(algorithm), "") if has_code else ALGORITHMS.get(algorithm, (quoted(algorithm), ""))
    )


def _contestant(part: Findings, algorithm: str) -> str:
    benchmark = part.benchmark
    title, key = _algorithm(benchmark, algorithm)
    variant, *others = benchmark.variants_of(algorithm)
    if others:
        return _cited(f"{count(1 + len(others), 'variant')} of {title}", key)
    changes = [
        _in_words(f"{name}={spell_value(value)}")
        for name, value in benchmark.departures(variant).items()
        if name != "algorithm"
    ]
    text = f"{title} with {listed(changes)}" if changes else title
    is_long = len(changes) > _MAX_SETTINGS
    text = _cited(f"a variant of {title}" if is_long else text, key)
    is_called = (is_long or _has_name(part, variant)) and title not in (variant, quoted(variant))
    return f"{quoted(variant)} ({text})" if is_called else text


def _has_name(part: Findings, variant: str) -> bool:
    """Whether it has more than its settings to go by."""
    if variant in part.study.view.labels.values():
        return True
    return "=" not in variant and variant not in (
        "paper",
        part.benchmark.settings[variant]["algorithm"],
    )


def differences(part: Findings) -> Iterator[str]:
    """What varies among the variants of each algorithm, and what they are called."""
    for design in part.designs:
        factors = []
        for factor in design.factors:
            levels = dict.fromkeys(design.level(variant, factor) for variant in design.variants)
            spelled = [_level_in_words(factor, level) for level in levels]
            factors.append(f"{_key_in_words(factor)} ({listed(spelled, 'or')})")
        if factors:
            what = listed(factors) if len(factors) <= _MAX_SETTINGS else f"{len(factors)} settings"
            title, _ = _algorithm(part.benchmark, design.algorithm)
            yield f"The variants of {title} differ in {what}."
        if names := [quoted(variant) for variant in design.variants if _has_name(part, variant)]:
            is_all = len(names) == len(design.variants)
            yield f"{'We call them' if is_all else 'They include'} {listed(names)}."


def _level_in_words(factor: str, level: str) -> str:
    option, *parameters = level.split(f" {factor}.")
    return f"{option} with {listed([*map(_in_words, parameters)])}" if parameters else option


def _in_words(settings: str) -> str:
    """As in "population size 50", for algorithm.population_size=50. Values stay as they are."""
    return re.sub(r"([\w.]+)=", lambda key: f"{_key_in_words(key[1])} ", settings).strip()


def _key_in_words(key: str) -> str:
    text = re.sub(r"\bn_", "number of ", readable(key))
    text = re.sub(r"(?<=[A-Za-z])[._](?=[A-Za-z])", " ", text)
    return re.sub(r"\broi\b", "ROI", text)
