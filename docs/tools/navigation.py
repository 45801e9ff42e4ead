"""Makes the site's menu from the lists on its first page, so that the pages hold plain Markdown."""

import re
from pathlib import Path

from sphinx.application import Sphinx

_SECTION = re.compile(r"^## (.+)\n", re.M)
_LISTED_PAGE = re.compile(r"^- \[(.+?)\]\((\S+)\.md\)", re.M)
_STUDIES = "experiments/README"


def _menu(entries: list[str], *options: str) -> str:
    return "\n".join(["", "```{toctree}", ":hidden:", *options, *entries, "```", ""])


def _add_menus(app: Sphinx, page: str, source: list[str]) -> None:
    if page == app.config.root_doc:
        _, *sections = _SECTION.split(source[0])
        for caption, text in zip(sections[::2], sections[1::2], strict=True):
            entries = [f"{title} <{path}>" for title, path in _LISTED_PAGE.findall(text)]
            source[0] += _menu(entries, f":caption: {caption}")
    elif page == _STUDIES:
        source[0] += _menu(["*/README"], ":glob:")


def _write_entrance(app: Sphinx, error: Exception | None) -> None:
    redirect = f'<meta http-equiv="refresh" content="0; url={app.config.root_doc}.html">\n'
    Path(app.outdir, "index.html").write_text(f"<!doctype html>\n{redirect}", "utf-8")


def setup(app: Sphinx) -> None:
    app.connect("source-read", _add_menus)
    app.connect("build-finished", _write_entrance)
