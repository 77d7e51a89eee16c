"""The two beat detectors behind `dsp.find_beats` and `sqi`. Notebook 10 explains each step.

Each detector turns a lead into a curve that is high during a QRS complex, and takes the tall
peaks of that curve as beats. All leads are filtered at once, at 125 Hz.

The bands, windows and shares were chosen on the first leads of the MIT-BIH Arrhythmia Database.
`python -m benchmarks.beats` measures the result.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.signal import butter, find_peaks, firwin, lfilter, lfilter_zi, resample_poly

from ecgqlib._types import Floats, Ints, PerLead, Signal

RATE_HZ = 125

Beats = list[Ints]  # for each lead, the sample numbers of its beats

_MIRRORED_SAMPLES = 100  # added at each end, so that a filter has settled when the lead begins

_QRS_SAMPLES = 9  # 72 ms, about the width of a normal QRS complex
_SAMPLE_WIDTH_MV = 0.04  # in the length of a trace, one sample to the right counts as this much

_BLOCK_SAMPLES = 1250  # the threshold is set again about every 10 s
_PIECE_SAMPLES = 250  # 2 s, which hold a beat even at 30 a minute
_LOWEST_SHARE, _HIGHEST_SHARE = 0.2, 0.6  # of the usual peak: the range of the threshold
_NOISE_FACTOR = 3  # the first detector's threshold is this many times its curve's median
_LOWEST_PEAK_MV = 0.001  # the last digit of a recorder alone gives lower peaks

_SHORTEST_INTERVAL_SAMPLES = 31  # 0.25 s, or 240 beats a minute
_NEIGHBOUR_SAMPLES = 91  # 0.36 s to each side, where the P and T waves of a beat lie
_NEIGHBOUR_SHARE = 0.5
_R_SEARCH_SAMPLES = 10  # 80 ms to each side of the curve's peak


class _ZeroPhaseFilter:
    """A Butterworth filter of order two that runs forwards and backwards, and so delays nothing.

    It gives the result of SciPy's `filtfilt`, but works out its starting state only once.
    """

    def __init__(self, kind: str, edges_hz: float | tuple[float, float]) -> None:
        self._b, self._a = butter(2, edges_hz, kind, fs=RATE_HZ)
        self._state_after_constant_1 = lfilter_zi(self._b, self._a)

    def __call__(self, signal: Signal) -> Signal:
        """Filter each lead."""
        before = signal[:, _MIRRORED_SAMPLES:0:-1]
        after = signal[:, -2 : -_MIRRORED_SAMPLES - 2 : -1]
        forwards = self._one_pass(np.hstack([before, signal, after]))
        filtered = self._one_pass(forwards[:, ::-1])[:, ::-1]
        return filtered[:, _MIRRORED_SAMPLES:-_MIRRORED_SAMPLES]

    def _one_pass(self, signal: Signal) -> Signal:
        """Filter forwards, as if each lead had always been at its first value."""
        start_state = self._state_after_constant_1 * signal[:, :1]
        filtered, _ = lfilter(self._b, self._a, signal, zi=start_state)
        return np.asarray(filtered)


_HIGH_PASS = _ZeroPhaseFilter("highpass", 0.7)
_QRS_BAND = _ZeroPhaseFilter("bandpass", (8, 20))
_LOW_PASS = _ZeroPhaseFilter("lowpass", 25)


def resampled(signal: Signal, fs: float) -> tuple[Signal, float]:
    """Remove each lead's mean, and resample it to 125 Hz.

    Also gives the exact new rate. It differs from 125 Hz by up to 0.5% if `fs` is not a simple
    multiple of that.
    """
    ratio = Fraction(fs / RATE_HZ).limit_denominator(125)
    up, down = ratio.denominator, ratio.numerator
    # The filter would turn a large offset into a ripple, so the mean goes first.
    centred = signal - signal.mean(axis=1, keepdims=True)
    if up == down:
        return centred, fs
    taps = _anti_alias_taps(max(up, down))
    return resample_poly(centred, up, down, axis=1, window=taps, padtype="edge"), fs * up / down


def high_passed(signal: Signal) -> Signal:
    """Remove the baseline from leads at 125 Hz."""
    return _HIGH_PASS(signal)


def beats_by_slope(signal: Signal, without_baseline: Signal) -> Beats:
    """Find the R peaks of leads at 125 Hz with the first detector, after Hamilton and Tompkins.

    `without_baseline` is what `high_passed` gives for the same leads.
    """
    slope = np.gradient(_QRS_BAND(signal), axis=1)
    curve = uniform_filter1d(np.abs(slope), _QRS_SAMPLES)
    threshold = _in_blocks(_threshold_above_noise, curve)
    return _on_r_peaks(without_baseline, _tall_peaks(curve, threshold))


def beats_by_length(signal: Signal) -> Beats:
    """Find the beats of leads at 125 Hz with the second detector, after Zong's length transform.

    It keeps all frequencies up to 25 Hz, and its threshold does not rise with the noise. So noise
    fools it more easily than the first.
    """
    smooth = _LOW_PASS(signal)
    step = np.diff(smooth, prepend=smooth[:, :1])
    extra_length = np.sqrt(_SAMPLE_WIDTH_MV**2 + step**2) - _SAMPLE_WIDTH_MV  # 0 for a flat line
    curve = uniform_filter1d(extra_length, _QRS_SAMPLES)
    return _tall_peaks(curve, _LOWEST_SHARE * _in_blocks(_usual_peak, curve))


def r_peaks(samples: Floats, fs: float) -> Ints:
    """Find the R peaks of one lead with no gaps, as sample numbers at the lead's own rate."""
    signal, new_fs = resampled(samples[np.newaxis], fs)
    without_baseline = high_passed(signal)
    (beats,) = beats_by_slope(signal, without_baseline)

    # A sample at 125 Hz stands for several of the lead's own. Take the most extreme of those.
    scale = fs / new_fs
    nearby = around(np.rint(beats * scale).astype(np.intp), round(scale), len(samples))
    direction = np.sign(without_baseline[0, beats])
    extreme = (direction[:, None] * samples[nearby]).argmax(axis=1)
    return np.asarray(nearby[np.arange(len(beats)), extreme])


