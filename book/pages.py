"""What a notebook's page has that the notebook lacks. The download is the notebook as it is."""

from typing import Any

import nbformat

_VIEWS = ("<View:", "<Browser:", "<Rescorer:")
_TO_RUN = "[Run the notebook](../index.md)"


def for_the_web(name: str, text: str) -> str:
    """Add a download link to a notebook, and a note wherever it has controls."""
    notebook = nbformat.reads(text, as_version=4)
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "code":
            _describe_pictures(cell)
            if note := _in_place_of_controls(cell):
                cells.append(_note(note))
    download = f'<a href="../_sources/{name}.ipynb" download>Download this notebook</a>'
    cells.insert(1, _note(f"{download}. It runs in the `notebooks` folder that `ecgq lab` makes."))
    notebook.cells = cells
    return str(nbformat.writes(notebook))


def _note(text: str) -> Any:
    return nbformat.v4.new_markdown_cell(f"```{{container}} ecgq-note\n{text}\n```")


def _describe_pictures(cell: Any) -> None:
    for tag in cell.metadata.get("tags", []):
        if tag.startswith("save:"):
            words = tag.removeprefix("save:").replace("_", " ")
            cell.metadata.mystnb = {"image": {"alt": f"Figure: {words}"}}


def _in_place_of_controls(cell: Any) -> str:
    if "file_checker()" in cell.source:
        return f"The boxes for your file need a running notebook. {_TO_RUN} to use them."
    for output in cell.outputs:
        if output.get("data", {}).get("text/plain", "").startswith(_VIEWS):
            return f"A still of the controls' first picture. {_TO_RUN} to move them."
    return ""
