"""Windows of 10 s from the Holter and intensive-care extracts, sorted by their own marks."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from ecgqlib import Record
from ecgqlib._types import Ints, Mask
from fitting import extracts

WINDOW_S = 10
WAVES = {"ABP": "pressure", "PLETH": "pulse", "RESP": "breathing"}

_VENTRICULAR = ("(VT", "(VF", "(VFIB", "(VFL")
_WAVE_MV = 1.5  # from peak to peak, so that size cannot give a wave away


@dataclass(frozen=True)
class Window:
    """`kind` is clean, noisy, ventricular, mostly ventricular, other, or a name in WAVES."""

    record: Record  # named for its recording, which is what a fold keeps together
    start_s: int
    kind: str
    premature_beats: int = 0


@cache
def all_windows() -> tuple[Window, ...]:
    return (*_arrhythmias(), *_ventricular_rhythms(), *_intensive_care())


def _arrhythmias() -> Iterator[Window]:
    """Clean if neither lead is noisy and nothing is marked as artefact or flutter; noisy if both
    leads are so throughout."""
    for record, marks in extracts.load_holter("mitdb"):
        symbols = np.array(marks.symbol)
        quality = symbols == "~"
        noisy_leads = _in_force(marks.sample[quality], marks.subtype[quality], record)  # a bit each
        for start_s, window, samples in _cut_up(record):
            inside = symbols[(marks.sample >= samples.start) & (marks.sample < samples.stop)]
            kind = "other"
            if not noisy_leads[samples].any() and not np.isin(inside, ["|", "!"]).any():
                kind = "clean"
            elif (noisy_leads[samples] & 3 == 3).all():
                kind = "noisy"
            yield Window(window, start_s, kind, int((inside == "V").sum()))


def _ventricular_rhythms() -> Iterator[Window]:
    """Ventricular if wholly in tachycardia, flutter or fibrillation."""
    for record, marks in extracts.load_holter("vfdb"):
        rhythms = [note.strip("\0") for note in marks.aux_note]
        ventricular = _in_force(marks.sample, np.isin(rhythms, _VENTRICULAR), record)
        for start_s, window, samples in _cut_up(record):
            share = ventricular[samples].mean()
            kind = "ventricular" if share == 1 else "mostly ventricular" if share > 0.5 else "other"
            yield Window(window, start_s, kind)


def _intensive_care() -> Iterator[Window]:
    """The first 10 s, which lie before whatever raised the alarm."""
    for record in extracts.load_intensive_care():
        ecg = [lead for lead in record.leads if lead not in WAVES]
        if np.isfinite(record.pick(ecg).signal).all():
            yield Window(record.pick(ecg).cut(0, WINDOW_S), 0, "other")
        for name in (name for name in WAVES if name in record.leads):
            wave = record.cut(0, WINDOW_S)[name]
            if np.ptp(wave) > 0:  # false with any NaN
                scaled = (wave - wave.mean()) * _WAVE_MV / np.ptp(wave)
                yield Window(Record(scaled, record.fs, name=record.name), 0, WAVES[name])


def _cut_up(record: Record) -> Iterator[tuple[int, Record, slice]]:
    for start_s in range(0, int(record.duration_s) - WINDOW_S + 1, WINDOW_S):
        samples = slice(round(start_s * record.fs), round((start_s + WINDOW_S) * record.fs))
        yield start_s, record.cut(start_s, start_s + WINDOW_S), samples


def _in_force(mark_samples: Ints, states: Ints | Mask, record: Record) -> Ints:
    """The state at each sample: that of the last mark, and 0 before the first."""
    last_mark = np.searchsorted(mark_samples, np.arange(record.signal.shape[1]), "right")
    return np.append(0, states)[last_mark]
