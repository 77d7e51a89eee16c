"""Six rules; a record that breaks one, in any lead, is unacceptable.

Langley and colleagues, Computing in Cardiology 2011;38:281–284. Notebook 01 explains each step.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.signal import butter, sosfilt

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Mask, PerLead, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.dsp import drop_short_runs, longest_run
from ecgqlib.methods._common import check_limits, findings_from, leads_of, require, with_caution
from ecgqlib.record import Record

__all__ = [
    "PRINTED",
    "Measurements",
    "Thresholds",
    "amplitude_mv",
    "assess",
    "baseline_mv",
    "broken_rules",
    "drift_mv",
    "longest_flat_s",
    "longest_saturated_s",
    "measure",
    "score",
    "slope_mv",
    "trim_pacemaker",
]

_PAPER_HZ = 500  # the paper's slopes are in millivolts a sample at this rate


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The values printed in section 2.1."""

    flat_s: float = 1.0
    saturation_mv: float = 2.0
    saturation_s: float = 0.2
    drift_mv: float = 2.5
    settle_s: float = 2.0
    lowest_mv: float = 0.125
    low_mv: float = 0.175
    low_leads: int = 3
    high_mv: float = 3.75
    pacemaker_slope_mv: float = 0.25
    trim_before_s: float = 0.08
    trim_after_s: float = 0.1
    refractory_s: float = 0.1
    spike_slope_mv: float = 1.0

    def __post_init__(self) -> None:
        check_limits(self)
        if self.flat_s == 0 or self.low_leads < 1 or self.low_leads % 1:
            raise ECGError("Give a flat_s above 0, and a whole number from 1 up for low_leads.")


PRINTED = Thresholds()


@dataclass(frozen=True, kw_only=True)
class Measurements:
    """All that the rules need to know. Leads are the last axis, so records can be stacked."""

    flat_s: PerLead
    saturated_s: PerLead
    drift_mv: PerLead
    amplitude_mv: PerLead
    slope_mv: PerLead


def longest_flat_s(record: Record) -> PerLead:
    """Rule I: how long each lead stays at one value."""
    return longest_run(np.diff(record.signal) == 0) / record.fs


def longest_saturated_s(record: Record, level_mv: float) -> PerLead:
    """Rule II: how long each lead stays beyond ±level without a break."""
    return longest_run(np.abs(record.signal) > level_mv) / record.fs


def baseline_mv(record: Record) -> Signal:
    """What is left of each lead after one forward pass of the low-pass filter."""
    return np.asarray(sosfilt(_low_pass(record.fs), record.signal))


@cache
def _low_pass(fs: float) -> Floats:
    return np.asarray(butter(6, 1.0, fs=fs, output="sos"))


def drift_mv(baseline: Signal, fs: float, settle_s: float) -> PerLead:
    """Rule III: the baseline's furthest point from zero, once the filter has settled."""
    return np.asarray(np.abs(baseline[:, round(settle_s * fs) :]).max(axis=1))


def amplitude_mv(record: Record, baseline: Signal) -> PerLead:
    """Rules IV and V: each lead's furthest point from its baseline."""
    return np.asarray(np.abs(record.signal - baseline).max(axis=1))


def slope_mv(signal: Signal, fs: float) -> Signal:
    """The size of the step into each sample, in millivolts per 2 ms."""
    lag = max(round(fs / _PAPER_HZ), 1)  # scaling up a shorter step would scale up its noise too
    steps = np.zeros(signal.shape)
    np.subtract(signal[:, lag:], signal[:, :-lag], out=steps[:, lag:])
    steps *= fs / _PAPER_HZ / lag
    return np.abs(steps, out=steps).round(9, out=steps)  # so that 0.25 is never over 0.25


def trim_pacemaker(record: Record, limits: Thresholds = PRINTED) -> Signal:
    """Rule VI, first pass: hold the lead still around each step that may be a pacing pulse."""
    before, after, rest = (
        round(seconds * record.fs)
        for seconds in (limits.trim_before_s, limits.trim_after_s, limits.refractory_s)
    )
    trimmed = record.signal.copy()
    is_steep = slope_mv(record.signal, record.fs) > limits.pacemaker_slope_mv
    for lead, steep in zip(trimmed, map(np.flatnonzero, is_steep), strict=True):
        while steep.size:  # once a pulse, not once a sample
            start, end = max(steep[0] - before, 0), steep[0] + after
            lead[start : end + 1] = lead[start]
            steep = steep[steep > end + rest]
    return trimmed


def measure(record: Record, limits: Thresholds = PRINTED) -> Measurements:
    """The slow part. Of the limits it uses the saturation level, settling time and trimming."""
    return _measure(record, limits)[0]


