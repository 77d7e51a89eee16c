"""Simulated signals that are easy to misjudge: unusual hearts, and signals without a heart."""

from collections.abc import Iterator

import numpy as np
from scipy import signal as waves

from ecgqlib._types import Floats
from ecgqlib.datasets._heart import Heart, simulate_heart
from ecgqlib.record import Record

_RATES_HZ = (100, 130, 250, 360, 500, 1000)
_DURATIONS_S = (5, 7, 10, 10)
NON_ECG_KINDS = (
    "noise",
    "band",
    "sine",
    "square",
    "sawtooth",
    "chirp",
    "steps",
    "clicks",
    "pulse",
    "ticks",
    "walk",
    "rumble",
)


def unusual_hearts(count: int, seed: int) -> Iterator[Record]:
    """Simulate clean twelve-lead ECGs: 28 to 230 a minute, wide, small, paced or fibrillating."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        rate_bpm = _log_uniform(rng, 28, 230)
        kind = rng.choice(["paced", "wide", "fibrillating", "usual", "usual"])
        heart = Heart(
            rate_bpm=rate_bpm,
            axis_deg=rng.uniform(-70, 130),
            qrs_s=rng.uniform(0.12, 0.18) if kind in ("paced", "wide") else rng.uniform(0.06, 0.11),
            size=_log_uniform(rng, 0.3, 2),
            paced=bool(kind == "paced" and rate_bpm < 130),
            fibrillating=bool(kind == "fibrillating" and rate_bpm < 180),
        )
        duration_s = rng.choice(_DURATIONS_S)
        fs = rng.choice(_RATES_HZ)
        yield simulate_heart(heart, int(rng.integers(2**31)), duration_s, fs, rng.random() < 0.6)


def fibrillation(seed: int) -> Record:
    """Simulate one lead that swings 3 to 7 times a second, at a pace and a size that wander."""
    rng = np.random.default_rng([seed, len(NON_ECG_KINDS)])
    fs = float(rng.choice(_RATES_HZ))
    count = round(fs * rng.choice(_DURATIONS_S))

    def wandering(up_to_hz: float) -> Floats:
        """Make slow random noise, with mean 0 and standard deviation 1."""
        gain = np.exp(-((np.fft.rfftfreq(count, 1 / fs) / up_to_hz) ** 2))
        values = np.fft.irfft(np.fft.rfft(rng.normal(size=count)) * gain, count)
        return np.asarray((values - values.mean()) / values.std())

    hz = rng.uniform(3, 7) + rng.uniform(0.3, 1.2) * wandering(rng.uniform(0.5, 3))
    phase = 2 * np.pi * np.cumsum(hz) / fs
    shape = np.sin(phase) + rng.uniform(0, 0.3) * np.sin(2 * phase + rng.uniform(0, 6))
    shape *= np.abs(1 + rng.uniform(0.1, 0.6) * wandering(rng.uniform(0.3, 2)))
    shape += rng.uniform(0, 0.3) * wandering(rng.uniform(1, 12))
    shape += rng.normal(0, _log_uniform(rng, 0.005, 0.1), count)
    return Record(shape * _log_uniform(rng, 0.15, 1.5), fs, name="simulated fibrillation")


def non_ecg(kind: str, seed: int) -> Record:
    """Simulate one lead with no heartbeat in it."""
    rng = np.random.default_rng([seed, NON_ECG_KINDS.index(kind)])
    fs = float(rng.choice(_RATES_HZ))
    time_s = np.arange(round(fs * rng.choice(_DURATIONS_S))) / fs
    shape = _shape(kind, time_s, fs, rng)
    shape = shape / (shape.std() + 1e-9)
    like_fibrillation = kind in ("walk", "rumble")  # so these get its size, and little hiss
    hiss_chance = 0.2 if like_fibrillation else 0.7
    smallest_mv = 0.1 if like_fibrillation else 0.005
    if rng.random() < hiss_chance:
        shape = shape + rng.normal(0, _log_uniform(rng, 0.005, 0.3), len(shape))
    if rng.random() < 0.2:  # a wandering baseline
        shape = shape + rng.uniform(0, 2) * np.sin(2 * np.pi * rng.uniform(0.1, 1.5) * time_s)
    return Record(shape * _log_uniform(rng, smallest_mv, 3), fs, name=f"simulated {kind}")


def _shape(kind: str, time_s: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """Make a signal of one kind, at any size."""
    count = len(time_s)
    hz = np.fft.rfftfreq(count, 1 / fs) + 0.05  # never 0, as we divide by it
    degrees_of_freedom = rng.choice([2, 4, 100, 100])  # with few, the noise has large outliers
    white_spectrum = np.fft.rfft(rng.standard_t(degrees_of_freedom, count))
    cycles_per_second = _log_uniform(rng, 0.3, 12)
    phase = 2 * np.pi * (cycles_per_second * time_s + rng.random())
    match kind:
        case "noise":  # from white to brown, steady or in bursts
            swell = np.exp(rng.choice([0, 0, 1]) * np.sin(phase / 5))
            exponent = rng.choice([0, 0, 0.5, 1])  # 0 is white, 0.5 pink and 1 brown
            shape = np.fft.irfft(white_spectrum / hz**exponent, count) * swell
        case "band":
            centre_hz = _log_uniform(rng, 1, 40)
            shape = np.fft.irfft(white_spectrum / (1 + np.log(hz / centre_hz) ** 4 * 10), count)
        case "walk":
            shape = np.cumsum(rng.normal(size=count))
        case "rumble":  # slow, like fibrillation, but over a far wider band
            edges_hz = _log_uniform(rng, 0.1, 1.5), _log_uniform(rng, 4, 25)
            band_pass = waves.butter(2, edges_hz, "band", fs=fs, output="sos")
            shape = waves.sosfilt(band_pass, np.fft.irfft(white_spectrum, count))
        case "sine":
            tone_hz = rng.choice([50, 60, *np.exp(rng.uniform(-2.5, 3.8, 4))])
            shape = np.sin(2 * np.pi * tone_hz * time_s + rng.uniform(0, 6))
        case "square":
            shape = waves.square(phase, rng.choice([0.5, rng.uniform(0.3, 0.7)]))
        case "sawtooth":
            shape = waves.sawtooth(phase / rng.choice([1, 1, 30]), rng.choice([0, 0.5, 1]))
        case "chirp":
            shape = waves.chirp(time_s, rng.uniform(0.1, 3), time_s[-1], rng.uniform(4, 100))
        case "steps":
            sizes = rng.normal(size=count)
            is_step = rng.random(count) < 1.5 / fs
            shape = np.cumsum(np.where(is_step, sizes, 0))
        case "clicks":
            sizes = rng.normal(size=count)
            is_click = rng.random(count) < _log_uniform(rng, 0.5, 10) / fs
            shape = np.where(is_click, sizes, 0)
        case "ticks":  # a marker channel, or pacing pulses with no beat after them
            shape = np.diff(phase // (4 * np.pi), prepend=0) * rng.choice([-1, 1])
        case _:  # a fingertip pulse: the heart's rhythm, but not its voltage
            phase = 2 * np.pi * rng.uniform(0.8, 2) * time_s
            shape = np.sin(phase) + rng.uniform(0.2, 0.5) * np.sin(2 * phase + rng.uniform(0, 6))
    return np.asarray(shape, dtype=float)


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    """Draw a number between two others, so that its logarithm is uniform."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))
