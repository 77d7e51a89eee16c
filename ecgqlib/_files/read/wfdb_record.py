"""WFDB records, in one segment or many.

`wfdb_header.py` parses a header, `wfdb_segment.py` finds its signal files, and `wfdb_samples.py`
decodes them. This module joins the segments, one after another.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.channels import is_named_as_ecg
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.wfdb_header import NO_FILE, Header, read_header
from ecgqlib._files.read.wfdb_segment import (
    Segment,
    SignalKey,
    Signals,
    find_beside,
    open_segment,
    signal_keys,
)
from ecgqlib._types import Floats


@dataclass(frozen=True)
class _JoinedSegments:
    """The segments of a record, on one time axis."""

    signals: Signals  # of all the segments
    segments: list[Segment | None]  # None is a gap
    edges: list[int]  # the first frame of each segment, and then the end of the last

    def read(self, rows: Sequence[int], start: int, stop: int) -> Floats:
        """Read the whole frames that hold these samples, and cut the samples out of them."""
        keys = list(self.signals)
        wanted = {keys[row]: self.signals[keys[row]] for row in rows}
        per_frame = wanted[keys[rows[0]]].samples_per_frame
        start_frame = start // per_frame
        stop_frame = (stop + per_frame - 1) // per_frame  # rounded up
        signal = self._read_frames(wanted, per_frame, start_frame, stop_frame)
        skipped = start_frame * per_frame
        return signal[:, start - skipped : stop - skipped]

    def _read_frames(self, wanted: Signals, per_frame: int, start: int, stop: int) -> Floats:
        """Read frames `start` up to `stop` from each segment that has some of them."""
        signal = np.full((len(wanted), (stop - start) * per_frame), np.nan)
        first_segment = bisect_right(self.edges, start) - 1
        last_segment = bisect_right(self.edges, stop - 1) - 1
        for number in range(first_segment, last_segment + 1):
            segment = self.segments[number]
            if segment is None:
                continue
            segment_start = self.edges[number]
            part_start = max(start, segment_start)
            part_stop = min(stop, self.edges[number + 1])
            part = signal[:, (part_start - start) * per_frame : (part_stop - start) * per_frame]
            segment.read_into(part, wanted, part_start - segment_start, part_stop - segment_start)
        return signal


def open_wfdb(path: Path) -> Raw:
    """Open a WFDB record by its header. The samples stay on disk."""
    path = path.absolute()
    header = read_header(path)
    if header.segments:
        segments = _open_segments(path, header)
        lengths = [frames for _, frames in header.segments]
    else:
        only_segment = open_segment(path, header, signal_keys(header))
        segments = [only_segment]
        lengths = [only_segment.frames]
    recorded = [segment for segment in segments if segment is not None]
    signals = _all_signals(recorded)
    joined = _JoinedSegments(signals, segments, edges=[0, *accumulate(lengths)])
    return Raw(
        channels=_channels_with_rates(signals, header.fs),
        fs=header.fs,
        samples=sum(lengths),
        read=joined.read,
        notes=_notes(header, recorded, sum(lengths)),
    )


def _open_segments(path: Path, header: Header) -> list[Segment | None]:
    """Open each segment that a header lists. None stands for a gap.

    An empty first segment lists every signal, and the others are matched to it by name. Without
    one, all segments hold the same signals, so those with other names are matched by position.
    """
    _, first_frames = header.segments[0]
    is_matched_by_name = first_frames == 0
    first_keys: list[SignalKey] = []
    opened: dict[str, Segment | None] = {NO_FILE: None}
    for name, frames in header.segments:
        if name not in opened:
            segment_path, segment_header = _read_segment_header(path, name, header.fs)
            keys = signal_keys(segment_header)
            if not first_keys:
                first_keys = keys
            has_other_names = len(keys) == len(first_keys) and set(keys) != set(first_keys)
            if has_other_names and not is_matched_by_name:
                keys = first_keys
            opened[name] = open_segment(segment_path, segment_header, keys)
        segment = opened[name]
        if segment is not None and segment.files and segment.frames < frames:
            raise limits.truncation_error(f"segment {name}", frames, segment.frames, "samples")
    return [opened[name] for name, _ in header.segments]


def _read_segment_header(record_path: Path, name: str, fs: float | None) -> tuple[Path, Header]:
    """Find and parse the header of one segment, which must have the record's rate."""
    path = find_beside(record_path, "segment header", f"{name}.hea")
    header = read_header(path)
    if header.segments or header.fs != fs:
        raise ECGError(
            f"Its segment {name} has segments of its own or another rate. "
            "Check the segments one at a time."
        )
    return path, header


def _all_signals(segments: list[Segment]) -> Signals:
    """Collect the signals of all segments, each as it is described where it first appears."""
    signals: Signals = {}
    for segment in segments:
        for key, signal in segment.signals.items():
            signals.setdefault(key, signal)
    if not signals:
        raise ECGError("All its segments are gaps. Choose a stretch that holds signals.")
    return signals


def _channels_with_rates(signals: Signals, frame_fs: float | None) -> tuple[Channel, ...]:
    """Give the channel of each signal, with its own sampling rate if that is known."""
    if frame_fs is None and any(signal.samples_per_frame > 1 for signal in signals.values()):
        raise ECGError("It has several samples a frame but no frame rate. Add it to the header.")
    return tuple(
        replace(signal.channel, fs=frame_fs * signal.samples_per_frame if frame_fs else None)
        for signal in signals.values()
    )


def _notes(header: Header, segments: list[Segment], frames: int) -> tuple[str, ...]:
    """Say where the reader used a default, another file or a shorter length than was stated."""
    files = [file for segment in segments for file in segment.files]
    signals = [signal for file in files for signal in file.signals.values()]
    ecg_signals = [signal for signal in signals if is_named_as_ecg(signal.channel)]
    notes = []
    if any(signal.gain == 0 for signal in ecg_signals or signals):
        notes.append("The header gives no gain; used WFDB's default of 200 counts a millivolt.")
    for file in files:
        if file.path.name.lower() != file.first_signal.file.lower():
            notes.append(
                f"The signal file that the header names is missing; read {file.path.name}."
            )
    if not header.segments and header.frames and frames < header.frames:
        notes.append(f"Its signal file holds {frames:,} of the {header.frames:,} samples claimed.")
    return tuple(notes)
