"""Which files are recordings, and which file to open for each."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import kinds
from ecgqlib._files.read.wfdb_header import named_files

_SIGNAL_SUFFIXES = {".dat", ".mat"}
_HIDDEN = (".", "~$", "__MACOSX")  # ~$ starts the lock file of an open workbook
_UNRELATED = re.compile(
    r"(?:RECORDS|REFERENCE)(?:-\w+)?|(?i:readme|licen[cs]e|copying|changelog|annotators"
    r"|annotations|labels|(?:sha\d+|md5)sums|requirements|dicomdir)"
)


def locate(name: str) -> Path:
    """The file to open: for a WFDB record, its header, whichever way the record was named."""
    path = Path(name)
    if "://" in name:
        raise ECGError("It is a web address, and only local files are read. Download it first.")
    if not path.is_file():
        if (header := Path(f"{path}.hea")).is_file():
            return header
        if path.is_dir():
            raise ECGError("It is a folder. Name one recording in it.")
        if path.exists():
            raise ECGError("It is a pipe or a device. Save the recording as a file first.")
        raise ECGError("There is no such file. Check the path.")
    suffix = path.suffix.lower()
    if suffix in kinds.BY_SUFFIX and suffix not in _SIGNAL_SUFFIXES:
        return path
    header = path.with_suffix(".hea")
    if header.is_file() and (suffix in _SIGNAL_SUFFIXES or path.name in named_files(header)):
        return header
    others = sorted(path.parent.glob("*.hea")) if suffix in _SIGNAL_SUFFIXES else []
    return next((header for header in others if path.name in named_files(header)), path)


def find_recordings(
    folder: str | os.PathLike[str], passed_over: set[Path] | None = None
) -> Iterator[Path]:
    """One path for each recording in a folder and those below it, in order of name.

    The files that belong to no recording, and are not hidden, are added to `passed_over`.
    """
    passed_over = set() if passed_over is None else passed_over
    try:
        entries = sorted(
            (path for path in Path(folder).iterdir() if not path.name.startswith(_HIDDEN)),
            key=lambda path: path.name,
        )
        folders = {path for path in entries if path.is_dir()}
    except OSError:
        yield Path(folder)  # so that it gets its error
        return
    parts: set[str] = set()
    for header in (path for path in entries if path.suffix.lower() == ".hea"):
        # The Challenge sets hold each record twice, as WFDB and as text.
        parts |= {header.stem + suffix for suffix in (*_SIGNAL_SUFFIXES, ".txt")}
        parts |= named_files(header) - {header.name}
    parts |= {name.upper() for name in parts if not name.endswith(".hea")}
    for path in entries:
        if path in folders:
            if not path.is_symlink():  # a link may lead in a circle
                yield from find_recordings(path, passed_over)
        elif path.name in parts:
            continue
        elif _may_be_recording(path):
            yield path
        else:
            passed_over.add(path)


def _may_be_recording(path: Path) -> bool:
    inner = Path(path.stem) if path.suffix.lower() == ".gz" else path
    kind = kinds.BY_SUFFIX.get(inner.suffix.lower())
    if kind in (None, "table", "mat", "npz") and _UNRELATED.fullmatch(inner.stem):
        return False
    if kind or (inner != path and inner.suffix.lower() in (".xml", ".ecg")):
        return True
    try:  # DICOM files often have no suffix, and .xml and .ecg can be anything
        return path.is_file() and kinds.by_content(kinds.first_bytes(path)) is not None
    except OSError:
        return False
