"""ISHNE Holter files.

A file has a header, then remarks, and then frames. A frame holds one 16-bit count of each lead.
The library would load days of samples whole. So it is given only the header, without the patient,
and one frame. The frames are read here, a stretch at a time.
"""

import struct
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from ecgdatakit.parsing.parsers.ishne_holter import ISHNEHolterParser

from ecgqlib._files.read.raw import Raw
from ecgqlib._files.read.strips import Strip
from ecgqlib._files.read.vendors import carts, own_error_messages
from ecgqlib._types import Floats

_HEADER_BYTES = 522
_CHECKSUM_AND_REMARKS_LENGTH = slice(8, 14)
_LENGTHS_AND_OFFSETS = slice(10, 26)  # four unsigned integers
_PATIENT = slice(28, 138)
_BYTES_A_COUNT = 2
_MOST_LEADS = 12
_LEAD_FAULT_COUNT = -32768


def open_ishne(path: Path) -> Raw:
    """Open an ISHNE file. The samples stay on disk."""
    path = path.absolute()
    with own_error_messages("an ISHNE Holter file"), path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        remarks_bytes, claimed, _, stated_offset = struct.unpack(
            "<4I", header[_LENGTHS_AND_OFFSETS]
        )
        offset = file.seek(_HEADER_BYTES + remarks_bytes)
        leads = _parse_leads(header, first_frame=file.read(_MOST_LEADS * _BYTES_A_COUNT))
    frame_bytes = _BYTES_A_COUNT * len(leads)
    file_bytes = path.stat().st_size

    notes = []
    if stated_offset > offset and file_bytes - stated_offset == claimed * frame_bytes:
        offset = stated_offset  # there is padding after the remarks
    elif stated_offset not in (0, offset):
        notes.append(
            "Its header gives two places for the first sample, so the leads may be shifted."
        )
    samples = (file_bytes - offset) // frame_bytes
    # Writers count the samples of one lead or of all, and some give the most they could hold.
    if claimed > samples and claimed != samples * len(leads):
        notes.append(
            f"It may be cut short: it holds {samples:,} samples, and its header claims {claimed:,}."
        )
    steps = np.array([[lead.step] for lead in leads])

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        count = (stop - start) * len(leads)
        frames = np.fromfile(path, "<i2", count, offset=offset + start * frame_bytes)
        counts = frames.reshape(stop - start, len(leads)).T[list(rows)]
        return np.where(counts == _LEAD_FAULT_COUNT, np.nan, counts * steps[list(rows)])

    return Raw(
        channels=tuple(lead.channel for lead in leads),
        fs=leads[0].channel.fs,
        samples=samples,
        read=read,
        notes=tuple(notes),
    )


def _parse_leads(header: bytes, first_frame: bytes) -> list[Strip]:
    """Get the name, rate and step of each lead from the library, through a very short file."""
    anonymous = bytearray(header)
    for field in (_CHECKSUM_AND_REMARKS_LENGTH, _PATIENT):
        anonymous[field] = bytes(field.stop - field.start)  # zeros
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
        path = Path(folder, "header.ecg")
        path.write_bytes(anonymous + first_frame)
        return [carts.strip_of(lead) for lead in ISHNEHolterParser().parse(path).leads]
