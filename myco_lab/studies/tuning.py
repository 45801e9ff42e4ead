"""Searches an algorithm's settings with Optuna, for those that most often beat some rivals.

Optuna's draws depend only on the seed and on earlier scores, and the store keeps every run. So a
search resumes by starting again: it replays its finished trials without running them.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

from myco_lab.analysis.order import place_of
from myco_lab.config.plan import Plan, plan_sweep
from myco_lab.config.recipes import changed_settings
from myco_lab.config.settings import Job, read_value, with_settings
from myco_lab.config.variants import variant_of
from myco_lab.core.errors import UsageError
from myco_lab.store.records import Record
from myco_lab.studies.command_line import with_variant
from myco_lab.studies.search_space import SearchSpace

FINALISTS = 4
# The final has this many times a trial's runs, all of them new.
FINAL_RUNS = 3

Standing = tuple[float, ...]
Standings = dict[object, list[Standing]]


class Candidate(NamedTuple):
    """`drawn` is what differs from the start. A `fault` says why it could not run.

    On a niching suite, `peaks` is the runs' mean peak ratio and F1.
    """

    number: int
    drawn: dict[str, Any]
    score: float
    fault: str = ""
    peaks: tuple[float, ...] = ()
    infeasible: float = 0.0  # The share of its runs.

    @property
    def merit(self) -> tuple[bool, float, float]:
        """Feasibility comes first: where all runs lose to the rivals, the score cannot see it."""
        return not self.fault, -self.infeasible, self.score


def standing(record: Record) -> Standing:
    """Lower is better. As in the competition, runs that reach the optimum rank by speed."""
    violation, outcome = place_of(record)
    if violation:
        return violation, outcome
    if peaks := _peaks(record):
        return 0, -peaks[0], -peaks[1]
    is_solved = record.optimum is not None and outcome == 0
    return 0, outcome, record.evaluations if is_solved else 0


def winner(finalists: Sequence[Candidate]) -> Candidate:
    return max(finalists, key=lambda finalist: finalist.merit)


def share_won(ours: Standings, theirs: Standings) -> float:
    """The chance that our run beats theirs, ties counting half, averaged over the problems."""
    shares = []
    for case in ours:
        duels = product(ours[case], theirs[case])
        shares.append(fmean(_win(one, other) for one, other in duels))
    return fmean(shares)


def _win(one: Standing, other: Standing) -> float:
    if one == other:
        return 0.5
    return 1.0 if one < other else 0.0


@dataclass
class Tuning:
    """`jobs` are the training problems, with the starting variant. `perform` gets a plan's runs."""

    jobs: Sequence[Job]
    space: SearchSpace
    perform: Callable[[Plan], list[Record]]

    def __post_init__(self) -> None:
        self._rivals: Standings = defaultdict(list)

    def plan_rival(self, rival: Job) -> Plan:
        """A rival takes none of the start's settings, and has the runs of a trial and the final."""
        return self._plan([with_variant(job, rival) for job in self.jobs], {}, 1 + FINAL_RUNS)

    def meet(self, rival: Plan) -> None:
        records = self.perform(rival)
        if failure := next((record.failure for record in records if record.failure), None):
            raise UsageError(
                f"a run of the rival {rival.recipes[0].series.label} failed: {failure}"
            )
        for case, standings in _by_case(records).items():
            self._rivals[case] += standings

    def trials(self, count: int, seed: int) -> Iterator[Candidate]:
        study = _new_study(seed)
        study.enqueue_trial(self.space.start_point())
        for number in range(1, count + 1):
            trial = study.ask()
            drawn = self.space.draw(trial)
            try:
                plan = self._plan(self.jobs, drawn, 1)
            except UsageError as error:  # Such as two parameters that rule each other out.
                candidate = Candidate(number, drawn, 0.0, str(error))
            else:
                candidate = self._judge(number, drawn, plan)
            study.tell(trial, candidate.score - candidate.infeasible)
            yield candidate

    def finalists(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        """The start, as number 0, and the best trials that differ."""
        if all(candidate.fault for candidate in candidates):
            raise UsageError(f"every trial failed; the first: {candidates[0].fault}")
        finalists = {repr(self.settings({})): Candidate(0, {}, math.nan)}
        for candidate in sorted(candidates, key=lambda candidate: candidate.merit, reverse=True):
            if len(finalists) <= FINALISTS and not candidate.fault:
                finalists.setdefault(repr(self.settings(candidate.drawn)), candidate)
        return list(finalists.values())

    def final(self, finalist: Candidate) -> Candidate:
        """Judged again on new runs: the score that it was chosen for flatters it."""
        used = {task.run_id for task in self._plan(self.jobs, finalist.drawn, 1).tasks}
        plan = self._plan(self.jobs, finalist.drawn, 1 + FINAL_RUNS)
        tasks = [task for task in plan.tasks if task.run_id not in used]
        return self._judge(finalist.number, finalist.drawn, Plan(plan.recipes, tasks, []))

    def settings(self, drawn: Mapping[str, object]) -> dict[str, Any]:
        """All that differs from the defaults, so that a preset stands on its own."""
        job = with_settings(self.jobs[0], self.space.settings(drawn))
        return changed_settings(variant_of(job))

    def _plan(self, jobs: Sequence[Job], drawn: Mapping[str, object], times: int) -> Plan:
        """With `times` the runs of a trial."""
        settings = self.space.settings(drawn)
        changed = [
            with_settings(job, settings | {"runs": times * read_value("runs", job["runs"])})
            for job in jobs
        ]
        return plan_sweep(changed, [*self.jobs, *self.space.widest(self.jobs[0])])

    def _judge(self, number: int, drawn: dict[str, Any], plan: Plan) -> Candidate:
        records = self.perform(plan)
        fault = next((record.failure for record in records if record.failure), "")
        scored = filter(None, map(_peaks, records))
        peaks = tuple(fmean(column) for column in zip(*scored, strict=True))
        score = share_won(_by_case(records), self._rivals)
        infeasible = fmean(record.violation > 0 for record in records)
        return Candidate(number, drawn, score, fault, peaks, infeasible)


def _peaks(record: Record) -> tuple[float, ...]:
    extras = record.extras or {}
    return (extras["peak_ratio"], extras["f1"]) if "peak_ratio" in extras else ()


def _by_case(records: Sequence[Record]) -> Standings:
    standings: Standings = defaultdict(list)
    for record in records:
        case = record.series.suite_id, record.function, record.dim, record.budget
        standings[case].append(standing(record))
    return standings


def require_optuna() -> Any:
    try:
        import optuna
    except ImportError:
        raise UsageError("tuning needs Optuna: pip install optuna") from None
    return optuna


def _new_study(seed: int) -> Any:
    optuna = require_optuna()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    return optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=seed))
