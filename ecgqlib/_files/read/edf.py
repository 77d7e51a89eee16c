"""EDF, EDF+ and BDF. `edf_header.py` describes their layout.

The edfio package decodes the samples. It would load a BDF file whole, and keep in memory all that
it has read of an EDF file. So it is given a few data records at a time, as if they were a small
file, under a header without the patient's details.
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
from ecgqlib._files.read.edf_header import ANNOTATION_LABELS, DAMAGED, Header, read_header
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._types import Floats, Ints

_ONSET = re.compile(rb"[+-]\d+(?:\.\d*)?(?=\x14)")  # starts the annotations of each data record
_MOST_ONSET_BYTES = 64

_Signal = edfio.EdfSignal | edfio.BdfSignal


@dataclass(frozen=True)
class _SampleReader:
    """A reader for any stretch of an opened file."""

    path: Path
    header: Header
    samples_per_record: list[int]  # of each signal
    onsets_s: Floats | None  # when each data record starts, if there may be pauses

    def read(self, rows: Sequence[int], start: int, stop: int) -> Floats:
        """Read a stretch of some signals of one rate, with NaN in the pauses."""
        per_record = self.samples_per_record[rows[0]]
        first_record, record_starts = self._find_records(per_record, start, stop)
        batch_bytes = 8 * limits.BLOCK_VALUES  # as much as one block of floats takes
        batch_size = max(batch_bytes // self.header.record_bytes, 1)
        signal = np.full((len(rows), stop - start), np.nan)
        for done in range(0, len(record_starts), batch_size):
            batch_starts = record_starts[done : done + batch_size]
            decoded = _decode(self.path, self.header, first_record + done, len(batch_starts))
            columns = (batch_starts[:, None] + np.arange(per_record)).ravel() - start
            is_wanted = (columns >= 0) & (columns < stop - start)
            for samples, row in zip(signal, rows, strict=True):
                samples[columns[is_wanted]] = _physical_values(decoded[row])[is_wanted]
        return signal

    def _find_records(self, per_record: int, start: int, stop: int) -> tuple[int, Ints]:
        """Find the first data record of a stretch, and the sample where each of them starts."""
        if self.onsets_s is None:
            first_record = start // per_record
            stop_record = (stop + per_record - 1) // per_record  # rounded up
            stop_record = min(stop_record, self.header.records)
            return first_record, np.arange(first_record, stop_record) * per_record
        all_starts = np.rint(self.onsets_s * per_record / self.header.record_s).astype(np.int64)
        earliest_start = start - per_record + 1  # of a data record that reaches into the stretch
        first_record, stop_record = np.searchsorted(all_starts, [earliest_start, stop]).tolist()
        return first_record, all_starts[first_record:stop_record]


def open_edf(path: Path) -> Raw:
    """Open an EDF or BDF file. The samples stay on disk."""
    header = read_header(path)
    signals = _decode(path, header, first_record=0, records=0)
    if not signals:
        raise ECGError("It holds annotations but no signals. Choose the recording they belong to.")
    samples_per_record = [signal.samples_per_data_record for signal in signals]
    most_per_record = max(samples_per_record)
    fs = most_per_record / header.record_s
    samples = header.records * most_per_record
    notes = list(header.notes)

    onsets_s = None
    if header.is_discontinuous:
        onsets_s = _read_onsets_s(path, header, fs)
        with_pauses = round(float(onsets_s[-1]) * fs) + most_per_record
        if with_pauses > samples:
            notes.append(f"The recording pauses for {(with_pauses - samples) / fs:g} s in all.")
        samples = with_pauses

    channels = tuple(_channel_of(signal, header.record_s) for signal in signals)
    reader = _SampleReader(path, header, samples_per_record, onsets_s)
    return Raw(channels=channels, fs=fs, samples=samples, read=reader.read, notes=tuple(notes))


def _decode(path: Path, header: Header, first_record: int, records: int) -> Sequence[_Signal]:
    """Decode some data records with edfio, which leaves out the annotation signals."""
    with path.open("rb") as file:
        file.seek(len(header.content) + first_record * header.record_bytes)
        content = file.read(records * header.record_bytes)
    held = len(content) // header.record_bytes
    if held < records:
        raise limits.truncation_error("it", header.records, first_record + held, "data records")
    read = edfio.read_bdf if header.is_bdf else edfio.read_edf
    try:
        return read(header.content_for(records) + content, header_encoding="latin-1").signals
    except (ValueError, ArithmeticError):
        raise ECGError(DAMAGED) from None


def _read_onsets_s(path: Path, header: Header, fs: float) -> Floats:
    """Read when each data record starts, counted from the first. edfio does not tell this."""
    damaged = ECGError(
        "It is discontinuous, and the times of its data records are missing or out of order. "
        "Export the recording again."
    )
    annotation_rows = [row for row, label in enumerate(header.labels) if label in ANNOTATION_LABELS]
    if not annotation_rows:
        raise damaged
    row = annotation_rows[0]
    first_position = len(header.content) + sum(header.signal_bytes[:row])
    onset_bytes = min(header.signal_bytes[row], _MOST_ONSET_BYTES)
    record_bytes = header.record_bytes
    onsets_s = np.empty(header.records)
    with path.open("rb", buffering=0) as file:  # only a few bytes of each data record are needed
        for record in range(header.records):
            file.seek(first_position + record * record_bytes)
            onset = _ONSET.match(file.read(onset_bytes))
            if not onset:
                raise damaged
            onsets_s[record] = float(onset[0])
    shortest_step_s = header.record_s - 1 / fs  # data records may overlap by one sample at most
    if np.any(np.diff(onsets_s) < shortest_step_s):
        raise damaged
    return onsets_s - float(onsets_s[0])


def _physical_values(signal: _Signal) -> Floats:
    """Give a signal's values in its unit. Without valid ranges, edfio would give bare counts."""
    try:
        physical_range = signal.physical_max - signal.physical_min
        digital_range = signal.digital_max - signal.digital_min
        step = physical_range / digital_range
    except (ValueError, ZeroDivisionError):
        step = 0
    if not 0 < abs(step) < math.inf:
        raise ECGError(
            "An ECG channel has no valid physical and digital range, so its voltages are unknown. "
            "Export the recording again, or choose other channels with --leads."
        )
    return signal.data


def _channel_of(signal: _Signal, record_s: float) -> Channel:
    fs = signal.samples_per_data_record / record_s
    return Channel(_clean_text(signal.label), _clean_text(signal.physical_dimension), fs)


def _clean_text(field: str) -> str | None:
    """Decode a field again if it is UTF-8 and not Latin-1, and strip its padding.

    The standard asks for ASCII, but µ is common, in either encoding.
    """
    try:
        text = field.encode("latin-1").decode("utf-8")
    except UnicodeError:
        text = field
    return text.strip("\0 ") or None
