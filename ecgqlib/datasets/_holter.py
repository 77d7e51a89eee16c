"""Two long recordings of sick hearts, from the MIT-BIH databases, and their stand-ins."""

import numpy as np

from ecgqlib._types import Signal
from ecgqlib.datasets import _store
from ecgqlib.datasets._heart import Heart, simulate
from ecgqlib.datasets._noise import COUNTS_PER_MV
from ecgqlib.datasets._sources import Arrays, DataSet
from ecgqlib.record import Record

# For each database: the one record used, its rate, its leads, and its count for 0 mV.
_RECORDS = {"mitdb": ("119", 360, ("II", "V1"), 1024), "vfdb": ("426", 250, None, 0)}
_SHA256 = {
    "mitdb": "98e5688f32b3148d3c6b5ffe6bba5e14cef95a0c3e366faa32bb984fda9f3475",
    "vfdb": "ee41534032cca875569e8f41535dd8a7681a64f5106365fb42fa74c48f434e15",
}
_SAMPLE_BYTES = {"mitdb": 1_950_000, "vfdb": 1_575_000}
_FIBRILLATES_FROM_S = 645


def load_holter(database: str) -> Record:
    """Record 119 of "mitdb", or 426 of "vfdb"; or DataUnavailable."""
    record: Record = _store.load(holter_set(database))
    return record


def holter_set(database: str) -> DataSet:
    name, fs, leads, zero = _RECORDS[database]
    path = f"{database}/1.0.0/{name}"

    def record(arrays: Arrays) -> Record:
        counts = arrays["counts"][0] - zero
        return Record(counts / COUNTS_PER_MV, fs, leads, f"{database} {name}")

    return DataSet(
        name=database,
        downloads={f"{path}.hea": 100, f"{path}.dat": _SAMPLE_BYTES[database]},
        wanted=rf"{name}\.(hea|dat)",
        parse=lambda files: _store.parse_wfdb([name], _SHA256[database], files),
        build=record,
    )


def simulate_holter(database: str) -> Record:
    """Half an hour in which every second beat comes early, or which turns into fibrillation."""
    _, fs, leads, _ = _RECORDS[database]

    def beats(heart: Heart) -> Signal:
        return np.tile(simulate(heart, duration_s=60, fs=fs).pick(["II", "V1"]).signal, 30)

    if database == "mitdb":  # one seed gives both kinds of beat the same times
        wide = beats(Heart(rate_bpm=35, qrs_s=0.2, axis_deg=-80, size=1.6))
        signal = beats(Heart(rate_bpm=35)) + np.roll(wide, round(0.55 * fs), axis=1)
    else:
        signal, rng = beats(Heart()), np.random.default_rng(0)
        hz = np.fft.rfftfreq(signal.shape[1], 1 / fs)
        gain = np.exp(-(((hz - 4.5) / 0.7) ** 2)) + 0.15 / (1 + (hz / 7) ** 4) * (hz > 1) + 0.005
        waves = np.fft.irfft(np.fft.rfft(rng.normal(size=signal.shape)) * gain)
        onset = _FIBRILLATES_FROM_S * fs
        signal[:, onset:] = 0.3 * waves[:, onset:] / waves.std()
    return Record(signal, fs, leads, f"simulated {database}")
