"""Step 1, measure: turn one window's samples into features for each lead. Nothing here is fitted.

`gaps` cuts out missing samples. `signals` filters what is left, with `bands`, and finds the beats,
with `beats`. From those signals, `features` computes numbers, and `faults` marks times.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ecgqlib._detector.measure.faults import (
    has_wrong_scale,
    locate_faults,
    share_with_fault,
    shows_neutral_swap,
)
from ecgqlib._detector.measure.features import Features, measure_features
from ecgqlib._detector.measure.gaps import Part, split_at_gaps
from ecgqlib._detector.measure.signals import WindowSignals, window_signals
from ecgqlib._types import Floats, Mask, Signal, Span
from ecgqlib.dsp import spans_s
from ecgqlib.record import Record


@dataclass(frozen=True)
class MeasuredPart:
    """The measurements of the leads that have the same gaps. Without gaps, that is all leads."""

    part: Part
    leads: list[str]
    signals: WindowSignals
    fault_frames: dict[str, Mask]  # for each kind of fault found, a mask of (leads, frames)
    fault_share: Floats  # for each lead, the share of its frames that have any fault


@dataclass(frozen=True)
class MeasuredWindow:
    """One window's measurements. `decide` reads only the features, and `explain` needs the rest."""

    features: Features  # a value for each lead; empty if there are no parts
    parts: list[MeasuredPart]  # empty if no lead has enough samples
    leads: Sequence[str]
    fs: float
    start_s: float  # in the recording
    end_s: float
    gaps: Mask | None  # (leads, samples); None if no sample is missing
    waiting: Mask | None  # where a lead has no samples only because it is not its turn

    def spans_with_samples(self) -> list[Span]:
        """List the stretches in which some lead has samples, in seconds of the recording."""
        if self.gaps is None:
            return [(self.start_s, self.end_s)]
        spans = spans_s(~self.gaps.all(axis=0), self.fs)
        return [(self.start_s + first_s, self.start_s + last_s) for first_s, last_s in spans]


def measure_window(
    signal: Signal, fs: float, leads: Sequence[str], start_s: float = 0, waiting: Mask | None = None
) -> MeasuredWindow:
    """Measure one window, which begins `start_s` seconds into its recording."""
    parts, gaps = split_at_gaps(signal, fs, waiting)
    measured = [_measure_part(part, fs, leads) for part in parts]
    features = _features_of_every_lead(measured, leads) if measured else {}
    end_s = start_s + signal.shape[1] / fs
    return MeasuredWindow(features, measured, leads, fs, start_s, end_s, gaps, waiting)


def measure_record(record: Record) -> Features:
    """Measure a short record as one window, and give its features."""
    return measure_window(record.signal, record.fs, record.leads).features


def _measure_part(part: Part, fs: float, leads: Sequence[str]) -> MeasuredPart:
    """Filter one part, and locate its faults."""
    signals = window_signals(part.signal, fs)
    fault_frames = locate_faults(signals)
    names = [leads[row] for row in part.rows.tolist()]
    return MeasuredPart(part, names, signals, fault_frames, share_with_fault(signals, fault_frames))


def _features_of_every_lead(parts: Sequence[MeasuredPart], leads: Sequence[str]) -> Features:
    """Join the features of the parts. A lead that is in no part is "absent", and has zeros."""
    if len(parts[0].leads) == len(leads):
        return _features_of_part(parts[0]) | {"absent": np.zeros(len(leads), dtype=bool)}
    features: Features = {"absent": np.ones(len(leads), dtype=bool)}
    for measured in parts:
        rows = measured.part.rows
        features["absent"][rows] = False
        for name, values in _features_of_part(measured).items():
            if name not in features:
                features[name] = np.zeros(len(leads), values.dtype)
            features[name][rows] = values
    return features


def _features_of_part(measured: MeasuredPart) -> Features:
    """Give the numbers that the models read, and the facts that the rules of `decide` read."""
    signals, leads = measured.signals, measured.leads
    facts = {
        "has fault": measured.fault_share > 0,
        "wrong scale": np.full(len(leads), has_wrong_scale(signals)),
        "neutral swap": np.full(len(leads), shows_neutral_swap(signals, leads)),
        "is lead II": np.array([lead == "II" for lead in leads]),
    }
    return measure_features(signals) | facts
