"""What a channel holds, for those whose name does not say. The unit is still unknown here."""

from enum import Enum, auto

import numpy as np

from ecgqlib._detector import shows_heartbeat
from ecgqlib._files.read import units
from ecgqlib._types import Floats, Mask

WINDOW_S = 10
_SHORTEST_S, _LOWEST_HZ = 2, 100  # for the detector
_USUAL_MV = 1.5
_MOST_SWITCH_LEVELS = 4
_TONE_HZ = (0.9, 45)  # above the wander of a baseline, and below the mains
_SLOW_HZ, _MOST_FAST_SHARE = 8, 0.03


class Holds(Enum):
    HEARTBEAT = auto()
    OTHER_SIGNAL = auto()  # breathing, a pulse or pressure wave, a ramp or a switch
    UNCLEAR = auto()  # a flat line or noise, as from a lead that has come off


def what_it_holds(samples: Floats, fs: float) -> Holds:
    """A heartbeat in any window is enough, unless another signal fills most of them."""
    known = samples[np.isfinite(samples)]
    width = min(round(WINDOW_S * fs), len(known))
    if width < 2:
        return Holds.UNCLEAR
    with np.errstate(all="ignore"):  # damaged files hold numbers whose squares overflow
        windows = known[: len(known) // width * width].reshape(-1, width)
        windows = windows[(np.ptp(windows, axis=1) > 0) & (np.ptp(windows, axis=1) < 1e100)]
        if not len(windows):
            return Holds.UNCLEAR
        generated = np.array([_is_generated(window, fs) for window in windows])
        beats = _has_heartbeat(windows, fs) & ~generated
        others = (_is_slow(windows, fs) | generated) & ~beats
    if others.mean() > 0.7 and width >= _SHORTEST_S * fs:  # or it may lie between two beats
        return Holds.OTHER_SIGNAL
    return Holds.HEARTBEAT if beats.any() else Holds.UNCLEAR


def _has_heartbeat(windows: Floats, fs: float) -> Mask:
    """By the combined detector, which also knows the rhythms that have no distinct beats."""
    if fs < _LOWEST_HZ or windows.shape[1] < _SHORTEST_S * fs:
        return np.array([units.Size(window[None], fs).has_beats for window in windows])
    seconds = np.array_split(windows, round(windows.shape[1] / fs / units.WINDOW_S), axis=1)
    swings = np.median([np.ptp(part, axis=1) for part in seconds], axis=0)
    swings = np.maximum(swings, np.ptp(windows, axis=1) / 1000)[:, None]
    scaled = (windows - np.median(windows, axis=1, keepdims=True)) / swings * _USUAL_MV
    return shows_heartbeat(scaled, fs)


def _is_slow(windows: Floats, fs: float) -> Mask:
    """Whether hardly any of the swing is as fast as a QRS complex, or as noise."""
    hz, shares = _spectrum(windows, fs)
    return np.asarray(shares[:, hz > _SLOW_HZ].sum(axis=1) < _MOST_FAST_SHARE)


def _is_generated(window: Floats, fs: float) -> bool:
    """A trigger, a ramp or a pure tone, but not the flicker or the hum of a lead that is off."""
    steps = np.diff(window)
    if len(np.unique(window)) <= _MOST_SWITCH_LEVELS:
        return bool(2 <= np.count_nonzero(steps) < len(window) / 5)
    slope = np.median(np.abs(steps))
    is_ramp = slope > 0 and np.mean(np.abs(np.abs(steps) - slope) < 0.02 * slope) > 0.8
    hz, shares = _spectrum(window, fs)
    peak_hz = hz[shares.argmax()]
    is_tone = shares[np.abs(hz - peak_hz) < 0.5].sum() > 0.99
    return bool(is_ramp or (is_tone and _TONE_HZ[0] < peak_hz < _TONE_HZ[1]))


def _spectrum(windows: Floats, fs: float) -> tuple[Floats, Floats]:
    """The frequencies, and each one's share of the power."""
    centred = windows - windows.mean(axis=-1, keepdims=True)
    power = np.abs(np.fft.rfft(centred * np.hanning(windows.shape[-1]))) ** 2
    hz = np.arange(power.shape[-1]) * fs / windows.shape[-1]
    return hz, power / power.sum(axis=-1, keepdims=True)