def in_one_list(beats: Beats) -> tuple[Ints, Ints]:
    """Give the row and the sample number of every beat, so that no loop over leads is needed."""
    rows = np.repeat(np.arange(len(beats)), [len(lead_beats) for lead_beats in beats])
    return rows, np.concatenate(beats)


def around(centres: Ints, reach: int, length: int) -> Ints:
    """List the sample numbers within `reach` of each centre, a row for each, inside the lead."""
    return np.asarray((centres[:, None] + np.arange(-reach, reach + 1)).clip(0, length - 1))


def _in_blocks(measure: Callable[[Signal], PerLead], curve: Signal) -> Signal:
    """Measure each block of about 10 s, and give every sample the value of its block."""
    blocks = _split(curve, _BLOCK_SAMPLES)
    values = np.column_stack([measure(block) for block in blocks])
    return np.repeat(values, [block.shape[1] for block in blocks], axis=1)


def _usual_peak(curve: Signal) -> PerLead:
    """Find each row's median peak over pieces of 2 s. One or two artefacts do not change it."""
    peaks = [piece.max(axis=1) for piece in _split(curve, _PIECE_SAMPLES)]
    return _median(np.column_stack(peaks))


def _threshold_above_noise(curve: Signal) -> PerLead:
    """Set a threshold that rises with the noise between the beats, but stays under the beats."""
    usual = _usual_peak(curve)
    above_noise = _NOISE_FACTOR * _median(curve)
    return np.asarray(above_noise.clip(_LOWEST_SHARE * usual, _HIGHEST_SHARE * usual))


def _split(curve: Signal, samples: int) -> list[Signal]:
    """Cut the rows into equal parts of about this many samples."""
    return np.array_split(curve, max(round(curve.shape[1] / samples), 1), axis=1)


def _tall_peaks(curve: Signal, threshold: Signal) -> Beats:
    """Find the peaks in each row that reach the threshold, and are no P or T wave."""
    # A peak that has a much taller one beside it is a P or T wave.
    above_waves = _NEIGHBOUR_SHARE * maximum_filter1d(curve, _NEIGHBOUR_SAMPLES)
    lowest = np.maximum(threshold, above_waves).clip(min=_LOWEST_PEAK_MV)
    # One search through all the rows takes half the time of a search in each. A stretch of NaN
    # keeps the rows apart, and a sample beside NaN is never a peak.
    between_rows = np.full((len(curve), _SHORTEST_INTERVAL_SAMPLES), np.nan)
    joined = np.hstack([curve, between_rows])
    heights = np.hstack([lowest, between_rows]).ravel()
    peaks, _ = find_peaks(joined.ravel(), heights, distance=_SHORTEST_INTERVAL_SAMPLES)
    rows, samples = np.divmod(peaks, joined.shape[1])
    return [samples[rows == row] for row in range(len(curve))]


def _on_r_peaks(signal: Signal, beats: Beats) -> Beats:
    """Move each beat to the highest point near it, or to the lowest if its lead points down.

    The direction is chosen once for each lead. If R and S are about the same size, a choice for
    each beat would put some beats on R and others on S.
    """
    rows, samples = in_one_list(beats)
    nearby = around(samples, _R_SEARCH_SAMPLES, signal.shape[1])
    complexes = signal[rows[:, None], nearby]
    height_less_depth = complexes.max(axis=1) + complexes.min(axis=1)
    points_up = np.bincount(rows, weights=height_less_depth) >= 0
    extreme = np.where(points_up[rows], complexes.argmax(axis=1), complexes.argmin(axis=1))
    moved = nearby[np.arange(len(samples)), extreme]
    return [moved[rows == row] for row in range(len(beats))]


def _median(rows: Signal) -> PerLead:
    """Find each row's median. For short rows, `np.median` takes several times as long."""
    ordered = np.sort(rows, axis=1)
    count = rows.shape[1]
    return np.asarray((ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2)


@cache
def _anti_alias_taps(factor: int) -> Floats:
    """Design the filter that `resample_poly` would otherwise design again on every call."""
    return np.asarray(firwin(20 * factor + 1, 1 / factor, window=("kaiser", 5.0)))
