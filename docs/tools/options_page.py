"""Makes docs/reference/options.md from the registry, and from the comments in conf/.

A file's opening comment says what its option does. A key's meaning stands beside it or above it.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from types import UnionType
from typing import Any, Union, get_args, get_origin

import myco_lab.catalogue  # noqa: F401  (registers the built-in options)
from myco_lab.cli.list import first_paragraph
from myco_lab.config.conf_folder import CONF
from myco_lab.config.job_reader import run_defaults
from myco_lab.config.presets import DEFAULT_PRESET, preset_names, read_preset
from myco_lab.config.settings import CASE_KEYS, SWEEP_KEYS, parameter_key
from myco_lab.core.slots.declarations import kind_named
from myco_lab.core.slots.interfaces import DEFAULTS, FEASIBILITY, SLOTS
from myco_lab.core.slots.parameters import describe, parameters_of
from myco_lab.core.slots.registry import options
from myco_lab.store.labels import spell_value

_INTRODUCTION = """# Options and settings

This page lists everything that you can set, with its default, its allowed values and its meaning.
A *slot* is a step of an algorithm that can be swapped, and an *option* is one way to fill it. This
command chooses an option for the slot `kick`, sets one of its parameters, and asks for ten runs:

```text
myco-lab run kick=levy kick.scale=0.1 runs=10
```

`myco-lab list` prints the same keys, defaults and ranges in a terminal, with your own options too.
`off`, `Off`, `OFF`, `no` and `false` all select the option `off`, and `null` selects `none`.

D is the dimension, and N the population size. In Mycelial Search, a *tip* is an individual, the
*incumbent* is the best point that the population has found, and an *anchor* is a good point that is
kept. The N tips and K anchors are the M *nodes* of a graph. An edge's *conductance* is its
strength, and a tip's *flow* is the pull of its neighbours. Distances are measured in the search
*box*, [−100, 100] in every coordinate, to which a problem's bounds are mapped.
[Mycelial Search](../explanation/mycelial-search.md) explains the algorithm and its equations, whose
numbers are the paper's. The [glossary](glossary.md) has our other words."""

_PRESET = """A preset is a named set of settings. Each is listed with what it changes from the
defaults, and your own settings win over it. `preset=` also takes the path of
[a preset file](../how-to/tuning.md#preset-files)."""

_EXPERIMENT = """An experiment is a sweep in a file. These belong to the
[recorded studies](../../experiments/README.md), and `myco-lab run +experiment=NAME` runs one."""

# These two are no slots, and their interfaces say nothing about choosing one.
_OPENINGS = {
    "algorithm": """The optimiser to run. [Baselines](baselines.md) has the rivals' sources and
limits. A slot plays no part in an algorithm that lacks it.""",
    "suite": """The problems to run on. [Suites](suites.md) has their functions, dimensions and
budgets.""",
}

_KINDS = ("algorithm", "suite", FEASIBILITY, *SLOTS)
_PARAMETER_HEADS = ("Key", "Default", "Allowed values", "Meaning")
# A top-level key, or an entry of the defaults list.
_KEY = re.compile(r"(?:  - )?(?P<key>\w+):.*?(?: # (?P<comment>.*))?")
_PAGE_PATH = re.compile(r"\b(?:docs|experiments)/\S+\.md")


def page() -> str:
    blocks = [_INTRODUCTION, *_index(), *_settings(), *_presets(), *_experiments()]
    for kind in _KINDS:
        blocks += _kind(kind)
    return "\n\n".join(blocks) + "\n"


def summary_of(file: Path) -> str:
    """The comment that opens a file, less Hydra's `@package` line."""
    lines = file.read_text("utf-8").splitlines()
    opening = takewhile(lambda line: line.startswith("# "), lines)
    return " ".join(line[2:] for line in opening if not line.startswith("# @"))


def meanings_in(file: Path) -> dict[str, str]:
    """The comment beside each key, or else right above it. A key without one is left out."""
    lines = file.read_text("utf-8").splitlines()
    meanings = {}
    for number, line in enumerate(lines):
        if found := _KEY.fullmatch(line):
            above = [*takewhile(lambda text: text.startswith("# "), reversed(lines[:number]))]
            is_summary = len(above) == number
            own_lines = [] if is_summary else [text[2:] for text in reversed(above)]
            if meaning := found["comment"] or " ".join(own_lines):
                meanings[found["key"]] = meaning
    return meanings


