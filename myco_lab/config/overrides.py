"""The words of a command line, read with Hydra's grammar and spelt as Hydra wants them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from hydra._internal.grammar.grammar_functions import sort
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser, create_functions
from hydra.core.override_parser.types import (
    ChoiceSweep,
    Glob,
    Override,
    Quote,
    QuotedString,
    RangeSweep,
)
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from myco_lab.config.presets import is_preset_file, preset_names
from myco_lab.config.settings import LIST_KEYS, TEXT_KEYS, Setting, key_of
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.declarations import is_kind
from myco_lab.core.slots.registry import option_name, options

MAX_JOBS = 10_000

_FUNCTION = re.compile(r"\w+\(.*\)")
_BARE = re.compile(r"(?!(true|false|null|inf|nan)$)[a-z_%][\w./%-]*", re.ASCII | re.IGNORECASE)
_WHOLE_GROUP = re.compile(r"\$\{(\w+)(?:\.name)?\}")


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    log: bool = False


@dataclass(frozen=True)
class Axis:
    """The values that a key takes in a sweep; most keys take one."""

    values: list[Any]
    origin: str = ""

    @property
    def is_sweep(self) -> bool:
        return len(self.values) > 1 or any(isinstance(value, Glob) for value in self.values)

    def settings(self, key: str) -> list[Setting]:
        """Globs are matched only now, when the plugins have been loaded."""
        with Setting(None, self.origin).blamed():
            found = []
            for entry in self.values:
                values = _matches(key, entry) if isinstance(entry, Glob) else [entry]
                found += [Setting(value, self.origin) for value in values]
            if not found:
                raise UsageError(f"the sweep over {key} has no values")
        return found


# Every combination of its axes' values is a job.
Grid = dict[str, Axis]


def is_for_hydra(key: str) -> bool:
    return key.lstrip("+~").startswith(("hydra.", "hydra/"))


def is_group(key: str) -> bool:
    """Whether it is one of the lab's groups, a user's slots included."""
    return is_kind(key) or key in ("preset", "executor", "experiment")


def hydra_words(words: Sequence[str], multirun: bool) -> list[str]:
    """Overrides that Hydra can parse. Most stay as typed, and a key's last one counts."""
    spelt = {}
    for word in words:
        key, text = key_of(word), word.partition("=")[2]
        signs = word[: len(word) - len(word.lstrip("+"))]
        is_function = _FUNCTION.fullmatch(text) and (is_group(key) or key not in TEXT_KEYS)
        is_plain = not is_group(key) and key not in TEXT_KEYS and "${" not in text
        is_as_typed = key not in LIST_KEYS and (is_plain or is_function) and not _sorts_range(text)
        if is_for_hydra(word):
            spelt[word] = naming_options(word)
        elif key[:1].isalpha() and text and is_as_typed:
            parse(key, text)
            spelt[key] = f"{signs}{key}={text}"
        else:
            axes = read_override(word, multirun or key != "suite.objective")
            spelt |= {name: signs + override(name, axis.values) for name, axis in axes}
    return list(spelt.values())


def _sorts_range(text: str) -> bool:
    """Another sweeper must get such values spelt out; see `_sort`."""
    return "sort(" in text and "range(" in text


def has_sweep(words: Sequence[str]) -> bool:
    parsed = _parser().parse_overrides(hydra_words(words, multirun=True))
    return any(one.is_sweep_override() for one in parsed)


def override(key: str, values: Sequence[Any]) -> str:
    spelt = (
        option_word(key, value) if is_group(key) else naming_options(value) for value in values
    )
    return f"{key}={','.join(map(literal, spelt))}"


