"""What the detector measures in each lead."""

import numpy as np

from ecgqlib._detector.bands import FRAME_S, RATE_HZ
from ecgqlib._detector.look import Look
from ecgqlib._detector.rows import Array, autocorrelation, quantile, rms, share, unit
from ecgqlib.dsp import drop_short_runs, longest_run

Features = dict[str, Array]

_BANDS_HZ = ((0, 2), (2, 4), (4, 7), (7, 12), (12, 20), (20, 40))
_BAND_NAMES = [f"power at {low} to {high} Hz" for low, high in _BANDS_HZ]


def _log(values: Array) -> Array:
    return np.asarray(np.log(values + 1e-3))


def _kurtosis(values: Array) -> Array:
    """Large for a few tall peaks, 3 for Gaussian noise, 1.5 for a sine."""
    squares = values * values
    count, variance = values.shape[1], np.vecdot(values, values) / values.shape[1]
    return np.asarray(np.vecdot(squares, squares) / count / (variance * variance + 1e-14))


def _steps(values: Array, stride: int) -> Array:
    return np.abs(values[:, stride::stride] - values[:, :-stride:stride])


def contact(look: Look) -> Features:
    """For how much of the time is the lead flat, nearly flat, or thrown far off?"""
    lost = look.flat | (look.offset_mv > 1) | (look.bands.hiss > 0.25) | (look.swing_mv > 5)
    return {
        "flat share": share(look.flat),
        "lifeless share": share(drop_short_runs(look.swing_mv < 0.03, 2 / FRAME_S)),
        "lost share": share(lost),
        "no calm stretch": 1 - longest_run(~lost) / lost.shape[1],
    }


