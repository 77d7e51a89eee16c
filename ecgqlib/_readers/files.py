"""Which files are recordings, and which reader each one needs."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._readers.raw import Raw
from ecgqlib._readers.wfdb_header import named_files

_FORMAT_BY_SUFFIX = {
    ".hea": "wfdb",
    ".edf": "edf",
    ".bdf": "edf",
    ".dcm": "dicom",
    ".dicom": "dicom",
    ".npy": "npy",
}
_SIGNAL_SUFFIXES = {".dat", ".mat"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
_SUFFIXES = {*_FORMAT_BY_SUFFIX, *_SIGNAL_SUFFIXES, *_TABLE_SUFFIXES}
_HIDDEN = (".", "~$", "__MACOSX")  # ~$ starts the lock file of an open workbook
_UNRELATED = re.compile(
    r"(?:RECORDS|REFERENCE)(?:-\w+)?|(?i:readme|licen[cs]e|copying|changelog|annotators"
    r"|annotations|labels|(?:sha\d+|md5)sums|requirements|dicomdir)"
)
_EDF_START = re.compile(rb"(?:0 {7}|\xffBIOSEMI).{160}(?:\d\d\.\d\d\.\d\d){2}", re.DOTALL)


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
    if suffix in _FORMAT_BY_SUFFIX or suffix in _TABLE_SUFFIXES:
        return path
    header = path.with_suffix(".hea")
    if header.is_file() and (suffix in _SIGNAL_SUFFIXES or path.name in named_files(header)):
        return header
    others = sorted(path.parent.glob("*.hea")) if suffix in _SIGNAL_SUFFIXES else []
    return next((header for header in others if path.name in named_files(header)), path)


def open_raw(path: Path) -> Raw:
    """Each reader is imported here, so that a file waits only for its own format's library."""
    start = _first_bytes(path)
    if not start:
        raise ECGError("It is empty. Copy or export the recording again.")
    suffix = path.suffix.lower()
    match _format_by_content(start) or _FORMAT_BY_SUFFIX.get(suffix):
        case "wfdb":
            from ecgqlib._readers.wfdb_record import open_wfdb

            return open_wfdb(path)
        case "edf":
            from ecgqlib._readers.edf import open_edf

            return open_edf(path)
        case "dicom":
            from ecgqlib._readers.dicom import open_dicom

            return open_dicom(path)
        case "npy":
            from ecgqlib._readers.npy import open_npy

            return open_npy(path)
    if suffix == ".mat" or (suffix == ".dat" and not _is_text(start)):
        raise ECGError(
            f"A {suffix} file is read through its WFDB header, and {path.stem}.hea is missing. "
            "Put the header beside it, or export the ECG as CSV."
        )
    from ecgqlib._readers.tables import open_table

    return open_table(path)


def find_recordings(folder: str | os.PathLike[str]) -> Iterator[Path]:
    """One path for each recording in a folder and those below it, in order of name."""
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
    for header in (path for path in entries if path.suffix == ".hea"):
        # The Challenge sets hold each record twice, as WFDB and as text.
        parts |= {header.stem + suffix for suffix in (*_SIGNAL_SUFFIXES, ".txt")}
        parts |= named_files(header) - {header.name}
    for path in entries:
        if path in folders:
            if not path.is_symlink():  # a link may lead in a circle
                yield from find_recordings(path)
        elif path.name not in parts and _may_be_recording(path):
            yield path


def _may_be_recording(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix not in _FORMAT_BY_SUFFIX and _UNRELATED.fullmatch(path.stem):
        return False
    if suffix in _SUFFIXES:
        return True
    try:  # DICOM files often have no suffix
        return path.is_file() and _format_by_content(_first_bytes(path)) is not None
    except OSError:
        return False


def _first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(512)


def _format_by_content(start: bytes) -> str | None:
    if start.startswith(b"\x93NUMPY"):
        return "npy"
    if start[128:132] == b"DICM":
        return "dicom"
    return "edf" if _EDF_START.match(start) else None


def _is_text(start: bytes) -> bool:
    has_controls = re.search(rb"[\x00-\x08\x0e-\x1f]", start)
    return not has_controls and (b"\n" in start or start.isascii())
