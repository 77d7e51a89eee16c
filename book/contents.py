"""The pages that only the book has: its front page with the contents, and the API reference."""

import re
from collections.abc import Iterable
from pathlib import Path

from ecgqlib.methods import METHODS

MODULES = [
    "ecgqlib",
    *(f"ecgqlib.{name}" for name in ("datasets", "dsp", "electrodes", "plot", "widgets")),
    *(f"ecgqlib.{name}" for name in ("scoring", "scoring.ledger", "notebook")),
    *(f"ecgqlib.methods.{method}" for method in METHODS),
]
_ELSEWHERE = {"ecgqlib.datasets": "Cohort, load_challenge", "ecgqlib.scoring": "compare, ledger"}


def write(source: Path, readme: str) -> None:
    (source / "reference").mkdir()
    for module in MODULES:
        page = f"{module}\n{'=' * len(module)}\n\n.. automodule:: {module}\n"
        if module in _ELSEWHERE:
            page += f"   :exclude-members: {_ELSEWHERE[module]}\n"
        (source / f"reference/{module}.rst").write_text(page, encoding="utf-8")
    notebooks = sorted(f"notebooks/{path.stem}" for path in source.glob("notebooks/*.ipynb"))
    docs = re.findall(r"^\| \[.+\]\((docs/[\w-]+)\.md\)", readme, re.MULTILINE)  # in its order
    trees = [
        _tree("Notebooks", notebooks),
        _tree("Manual", docs),
        _tree("API reference", (f"reference/{module}" for module in MODULES)),
    ]
    (source / "index.md").write_text("\n".join([readme, *trees]), encoding="utf-8")


def _tree(caption: str, pages: Iterable[str]) -> str:
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```", ""])
