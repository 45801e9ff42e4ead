"""`runs=auto`: adds runs in rounds until every effect is known precisely enough.

A round depends only on the results of the rounds before. So any number of workers gives the same
runs, and a sweep that was killed replays its rounds from the store.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from myco_lab.analysis.benchmark import MIN_RUNS, Benchmark
from myco_lab.analysis.contrasts import Weights
from myco_lab.analysis.design import read_designs
from myco_lab.analysis.effects import Pairs, pair_weights
from myco_lab.analysis.sentences import named
from myco_lab.analysis.splitting import benchmarks_of
from myco_lab.config.composition import Sweep
from myco_lab.config.plan import Plan, Task
from myco_lab.config.settings import read_value
from myco_lab.core.errors import UsageError
from myco_lab.core.words import count
from myco_lab.store.records import Record
from myco_lab.studies.allocation import Contrast, Goal, Round, guard_cost, half_width, next_round
from myco_lab.studies.runner import Runner

USUAL_PRECISION = 0.1
USUAL_MAX_RUNS = 300

Say = Callable[[str], object]


class PrecisionResult(NamedTuple):
    """All the runs that were asked for, and lines on each benchmark."""

    plan: Plan
    lines: list[str]
    is_reached: bool


def goal_of(sweep: Sweep) -> Goal | None:
    """None unless the sweep has `runs=auto`."""
    precision, max_runs = sweep.options["precision"], sweep.options["max_runs"]
    guard = sweep.options["runs_guard"]
    automatic = {read_value("runs", job["runs"]) == "auto" for job in sweep.jobs}
    if automatic == {False}:
        if precision or max_runs or guard:
            raise UsageError("precision, max_runs and runs_guard belong to runs=auto; add that")
        return None
    if False in automatic:
        raise UsageError("runs=auto is for a whole sweep, and cannot stand beside a number of runs")
    if max_runs and max_runs < MIN_RUNS:
        raise UsageError(f"max_runs must be at least {MIN_RUNS}: fewer runs give no interval")
    return Goal(precision or USUAL_PRECISION, max_runs or USUAL_MAX_RUNS, guard == "full")


def run_to_precision(runner: Runner, goal: Goal, say: Say = print) -> PrecisionResult:
    """Runs the runner's sweep. `say` hears of each round."""
    return reach(goal, runner.sweep.plan, _sweep_contrasts, runner.perform, say)


def reach(
    goal: Goal,
    plan_of: Callable[[int], Plan],
    contrasts_of: Callable[[Benchmark], list[Contrast]],
    perform: Callable[[Plan], list[Record]],
    say: Say,
    measure: str | None = None,
) -> PrecisionResult:
    """`plan_of` plans so many runs on every function. Their numbers need not start at 1."""
    plan = plan_of(goal.first_runs)
    before = min(task.run for task in plan.tasks) - 1
    runs = {_case(task): goal.first_runs for task in plan.tasks}
    cases = {task.run_id: _case(task) for task in plan.tasks}
    records: dict[str, Record] = {}
    reasons: list[str] = []
    while True:
        tasks = [task for task in plan.tasks if task.run - before <= runs[_case(task)]]
        new = [task for task in tasks if task.run_id not in records]
        if records:
            say(f"Adding {count(len(new), 'run')}, for {len(tasks):,} in all. {' '.join(reasons)}")
        records |= {record.run_id: record for record in perform(Plan(plan.recipes, new, []))}
        wanted = dict(runs)
        states, reasons = [], []
        benchmarks = benchmarks_of(records.values(), measure)
        for benchmark in benchmarks:
            ids = zip(benchmark.all_runs["function"], benchmark.all_runs["run_id"], strict=True)
            own = {function: cases[run_id] for function, run_id in ids if run_id in cases}
            contrasts = contrasts_of(benchmark)
            now = {function: runs[case] for function, case in own.items()}
            coming = next_round(benchmark, contrasts, now, goal)
            wanted |= {own[function]: number for function, number in coming.runs.items()}
            if coming.runs != now:
                place = f"{benchmark.title}: " if len(benchmarks) > 1 else ""
                reasons.append(place + _reason(coming, benchmark))
            states.append((benchmark, contrasts, now))
        if wanted == runs:
            lines, reached = zip(*(_account(goal, *state) for state in states), strict=True)
            return PrecisionResult(Plan(plan.recipes, tasks, plan.notes), list(lines), all(reached))
        runs, plan = wanted, plan_of(max(wanted.values()))


