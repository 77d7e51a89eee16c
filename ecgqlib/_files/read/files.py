"""Which files are recordings, and which file to open for each."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import kinds
from ecgqlib._files.read.wfdb_header import named_files

_WFDB_SIGNAL_SUFFIXES = {".dat", ".mat"}
_HIDDEN_PREFIXES = (".", "~$", "__MACOSX")  # ~$ starts the lock file of an open workbook
# Files that often come with a data set, and hold no ECG.
_UNRELATED_NAME = re.compile(
    r"(?:RECORDS|REFERENCE)(?:-\w+)?|(?i:readme|licen[cs]e|copying|changelog|annotators"
    r"|annotations|labels|(?:sha\d+|md5)sums|requirements|dicomdir)"
)


def locate(name: str) -> Path:
    """Find the file to open. For a WFDB record that is its header, however it was named."""
    path = Path(name)
    if "://" in name:
        raise ECGError("It is a web address, and only local files are read. Download it first.")
    if path.is_file():
        return _wfdb_header_of(path) or path
    header = Path(f"{path}.hea")
    if header.is_file():
        return header
    if path.is_dir():
        raise ECGError("It is a folder. Name one recording in it.")
    if path.exists():
        raise ECGError("It is a pipe or a device. Save the recording as a file first.")
    raise ECGError("There is no such file. Check the path.")


def record_name(path: Path) -> str:
    """Name a record after its file, without the folder and the suffix."""
    return Path(path.name.removesuffix(".gz")).stem


def find_recordings(
    folder: str | os.PathLike[str], passed_over: set[Path] | None = None
) -> Iterator[Path]:
    """Give one path for each recording in a folder and its subfolders, in order of name.

    The files that belong to no recording, and are not hidden, are added to `passed_over`.
    """
    if passed_over is None:
        passed_over = set()
    try:
        entries = _visible_entries(Path(folder))
        subfolders = {path for path in entries if path.is_dir()}
    except OSError:
        yield Path(folder)  # the caller tries to open it, and so gets an error to report
        return
    wfdb_parts = _parts_of_wfdb_records(entries)
    for path in entries:
        if path in subfolders:
            if not path.is_symlink():  # a link may point back to a folder above
                yield from find_recordings(path, passed_over)
        elif path.name in wfdb_parts:
            continue
        elif _may_be_recording(path):
            yield path
        else:
            passed_over.add(path)


def _wfdb_header_of(path: Path) -> Path | None:
    """Find the header that describes this file, if it is the signal file of a WFDB record."""
    suffix = path.suffix.lower()
    same_name = path.with_suffix(".hea")
    if suffix in _WFDB_SIGNAL_SUFFIXES:
        if same_name.is_file():
            return same_name
        headers = sorted(path.parent.glob("*.hea"))
        return next((header for header in headers if path.name in named_files(header)), None)
    if suffix not in kinds.BY_SUFFIX and same_name.is_file():
        return same_name if path.name in named_files(same_name) else None
    return None


def _visible_entries(folder: Path) -> list[Path]:
    """List the files and folders that are not hidden, in order of name."""
    visible = [path for path in folder.iterdir() if not path.name.startswith(_HIDDEN_PREFIXES)]
    return sorted(visible, key=lambda path: path.name)


def _parts_of_wfdb_records(entries: list[Path]) -> set[str]:
    """Name the files that belong to a WFDB header, and so are not recordings of their own."""
    headers = [path for path in entries if path.suffix.lower() == ".hea"]
    parts: set[str] = set()
    for header in headers:
        # The Challenge sets hold each record twice, as WFDB and as text.
        parts |= {header.stem + suffix for suffix in (*_WFDB_SIGNAL_SUFFIXES, ".txt")}
        parts |= named_files(header) - {header.name}
    in_capitals = {name.upper() for name in parts if not name.endswith(".hea")}
    return parts | in_capitals


def _may_be_recording(path: Path) -> bool:
    """Tell whether a file is worth opening, by its name or else by its first bytes."""
    is_packed = path.suffix.lower() == ".gz"
    unpacked = Path(path.stem) if is_packed else path
    suffix = unpacked.suffix.lower()
    kind = kinds.BY_SUFFIX.get(suffix)
    if kind in (None, "table", "mat", "npz") and _UNRELATED_NAME.fullmatch(unpacked.stem):
        return False
    if kind is not None:
        return True
    if is_packed and suffix in (".xml", ".ecg"):  # its first bytes would show only that it is gzip
        return True
    try:  # DICOM files often have no suffix, and .xml and .ecg can be anything
        return path.is_file() and kinds.by_content(kinds.first_bytes(path)) is not None
    except OSError:
        return False
