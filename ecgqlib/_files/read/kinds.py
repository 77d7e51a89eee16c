"""What kind of file this is, by its content before its suffix, and the reader for each kind."""

import re
from importlib import import_module
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read.raw import Raw

BY_SUFFIX = {
    ".hea": "wfdb", ".edf": "edf", ".bdf": "edf", ".dcm": "dicom", ".dicom": "dicom",
    ".npy": "npy", ".npz": "npz", ".mat": "mat", ".scp": "scp", ".acq": "acq",
} | dict.fromkeys(
    [".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"], "table"
)  # fmt: skip
# Each module is imported on use, so that a file waits only for its own format's library.
_MODULES = {
    "wfdb": "wfdb_record", "edf": "edf", "dicom": "dicom", "npy": "npy", "gz": "gz",
    "npz": "named_arrays", "mat": "named_arrays", "table": "tables",
    "muse": "vendors.carts", "philips": "vendors.carts", "scp": "vendors.carts",
    "aecg": "vendors.aecg", "ishne": "vendors.ishne", "acq": "vendors.acq",
}  # fmt: skip
_BY_START = {
    "npy": rb"\x93NUMPY",
    "dicom": rb".{128}DICM|\x08\x00.\x00.{0,600}1\.2\.840\.10008\.",
    "edf": rb"(?:0 {7}|\xffBIOSEMI).{160}(?:\d\d\.\d\d\.\d\d){2}",
    "ishne": rb"ISHNE1\.0",
    "scp": rb".{16}SCPECG",
    "mat": rb"MATLAB 5\.0 MAT",
}
_BY_XML_ROOT = {b"restingecg": "muse", b"restingecgdata": "philips", b"annotatedecg": "aecg"}
_XML_ASIDE = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_TAG = re.compile(rb"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)[\s>/]")

_CONVERT = "Save the ECG as EDF or CSV."
_UNPACK = "Unpack it, and check the files in it."
_PICTURE = "Export the ECG's samples from the device or its program, as CSV, EDF or DICOM."
# What it is, its suffixes, how it starts, and what to do.
_NOT_READ: tuple[tuple[str, str, bytes | None, str], ...] = (
    ("a MATLAB 7.3 file (HDF5)", "", rb"MATLAB 7\.3", "In MATLAB, save it with -v7."),
    ("an HDF5 file", ".h5 .hdf5 .hdf", rb"\x89HDF", "Save the ECG as CSV or .npy."),
    ("part of a BrainVision recording", ".vhdr .vmrk", rb".{0,3}Brain ?Vision ", _CONVERT),
    ("an AliveCor Kardia file", ".atc", rb'ALIVE\0|\s*\{.*"amplitudeResolution"', _CONVERT),
    ("a LabChart file", ".adicht", None, "In LabChart, export it as text."),
    ("an MFER file", ".mwf .mfer", rb"@ MFR ", _CONVERT),
    ("a GDF file", ".gdf", rb"GDF [12]\.", _CONVERT),
    ("an XDF file", ".xdf", rb"XDF:", _CONVERT),
    ("a FIF file", ".fif", None, _CONVERT),
    ("a Parquet file", ".parquet", rb"PAR1\x15", "Save the table as CSV."),
    ("an SQLite database", "", rb"SQLite format 3", "Save the table as CSV."),
    ("a pickle, which could run code", ".pkl .pickle", None, "Save the array with numpy.save."),
    ("a JSON file", ".json .jsonl", None, "Save the samples as CSV."),
    ("a sound file", "", rb"RIFF.{4}WAVE|fLaC\0", _CONVERT),
    ("a PDF document", "", rb"%PDF-", _PICTURE),
    ("a picture", ".svg", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0[^\0]|MM\0\*", _PICTURE),
    ("an archive", ".zip .tar .tgz .bz2 .xz .7z .rar .zst", rb".{257}ustar", _UNPACK),
)
_OTHER_XML = {
    b"cardiologyxml": "GE CardioSoft XML",
    b"sapphire": "GE Sapphire XML",
    b"schillerxml": "Schiller XML",
    b"html": "an HTML page",
}


def open_raw(path: Path) -> Raw:
    start, suffix = first_bytes(path), path.suffix.lower()
    if not start:
        raise ECGError("It is empty. Copy or export the recording again.")
    kind = "gz" if start.startswith(b"\x1f\x8b") else by_content(start)
    if kind is None:
        _check_is_not_another_kind(path, start)
        kind = BY_SUFFIX.get(suffix, "table")
    if kind == "table" and suffix == ".dat" and not _is_text(start):
        raise ECGError(
            f"A binary .dat file is read through its WFDB header, and {path.stem}.hea is missing. "
            "Put the header beside it, or export the ECG as CSV."
        )
    try:
        module = import_module(f"ecgqlib._files.read.{_MODULES[kind]}")
    except ImportError as error:
        if not _MODULES[kind].startswith("vendors."):
            raise
        raise ECGError(
            "Its format needs the `formats` extra. In a clone of ecgqlib, run: "
            'pip install ".[formats]"'
        ) from error
    raw: Raw = getattr(module, f"open_{kind}")(path)
    return raw


def first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(2**15)  # an XML file may open with pages of comments


def by_content(start: bytes) -> str | None:
    found = (kind for kind, opening in _BY_START.items() if re.match(opening, start, re.DOTALL))
    return next(found, None) or _BY_XML_ROOT.get(_xml_root(start))


def _xml_root(start: bytes) -> bytes:
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")  # so UTF-16 reads too
    tag = _XML_TAG.search(_XML_ASIDE.sub(b"", text)) if text.startswith(b"<") else None
    return tag[1].lower() if tag else b""


def _check_is_not_another_kind(path: Path, start: bytes) -> None:
    """Parsed as a table, it would get a puzzling error, or its numbers would be judged."""
    suffix, root = path.suffix.lower(), _xml_root(start)
    if suffix in (".eeg", ".dat") and path.with_suffix(".vhdr").is_file():
        suffix = ".vhdr"
    named = [row for row in _NOT_READ if row[2] and re.match(row[2], start, re.DOTALL)]
    named += [row for row in _NOT_READ if suffix in row[1].split()]
    for kind, _, _, remedy in named:
        raise ECGError(f"It is {kind}, a format that is not read. {remedy}")
    if suffix == ".xml" or (root and re.search(rb"<[?/]|/>", start.replace(b"\0", b""))):
        kind = _OTHER_XML.get(root, "XML of another vendor, or no ECG")
        raise ECGError(
            f"It is {kind}. The XML that is read is GE MUSE, Philips and HL7 aECG. "
            "Export the ECG as one of those, or as DICOM, SCP-ECG, EDF or CSV."
        )


def _is_text(start: bytes) -> bool:
    has_controls = re.search(rb"[\x00-\x08\x0e-\x1f]", start[:512])
    return not has_controls and (b"\n" in start[:512] or start[:512].isascii())