def contrast_of(benchmark: Benchmark, pairs: Pairs) -> Contrast:
    """The mean of the pairs' differences, on each function where some have enough runs."""
    weights: dict[int, Weights] = {}
    for f in benchmark.functions:
        usable = [pair for pair in pairs if all(benchmark.count(v, f) >= MIN_RUNS for v in pair)]
        if usable:
            weights[f] = pair_weights(usable)
    return weights


def _sweep_contrasts(benchmark: Benchmark) -> list[Contrast]:
    """The one-factor effects. Failing those, every pair of variants; or a lone one's mean."""
    variants = benchmark.variants
    if len(variants) == 1:
        functions = benchmark.functions_of(variants, MIN_RUNS)
        return [{function: {variants[0]: 1.0} for function in functions}] if functions else []
    designs = read_designs(benchmark)
    comparisons = [comparison.pairs for design in designs for comparison in design.comparisons]
    every_pair = ([(one, other)] for i, one in enumerate(variants) for other in variants[:i])
    contrasts = (contrast_of(benchmark, pairs) for pairs in comparisons or every_pair)
    return [contrast for contrast in contrasts if contrast]


def _case(task: Task) -> tuple[str, int, int, int]:
    return task.recipe.series.suite_id, task.dim, task.budget, task.function


def _reason(coming: Round, benchmark: Benchmark) -> str:
    causes = {"variance": coming.for_variance, "the guard against rare results": coming.for_guard}
    parts = []
    for cause, functions in causes.items():
        names = ", ".join(map(benchmark.name, sorted(functions)))
        if 1 < len(functions) == len(coming.runs):
            names = "every function"
        if functions:
            parts.append(f"{cause} on {names}")
    return f"For {'; for '.join(parts)}."


def _account(
    goal: Goal, benchmark: Benchmark, contrasts: Sequence[Contrast], runs: Mapping[int, int]
) -> tuple[str, bool]:
    if not contrasts:
        return f"{benchmark.title}: too few runs succeeded to give an interval.", False
    widest = max(half_width(benchmark, contrast) for contrast in contrasts)
    is_reached = widest <= goal.precision
    verdict = f"precision={goal.precision:g} reached"
    if not is_reached:
        verdict = f"max_runs={goal.max_runs} stopped it short of precision={goal.precision:g}"
    counts = ", ".join(f"{benchmark.name(f)} {number:,}" for f, number in sorted(runs.items()))
    return (
        f"{benchmark.title}: {verdict}. The widest interval is ±{widest:.3g} in "
        f"{benchmark.measure.scaled}. {_uncovered(benchmark, contrasts)}"
        f"Runs of each variant: {counts}. {_price(goal, benchmark, contrasts, runs)}"
    ), is_reached


def _uncovered(benchmark: Benchmark, contrasts: Sequence[Contrast]) -> str:
    """Such as a rival beside a factorial, or a variant whose runs all failed."""
    covered = {v for contrast in contrasts for weights in contrast.values() for v in weights}
    others = [named(variant) for variant in benchmark.variants if variant not in covered]
    return f"That leaves out every comparison with {', '.join(others)}. " if others else ""


def _price(
    goal: Goal, benchmark: Benchmark, contrasts: Sequence[Contrast], runs: Mapping[int, int]
) -> str:
    """What the guard cost, and what the other one would."""
    light, full = (
        guard_cost(benchmark, contrasts, runs, replace(goal, has_full_guard=is_full))
        for is_full in (False, True)
    )
    paid = full if goal.has_full_guard else light
    share = f"about {paid:,}" if paid else "none"
    cost = f"The guard against rare results cost {share} of these {sum(runs.values()):,}."
    if full <= light:
        return cost
    if goal.has_full_guard:
        return f"{cost} runs_guard=light would save about {full - light:,}."
    return (
        f"{cost} For about {full - light:,} more, runs_guard=full is safer where a function is "
        "rarely solved."
    )
