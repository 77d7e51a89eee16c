"""The pages that only the book has: its front page with the contents, and the API reference."""

import re
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from textwrap import indent
from types import ModuleType

import ecgqlib
from ecgqlib.methods import METHODS

MODULES = [
    "ecgqlib",
    *(f"ecgqlib.{name}" for name in ("datasets", "dsp", "electrodes", "plot", "widgets")),
    *(f"ecgqlib.{name}" for name in ("sqi", "scoring", "scoring.ledger", "notebook")),
    *(f"ecgqlib.methods.{method}" for method in METHODS),
]
_ON_THE_FIRST_PAGE = ("Cohort", "compare", "load_challenge")
_LONGEST_VALUE = 80


def write(source: Path, readme: str) -> None:
    """Write the front page and the reference pages into Sphinx's source folder."""
    (source / "reference").mkdir()
    for module in MODULES:
        page = _reference_page(import_module(module))
        (source / f"reference/{module}.rst").write_text(page, encoding="utf-8")
    notebooks = sorted(f"notebooks/{path.stem}" for path in source.glob("notebooks/*.ipynb"))
    docs = re.findall(r"^\| \[.+\]\((docs/[\w-]+)\.md\)", readme, re.MULTILINE)  # in its order
    trees = [
        _tree("Notebooks", notebooks),
        _tree("Manual", docs),
        _tree("API reference", (f"reference/{module}" for module in MODULES)),
    ]
    (source / "index.md").write_text("\n".join([readme, *trees]), encoding="utf-8")


def example_imports(module: str) -> str:
    """Write the imports with which the examples in a module's docstrings run."""
    lines = ["import numpy as np", "import pandas as pd", "from ecgqlib import Record"]
    return "\n".join([*lines, f"from {module} import *"])


def _reference_page(module: ModuleType) -> str:
    """Write a module's page: the docstrings of its functions and classes, then its constants."""
    title = module.__name__
    own = [name for name in module.__all__ if module is ecgqlib or name not in _ON_THE_FIRST_PAGE]
    members = {name: getattr(module, name) for name in own}
    documented = [name for name, member in members.items() if callable(member)]
    lines = [title, "=" * len(title), "", "To try the examples on this page, first run::", ""]
    lines += [indent(example_imports(title), "    "), "", f".. automodule:: {title}"]
    lines += [f"   :members: {', '.join(documented)}", ""]
    for name, member in members.items():
        if not (callable(member) or isinstance(member, ModuleType)):
            value = (
                repr(member)
                if len(repr(member)) <= _LONGEST_VALUE
                else f"{type(member).__name__}(…)"
            )
            lines += [f".. py:data:: {name}", f"   :value: {value}", ""]
    return "\n".join([*lines, ":doc:`The API page <../docs/api>` gives an overview.", ""])


def _tree(caption: str, pages: Iterable[str]) -> str:
    """Write one section of the sidebar."""
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""])
