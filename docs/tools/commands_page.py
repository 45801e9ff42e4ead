"""Makes docs/reference/commands.md from the parsers of `myco-lab`.

It reads their actions, since argparse's own layout depends on the terminal and on Python's version.
"""

import re
import textwrap
from argparse import Action

from myco_lab.cli.arguments import Parser
from myco_lab.cli.main import BAD_INPUT, INTERRUPTED, RUNS_FAILED
from myco_lab.cli.parsers import parsers

_INTRODUCTION = """# Commands

This page lists every command of `myco-lab` with its arguments. `myco-lab COMMAND --help` prints
the same in a terminal, and `myco-lab --version` prints the release. The settings that stand as
`KEY=VALUE` are in [options and settings](options.md), and our own words are in the
[glossary](glossary.md). In zsh, quote any word that has brackets."""

_EXIT_CODES = f"""## Exit codes

| Code | Meaning |
|---|---|
| 0 | The command succeeded, and so did every run. |
| {RUNS_FAILED} | Some runs failed, or `check` or `reproduce` found a fault. |
| {BAD_INPUT} | The input was bad, or the store or the cluster failed. |
| {INTERRUPTED} | Ctrl-C or SIGTERM stopped the command. |

Failed runs are listed on standard error. Bad input is found before any run starts. One line names
its cause, and setting the environment variable `HYDRA_FULL_ERROR=1` adds the traceback.

The flags and exit codes [keep working in later releases](api.md). The layout of the printed tables
may change."""

_GUIDES = {
    "run": "[Run and resume a sweep](../how-to/sweeps.md)",
    "ablate": "[Explain why a variant wins](../how-to/ablate.md)",
    "audit": "[Audit an algorithm for bias](../how-to/audit.md)",
    "tune": "[Tune a variant](../how-to/tuning.md)",
    "list": "[Options and settings](options.md)",
    "status": "[Run and resume a sweep](../how-to/sweeps.md)",
    "report": "[Make and read a report](../how-to/report.md)",
    "reproduce": "[Hand over a store that reproduces](../how-to/reproduce.md)",
    "export": "[Export and import results](../how-to/exchange.md)",
    "import": "[Export and import results](../how-to/exchange.md)",
    "compact": "[The store](store.md)",
    "animate": "[Make and read a report](../how-to/report.md)",
    "new": "[Write a component](../how-to/components.md)",
    "check": "[Write a component](../how-to/components.md)",
}

_DEFAULT = re.compile(r"(?P<meaning>.*?)(?: \(default: (?P<default>.*)\))?")


def page() -> str:
    commands = parsers().values()
    index = ["| Command | Use it to |", "|---|---|"]
    index += [f"| [`{one.command}`](#{one.command}) | {one.summary} |" for one in commands]
    blocks = [_INTRODUCTION, "\n".join(index), *map(_section, commands), _EXIT_CODES]
    return "\n\n".join(blocks) + "\n"


def _section(parser: Parser) -> str:
    actions = [action for action in parser._actions if action.dest != "help"]
    positionals = [action for action in actions if not action.option_strings]
    flags = [action for action in actions if action.option_strings]
    table = ["| Argument | Meaning | Default |", "|---|---|---|", *map(_row, positionals + flags)]
    blocks = [
        f"## `{parser.command}`",
        str(parser.description),
        _code([_usage(parser.prog, positionals, flags)]),
        "\n".join(table),
        "For example:",
        _code(parser.examples),
        f"See also: {_GUIDES[parser.command]}.",
    ]
    return "\n\n".join(blocks)


def _usage(program: str, positionals: list[Action], flags: list[Action]) -> str:
    words = [program, *map(_values, positionals)]
    for flag in flags:
        word = f"{flag.option_strings[0]} {_values(flag)}".strip()
        words.append(f"[{word}]")
    # No-break spaces keep each flag on one line with its values.
    line = " ".join(word.replace(" ", "\xa0") for word in words)
    wrapped = textwrap.fill(line, 80, subsequent_indent="    ", break_on_hyphens=False)
    return wrapped.replace("\xa0", " ")


def _row(action: Action) -> str:
    parts = _DEFAULT.fullmatch(str(action.help) % vars(action))
    assert parts
    meaning = parts["meaning"][0].upper() + parts["meaning"][1:]
    if action.choices:
        meaning += ". One of " + ", ".join(f"`{choice}`" for choice in action.choices)
    default = f"`{action.default}`" if action.default else parts["default"] or ""
    return f"| {_names(action)} | {meaning}. | {default} |"


def _names(action: Action) -> str:
    if not action.option_strings:
        return f"`{action.metavar}`"
    *short, long = action.option_strings
    names = [*short, f"{long} {_values(action)}".strip()]
    return ", ".join(f"`{name}`" for name in names)


def _values(action: Action) -> str:
    """What an argument takes, as in `N ...` or `[KEY=VALUE ...]`."""
    if action.nargs == 0:
        return ""
    if isinstance(action.metavar, tuple):
        return " ".join(action.metavar)
    name = action.metavar or action.dest.upper()
    forms = {"?": f"[{name}]", "*": f"[{name} ...]", "+": f"{name} ..."}
    return forms.get(str(action.nargs), name)


def _code(lines: list[str]) -> str:
    return "\n".join(["```text", *lines, "```"])
