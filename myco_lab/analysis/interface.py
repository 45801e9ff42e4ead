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
    """The statistics, tables and figures of `myco-lab report`, for scripts and notebooks.

    Runs are compared within a benchmark, which is one suite at one dimension, budget and results
    version. For how to read the results, see docs/how-to/report.md.

    Args:
        runs: A store's path, or a frame from `load_runs` or `run`.
        store: The store that the frame came from. A frame holds no traces, so the table and the
            figure `mechanisms_over_run` need it.
        measure: What to compare runs by: `"error"`, `"aocc"` (the area over the convergence curve),
            `"peak_ratio"` or `"f1"`. None means the error, or the peak ratio on a niching suite.
        at: Judge the runs after this many evaluations, instead of at their end.
        baseline: The label of the variant to set every other against. None leaves the choice to
            the lab; see docs/explanation/report-method.md.
        variants: The labels of the variants to keep, besides `baseline`. None keeps all.
        functions: The numbers of the functions to keep. None keeps all.
        dims: The dimensions to keep. None keeps all.
        labels: Names to show in place of the variants' labels, as in `{"paper": "Myco"}`.

    Examples:
        >>> import myco_lab
        >>> from myco_lab.analysis import Analysis
        >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
        2 variants, 10 runs: ...
        >>> analysis = Analysis("trial", labels={"paper": "Myco", "roi=off": "No ROI"})
        >>> sorted(analysis.table("ranks").variant)
        ['Myco', 'No ROI']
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
        """Computes one of the report's tables.

        Args:
            name: The table's name, such as `"effects"`, `"ranks"` or `"summary"`. For all names and
                columns, see docs/reference/tables.md.

        Returns:
            A pandas frame that covers every benchmark, which its first four columns name. A table
            that does not apply to these runs has its columns and no rows.

        Examples:
            >>> import myco_lab
            >>> from myco_lab.analysis import Analysis
            >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
            2 variants, 10 runs: ...
            >>> Analysis(runs).table("effects")[["factor", "level", "baseline"]]
              factor level baseline
            0    roi    on      off
        """
        table = self._study.gather(lambda part: part[name])
        return pd.DataFrame(columns=columns_of(name)) if table.empty else table

    def compare(self, variant: str, baseline: str) -> pd.DataFrame:
        """Compares any two variants, however many settings they differ in.

        Args:
            variant: The label of the variant to judge.
            baseline: The label of the variant to set it against.

        Returns:
            A pandas frame with a row for each benchmark that has both, and the columns of the table
            `against_baseline`. Its p-values are corrected for this one pair alone.

        Examples:
            >>> import myco_lab
            >>> from myco_lab.analysis import Analysis
            >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
            2 variants, 10 runs: ...
            >>> Analysis(runs).compare("roi=off", "paper").differences.tolist()
            ['roi: off against on']
        """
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
        """Draws one of the report's figures.

        Args:
            name: The figure's name, such as `"effects"` or `"convergence"`. For all names, see
                docs/reference/tables.md.
            **benchmark: Which benchmark to draw, if the runs cover several. Choose it by `suite`,
                `dim`, `budget` or `results_version`, as in `dim=10`.

        Returns:
            A new matplotlib `Figure`. pyplot does not know it, so `plt.show()` does not show it.

        Examples:
            >>> import myco_lab
            >>> from myco_lab.analysis import Analysis
            >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
            2 variants, 10 runs: ...
            >>> Analysis(runs).figure("convergence", dim=10).savefig("convergence.pdf")
        """
        from myco_lab.analysis.figures import figures_of

        available = figures_of(self._choose(benchmark))
        if name not in available:
            raise unknown("figure for these runs", name, available)
        return available[name]()

    def verdicts(self) -> str:
        """Says in words what the runs show, with any cautions.

        Returns:
            The text that `myco-lab report` prints. Its wording may change in a later release.

        Examples:
            >>> import myco_lab
            >>> from myco_lab.analysis import Analysis
            >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
            2 variants, 10 runs: ...
            >>> print(Analysis(runs).verdicts())
            cec2022, D=10, 1,000 evaluations
            ...
        """
        from myco_lab.analysis.report.answer import in_plain_text

        self._study.prepare("pairwise_by_function", "summary")
        return "\n\n".join(map(in_plain_text, self._study.parts))

    def write_report(self, folder: str | Path, *, title: str = "Myco Lab report") -> Path:
        """Writes the report as a web page, with its figures and tables beside it.

        Args:
            folder: Where to write. The files of an earlier report there are replaced.
            title: The page's title.

        Returns:
            The page's path.

        Examples:
            >>> import myco_lab
            >>> from myco_lab.analysis import Analysis
            >>> runs = myco_lab.run("roi=on,off", "functions=1", "budget=1000", "store=trial")
            2 variants, 10 runs: ...
            >>> Analysis("trial").write_report("report", title="Does ROI help?").as_posix()
            'report/index.html'
        """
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


def parts_of(analysis: Analysis) -> list[Findings]:
    """Each benchmark's findings, for a command that prints its own answer."""
    return analysis._study.parts
