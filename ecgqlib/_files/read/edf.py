"""EDF, EDF+ and BDF.

edfio loads a BDF file whole, and maps an EDF file so that all it has read stays in memory. So it
is handed a few data records at a time, under a header that names nobody.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import edfio
import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._types import Floats

_FIXED_BYTES = 256  # the header's first part; each signal adds as much again
_ANNOTATIONS = (b"EDF Annotations", b"BDF Annotations")
_ONSET = re.compile(rb"[+-]\d+(?:\.\d*)?(?=\x14)")
_MOST_RECORD_BYTES = 2**28
_DAMAGED = "It is not a valid EDF or BDF file: its header is damaged. Export the recording again."

_Signal = edfio.EdfSignal | edfio.BdfSignal


@dataclass(frozen=True)
class _File:
    """The samples lie in `records` data records, each holding `record_s` seconds of all signals."""

    path: Path
    header: bytes
    records: int
    record_s: float
    signal_bytes: list[int]  # in one data record

    def signals(self, first: int, last: int) -> Sequence[_Signal]:
        size = sum(self.signal_bytes)
        with self.path.open("rb") as file:
            file.seek(len(self.header) + first * size)
            content = file.read((last - first) * size)
        if len(content) < (last - first) * size:
            raise limits.cut_short("it", self.records, first + len(content) // size, "data records")
        header = self.header[:236] + b"%-8d" % (last - first) + self.header[244:]
        read = edfio.read_bdf if _is_bdf(header) else edfio.read_edf
        try:
            return read(header + content, header_encoding="latin-1").signals
        except (ValueError, ArithmeticError):
            raise ECGError(_DAMAGED) from None


def open_edf(path: Path) -> Raw:
    file, notes = _open(path)
    signals = file.signals(0, 0)
    if not signals:
        raise ECGError("It holds annotations but no signals. Choose the recording they belong to.")
    counts = [signal.samples_per_data_record for signal in signals]
    fs = max(counts) / file.record_s
    onsets = _onsets(file, fs) if file.header[192:197] in (b"EDF+D", b"BDF+D") else None
    samples = file.records * max(counts)
    if onsets is not None:
        spanned = round(float(onsets[-1]) * fs) + max(counts)
        if spanned > samples:
            notes.append(f"The recording pauses for {(spanned - samples) / fs:g} s in all.")
        samples = spanned
    at_once = max(8 * limits.BLOCK_VALUES // sum(file.signal_bytes), 1)

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        count = counts[rows[0]]
        if onsets is None:
            first, last = start // count, min(-(-stop // count), file.records)
            begins = np.arange(first, last) * count
        else:
            all_begins = np.rint(onsets * count / file.record_s).astype(np.int64)
            first, last = np.searchsorted(all_begins, [start - count + 1, stop]).tolist()
            begins = all_begins[first:last]
        signal = np.full((len(rows), stop - start), np.nan)
        for record in range(first, last, at_once):
            block = file.signals(record, min(record + at_once, last))
            places = (begins[record - first :][:at_once, None] + np.arange(count)).ravel() - start
            wanted = (places >= 0) & (places < stop - start)
            for place, row in enumerate(rows):
                signal[place, places[wanted]] = _physical(block[row])[wanted]
        return signal

    channels = tuple(
        Channel(_text(signal.label), _text(signal.physical_dimension), count / file.record_s)
        for signal, count in zip(signals, counts, strict=True)
    )
    return Raw(channels=channels, fs=fs, samples=samples, read=read, notes=tuple(notes))


def _open(path: Path) -> tuple[_File, list[str]]:
    """Check the header against the file's size; edfio would only warn."""
    with path.open("rb") as file:
        fixed = file.read(_FIXED_BYTES)
        if not (_is_bdf(fixed) or fixed[:8].strip(b" \0") == b"0"):
            raise ECGError("It is not an EDF or BDF file. Give it the suffix of its real format.")
        signals = int(_number(fixed[252:256].strip(b"\0"), least=1))
        limits.check_channels(signals)
        fields = file.read(_FIXED_BYTES * signals)
    if len(fields) < _FIXED_BYTES * signals:
        raise limits.cut_short("it", signals, len(fields) // _FIXED_BYTES, "signal headers")
    # The patient and the recording are blanked, and the header's length is worked out.
    size = b"%-8d" % (_FIXED_BYTES + len(fields))
    header = (
        fixed[:8].replace(b"\0", b" ")
        + b" " * 160
        + fixed[168:184]
        + size
        + _tidy(fixed[192:], 44, 64)
    )
    header += _tidy(fields, 104 * signals, 136 * signals)
    counts = [
        _number(header[256 + 216 * signals + 8 * row :][:8], least=1) for row in range(signals)
    ]
    signal_bytes = [int(count) * (3 if _is_bdf(fixed) else 2) for count in counts]
    claimed = int(_number(header[236:244], least=-1))
    held = (path.stat().st_size - len(header)) // sum(signal_bytes)
    if held == 0:
        raise ECGError("It is cut short before its first samples. Copy or export it again.")
    if sum(signal_bytes) > _MOST_RECORD_BYTES:
        raise ECGError("Its data records exceed 256 MiB each. Export it with shorter records.")
    notes = []
    if claimed < 1:  # a recorder that was interrupted leaves -1
        notes.append("The header gives no length; took it from the file's size.")
    elif held < claimed:
        notes.append(
            f"The file is cut short: read the {held:,} whole data records of the {claimed:,} "
            "that its header claims."
        )
    elif held > claimed:
        notes.append(f"Left out {held - claimed:,} data records beyond the header's length.")
    only_annotations = all(label in _ANNOTATIONS for label in _labels(header))
    record_s = _number(header[244:252], least=0 if only_annotations else 1e-7)
    records = min(claimed, held) if claimed > 0 else held
    return _File(path, header, records, record_s, signal_bytes), notes


def _tidy(fields: bytes, first: int, stop: int) -> bytes:
    """Some writers pad with zeros, and give the numbers from `first` to `stop` decimal commas."""
    fields = fields.replace(b"\0", b" ")
    return fields[:first] + fields[first:stop].replace(b",", b".") + fields[stop:]


def _onsets(file: _File, fs: float) -> Floats:
    """When each data record of a discontinuous file begins, which edfio does not tell."""
    damaged = ECGError(
        "It is discontinuous, and the times of its data records are missing or out of order. "
        "Export the recording again."
    )
    clocks = [row for row, label in enumerate(_labels(file.header)) if label in _ANNOTATIONS]
    if not clocks:
        raise damaged
    first = len(file.header) + sum(file.signal_bytes[: clocks[0]])
    size, length = sum(file.signal_bytes), min(file.signal_bytes[clocks[0]], 64)
    onsets = np.empty(file.records)
    with file.path.open("rb", buffering=0) as stream:
        for record in range(file.records):
            stream.seek(first + record * size)
            if not (onset := _ONSET.match(stream.read(length))):
                raise damaged
            onsets[record] = float(onset[0])
    if np.any(np.diff(onsets) < file.record_s - 1 / fs):
        raise damaged
    return onsets - float(onsets[0])


def _physical(signal: _Signal) -> Floats:
    try:
        span = (signal.physical_max - signal.physical_min) / (
            signal.digital_max - signal.digital_min
        )
    except (ValueError, ZeroDivisionError):
        span = 0
    if not 0 < abs(span) < math.inf:  # edfio would hand back bare counts
        raise ECGError(
            "An ECG channel has no valid physical and digital range, so its voltages are unknown. "
            "Export the recording again, or choose other channels with --leads."
        )
    return signal.data


def _number(field: bytes, least: float) -> float:
    try:
        value = float(field)
    except ValueError:
        raise ECGError(_DAMAGED) from None
    if not least <= value < 1e8:
        raise ECGError(_DAMAGED)
    return value


def _labels(header: bytes) -> list[bytes]:
    fields = header[_FIXED_BYTES:]
    return [fields[16 * row :][:16].rstrip() for row in range(len(fields) // _FIXED_BYTES)]


def _is_bdf(header: bytes) -> bool:
    return header.startswith(b"\xffBIOSEMI")


def _text(field: str) -> str | None:
    """The standard asks for ASCII, but µ is common, in Latin-1 or UTF-8."""
    try:
        text = field.encode("latin-1").decode("utf-8")
    except UnicodeError:
        text = field
    return text.strip("\0 ") or None
