"""Redmond's three masks. They mark the bad samples of one lead, and what is left may be useful.

Redmond, Lovell, Basilakis and Celler, IEEE EMBC 2008. Notebook 02 explains each step.

`assess` runs the whole method. `measure` filters the signal, and `decide` turns the result into the
masks of sections II.B.1 to II.B.4. `masks` does both. `quality` gives the measures of section II.D.
"""

from __future__ import annotations  # keeps the signatures short in help()

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.ndimage import convolve1d
from scipy.signal import butter, ellip, iirdesign, iirnotch, tf2sos

from ecgqlib._errors import ECGError
from ecgqlib._findings import with_caution
from ecgqlib._types import Floats, Mask, PerLead, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.dsp import drop_short_runs, joined_runs, longest_run
from ecgqlib.methods._common import check_limits, findings_from, require
from ecgqlib.methods._zero_phase import ZeroPhaseFilter
from ecgqlib.record import Record

__all__ = [
    "PRINTED",
    "Masks",
    "Measurements",
    "Quality",
    "Thresholds",
    "assess",
    "decide",
    "masks",
    "measure",
    "quality",
]

_COUNT_MV = 10 / 4096  # one step of the paper's converter: 12 bits over ±5 mV
_SMOOTHING_S = 0.05  # the length of the paper's Hamming window
_JOIN_S = 1.0  # bursts of noise that are this close together make one finding


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The thresholds of the masks. The defaults are those printed in section II.

    A count is one step of the paper's converter, 10/4096 mV, whichever device recorded the ECG.

    Parameters
    ----------
    rail_mv : float, default 5.0
        Rail mask: the rail, which is the largest voltage that the amplifier can give, in
        millivolts.
    rail_margin : float, default 0.01
        Rail mask: a sample is at the rail if it is within this fraction of `rail_mv`.
    dilation_s : float, default 1.0
        Rail mask: the seconds that are also marked before and after such a sample.
    mains_hz : {50, 60}, default 50
        High-frequency mask: the mains frequency in hertz, which a notch filter removes first.
    high_counts : float, default 30
        High-frequency mask: it marks where the signal above 40 Hz is larger than this, in counts.
    low_counts : float, default 10
        Low-power mask: it marks where the signal from 0.7 to 33 Hz is smaller than this, in counts.
    min_low_s : float, default 3.0
        Low-power mask: a stretch shorter than this many seconds is not marked, because a clean ECG
        also has little power between its beats.
    min_useful_s : float, default 5.0
        Final mask: a clean stretch shorter than this many seconds is marked too.

    Raises
    ------
    ECGError
        If a value is negative or not finite, or `mains_hz` is not 50 or 60.

    Examples
    --------
    Hum at 60 Hz makes the whole record useless, unless the notch filter is at 60 Hz too:

    >>> from ecgqlib.datasets import simulate
    >>> clean = simulate()
    >>> record = clean.with_signal(clean.signal + 0.3 * np.sin(2 * np.pi * 60 * clean.time_s))
    >>> assess(record, Thresholds()).acceptable
    False
    >>> assess(record, Thresholds(mains_hz=60)).acceptable
    True
    """

    rail_mv: float = 5.0
    rail_margin: float = 0.01
    dilation_s: float = 1.0
    mains_hz: float = 50.0
    high_counts: float = 30.0
    low_counts: float = 10.0
    min_low_s: float = 3.0
    min_useful_s: float = 5.0

    def __post_init__(self) -> None:
        check_limits(self)
        if self.mains_hz not in (50, 60):
            raise ECGError(f"mains_hz is {self.mains_hz}. Give 50 or 60.")


PRINTED = Thresholds()


@dataclass(frozen=True)
class Measurements:
    """The three values of each sample from which `decide` makes the masks.

    Parameters
    ----------
    at_rail : array of bool, shape (leads, samples)
        True where a sample is near the rail or beyond it.
    high_counts : array of float, shape (leads, samples)
        The size of the signal above 40 Hz, in counts: its root mean square over 0.05 s.
    band_counts : array of float, shape (leads, samples)
        The same for the signal from 0.7 to 33 Hz, which holds most of an ECG.
    fs : float
        The sampling rate in hertz.

    Examples
    --------
    A clean lead stays far below the threshold of 30 counts:

    >>> from ecgqlib.datasets import simulate
    >>> measured = measure(simulate().pick(["I"]))
    >>> print(measured.high_counts.max().round())
    3.0
    """

    at_rail: Mask
    high_counts: Floats
    band_counts: Floats
    fs: float


@dataclass(frozen=True, kw_only=True)
class Masks:
    """The paper's four masks. Each is True where a sample cannot be used.

    Attributes
    ----------
    rail : array of bool, shape (leads, samples)
        Section II.B.1: the samples at the rail, and those shortly before and after them.
    high_frequency : array of bool, shape (leads, samples)
        Section II.B.2: the samples with high-frequency noise.
    low_power : array of bool, shape (leads, samples)
        Section II.B.3: the long stretches with almost no signal.
    final : array of bool, shape (leads, samples)
        Section II.B.4: all three masks together, and the short stretches that they leave.
    fs : float
        The sampling rate in hertz.

    Examples
    --------
    The rail mask starts 1 s before the saturation, and the first 2 s are then too short to use:

    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> from ecgqlib.dsp import spans_s
    >>> record = simulate(duration_s=20).pick(["I"])
    >>> marked = masks(add_fault(record, Fault("saturated", "I", start=3, end=4)))
    >>> spans_s(marked.rail, marked.fs)
    [(2.0, 5.0)]
    >>> spans_s(marked.final, marked.fs)
    [(0.0, 5.0)]
    """

    rail: Mask
    high_frequency: Mask
    low_power: Mask
    final: Mask
    fs: float


@dataclass(frozen=True, kw_only=True)
class Quality:
    """The five quality measures of section II.D.

    Attributes
    ----------
    useful_percent : array of float, shape (leads,)
        The percentage of the samples that are outside the final mask.
    high_frequency_percent : array of float, shape (leads,)
        The percentage in the high-frequency mask.
    rail_percent : array of float, shape (leads,)
        The percentage in the rail mask.
    low_power_percent : array of float, shape (leads,)
        The percentage in the low-power mask.
    longest_useful_s : array of float, shape (leads,)
        The longest stretch outside the final mask, in seconds.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> measures = quality(masks(simulate().pick(["I"])))
    >>> measures.useful_percent, measures.longest_useful_s
    (array([100.]), array([10.]))
    """

    useful_percent: PerLead
    high_frequency_percent: PerLead
    rail_percent: PerLead
    low_power_percent: PerLead
    longest_useful_s: PerLead


def assess(record: Record, limits: Thresholds = PRINTED) -> Assessment:
    """Judge one lead of an ECG by how much of it Redmond's masks leave.

    Three masks mark saturation, high-frequency noise and low power. An unmarked stretch of 5 s or
    more is useful. The record is acceptable if it has such a stretch.

    Parameters
    ----------
    record : Record
        Lead I is judged, or the only lead if there is just one. It must be sampled at 125 Hz or
        more, with no missing samples. It must last `limits.min_useful_s`, and at least 1 s.
    limits : Thresholds, optional
        By default, the paper's thresholds.

    Returns
    -------
    Assessment
        The verdict, and findings that cover all that is masked. The score is the useful fraction of
        the lead, from 0 to 1.

    Raises
    ------
    ECGError
        If the record has several leads and none is lead I. Also if the lead is too short, its
        sampling rate is too low, or it has missing samples.

    Notes
    -----
    Where the paper leaves a choice, we read it as follows. Notebook 02 tries other readings.

    - The rail's margin is 1% of 5 mV, and not of the whole range of 10 mV.
    - Both power thresholds are in the paper's counts. The paper says so only of the first.
    - The notch filter is of second order, and 1.7 Hz wide at 50 Hz.
    - The band-pass filter is a second-order Butterworth filter at 0.7 Hz and a Chebyshev type II
      filter at 33 Hz. It runs forwards and backwards, so that its mask lines up with the others.

    We depart from the paper in three ways:

    - The paper marks samples, and has no rule to accept a record. The verdict and the findings are
      our additions.
    - The paper used one device. For any other, we keep its rail of ±5 mV and its counts, and clip
      the signal at that rail before filtering.
    - The paper's records last 25 s. We keep its limits of 3 s and 5 s for any length, so one spike
      in the middle of a 10 s record leaves nothing useful.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate(), Fault("noise", "I", start=0, end=3))
    >>> print(assess(record))
    redmond: acceptable (score 0.70)
      I has fast noise from 0.0 to 3.0 s.
    """
    one_lead = _lead_to_judge(record)
    marked = masks(one_lead, limits)
    useful_fraction = float((~marked.final).mean())
    acceptable = useful_fraction > 0
    return Assessment(
        method="redmond",
        acceptable=acceptable,
        score=useful_fraction,
        bad_leads=() if acceptable else one_lead.leads,
        findings=with_caution(_findings(one_lead, marked, limits), one_lead.leads),
    )


def masks(record: Record, limits: Thresholds = PRINTED) -> Masks:
    """Mark the samples that cannot be used, in each lead separately (section II.B).

    Parameters
    ----------
    record : Record
        Any leads. Each must meet the needs of `assess`.
    limits : Thresholds, optional
        By default, the paper's thresholds.

    Returns
    -------
    Masks
        The three masks, and the final mask that joins them.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate().pick(["I", "II"]), Fault("noise", "II", start=0, end=3))
    >>> masks(record).high_frequency.mean(axis=1).round(1)  # the marked fraction of each lead
    array([0. , 0.3])
    """
    return decide(measure(record, limits), limits)


def measure(record: Record, limits: Thresholds = PRINTED) -> Measurements:
    """Find the samples at the rail, and measure the signal's size in two frequency bands.

    This is the slow part of the method. To try many thresholds, call it once, and then call
    `decide` many times.

    Parameters
    ----------
    record : Record
        Any leads. Each must meet the needs of `assess`.
    limits : Thresholds, optional
        The result depends only on `rail_mv`, `rail_margin` and `mains_hz`. Measure again if you
        change one of those.

    Returns
    -------
    Measurements
        Three values for each sample.

    Examples
    --------
    A sine wave of 10 Hz lies in the ECG's band, and has nothing above 40 Hz:

    >>> time_s = np.arange(5000) / 500
    >>> measured = measure(Record(np.sin(2 * np.pi * 10 * time_s), fs=500))
    >>> print(measured.band_counts.mean().round(-1), measured.high_counts.mean().round(-1))
    290.0 0.0
    """
    require(record, "redmond", min_s=max(limits.min_useful_s, 1), min_hz=125)
    high_band, ecg_band = _filtered(record, limits)
    return Measurements(
        at_rail=np.abs(record.signal) >= (1 - limits.rail_margin) * limits.rail_mv,
        high_counts=_envelope_counts(high_band, record.fs),
        band_counts=_envelope_counts(ecg_band, record.fs),
        fs=record.fs,
    )


def decide(measured: Measurements, limits: Thresholds = PRINTED) -> Masks:
    """Compare the measurements with the thresholds, and make the four masks.

    Parameters
    ----------
    measured : Measurements
        The result of `measure`.
    limits : Thresholds, optional
        It uses `dilation_s`, `high_counts`, `low_counts`, `min_low_s` and `min_useful_s`.

    Returns
    -------
    Masks
        The three masks, and the final mask that joins them.

    Examples
    --------
    With a threshold that is too strict, even a clean lead is masked from start to end:

    >>> from ecgqlib.datasets import simulate
    >>> measured = measure(simulate().pick(["I"]))
    >>> print(decide(measured).final.mean())
    0.0
    >>> print(decide(measured, Thresholds(high_counts=1)).final.mean())
    1.0
    """
    fs = measured.fs

    # Section II.B.1: the rail contact mask
    rail = _dilate(measured.at_rail, round(limits.dilation_s * fs))

    # Section II.B.2: the high-frequency mask
    high_frequency = measured.high_counts > limits.high_counts

    # Section II.B.3: the low-power mask
    is_weak = measured.band_counts < limits.low_counts
    low_power = drop_short_runs(is_weak, round(limits.min_low_s * fs))

    # Section II.B.4: the final mask
    is_unmarked = ~(rail | high_frequency | low_power)
    is_useful = drop_short_runs(is_unmarked, round(limits.min_useful_s * fs))

    return Masks(
        rail=rail, high_frequency=high_frequency, low_power=low_power, final=~is_useful, fs=fs
    )


def quality(marked: Masks) -> Quality:
    """Measure how much of each lead the masks cover, and how much is left (section II.D).

    Parameters
    ----------
    marked : Masks
        The result of `masks` or `decide`.

    Returns
    -------
    Quality
        Five values for each lead.

    Examples
    --------
    Saturation for 2 s costs 3 s of 10 s, because the mask reaches 1 s further:

    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate().pick(["I"]), Fault("saturated", "I", start=0, end=2))
    >>> quality(masks(record)).rail_percent
    array([30.])
    """
    is_useful = ~marked.final
    return Quality(
        useful_percent=100 * is_useful.mean(axis=1),
        high_frequency_percent=100 * marked.high_frequency.mean(axis=1),
        rail_percent=100 * marked.rail.mean(axis=1),
        low_power_percent=100 * marked.low_power.mean(axis=1),
        longest_useful_s=longest_run(is_useful) / marked.fs,
    )


def _lead_to_judge(record: Record) -> Record:
    """Pick the record's only lead, or else lead I, which the paper uses."""
    if len(record.leads) == 1:
        return record
    if "I" not in record.leads:
        raise ECGError(
            "The redmond method judges lead I or a record's only lead, and this ECG has "
            f"{', '.join(record.leads)}. Choose one, as record.pick([{record.leads[0]!r}])."
        )
    return record.pick(["I"])


