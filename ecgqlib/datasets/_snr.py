"""Adding noise at a given signal-to-noise ratio, as PhysioNet's `nst` program defines it."""

from __future__ import annotations  # keeps the signatures short in help()

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Signal
from ecgqlib.dsp import find_beats
from ecgqlib.record import Record

_MEASURED_S = 300  # of a longer record, only this much is measured
_QRS_REACH_S = 0.05  # to each side of the beat
_TRIMMED_SHARE = 0.05  # at each end of the sorted values
_LEAST_NOISE_MV = 1e-12  # a smaller standard deviation is a constant's rounding error


def add_noise(record: Record, noise_mv: ArrayLike, snr_db: float) -> Record:
    """Add noise to a record, scaled in each lead to a given signal-to-noise ratio.

    The ratio is that of PhysioNet's Noise Stress Test, which papers usually quote:

    - The signal's power is the square of the usual peak-to-peak height of a QRS complex, over 8.
    - The noise's power is the square of its usual standard deviation within one second.

    "Usual" is the mean without the highest and the lowest 5% of the values. Both powers are
    measured on the first five minutes, or on all of a shorter record.

    Parameters
    ----------
    record : Record
        A clean ECG of at least 1 s, at 100 Hz or more.
    noise_mv : array, shape (leads, samples)
        The noise, with the shape of `record.signal`. Its size does not matter. A lead whose noise
        is all zeros stays as it is. For a record of one lead, a 1-D array will do.
    snr_db : float
        The ratio in decibels. Each 6 dB lower doubles the height of the noise.

    Returns
    -------
    Record
        A new record, with the noise added.

    Raises
    ------
    ECGError
        If the noise has another shape or missing samples, or a lead that gets noise has no beats.

    Notes
    -----
    A plain ratio of variances is about 11 dB lower for the same record, because an ECG is near
    its baseline most of the time.

    PhysioNet's record 119e06 is at 6 dB, with a gain of 1.284 on its noise. We get 1.31, because
    we measure every beat that `dsp.find_beats` finds, its tall premature beats too.

    Each lead gets its own gain, so the noisy III is no longer exactly II minus I.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> clean = simulate().pick(["II"])
    >>> noise_mv = np.random.default_rng(0).normal(size=clean.signal.shape)
    >>> for snr_db in (12, 6):
    ...     noisy = add_noise(clean, noise_mv, snr_db)
    ...     print(f"{snr_db} dB: {(noisy.signal - clean.signal).std():.1f} mV rms")
    12 dB: 0.1 mV rms
    6 dB: 0.3 mV rms
    """
    if not isinstance(record, Record):
        raise ECGError("add_noise needs a Record. Make one with Record(samples, fs).")
    if not (isinstance(snr_db, Real) and math.isfinite(snr_db)):
        raise ECGError(f"snr_db is {snr_db!r}. Give a finite number of decibels, such as 6.")
    noise = _checked_noise(noise_mv, record)

    measured = record.cut(0, min(record.duration_s, _MEASURED_S))
    measured_noise = noise[:, : measured.signal.shape[1]]
    gains = np.zeros(len(record.leads))
    for row, lead in enumerate(record.leads):
        if noise[row].any():
            wanted_power = _signal_power(measured, lead) / 10 ** (snr_db / 10)
            gains[row] = np.sqrt(wanted_power / _noise_power(measured_noise[row], record.fs, lead))
    return record.with_signal(record.signal + gains[:, None] * noise)


def _checked_noise(noise_mv: ArrayLike, record: Record) -> Signal:
    """Refuse noise that does not have a finite number for each sample of the record."""
    remedy = f"Give a finite number for each sample, in an array of shape {record.signal.shape}."
    try:
        noise = np.atleast_2d(np.asarray(noise_mv, dtype=float))
    except (TypeError, ValueError) as error:
        raise ECGError(f"The noise is not an array of numbers. {remedy}") from error
    if noise.shape != record.signal.shape:
        raise ECGError(f"The noise has the shape {noise.shape}. {remedy}")
    if not np.isfinite(noise).all():
        raise ECGError(f"The noise has missing or infinite samples. {remedy}")
    return noise


def _signal_power(record: Record, lead: str) -> float:
    """Find the power, in mV², of a sine wave that is as tall as the lead's usual QRS complex."""
    samples = record[lead]
    beats = find_beats(samples, record.fs)
    reach = round(_QRS_REACH_S * record.fs)
    complexes = samples.take(beats[:, None] + np.arange(-reach, reach + 1), mode="clip")
    heights_mv = np.ptp(complexes, axis=1)
    heights_mv = heights_mv[~np.isnan(heights_mv)]  # a complex with a gap has no height
    if len(heights_mv) == 0:
        raise ECGError(
            f"{lead} has no beats, so it has no signal-to-noise ratio. Set its row of the noise to "
            "zero, or leave it out with record.pick."
        )
    return _usual(heights_mv) ** 2 / 8


def _noise_power(noise_mv: Floats, fs: float, lead: str) -> float:
    """Find the power, in mV², of one lead's noise. An incomplete last second is left out."""
    samples_a_second = min(round(fs), len(noise_mv))
    whole_seconds = noise_mv[: len(noise_mv) // samples_a_second * samples_a_second]
    usual_mv = _usual(whole_seconds.reshape(-1, samples_a_second).std(axis=1))
    if usual_mv < _LEAST_NOISE_MV:
        raise ECGError(
            f"The noise for {lead} is constant in nearly every second that is measured, so it "
            "cannot be scaled. Give noise that lasts throughout, or use a shorter record."
        )
    return usual_mv**2


def _usual(values: Floats) -> float:
    """Find the mean of the values, without the highest and the lowest 5%."""
    from scipy.stats import trim_mean  # here, because importing it takes about a second

    return float(trim_mean(values, _TRIMMED_SHARE))
