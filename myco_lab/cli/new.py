"""`myco-lab new`: writes a working option to start from."""

import re
import shlex
import textwrap
from argparse import Namespace
from pathlib import Path

from myco_lab.cli.arguments import bad_argument
from myco_lab.cli.plugin_words import load_plugins_among
from myco_lab.components.stacks import STACKS
from myco_lab.core.errors import UsageError
from myco_lab.core.slots.calls import Call
from myco_lab.core.slots.declarations import Home, Kind, kind_named
from myco_lab.core.slots.registry import check_name, lookup, options
from myco_lab.studies.contract import hosts_of
from myco_lab.user_code.ownership import PREFIX

_TEMPLATES = Path(__file__).parent / "templates"

_WHAT_ELSE = """

# Any component that is given the colony may also use:
#   values = colony.evaluate(points)   (n, dim) to (n,), at the budget's cost; or `yield points`
#   colony.log("name", number)         its mean becomes a column of the results
"""


def main(arguments: Namespace) -> int:
    slot, name = arguments.slot, arguments.name
    if others := load_plugins_among(arguments.plugins):
        raise bad_argument("new", f"unrecognized arguments: {' '.join(others)}")
    check_name(slot, name)
    if name in options(slot):
        raise UsageError(f'{slot} "{name}" is already registered; choose another name')

    file = arguments.output or Path(f"{name}.py")
    source = _starter_source(slot, name, file)
    try:
        with file.open("x", encoding="utf-8") as stream:
            stream.write(source)
    except OSError as error:
        raise UsageError(f"cannot write {file}: {error.strerror}; choose another with -o") from None

    earlier = [word.partition("=")[2].strip("[]") for word in arguments.plugins]
    plugins = shlex.quote(f"plugins=[{','.join([*earlier, str(file)])}]")
    print(f"Wrote {file}. Edit it, then:")
    print(f"  myco-lab check {shlex.quote(str(file))}")
    print(f"  myco-lab run {plugins} {_algorithm_words(slot)}{slot}={name}")
    if slot in STACKS and options(slot)["stack"] is STACKS[slot]:
        parts = ",".join((*STACKS[slot]().parts, name))
        print(f"  myco-lab run {plugins} {slot}=stack '{slot}.parts=[{parts}]'")
    return 0


def _starter_source(slot: str, name: str, file: Path) -> str:
    kind = kind_named(slot)
    if kind.home.is_built_in:
        source = (_TEMPLATES / f"{slot}.py").read_text("utf-8")
        source += _WHAT_ELSE if "colony: Colony" in source else ""
    else:
        source = _on_the_default(kind, file)
    title = "".join(word.capitalize() for word in re.split(r"[-_]+", f"{name}_{slot}"))
    return source.replace("class Template", f"class {title}").replace('"template"', f'"{name}"')


def _algorithm_words(slot: str) -> str:
    """What a command needs for a user's slot to play a part."""
    hosts = [] if kind_named(slot).home.is_built_in else hosts_of(slot)
    return f"algorithm={hosts[0]} " if hosts else ""


def _on_the_default(slot: Kind, file: Path) -> str:
    """A subclass of the slot's default option, in which every method hands on its call."""
    usual = lookup(slot.name, slot.default)
    lines = [
        "from myco_lab import register",
        f"from {_module_of(usual, file)} import {usual.__name__}",
        "\n",
        f'@register("{slot.name}", "template")',
        f"class Template({usual.__name__}):",
        f'    """Does what {slot.name}={slot.default} does, until you edit it."""',
        "",
        *(f"    # {line}".rstrip() for line in slot.description.splitlines()),
    ]
    methods = [textwrap.indent(_handing_on(call), "    ") for call in slot.calls]
    return "\n".join(lines) + "\n" + "\n".join(methods)


def _handing_on(call: Call) -> str:
    arguments = ", ".join([*call.positional, *(f"{name}={name}" for name in call.keywords)])
    return f"def {call}:\n    return super().{call.method}({arguments})\n"


def _module_of(cls: type, importer: Path) -> str:
    home = Home.of(cls)
    if not home.module.startswith(PREFIX) or home.file is None:
        return home.module
    if home.file.parent != importer.resolve().parent or not home.file.stem.isidentifier():
        raise UsageError(
            f"the new file must be able to import {home.file.name}: write it beside that, with "
            f"-o {home.file.with_name(importer.name)}"
        )
    return home.file.stem