def _filtered(record: Record, limits: Thresholds) -> tuple[Signal, Signal]:
    """Give the signal above 40 Hz, and the signal from 0.7 to 33 Hz."""
    # The paper's converter would have recorded nothing beyond its rails.
    clipped = np.clip(record.signal, -limits.rail_mv, limits.rail_mv)
    high_pass = _high_pass(record.fs, limits.mains_hz)
    band_pass = _band_pass(record.fs)
    return high_pass(clipped), band_pass(clipped)


@cache  # designing the filter takes twice as long as the rest of `assess`
def _high_pass(fs: float, mains_hz: float) -> ZeroPhaseFilter:
    """Design the filter of section II.B.2: a notch at the mains frequency, then a high-pass."""
    notch = tf2sos(*iirnotch(mains_hz, Q=30, fs=fs))
    elliptic = ellip(N=5, rp=0.5, rs=80, Wn=40, btype="highpass", fs=fs, output="sos")
    return ZeroPhaseFilter(np.vstack([notch, elliptic]))


@cache  # as for `_high_pass`
def _band_pass(fs: float) -> ZeroPhaseFilter:
    """Design the filter of section II.B.3.

    One pass of it is 3 dB down at 0.7 and 33 Hz, and at least 60 dB down from 50 Hz.
    """
    lower_edge = butter(N=2, Wn=0.7, btype="highpass", fs=fs, output="sos")
    upper_edge = iirdesign(wp=33, ws=50, gpass=3, gstop=60, ftype="cheby2", fs=fs, output="sos")
    return ZeroPhaseFilter(np.vstack([lower_edge, upper_edge]))


