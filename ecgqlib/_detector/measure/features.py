"""The features that the detector's models read. Each has one value for each lead.

Most names say what a large value means: "small" grows as the lead gets smaller. `combined.explain`
shows the names, and the weights are stored under them. Most sizes and ratios are logarithms,
because they span several powers of ten.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._detector.measure.bands import FRAME_S, RATE_HZ
from ecgqlib._detector.measure.rows import Array, autocorrelation, mean, quantile, rms, standardise
from ecgqlib._detector.measure.signals import WindowSignals
from ecgqlib.dsp import drop_short_runs, longest_run

Features = dict[str, NDArray[Any]]  # by name; the leads are the last axis

_BANDS_HZ = ((0, 2), (2, 4), (4, 7), (7, 12), (12, 20), (20, 40))
_BAND_NAMES = [f"power at {low} to {high} Hz" for low, high in _BANDS_HZ]


def contact_features(signals: WindowSignals) -> Features:
    """Measure for how much of the time a lead is flat, nearly flat, or far out of range."""
    is_far_off = (signals.offset_mv > 1) | (signals.swing_mv > 5)
    is_lost = signals.is_flat | is_far_off | (signals.bands.hiss > 0.25)
    is_nearly_flat = drop_short_runs(signals.swing_mv < 0.03, 2 / FRAME_S)
    frames = is_lost.shape[1]
    calm_frames = longest_run(~is_lost) if is_lost.any() else np.full(len(is_lost), frames)
    return {
        "flat share": mean(signals.is_flat),
        "lifeless share": mean(is_nearly_flat),
        "lost share": mean(is_lost),
        "no calm stretch": 1 - calm_frames / frames,
    }


def size_features(signals: WindowSignals) -> Features:
    """Measure whether a lead has the size of an ECG, and the same size throughout."""
    ranges_mv = signals.second_ranges_mv
    smallest_mv = ranges_mv[:, 0]
    lower_quartile_mv = ranges_mv[:, ranges_mv.shape[1] // 4]
    largest_mv = ranges_mv[:, -1]
    return {
        "small": -_log(signals.height_mv),
        "small QRS": -_log(signals.beats.peak_mv),
        "quiet seconds": -_log(lower_quartile_mv),  # how small the quieter seconds are
        "never quiet": _log(smallest_mv),
        "largest swing": _log(largest_mv),
        "uneven": _log(largest_mv / signals.height_mv),
    }


def wander_features(signals: WindowSignals) -> Features:
    """Measure how fast the baseline moves, and how large that is beside a beat."""
    peak_mv = signals.beats.peak_mv
    step_mv = quantile(_steps(signals.bands.baseline, stride=5), 0.8)  # in 0.25 s
    return {
        "baseline steps": _log(step_mv),
        "baseline steps / QRS": _log(step_mv / peak_mv),
        "slow waves / QRS": _log(signals.height_mv / peak_mv),
    }


def noise_features(signals: WindowSignals) -> Features:
    """Measure how well the beats stand out from what lies between them."""
    bands = signals.bands
    peak_mv = signals.beats.peak_mv
    ripple_mv = quantile(_steps(bands.wave, stride=6), 0.7)  # in 0.05 s
    peakiness = _log(_kurtosis(bands.qrs))
    return {
        "hiss / QRS": _log(signals.usual_hiss_mv / peak_mv),
        "loudest hiss": _log(bands.hiss.max(axis=1)),
        "hum / QRS": _log(bands.hum / peak_mv),
        "floor / QRS": _log(quantile(signals.qrs_rms_mv, 0.65) / peak_mv),
        "ripple / QRS": _log(ripple_mv / peak_mv),
        # A model with no negative weights needs both signs, if both extremes are bad.
        "no peaks": -peakiness,
        "lone peaks": peakiness,
        "no peaks in the wave": -_log(_kurtosis(bands.wave)),
    }


def beat_features(signals: WindowSignals) -> Features:
    """Measure whether there are beats, and whether they are alike."""
    beats = signals.beats
    mean_by_lead = beats.mean_by_lead
    beats_per_second = beats.count / signals.duration_s

    whole_beats = beats.cut(signals.bands.wave, before_s=0.2, after_s=0.3)
    whole_r = beats.correlations(whole_beats)
    qrs_r = beats.correlations(beats.cut(signals.bands.qrs, before_s=0.2, after_s=0.2))
    clean_beats_per_second = beats_per_second * mean_by_lead(whole_r > 0.9)

    # The 0.1 s before and after each beat, as (samples, beats): NumPy finds the extremes of many
    # short columns far faster than those of many short rows.
    near = whole_beats.T[round(0.1 * RATE_HZ) : round(0.3 * RATE_HZ) + 1].copy()
    heights_mv = near.max(axis=0) - near.min(axis=0) + 1e-3
    log_heights = np.log(heights_mv)
    height_deviations = np.abs(log_heights - mean_by_lead(log_heights)[beats.lead])
    # A beat returns to the level that it left. A step in the baseline does not.
    level_changes = np.abs(near[-1] - near[0]) / heights_mv
    return {
        "unlike beats": _log(np.maximum(1 - mean_by_lead(whole_r), 0)),
        "odd beats": 1 - mean_by_lead(qrs_r > 0.8),
        "few clean beats": -np.minimum(clean_beats_per_second, 0.8),
        "unequal beats": mean_by_lead(height_deviations),
        "steps, not beats": mean_by_lead(level_changes),
        "many beats": beats_per_second,
        "few beats": -beats_per_second,
        "unsteady beat": -_periodicity(signals),
    }


def agreement_features(signals: WindowSignals) -> Features:
    """Measure whether a lead is active at the same moments as the others. One heart drives all."""
    activity = standardise(signals.qrs_rms_mv)
    correlations = np.sort(activity @ activity.T)
    # Each row is sorted, and ends with the lead's correlation with itself. We take the middle one
    # of the others.
    median_with_others = correlations[:, (len(correlations) - 1) // 2]
    return {"out of step": -median_with_others}


def spectrum_features(signals: WindowSignals) -> Features:
    """Measure at which frequencies the wave lies, and whether it repeats."""
    duration_s = signals.duration_s  # also the number of bins in one hertz
    power = signals.bands.power + 1e-12
    power /= power.sum(axis=1, keepdims=True)
    first_bins = [round(low_hz * duration_s) for low_hz, _ in _BANDS_HZ]
    log_shares = np.log(np.add.reduceat(power, first_bins, axis=1) + 1e-5)
    features: Features = dict(zip(_BAND_NAMES, log_shares.T, strict=True))

    power = power[:, : first_bins[-1] + 1]  # up to 20 Hz: no heart's main frequency is higher
    cumulative = power.cumsum(axis=1)
    one_hz = round(duration_s)
    share_in_1_hz = cumulative[:, one_hz:] - cumulative[:, :-one_hz]
    share_in_4_bins = cumulative[:, 4:] - cumulative[:, :-4]
    by_lag = autocorrelation(power, 4, 88)  # lags of 0.1 to 2.2 s, at 40 a second
    features |= {
        "main frequency": np.log(share_in_1_hz.argmax(axis=1) / duration_s + 0.5),
        "narrow": share_in_1_hz.max(axis=1),  # the share of the power in the strongest 1 Hz
        "impure": _log(1 - share_in_4_bins.max(axis=1)),  # the share outside the strongest 4 bins
        "never repeats": _log(1 - by_lag[:, 2:].max(axis=1)),
        # A regular swing is opposite to itself after half a cycle, so this is then near −1.
        "half a cycle on": by_lag[:, :8].min(axis=1),
    }
    return features


def outline_features(signals: WindowSignals) -> Features:
    """Measure the wave's shape. Fibrillation is symmetric; a pulse rises fast and falls slowly."""
    wave = signals.bands.wave[:, ::2].copy()
    slope = wave[:, 1:] - wave[:, :-1]
    wave_mv = rms(wave) + 1e-6
    slope_mv = rms(slope) + 1e-6
    ranges_mv = signals.second_ranges_mv
    return {
        "lopsided": _asymmetry(wave, wave_mv),
        "steeper one way": _asymmetry(slope, slope_mv),
        "never rests": quantile(np.abs(slope[:, ::2]), 0.4) / slope_mv,
        "hiss / wave": _log(signals.usual_hiss_mv / wave_mv),
        "steady": ranges_mv[:, 1] / (ranges_mv[:, -1] + 1e-3),
        "baseline / wave": _log(quantile(signals.offset_mv, 0.8) / wave_mv),
    }


