"""The tables of the ablations that `myco-lab ablate` has noted in a store."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.contrasts import Estimate, estimate
from myco_lab.analysis.effects import judge, measure_pairs
from myco_lab.analysis.measures import MEASURES
from myco_lab.analysis.names import readable
from myco_lab.analysis.sentences import Unit, named, setting, verdict_sentence
from myco_lab.store.ablations import (
    PART_SHARE,
    AblationNote,
    Mix,
    parts_of,
    read_notes,
    stations_of,
)

ADDED, REMOVED = "added alone", "taken out"
# What tells one ablation of a benchmark from another.
ENDS = ["variant", "against"]

_QUIET = "no detectable effect"


class Claim(NamedTuple):
    verdict: str
    quantity: str
    sentence: str


class Paths:
    """Claims are corrected over all the benchmarks."""

    def __init__(self, benchmarks: Sequence[Benchmark], store: Path | None) -> None:
        notes = read_notes(store) if store else []
        self._paths = [path for one in benchmarks for path in _paths_in(one, notes)]

    def hold_all_of(self, benchmark: Benchmark) -> bool:
        """Whether the benchmark has no runs but those of one ablation."""
        runs = benchmark.all_runs["run_id"]
        return any(runs.isin(path.run_ids).all() for path in self._paths)

    @cached_property
    def steps(self) -> pd.DataFrame:
        if not self._paths:
            return pd.DataFrame()
        table = pd.concat([path.steps() for path in self._paths], ignore_index=True)
        # What the first runs predict is a family of its own, so idle steps cannot drown it.
        table = pd.concat(judge(own) for _, own in table.groupby("predicted")).sort_index()
        # A group was chosen for looking so. It must show it again, on the fresh seeds.
        gains = table["quantity"].map(lambda name: MEASURES[name].sign) * table["effect"] < 0
        table["together"] &= gains & table["verdict"].isin(["lowers", "raises"])
        sentences = [_step_sentence(row) for row in table.itertuples()]
        return table.drop(columns="apart").assign(sentence=sentences)

    @cached_property
    def totals(self) -> pd.DataFrame:
        table = _judged([path.total() for path in self._paths])
        return table.assign(
            sentence=[
                verdict_sentence(row, named(row.variant), named(row.against))
                for row in table.itertuples()
            ]
        )

    @cached_property
    def differences(self) -> pd.DataFrame:
        return _judged([path.differences() for path in self._paths])


class _Path:
    """One ablation on one benchmark."""

    def __init__(self, benchmark: Benchmark, note: AblationNote, labels: dict[Mix, str]) -> None:
        self._note, self._labels = note, labels
        self._first, self._fresh = benchmark.only(note.first_runs), benchmark.only(note.fresh_runs)
        self.run_ids = [*note.first_runs, *note.fresh_runs]
        self._stations = stations_of(note.steps)
        self._none, self._whole = self._stations[0], self._stations[-1]
        self._key = benchmark.key | {"variant": labels[self._whole], "against": labels[self._none]}

    def steps(self) -> pd.DataFrame:
        pairs = [(after, before) for before, after in pairwise(self._stations)]
        rows = []
        for number, (after, before) in enumerate(pairs, 1):
            first = self._estimate(self._first, after, before)
            rows.append(
                {"step": number, **self._named(after - before), **self._apart(after, before)}
                | {"cumulative": self._estimate(self._fresh, after, self._none).effect}
                | {"first_effect": first.effect, "predicted": first.low * first.high > 0}
            )
        return self._measured(self._fresh, rows, pairs)

    def total(self) -> pd.DataFrame:
        return self._measured(self._fresh, [{}], [(self._whole, self._none)])

    def differences(self) -> pd.DataFrame:
        """No choice was made among these, so the first seeds do not flatter them."""
        rows, pairs = [], []
        for step in self._note.steps:
            for one in (Mix([d.factor]) for d in self._note.differences if d.factor in step):
                ends = {ADDED: (one, self._none), REMOVED: (self._whole - one, self._whole)}
                for end, pair in ends.items():
                    if pair[0] in self._labels:
                        rows.append({**self._named(one), "change": end})
                        pairs.append(pair)
        return self._measured(self._first, rows, pairs) if rows else pd.DataFrame()

    def _named(self, mix: Mix) -> dict[str, str]:
        own = [difference for difference in self._note.differences if difference.factor in mix]
        factors, levels, baselines = (" + ".join(column) for column in zip(*own, strict=True))
        settings = " + ".join(setting(one.factor, one.level) for one in own)
        return {"factor": factors, "level": levels, "baseline": baselines, "setting": settings}

    def _apart(self, after: Mix, before: Mix) -> dict[str, Any]:
        """Whether every part of a step falls far short of the whole, and each member in words."""
        sign, quantity = self._fresh.measure.sign, self._fresh.quantity
        gain = sign * self._estimate(self._fresh, after, before).effect
        together = len(after - before) > 1
        words = {}
        for part in parts_of(after - before):
            outcome = "cannot run"
            if before | part in self._labels:
                alone = self._estimate(self._fresh, before | part, before).effect
                beyond = self._estimate(self._fresh, after, before | part)
                together &= sign * alone > PART_SHARE * gain
                together &= sign * beyond.low < 0 and sign * beyond.high < 0
                unit = Unit(quantity, [alone, gain])
                outcome = "has failed runs" if math.isnan(alone) else unit.change(alone)
            if len(part) == 1:
                words[min(part)] = f"{self._named(part)['setting']} alone: {outcome}"
        apart = (words[d.factor] for d in self._note.differences if d.factor in words)
        return {"together": together, "apart": "; ".join(apart)}

    def _estimate(self, benchmark: Benchmark, mix: Mix, base: Mix) -> Estimate:
        weights = {self._labels[mix]: 1.0, self._labels[base]: -1.0}
        return estimate(benchmark, dict.fromkeys(benchmark.functions_of(weights), weights))

    def _measured(
        self, benchmark: Benchmark, rows: list[dict[str, Any]], pairs: Sequence[tuple[Mix, Mix]]
    ) -> pd.DataFrame:
        comparisons = [[(self._labels[mix], self._labels[base])] for mix, base in pairs]
        names = pd.DataFrame([self._key | row for row in rows])
        return names.join(measure_pairs(benchmark, comparisons)[0])


def _paths_in(benchmark: Benchmark, notes: Sequence[AblationNote]) -> Iterator[_Path]:
    """The latest for each pair of variants, if the reader has kept all its variants."""
    runs, seen = benchmark.all_runs, set()
    for note in notes:
        known = dict(runs[["variant_id", "variant"]].drop_duplicates().to_numpy())
        ends = note.variant_ids[Mix()], note.variant_ids[Mix().union(*note.steps)]
        has_runs = all(runs["run_id"].isin(ids).any() for ids in (note.first_runs, note.fresh_runs))
        if has_runs and ends not in seen and known.keys() >= {*note.variant_ids.values()}:
            seen.add(ends)
            yield _Path(benchmark, note, {mix: known[i] for mix, i in note.variant_ids.items()})


def _judged(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    filled = [table for table in tables if not table.empty]
    return judge(pd.concat(filled, ignore_index=True)) if filled else pd.DataFrame()


def _step_sentence(row: Any) -> str:
    before = "the step before" if row.step > 1 else named(row.against)
    note = ""
    if row.together:
        note = f"{row.factor.replace(' + ', ' and ')} work only together ({row.apart})."
    elif row.apart:
        note = f"These seeds do not confirm that its parts need each other ({row.apart})."
    return verdict_sentence(row, row.setting, before, note)


def signed(effect: float, quantity: str) -> str:
    """A measure that spans only 0 to 1 needs a digit more."""
    return f"{effect:+.{2 if MEASURES[quantity].scale == 'log' else 3}f}"


def path_claims(totals: pd.DataFrame, steps: pd.DataFrame) -> Iterator[Claim]:
    """A benchmark's ablations in words: each as a whole, and then the steps that count."""
    for total in totals.itertuples():
        yield Claim(total.verdict, total.quantity, total.sentence)
        own = steps[(steps[ENDS] == [total.variant, total.against]).all(axis=1)]
        if len(own) == 1 and " + " not in own["factor"].item():
            continue  # The step is the whole.
        is_quiet = own["verdict"].isin([_QUIET, "identical"]) & (own["wins"] + own["losses"] == 0)
        for row in own[~is_quiet].itertuples():
            yield Claim(row.verdict, row.quantity, f"Step {row.step}: {row.sentence}")
        if is_quiet.any():
            names = ", ".join(own["setting"][is_quiet])
            text = readable(f"No detectable effect at their steps: {names}.")
            yield Claim(_QUIET, total.quantity, text)
