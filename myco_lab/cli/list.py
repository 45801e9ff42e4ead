"""`myco-lab list`: prints what the registry and conf/ hold."""

import textwrap
from argparse import Namespace
from collections.abc import Iterator, Mapping
from typing import Any

from myco_lab.cli.plugin_words import load_plugins_among
from myco_lab.config.flags import folders_of
from myco_lab.config.job_reader import run_defaults
from myco_lab.config.overrides import option_names
from myco_lab.config.presets import DEFAULT_PRESET, is_plain, preset_names, read_preset
from myco_lab.config.session import hydra_session
from myco_lab.config.settings import CASE_KEYS, SWEEP_KEYS, parameter_key
from myco_lab.core.errors import UsageError, unknown
from myco_lab.core.slots.declarations import default_of, is_kind, kind_named, kind_names
from myco_lab.core.slots.parameters import describe, parameters_of
from myco_lab.core.slots.registry import options, slots_of
from myco_lab.store.labels import spell_value


def main(arguments: Namespace) -> int:
    asked = load_plugins_among(arguments.words)
    for word in asked:
        if "=" in word:
            raise UsageError(f"list takes plugins=[FILE,...], but not {word.partition('=')[0]}")
        if word not in _topics():
            raise unknown("topic", word, _topics())
    with hydra_session(folders_of(arguments)):
        print("\n\n".join("\n".join(_describe_topic(topic)) for topic in asked or _topics()))
    return 0


def _topics() -> tuple[str, ...]:
    return *kind_names(), "preset", "experiment", "settings"


def _describe_topic(topic: str) -> Iterator[str]:
    if is_kind(topic):
        yield from _options(topic)
    else:
        yield from {"preset": _presets, "experiment": _experiments, "settings": _settings}[topic]()
    if is_kind(topic) or topic == "preset":
        known = options(topic) if is_kind(topic) else [*filter(is_plain, preset_names())]
        yield from (f"  {name}: your own file" for name in option_names(topic) if name not in known)


def _options(kind: str) -> Iterator[str]:
    yield f"{kind}: {first_paragraph(kind_named(kind).description)}".removesuffix(" ")
    for name, cls in options(kind).items():
        yield f"  {_marked(name, default_of(kind))}: {_summary(cls)}".removesuffix(": ")
        if kind == "algorithm" and (slots := slots_of(name)):
            yield from textwrap.wrap(
                f"slots: {', '.join(slots)}", 100, initial_indent=" " * 6, subsequent_indent=" " * 8
            )
        own = {parameter_key(kind, name, key): p for key, p in parameters_of(cls).items()}
        yield from _values({key: (p.default, p.annotation) for key, p in own.items()}, 6)


def _presets() -> Iterator[str]:
    yield "preset: Settings that go together. Your own settings win over them."
    for name in filter(is_plain, preset_names()):
        words = [f"{key}={spell_value(value)}" for key, value in read_preset(name).settings.items()]
        yield f"  {_marked(name, DEFAULT_PRESET)}: {' '.join(words) or 'every default above'}"


def _experiments() -> Iterator[str]:
    yield "experiment: A sweep in a file, run by +experiment=NAME or +experiment=FILE.yaml."
    yield from (f"  {name}" for name in option_names("experiment"))


def _settings() -> Iterator[str]:
    yield "settings: Which runs to do, and how. Null leaves the choice to the suite or the machine."
    defaults = run_defaults()
    kinds = CASE_KEYS | SWEEP_KEYS
    yield from _values({key: (defaults.get(key), kind) for key, kind in kinds.items()}, 2)


def _values(parameters: Mapping[str, tuple[Any, Any]], indent: int) -> Iterator[str]:
    words = {f"{key}={spell_value(default)}": kind for key, (default, kind) in parameters.items()}
    for word, kind in words.items():
        yield f"{'':{indent}}{word:36}  {describe(kind)}"


def _marked(name: str, default: str) -> str:
    return f"{name} (default)" if name == default else name


def first_paragraph(text: str) -> str:
    return " ".join(text.strip().split("\n\n")[0].split())


def _summary(cls: type) -> str:
    """A docstring's first paragraph, unless it is the signature that `dataclass` puts there."""
    text = first_paragraph(cls.__doc__ or "")
    return "" if text.startswith(f"{cls.__name__}(") else text
