"""Draws equations as SVG while the site is built, so that a reader needs no script or font."""

from html import escape

import ziamath
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

_TEXT_SIZE = 17  # pixels

# Paths, and not shared symbols, whose ids would clash between the equations of a page.
ziamath.config.svg2 = False
ziamath.config.precision = 2


def _picture(latex: str, is_inline: bool) -> str:
    equation = ziamath.Latex(latex, size=_TEXT_SIZE, color="currentColor", inline=is_inline)
    label = f'role="img" aria-label="{escape(latex)}"'
    baseline = f'style="vertical-align: {equation.getyofst():.1f}px"'
    return equation.svg().replace("<svg ", f"<svg {label} {baseline} ", 1)


def _write_inline(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(_picture(node.astext(), is_inline=True))
    raise nodes.SkipNode


def _write_block(writer: HTML5Translator, node: nodes.math_block) -> None:
    writer.body.append(f'<div class="equation">{_picture(node.astext(), is_inline=False)}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("svg", (_write_inline, None), (_write_block, None))
