"""Measure a signal whose unit is not known yet: its size, and whether it has beats."""

from functools import cached_property

import numpy as np

from ecgqlib._types import Floats

WINDOW_S = 2.0  # long enough to hold a beat

_QRS_FLANK_S = 0.02  # about the time of one rise or fall within a QRS complex
_LEAST_KURTOSIS = 5.0  # of the slope: 3 for noise, 1.5 for hum, more where a QRS stands out
_FEWEST_LEVELS = 16  # a flat line that varies by a count or two has fewer


class Amplitude:
    """How large a signal is in its own unit, measured on short windows of it, one a row.

    `swing` is the median peak-to-peak size of the windows that are not flat, or 0 if all are.
    The other two measures are computed only when they are asked for. Most files state a plausible
    unit and need neither, so a short file is read in about half the time.
    """

    def __init__(self, windows: Floats, fs: float) -> None:
        with np.errstate(all="ignore"):  # damaged files hold numbers whose powers overflow
            windows = _fill_gaps(windows)
            swings = np.ptp(windows, axis=1)
            self._windows = windows[swings > 0]
            self._swings = swings[swings > 0]
            self.swing = float(np.median(self._swings)) if len(self._swings) else 0.0
        self._fs = fs

    @cached_property
    def has_beats(self) -> bool:
        """Whether at least half of the windows have a few slopes far steeper than the rest."""
        windows = self._windows
        if not len(windows):
            return False
        lag = max(round(_QRS_FLANK_S * self._fs), 1)
        lag = min(lag, windows.shape[1] - 1)
        with np.errstate(all="ignore"):
            slopes = (windows[:, lag:] - windows[:, :-lag]) / self._swings[:, None]
            squares = slopes**2
            kurtosis = np.mean(squares**2, axis=1) / np.mean(squares, axis=1) ** 2
            levels = np.count_nonzero(np.diff(np.sort(windows)), axis=1)
        has_beat = (kurtosis > _LEAST_KURTOSIS) & (levels >= _FEWEST_LEVELS)
        return bool(has_beat.mean() >= 0.5)

    @cached_property
    def has_whole_steps(self) -> bool:
        """Whether the values differ only by whole numbers, as converter counts do."""
        with np.errstate(all="ignore"):
            steps = np.diff(np.sort(self._windows))
            all_are_whole = np.all(np.abs(steps - steps.round()) < 1e-3)
            not_all_are_zero = steps.max(initial=0) > 0.5
        return bool(all_are_whole and not_all_are_zero)


def _fill_gaps(windows: Floats) -> Floats:
    """Give each missing sample the last known value, and drop the windows with no known sample.

    A window with a few scattered gaps can then still be measured. Samples that are missing at
    its start take its first known value.
    """
    known = np.isfinite(windows)
    if known.all():  # the usual case; skipping the rest saves a third of a short file's time
        return windows
    known_positions = np.where(known, np.arange(windows.shape[1]), 0)
    last_known = np.maximum.accumulate(known_positions, axis=1)
    first_known = known.argmax(axis=1, keepdims=True)
    filled = np.take_along_axis(windows, np.maximum(last_known, first_known), axis=1)
    usable: Floats = filled[known.any(axis=1)]
    return usable
