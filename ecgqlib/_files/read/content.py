"""Tell from its samples what a channel holds, when its name does not say.

The unit is not known yet, so no rule here depends on the size of the signal.
"""

from enum import Enum, auto

import numpy as np

from ecgqlib._detector import LOWEST_RATE_HZ, shows_heartbeat
from ecgqlib._files.read import amplitude
from ecgqlib._types import Floats, Mask

WINDOW_S = 10

_SHORTEST_WINDOW_S = 2  # a shorter window may lie between two beats
_USUAL_SWING_MV = 1.5  # each window is scaled to this size for the detector
_LARGEST_SWING = 1e100  # damaged files hold larger numbers, whose squares may overflow
_OTHER_SIGNAL_SHARE = 0.7  # of the windows; with more than this, the channel is not an ECG

_FAST_HZ = 8  # a QRS complex and noise have power above this frequency
_MOST_FAST_SHARE = 0.03  # of the power of a slow wave
_MOST_SWITCH_LEVELS = 4
_SWITCH_SAMPLES_A_CHANGE = 5  # a switch keeps its level for longer than this, on average
_RAMP_TOLERANCE = 0.02  # of the median step
_RAMP_SHARE = 0.8  # of the steps; more than this are within the tolerance
_TONE_RANGE_HZ = (0.9, 45)  # above baseline wander, and below the mains
_TONE_HALF_WIDTH_HZ = 0.5
_TONE_SHARE = 0.99  # of the power; more than this is within the half width of the peak


class Holds(Enum):
    """The kinds of signal that a channel can hold."""

    HEARTBEAT = auto()
    OTHER_SIGNAL = auto()  # breathing, a pulse or pressure wave, a ramp or a switch
    UNCLEAR = auto()  # a flat line or noise, as from a lead that has come off


def what_it_holds(samples: Floats, fs: float) -> Holds:
    """Tell what kind of signal one channel holds.

    A heartbeat in any window is enough, unless another signal fills most of the windows.
    """
    known = samples[np.isfinite(samples)]
    width = min(round(WINDOW_S * fs), len(known))
    if width < 2:
        return Holds.UNCLEAR
    with np.errstate(all="ignore"):  # for damaged files, which hold huge numbers
        windows = _varying_windows(known, width)
        if not len(windows):
            return Holds.UNCLEAR
        is_generated = np.array([_is_generated(window, fs) for window in windows])
        has_heartbeat = _has_heartbeat(windows, fs) & ~is_generated
        is_other_signal = (_is_slow(windows, fs) | is_generated) & ~has_heartbeat
    if is_other_signal.mean() > _OTHER_SIGNAL_SHARE and width >= _SHORTEST_WINDOW_S * fs:
        return Holds.OTHER_SIGNAL
    return Holds.HEARTBEAT if has_heartbeat.any() else Holds.UNCLEAR


def _varying_windows(samples: Floats, width: int) -> Floats:
    """Cut the samples into windows, one a row, and drop those that are flat or damaged."""
    count = len(samples) // width
    windows = samples[: count * width].reshape(count, width)
    swings = np.ptp(windows, axis=1)
    varying: Floats = windows[(swings > 0) & (swings < _LARGEST_SWING)]
    return varying


def _has_heartbeat(windows: Floats, fs: float) -> Mask:
    """Tell which windows show a heartbeat.

    The combined detector decides, because it also knows the rhythms that have no distinct beats.
    If the rate is too low for it, or the windows too short, steep slopes decide.
    """
    if fs < LOWEST_RATE_HZ or windows.shape[1] < _SHORTEST_WINDOW_S * fs:
        return np.array([amplitude.Amplitude(window[None], fs).has_beats for window in windows])
    return shows_heartbeat(_scaled_like_an_ecg(windows, fs), fs)


def _scaled_like_an_ecg(windows: Floats, fs: float) -> Floats:
    """Centre each window, and scale it to the usual size of an ECG in millivolts."""
    part_count = round(windows.shape[1] / fs / amplitude.WINDOW_S)
    parts = np.array_split(windows, part_count, axis=1)
    swings = np.median([np.ptp(part, axis=1) for part in parts], axis=0)
    # The median is 0 if most parts are flat, and it must not be 0 in the division.
    swings = np.maximum(swings, np.ptp(windows, axis=1) / 1000)
    centred = windows - np.median(windows, axis=1, keepdims=True)
    scaled: Floats = centred / swings[:, None] * _USUAL_SWING_MV
    return scaled


def _is_slow(windows: Floats, fs: float) -> Mask:
    """Tell which windows have almost no power at the frequencies of a QRS complex or of noise."""
    frequencies_hz, power_shares = _spectrum(windows, fs)
    fast_shares = power_shares[:, frequencies_hz > _FAST_HZ].sum(axis=1)
    return np.asarray(fast_shares < _MOST_FAST_SHARE)


def _is_generated(window: Floats, fs: float) -> bool:
    """Tell whether a window is a switch, a ramp or a pure tone.

    A lead that has come off must not count, although it may jump between a few levels or hum.
    """
    if len(np.unique(window)) <= _MOST_SWITCH_LEVELS:
        changes = np.count_nonzero(np.diff(window))
        return bool(2 <= changes < len(window) / _SWITCH_SAMPLES_A_CHANGE)
    return _is_ramp(window) or _is_tone(window, fs)


def _is_ramp(window: Floats) -> bool:
    """Tell whether most steps between samples have the same size."""
    steps = np.abs(np.diff(window))
    median_step = np.median(steps)
    is_like_median = np.abs(steps - median_step) < _RAMP_TOLERANCE * median_step
    return bool(median_step > 0 and is_like_median.mean() > _RAMP_SHARE)


def _is_tone(window: Floats, fs: float) -> bool:
    """Tell whether nearly all the power is at one frequency, other than wander or mains hum."""
    frequencies_hz, power_shares = _spectrum(window, fs)
    peak_hz = frequencies_hz[power_shares.argmax()]
    peak_share = power_shares[np.abs(frequencies_hz - peak_hz) < _TONE_HALF_WIDTH_HZ].sum()
    lowest_hz, highest_hz = _TONE_RANGE_HZ
    return bool(peak_share > _TONE_SHARE and lowest_hz < peak_hz < highest_hz)


def _spectrum(windows: Floats, fs: float) -> tuple[Floats, Floats]:
    """Give the frequencies in hertz, and the share of each window's power at each of them."""
    width = windows.shape[-1]
    centred = windows - windows.mean(axis=-1, keepdims=True)
    power = np.abs(np.fft.rfft(centred * np.hanning(width))) ** 2
    frequencies_hz = np.arange(power.shape[-1]) * fs / width
    return frequencies_hz, power / power.sum(axis=-1, keepdims=True)