def _envelope_counts(signal: Signal, fs: float) -> Floats:
    """Measure the signal's size near each sample: its root mean square under a Hamming window."""
    half_width = int(_SMOOTHING_S / 2 * fs)
    window = np.hamming(2 * half_width + 1)  # an odd length has a centre, so nothing shifts
    mean_square_mv2 = convolve1d(signal**2, window / window.sum())
    return np.asarray(np.sqrt(mean_square_mv2) / _COUNT_MV)


def _dilate(mask: Mask, samples: int) -> Mask:
    """Widen every run of True by this many samples on each side."""
    widened = np.zeros_like(mask)
    rows, starts, stops = joined_runs(mask, 2 * samples)  # such close runs will touch anyway
    for row, start, stop in zip(rows, starts, stops, strict=True):
        widened[row, max(start - samples, 0) : stop + samples] = True
    return widened


def _findings(record: Record, marked: Masks, limits: Thresholds) -> tuple[Finding, ...]:
    """Describe the masks as findings, in time order. Together they cover just the final mask."""
    near_rail = f"is within {limits.dilation_s:g} s of reaching ±{limits.rail_mv:g} mV"
    # One finding can cover many bursts, but only across gaps that are too short to be useful.
    join_s = min(_JOIN_S, limits.min_useful_s / 2)
    findings = [
        *findings_from(record, marked.rail, "saturated", near_rail),
        *findings_from(record, marked.high_frequency, "noise", "has fast noise", join_s),
        *findings_from(record, marked.low_power, "flat", "has almost no signal"),
    ]
    is_too_short = marked.final & ~_covered_by(findings, record)
    too_short = f"has a stretch too short to use (under {limits.min_useful_s:g} s)"
    findings += findings_from(record, is_too_short, "short", too_short)
    return tuple(sorted(findings, key=lambda finding: finding.start))


def _covered_by(findings: list[Finding], record: Record) -> Mask:
    """Mark the samples that lie within any of the findings."""
    covered = np.zeros(record.signal.shape, dtype=bool)
    for finding in findings:
        row = record._row(str(finding.lead))
        covered[row, round(finding.start * record.fs) : round(finding.end * record.fs)] = True
    return covered
