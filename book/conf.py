"""Sphinx's settings. Nothing here may load from another host, at build time or in the browser."""

from typing import Any

from sphinx.application import Sphinx

import ecgqlib
from book.pages import for_the_web

project = "ecgqlib"
author = "the ecgqlib contributors"
release = ecgqlib.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",  # which reads docstrings in NumPy's format
    "sphinx-mathjax-offline",
]
exclude_patterns = ["notebooks/solutions/README.md"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
highlight_language = "none"
smartquotes = False  # or a quoted argument could not be pasted

default_role = "literal"  # the docstrings quote names as Markdown does
add_module_names = False
autodoc_default_options = {"member-order": "bysource"}
autodoc_inherit_docstrings = False
autodoc_preserve_defaults = True
autodoc_typehints = "none"  # spelt out, the array types would bury the names
napoleon_google_docstring = False
napoleon_use_ivar = True  # a class's attributes are listed like its parameters
napoleon_use_param = False  # which would repeat "start, end : float" for each name
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_title = f"ecgqlib {release}"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_show_copyright = False
html_sourcelink_suffix = ""
html_theme_options = {
    "home_page_in_toc": True,
    "navbar_persistent": [],  # the sidebar has the search button
    "show_toc_level": 2,
    "use_fullscreen_button": False,
    "extra_footer": "For teaching and research. Not a medical device.",
}


def _adapt_notebook(_app: Sphinx, name: str, source: list[str]) -> None:
    """Add the book's own notes to a notebook, as Sphinx reads it."""
    if name.startswith("notebooks/"):
        source[0] = for_the_web(name, source[0])


def _hide_private_arguments(*event: Any) -> tuple[str, None] | None:
    """Show a class that only the package makes, such as Cohort, without its arguments."""
    signature = event[-2] or ""
    return ("", None) if signature.startswith("(_") else None


def setup(app: Sphinx) -> None:
    """Connect the two functions above to Sphinx."""
    app.connect("source-read", _adapt_notebook)
    app.connect("autodoc-process-signature", _hide_private_arguments)
