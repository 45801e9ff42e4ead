"""Sphinx's settings. `make docs` builds the site from the repository's own Markdown pages."""

import sys
from pathlib import Path

from myco_lab import __version__

sys.path.insert(0, str(Path(__file__).parent))

project = "Myco Lab"
release = __version__
extensions = ["myst_parser", "sphinx_copybutton", "equations", "navigation"]

# The source folder is the repository, so that a link means the same in a file and on the site.
root_doc = "docs/README"
include_patterns = ["docs/**.md", "experiments/**.md", "CONTRIBUTING.md"]
exclude_patterns = [".*", "build", "results"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
myst_fence_as_directive = ["math"]
highlight_language = "text"
smartquotes = False  # It would make a dash of the two hyphens in a flag.
copybutton_exclude = ".gp, .go"  # prompts, and what they print

html_theme = "furo"
html_title = project
html_static_path = ["static"]
html_css_files = ["site.css"]
html_math_renderer = "svg"
html_copy_source = False
html_show_copyright = False
html_use_index = False
