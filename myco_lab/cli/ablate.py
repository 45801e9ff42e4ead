"""`myco-lab ablate`: takes an ablation to its report, and tells the user as it goes."""

import math
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from myco_lab.analysis import Analysis
from myco_lab.analysis.benchmark import KEY_COLUMNS
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.interface import parts_of
from myco_lab.analysis.measures import MEASURES
from myco_lab.analysis.names import readable
from myco_lab.analysis.paths import ADDED, ENDS, REMOVED, path_claims, signed
from myco_lab.analysis.sentences import indented
from myco_lab.cli.resumable import resumable
from myco_lab.cli.tables import print_table
from myco_lab.config.flags import folders_of
from myco_lab.config.session import hydra_session
from myco_lab.core.errors import unknown
from myco_lab.core.tables import printable
from myco_lab.core.words import count
from myco_lab.store.frames import load_runs
from myco_lab.studies.ablation import USUAL_RUNS, Ablation
from myco_lab.studies.command_line import compose_study
from myco_lab.studies.runner import Runner


def main(arguments: Namespace) -> int:
    with hydra_session(folders_of(arguments)):
        _ablate(arguments.settings, arguments.against, arguments.measure, arguments.output)
    return 0


def _ablate(
    words: Sequence[str], against: str | None, measure: str | None, folder: Path | None
) -> None:
    if measure and measure not in MEASURES:
        raise unknown("measure", measure, MEASURES)
    sweep = compose_study(words, Path("results", "ablate"), f"runs={USUAL_RUNS}")
    ablation = Ablation(Runner(sweep), against, measure)
    _announce(ablation, sweep.store)
    if sweep.options["dry_run"]:
        return
    with resumable():
        note = ablation.explain(_say)
    for mix, fault in ablation.faults.items():
        _say(f"{ablation.against} with {ablation.name(mix)} cannot run, and is left out: {fault}")

    runs = load_runs(sweep.store)
    own = runs[runs["run_id"].isin([*note.first_runs, *note.fresh_runs])]
    analysis = Analysis(own, store=sweep.store, measure=measure)
    parts = parts_of(analysis)
    titles = {(*part.benchmark.key.values(),): part.benchmark.title for part in parts}
    _print_answer(titles, *map(analysis.table, ("path_total", "path", "differences")))
    _print_cautions(parts)
    _say("\nDrawing the figures...")
    title = f"Myco Lab ablation: {readable(ablation.label)} against {readable(ablation.against)}"
    _say(f"Wrote {analysis.write_report(folder or sweep.store / 'report', title=title)}")


def _say(line: str) -> None:
    print("\n".join(map(printable, line.split("\n"))), flush=True)


def _announce(ablation: Ablation, store: Path) -> None:
    for note in ablation.notes:
        _say(note)
    differences = ablation.differences.all
    label, against = readable(ablation.label), readable(ablation.against)
    _say(f"{label} has {count(len(differences), 'difference')} from {against}:\n")
    rows = [[readable(text) for text in (d.factor, d.baseline, d.level)] for d in differences]
    print_table(("factor", "from", "to"), rows, texts=3)
    size = len(differences)
    fewest = min(2 * size + 2, 2**size)
    most = max(fewest, min(size * (size + 3) // 2 - 1, 2**size))
    variants = f"{fewest}" if fewest == most else f"{fewest} to about {most}"
    _say(
        f"\nThe search tries {variants} variants, of {count(ablation.runs_of_a_variant, 'run')} "
        f"each. Then the path runs again on fresh seeds. Runs are stored in {store}."
    )
    if ablation.goal:
        _say(str(ablation.goal))


def _print_answer(
    titles: Mapping[tuple[object, ...], str],
    totals: pd.DataFrame,
    steps: pd.DataFrame,
    differences: pd.DataFrame,
) -> None:
    """Each benchmark's latest ablation, which is the one just made."""
    keys = [*KEY_COLUMNS, *ENDS]
    for _, total in totals.drop_duplicates(list(KEY_COLUMNS)).iterrows():
        own_total, own_steps, ends = (
            table[(table[keys] == total[keys]).all(axis=1)] if len(table) else table
            for table in (totals, steps, differences)
        )
        measure = MEASURES[total["quantity"]]
        title = titles[tuple(total[list(KEY_COLUMNS)])]
        _say(
            f"\n{title}. Changes in "
            f"{measure.scaled}, with 95% intervals; {measure.better} is better.\n"
        )
        _print_differences(ends)
        rows = [
            (
                row.step,
                readable(row.setting),
                "only together" if row.together else row.verdict,
                _interval(row),
                signed(row.cumulative, row.quantity),
            )
            for row in own_steps.itertuples()
        ]
        print_table(("step", "change", "verdict", "on fresh seeds", "so far"), rows, texts=3)
        for claim in path_claims(own_total, own_steps):
            _say(f"\n{indented(claim.sentence)}")


def _print_cautions(parts: Sequence[Findings]) -> None:
    # The report imports matplotlib, which a dry run or a refusal need not wait for.
    from myco_lab.analysis.report.answer import cautions

    for part in parts:
        for caution in cautions(part):
            _say(f"\nNote: {caution}")


def _print_differences(ends: pd.DataFrame) -> None:
    cells = {(row.setting, row.change): _interval(row) for row in ends.itertuples()}
    rows = [
        (readable(name), *(cells.get((name, end), "cannot run") for end in (ADDED, REMOVED)))
        for name in dict.fromkeys(name for name, _ in cells)
    ]
    if rows:
        print_table(("difference", ADDED, REMOVED), rows)
        print()


def _interval(row: Any) -> str:
    effect, low, high = (signed(x, row.quantity) for x in (row.effect, row.low, row.high))
    return effect if math.isnan(row.low) else f"{effect} [{low}, {high}]"
