"""Writes the page, with its figures and tables beside it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from myco_lab.analysis.benchmark import MIN_RUNS
from myco_lab.analysis.contrasts import RESAMPLES
from myco_lab.analysis.figures import figures_of, style
from myco_lab.analysis.findings import Findings, Study
from myco_lab.analysis.names import readable_table
from myco_lab.analysis.pages import Page, embedded
from myco_lab.analysis.report import commands, methods
from myco_lab.analysis.report.answer import Statement, cautions, heading, statements
from myco_lab.analysis.report.contents import ANSWER, RECORD, Item, contents
from myco_lab.analysis.report.typeset import to_latex
from myco_lab.analysis.text import file_names, write_csv
from myco_lab.core.cores import on_all_cores
from myco_lab.core.tables import Table

_FOLDERS = ("figures", "tables", "methods")
_PIXELS_AN_INCH = 140


@dataclass
class _Written:
    table: Table | None = None
    image: str = ""
    width: int = 0
    links: dict[str, str] = field(default_factory=dict)


@dataclass
class _Block:
    item: Item
    written: _Written = field(default_factory=_Written)


@dataclass
class _Record:
    """What a reader needs to describe a benchmark's runs, and to repeat them."""

    paragraph: str
    script: str
    settings: dict[str, str]
    versions: dict[str, str]
    stem: str


@dataclass
class _Chapter:
    title: str
    size: str
    statements: list[Statement]
    cautions: list[str]
    sections: dict[str, list[_Block]]
    record: _Record


def write_report(study: Study, folder: Path, title: str) -> Path:
    return Page("report", folder).write(partial(_fill, study, title))


def _fill(study: Study, title: str, folder: Path) -> dict[str, Any]:
    for name in _FOLDERS:
        (folder / name).mkdir()
    study.prepare("mechanisms_over_run", "ablation", "main_effects")
    prefixes = file_names(part.benchmark.stem for part in study.parts)
    chapters, tasks = [], []
    for part in study.parts:
        prefix = prefixes[part.benchmark.stem]
        chapter = _chapter(part, folder, prefix)
        chapters.append(chapter)
        blocks = [block for section in chapter.sections.values() for block in section]
        figures = figures_of(part)
        names = file_names(block.item.name for block in blocks)
        for block in blocks:
            draw = figures.get(block.item.name) if block.item.drawn else None
            stem = f"{prefix}_{names[block.item.name]}"
            tasks.append((block, partial(_write_item, block.item, draw, folder, stem)))
    for (block, _), written in zip(tasks, on_all_cores([task for _, task in tasks]), strict=True):
        block.written = written
    return {
        "title": title,
        "chapters": chapters,
        "answer": ANSWER,
        "record": RECORD,
        "command": study.view.command(str(study.store or "STORE")),
        "min_runs": MIN_RUNS,
        "resamples": RESAMPLES,
    }


def _chapter(part: Findings, folder: Path, prefix: str) -> _Chapter:
    blocks = {section: [*map(_Block, items)] for section, items in contents(part).items()}
    benchmark = part.benchmark
    size = (
        f"Variants: {len(benchmark.variants):,}. Functions: {len(benchmark.functions):,}. "
        f"Runs: {len(benchmark.runs) + len(benchmark.failed):,}."
    )
    record = _record(part, folder, f"methods/{prefix}")
    return _Chapter(heading(part), size, statements(part), cautions(part), blocks, record)


def _record(part: Findings, folder: Path, stem: str) -> _Record:
    texts, script = methods.files(part), commands.script(part)
    paragraph = texts["txt"].strip()
    for kind, text in (texts | {"sh": script}).items():
        if text or kind == "bib":  # A paper that names it should compile, even with no entry.
            (folder / f"{stem}.{kind}").write_text(text, "utf-8")
    settings = {v: " ".join(commands.words(own)) for v, own in part.benchmark.settings.items()}
    return _Record(paragraph, script, settings, methods.versions(part.benchmark), stem)


def _write_item(item: Item, draw: Callable[[], Figure] | None, folder: Path, stem: str) -> _Written:
    written = _Written()
    if draw:
        written.links = {kind.upper(): f"figures/{stem}.{kind}" for kind in ("pdf", "png")}
        figure = draw()
        style.save(figure, folder / "figures" / stem)
        written.width = round(_PIXELS_AN_INCH * figure.get_figwidth())
        written.image = embedded(folder / written.links["PNG"])
    if item.layout:
        written.table = readable_table(item.layout())
        written.links["LaTeX"] = f"tables/{stem}.tex"
        (folder / written.links["LaTeX"]).write_text(to_latex(written.table), "utf-8")
    written.links["CSV"] = f"tables/{stem}.csv"
    write_csv(item.data, folder / written.links["CSV"])
    return written
