"""The notebooks and docs that ship, and writing them and their figures where a reader asks."""

import itertools
import os
import tempfile
from base64 import b64decode
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat

from ecgqlib._drafts import Drafts
from ecgqlib._errors import ECGError

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel has notebooks/ and docs/ inside the package; a checkout has them beside it.
HOME = _PACKAGE if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent

_SUFFIXES = {"image/png": ".png", "text/csv": ".csv"}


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


def tagged_outputs(notebook: Any, title: str) -> dict[str, bytes]:
    """Collect the figures and tables to save, by file name.

    A cell tagged `save:<name>` gives <name>.png for its figure, and <name>.csv for its table.
    """
    contents = {}
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        for name in (tag.removeprefix("save:") for tag in tags if tag.startswith("save:")):
            shown = [output.get("data", {}) for output in cell.get("outputs", [])]
            found = {kind: data[kind] for data in shown for kind in _SUFFIXES if kind in data}
            if not found:
                raise ECGError(
                    f"The cell tagged save:{name} in {title}.ipynb shows no figure or table, "
                    "so nothing was written. Make it show one, or remove the tag."
                )
            for kind, content in found.items():
                encoded = b64decode(content) if kind == "image/png" else content.encode()
                contents[f"{name}{_SUFFIXES[kind]}"] = encoded
    return contents


def save_notebook(notebook: Any, path: Path, drafts: Drafts) -> None:
    """Save an executed notebook. An edited one that is already there gets another name."""
    is_edited = path.exists() and _cell_sources(path) != [cell.source for cell in notebook.cells]
    content = (nbformat.writes(notebook) + "\n").encode()
    drafts.write(path, content, keep_old_as=_name_for_edits(path) if is_edited else None)


def copy_companions(folder: Path, drafts: Drafts) -> None:
    """Copy the support code and the answers. An edited file that is there gets another name."""
    for original in companions():
        path = folder / original.relative_to(HOME / "notebooks")
        is_edited = path.exists() and _differ(path, original)
        keep_old_as = _name_for_edits(path) if is_edited else None
        drafts.write(path, original.read_bytes(), keep_old_as)


def copy_absent(originals: Iterable[Path], folder: Path, drafts: Drafts) -> list[Path]:
    """Copy shipped files to their places in `folder`. Gives those that were there, and differ."""
    differing = []
    for original in originals:
        path = folder / original.relative_to(HOME)
        if not os.path.lexists(path):
            drafts.write(path, original.read_bytes())
        elif _differ(path, original):
            differing.append(path)
    return differing


def _differ(path: Path, original: Path) -> bool:
    """Running a notebook is no edit. A file that cannot be read may hold one."""
    try:
        if not path.is_file():
            return True
        if path.read_bytes() == original.read_bytes():
            return False
    except OSError:
        return True
    return path.suffix != ".ipynb" or _cell_sources(path) != _cell_sources(original)


def _name_for_edits(path: Path) -> Path:
    """Find a free name beside `path`, under which to keep a copy that holds someone's edits."""
    names = (path.with_suffix(f".edited-{number}{path.suffix}") for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def _cell_sources(path: Path) -> list[str] | None:
    try:
        return [cell.source for cell in nbformat.read(path, as_version=4).cells]
    except Exception:  # JSON that is no notebook fails in many ways
        return None
