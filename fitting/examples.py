"""The measured leads that the combined detector learns from, apart from set A's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.signal import butter, sosfilt

from ecgqlib import Record
from ecgqlib._detector.measure.features import measure_features
from ecgqlib._detector.measure.signals import window_signals
from ecgqlib._detector.recording import window_edges
from ecgqlib._types import Mask
from ecgqlib.datasets import Noise
from ecgqlib.datasets._challenge import load_real
from ecgqlib.datasets._noise import load_noise
from ecgqlib.methods._refit import Table, select
from fitting import extracts
from fitting.lookalikes import NON_ECG_KINDS, fibrillation, non_ecg, unusual_hearts
from fitting.windows import WINDOW_S, all_windows

NOISE_FITTED_FROM_S = 1200  # experiments take their noise from before this


@dataclass(frozen=True)
class Examples:
    """The tables of examples. A row has a lead's features, and its recording under "record"."""

    ecg: Table  # model-labelled: chosen by the three thresholds of `_is_surely_ecg`
    holter: Table  # clean by their marks, many with premature beats
    ventricular: Table  # by their marks, and simulated
    other_signals: Table  # simulated shapes, electrode motion, and pressure, pulse and breathing
    handheld: Table  # a row a window, with its record's class under "class"

    def without(self, records: Sequence[str]) -> "Examples":
        """Leave out every row that comes from the named recordings, as a fold must."""
        tables = vars(self).values()
        return Examples(*(select(table, ~np.isin(table["record"], records)) for table in tables))


@cache
def all_examples() -> Examples:
    """Gather and measure all examples. The random numbers are the same on every run."""
    noise = load_noise()
    rng = np.random.default_rng(0)

    def records_of_kind(*kinds: str) -> list[Record]:
        return [window.record for window in all_windows() if window.kind in kinds]

    def with_varied_copies(records: Sequence[Record], copies: int) -> list[Record]:
        varied = [_vary(record, noise, rng) for record in records for _ in range(copies)]
        return [*records, *varied]

    unmarked = measure_leads(
        [*load_real("b"), *unusual_hearts(500, seed=0), *records_of_kind("other")[::3]]
    )
    clean = [window for window in all_windows() if window.kind == "clean"]
    usual = [window.record for window in clean if not window.premature_beats]
    premature = [window.record for window in clean if window.premature_beats]

    simulated = [non_ecg(kind, seed) for kind in NON_ECG_KINDS for seed in range(500)]
    waves = with_varied_copies(records_of_kind("pressure"), 12)
    waves += with_varied_copies(records_of_kind("pulse", "breathing"), 2)
    ventricular = with_varied_copies(records_of_kind("ventricular", "mostly ventricular"), 3)
    ventricular += [fibrillation(seed) for seed in range(600)]

    handheld_records, classes = extracts.load_handheld()
    handheld = measure_leads(handheld_records)
    handheld["class"] = classes[handheld["record"]].to_numpy(dtype=str)
    return Examples(
        ecg=select(unmarked, _is_surely_ecg(unmarked)),
        holter=measure_leads([*usual[::5], *premature]),
        ventricular=measure_leads(ventricular),
        other_signals=measure_leads([*simulated, *_motion_windows(noise), *waves]),
        handheld=handheld,
    )


def measure_leads(records: Iterable[Record]) -> Table:
    """Measure records, and give a table with a row for each lead of each window."""
    tables = []
    for record in records:
        for start, stop in window_edges(record.signal.shape[1], record.fs):
            features = measure_features(window_signals(record.signal[:, start:stop], record.fs))
            tables.append(features | {"record": np.full(len(record.leads), record.name)})
    return join_tables(tables)


def join_tables(tables: Sequence[Table]) -> Table:
    """Put the rows of several tables together, and keep the columns that all of them have."""
    shared = [name for name in tables[0] if all(name in table for table in tables)]
    return {name: np.concatenate([table[name] for table in tables]) for name in shared}


def _is_surely_ecg(table: Table) -> Mask:
    """Find the rows that are mostly in range, have some clean beats, and agree with other leads."""
    is_in_range = table["lost share"] < 0.3
    has_clean_beats = table["few clean beats"] < 0  # it is minus the clean beats a second
    is_in_step = table["out of step"] < -0.6
    return np.asarray(is_in_range & has_clean_beats & is_in_step)


def _motion_windows(noise: Noise) -> Iterable[Record]:
    """Cut windows of recorded electrode motion, each with a copy that is 2 to 12 times larger."""
    for start_s in range(NOISE_FITTED_FROM_S, int(noise.duration_s) - WINDOW_S, 3):
        channels = [
            noise.stretch("motion", WINDOW_S, 360, start_s=start_s, channel=channel)
            for channel in (0, 1)
        ]
        gain = 2 + start_s % 11
        yield Record(channels, 360, name="motion")
        yield Record(np.multiply(channels, gain), 360, name="motion")


def _vary(record: Record, noise: Noise, rng: np.random.Generator) -> Record:
    """Simulate the same signal from another person on another recorder.

    The few real recordings are all alike. So the copy gets another pace and size, and some noise.
    """
    pace, gain = np.exp(rng.uniform([-0.25, -0.7], [0.35, 1.0]))
    signal = (record.signal - record.signal.mean(axis=1, keepdims=True)) * gain
    fs = record.fs * pace
    duration_s = signal.shape[1] / fs

    kind = rng.choice(["muscle", "wander"])
    start_s = rng.uniform(NOISE_FITTED_FROM_S, noise.duration_s - duration_s)
    largest_share = 0.25 if kind == "muscle" else 0.8
    rms_mv = rng.uniform(0, largest_share) * signal.std(axis=1, keepdims=True)
    signal = signal + rms_mv * noise.stretch(kind, duration_s, fs, start_s=start_s, rms_mv=1)

    if rng.random() < 0.5:  # a monitor's filter, its hiss, and its limited range
        signal = sosfilt(butter(1, rng.uniform(0.3, 1.5), "highpass", fs=fs, output="sos"), signal)
        signal += rng.normal(0, rng.uniform(0, 0.05) * signal.std(), signal.shape)
        lowest_mv, highest_mv = np.quantile(signal, rng.uniform([0, 0.9], [0.1, 1]))
        signal = signal.clip(lowest_mv, highest_mv)
    return Record(signal, fs, name=record.name)