# The first six give features that grow as a lead gets worse. The last two tell kinds of wave apart.
FEATURE_GROUPS = {
    "contact": contact_features,
    "size": size_features,
    "wander": wander_features,
    "noise": noise_features,
    "beats": beat_features,
    "agreement": agreement_features,
    "spectrum": spectrum_features,
    "outline": outline_features,
}


def measure_features(signals: WindowSignals) -> Features:
    """Compute the features of every group."""
    features: Features = {}
    for measure_group in FEATURE_GROUPS.values():
        features |= measure_group(signals)
    return features


def _log(values: Array) -> Array:
    """Take the logarithm, in a form that is finite at 0."""
    return np.asarray(np.log(values + 1e-3))


def _steps(values: Array, stride: int) -> Array:
    """Find the size of each change from one value to the one `stride` samples later."""
    return np.abs(values[:, stride::stride] - values[:, :-stride:stride])


def _kurtosis(values: Array) -> Array:
    """Compute each row's kurtosis: large for a few tall peaks, 3 for noise, 1.5 for a sine."""
    count = values.shape[1]
    squares = values * values
    variance = np.vecdot(values, values) / count
    return np.asarray(np.vecdot(squares, squares) / count / (variance * variance + 1e-14))


def _asymmetry(values: Array, row_rms: Array) -> Array:
    """Compute the size of each row's skewness: 0 if it goes as far up as down."""
    mean_cube = np.abs(np.vecdot(values * values, values)) / values.shape[1]
    return np.asarray(mean_cube / row_rms**3)


def _periodicity(signals: WindowSignals) -> Array:
    """Find the peak of the QRS envelope's autocorrelation, for beats 0.25 to 2.2 s apart."""
    first_lag, stop_lag = 10, 90  # at 40 Hz
    # Clipped, so that one large artefact cannot dominate.
    clipped = np.minimum(signals.qrs_envelope_mv, signals.beats.peak_mv[:, None])
    envelope = standardise(clipped[:, ::3] + clipped[:, 1::3] + clipped[:, 2::3])  # at 40 Hz
    # Zeros are added so that no lag wraps round, up to a length at which the FFT is fast.
    length = 128 * ((envelope.shape[1] + stop_lag) // 128 + 1)
    # `rfft` could add them, but it is faster when they are already there.
    padded = np.zeros((len(envelope), length), envelope.dtype)
    padded[:, : envelope.shape[1]] = envelope
    power = np.abs(np.fft.rfft(padded, norm="ortho")) ** 2
    # The spectrum holds only the positive frequencies, which have half of the power.
    return np.asarray(2 * autocorrelation(power, first_lag, stop_lag).max(axis=1))
