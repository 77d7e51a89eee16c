"""What the detector measures in each lead. Every feature grows as the lead gets worse."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Mask, Signal
from ecgqlib.dsp import drop_short_runs, longest_run, runs
from ecgqlib.methods.combined._bands import (
    FRAME_S,
    FRAME_SAMPLES,
    RATE_HZ,
    Array,
    Bands,
    pieces,
    quantile,
    rms,
    split_bands,
    unit,
)
from ecgqlib.methods.combined._beats import Beats, find_beats

Features = dict[str, Array]

STILL_MV = 0.004  # less than one step of a usual converter


@dataclass(frozen=True)
class Look:
    """What several features share. Arrays have a row a lead, and a column a frame if any."""

    bands: Bands
    beats: Beats
    seconds: float
    flat: Mask
    offset_mv: Array  # how far the baseline is from its usual level
    qrs_rms: Array
    range_mv: Array  # of the wave in each second, sorted
    height_mv: Array  # of a usual beat


def look_at(signal: Signal, fs: float) -> Look:
    bands = split_bands(signal, fs)
    seconds = bands.wave.shape[1] / RATE_HZ
    level = bands.baseline[:, FRAME_SAMPLES // 2 :: FRAME_SAMPLES]
    two_second_ranges = np.ptp(pieces(bands.wave, max(round(seconds / 2), 2)), axis=2)
    return Look(
        bands=bands,
        beats=find_beats(bands.qrs),
        seconds=seconds,
        flat=flat_frames(bands),
        offset_mv=np.abs(level - quantile(level, 0.5)[:, None]),
        qrs_rms=rms(pieces(bands.qrs, level.shape[1])),
        range_mv=np.sort(np.ptp(pieces(bands.wave, round(seconds)), axis=2)),
        height_mv=quantile(two_second_ranges, 0.5) + 1e-3,
    )


def flat_frames(bands: Bands) -> Mask:
    """Still for a second or more, but not the pauses between the beats of a noiseless signal."""
    still = bands.high - bands.low < STILL_MV
    if not still.any():
        return still
    lead, start, stop = runs(still)
    pauses = np.bincount(lead[stop - start >= 0.5 / FRAME_S], minlength=len(still))
    between_beats = (pauses >= 3) & (longest_run(still) < 1.9 / FRAME_S)
    return drop_short_runs(still, 0.9 / FRAME_S) & ~between_beats[:, None]


def _log(values: Array) -> Array:
    return np.asarray(np.log(values + 1e-3))


def _kurtosis(values: Array) -> Array:
    """Large for a few tall peaks, 3 for Gaussian noise, 1.5 for a sine."""
    squares = values * values
    return np.asarray(rms(squares) ** 2 / (rms(values) ** 4 + 1e-14))


def contact(look: Look) -> Features:
    """For how much of the time is the lead flat, nearly flat, or thrown far off?"""
    swing_mv = look.bands.high - look.bands.low
    lost = look.flat | (look.offset_mv > 1) | (look.bands.hiss > 0.25) | (swing_mv > 5)
    return {
        "flat share": look.flat.mean(axis=1),
        "lifeless share": drop_short_runs(swing_mv < 0.03, 2 / FRAME_S).mean(axis=1),
        "lost share": lost.mean(axis=1),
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
    step_mv = quantile(np.abs(np.diff(look.bands.baseline[:, :: RATE_HZ // 4])), 0.8)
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
        "hiss / QRS": _log(quantile(bands.hiss, 0.5) / peak_mv),
        "loudest hiss": _log(bands.hiss.max(axis=1)),
        "hum / QRS": _log(bands.hum / peak_mv),
        "floor / QRS": _log(quantile(look.qrs_rms, 0.65) / peak_mv),
        "ripple / QRS": _log(quantile(np.abs(np.diff(bands.wave[:, ::6])), 0.7) / peak_mv),
        "no peaks": -peakiness,
        "lone peaks": peakiness,
        "no peaks in the wave": -_log(_kurtosis(bands.wave)),
    }


def beats(look: Look) -> Features:
    """Are there beats, and are they alike?"""
    found, wave, mean = look.beats, look.bands.wave, look.beats.averager
    whole, qrs_only = found.likeness(wave, 0.2, 0.3), found.likeness(look.bands.qrs, 0.2, 0.2)
    per_second = found.count / look.seconds
    near = found.cut(wave, 0.1, 0.1)
    heights_mv = np.ptp(near, axis=1) + 1e-3
    return {
        "unlike beats": _log(np.maximum(1 - mean @ whole, 0)),
        "odd beats": 1 - mean @ (qrs_only > 0.8),
        "few clean beats": -np.minimum(per_second * (mean @ (whole > 0.9)), 0.8),
        "unequal beats": mean
        @ np.abs(np.log(heights_mv) - (mean @ np.log(heights_mv))[found.lead]),
        "steps, not beats": mean @ (np.abs(near[:, -1] - near[:, 0]) / heights_mv),
        "many beats": per_second,
        "few beats": -per_second,
        "no rhythm": -_periodicity(look),
    }


def _periodicity(look: Look) -> Array:
    """The autocorrelation's peak, for beats 0.25 to 2.2 s apart."""
    clipped = np.minimum(np.abs(look.bands.qrs), look.beats.peak_mv[:, None])
    envelope = unit(clipped[:, ::3] + clipped[:, 1::3] + clipped[:, 2::3])  # at 40 Hz
    power = np.abs(np.fft.rfft(envelope, 2 * envelope.shape[1], norm="ortho")) ** 2
    return np.asarray(np.fft.irfft(power)[:, 10:90].max(axis=1) * 2 * envelope.shape[1])


def agreement(look: Look) -> Features:
    """One heart drives all leads, so they should be busy at the same moments."""
    activity = unit(look.qrs_rms)
    together = np.sort(activity @ activity.T)  # the last column is each lead with itself
    return {"out of step": -together[:, (len(together) - 1) // 2]}


IDEAS = (contact, size, wander, noise, beats, agreement)


def measure(look: Look) -> Features:
    return {name: values for idea in IDEAS for name, values in idea(look).items()}
