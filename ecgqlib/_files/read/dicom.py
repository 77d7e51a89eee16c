"""DICOM waveforms. Only the waveform is taken from the file, never the patient's details.

A file has one or more groups of channels. This module chooses among the groups, and
`dicom_group.py` decodes each of them.
"""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

import pydicom
from pydicom.filereader import read_file_meta_info
from pydicom.uid import DeflatedExplicitVRLittleEndian

from ecgqlib._errors import ECGError
from ecgqlib._files.read import dicom_group, limits, strips
from ecgqlib._files.read.channels import listed, names_of
from ecgqlib._files.read.errors import library_errors_as
from ecgqlib._files.read.raw import Raw
from ecgqlib._files.read.strips import Strip

_MOST_MIB = 1024
_MOST_DEFLATED_MIB = 2  # pydicom unpacks such a file whole, to as much as 1000 times its size
_PREAMBLE_BYTES = 132  # with the letters DICM at its end
_CURVE_DATA_TAG = 0x50003000
# A file without a preamble starts with its first tag's group number: 8 in either byte order, or 2.
_DATA_SET_STARTS = (b"\x08\x00", b"\x00\x08", b"\x02\x00")


def open_dicom(path: Path) -> Raw:
    """Open a DICOM file. pydicom's warnings and errors are hidden, because they quote the file."""
    damaged = "It is truncated, damaged or not a DICOM file. Export the recording again."
    with library_errors_as(damaged, MemoryError):
        return _to_raw(_load(path))


def _load(path: Path) -> pydicom.Dataset:
    """Check the size of a file, and parse only its waveform."""
    with path.open("rb") as file:
        has_preamble = file.read(_PREAMBLE_BYTES).endswith(b"DICM")  # older devices leave it out
    syntax = read_file_meta_info(path).get("TransferSyntaxUID") if has_preamble else None
    file_bytes = path.stat().st_size
    if syntax == DeflatedExplicitVRLittleEndian:
        limits.check_bytes(file_bytes, _MOST_DEFLATED_MIB, "deflated DICOM")
    limits.check_bytes(file_bytes, _MOST_MIB, "DICOM")
    # Parse from memory, because a read from a file reserves whatever length an element claims.
    content = path.read_bytes()
    if not has_preamble:
        if not content.startswith(_DATA_SET_STARTS):
            raise ValueError("it does not start as a data set does")
        if DeflatedExplicitVRLittleEndian.encode() in content:
            limits.check_bytes(file_bytes, _MOST_DEFLATED_MIB, "deflated DICOM")
    wanted: list[Any] = ["WaveformSequence", _CURVE_DATA_TAG]
    return pydicom.dcmread(io.BytesIO(content), force=True, specific_tags=wanted)


def _to_raw(dataset: pydicom.Dataset) -> Raw:
    """Take the channels of every group but those of averaged beats."""
    groups = list(dataset.get("WaveformSequence") or [])
    if not groups:
        kind = "a curve, as before 2004" if _CURVE_DATA_TAG in dataset else "an image or a report"
        raise ECGError(
            f"It holds no waveform: it is {kind}, or was cut short. "
            "Export the ECG as a DICOM waveform."
        )
    rhythms = [group for group in groups if not dicom_group.is_averaged(group)]
    if not rhythms:
        raise ECGError("It holds only averaged beats. Export the rhythm strip.")
    _, is_little_endian = dataset.original_encoding
    byte_order = ">" if is_little_endian is False else "<"
    found, copied_names = _strips_without_copies(rhythms, byte_order)

    notes = []
    if len(rhythms) < len(groups):
        notes.append(strips.BEATS_NOTE)
    if copied_names:
        notes.append(f"Left out the derived copy of {listed(copied_names)}.")
    return replace(strips.to_raw(found, notes), keeps_order=len(rhythms) == 1)


def _strips_without_copies(
    groups: list[pydicom.Dataset], byte_order: str
) -> tuple[list[Strip], list[str]]:
    """Decode the groups, and leave out each derived lead that was also recorded directly.

    The second result names the leads that had such a copy.
    """
    found = []
    recorded_names = set()
    copied_names = []
    derived_last = sorted(groups, key=dicom_group.is_derived)
    for number, group in enumerate(derived_last):
        group_strips = dicom_group.strips_of(group, number, byte_order)
        names = names_of([strip.channel for strip in group_strips])
        if not dicom_group.is_derived(group):
            found += group_strips
            recorded_names.update(names)
            continue
        for name, strip in zip(names, group_strips, strict=True):
            if name not in recorded_names:
                found.append(strip)
            elif name not in copied_names:
                copied_names.append(name)
    return found, copied_names
