"""WFDB records, in one segment or many."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits, units, wfdb_samples
from ecgqlib._files.read.channels import is_named_as_ecg
from ecgqlib._files.read.raw import Raw
from ecgqlib._files.read.wfdb_header import NO_FILE, Header, Stored, read_header
from ecgqlib._types import Floats

_DEFAULT_GAIN = 200
_MOST_LACKING = 0.01  # of the stated length; a file that lacks more was not copied whole

_Key = tuple[str | None, int]  # a signal's name, and how many before it have that name


@dataclass(frozen=True)
class _File:
    path: Path
    signals: dict[_Key, Stored]
    frames: int
    _summed: dict[_Key, NDArray[Any]] = field(default_factory=dict)

    def counts(self, keys: list[_Key], start: int, stop: int) -> dict[_Key, NDArray[Any]]:
        """Those of each signal in these frames; fewer where its skew reaches past the end."""
        signals = list(self.signals.values())
        if signals[0].format == wfdb_samples.DIFFERENCES:  # they add up only from the start
            if not self._summed:
                limits.check_fits_memory(self.path.stat().st_size, "Save it in format 16.")
                for key, steps in self._frames(0, self.frames).items():
                    first = self.signals[key].first_count
                    self._summed[key] = first + steps.cumsum().reshape(steps.shape)
            return {key: self._summed[key][self.signals[key].skew :][start:stop] for key in keys}
        by_skew = {
            skew: self._frames(min(start + skew, self.frames), min(stop + skew, self.frames))
            for skew in {self.signals[key].skew for key in keys}
        }
        return {key: by_skew[self.signals[key].skew][key] for key in keys}

    def _frames(self, start: int, stop: int) -> dict[_Key, NDArray[Any]]:
        signals = list(self.signals.values())
        frames = wfdb_samples.read_frames(self.path, signals, start, stop)
        ends = accumulate(signal.per_frame for signal in signals)
        return {
            key: frames[:, end - signal.per_frame : end]
            for (key, signal), end in zip(self.signals.items(), ends, strict=True)
        }


@dataclass(frozen=True)
class _Segment:
    """One header with its signal files."""

    signals: dict[_Key, Stored]
    files: list[_File]
    frames: int

    def fill(self, part: Floats, wanted: dict[_Key, Stored], start: int, stop: int) -> None:
        """Copy these frames into `part`, in the order and the units of `wanted`."""
        places = {key: place for place, key in enumerate(wanted)}
        for file in self.files:
            keys = [key for key in wanted if key in file.signals]
            for key, counts in file.counts(keys, start, stop).items():
                if file.signals[key].per_frame != wanted[key].per_frame:
                    raise ECGError("Its segments differ in their rates. Check them one at a time.")
                values = _physical(counts.ravel(), file.signals[key], wanted[key].channel.unit)
                part[places[key], : len(values)] = values


def open_wfdb(path: Path) -> Raw:
    path = path.absolute()
    header = read_header(path)
    if header.segments:
        segments, lengths = _segments(path, header), [frames for _, frames in header.segments]
    else:
        segments = [only := _segment(path, header)]
        lengths = [only.frames]
    layout: dict[_Key, Stored] = {}
    for segment in filter(None, segments):
        layout |= {key: signal for key, signal in segment.signals.items() if key not in layout}
    if not layout:
        raise ECGError("All its segments are gaps. Choose a stretch that holds signals.")
    keys, edges = list(layout), [0, *accumulate(lengths)]

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        wanted = {keys[row]: layout[keys[row]] for row in rows}
        step = layout[keys[rows[0]]].per_frame
        first, last = start // step, -(-stop // step)
        signal = np.full((len(rows), (last - first) * step), np.nan)
        for number in range(bisect_right(edges, first) - 1, bisect_right(edges, last - 1)):
            if segment := segments[number]:
                edge = edges[number]
                begin, end = max(first, edge), min(last, edges[number + 1])
                part = signal[:, (begin - first) * step : (end - first) * step]
                segment.fill(part, wanted, begin - edge, end - edge)
        return signal[:, start - first * step : stop - first * step]

    fs = header.fs
    if fs is None and any(signal.per_frame > 1 for signal in layout.values()):
        raise ECGError("It has several samples a frame but no frame rate. Add it to the header.")
    channels = tuple(
        replace(signal.channel, fs=fs * signal.per_frame if fs else None)
        for signal in layout.values()
    )
    notes = _notes(header, list(filter(None, segments)), edges[-1])
    return Raw(channels=channels, fs=fs, samples=edges[-1], read=read, notes=notes)


def _notes(header: Header, segments: list[_Segment], frames: int) -> tuple[str, ...]:
    files = [file for segment in segments for file in segment.files]
    signals = [signal for file in files for signal in file.signals.values()]
    ecg = [signal for signal in signals if is_named_as_ecg(signal.channel)]
    notes = []
    if any(signal.gain == 0 for signal in ecg or signals):
        notes.append("The header gives no gain; used WFDB's default of 200 counts a millivolt.")
    for file in files:
        if file.path.name.lower() != next(iter(file.signals.values())).file.lower():
            notes.append(
                f"The signal file that the header names is missing; read {file.path.name}."
            )
    if not header.segments and frames < (header.frames or 0):
        notes.append(f"Its signal file holds {frames:,} of the {header.frames:,} samples claimed.")
    return tuple(notes)


def _physical(counts: NDArray[Any], signal: Stored, unit: str | None) -> Floats:
    if not (math.isfinite(signal.gain) and math.isfinite(signal.baseline)):
        raise ECGError(
            "A signal's gain or baseline is not a plain number. Correct the header, or choose "
            "other channels with --leads."
        )
    with np.errstate(over="ignore"):
        values: Floats = (counts - signal.baseline) / (signal.gain or _DEFAULT_GAIN)
    values[counts == wfdb_samples.invalid_count(signal.format)] = np.nan
    return values * (units.factor(signal.channel.unit, unit) or 1)


def _segments(path: Path, header: Header) -> list[_Segment | None]:
    opened: dict[str, _Segment | None] = {NO_FILE: None}
    # An empty first segment lists every channel. Without one, all have the same, by position.
    by_name, model = header.segments[0][1] == 0, None
    for name, frames in header.segments:
        if name not in opened:
            own_path = _beside(path, "segment header", f"{name}.hea")
            own = read_header(own_path)
            if own.segments or own.fs != header.fs:
                raise ECGError(
                    f"Its segment {name} has segments of its own or another rate. "
                    "Check the segments one at a time."
                )
            model = model or _keys(own)
            is_renamed = (
                not by_name and len(model) == len(own.signals) and {*model} != {*_keys(own)}
            )
            opened[name] = _segment(own_path, own, model if is_renamed else None)
        if (segment := opened[name]) and segment.files and segment.frames < frames:
            raise limits.cut_short(f"segment {name}", frames, segment.frames, "samples")
    return [opened[name] for name, _ in header.segments]


def _keys(header: Header) -> list[_Key]:
    seen, keys = Counter[str | None](), []
    for name in (signal.channel.name for signal in header.signals):
        keys.append((name, seen[name]))
        seen[name] += 1
    return keys


def _segment(path: Path, header: Header, keys: list[_Key] | None = None) -> _Segment:
    signals = dict(zip(keys or _keys(header), header.signals, strict=True))
    by_file: dict[str, dict[_Key, Stored]] = {}
    for key, signal in signals.items():
        if signal.file != NO_FILE and signal.format != 0:  # format 0 stores nothing
            by_file.setdefault(signal.file, {})[key] = signal
    files = []
    for name, own in by_file.items():
        # People rename a record's files, and leave the old name in its header.
        renamed = [path.stem + Path(name).suffix] * (Path(name).stem == Path(header.name).stem)
        file = _beside(path, "signal file", name, *renamed)
        files.append(_File(file, own, wfdb_samples.frames_in(file, list(own.values()))))
        if header.frames and files[-1].frames < (1 - _MOST_LACKING) * header.frames:
            raise limits.cut_short(file.name, header.frames, files[-1].frames, "samples")
        if any(signal.skew > files[-1].frames for signal in own.values()):
            raise ECGError("It is not a valid WFDB header: a skew is longer than the record.")
    lengths = [file.frames for file in files] + ([header.frames] if header.frames else [])
    return _Segment(signals, files, min(lengths, default=0))


def _beside(header: Path, role: str, name: str, *others: str) -> Path:
    """Old discs changed the case of names."""
    for file in map(header.with_name, [name, name.lower(), name.upper(), *others]):
        if file.is_file():
            return file
    raise ECGError(f"Its {role} {name} is missing. Put it in the same folder as the header.")
