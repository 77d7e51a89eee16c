"""Martínez-Tabares's step 1: known waves go through a simulated recorder, and must survive it."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.signal import butter, sosfilt, square

from ecgqlib._errors import ECGError
from ecgqlib.datasets import simulate
from ecgqlib.methods.martinez import pearson
from ecgqlib.record import Record

MIN_RHO = 0.8  # section III-A


@dataclass(frozen=True, kw_only=True)
class FrontEnd:
    """A simulated amplifier. The defaults are the usual band of a diagnostic ECG machine."""

    high_pass_hz: float = 0.05
    low_pass_hz: float = 150.0
    noise_mv: float = 0.01  # rms
    mains_mv: float = 0.0  # at the peak, 50 Hz
    clip_mv: float = 5.0


@cache
def references() -> Record:
    """The generator's three waves: a 10 Hz sine, a 2 Hz square, and a simulated lead II."""
    ecg = simulate()
    turns = 2 * np.pi * ecg.time_s
    waves = [np.sin(10 * turns), square(2 * turns), ecg["II"]]
    return Record(waves, ecg.fs, ["sine", "square", "heartbeat"], "simulated references")


def acquire(waves: Record, front_end: FrontEnd) -> Record:
    """What the front end records: filtered, with noise and hum added, and then clipped."""
    if not 0 < front_end.high_pass_hz < front_end.low_pass_hz < waves.fs / 2:
        raise ECGError(
            f"A band from {front_end.high_pass_hz:g} to {front_end.low_pass_hz:g} Hz is not "
            f"possible. Give a high-pass below the low-pass, both within 0 to {waves.fs / 2:g} Hz."
        )
    high_pass = butter(1, front_end.high_pass_hz, "highpass", fs=waves.fs, output="sos")
    low_pass = butter(2, front_end.low_pass_hz, fs=waves.fs, output="sos")
    signal = sosfilt(np.vstack([high_pass, low_pass]), waves.signal)
    signal += np.random.default_rng(0).normal(0, front_end.noise_mv, signal.shape)
    signal += front_end.mains_mv * np.sin(2 * np.pi * 50 * waves.time_s)
    return waves.with_signal(signal.clip(-front_end.clip_mv, front_end.clip_mv))


def calibrate(front_end: FrontEnd) -> dict[str, float]:
    """ρ between each reference and its recording."""
    waves = references()
    rho = pearson(waves.signal, acquire(waves, front_end).signal)
    return dict(zip(waves.leads, rho.tolist(), strict=True))


def passes(rho: dict[str, float]) -> bool:
    return min(rho.values()) >= MIN_RHO