def _index() -> Iterator[str]:
    meanings = meanings_in(CONF / "config.yaml")
    rows = [
        ("[Settings](#settings)", "", "Which runs to make, and how."),
        ("[`preset`](#preset)", f"`{DEFAULT_PRESET}`", meanings["preset"]),
        ("[Experiments](#experiments)", "", "The sweeps of the recorded studies."),
    ]
    rows += [(f"[`{kind}`](#{kind})", f"`{DEFAULTS[kind]}`", meanings[kind]) for kind in _KINDS]
    yield _table(("Section", "Default", "What it decides"), rows)
    yield f"The slots from `{SLOTS[0]}` on are those of Mycelial Search, in the order of its steps."


def _settings() -> Iterator[str]:
    meanings = meanings_in(CONF / "config.yaml")
    meanings["executor.address"] = meanings_in(CONF / "executor" / "dask.yaml")["address"]
    defaults = run_defaults()

    def table(types: dict[str, Any]) -> str:
        rows = [_row(key, defaults.get(key), types[key], meanings[key]) for key in types]
        return _table(_PARAMETER_HEADS, rows)

    custom = parameters_of(options("suite")["custom"])
    shorthands = {key: custom[key].annotation for key in ("objective", "bounds")}
    yield "## Settings"
    yield "These choose the runs that a variant gets, and its label."
    yield table(CASE_KEYS | shorthands)
    yield "These say how a sweep is carried out. Each has one value for the whole sweep."
    yield table(SWEEP_KEYS)


def _presets() -> Iterator[str]:
    yield "## `preset`"
    yield _PRESET
    for name in _default_first(preset_names(), DEFAULT_PRESET):
        yield from _option_opening("preset", name, DEFAULT_PRESET)
        words = [f"{key}={spell_value(value)}" for key, value in read_preset(name).settings.items()]
        if words:
            lines = textwrap.fill(" ".join(words), 80, break_long_words=False)
            yield f"```text\n{lines}\n```"


def _experiments() -> Iterator[str]:
    files = sorted((CONF / "experiment").glob("*.yaml"))
    yield "## Experiments"
    yield _EXPERIMENT
    yield _table(("Name", "Purpose"), [(f"`{file.stem}`", summary_of(file)) for file in files])


def _kind(kind: str) -> Iterator[str]:
    # By their files, since the registry's order depends on what was imported first.
    names = _default_first((file.stem for file in (CONF / kind).glob("*.yaml")), DEFAULTS[kind])
    yield f"## `{kind}`"
    yield _OPENINGS.get(kind) or _slot_opening(kind)
    links = [f"[`{name}`](#{kind}{name})" for name in names]
    yield _paragraph(f"Options: {', '.join(links)}.")
    for name in names:
        yield from _option_opening(kind, name, DEFAULTS[kind])
        if rows := _parameter_rows(kind, name):
            yield _table(_PARAMETER_HEADS, rows)


def _slot_opening(slot: str) -> str:
    purpose = meanings_in(CONF / "config.yaml")[slot]
    interface = first_paragraph(kind_named(slot).description)
    return _paragraph(f"**{purpose}** {interface}")


def _option_opening(kind: str, name: str, default: str) -> Iterator[str]:
    summary = _PAGE_PATH.sub(_link, summary_of(CONF / kind / f"{name}.yaml"))
    yield f"### `{kind}={name}`"
    yield _paragraph(f"{summary} **This is the default.**" if name == default else summary)


def _parameter_rows(kind: str, name: str) -> list[tuple[str, ...]]:
    is_myco = (kind, name) == ("algorithm", "myco")
    meanings = meanings_in(CONF / "myco.yaml" if is_myco else CONF / kind / f"{name}.yaml")
    return [
        _row(parameter_key(kind, name, key), one.default, one.annotation, meanings[key])
        for key, one in parameters_of(options(kind)[name]).items()
    ]


def _row(key: str, default: object, annotation: Any, meaning: str) -> tuple[str, ...]:
    # Spaces let a long list wrap in its cell.
    value = spell_value(default).replace(",", ", ") or "''"
    return f"`{key}`", f"`{value}`", _allowed(annotation), meaning


def _allowed(annotation: Any) -> str:
    """As `myco-lab list` says it, but with semicolons to show where an alternative starts."""
    is_union = get_origin(annotation) in (Union, UnionType)
    alternatives = get_args(annotation) if is_union else [annotation]
    text = "; or ".join(map(describe, alternatives))
    return re.sub(r"one of (\w+)$", r"\1", text)


def _default_first(names: Iterable[str], default: str) -> list[str]:
    return sorted(names, key=lambda name: (name != default, name))


def _link(path: re.Match[str]) -> str:
    if path[0].startswith("experiments/"):
        return f"[its study](../../{path[0]})"
    return f"[its page](../{path[0].removeprefix('docs/')})"


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 120, break_long_words=False, break_on_hyphens=False)


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
