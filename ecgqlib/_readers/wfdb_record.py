"""WFDB records, in one segment or many. The wfdb package decodes the samples."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from ecgqlib._errors import ECGError
from ecgqlib._readers import limits
from ecgqlib._readers.channels import is_named_as_ecg
from ecgqlib._readers.raw import Channel, Raw
from ecgqlib._readers.units import millivolts_in
from ecgqlib._readers.wfdb_header import header_lines
from ecgqlib._types import Floats

_BYTES_PER_SAMPLE = {"8": 1, "80": 1, "16": 2, "61": 2, "160": 2, "24": 3, "32": 4} | {
    "212": 3 / 2,
    "310": 4 / 3,
    "311": 4 / 3,
}
_FLAC = {"508", "516", "524"}
_SHORT_SAMPLES = 10**6
_NO_FILE = "~"
_PLAIN_NAME = re.compile(r"~|[-\w]+(?:\.\w+)?", re.ASCII)
_DAMAGED = "It is not a valid WFDB header. Copy or export the record again."
_DEFAULT_GAIN = "The header gives no gain; used WFDB's default of 200 counts a millivolt."


@dataclass(frozen=True)
class _Segment:
    """One header with its signal files. A frame holds `per_frame` samples of each channel."""

    path: Path
    channels: list[Channel]
    per_frame: list[int]
    frames: int
    streams: bool
    lacks_gain: bool

    def read(self, rows: list[int], start: int, stop: int) -> list[Floats]:
        if self.streams:
            return self._decode(sampfrom=start, sampto=stop, channels=rows)
        step = self.per_frame[rows[0]]
        return [self._whole[row][start * step : stop * step] for row in rows]

    @cached_property
    def _whole(self) -> list[Floats]:
        return self._decode()

    def _decode(self, **part: object) -> list[Floats]:
        try:
            record = wfdb.rdrecord(str(self.path.with_suffix("")), smooth_frames=False, **part)
        except Exception:  # wfdb has no one error for a damaged record
            raise ECGError(
                "Its samples do not match its header. Copy or export the record again."
            ) from None
        return list(record.e_p_signal)


def open_wfdb(path: Path) -> Raw:
    path = path.parent.resolve() / path.name
    header, lines = _read_header(path)
    # wfdb would take an omitted rate for 250 Hz.
    fs = float(header.fs) if len(lines[0].split()) > 2 else None
    if isinstance(header, wfdb.MultiRecord):
        segments = _segments(path, header)
        lengths = list(header.seg_len)
    else:
        only = _segment(path, header, lines)
        if only.frames * sum(only.per_frame) < _SHORT_SAMPLES:
            only = replace(only, streams=False)  # each call to wfdb parses the header again
        segments, lengths = [only], [only.frames]
    present = [segment for segment in segments if segment]
    if not present:
        raise ECGError("All its segments are gaps. Export a stretch that holds signals.")
    layout = present[0]
    by_name = lengths[0] == 0  # an empty first segment lists every channel of the others
    edges = [0, *accumulate(lengths)]

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        step = layout.per_frame[rows[0]]
        first, last = start // step, -(-stop // step)
        signal = np.full((len(rows), (last - first) * step), np.nan)
        for number in range(bisect_right(edges, first) - 1, bisect_right(edges, last - 1)):
            if segment := segments[number]:
                edge = edges[number]
                begin, end = max(first, edge), min(last, edges[number + 1])
                part = signal[:, (begin - first) * step : (end - first) * step]
                _fill(part, segment, layout, rows, by_name, begin - edge, end - edge)
        return signal[:, start - first * step : stop - first * step]

    if fs is None and set(layout.per_frame) != {1}:
        raise ECGError("It has several samples a frame but no frame rate. Add it to the header.")
    channels = tuple(
        replace(channel, fs=fs * count if fs else None)
        for channel, count in zip(layout.channels, layout.per_frame, strict=True)
    )
    notes = (_DEFAULT_GAIN,) if any(segment.lacks_gain for segment in present) else ()
    return Raw(channels=channels, fs=fs, samples=edges[-1], read=read, notes=notes)


def _fill(
    part: Floats,
    segment: _Segment,
    layout: _Segment,
    rows: Sequence[int],
    by_name: bool,
    start: int,
    stop: int,
) -> None:
    """Copy a segment's samples into `part`, in the layout's order and units."""
    names = [channel.name for channel in segment.channels]
    own_rows = {}
    for place, row in enumerate(rows):
        name = layout.channels[row].name
        if not by_name or name in names:
            own_rows[place] = names.index(name) if by_name else row
    if not own_rows or start == stop:
        return
    if any(
        own >= len(names) or segment.per_frame[own] != layout.per_frame[rows[0]]
        for own in own_rows.values()
    ):
        raise ECGError("Its segments differ in their channels. Check them one at a time.")
    distinct = sorted(set(own_rows.values()))
    samples = dict(zip(distinct, segment.read(distinct, start, stop), strict=True))
    for place, own in own_rows.items():
        own_mv = millivolts_in(segment.channels[own].unit)
        layout_mv = millivolts_in(layout.channels[rows[place]].unit)
        part[place] = samples[own] * (own_mv / layout_mv if own_mv and layout_mv else 1)


def _read_header(path: Path) -> tuple[Any, list[str]]:
    # wfdb opens files through fsspec, which takes "::" for a chain of URLs, and adds ".hea" itself.
    if "::" in str(path) or path.suffix != ".hea":
        raise ECGError("A WFDB header's path must end in .hea and hold no '::'. Rename it.")
    lines = header_lines(path)
    fields = lines[0].split() if lines else []
    if len(fields) < 2 or not re.fullmatch(r"[0-9]{1,9}", fields[1]):
        raise ECGError(_DAMAGED)
    if len(fields) > 2 and not re.fullmatch(r"[0-9.]+(?:/\S+)?(?: [0-9]+)?", " ".join(fields[2:4])):
        raise ECGError("Its first line has no valid rate and length. Write them as plain numbers.")
    limits.check_channels(int(fields[1]))
    if not all(_PLAIN_NAME.fullmatch(line.split()[0]) for line in lines[1:]):
        raise ECGError(
            "It names a file outside its own folder, or one with an unusual name. Keep a record's "
            "files together, with names of letters, digits, - and _."
        )
    try:
        header = wfdb.rdheader(str(path.with_suffix("")))
    except Exception:  # its messages may quote the header
        raise ECGError(_DAMAGED) from None
    if header.n_sig == 0:
        raise ECGError("It lists no signals. Choose a record that has some.")
    in_segments = isinstance(header, wfdb.MultiRecord)
    names = header.seg_name if in_segments else header.file_name
    claimed = header.n_seg if in_segments else header.n_sig
    if claimed != len(lines) - 1 or names != [line.split()[0] for line in lines[1:]]:
        raise ECGError(_DAMAGED)
    return header, lines


def _segments(path: Path, header: Any) -> list[_Segment | None]:
    opened: dict[str, _Segment | None] = {_NO_FILE: None}
    for name, frames in zip(header.seg_name, header.seg_len, strict=True):
        if name not in opened:
            own_path = _beside(path, f"{name}.hea", "segment header")
            own, lines = _read_header(own_path)
            if isinstance(own, wfdb.MultiRecord) or own.fs != header.fs:
                raise ECGError(
                    f"Its segment {name} has segments of its own or another rate. "
                    "Check the segments one at a time."
                )
            opened[name] = _segment(own_path, own, lines)
        if (segment := opened[name]) and segment.frames < frames:
            raise limits.cut_short(f"segment {name}", frames, segment.frames, "samples")
    return [opened[name] for name in header.seg_name]


def _segment(path: Path, header: Any, lines: list[str]) -> _Segment:
    per_frame = list(header.samps_per_frame)
    if min(per_frame) < 1 or max(per_frame) > limits.HIGHEST_HZ:
        raise ECGError(_DAMAGED)
    files = [name for name in dict.fromkeys(header.file_name) if name != _NO_FILE]
    held = {name: _frames_held(path, header, name) for name in files}
    frames = header.sig_len if header.sig_len is not None else min(held.values(), default=0)
    for name, count in held.items():
        if count < frames:
            raise limits.cut_short(name, frames, count, "samples")
    if max(skew or 0 for skew in header.skew) > frames:
        raise ECGError(_DAMAGED)
    # wfdb reads part of a record only if it knows the length, and sums the differences of
    # format 8 from wherever it starts.
    streams = header.sig_len is not None and "8" not in header.fmt
    if not streams:
        limits.check_fits_memory(frames * sum(per_frame), "Save it in format 16, with its length.")
    described = [_describe(line) for line in lines[1:]]
    lacks_gain = any(lacks and is_named_as_ecg(channel) for channel, lacks in described) or all(
        lacks for _, lacks in described
    )
    channels = [channel for channel, _ in described]
    return _Segment(path, channels, per_frame, frames, streams, lacks_gain and frames > 0)


def _describe(line: str) -> tuple[Channel, bool]:
    """A signal line's channel, and whether it lacks a gain.

    wfdb drops every byte outside ASCII, which turns µV into V, and hides a missing gain.
    """
    fields = line.split(maxsplit=3)
    match = re.fullmatch(
        r"(-?[0-9]*\.?[0-9]*(?:e[+-]?[0-9]+)?)(?:\(-?[0-9]+\))?(?:/(.*))?",
        fields[2] if len(fields) > 2 else "0",
    )
    try:
        gain = float(match[1] if match else "")
    except ValueError:
        raise ECGError("A signal's gain is not a plain number. Correct the header.") from None
    name = re.sub(r"^(?:-?[0-9]+(?:\s+|$)){0,5}", "", fields[3]) if len(fields) > 3 else ""
    return Channel(name or None, (match and match[2]) or "mV"), gain == 0


def _frames_held(path: Path, header: Any, name: str) -> int:
    file = _beside(path, name, "signal file")
    rows = [row for row, own in enumerate(header.file_name) if own == name]
    storage, offset = header.fmt[rows[0]], header.byte_offset[rows[0]] or 0
    if storage in _FLAC:
        import soundfile  # type: ignore[import-untyped]  # comes with wfdb

        try:
            return int(
                (soundfile.info(str(file)).frames - offset) // header.samps_per_frame[rows[0]]
            )
        except RuntimeError:
            raise ECGError(f"Its signal file {name} is not valid FLAC. Copy it again.") from None
    if storage not in _BYTES_PER_SAMPLE:
        raise ECGError(f"WFDB format {storage[:8]} is not supported. Save it in format 16.")
    samples = int((file.stat().st_size - offset) / _BYTES_PER_SAMPLE[storage] + 1e-6)
    return samples // sum(int(header.samps_per_frame[row]) for row in rows)


def _beside(header: Path, name: str, role: str) -> Path:
    file = header.with_name(name)
    if not file.is_file():
        raise ECGError(f"Its {role} {name} is missing. Put it in the same folder as the header.")
    return file
