"""The outputs of an executed notebook: which to save as files, and which to remove."""

from base64 import b64decode
from typing import Any

from ecgqlib._errors import ECGError
from ecgqlib.notebook import _SIMULATED_BANNER
from ecgqlib.widgets._saved import WIDGET_TYPE

_SAVE_TAG = "save:"
_SIMULATED_WARNING = "This cohort is simulated."  # from load_challenge


def tagged_outputs(notebook: Any, title: str) -> dict[str, bytes]:
    """Collect the figures and tables to save, by file name.

    A cell tagged `save:<name>` gives <name>.png for its figure, and <name>.csv for its table.
    """
    contents = {}
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        names = [tag.removeprefix(_SAVE_TAG) for tag in tags if tag.startswith(_SAVE_TAG)]
        for name in names:
            shown = _figure_and_table(cell)
            if not shown:
                raise ECGError(
                    f"The cell tagged save:{name} in {title}.ipynb shows no figure or table, "
                    "so nothing was written. Make it show one, or remove the tag."
                )
            for suffix, content in shown.items():
                contents[name + suffix] = content
    return contents


def says_it_is_simulated(notebook: Any) -> bool:
    """Tell whether a notebook shows that simulated data has replaced a missing data set."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            markdown = output.get("data", {}).get("text/markdown", "")
            if _SIMULATED_BANNER in markdown or _SIMULATED_WARNING in output.get("text", ""):
                return True
    return False


def strip_for_saving(notebook: Any) -> None:
    """Remove the widgets, the CSV form of each table, and the version of Python.

    A saved widget cannot be drawn without its kernel, so only its still picture is kept.
    """
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        for output in list(cell.get("outputs", [])):
            forms = output.get("data", {})
            forms.pop("text/csv", None)
            widget = forms.pop(WIDGET_TYPE, None)
            if widget and "image/png" not in forms:
                cell.outputs.remove(output)


def _figure_and_table(cell: Any) -> dict[str, bytes]:
    """Give the last figure and the last table that a cell shows, each under its file suffix."""
    shown = {}
    for output in cell.get("outputs", []):
        forms = output.get("data", {})
        if "image/png" in forms:
            shown[".png"] = b64decode(forms["image/png"])
        if "text/csv" in forms:
            shown[".csv"] = forms["text/csv"].encode()
    return shown
