"""Runs variants on the problems of an audit. See docs/how-to/audit.md."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd

from myco_lab.analysis.audit.verdicts import COMPARISONS
from myco_lab.config.composition import Sweep
from myco_lab.config.plan import Plan, chosen_numbers, plan_sweep
from myco_lab.config.settings import Job, read_value, with_settings
from myco_lab.config.variants import chosen_option
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.interfaces import DEFAULTS
from myco_lab.core.slots.registry import path_of
from myco_lab.problems.probes import FUNCTION_NAMES, Change, Probes
from myco_lab.store.labels import variant_labels
from myco_lab.store.records import Record
from myco_lab.studies.command_line import require_one_value

USUAL_RUNS = 15
# With fewer, no result could be rare enough to raise an alarm.
FEWEST_RUNS = 5

# An ellipsoid shows little until the search has had time to find its axes.
_BUDGETS = {"ellipsoid": 5}
# A run on the random function gives one point, and a distribution needs many.
_RANDOM_RUNS = 7


class Audit(NamedTuple):
    """The runs for one dimension and budget."""

    dim: int
    budget: int
    plan: Plan


def plan_audits(sweep: Sweep) -> list[Audit]:
    require_one_value(sweep, "seeds", "seed_offset")
    jobs: dict[tuple[int, int], list[Job]] = {}
    for job in sweep.jobs:
        _check(job)
        for dim in chosen_numbers(job, "dims", Probes()):
            budget = read_value("budget", job["budget"]) or Probes().budget(dim)
            jobs.setdefault((dim, budget), []).extend(_probe_jobs(job, dim, budget))
    return [Audit(*size, plan_sweep(own, sweep.wider)) for size, own in jobs.items()]


def audit_runs(audits: Sequence[Audit], perform: Callable[[Plan], list[Record]]) -> pd.DataFrame:
    """A row for each run, with its error on the unchanged function."""
    labels = variant_labels(recipe.series for audit in audits for recipe in audit.plan.recipes)
    rows = []
    for audit in audits:
        for record in perform(audit.plan):
            label = labels[record.series.variant_id]
            change = record.series.suite_settings["suite.change"]
            if record.value is None:
                raise UsageError(f"a run of {label} failed, so it has no verdict: {record.failure}")
            case = label, audit.dim, audit.budget, change, record.function, record.run
            rows.append((*case, Probes(change).unchanged(record.value), record.best_x))
    columns = ["variant", "dim", "budget", "change", "function", "run", "error", "best_x"]
    return pd.DataFrame(rows, columns=columns)


def _check(job: Job) -> None:
    has_suite = chosen_option(job, "suite") != DEFAULTS["suite"]
    if has_suite or read_value("functions", job["functions"]):
        raise UsageError("an audit has problems of its own: leave out suite, objective, functions")
    runs = read_value("runs", job["runs"])
    if runs == "auto" or runs < FEWEST_RUNS:
        raise UsageError(f"an audit needs a number of runs, at least {FEWEST_RUNS}, not {runs}")


def _probe_jobs(job: Job, dim: int, budget: int) -> list[Job]:
    cases: dict[tuple[Change, int], dict[str, int]] = {
        (change, function): {"budget": budget * _BUDGETS.get(FUNCTION_NAMES[function], 1)}
        for comparison in COMPARISONS
        for change in (comparison.reference, comparison.changed)
        for function in comparison.functions
    }
    cases["random", 1] = {"budget": budget, "runs": _RANDOM_RUNS * read_value("runs", job["runs"])}
    problem = {"suite": path_of(Probes), "dims": [dim]}
    return [
        with_settings(job, {**problem, "suite.change": change, "functions": [function], **size})
        for (change, function), size in cases.items()
    ]
