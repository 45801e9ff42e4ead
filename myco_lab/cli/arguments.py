"""What the commands' parsers share: the layout of their help, and how they refuse an argument."""

import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from inspect import cleandoc
from typing import NoReturn

from myco_lab.core.errors import UsageError


class Parser(ArgumentParser):
    """`summary` is the command's line in `myco-lab --help`. `description` is Markdown."""

    def __init__(self, command: str, summary: str, description: str, examples: list[str]) -> None:
        self.command = command
        self.summary = summary
        self.examples = [f"myco-lab {command} {words}".strip() for words in examples]
        super().__init__(
            f"myco-lab {command}",
            description=cleandoc(description),
            epilog="\n  ".join(["examples:", *self.examples]),
            formatter_class=RawDescriptionHelpFormatter,
        )

    def parse(self, words: list[str]) -> Namespace:
        has_flags = any(action.option_strings and action.dest != "help" for action in self._actions)
        has_list = any(a.nargs in ("*", "+") and not a.option_strings for a in self._actions)
        if has_flags and has_list:  # A flag may stand between two settings.
            return self.parse_intermixed_args(words)
        return self.parse_args(words)

    def error(self, message: str) -> NoReturn:
        raise bad_argument(self.command, message)


class LabelParser(Parser):
    """Lets the NAME in `--label VARIANT NAME` start with a hyphen, as -ROI does."""

    def parse(self, words: list[str]) -> Namespace:
        names = {place + 2 for place, word in enumerate(words) if word == "--label"}
        # After a space it cannot pass for a flag. The report drops the space.
        spaced = [
            f" {word}" if place in names and re.match("-(?!-|o$)", word) else word
            for place, word in enumerate(words)
        ]
        return super().parse(spaced)


def bad_argument(command: str, message: str) -> UsageError:
    """One line, as for all other bad input."""
    return UsageError(f"{message}. See: myco-lab {command} --help")
