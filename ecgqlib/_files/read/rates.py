"""Decide the sampling rate, and read channels of different rates as one array."""

import math
from collections.abc import Sequence

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read.channels import listed
from ecgqlib._files.read.raw import Raw
from ecgqlib._types import Floats
from ecgqlib.record import _checked_rate


class AtOneRate:
    """Some channels of a file, all read at the rate of the fastest of them.

    `fs` is that rate, and `samples` is their length at that rate. The user's rate, `given_fs`,
    is used only if the file states none.
    """

    def __init__(self, raw: Raw, rows: Sequence[int], given_fs: float | None) -> None:
        self._raw = raw
        self._rows = rows
        self._given_fs = given_fs
        self.channels = [raw.channels[row] for row in rows]
        file_fs = _file_rate(raw, given_fs)
        self._rates = [channel.fs or file_fs for channel in self.channels]
        self.fs = max(self._rates)
        if all(channel.spans_s for channel in self.channels):
            ends_s = [end_s for channel in self.channels for _, end_s in channel.spans_s]
            self.samples = round(max(ends_s) * self.fs)
        else:
            self.samples = round(raw.samples * (self.fs / file_fs))

    def notes(self, names: Sequence[str]) -> list[str]:
        """Say if the user's rate was not used, and which of these leads are interpolated."""
        notes = []
        if self._given_fs is not None:
            given_fs = _checked_rate(self._given_fs)
            if not math.isclose(given_fs, self.fs, rel_tol=1e-6):
                notes.append(f"The file gives its rate as {self.fs:g} Hz, so --fs was not used.")
        slower = [name for name, rate in zip(names, self._rates, strict=True) if rate < self.fs]
        if slower:
            notes.append(f"Interpolated to {self.fs:g} Hz from a lower rate: {listed(slower)}.")
        return notes

    def read(self, start: int, stop: int) -> Floats:
        """Read a stretch in the file's own units, one row a channel."""
        signal = np.empty((len(self._rows), stop - start))
        for rate in set(self._rates):
            places = [place for place, its_rate in enumerate(self._rates) if its_rate == rate]
            rows = [self._rows[place] for place in places]
            if rate == self.fs:
                signal[places] = self._raw.read(rows, start, stop)
            else:
                signal[places] = self._read_interpolated(rows, rate, start, stop)
        return signal

    def _read_interpolated(
        self, rows: list[int], rate: float, start: int, stop: int
    ) -> list[Floats]:
        """Read channels of one lower rate, and interpolate them linearly."""
        ratio = rate / self.fs
        slow_samples = max(round(self.samples * ratio), 1)
        slow_start = min(int(start * ratio), slow_samples - 1)
        slow_stop = min(int(stop * ratio) + 2, slow_samples)  # with the sample after the stretch
        slow_signal = self._raw.read(rows, slow_start, slow_stop)
        known_positions = np.arange(slow_start, slow_stop)
        wanted_positions = np.arange(start, stop) * ratio
        return [np.interp(wanted_positions, known_positions, samples) for samples in slow_signal]


def _file_rate(raw: Raw, given_fs: float | None) -> float:
    """Give the rate that the file states, or else the user's."""
    rate = given_fs if raw.fs is None else raw.fs
    if rate is None:
        raise ECGError("It gives no sampling rate. Give it in hertz with --fs (fs= in Python).")
    return _checked_rate(rate)
