"""An executed notebook as files: its figures and tables, itself, and the code beside it."""

import itertools
import shutil
from base64 import b64decode
from pathlib import Path
from typing import Any

import nbformat

from ecgqlib._errors import ECGError

_COMPANIONS = ("support", "solutions")
_SUFFIXES = {"image/png": ".png", "text/csv": ".csv"}
_WIDGET = "application/vnd.jupyter.widget-view+json"


def save_tagged_outputs(notebook: Any, folder: Path) -> None:
    """A cell tagged `save:<name>` gives <name>.png for its figure, and <name>.csv for its table."""
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        for name in (tag.removeprefix("save:") for tag in tags if tag.startswith("save:")):
            shown = [output.get("data", {}) for output in cell.get("outputs", [])]
            found = {kind: data[kind] for data in shown for kind in _SUFFIXES if kind in data}
            if not found:
                raise ECGError(
                    f"The cell tagged save:{name} in {folder.name}.ipynb shows no figure or table, "
                    "so nothing was written. Make it show one, or remove the tag."
                )
            folder.mkdir(parents=True, exist_ok=True)
            for kind, content in found.items():
                encoded = b64decode(content) if kind == "image/png" else content.encode()
                (folder / f"{name}{_SUFFIXES[kind]}").write_bytes(encoded)


def drop_live_outputs(notebook: Any) -> None:
    """A saved widget cannot be drawn without its kernel, so only its still is kept."""
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        for output in list(cell.get("outputs", [])):
            data = output.get("data", {})
            data.pop("text/csv", None)
            if data.pop(_WIDGET, None) and "image/png" not in data:
                cell.outputs.remove(output)


def save_notebook(notebook: Any, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and _cell_sources(path) != [cell.source for cell in notebook.cells]:
        _set_aside(path)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def copy_companions(source: Path, folder: Path) -> None:
    """Put the notebooks' support code and worked answers into `folder`."""
    for original in sorted(path for name in _COMPANIONS for path in source.glob(f"{name}/**/*")):
        if original.suffix not in (".py", ".md") or ".ipynb_checkpoints" in original.parts:
            continue
        path = folder / original.relative_to(source)
        if path.exists() and path.read_bytes() != original.read_bytes():
            _set_aside(path)
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, path)


def _set_aside(path: Path) -> None:
    """A copy that differs may hold someone's edits, so it is kept beside the new one."""
    names = (path.with_suffix(f".edited-{number}{path.suffix}") for number in itertools.count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    print(f"Your {path.name} differs from the new one, so it is kept as {kept.name}.")


def _cell_sources(path: Path) -> list[str] | None:
    try:
        return [cell.source for cell in nbformat.read(path, as_version=4).cells]
    except (ValueError, nbformat.ValidationError):
        return None
