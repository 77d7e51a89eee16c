"""Formats that are recognised but not read, and what to tell the user about each.

A file of unknown format is parsed as a table. One of these would then get a confusing error,
or the numbers in it would be judged as an ECG.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from ecgqlib._errors import ECGError


@dataclass(frozen=True)
class _Format:
    description: str
    remedy: str
    suffixes: str = ""  # separated by spaces
    start: bytes | None = None  # a pattern that matches its first bytes


_CONVERT = "Save the ECG as EDF or CSV."
_EXPORT_SAMPLES = "Export the ECG's samples from the device or its program, as CSV, EDF or DICOM."
_FORMATS = (
    _Format("a MATLAB 7.3 file (HDF5)", "In MATLAB, save it with -v7.", start=rb"MATLAB 7\.3"),
    _Format(
        "an HDF5 file", "Save the ECG as CSV or .npy.", suffixes=".h5 .hdf5 .hdf", start=rb"\x89HDF"
    ),
    _Format(
        "part of a BrainVision recording",
        _CONVERT,
        suffixes=".vhdr .vmrk",
        start=rb".{0,3}Brain ?Vision ",
    ),
    _Format(
        "an AliveCor Kardia file",
        _CONVERT,
        suffixes=".atc",
        start=rb'ALIVE\0|\s*\{.*"amplitudeResolution"',
    ),
    _Format("a LabChart file", "In LabChart, export it as text.", suffixes=".adicht"),
    _Format("an MFER file", _CONVERT, suffixes=".mwf .mfer", start=rb"@ MFR "),
    _Format("a GDF file", _CONVERT, suffixes=".gdf", start=rb"GDF [12]\."),
    _Format("an XDF file", _CONVERT, suffixes=".xdf", start=rb"XDF:"),
    _Format("a FIF file", _CONVERT, suffixes=".fif"),
    _Format("a Parquet file", "Save the table as CSV.", suffixes=".parquet", start=rb"PAR1\x15"),
    _Format("an SQLite database", "Save the table as CSV.", start=rb"SQLite format 3"),
    _Format(
        "a pickle, which could run code", "Save the array with numpy.save.", suffixes=".pkl .pickle"
    ),
    _Format("a JSON file", "Save the samples as CSV.", suffixes=".json .jsonl"),
    _Format("a sound file", _CONVERT, start=rb"RIFF.{4}WAVE|fLaC\0"),
    _Format("a PDF document", _EXPORT_SAMPLES, start=rb"%PDF-"),
    _Format(
        "a picture",
        _EXPORT_SAMPLES,
        suffixes=".svg",
        start=rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0[^\0]|MM\0\*",  # PNG, JPEG, GIF or TIFF
    ),
    _Format(
        "an archive",
        "Unpack it, and check the files in it.",
        suffixes=".zip .tar .tgz .bz2 .xz .7z .rar .zst",
        start=rb".{257}ustar",
    ),
)
_XML_BY_ROOT = {
    b"cardiologyxml": "GE CardioSoft XML",
    b"sapphire": "GE Sapphire XML",
    b"schillerxml": "Schiller XML",
    b"html": "an HTML page",
}
_XML_MARKUP = re.compile(rb"<[?/]|/>")  # a declaration, or the end of an element


def refuse_if_known(path: Path, start: bytes, xml_root: bytes) -> None:
    """Refuse a file in one of these formats.

    `start` is its first bytes. `xml_root` is the name of its first XML tag, or empty.
    """
    suffix = path.suffix.lower()
    if suffix in (".eeg", ".dat") and path.with_suffix(".vhdr").is_file():
        suffix = ".vhdr"  # it holds the samples of a BrainVision recording
    known = _by_start(start) or _by_suffix(suffix)
    if known:
        raise ECGError(f"It is {known.description}, a format that is not read. {known.remedy}")
    if suffix == ".xml" or (xml_root and _XML_MARKUP.search(start.replace(b"\0", b""))):
        description = _XML_BY_ROOT.get(xml_root, "XML of another vendor, or no ECG")
        raise ECGError(
            f"It is {description}. The XML that is read is GE MUSE, Philips and HL7 aECG. "
            "Export the ECG as one of those, or as DICOM, SCP-ECG, EDF or CSV."
        )


def _by_start(start: bytes) -> _Format | None:
    for known in _FORMATS:
        if known.start and re.match(known.start, start, re.DOTALL):
            return known
    return None


def _by_suffix(suffix: str) -> _Format | None:
    for known in _FORMATS:
        if suffix in known.suffixes.split():
            return known
    return None
