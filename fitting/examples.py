"""The measured leads that the combined detector learns from, apart from set A's."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.signal import butter, sosfilt

from ecgqlib import Record
from ecgqlib._detector import features as _features
from ecgqlib._detector.look import look_at
from ecgqlib._detector.windows import _windows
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
    """Each table has a row a lead: its features, and its recording's name under "record"."""

    ecg: Table  # model-labelled: calm, beating, and in step with the other leads
    holter: Table  # clean by their marks, many with premature beats
    ventricular: Table  # by their marks, and simulated
    other_signals: Table  # simulated shapes, electrode motion, and pressure, pulse and breathing
    handheld: Table  # a row a window, with its record's class under "class"

    def without(self, records: Sequence[str]) -> "Examples":
        tables = vars(self).values()
        return Examples(*(select(each, ~np.isin(each["record"], records)) for each in tables))


@cache
def all_examples() -> Examples:
    noise, rng = load_noise(), np.random.default_rng(0)

    def of_kind(*kinds: str) -> list[Record]:
        return [window.record for window in all_windows() if window.kind in kinds]

    def varied(records: Sequence[Record], copies: int) -> list[Record]:
        return [*records, *(_vary(each, noise, rng) for each in records for _ in range(copies))]

    unmarked = measure([*load_real("b"), *unusual_hearts(500, seed=0), *of_kind("other")[::3]])
    clean = [window for window in all_windows() if window.kind == "clean"]
    usual = [window.record for window in clean if not window.premature_beats]
    simulated = [non_ecg(kind, seed) for kind in NON_ECG_KINDS for seed in range(500)]
    waves = varied(of_kind("pressure"), 12) + varied(of_kind("pulse", "breathing"), 2)
    ventricular = varied(of_kind("ventricular", "mostly ventricular"), 3)
    handheld, classes = extracts.load_handheld()
    table = measure(handheld)
    return Examples(
        ecg=select(unmarked, _is_surely_ecg(unmarked)),
        holter=measure([*usual[::5], *(each.record for each in clean if each.premature_beats)]),
        ventricular=measure([*ventricular, *map(fibrillation, range(600))]),
        other_signals=measure([*simulated, *_motion(noise), *waves]),
        handheld=table | {"class": classes[table["record"]].to_numpy(dtype=str)},
    )


def measure(records: Iterable[Record]) -> Table:
    """A row for each lead of each window."""
    return join(
        _features.measure(look_at(record.signal[:, start:stop], record.fs))
        | {"record": np.full(len(record.leads), record.name)}
        for record in records
        for start, stop in _windows(record.signal.shape[1], record.fs)
    )


def join(tables: Iterable[Table]) -> Table:
    listed = list(tables)
    shared = [name for name in listed[0] if all(name in table for table in listed)]
    return {name: np.concatenate([table[name] for table in listed]) for name in shared}


def _is_surely_ecg(table: Table) -> Mask:
    beating = (table["lost share"] < 0.3) & (table["few clean beats"] < 0)
    return np.asarray(beating & (table["out of step"] < -0.6))


def _motion(noise: Noise) -> Iterable[Record]:
    for start_s in range(NOISE_FITTED_FROM_S, int(noise.duration_s) - WINDOW_S, 3):
        both = [noise.stretch("motion", WINDOW_S, 360, start_s=start_s, channel=n) for n in (0, 1)]
        yield Record(both, 360, name="motion")
        yield Record(np.multiply(both, 2 + start_s % 11), 360, name="motion")  # far stronger too


def _vary(record: Record, noise: Noise, rng: np.random.Generator) -> Record:
    """As another person on another recorder might give it: the few recordings are all alike."""
    pace, gain = np.exp(rng.uniform([-0.25, -0.7], [0.35, 1.0]))
    signal, fs = (
        (record.signal - record.signal.mean(axis=1, keepdims=True)) * gain,
        record.fs * pace,
    )
    kind, duration_s = rng.choice(["muscle", "wander"]), signal.shape[1] / fs
    start_s = rng.uniform(NOISE_FITTED_FROM_S, noise.duration_s - duration_s)
    rms_mv = rng.uniform(0, 0.25 if kind == "muscle" else 0.8) * signal.std(axis=1, keepdims=True)
    signal = signal + rms_mv * noise.stretch(kind, duration_s, fs, start_s=start_s, rms_mv=1)
    if rng.random() < 0.5:  # a monitor's filter, its hiss, and its limited range
        signal = sosfilt(butter(1, rng.uniform(0.3, 1.5), "highpass", fs=fs, output="sos"), signal)
        signal += rng.normal(0, rng.uniform(0, 0.05) * signal.std(), signal.shape)
        signal = signal.clip(*np.quantile(signal, rng.uniform([0, 0.9], [0.1, 1])))
    return Record(signal, fs, name=record.name)
