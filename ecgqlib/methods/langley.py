"""Langley's six rules. A record is unacceptable if any of its leads breaks any rule.

Langley and colleagues, Computing in Cardiology 2011;38:281–284. Notebook 01 explains each step.

`assess` runs the whole method. It calls one function to measure what each rule looks at, and
`broken_rules` compares those measurements with the thresholds.

====  ==============  ===============================
Rule  Name            Measured by
====  ==============  ===============================
I     flat line       `longest_flat_s`
II    saturation      `longest_saturated_s`
III   baseline drift  `baseline_mv` and `drift_mv`
IV    low amplitude   `amplitude_mv`
V     high amplitude  `amplitude_mv`
VI    steep slope     `trim_pacemaker` and `slope_mv`
====  ==============  ===============================
"""

from __future__ import annotations  # keeps the signatures short in help()

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.signal import butter, sosfilt

from ecgqlib._errors import ECGError
from ecgqlib._findings import with_caution
from ecgqlib._latest import remember_latest
from ecgqlib._types import Floats, Mask, PerLead, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.dsp import drop_short_runs, longest_run
from ecgqlib.methods._common import check_limits, findings_from, leads_of, require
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
_JOIN_S = 0.5  # faults that are this close together in one lead make one finding


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The thresholds of the six rules. The defaults are those printed in section 2.1.

    Parameters
    ----------
    flat_s : float, default 1.0
        Rule I: a lead must not stay at one value for this many seconds.
    saturation_mv : float, default 2.0
        Rule II: a sample is saturated if it is more than this many millivolts from zero.
    saturation_s : float, default 0.2
        Rule II: a lead must not stay saturated for more than this many seconds.
    drift_mv : float, default 2.5
        Rule III: the baseline must stay within this many millivolts of zero.
    settle_s : float, default 2.0
        Rule III: the seconds at the start that are ignored, while the filter settles.
    lowest_mv : float, default 0.125
        Rule IV: no lead may have an amplitude below this many millivolts.
    low_mv : float, default 0.175
        Rule IV: a lead counts as low if its amplitude is below this many millivolts.
    low_leads : int, default 3
        Rule IV: this many low leads break the rule.
    high_mv : float, default 3.75
        Rule V: no lead may have an amplitude above this many millivolts.
    pacemaker_slope_mv : float, default 0.25
        Rule VI: a steeper slope than this, in millivolts per 2 ms, may be a pacing pulse.
    trim_before_s, trim_after_s : float, default 0.08 and 0.1
        Rule VI: the seconds before and after such a pulse in which the lead is held constant.
    refractory_s : float, default 0.1
        Rule VI: the seconds after that window in which no new pulse is trimmed.
    spike_slope_mv : float, default 1.0
        Rule VI: after trimming, no slope may be steeper than this, in millivolts per 2 ms.

    Raises
    ------
    ECGError
        If a value is negative or not finite, `flat_s` is 0, or `low_leads` is not a whole number
        from 1 up.

    Examples
    --------
    A clean ECG passes, but not if we allow only 0.5 mV of amplitude:

    >>> from ecgqlib.datasets import simulate
    >>> assess(simulate(), Thresholds()).acceptable
    True
    >>> assess(simulate(), Thresholds(high_mv=0.5)).acceptable
    False
    """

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
        if self.flat_s == 0 or self.low_leads < 1 or self.low_leads % 1 != 0:
            raise ECGError("Give a flat_s above 0, and a whole number from 1 up for low_leads.")


PRINTED = Thresholds()


@dataclass(frozen=True, kw_only=True)
class Measurements:
    """The five values of each lead that the rules compare with their thresholds.

    `measure` makes them for one record. To judge many records at once, stack their values into
    arrays of shape (records, leads).

    Parameters
    ----------
    flat_s : array of float, shape (leads,)
        Rule I: the longest time at one value, in seconds.
    saturated_s : array of float, shape (leads,)
        Rule II: the longest time in saturation, in seconds.
    drift_mv : array of float, shape (leads,)
        Rule III: the baseline's largest distance from zero, in millivolts.
    amplitude_mv : array of float, shape (leads,)
        Rules IV and V: the lead's largest distance from its baseline, in millivolts.
    slope_mv : array of float, shape (leads,)
        Rule VI: the steepest slope after trimming, in millivolts per 2 ms.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> measured = measure(simulate().pick(["I", "II"]))
    >>> measured.amplitude_mv.round(1)
    array([0.5, 1.1])
    """

    flat_s: PerLead
    saturated_s: PerLead
    drift_mv: PerLead
    amplitude_mv: PerLead
    slope_mv: PerLead


def assess(record: Record, limits: Thresholds = PRINTED) -> Assessment:
    """Judge an ECG by Langley's six rules.

    The rules look for a flat line (I), saturation (II), baseline drift (III), low amplitude (IV),
    high amplitude (V) and a steep slope (VI). One broken rule makes the record unacceptable.

    Parameters
    ----------
    record : Record
        Any leads, sampled at 100 Hz or more, with no missing samples. It must be at least 1 s
        longer than `limits.settle_s`, so 3 s by default.
    limits : Thresholds, optional
        By default, the paper's thresholds.

    Returns
    -------
    Assessment
        The verdict, and findings that say where each rule is broken. The score is between 0 and 1,
        and is 0.5 when the nearest rule is exactly at its threshold.

    Raises
    ------
    ECGError
        If the record is too short, its sampling rate is too low, or it has missing samples.

    Notes
    -----
    Where the paper leaves a choice, we read it as follows. Notebook 01 tries other readings.

    - Rules II to V count both directions: a negative swing is treated like a positive one.
    - The baseline filter makes one forward pass, and starts from zero.
    - Drift is the baseline's distance from zero, and not its range.
    - Amplitude is measured over the whole record. Only rule III skips the first 2 s.
    - Rule VI searches the whole trimmed lead. So the step at the end of a trimmed window counts,
      and it can reject a paced ECG.

    We depart from the paper in three ways:

    - The paper applies the rules one after another. We apply all six to every record, which gives
      the same verdict and reports every fault.
    - The paper's slopes are in millivolts a sample at 500 Hz. At other rates we use millivolts
      per 2 ms.
    - The score and the findings are our additions.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate(), Fault("flat", "V3", start=4, end=6))
    >>> print(assess(record))
    langley: unacceptable (score 0.33)
      V3 is flat from 4.0 to 6.0 s.
    """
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


def longest_flat_s(record: Record) -> PerLead:
    """Measure the longest time that each lead stays at one value (rule I).

    Parameters
    ----------
    record : Record
        The ECG.

    Returns
    -------
    array of float, shape (leads,)
        The time in seconds, from the first to the last of the equal samples.

    Examples
    --------
    >>> longest_flat_s(Record([0.1, 0.5, 0.5, 0.5, 0.2], fs=10))
    array([0.2])
    """
    return longest_run(np.diff(record.signal) == 0) / record.fs


def longest_saturated_s(record: Record, level_mv: float) -> PerLead:
    """Measure the longest time that each lead stays beyond a level without a break (rule II).

    Parameters
    ----------
    record : Record
        The ECG.
    level_mv : float
        A sample is saturated if it is more than this many millivolts above or below zero.

    Returns
    -------
    array of float, shape (leads,)
        The time in seconds.

    Examples
    --------
    >>> longest_saturated_s(Record([0, 3, 3, 3, 0, -3], fs=10), level_mv=2)
    array([0.3])
    """
    return longest_run(np.abs(record.signal) > level_mv) / record.fs


def baseline_mv(record: Record) -> Signal:
    """Find each lead's baseline with a low-pass filter (for rules III to V).

    The filter is a sixth-order Butterworth filter at 1 Hz. It makes one forward pass, so the
    baseline lags behind the lead, and needs some time to settle.

    Parameters
    ----------
    record : Record
        The ECG.

    Returns
    -------
    array of float, shape (leads, samples)
        The baseline in millivolts.

    Examples
    --------
    The baseline of a constant 1 mV, after 0, 1, 2 and 3 s:

    >>> baseline = baseline_mv(Record(np.ones(2000), fs=500))
    >>> baseline[0, ::500].round(2)
    array([0.  , 1.1 , 1.01, 1.  ])
    """
    return np.asarray(sosfilt(_low_pass(record.fs), record.signal))


def drift_mv(baseline: Signal, fs: float, settle_s: float) -> PerLead:
    """Measure how far each lead's baseline moves from zero (rule III).

    Parameters
    ----------
    baseline : array of float, shape (leads, samples)
        The result of `baseline_mv`, in millivolts.
    fs : float
        The sampling rate in hertz.
    settle_s : float
        The seconds at the start to ignore, because the filter has not settled yet.

    Returns
    -------
    array of float, shape (leads,)
        The largest distance from zero, in millivolts.

    Examples
    --------
    >>> baseline = np.array([[9.0, 4.0, 0.5, -1.5, 1.0]])
    >>> drift_mv(baseline, fs=1, settle_s=2)
    array([1.5])
    """
    settled = baseline[:, round(settle_s * fs) :]
    return np.asarray(np.abs(settled).max(axis=1))


def amplitude_mv(record: Record, baseline: Signal) -> PerLead:
    """Measure how far each lead moves from its baseline (rules IV and V).

    Parameters
    ----------
    record : Record
        The ECG.
    baseline : array of float, shape (leads, samples)
        The result of `baseline_mv`, in millivolts.

    Returns
    -------
    array of float, shape (leads,)
        The largest distance above or below the baseline, in millivolts.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> record = simulate().pick(["I", "II"])
    >>> amplitude_mv(record, baseline_mv(record)).round(1)
    array([0.5, 1.1])
    """
    return np.asarray(np.abs(record.signal - baseline).max(axis=1))


def trim_pacemaker(record: Record, limits: Thresholds = PRINTED) -> Signal:
    """Remove the steep steps that may be pacing pulses (rule VI, first pass).

    In a window around such a step, the lead is held at the window's first value. A refractory
    time follows, in which nothing is trimmed. So a single pulse disappears, but a burst of spikes
    does not.

    Parameters
    ----------
    record : Record
        The ECG.
    limits : Thresholds, optional
        It uses `pacemaker_slope_mv`, `trim_before_s`, `trim_after_s` and `refractory_s`.

    Returns
    -------
    array of float, shape (leads, samples)
        A trimmed copy of the samples, in millivolts.

    Examples
    --------
    The second spike comes in the refractory time of the first, so it stays:

    >>> lead = np.zeros(500)
    >>> lead[[100, 175]] = 2.0
    >>> trim_pacemaker(Record(lead, fs=500))[0, [100, 175]]
    array([0., 2.])
    """
    samples_before = round(limits.trim_before_s * record.fs)
    samples_after = round(limits.trim_after_s * record.fs)
    refractory_samples = round(limits.refractory_s * record.fs)
    is_steep = slope_mv(record.signal, record.fs) > limits.pacemaker_slope_mv
    trimmed = record.signal.copy()
    for row, lead in enumerate(trimmed):
        steep_samples = np.flatnonzero(is_steep[row])
        while steep_samples.size > 0:  # once for each pulse
            pulse = steep_samples[0]
            first = max(pulse - samples_before, 0)
            last = pulse + samples_after
            lead[first : last + 1] = lead[first]
            steep_samples = steep_samples[steep_samples > last + refractory_samples]
    return trimmed


def slope_mv(signal: Signal, fs: float) -> Signal:
    """Measure the size of the step into each sample (rule VI, both passes).

    Parameters
    ----------
    signal : array of float, shape (leads, samples)
        The samples in millivolts.
    fs : float
        The sampling rate in hertz.

    Returns
    -------
    array of float, shape (leads, samples)
        The slope without its sign, in millivolts per 2 ms. That is millivolts a sample at the
        paper's 500 Hz. The samples of the first 2 ms have no step before them, and get 0.

    Examples
    --------
    >>> slope_mv(np.array([[0.0, 0.1, 0.5, 0.2]]), fs=500)
    array([[0. , 0.1, 0.4, 0.3]])
    """
    # At a high rate, we compare samples about 2 ms apart. To scale up the step between neighbours
    # would scale up their noise too.
    lag_samples = max(round(fs / _PAPER_HZ), 1)
    steps_mv = np.zeros(signal.shape)
    steps_mv[:, lag_samples:] = signal[:, lag_samples:] - signal[:, :-lag_samples]
    lags_in_2_ms = fs / _PAPER_HZ / lag_samples
    # Rounded, or floating-point error could put a step of exactly 0.25 over a threshold of 0.25.
    return np.abs(steps_mv * lags_in_2_ms).round(9)


def measure(record: Record, limits: Thresholds = PRINTED) -> Measurements:
    """Take the measurements for all six rules.

    This is the slow part of the method. To try many thresholds, call it once, and then call
    `broken_rules` many times.

    Parameters
    ----------
    record : Record
        The ECG. It must meet the needs of `assess`.
    limits : Thresholds, optional
        It uses only `saturation_mv`, `settle_s` and the four values of `trim_pacemaker`.
        Measure again if you change one of those.

    Returns
    -------
    Measurements
        Five values for each lead.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate().pick(["I", "II"]), Fault("flat", "II", start=4, end=6))
    >>> measure(record).flat_s.round(1)
    array([0., 2.])
    """
    measured, _, _ = _measure(record, limits)
    return measured


def broken_rules(measured: Measurements, limits: Thresholds = PRINTED) -> dict[str, Mask]:
    """Find the leads that break each rule.

    Parameters
    ----------
    measured : Measurements
        The result of `measure`, or the stacked results of many records.
    limits : Thresholds, optional
        By default, the paper's thresholds.

    Returns
    -------
    dict of str to array of bool, shape (leads,) or (records, leads)
        True for each lead that breaks the rule. The keys, for rules I to VI, are "flat line",
        "saturation", "baseline drift", "low amplitude", "high amplitude" and "steep slope".

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate().pick(["I", "II"]), Fault("flat", "II", start=4, end=6))
    >>> measured = measure(record)
    >>> broken_rules(measured)["flat line"]
    array([False,  True])
    >>> broken_rules(measured, Thresholds(flat_s=3))["flat line"]
    array([False, False])
    """
    is_very_low = measured.amplitude_mv < limits.lowest_mv
    is_low = measured.amplitude_mv < limits.low_mv
    many_are_low = is_low.sum(axis=-1, keepdims=True) >= limits.low_leads
    return {
        "flat line": measured.flat_s >= limits.flat_s,  # rule I
        "saturation": measured.saturated_s > limits.saturation_s,  # rule II
        "baseline drift": measured.drift_mv > limits.drift_mv,  # rule III
        "low amplitude": is_very_low | (is_low & many_are_low),  # rule IV
        "high amplitude": measured.amplitude_mv > limits.high_mv,  # rule V
        "steep slope": measured.slope_mv > limits.spike_slope_mv,  # rule VI
    }


def score(measured: Measurements, limits: Thresholds = PRINTED) -> Floats:
    """Score a record by how near it comes to breaking a rule. The paper has no score.

    The score is 1 / (1 + r), where r is the largest ratio of a measurement to its threshold.
    Rule IV sets lower limits, so its ratios are of the threshold to the measurement.

    Parameters
    ----------
    measured : Measurements
        The result of `measure`, or the stacked results of many records.
    limits : Thresholds, optional
        By default, the paper's thresholds.

    Returns
    -------
    array of float, shape () or (records,)
        Between 0 and 1, and higher is better. It is 0.5 when the nearest rule is exactly at its
        threshold.

    Examples
    --------
    A flat line of 3 s is three times the threshold, so the score is 1 / (1 + 3):

    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate(), Fault("flat", "II", start=4, end=7))
    >>> print(score(measure(record)).round(2))
    0.25
    """
    # Three leads are low exactly when the third smallest is low, so the two smallest are left out.
    smallest_first_mv = np.sort(measured.amplitude_mv)
    deciding_mv = smallest_first_mv[..., int(limits.low_leads) - 1 :]
    ratios = [
        _ratio(measured.flat_s, limits.flat_s),  # rule I
        _ratio(measured.saturated_s, limits.saturation_s),  # rule II
        _ratio(measured.drift_mv, limits.drift_mv),  # rule III
        _ratio(limits.lowest_mv, measured.amplitude_mv),  # rule IV, one very low lead
        _ratio(limits.low_mv, deciding_mv),  # rule IV, several low leads
        _ratio(measured.amplitude_mv, limits.high_mv),  # rule V
        _ratio(measured.slope_mv, limits.spike_slope_mv),  # rule VI
    ]
    largest_ratio = np.concatenate(ratios, axis=-1).max(axis=-1)
    return np.asarray(1 / (1 + largest_ratio))


def _ratio(numerator: Floats | float, denominator: Floats | float) -> Floats:
    """Divide, with a tiny number in place of a denominator of zero."""
    return np.asarray(numerator / np.maximum(denominator, 1e-9))


@cache  # designing the filter for every record would make `assess` about 60% slower
def _low_pass(fs: float) -> Floats:
    """Design the baseline filter of rule III, as second-order sections."""
    return np.asarray(butter(N=6, Wn=1.0, fs=fs, output="sos"))


@remember_latest  # Martínez-Tabares's method needs the same baseline
def _shared_baseline_mv(record: Record) -> Signal:
    return baseline_mv(record)


def _measure(record: Record, limits: Thresholds) -> tuple[Measurements, Signal, Signal]:
    """Take the measurements, and also give the baseline and the slope, which locate the faults."""
    require(record, "langley", min_s=limits.settle_s + 1, min_hz=100)
    baseline = _shared_baseline_mv(record)
    slope = slope_mv(trim_pacemaker(record, limits), record.fs)
    measured = Measurements(
        flat_s=longest_flat_s(record),
        saturated_s=longest_saturated_s(record, limits.saturation_mv),
        drift_mv=drift_mv(baseline, record.fs, limits.settle_s),
        amplitude_mv=amplitude_mv(record, baseline),
        slope_mv=slope.max(axis=1),
    )
    return measured, baseline, slope


def _findings(
    record: Record, limits: Thresholds, broken: dict[str, Mask], baseline: Signal, slope: Signal
) -> tuple[Finding, ...]:
    """Find the leads and times at which each broken rule is broken."""
    findings = []
    if broken["flat line"].any():
        findings += _flat_findings(record, limits)
    if broken["saturation"].any():
        findings += _saturation_findings(record, limits)
    if broken["baseline drift"].any():
        findings += _drift_findings(record, limits, baseline)
    if broken["low amplitude"].any():
        whole_leads = np.broadcast_to(broken["low amplitude"][:, None], record.signal.shape)
        findings += findings_from(record, whole_leads, "amplitude", "is too small")
    if broken["high amplitude"].any():
        is_large = np.abs(record.signal - baseline) > limits.high_mv
        what = f"swings over {limits.high_mv:g} mV"
        findings += findings_from(record, is_large, "amplitude", what, _JOIN_S)
    if broken["steep slope"].any():
        is_steep = slope > limits.spike_slope_mv
        findings += findings_from(record, is_steep, "spikes", "jumps steeply", _JOIN_S)
    return tuple(findings)


def _flat_findings(record: Record, limits: Thresholds) -> list[Finding]:
    """Find the stretches that break rule I."""
    min_steps = _in_samples(limits.flat_s, record.fs)
    is_flat = drop_short_runs(np.diff(record.signal) == 0, min_steps)
    return findings_from(record, is_flat, "flat", "is flat")


def _saturation_findings(record: Record, limits: Thresholds) -> list[Finding]:
    """Find the stretches that break rule II."""
    allowed_samples = int(_in_samples(limits.saturation_s, record.fs))
    is_beyond = np.abs(record.signal) > limits.saturation_mv
    is_saturated = drop_short_runs(is_beyond, allowed_samples + 1)
    what = f"stays beyond ±{limits.saturation_mv:g} mV"
    return findings_from(record, is_saturated, "saturated", what)


def _drift_findings(record: Record, limits: Thresholds, baseline: Signal) -> list[Finding]:
    """Find the stretches that break rule III."""
    is_drifting = np.abs(baseline) > limits.drift_mv
    is_drifting[:, : round(limits.settle_s * record.fs)] = False
    what = f"has its baseline beyond ±{limits.drift_mv:g} mV"
    return findings_from(record, is_drifting, "drift", what, _JOIN_S)


def _in_samples(duration_s: float, fs: float) -> float:
    """Turn seconds into samples, without the floating-point error that puts 1.1 × 100 over 110."""
    return round(duration_s * fs, 6)