def literal(value: Any) -> str:
    """A value in Hydra's grammar."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(literal, value))}]"
    if isinstance(value, dict):
        items = [f"{key}:{literal(item)}" for key, item in value.items()]
        return "{" + ",".join(items) + "}"
    if isinstance(value, str):
        return value if _BARE.fullmatch(value) else QuotedString(value, Quote.single).with_quotes()
    return "null" if value is None else str(value).lower()


def option_word(group: str, value: object) -> str:
    """What Hydra should look for in a group. A path is packed into a name; see `path_in`."""
    with suppress(UsageError):  # It may refer to another group's choice, which Hydra resolves.
        value = resolved(group, value)
    text = str(value)
    path = text if group == "preset" and is_preset_file(text) else None
    if group == "experiment" and not path_in(text):
        path = _experiment_file(text)
    if path:
        return packed(path)
    if isinstance(value, list):
        stack = f"{group}=stack {group}.parts={literal(value)}"
        advice = f"; to combine several, write {stack}" if "stack" in option_names(group) else ""
        raise UsageError(f"{group} takes one option{advice}")
    is_ours = "." not in text or text.startswith("myco_lab.")
    with suppress(UsageError):  # It may be a file's name, or a plugin's that is yet to load.
        return option_name(group, text) if is_kind(group) and is_ours else text
    return text


def packed(path: str) -> str:
    return quote(path if "." in path else f"./{path}", safe="").replace(".", "%2E")


def path_in(option: str) -> Path | None:
    return Path(unquote(option)).expanduser() if "%2E" in option else None


def _experiment_file(text: str) -> str | None:
    """None for an experiment that Hydra has by name."""
    path = Path(text).expanduser()
    own = Path("experiments", text, "sweep.yaml")
    if own.is_file():
        return str(own)
    if text in option_names("experiment", with_folders=False):
        return None
    for file in (path / "sweep.yaml", path, Path(f"{path}.yaml"), Path(f"{path}.yml")):
        if file.is_file():
            return str(file)
    # Reading it will say what is wrong.
    return text if path.suffix or path.is_absolute() else None


def option_names(group: str, with_folders: bool = True) -> list[str]:
    """The registered ones in their order, and then those that only files have."""
    hydra = GlobalHydra.instance()
    names: list[str] = []
    if is_kind(group):
        names += options(group)
    elif group == "preset":
        names += preset_names()
    if hydra.is_initialized():
        names += hydra.config_loader().get_group_options(group)
    if group == "experiment" and with_folders:
        names += [path.parent.name for path in sorted(Path().glob("experiments/*/sweep.yaml"))]
    return list(dict.fromkeys(names))


def naming_options(value: Any) -> Any:
    """`${kick}` means the option's name."""

    def named(found: re.Match[str]) -> str:
        return f"${{myco.option:{found[1]}}}" if is_group(found[1]) else found[0]

    return _WHOLE_GROUP.sub(named, value) if isinstance(value, str) else value


def chosen_name(group: str) -> str:
    return unquote(HydraConfig.get().runtime.choices[group])


def resolved(key: str, value: Any) -> Any:
    """A value that is needed before there is a config, with resolvers such as `oc.env` applied."""
    if "${" not in str(value):
        return value
    try:
        tree: Any = OmegaConf.to_container(OmegaConf.create({key: value}), resolve=True)
    except OmegaConfBaseException as error:
        raise UsageError(f"cannot resolve {key}: {str(error).splitlines()[0]}") from None
    return tree[key]


def read_override(text: str, multirun: bool) -> Iterator[tuple[str, Axis]]:
    """The keys and values in one word of the command line."""
    key = key_of(text)
    _, equals, value = text.partition("=")
    if key.startswith("~"):
        advice = f"choose one of {', '.join(options(key[1:]))}" if is_kind(key[1:]) else ""
        raise UsageError(
            f"cannot drop {key[1:]}: {advice or 'give it a value. See: myco-lab list'}"
        )
    if not equals or not key:
        raise UsageError(
            f'cannot read "{text}": settings are written key=value, with no spaces, as in '
            "dims=[10,20]"
        )
    if key == "experiment" and value == "null":
        return
    has_preset_file = key == "preset" and any(map(is_preset_file, value.split(",")))
    is_text = key in TEXT_KEYS or has_preset_file
    values = _read_text(key, value, multirun) if is_text else read_values(key, value)
    if key in LIST_KEYS and len(values) > 1 and not any(isinstance(v, list) for v in values):
        values = [values]
    if not multirun and Axis(values).is_sweep:
        raise UsageError(f"{text} is a sweep over several values: add -m")
    is_mapping = len(values) == 1 and isinstance(values[0], dict)
    if is_mapping and (is_kind(key) or key == "executor"):
        for name, item in values[0].items():
            yield key_of(f"{key}.{name}"), Axis([item])
    else:
        yield key, Axis(values)


