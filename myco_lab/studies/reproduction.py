"""Makes a store's runs again, from the store alone. See docs/how-to/reproduce.md."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from pathlib import Path

from myco_lab.config.plan import Task
from myco_lab.config.recipes import Recipe
from myco_lab.core.errors import UsageError
from myco_lab.core.version import RESULTS_VERSION
from myco_lab.execution.pool import run_locally
from myco_lab.execution.save_runs import keep_runs
from myco_lab.execution.single_run import FinishedRun
from myco_lab.execution.warm_up import warm_up
from myco_lab.store.ablations import ENDING
from myco_lab.store.contents import Writer, read_store
from myco_lab.store.files import files_of
from myco_lab.store.identity import run_identity
from myco_lab.store.labels import suite_labels, variant_labels
from myco_lab.store.provenance import Bundle, copy_provenance, read_bundles
from myco_lab.store.records import Record, Series
from myco_lab.studies.progress import Progress
from myco_lab.studies.provenance import PYTHON
from myco_lab.studies.restoring import restored
from myco_lab.user_code.tracebacks import explain


@dataclass(eq=False)
class Group:
    """The runs of a variant on a suite, and what came of making them again."""

    label: str
    series: Series
    runs: list[Record]
    bundles: list[Bundle]  # Any of them may be the one that rebuilds it.
    lack: str = ""  # What the store never had.
    fault: str = ""  # What went wrong with what it has.
    pairs: list[tuple[Record, Record]] = field(default_factory=list)  # Stored, and new.


class Reproduction:
    """Making one only reads the store."""

    def __init__(self, store: Path, sample: int | None = None) -> None:
        self._store = store.resolve()
        self._is_whole = sample is None
        contents = read_store(store)
        bundles, self.damaged = read_bundles(store)
        self.damaged_lines = contents.damaged_lines
        variants, suites = variant_labels(contents.series), suite_labels(contents.series)
        # The latest name that a variant was given goes into the new store too.
        self._named = [series for series in contents.series if series.named]
        runs = defaultdict(list)
        for record in contents.runs.values():
            if record.failure is None:
                runs[record.series.variant_id, record.series.suite_id].append(record)
        self.failed_before = len(contents.runs) - sum(map(len, runs.values()))
        self.groups = [
            _group(f"{variants[variant]} on {suites[suite]}", own, bundles)
            for (variant, suite), own in runs.items()
        ]
        if sample is not None:
            _keep_sample(self.wanted, sample)

    @property
    def wanted(self) -> list[Group]:
        return [group for group in self.groups if group.runs and not (group.lack or group.fault)]

    def perform(self, output: Path, workers: int) -> None:
        waiting = self.wanted
        endings = [ENDING] if self._is_whole else []
        copy_provenance(self._store, output, *endings)
        with Writer(output, planned=sum(len(group.runs) for group in waiting)) as writer:
            if built_in := [group for group in waiting if not group.bundles]:
                self._attempt(built_in, None, output, writer, workers)
            for bundle in _each_once(chain(*(group.bundles for group in waiting))):
                if groups := [g for g in waiting if bundle in g.bundles and not g.pairs]:
                    self._attempt(groups, bundle, output, writer, workers)
            made = {group.series.variant_id for group in waiting if group.pairs}
            for series in self._named:
                if series.variant_id in made:
                    writer.add(series)
        for group in waiting:
            if group.fault and (lack := _lack_of_files(group.bundles)):
                group.lack, group.fault = lack, ""

    def _attempt(
        self, groups: list[Group], bundle: Bundle | None, output: Path, writer: Writer, workers: int
    ) -> None:
        recipes: dict[Group, Recipe] = {}
        try:
            with restored(self._store, bundle, output) as code:
                for group in groups:
                    try:
                        recipes[group] = code.recipe(group.series)
                        group.fault = ""
                    except Exception as error:
                        group.fault = _cause(error)
                setup = code.setup(list(recipes.values()), bool(files_of(self._store, "traces")))
                stored = {run.run_id: (group, run) for group in recipes for run in group.runs}
                tasks = [Task._make((recipes[g], *run[1:7])) for g, run in stored.values()]
                warm_up(tasks)
                with Progress(tasks, is_step=True) as progress:
                    watch = _pairing(stored, progress)
                    keep_runs(run_locally(tasks, setup, workers), writer, False, watch)
        except Exception as error:  # A store's code may raise anything.
            for group in groups:
                group.fault = group.fault or _cause(error)


def _pairing(
    stored: dict[str, tuple[Group, Record]], progress: Progress
) -> Callable[[list[FinishedRun]], None]:
    def watch(outcomes: list[FinishedRun]) -> None:
        for outcome in outcomes:
            group, before = stored[outcome.record.run_id]
            group.pairs.append((before, outcome.record))
        progress.update([outcome.record for outcome in outcomes])

    return watch


def _cause(error: Exception) -> str:
    return str(error) if isinstance(error, UsageError) else explain(error)


def _each_once(bundles: Iterable[Bundle]) -> list[Bundle]:
    return list({id(bundle): bundle for bundle in bundles}.values())


def _group(label: str, runs: list[Record], bundles: Sequence[Bundle]) -> Group:
    series = runs[0].series
    own = [bundle for bundle in bundles if bundle.serves(series)]
    group = Group(label, series, runs, [bundle for bundle in own if not _obstacle(bundle)])
    if not series.results_version:
        group.lack = "they were imported"
    elif any(run.run_id != run_identity(series, *run[2:7]) for run in runs):
        group.fault = "a run's function, dimension, seed or budget is not the one that made it"
    elif series.results_version != RESULTS_VERSION:
        release = series.versions.get("myco_lab", "of that time")
        group.lack = f"the built-in numerics have changed since; use Myco Lab {release}"
    elif own and not group.bundles:
        group.lack = _obstacle(own[0])
    elif not own and (series.source or series.suite_source):
        group.lack = f"the store has no copy of the code of {_own_parts(series)}"
    return group


def _obstacle(bundle: Bundle) -> str:
    """Why it is no use to try."""
    if bundle.parcel and bundle.python != PYTHON:
        return f"the code of its notebook or script needs {bundle.python}, and this is {PYTHON}"
    has_code = bundle.parcel if bundle.live else bundle.files
    return "" if has_code else _lack_of_files([bundle])


def _lack_of_files(bundles: Sequence[Bundle]) -> str:
    if not bundles or not bundles[0].left_out:
        return ""
    names = (f"{name} ({reason})" for name, reason in bundles[0].left_out.items())
    return f"the store has no copy of {', '.join(names)}"


def _own_parts(series: Series) -> str:
    parts = [f"{kind}={series.settings.get(kind)}" for kind in series.sources]
    if series.source and not parts:
        parts.append("its own components")
    if series.suite_source:
        settings = series.suite_settings
        parts.append(settings.get("suite.objective") or f"suite={settings.get('suite')}")
    return ", ".join(parts)


def _keep_sample(groups: Sequence[Group], size: int) -> None:
    """Takes from each group in turn. Ids are hashes, so their order is random and repeatable."""
    shuffled = sorted(sorted(run.run_id for run in group.runs) for group in groups)
    in_turn = [run_id for turn in zip_longest(*shuffled) for run_id in turn if run_id]
    chosen = set(in_turn[:size])
    for group in groups:
        group.runs = [run for run in group.runs if run.run_id in chosen]
