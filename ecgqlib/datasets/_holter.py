"""Two long recordings of sick hearts from the MIT-BIH databases, and simulated stand-ins."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Signal
from ecgqlib.datasets import _store
from ecgqlib.datasets._heart import Heart, simulate
from ecgqlib.datasets._sources import Arrays, DataSet
from ecgqlib.datasets._wfdb import HEADER_BYTES, parse_wfdb
from ecgqlib.record import Record


@dataclass(frozen=True)
class _Recording:
    """The one record that we use from a database."""

    name: str
    fs: int
    leads: tuple[str, ...] | None
    zero_count: int  # the count that means 0 mV
    dat_file_bytes: int


_RECORDINGS = {
    "mitdb": _Recording(
        "119", fs=360, leads=("II", "V1"), zero_count=1024, dat_file_bytes=1_950_000
    ),
    "vfdb": _Recording("426", fs=250, leads=None, zero_count=0, dat_file_bytes=1_575_000),
}
_SHA256 = {
    "mitdb": "98e5688f32b3148d3c6b5ffe6bba5e14cef95a0c3e366faa32bb984fda9f3475",
    "vfdb": "ee41534032cca875569e8f41535dd8a7681a64f5106365fb42fa74c48f434e15",
}
_COUNTS_PER_MV = 200

# The simulated recordings.
_SIMULATED_MINUTES = 30
_PREMATURE_AFTER_S = 0.55  # from a normal beat to the premature beat that follows it
_FIBRILLATES_FROM_S = 645
_FIBRILLATION_RMS_MV = 0.3


def load_holter(database: str) -> Record:
    """Load record 119 of "mitdb" or record 426 of "vfdb", or raise DataUnavailable."""
    record: Record = _store.load(holter_set(database))
    return record


def holter_set(database: str) -> DataSet:
    """Describe where the record of "mitdb" or "vfdb" is, and how to read it."""
    recording = _RECORDINGS[database]
    path = f"{database}/1.0.0/{recording.name}"

    def build_record(arrays: Arrays) -> Record:
        signal_mv = (arrays["counts"][0] - recording.zero_count) / _COUNTS_PER_MV
        return Record(signal_mv, recording.fs, recording.leads, f"{database} {recording.name}")

    return DataSet(
        name=database,
        downloads={f"{path}.hea": HEADER_BYTES, f"{path}.dat": recording.dat_file_bytes},
        file_pattern=rf"{recording.name}\.(hea|dat)",
        parse=lambda files: parse_wfdb([recording.name], _SHA256[database], files),
        build=build_record,
    )


def simulate_holter(database: str) -> Record:
    """Simulate half an hour with premature beats ("mitdb") or ventricular fibrillation ("vfdb")."""
    recording = _RECORDINGS[database]
    if database == "mitdb":
        signal = _with_premature_beats(recording.fs)
    else:
        signal = _with_fibrillation(recording.fs)
    return Record(signal, recording.fs, recording.leads, f"simulated {database}")


def _with_premature_beats(fs: int) -> Signal:
    """Simulate two leads in which every second beat is early and wide."""
    # Both hearts have the same rate and seed, so their beats have the same times.
    normal_beats = _repeated_minute(Heart(rate_bpm=35), fs)
    wide_beats = _repeated_minute(Heart(rate_bpm=35, qrs_s=0.2, axis_deg=-80, size=1.6), fs)
    return normal_beats + np.roll(wide_beats, round(_PREMATURE_AFTER_S * fs), axis=1)


def _with_fibrillation(fs: int) -> Signal:
    """Simulate two leads in which a normal rhythm turns into ventricular fibrillation."""
    signal = _repeated_minute(Heart(), fs)

    # Fibrillation is imitated by filtered noise, with most of its power near 4.5 Hz.
    frequencies_hz = np.fft.rfftfreq(signal.shape[1], 1 / fs)
    peak_gain = np.exp(-(((frequencies_hz - 4.5) / 0.7) ** 2))
    broad_gain = np.where(frequencies_hz > 1, 0.15 / (1 + (frequencies_hz / 7) ** 4), 0)
    floor_gain = 0.005
    white_noise = np.random.default_rng(0).normal(size=signal.shape)
    waves = np.fft.irfft(np.fft.rfft(white_noise) * (peak_gain + broad_gain + floor_gain))

    onset = _FIBRILLATES_FROM_S * fs
    signal[:, onset:] = _FIBRILLATION_RMS_MV * waves[:, onset:] / waves.std()
    return signal


def _repeated_minute(heart: Heart, fs: int) -> Signal:
    """Simulate one minute of leads II and V1, and repeat it to fill the recording."""
    minute = simulate(heart, duration_s=60, fs=fs).pick(["II", "V1"])
    return np.tile(minute.signal, _SIMULATED_MINUTES)
