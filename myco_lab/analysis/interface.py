"""The public face of the analysis."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from myco_lab.analysis.benchmark import KEY_COLUMNS
from myco_lab.analysis.columns import columns_of
from myco_lab.analysis.findings import Findings, Study, judged
from myco_lab.analysis.names import find
from myco_lab.analysis.sentences import pair_sentence
from myco_lab.analysis.view import View
from myco_lab.core.errors import UsageError, unknown
from myco_lab.store.frames import load_runs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NEEDED = (
    *("run_id", "variant", "algorithm", "settings", "suite_label", "function", "dim", "run"),
    *("seed", "budget", "results_version", "status", "failure", "value", "error"),
    *("evaluations", "checkpoints", "source"),
)


class Analysis:
    """The tables and figures of a store, or of a frame from `load_runs`. See docs/how-to/report.md.

    A frame holds no traces: pass its `store` too for the mechanisms over a run.
    `measure` is what runs are compared by: "error", "aocc", "peak_ratio" or "f1". `at` reads them
    after that many evaluations. Every variant is set against `baseline`. `variants`, `functions`
    and `dims` keep only those. `labels` renames variants, as in `{"paper": "Myco"}`.
    """

    def __init__(
        self,
        runs: str | Path | pd.DataFrame,
        *,
        store: str | Path | None = None,
        measure: str | None = None,
        at: int | None = None,
        baseline: str | None = None,
        variants: Iterable[str] | None = None,
        functions: Iterable[int] | None = None,
        dims: Iterable[int] | None = None,
        labels: Mapping[str, str] | None = None,
    ) -> None:
        view = View.checked(measure, at, baseline, variants, functions, dims)
        if not isinstance(runs, pd.DataFrame):
            store, runs = runs, load_runs(runs)
            if runs.empty:
                raise UsageError(f"{store} holds no runs")
        if missing := [column for column in _NEEDED if column not in runs]:
            raise UsageError(f"the frame lacks these columns of load_runs: {', '.join(missing)}")
        if runs.empty:
            raise UsageError("the frame holds no runs")
        view, runs = view.rename(runs, labels or {})
        # A run counted twice would narrow every interval.
        self._study = Study(runs.drop_duplicates("run_id"), Path(store) if store else None, view)

    def table(self, name: str) -> pd.DataFrame:
        """The table for every benchmark, which its first four columns name. It may be empty."""
        table = self._study.gather(lambda part: part[name])
        return pd.DataFrame(columns=columns_of(name)) if table.empty else table

    def compare(self, variant: str, baseline: str) -> pd.DataFrame:
        """Any two variants, whatever they differ in: a row for each benchmark that has both."""
        study = self._study
        names = {study.view.stored(v): v for part in study.parts for v in part.benchmark.variants}
        variant, baseline = names[find(variant, names)], names[find(baseline, names)]

        def measure(part: Findings) -> pd.DataFrame:
            has_both = {variant, baseline} <= {*part.benchmark.variants}
            return part.measure_variants([(variant, baseline)] if has_both else [])

        table = self._study.gather(measure)
        if table.empty:
            raise UsageError(f'"{variant}" and "{baseline}" were never run on one benchmark')
        return judged(table, pair_sentence)

    def figure(self, name: str, **benchmark: object) -> Figure:
        """A new figure. Where there are several benchmarks, choose one, as with `dim=10`."""
        from myco_lab.analysis.figures import figures_of

        available = figures_of(self._choose(benchmark))
        if name not in available:
            raise unknown("figure for these runs", name, available)
        return available[name]()

    def verdicts(self) -> str:
        """The answer in words, with its cautions, as `myco-lab report` prints it."""
        from myco_lab.analysis.report.answer import in_plain_text

        self._study.prepare("pairwise_by_function", "summary")
        return "\n\n".join(map(in_plain_text, self._study.parts))

    def write_report(self, folder: str | Path, *, title: str = "Myco Lab report") -> Path:
        """Writes the page, with its figures and tables beside it, and returns the page's path."""
        from myco_lab.analysis.report import write_report

        return write_report(self._study, Path(folder).expanduser(), title)

    def _choose(self, wanted: dict[str, object]) -> Findings:
        for column in wanted:
            if column not in KEY_COLUMNS:
                raise unknown("keyword", column, KEY_COLUMNS)
        parts = self._study.parts
        matches = [part for part in parts if wanted.items() <= part.benchmark.key.items()]
        if len(matches) != 1:
            raise UsageError(
                f"{len(matches)} benchmarks match; choose one by {', '.join(KEY_COLUMNS)} from: "
                + "; ".join(part.benchmark.title for part in matches or parts)
            )
        return matches[0]