def size(look: Look) -> Features:
    """Is it the size of an ECG, and the same size throughout?"""
    return {
        "small": -_log(look.height_mv),
        "small QRS": -_log(look.beats.peak_mv),
        "quiet seconds": -_log(look.range_mv[:, look.range_mv.shape[1] // 4]),
        "never quiet": _log(look.range_mv[:, 0]),
        "largest swing": _log(look.range_mv[:, -1]),
        "uneven": _log(look.range_mv[:, -1] / look.height_mv),
    }


def wander(look: Look) -> Features:
    """How fast does the baseline move, and is that large beside a beat?"""
    step_mv = quantile(_steps(look.bands.baseline, 5), 0.8)  # in 0.25 s
    return {
        "baseline steps": _log(step_mv),
        "baseline steps / QRS": _log(step_mv / look.beats.peak_mv),
        "slow waves / QRS": _log(look.height_mv / look.beats.peak_mv),
    }


def noise(look: Look) -> Features:
    """Do the beats stand out from what lies between them?"""
    bands, peak_mv = look.bands, look.beats.peak_mv
    peakiness = _log(_kurtosis(bands.qrs))
    return {
        "hiss / QRS": _log(look.usual_hiss / peak_mv),
        "loudest hiss": _log(bands.hiss.max(axis=1)),
        "hum / QRS": _log(bands.hum / peak_mv),
        "floor / QRS": _log(quantile(look.qrs_rms, 0.65) / peak_mv),
        "ripple / QRS": _log(quantile(_steps(bands.wave, 6), 0.7) / peak_mv),
        "no peaks": -peakiness,
        "lone peaks": peakiness,
        "no peaks in the wave": -_log(_kurtosis(bands.wave)),
    }


def beats(look: Look) -> Features:
    """Are there beats, and are they alike?"""
    found, wave, mean = look.beats, look.bands.wave, look.beats.averager
    around = found.cut(wave, 0.2, 0.3)
    whole, qrs_only = found.likeness(around), found.likeness(found.cut(look.bands.qrs, 0.2, 0.2))
    per_second = found.count / look.seconds
    near = around.T[round(0.1 * RATE_HZ) : round(0.3 * RATE_HZ) + 1].copy()  # 0.1 s either way
    heights_mv = near.max(axis=0) - near.min(axis=0) + 1e-3
    log_heights = np.log(heights_mv)
    return {
        "unlike beats": _log(np.maximum(1 - mean @ whole, 0)),
        "odd beats": 1 - mean @ (qrs_only > 0.8),
        "few clean beats": -np.minimum(per_second * (mean @ (whole > 0.9)), 0.8),
        "unequal beats": mean @ np.abs(log_heights - (mean @ log_heights)[found.lead]),
        "steps, not beats": mean @ (np.abs(near[-1] - near[0]) / heights_mv),
        "many beats": per_second,
        "few beats": -per_second,
        "unsteady beat": -_periodicity(look),
    }


def _periodicity(look: Look) -> Array:
    """The autocorrelation's peak, for beats 0.25 to 2.2 s apart."""
    clipped = np.minimum(look.envelope, look.beats.peak_mv[:, None])
    envelope = unit(clipped[:, ::3] + clipped[:, 1::3] + clipped[:, 2::3])  # at 40 Hz
    # A quick length for the FFT, with room for the longest lag.
    padded = 128 * ((envelope.shape[1] + 90) // 128 + 1)
    power = np.abs(np.fft.rfft(envelope, padded, norm="ortho")) ** 2
    return np.asarray(2 * autocorrelation(power, 10, 90).max(axis=1))


def agreement(look: Look) -> Features:
    """One heart drives all leads, so they should be busy at the same moments."""
    activity = unit(look.qrs_rms)
    together = np.sort(activity @ activity.T)  # the last column is each lead with itself
    return {"out of step": -together[:, (len(together) - 1) // 2]}


def spectrum(look: Look) -> Features:
    """At which frequencies does the wave lie, and does it repeat?"""
    power = look.bands.power + 1e-12
    power /= power.sum(axis=1, keepdims=True)
    firsts = [round(low * look.seconds) for low, _ in _BANDS_HZ]
    shares = np.log(np.add.reduceat(power, firsts, axis=1) + 1e-5)
    power = power[:, : firsts[-1] + 1]  # no heart's main frequency is higher
    running, one_hz = power.cumsum(axis=1), round(look.seconds)
    within_1_hz = running[:, one_hz:] - running[:, :-one_hz]
    echo = autocorrelation(power, 4, 88)  # 40 lags a second
    return dict(zip(_BAND_NAMES, shares.T, strict=True)) | {
        "main frequency": np.log(within_1_hz.argmax(axis=1) / look.seconds + 0.5),
        "narrow": within_1_hz.max(axis=1),
        "impure": _log(1 - (running[:, 4:] - running[:, :-4]).max(axis=1)),
        "never repeats": _log(1 - echo[:, 2:].max(axis=1)),
        "half a cycle on": echo[:, :8].min(axis=1),
    }


def outline(look: Look) -> Features:
    """Is the wave even, as in fibrillation, or does it rise fast and fall slowly, as a pulse?"""
    wave = look.bands.wave[:, ::2].copy()
    slope = wave[:, 1:] - wave[:, :-1]
    wave_mv, slope_mv = rms(wave) + 1e-6, rms(slope) + 1e-6
    return {
        "lopsided": np.abs(np.vecdot(wave * wave, wave)) / wave.shape[1] / wave_mv**3,
        "steeper one way": np.abs(np.vecdot(slope * slope, slope)) / slope.shape[1] / slope_mv**3,
        "never rests": quantile(np.abs(slope[:, ::2]), 0.4) / slope_mv,
        "hiss / wave": _log(look.usual_hiss / wave_mv),
        "steady": look.range_mv[:, 1] / (look.range_mv[:, -1] + 1e-3),
        "baseline / wave": _log(quantile(look.offset_mv, 0.8) / wave_mv),
    }


# The first six give features that grow as a lead gets worse. The last two tell kinds of wave apart.
IDEAS = (contact, size, wander, noise, beats, agreement, spectrum, outline)


def measure(look: Look) -> Features:
    return {name: values for idea in IDEAS for name, values in idea(look).items()}
