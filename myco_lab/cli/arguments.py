"""What the subcommands' parsers share."""

import argparse
from typing import NoReturn

from myco_lab.core.errors import UsageError


class Parser(argparse.ArgumentParser):
    """Reports bad arguments in one line, as all other bad input is."""

    def __init__(self, command: str, description: str | None, epilog: str | None = None) -> None:
        super().__init__(
            f"myco-lab {command}",
            description=description,
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}. See: {self.prog} --help")
