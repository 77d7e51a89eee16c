"""One window of an ECG, split into the frequency bands that tell heart from artefact."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ecgqlib._detector.rows import Array, averager, mean
from ecgqlib._types import Ints, Signal

Spectrum = NDArray[np.complex64]

FRAME_S = 0.1  # faults are located to the nearest frame
FRAME_SAMPLES = 12
RATE_HZ = 120  # of the bands, whatever the recording's own rate
_HISS_FROM_HZ = 36  # from here, 60 Hz hold nearly all that the hiss filter passes


@dataclass(frozen=True)
class Bands:
    """All in millivolts, one row a lead."""

    baseline: Array  # under 0.7 Hz, twice a frame
    wave: Array  # 0.7 to 40 Hz: the ECG as a monitor shows it
    qrs: Array  # 7 to 25 Hz, where a QRS complex stands out from P and T
    hiss: Array  # the rms of 40 to 100 Hz in each frame
    hum: Array  # the rms near 50 and 60 Hz, one value a lead
    power: Array  # of the wave, at each multiple of 1 / duration up to 40 Hz
    low: Array  # the lowest and highest raw sample of each frame
    high: Array


def split_bands(signal: Signal, fs: float) -> Bands:
    """One FFT filters and resamples at once, so every recording is judged at the same rate."""
    duration_s = signal.shape[1] / fs
    if (group := int(fs // 500)) > 1:  # averaging also removes the ripple that upsampling leaves
        signal, fs = signal[:, : signal.shape[1] // group * group], fs / group
        signal = signal.reshape(len(signal), -1, group) @ np.full(group, 1 / group)
    frames = round(duration_s / FRAME_S)
    samples = frames * FRAME_SAMPLES
    starts = np.arange(frames) * signal.shape[1] // frames

    # An FFT joins the end to the start. Taking out the line between them avoids a step there.
    edge = round(0.02 * fs)
    first = mean(signal[:, :edge])[:, None]
    rise = (mean(signal[:, -edge:])[:, None] - first).astype(np.float32)
    level = np.subtract(signal, first, out=np.empty(signal.shape, np.float32))
    level -= rise * _ramp(signal.shape[1])
    spectrum = np.fft.rfft(level, norm="forward")[:, : samples + 1]

    gains, baseline_gain, hum_bins = _gains(spectrum.shape[1], samples, duration_s)
    bins = gains.shape[-1]
    shaped = np.zeros((3, len(signal), bins), spectrum.dtype)
    np.multiply(spectrum[:, :bins], gains[:2], out=shaped[:2])
    # Only the hiss's strength is wanted, so it is moved down to where the bands' rate can hold it.
    top = spectrum[:, round(_HISS_FROM_HZ * duration_s) :][:, :bins]
    np.multiply(top, gains[2, :, : top.shape[1]], out=shaped[2, :, : top.shape[1]])
    wave, qrs, hiss = np.fft.irfft(shaped, samples)
    baseline = np.fft.irfft(spectrum[:, : len(baseline_gain)] * baseline_gain, 2 * frames)
    hum = spectrum.take(hum_bins, axis=1)
    return Bands(
        baseline=baseline + rise * _ramp(2 * frames),
        wave=wave,
        qrs=qrs,
        hiss=rms_by_frame(hiss),
        hum=np.sqrt(2 * np.vecdot(hum, hum).real),
        power=np.abs(shaped[0, :, : samples // 3 + 1]) ** 2 / samples**2,
        low=np.minimum.reduceat(signal, starts, axis=1),
        high=np.maximum.reduceat(signal, starts, axis=1),
    )


def rms_by_frame(band: Array) -> Array:
    squares = np.square(band).reshape(-1, FRAME_SAMPLES)
    return np.sqrt(squares @ averager(FRAME_SAMPLES)).reshape(len(band), -1)


@lru_cache(maxsize=16)
def _gains(bins: int, samples: int, duration_s: float) -> tuple[Spectrum, Spectrum, Ints]:
    """Of the wave, the QRS band and the hiss; of the baseline; and the bins that hold hum."""
    hz = np.arange(bins) / duration_s

    def below(corner_hz: float, steepness: int, from_hz: float = 0) -> Array:
        return np.asarray(1 / (1 + ((hz + from_hz) / corner_hz) ** steepness), dtype=np.float32)

    from_hum_hz = np.minimum(np.abs(hz - 50), np.abs(hz - 60))
    notch = (1 - np.exp(-((from_hum_hz / 4) ** 2))).astype(np.float32)
    wave = below(40, 12) * (1 - below(0.7, 4)) * notch
    qrs = below(25, 6) * (1 - below(7, 4)) * notch
    hiss = below(100, 12, _HISS_FROM_HZ) * (1 - below(40, 12, _HISS_FROM_HZ))
    frames = samples // FRAME_SAMPLES
    # The gains undo the inverse FFT's own scaling: asked for none, NumPy takes a far slower path.
    gains = np.array([wave, qrs, hiss])[:, None, : samples // 2 + 1] * samples
    baseline = below(0.7, 4)[: frames + 1] * 2 * frames
    hum_bins = np.flatnonzero(from_hum_hz < 1.5)
    return gains.astype(np.complex64), baseline.astype(np.complex64), hum_bins


@lru_cache(maxsize=16)
def _ramp(samples: int) -> Array:
    return np.linspace(0, 1, samples, dtype=np.float32)
