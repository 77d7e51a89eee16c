"""One WFDB header with its signal files. Most records are one such segment."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits, units, wfdb_samples
from ecgqlib._files.read.wfdb_header import NO_FILE, Header, StoredSignal
from ecgqlib._files.read.wfdb_samples import Counts
from ecgqlib._types import Floats

_DEFAULT_GAIN = 200  # counts per unit
_MOST_MISSING_SHARE = 0.01  # of the stated length; a file that lacks more was not copied whole

# What identifies a signal across segments: its name, and how many before it have that name.
SignalKey = tuple[str | None, int]
Signals = dict[SignalKey, StoredSignal]


@dataclass(frozen=True)
class SignalFile:
    """A file that holds the samples of some signals, frame after frame."""

    path: Path
    signals: Signals
    frames: int

    @property
    def first_signal(self) -> StoredSignal:
        """The first signal. The file's name, format and offset are taken from it."""
        return next(iter(self.signals.values()))

    def read_counts(self, keys: list[SignalKey], start: int, stop: int) -> dict[SignalKey, Counts]:
        """Read some signals from frame `start` up to `stop`, one row a frame.

        A signal has fewer rows if its skew reaches past the end of the file.
        """
        skews = {key: self.signals[key].skew_frames for key in keys}
        if self.first_signal.format == wfdb_samples.DIFFERENCES_FORMAT:
            summed = self._summed_differences
            return {key: summed[key][start + skew : stop + skew] for key, skew in skews.items()}
        by_skew = {
            skew: self._read_frames(min(start + skew, self.frames), min(stop + skew, self.frames))
            for skew in set(skews.values())
        }
        return {key: by_skew[skew][key] for key, skew in skews.items()}

    @cached_property
    def _summed_differences(self) -> dict[SignalKey, Counts]:
        """All the counts of a file of differences, which can only be added up from its start."""
        limits.check_fits_memory(self.path.stat().st_size, "Save it in format 16.")
        summed = {}
        for key, differences in self._read_frames(0, self.frames).items():
            sums = differences.cumsum().reshape(differences.shape)
            summed[key] = self.signals[key].first_count + sums
        return summed

    def _read_frames(self, start: int, stop: int) -> dict[SignalKey, Counts]:
        """Read frames as they are stored, and split their columns among the signals."""
        frames = wfdb_samples.read_frames(self.path, list(self.signals.values()), start, stop)
        by_signal = {}
        column = 0
        for key, signal in self.signals.items():
            by_signal[key] = frames[:, column : column + signal.samples_per_frame]
            column += signal.samples_per_frame
        return by_signal


@dataclass(frozen=True)
class Segment:
    """The signals that one header lists, and the files of those that have samples."""

    signals: Signals
    files: list[SignalFile]
    frames: int

    def read_into(self, target: Floats, wanted: Signals, start: int, stop: int) -> None:
        """Copy frames `start` up to `stop` into `target`, in the order and units of `wanted`.

        The row of a signal that this segment lacks is left as it is.
        """
        row_by_key = {key: row for row, key in enumerate(wanted)}
        for file in self.files:
            keys = [key for key in wanted if key in file.signals]
            for key, counts in file.read_counts(keys, start, stop).items():
                signal = file.signals[key]
                if signal.samples_per_frame != wanted[key].samples_per_frame:
                    raise ECGError("Its segments differ in their rates. Check them one at a time.")
                values = _counts_to_unit(counts.ravel(), signal, wanted[key].channel.unit)
                target[row_by_key[key], : len(values)] = values


def open_segment(path: Path, header: Header, keys: list[SignalKey]) -> Segment:
    """Find and check the signal files of the header at `path`. `keys` identify its signals."""
    signals = dict(zip(keys, header.signals, strict=True))
    by_file: dict[str, Signals] = {}
    for key, signal in signals.items():
        if signal.file != NO_FILE and signal.format != wfdb_samples.NULL_FORMAT:
            by_file.setdefault(signal.file, {})[key] = signal
    files = [_open_signal_file(path, header, name, stored) for name, stored in by_file.items()]
    lengths = [file.frames for file in files]
    if header.frames:
        lengths.append(header.frames)
    return Segment(signals, files, min(lengths, default=0))


def signal_keys(header: Header) -> list[SignalKey]:
    """Give each signal of a header its own key, even if several have the same name."""
    seen: Counter[str | None] = Counter()
    keys = []
    for signal in header.signals:
        name = signal.channel.name
        keys.append((name, seen[name]))
        seen[name] += 1
    return keys


def find_beside(header_path: Path, role: str, name: str, *other_names: str) -> Path:
    """Find a file in the header's folder. `role` says what it is, for the error.

    The name is also tried in lower and upper case, because old discs changed the case of names.
    """
    for candidate in [name, name.lower(), name.upper(), *other_names]:
        path = header_path.with_name(candidate)
        if path.is_file():
            return path
    raise ECGError(f"Its {role} {name} is missing. Put it in the same folder as the header.")


def _open_signal_file(header_path: Path, header: Header, name: str, signals: Signals) -> SignalFile:
    """Find one signal file, and check its length against the header."""
    other_names = []
    if Path(name).stem == Path(header.name).stem:
        # People rename a record's files, and leave the old name in its header.
        other_names.append(header_path.stem + Path(name).suffix)
    path = find_beside(header_path, "signal file", name, *other_names)
    frames = wfdb_samples.count_frames(path, list(signals.values()))
    if header.frames and frames < (1 - _MOST_MISSING_SHARE) * header.frames:
        raise limits.truncation_error(path.name, header.frames, frames, "samples")
    if any(signal.skew_frames > frames for signal in signals.values()):
        raise ECGError("It is not a valid WFDB header: a skew is longer than the record.")
    return SignalFile(path, signals, frames)


def _counts_to_unit(counts: Counts, signal: StoredSignal, unit: str | None) -> Floats:
    """Convert counts to `unit`, or to the signal's own unit unless both are voltages."""
    if not (math.isfinite(signal.gain) and math.isfinite(signal.baseline)):
        raise ECGError(
            "A signal's gain or baseline is not a plain number. Correct the header, or choose "
            "other channels with --leads."
        )
    with np.errstate(over="ignore"):
        values: Floats = (counts - signal.baseline) / (signal.gain or _DEFAULT_GAIN)
    values[counts == wfdb_samples.invalid_count(signal.format)] = np.nan
    factor = units.conversion_factor(signal.channel.unit, unit)
    return values * factor if factor else values
