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
_QUALITY_MARK = "~"
_ARTEFACT_MARK = "|"
_FLUTTER_MARK = "!"
_PREMATURE_BEAT_MARK = "V"
_BOTH_LEADS = 0b11
_WAVE_MV = 1.5  # from peak to peak, like an ECG, so that a model cannot tell a wave by its size


@dataclass(frozen=True)
class Window:
    """One window of a recording, with what the recording's marks say about it."""

    record: Record  # named for its recording, which is what a fold keeps together
    start_s: int
    kind: str  # clean, noisy, ventricular, mostly ventricular, other, or a name in WAVES
    premature_beats: int = 0


@cache
def all_windows() -> tuple[Window, ...]:
    """List the windows of mitdb, vfdb and CinC 2015."""
    return (*_arrhythmias(), *_ventricular_rhythms(), *_intensive_care())


def _arrhythmias() -> Iterator[Window]:
    """Sort the windows of mitdb by their marks of signal quality.

    A window is clean if neither lead is noisy, and nothing is marked as artefact or flutter.
    It is noisy if both leads are noisy throughout.
    """
    for record, marks in extracts.load_holter("mitdb"):
        symbols = np.array(marks.symbol)
        is_quality = symbols == _QUALITY_MARK
        # A quality mark has one bit for each lead, which is set while that lead is noisy.
        noisy_bits = _state_by_sample(marks.sample[is_quality], marks.subtype[is_quality], record)
        for start_s, window, samples in _cut_up(record):
            inside = symbols[(marks.sample >= samples.start) & (marks.sample < samples.stop)]
            has_artefact_or_flutter = np.isin(inside, [_ARTEFACT_MARK, _FLUTTER_MARK]).any()
            if not noisy_bits[samples].any() and not has_artefact_or_flutter:
                kind = "clean"
            elif ((noisy_bits[samples] & _BOTH_LEADS) == _BOTH_LEADS).all():
                kind = "noisy"
            else:
                kind = "other"
            yield Window(window, start_s, kind, int((inside == _PREMATURE_BEAT_MARK).sum()))


def _ventricular_rhythms() -> Iterator[Window]:
    """Sort the windows of vfdb by their share of tachycardia, flutter or fibrillation."""
    for record, marks in extracts.load_holter("vfdb"):
        rhythms = [note.strip("\0") for note in marks.aux_note]
        ventricular = _state_by_sample(marks.sample, np.isin(rhythms, _VENTRICULAR), record)
        for start_s, window, samples in _cut_up(record):
            share = ventricular[samples].mean()
            if share == 1:
                kind = "ventricular"
            elif share > 0.5:
                kind = "mostly ventricular"
            else:
                kind = "other"
            yield Window(window, start_s, kind)


def _intensive_care() -> Iterator[Window]:
    """Take the first 10 s of each CinC 2015 record, which lie before the cause of its alarm."""
    for record in extracts.load_intensive_care():
        ecg = [lead for lead in record.leads if lead not in WAVES]
        if np.isfinite(record.pick(ecg).signal).all():
            yield Window(record.pick(ecg).cut(0, WINDOW_S), 0, "other")
        for name in WAVES:
            if name not in record.leads:
                continue
            wave = record.cut(0, WINDOW_S)[name]
            if np.ptp(wave) > 0:  # false with any NaN
                scaled = (wave - wave.mean()) * _WAVE_MV / np.ptp(wave)
                yield Window(Record(scaled, record.fs, name=record.name), 0, WAVES[name])


def _cut_up(record: Record) -> Iterator[tuple[int, Record, slice]]:
    """Cut a record into windows. Gives each one's start in seconds, record and sample numbers."""
    for start_s in range(0, int(record.duration_s) - WINDOW_S + 1, WINDOW_S):
        samples = slice(round(start_s * record.fs), round((start_s + WINDOW_S) * record.fs))
        yield start_s, record.cut(start_s, start_s + WINDOW_S), samples


def _state_by_sample(mark_samples: Ints, states: Ints | Mask, record: Record) -> Ints:
    """Find the state at each sample: that of the last mark, and 0 before the first."""
    last_mark = np.searchsorted(mark_samples, np.arange(record.signal.shape[1]), "right")
    return np.append(0, states)[last_mark]