def broken_rules(measured: Measurements, limits: Thresholds = PRINTED) -> dict[str, Mask]:
    """The quick part: for each rule, the leads that break it."""
    low = measured.amplitude_mv < limits.low_mv
    many_low = low.sum(axis=-1, keepdims=True) >= limits.low_leads
    return {
        "flat line": measured.flat_s >= limits.flat_s,
        "saturation": measured.saturated_s > limits.saturation_s,
        "baseline drift": measured.drift_mv > limits.drift_mv,
        "low amplitude": (measured.amplitude_mv < limits.lowest_mv) | (low & many_low),
        "high amplitude": measured.amplitude_mv > limits.high_mv,
        "steep slope": measured.slope_mv > limits.spike_slope_mv,
    }


def assess(record: Record, limits: Thresholds = PRINTED) -> Assessment:
    """All six rules. The score, which is our addition, is 0.5 where the nearest rule fires."""
    measured, baseline, slope = _measure(record, limits)
    broken = broken_rules(measured, limits)
    findings = _findings(record, limits, broken, baseline, slope)
    return Assessment(
        method="langley",
        acceptable=not any(leads.any() for leads in broken.values()),
        score=float(score(measured, limits)),
        bad_leads=leads_of(record, findings),
        findings=with_caution(findings, record.leads),
    )


def _measure(record: Record, limits: Thresholds) -> tuple[Measurements, Signal, Signal]:
    require(record, "langley", min_s=limits.settle_s + 1, min_hz=100)
    baseline = baseline_mv(record)
    slope = slope_mv(trim_pacemaker(record, limits), record.fs)
    measured = Measurements(
        flat_s=longest_flat_s(record),
        saturated_s=longest_saturated_s(record, limits.saturation_mv),
        drift_mv=drift_mv(baseline, record.fs, limits.settle_s),
        amplitude_mv=amplitude_mv(record, baseline),
        slope_mv=slope.max(axis=1),
    )
    return measured, baseline, slope


def score(measured: Measurements, limits: Thresholds = PRINTED) -> Floats:
    """1 / (1 + r), where r is the largest ratio of a measurement to its threshold."""
    rising = np.sort(measured.amplitude_mv)
    pairs: list[tuple[Floats | float, Floats | float]] = [
        (measured.flat_s, limits.flat_s),
        (measured.saturated_s, limits.saturation_s),
        (measured.drift_mv, limits.drift_mv),
        (limits.lowest_mv, rising),
        (limits.low_mv, rising[..., int(limits.low_leads) - 1 :]),
        (measured.amplitude_mv, limits.high_mv),
        (measured.slope_mv, limits.spike_slope_mv),
    ]
    ratios = [above / np.maximum(below, 1e-9) for above, below in pairs]
    return np.asarray(1 / (1 + np.concatenate(ratios, axis=-1).max(axis=-1)))


def _findings(
    record: Record, limits: Thresholds, broken: dict[str, Mask], baseline: Signal, slope: Signal
) -> tuple[Finding, ...]:
    """Where in time each broken rule is broken."""
    signal, fs, found = record.signal, record.fs, []
    if broken["flat line"].any():
        flat = drop_short_runs(np.diff(signal) == 0, round(limits.flat_s * fs, 6))
        found += findings_from(record, flat, "flat", "is flat")
    if broken["saturation"].any():
        longer = int(round(limits.saturation_s * fs, 6)) + 1
        beyond = drop_short_runs(np.abs(signal) > limits.saturation_mv, longer)
        what = f"stays beyond ±{limits.saturation_mv:g} mV"
        found += findings_from(record, beyond, "saturated", what)
    if broken["baseline drift"].any():
        drifting = np.abs(baseline) > limits.drift_mv
        drifting[:, : round(limits.settle_s * fs)] = False
        what = f"has its baseline beyond ±{limits.drift_mv:g} mV"
        found += findings_from(record, drifting, "drift", what, join_s=0.5)
    if broken["low amplitude"].any():
        small = np.broadcast_to(broken["low amplitude"][:, None], signal.shape)
        found += findings_from(record, small, "amplitude", "is too small")
    if broken["high amplitude"].any():
        large = np.abs(signal - baseline) > limits.high_mv
        what = f"swings over {limits.high_mv:g} mV"
        found += findings_from(record, large, "amplitude", what, join_s=0.5)
    if broken["steep slope"].any():
        steep = slope > limits.spike_slope_mv
        found += findings_from(record, steep, "spikes", "jumps steeply", join_s=0.5)
    return tuple(found)
