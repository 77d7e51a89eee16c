"""The notebooks and docs that ship, and writing them and their figures where a reader asks."""

import itertools
import shutil
import tempfile
from base64 import b64decode
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat

from ecgqlib._errors import ECGError

_PACKAGE = Path(__file__).resolve().parent
# A wheel has notebooks/ and docs/ inside the package; a checkout has them beside it.
HOME = _PACKAGE if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent

_SUFFIXES = {"image/png": ".png", "text/csv": ".csv"}
_WIDGET = "application/vnd.jupyter.widget-view+json"


def notebooks() -> list[Path]:
    return sorted(HOME.glob("notebooks/*.ipynb"))


def companions() -> list[Path]:
    """The notebooks' support code and worked answers."""
    found = (
        path for name in ("support", "solutions") for path in HOME.glob(f"notebooks/{name}/**/*")
    )
    kept = (path for path in found if ".ipynb_checkpoints" not in path.parts)
    return sorted(path for path in kept if path.suffix in (".py", ".md"))


def docs() -> list[Path]:
    return sorted(HOME.glob("docs/*.md"))


def check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ECGError(
            f"Cannot write to {folder} ({error.strerror}). Choose another --out."
        ) from error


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


def copy_companions(folder: Path) -> None:
    for original in companions():
        path = folder / original.relative_to(HOME / "notebooks")
        if path.exists() and _differ(path, original):
            _set_aside(path)
        _copy_if_absent(original, path)


def copy_absent(originals: Iterable[Path], folder: Path) -> list[Path]:
    """Copy shipped files to their places in `folder`. Gives those that were there, and differ."""
    places = {original: folder / original.relative_to(HOME) for original in originals}
    for original, path in places.items():
        _copy_if_absent(original, path)
    return [path for original, path in places.items() if _differ(path, original)]


def _copy_if_absent(original: Path, path: Path) -> None:
    if not (path.exists() or path.is_symlink()):
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(original, path)


def _differ(path: Path, original: Path) -> bool:
    """Running a notebook is no edit."""
    if not path.is_file():
        return True
    if path.read_bytes() == original.read_bytes():
        return False
    return path.suffix != ".ipynb" or _cell_sources(path) != _cell_sources(original)


def _set_aside(path: Path) -> None:
    """A copy that differs may hold someone's edits, so it is kept beside the new one."""
    names = (path.with_suffix(f".edited-{number}{path.suffix}") for number in itertools.count(1))
    kept = path.rename(next(name for name in names if not name.exists()))
    print(f"Your {path.name} differs from the new one, so it is kept as {kept.name}.")


def _cell_sources(path: Path) -> list[str] | None:
    try:
        return [cell.source for cell in nbformat.read(path, as_version=4).cells]
    except Exception:  # JSON that is no notebook fails in many ways
        return None
