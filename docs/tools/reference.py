"""Writes the reference pages that are generated from the code. `make reference` runs it."""

from pathlib import Path

import commands_page
import options_page
import python_page

FOLDER = Path(__file__).parent.parent / "reference"
_MAKERS = {"commands": commands_page, "options": options_page, "python": python_page}
_NOTICE = "<!-- Generated from the code by `make reference`. Edits here are lost. -->\n\n"


def pages() -> dict[Path, str]:
    return {FOLDER / f"{name}.md": _NOTICE + maker.page() for name, maker in _MAKERS.items()}


if __name__ == "__main__":
    for file, text in pages().items():
        file.write_text(text, "utf-8")
