"""Find the notebooks and docs that come with ecgqlib, and copy them without losing any edits."""

import os
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat

from ecgqlib._drafts import Drafts
from ecgqlib._errors import ECGError

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel has notebooks/ and docs/ inside the package; a checkout has them beside it.
HOME = _PACKAGE if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent


def notebooks() -> list[Path]:
    """List the notebooks, in the order of the course."""
    return sorted(HOME.glob("notebooks/*.ipynb"))


def support_files() -> list[Path]:
    """List the notebooks' support code and worked answers."""
    found = [*HOME.glob("notebooks/support/**/*"), *HOME.glob("notebooks/solutions/**/*")]
    return sorted(
        path
        for path in found
        if path.suffix in (".py", ".md") and ".ipynb_checkpoints" not in path.parts
    )


def docs() -> list[Path]:
    """List the pages of the documentation."""
    return sorted(HOME.glob("docs/*.md"))


def check_writable(folder: Path) -> None:
    """Make the folder if it is missing, and refuse it if no file can be written there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ECGError(
            f"Cannot write to {folder} ({error.strerror}). Choose another --out."
        ) from error


def save_notebook(notebook: Any, path: Path, drafts: Drafts) -> None:
    """Save an executed notebook. An edited one that is already there gets another name."""
    is_edited = path.exists() and _cell_sources(path) != [cell.source for cell in notebook.cells]
    keep_old_as = _name_for_edits(path) if is_edited else None
    drafts.write(path, (nbformat.writes(notebook) + "\n").encode(), keep_old_as)


def copy_support_files(folder: Path, drafts: Drafts) -> None:
    """Copy the support code and the answers. An edited file that is there gets another name."""
    for original in support_files():
        path = folder / original.relative_to(HOME / "notebooks")
        is_edited = path.exists() and _differs_from(path, original)
        keep_old_as = _name_for_edits(path) if is_edited else None
        drafts.write(path, original.read_bytes(), keep_old_as)


def copy_missing(originals: Iterable[Path], folder: Path, drafts: Drafts) -> list[Path]:
    """Copy the files that `folder` lacks. Give those that it has, but with another content."""
    differing = []
    for original in originals:
        path = folder / original.relative_to(HOME)
        if not os.path.lexists(path):
            drafts.write(path, original.read_bytes())
        elif _differs_from(path, original):
            differing.append(path)
    return differing


def _differs_from(path: Path, original: Path) -> bool:
    """Tell whether a file differs from the original. One that cannot be read counts as different.

    Only the source of a notebook's cells counts, so running a notebook is not an edit.
    """
    try:
        if not path.is_file():
            return True
        if path.read_bytes() == original.read_bytes():
            return False
    except OSError:
        return True
    if path.suffix == ".ipynb":
        return _cell_sources(path) != _cell_sources(original)
    return True


def _name_for_edits(path: Path) -> Path:
    """Find a free name beside `path`, under which to keep a copy that holds someone's edits."""
    number = 1
    while True:
        name = path.with_suffix(f".edited-{number}{path.suffix}")
        if not os.path.lexists(name):
            return name
        number += 1


def _cell_sources(path: Path) -> list[str] | None:
    """Read the source of each cell of a notebook. Give None if the file is not a notebook."""
    try:
        return [cell.source for cell in nbformat.read(path, as_version=4).cells]
    except Exception:  # JSON that is no notebook fails in many ways
        return None