def read_values(key: str, text: str) -> list[Any]:
    """The one value of `text`, or the several of a sweep such as `a,b` or `range(1,4)`."""
    override = parse(key, text)
    if override.is_interval_sweep():
        raise UsageError(f"{key}={text}: a sweep needs separate values; use range() or a,b,c")
    if not override.is_sweep_override():
        return [override.value()]
    glob = override.value()
    if isinstance(glob, Glob):
        return [glob]
    values = [_unquoted(value) for value in islice(override.sweep_iterator(), MAX_JOBS + 1)]
    if len(values) > MAX_JOBS:
        raise UsageError(f"{key}={text} is beyond the limit of {MAX_JOBS:,} values")
    return values


def read_interval(key: str, text: str) -> Interval | None:
    """`interval(a,b)` or `tag(log,interval(a,b))`, if that is what `text` is."""
    override = parse(key, text)
    if not override.is_interval_sweep():
        return None
    sweep: Any = override.value()
    if sweep.tags - {"log"}:
        raise UsageError(f"{key}={text}: the only tag is log")
    return Interval(sweep.start, sweep.end, log=bool(sweep.tags))


@cache
def _parser() -> OverridesParser:
    functions = create_functions()
    functions.functions["sort"] = _sort
    return OverridesParser(functions)


def _sort(*values: Any, sweep: Any = None, **keywords: Any) -> Any:
    """Hydra turns a range round by its ends, which shifts it unless the step divides it."""
    first = values[0] if len(values) == 1 else sweep
    if not isinstance(first, RangeSweep):
        return sort(*values, sweep=sweep, **keywords)
    listed = list(islice(first.range(), MAX_JOBS + 1))
    return sort(sweep=ChoiceSweep(tags=first.tags, list=listed), **keywords)


def parse_word(word: str) -> Override:
    """A copy, since the loader sets its type."""
    return copy(_parsed_word(word))


@lru_cache(maxsize=4096)
def _parsed_word(word: str) -> Override:
    return _parser().parse_overrides([word])[0]


@lru_cache(maxsize=1024)
def parse(key: str, text: str) -> Override:
    try:
        return _parser().parse_overrides([f"key={text}"])[0]
    except (HydraException, RecursionError) as error:
        reason = str(error).splitlines()[0].removesuffix(f"key={text}")
        raise UsageError(
            f"cannot read {key}={text} ({reason.strip()}). Write a list as [1,2], with no spaces, "
            "and put other text in quotes."
        ) from None


def _unquoted(value: Any) -> Any:
    if isinstance(value, list):
        return [_unquoted(item) for item in value]
    if isinstance(value, dict):
        return {key: _unquoted(item) for key, item in value.items()}
    return value.text if isinstance(value, QuotedString) else value


def _read_text(key: str, text: str, multirun: bool) -> list[Any]:
    """Paths and names may hold what Hydra's grammar refuses, or would take for a number."""
    if text == "null":
        return [None]
    if text.lstrip("[").startswith(("'", '"')):
        try:
            return read_values(key, text)
        except UsageError:
            return [text]
    if key == "plugins":
        items = text.removeprefix("[").removesuffix("]").split(",")
        return [[item.strip() for item in items if item.strip()]]
    if key == "experiment" and _FUNCTION.fullmatch(text):
        return read_values(key, text)
    if key == "experiment":
        is_sweep = not any(Path(text + end).exists() for end in ("", ".yaml"))
    else:
        is_sweep = key == "preset" or (multirun and key == "suite.objective")
    return list(text.split(",")) if is_sweep else [text]


def _matches(key: str, glob: Glob) -> list[str]:
    if not is_group(key):
        raise UsageError(f"glob() chooses among options, and {key} has none")
    classes = options(key) if is_kind(key) else {}
    # An option that refuses the usual problems would stop every sweep over `glob(*)`.
    narrow = {name for name, cls in classes.items() if getattr(cls, "is_narrow", False)}
    return glob.filter([name for name in option_names(key) if name not in narrow])
