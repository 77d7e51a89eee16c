"""Split one window into the frequency bands that tell the heart from artefact.

One FFT does all the filtering. Each band is the spectrum times a gain, transformed back. It comes
back with fewer samples, so every recording is judged at the same rate.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ecgqlib._detector.measure.rows import Array, mean, mean_weights
from ecgqlib._types import Ints, Signal

Spectrum = NDArray[np.complexfloating]

RATE_HZ = 120  # of the bands, whatever the recording's own rate
FRAME_S = 0.1  # a window is divided into frames, and faults are located to the nearest frame
FRAME_SAMPLES = 12  # at RATE_HZ

_ENOUGH_HZ = 500  # a recording at twice this rate or more is first averaged down
_HISS_FROM_HZ = 36  # the 60 Hz above this hold nearly all that the hiss filter passes
_MAINS_HZ = (50, 60)


@dataclass(frozen=True)
class Bands:
    """The filtered signals in millivolts, with a row for each lead."""

    baseline: Array  # under 0.7 Hz, with two samples a frame
    wave: Array  # 0.7 to 40 Hz: the ECG as a monitor shows it
    qrs: Array  # 7 to 25 Hz, where a QRS complex stands out from the P and T waves
    hiss: Array  # the rms of 40 to 100 Hz in each frame
    hum: Array  # the rms near 50 and 60 Hz, one value a lead
    power: Array  # the wave's power spectrum in mV², at each multiple of 1 / duration up to 40 Hz
    low: Array  # the lowest raw sample of each frame
    high: Array  # the highest


@dataclass(frozen=True)
class _Filters:
    """The gain of each filter at each frequency of the spectrum."""

    baseline: Spectrum
    wave: Spectrum
    qrs: Spectrum
    hiss: Spectrum  # its first value is for _HISS_FROM_HZ
    hum_bins: Ints


def split_bands(signal: Signal, fs: float) -> Bands:
    """Filter each lead into its bands."""
    duration_s = signal.shape[1] / fs
    frames = round(duration_s / FRAME_S)
    samples = frames * FRAME_SAMPLES  # in each band
    signal, fs = _average_down(signal, fs)
    frame_starts = np.arange(frames) * signal.shape[1] // frames
    low_mv = np.minimum.reduceat(signal, frame_starts, axis=1)
    high_mv = np.maximum.reduceat(signal, frame_starts, axis=1)

    levelled, rise_mv = _remove_slope(signal, fs)
    spectrum = np.fft.rfft(levelled, norm="forward")[:, : samples + 1]
    filters = _make_filters(spectrum.shape[1], samples, duration_s)

    # A band at 120 Hz holds only frequencies up to 60 Hz. We need just the strength of the hiss,
    # so its frequencies are moved down until they fit.
    hiss_spectrum = spectrum[:, round(_HISS_FROM_HZ * duration_s) :]
    # One inverse FFT of all three bands takes about a fifth less time than three separate ones.
    filtered = np.zeros((3, len(signal), samples // 2 + 1), spectrum.dtype)
    _apply(filters.wave, spectrum, out=filtered[0])
    _apply(filters.qrs, spectrum, out=filtered[1])
    _apply(filters.hiss, hiss_spectrum, out=filtered[2])
    wave, qrs, hiss = np.fft.irfft(filtered, samples)
    wave_spectrum = filtered[0, :, : samples // 3 + 1]  # up to 40 Hz
    baseline = np.fft.irfft(spectrum[:, : frames + 1] * filters.baseline, 2 * frames)
    hum = spectrum.take(filters.hum_bins, axis=1)
    return Bands(
        baseline=baseline + rise_mv * _rising_line(2 * frames),
        wave=wave,
        qrs=qrs,
        hiss=rms_by_frame(hiss),
        hum=np.sqrt(2 * np.vecdot(hum, hum).real),
        power=np.abs(wave_spectrum) ** 2 / samples**2,
        low=low_mv,
        high=high_mv,
    )


def rms_by_frame(band: Array) -> Array:
    """Find the root mean square of a band in each frame, as (leads, frames)."""
    squares = np.square(band).reshape(-1, FRAME_SAMPLES)
    return np.sqrt(squares @ mean_weights(FRAME_SAMPLES)).reshape(len(band), -1)


def _average_down(signal: Signal, fs: float) -> tuple[Signal, float]:
    """Average groups of samples of a very fast recording. Gives the samples and their new rate.

    This also removes the ripple that is left when a recording has been upsampled.
    """
    group = int(fs // _ENOUGH_HZ)
    if group <= 1:
        return signal, fs
    whole_groups = signal[:, : signal.shape[1] // group * group]
    return whole_groups.reshape(len(signal), -1, group) @ np.full(group, 1 / group), fs / group


def _remove_slope(signal: Signal, fs: float) -> tuple[Array, Array]:
    """Subtract the straight line from each lead's start to its end. Also gives that line's rise.

    An FFT treats the signal as a loop. Without this, it would see a step where the ends meet.
    """
    edge = round(0.02 * fs)
    first_mv = mean(signal[:, :edge])[:, None]
    last_mv = mean(signal[:, -edge:])[:, None]
    rise_mv = (last_mv - first_mv).astype(np.float32)
    levelled = (signal - first_mv).astype(np.float32)
    levelled -= rise_mv * _rising_line(signal.shape[1])
    return levelled, rise_mv


def _apply(gain: Spectrum, spectrum: Spectrum, out: Spectrum) -> None:
    """Write each lead's spectrum times a filter's gain into `out`, as far as both reach."""
    bins = min(len(gain), spectrum.shape[1])
    np.multiply(spectrum[:, :bins], gain[:bins], out=out[:, :bins])


@lru_cache(maxsize=16)
def _make_filters(bins: int, samples: int, duration_s: float) -> _Filters:
    """Compute the gains for a spectrum of `bins` frequencies, and bands of `samples` samples."""
    hz = np.arange(bins) / duration_s

    def low_pass(corner_hz: float, steepness: int, from_hz: float = 0) -> Array:
        return np.asarray(1 / (1 + ((hz + from_hz) / corner_hz) ** steepness), dtype=np.float32)

    def high_pass(corner_hz: float, steepness: int, from_hz: float = 0) -> Array:
        return 1 - low_pass(corner_hz, steepness, from_hz)

    def for_inverse_fft(gain: Array, length: int) -> Spectrum:
        # The inverse FFT divides by its length, which this undoes. It can be told not to divide,
        # but NumPy then takes a far slower path.
        return (gain[: length // 2 + 1] * length).astype(np.complex64)

    from_mains_hz = np.minimum(np.abs(hz - _MAINS_HZ[0]), np.abs(hz - _MAINS_HZ[1]))
    notch = (1 - np.exp(-((from_mains_hz / 4) ** 2))).astype(np.float32)
    hiss = low_pass(100, 12, _HISS_FROM_HZ) * high_pass(40, 12, _HISS_FROM_HZ)
    return _Filters(
        baseline=for_inverse_fft(low_pass(0.7, 4), 2 * samples // FRAME_SAMPLES),
        wave=for_inverse_fft(low_pass(40, 12) * high_pass(0.7, 4) * notch, samples),
        qrs=for_inverse_fft(low_pass(25, 6) * high_pass(7, 4) * notch, samples),
        hiss=for_inverse_fft(hiss, samples),
        hum_bins=np.flatnonzero(from_mains_hz < 1.5),
    )


@lru_cache(maxsize=16)
def _rising_line(samples: int) -> Array:
    """Make a straight line from 0 to 1."""
    return np.linspace(0, 1, samples, dtype=np.float32)
