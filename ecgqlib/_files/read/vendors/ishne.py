"""ISHNE Holter files.

The library would load days of samples whole. So it is handed the header, without the patient, and
one frame; the frames themselves are plain 16-bit counts, read a stretch at a time.
"""

import struct
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from ecgdatakit.parsing.parsers.ishne_holter import ISHNEHolterParser

from ecgqlib._files.read.raw import Raw
from ecgqlib._files.read.vendors import carts, in_our_words
from ecgqlib._types import Floats

_HEADER_BYTES = 522
_PATIENT = slice(28, 138)
_LEAD_FAULT = -32768


def open_ishne(path: Path) -> Raw:
    path = path.absolute()
    with in_our_words("an ISHNE Holter file"), path.open("rb") as file:
        header = bytearray(file.read(_HEADER_BYTES))
        remarks_bytes, claimed, _, stated_offset = struct.unpack_from("<4I", header, 10)
        header[_PATIENT] = bytes(_PATIENT.stop - _PATIENT.start)
        header[8:14] = bytes(6)  # no checksum and no remarks
        offset = file.seek(_HEADER_BYTES + remarks_bytes)
        with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
            (stub := Path(folder, "header.ecg")).write_bytes(header + file.read(24))
            leads = [carts.strip_of(lead) for lead in ISHNEHolterParser().parse(stub).leads]
    notes = []
    if stated_offset > offset and path.stat().st_size - stated_offset == 2 * claimed * len(leads):
        offset = stated_offset
    elif stated_offset not in (0, offset):
        notes.append(
            "Its header gives two places for the first sample, so the leads may be shifted."
        )
    samples = (path.stat().st_size - offset) // (2 * len(leads))
    steps = np.array([[lead.step] for lead in leads])

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        first = offset + 2 * start * len(leads)
        frames = np.fromfile(path, "<i2", (stop - start) * len(leads), offset=first)
        counts = frames.reshape(stop - start, len(leads)).T[list(rows)]
        return np.where(counts == _LEAD_FAULT, np.nan, counts * steps[list(rows)])

    # Writers count the samples of one lead or of all, and some give the most they could hold.
    is_short = claimed > samples and claimed != samples * len(leads)
    note = f"It may be cut short: it holds {samples:,} samples, and its header claims {claimed:,}."
    return Raw(
        channels=tuple(lead.channel for lead in leads),
        fs=leads[0].channel.fs,
        samples=samples,
        read=read,
        notes=(*notes, *[note] * is_short),
    )
