"""One window of an ECG, split into the frequency bands that tell heart from artefact."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ecgqlib._types import Ints, Signal

Array = NDArray[np.floating]

FRAME_S = 0.1  # faults are located to the nearest frame
FRAME_SAMPLES = 12
RATE_HZ = 120  # of the bands, whatever the recording's own rate


@dataclass(frozen=True)
class Bands:
    """All in millivolts, one row a lead."""

    baseline: Array  # under 0.7 Hz
    wave: Array  # 0.7 to 40 Hz: the ECG as a monitor shows it
    qrs: Array  # 7 to 25 Hz, where a QRS complex stands out from P and T
    hiss: Array  # the rms of 40 to 100 Hz in each frame
    hum: Array  # the rms near 50 and 60 Hz, one value a lead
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
    first = signal[:, :edge].mean(axis=1, keepdims=True)
    rise = (signal[:, -edge:].mean(axis=1, keepdims=True) - first).astype(np.float32)
    level = np.subtract(signal, first, out=np.empty(signal.shape, np.float32))
    level -= rise * _ramp(signal.shape[1])
    spectrum = np.fft.rfft(level, norm="forward")[:, : samples + 1]

    slow_gains, hiss_gain, hum_bins = _gains(spectrum.shape[1], samples, duration_s)
    slow = spectrum[:, : slow_gains.shape[-1]] * slow_gains
    baseline, wave, qrs = np.fft.irfft(slow, samples)
    hiss = np.fft.irfft(spectrum * hiss_gain, 2 * samples)
    return Bands(
        baseline=baseline + rise * _ramp(samples),
        wave=wave,
        qrs=qrs,
        hiss=rms(pieces(hiss, frames)),
        hum=np.sqrt(2 * (np.abs(spectrum[:, hum_bins]) ** 2).sum(axis=1)),
        low=np.minimum.reduceat(signal, starts, axis=1),
        high=np.maximum.reduceat(signal, starts, axis=1),
    )


@lru_cache(maxsize=16)
def _gains(bins: int, samples: int, duration_s: float) -> tuple[Array, Array, Ints]:
    hz = np.arange(bins) / duration_s

    def below(corner_hz: float, steepness: int) -> Array:
        return np.asarray(1 / (1 + (hz / corner_hz) ** steepness), dtype=np.float32)

    from_hum_hz = np.minimum(np.abs(hz - 50), np.abs(hz - 60))
    notch = (1 - np.exp(-((from_hum_hz / 4) ** 2))).astype(np.float32)
    slow = [below(0.7, 4), below(40, 12) * (1 - below(0.7, 4)), below(25, 6) * (1 - below(7, 4))]
    slow_gains = (np.array(slow) * notch)[:, None, : samples // 2 + 1]
    hiss_gain = below(100, 12) * (1 - below(40, 12))
    # The gains undo the inverse FFT's own scaling: asked for none, NumPy takes a far slower path.
    return slow_gains * samples, hiss_gain * 2 * samples, np.flatnonzero(from_hum_hz < 1.5)


@lru_cache(maxsize=16)
def _ramp(samples: int) -> Array:
    return np.linspace(0, 1, samples, dtype=np.float32)


def pieces(values: Array, count: int) -> Array:
    """Each row cut into `count` equal pieces; a remainder at the end is dropped."""
    return values[:, : values.shape[1] // count * count].reshape(len(values), count, -1)


def rms(values: Array) -> Array:
    return np.asarray(np.sqrt(np.vecdot(values, values) / values.shape[-1]))


def quantile(values: Array, share: float) -> Array:
    """The nearest-rank quantile of the last axis. On small arrays np.quantile is far slower."""
    return np.sort(values)[..., round(share * (values.shape[-1] - 1))]


def unit(values: Array) -> Array:
    """Rows with zero mean and length one, so that their dot products are correlations."""
    centred = values - np.add.reduce(values, axis=-1, keepdims=True) / values.shape[-1]
    return np.asarray(centred / (np.sqrt(np.vecdot(centred, centred))[..., None] + 1e-9))
