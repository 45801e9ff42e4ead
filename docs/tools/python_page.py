"""Makes docs/reference/python.md from the signatures and docstrings of the public names."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import griffe

import myco_lab
from myco_lab.analysis import Analysis
from myco_lab.core.graph.cords import Cords
from myco_lab.core.slots import interfaces
from myco_lab.core.slots.declarations import kind_named, kind_names

_DOCS = Path(__file__).parent.parent

_INTRODUCTION = """\
# Python interface

This page describes every [public](api.md) function and class, with an example that you can paste.
`help(myco_lab.minimize)` shows the same text. In output, `...` stands for text left out.

Shapes are written as in NumPy. D is the dimension, and n any number of points. N is the number of
tips (the population's individuals), K of anchors (remembered good points), and M = N + K of the
graph's nodes. The box is [-100, 100]^D, which every algorithm searches whatever the bounds. The
[glossary](glossary.md) explains our other words.

The last group below is the interfaces in `myco_lab.core.slots.interfaces`. Most describe a slot,
which is a step of Mycelial Search that you can swap. Their examples pass a plain function to
`minimize`. For a sweep, make it the `__call__` of a class, and [`register`](#register) that."""

# A name in `__all__` that is not listed here joins the last of these groups.
_GROUPS = {
    "Optimise a function": ["minimize", "find_optima", "Optimizer"],
    "Run and analyse experiments": ["run", "load_runs", "load_traces", "Analysis"],
    "Problems": ["get_problem", "Problem", "NichingProblem"],
    "Errors": ["UsageError", "ComponentError"],
    "Extend the lab": ["register", "configure", "slot", "Range", "Colony", "Graph", "Cords"],
}

# Of these classes, the other methods serve the lab itself.
_PUBLIC_METHODS = {
    "Colony": ["evaluate", "measure", "log", "report", "connect", "connect_within", "reconnect"],
    "Cords": ["get", "set"],
    "Evaluator": ["measure", "log", "report"],
    "Problem": [],
}
_NEVER_CALLED = ("Colony", "Cords", "Evaluator", "Graph", "UsageError", "ComponentError")


class Entry(NamedTuple):
    """A public name, and the function by which it is called, if a user calls or implements it."""

    name: str
    value: Any
    call: Any = None
    spelling: str = ""  # What stands before the arguments.

    def parameters(self) -> dict[str, inspect.Parameter]:
        """By the names that a docstring gives them, such as `**settings`."""
        found = inspect.signature(self.call).parameters.values() if self.call else ()
        bare = [one.replace(annotation=one.empty) for one in found if one.name != "self"]
        return {str(one).partition("=")[0]: one for one in bare}

    def sections(self) -> list[griffe.DocstringSection]:
        docstring = griffe.Docstring(self.value.__doc__ or "")
        return griffe.parse_google(docstring, returns_multiple_items=False, warnings=False)


def groups() -> dict[str, list[Entry]]:
    """The public functions, classes and interfaces, under the titles of the page's index."""
    values = {name: getattr(myco_lab, name) for name in myco_lab.__all__}
    values |= {"Analysis": Analysis, "Cords": Cords}
    found = {
        title: [_entry(name, values.pop(name)) for name in names]
        for title, names in _GROUPS.items()
    }
    found["Extend the lab"] += [_entry(name, value) for name, value in values.items()]
    found["What your component, algorithm or suite implements"] = [*_interfaces()]
    return found


def _entry(name: str, value: Any) -> Entry:
    package = "myco_lab.analysis" if value is Analysis else "myco_lab"
    return Entry(name, value, None if name in _NEVER_CALLED else value, f"{package}.{name}")


def _interfaces() -> Iterator[Entry]:
    for kind in map(kind_named, kind_names()):
        if kind.home.is_built_in:
            cls = getattr(interfaces, kind.home.qualname)
            yield Entry(cls.__name__, cls, cls.__call__, kind.name)


def methods_of(owner: Entry) -> list[Entry]:
    """A class's public methods. An interface describes its own in its docstring."""
    if not inspect.isclass(owner.value) or owner.value.__module__ == interfaces.__name__:
        return []
    own = {name: value for name, value in vars(owner.value).items() if inspect.isfunction(value)}
    names = _PUBLIC_METHODS.get(owner.name, [name for name in own if not name.startswith("_")])
    return [Entry(f"{owner.name}.{name}", own[name], own[name], name) for name in names]


def page() -> str:
    """The page as Markdown."""
    grouped = groups()
    index = [
        _item(f"**{title}:**", ", ".join(f"[`{e.name}`](#{e.name.lower()})" for e in entries))
        for title, entries in grouped.items()
    ]
    blocks = [_INTRODUCTION, "\n".join(index)]
    for entries in grouped.values():
        for entry in entries:
            blocks += _described(entry, "##")
            for method in methods_of(entry):
                blocks += _described(method, "###")
    return "\n\n".join(blocks) + "\n"


def _described(entry: Entry, level: str) -> Iterator[str]:
    yield f"{level} `{entry.name}`"
    if entry.call:
        yield f"```text\n{_signature(entry)}\n```"
    for section in entry.sections():
        match section.kind.value:
            case "text":
                yield from map(_paragraph, section.value.split("\n\n"))
            case "parameters":
                yield "**Arguments**"
                parameters = entry.parameters()
                yield "\n".join(
                    _item(f"`{parameters.get(one.name, one.name)}`:", one.description)
                    for one in section.value
                )
            case "attributes":
                yield "**Attributes**"
                yield "\n".join(_item(f"`{one.name}`:", one.description) for one in section.value)
            case "returns":
                yield _paragraph(f"**Returns:** {section.value[0].description}")
            case "raises":
                yield "**Raises**"
                yield "\n".join(_item(f"`{e.annotation}`:", e.description) for e in section.value)
            case "examples":
                for kind, text in section.value:
                    yield _paragraph(text) if kind.value == "text" else f"```pycon\n{text}\n```"
            case other:
                raise ValueError(f"the page cannot show the {other} section of {entry.name}")


def _signature(entry: Entry) -> str:
    """Without the annotations: the docstring says better what each argument takes."""
    call = f"{entry.spelling}{inspect.Signature([*entry.parameters().values()])}"
    return textwrap.fill(call, 80, subsequent_indent=" " * 4)


def _item(label: str, text: str) -> str:
    return _paragraph(f"- {label} {text}", indent="  ")


def _paragraph(text: str, indent: str = "") -> str:
    linked = re.sub(r"docs/([\w/-]+\.md)(#[\w-]+)?", _link, " ".join(text.split()))
    return textwrap.fill(
        linked, 120, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _link(path: re.Match[str]) -> str:
    """A link, under its title, to a page that a docstring names by its path."""
    title = re.findall(r"(?m)^# (.+)", (_DOCS / path[1]).read_text("utf-8"))[0]
    return f"[{title}](../{path[1]}{path[2] or ''})"
