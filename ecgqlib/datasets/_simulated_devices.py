"""Simulated recordings that stand in for the handheld and the wearable ones.

Each is a clean simulated lead plus noise, and its label follows from the size of that noise. The
sizes are invented: none is measured on the real recordings.
"""

from typing import Any

import numpy as np

from ecgqlib._types import Floats, Ints
from ecgqlib.datasets import _handheld, _wearable
from ecgqlib.datasets._heart import Heart, simulate
from ecgqlib.datasets._recordings import Recordings
from ecgqlib.record import Record

# Every size of noise in this file is a share of the R wave's height.
_NOISE_BAND_HZ = (0.5, 20)

_HANDHELD_COUNT = 80
_HANDHELD_CLASSES = ("N", "A", "N", "O", _handheld.NOISY)  # the records take them in turn
_HANDHELD_DURATIONS_S = (9, 15, 20, 30)
_READABLE_RMS = (0.01, 0.08)  # the lowest and the highest
_TOO_NOISY_RMS = (0.2, 0.8)

_WEARABLE_DURATION_S = 20
_GRADED_PART_S = 2
_ACTIVITY_RMS = {
    "rest": 0.015,
    "walking": 0.05,
    "arm movements": 0.08,
    "squats": 0.12,
    "running": 0.25,
}
_ELECTRODE_FACTOR = {"gel": 0.5, "metal": 1.0, "textile": 2.0}
_GRADE_LIMITS = (0.1, 0.5, 1.0)  # the peak of the noise at which grades 2, 3 and 4 begin


def simulate_handheld() -> Recordings:
    """Simulate handheld ECGs of several lengths, in all four classes."""
    rng = np.random.default_rng(0)
    fs = _handheld.FS_HZ
    records = []
    rows = []
    for index in range(_HANDHELD_COUNT):
        record_class = _HANDHELD_CLASSES[index % len(_HANDHELD_CLASSES)]
        duration_s = rng.choice(_HANDHELD_DURATIONS_S)
        heart = _heart_of_class(record_class, rng)
        clean_mv = simulate(heart, seed=index, duration_s=duration_s, fs=fs)["I"]
        rms_range = _TOO_NOISY_RMS if record_class == _handheld.NOISY else _READABLE_RMS
        noise = rng.uniform(*rms_range) * _noise_of_rms_1(len(clean_mv), fs, rng)

        name = f"simulated-{index:03}"
        records.append(Record(clean_mv + noise * clean_mv.max(), fs, [_handheld.LEAD], name))
        rows.append({"record": name, "class": record_class})
    return Recordings(records, rows, _simulated=True)


def _heart_of_class(record_class: str, rng: np.random.Generator) -> Heart:
    """Draw a heart that fibrillates ("A"), is too slow or too fast ("O"), or is normal."""
    if record_class == "A":
        return Heart(rate_bpm=rng.uniform(70, 130), fibrillating=True)
    if record_class == "O":
        return Heart(rate_bpm=rng.choice([45, 120]))
    return Heart(rate_bpm=rng.uniform(60, 95))


def simulate_wearable() -> Recordings:
    """Simulate a short recording for each volunteer, electrode and activity, with its grades."""
    rng = np.random.default_rng(0)
    fs = _wearable.FS_HZ
    records = []
    rows: list[dict[str, Any]] = []
    for index, real_name in enumerate(_wearable.NAMES):
        conditions = _wearable.describe(real_name)
        heart = Heart(rate_bpm=rng.uniform(60, 120))
        clean_mv = simulate(heart, seed=index, duration_s=_WEARABLE_DURATION_S, fs=fs)["II"]
        rms = _ACTIVITY_RMS[conditions["activity"]] * _ELECTRODE_FACTOR[conditions["electrode"]]
        noise = rms * _slow_changes(len(clean_mv), rng) * _noise_of_rms_1(len(clean_mv), fs, rng)

        name = f"simulated-{real_name}"
        records.append(Record(clean_mv + noise * clean_mv.max(), fs, [_wearable.LEAD], name))
        for part, grade in enumerate(_grades(noise, fs).tolist()):
            start_s = float(part * _GRADED_PART_S)
            times = {"start_s": start_s, "end_s": start_s + _GRADED_PART_S}
            rows.append({"record": name, **conditions, **times, "grade": grade})
    return Recordings(records, rows, _simulated=True)


def _grades(noise: Floats, fs: int) -> Ints:
    """Grade each 2 s, from 1 to 4, by the peak of its noise."""
    peaks = np.abs(noise).reshape(-1, _GRADED_PART_S * fs).max(axis=1)
    return np.asarray(1 + np.digitize(peaks, _GRADE_LIMITS))


def _slow_changes(sample_count: int, rng: np.random.Generator) -> Floats:
    """Make a factor near 1 that moves to a new random value every few seconds."""
    factors = rng.lognormal(sigma=0.5, size=8)
    positions = np.linspace(0, sample_count, len(factors))
    return np.asarray(np.interp(np.arange(sample_count), positions, factors))


def _noise_of_rms_1(sample_count: int, fs: int, rng: np.random.Generator) -> Floats:
    """Make noise in the band of the ECG's own waves, where no filter can remove it."""
    frequencies_hz = np.fft.rfftfreq(sample_count, 1 / fs)
    low_hz, high_hz = _NOISE_BAND_HZ
    is_in_band = (frequencies_hz >= low_hz) & (frequencies_hz <= high_hz)
    noise = np.fft.irfft(np.fft.rfft(rng.normal(size=sample_count)) * is_in_band, sample_count)
    return np.asarray(noise / noise.std())
