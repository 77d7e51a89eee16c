"""Run the named notebooks after the setup cell of docs/teaching.md. See check_colab.sh.

They run in the current folder, which has no support code. Each must print the committed text,
and show a widget and its still wherever the committed notebook has a slider.
"""

import os
import re
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent
WIDGET_TYPE = "application/vnd.jupyter.widget-view+json"


def setup_cell() -> Any:
    """Take the setup cell from the docs, and make it install this checkout."""
    page = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    (source,) = re.findall(r"```python\n(%pip.*?)```", page, re.DOTALL)
    return nbformat.v4.new_code_cell(source.replace("git+ADDRESS", f'"{ROOT}"'))


def words_of(cell: Any) -> str:
    """Join what a cell printed, and the text forms of all else that it showed."""
    outputs = cell.get("outputs", [])
    return "".join(out.get("text", out.get("data", {}).get("text/plain", "")) for out in outputs)


def problems_in(name: str) -> list[str]:
    """Run one notebook, and list how it differs from the committed one."""
    path = ROOT / "notebooks" / f"{name}.ipynb"
    committed, notebook = nbformat.read(path, 4), nbformat.read(path, 4)
    notebook.cells.insert(0, setup_cell())
    NotebookClient(notebook, timeout=900, store_widget_state=False).execute()
    problems = []
    for before, after in zip(committed.cells, notebook.cells[1:], strict=True):
        has_boxes = before.cell_type == "code" and "file_checker()" in before.source
        if not has_boxes and words_of(after) != words_of(before):
            problems.append(f"{name} shows\n{words_of(after)}\nin place of\n{words_of(before)}")
        if has_boxes or (before.cell_type == "code" and "eq.widgets." in before.source):
            forms = {form for out in after.outputs for form in out.get("data", {})}
            if not forms >= ({WIDGET_TYPE} if has_boxes else {WIDGET_TYPE, "image/png"}):
                problems.append(f"{name} shows only {forms} for\n{before.source}")
    return problems


if __name__ == "__main__":
    os.environ.update(ECGQ_OFFLINE="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    problems = [problem for name in sys.argv[1:] for problem in problems_in(name)]
    sys.exit("\n\n".join(problems) or None)
