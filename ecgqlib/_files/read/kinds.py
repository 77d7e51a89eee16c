"""Recognise the format of a file, and call its reader. The content counts before the suffix."""

import re
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import other_formats
from ecgqlib._files.read.raw import Raw

GZIP_START = b"\x1f\x8b"
BY_SUFFIX = {
    ".hea": "wfdb",
    ".edf": "edf",
    ".bdf": "edf",
    ".dcm": "dicom",
    ".dicom": "dicom",
    ".npy": "npy",
    ".npz": "npz",
    ".mat": "mat",
    ".scp": "scp",
    ".acq": "acq",
    ".csv": "table",
    ".tsv": "table",
    ".txt": "table",
    ".dat": "table",
    ".xlsx": "table",
    ".xlsm": "table",
    ".xlsb": "table",
    ".xls": "table",
    ".ods": "table",
}
# A pattern that matches the first bytes of each kind.
_START_PATTERNS = {
    "npy": rb"\x93NUMPY",
    "dicom": rb".{128}DICM|\x08\x00.\x00.{0,600}1\.2\.840\.10008\.",  # with a preamble, or without
    "edf": rb"(?:0 {7}|\xffBIOSEMI).{160}(?:\d\d\.\d\d\.\d\d){2}",  # version, then date and time
    "ishne": rb"ISHNE1\.0",
    "scp": rb".{16}SCPECG",
    "mat": rb"MATLAB 5\.0 MAT",
}
_BY_XML_ROOT = {b"restingecg": "muse", b"restingecgdata": "philips", b"annotatedecg": "aecg"}
# The reader of a kind is the function `open_<kind>` in this module of the package.
_READER_MODULES = {
    "wfdb": "wfdb_record",
    "edf": "edf",
    "dicom": "dicom",
    "npy": "npy",
    "npz": "named_arrays",
    "mat": "named_arrays",
    "gz": "gz",
    "table": "tables",
    "muse": "vendors.carts",
    "philips": "vendors.carts",
    "scp": "vendors.carts",
    "aecg": "vendors.aecg",
    "ishne": "vendors.ishne",
    "acq": "vendors.acq",
}

_START_BYTES = 2**15  # so many, because an XML file may start with pages of comments
_BYTE_ORDER_MARKS_AND_SPACES = b"\xef\xbb\xbf\xff\xfe \t\r\n"
_XML_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_TAG = re.compile(rb"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)[\s>/]")  # captures it without a prefix
_CONTROL_CHARACTER = re.compile(rb"[\x00-\x08\x0e-\x1f]")


def open_raw(path: Path) -> Raw:
    """Open a file with the reader for its format."""
    reader = _import_reader(_kind_of(path))
    return reader(path)


def first_bytes(path: Path) -> bytes:
    """Read enough of a file to recognise its format."""
    with path.open("rb") as file:
        return file.read(_START_BYTES)


def by_content(start: bytes) -> str | None:
    """Name the kind of file that starts with these bytes, or give None."""
    for kind, pattern in _START_PATTERNS.items():
        if re.match(pattern, start, re.DOTALL):
            return kind
    return _BY_XML_ROOT.get(_xml_root(start))


def _kind_of(path: Path) -> str:
    """Decide the kind of a file. One that nothing identifies is tried as a table."""
    start = first_bytes(path)
    if not start:
        raise ECGError("It is empty. Copy or export the recording again.")
    if start.startswith(GZIP_START):
        return "gz"
    if kind := by_content(start):
        return kind
    other_formats.refuse_if_known(path, start, _xml_root(start))
    suffix = path.suffix.lower()
    if suffix == ".dat" and not _is_text(start):
        raise ECGError(
            f"A binary .dat file is read through its WFDB header, and {path.stem}.hea is missing. "
            "Put the header beside it, or export the ECG as CSV."
        )
    return BY_SUFFIX.get(suffix, "table")


def _import_reader(kind: str) -> Callable[[Path], Raw]:
    """Import the reader of one kind only. Importing all of them would take over half a second."""
    module_name = _READER_MODULES[kind]
    try:
        module = import_module(f"ecgqlib._files.read.{module_name}")
    except ImportError as error:
        if not module_name.startswith("vendors."):
            raise
        raise ECGError(
            "Its format needs the `formats` extra. In a clone of ecgqlib, run: "
            'pip install ".[formats]"'
        ) from error
    reader: Callable[[Path], Raw] = getattr(module, f"open_{kind}")
    return reader


def _xml_root(start: bytes) -> bytes:
    """Find the name of the first XML tag, in lower case. It is empty if the file is not XML."""
    text = start.replace(b"\0", b"")  # without its zero bytes, UTF-16 reads as ASCII
    text = text.lstrip(_BYTE_ORDER_MARKS_AND_SPACES)
    if not text.startswith(b"<"):
        return b""
    tag = _XML_TAG.search(_XML_COMMENT.sub(b"", text))
    return tag[1].lower() if tag else b""


def _is_text(start: bytes) -> bool:
    """Tell whether a file starts like text, and not like binary samples."""
    opening = start[:512]
    if _CONTROL_CHARACTER.search(opening):
        return False
    return b"\n" in opening or opening.isascii()
