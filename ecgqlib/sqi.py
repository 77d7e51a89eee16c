"""The standard signal-quality indices, and Orphanidou's rule. Notebook 10 explains each one.

An index gives one number for each lead. `table` gives all seven.

>>> from ecgqlib.datasets import Fault, add_fault, simulate
>>> record = add_fault(simulate(), Fault("flat", "V1", start=0, end=10)).pick(["II", "V1"])
>>> bsqi(record)
array([1., 0.])

================  =================================================  =====================
Index             What it measures                                   Better when
================  =================================================  =====================
`bsqi`            agreement of two beat detectors                    higher
`isqi`            agreement of the beats with those of another lead  higher
`ksqi`            kurtosis                                           higher
`ssqi`            skewness                                           further from 0
`psqi`            the share of the power that is in the QRS band     higher, up to a point
`bassqi`          the share of the power that is not baseline        higher
`template_match`  likeness of the beats to their average             higher
================  =================================================  =====================

A lead that is flat, or has a gap, gets 0 from every index. That is the worst value of each. A gap
is 50 ms or more of missing samples; shorter stretches are filled by straight lines. A lead in
which no beat is found gets 0 from the three indices that use beats.

The indices were defined for 10 s. Here they describe the whole record, so cut a long one into
windows first. The record may have any leads. It must last at least 1 s, at 100 Hz or more, or
an `ECGError` is raised. Each lead is resampled to 125 Hz, after its mean is removed.

We follow the published definitions, and not the authors' programs:

- Li, Mark and Clifford, Physiol Meas 2008;29:15 (bSQI and iSQI).
- Behar, Oster, Li and Clifford, IEEE Trans Biomed Eng 2013;60:1660 (kSQI, sSQI, pSQI, basSQI).
- Orphanidou and others, IEEE J Biomed Health Inform 2015;19:832–838 (template match and rule).
"""

from __future__ import annotations  # keeps the signatures short in help()

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from statistics import median

import numpy as np
import pandas as pd

from ecgqlib import _beats
from ecgqlib._errors import ECGError, kind_of, require_size
from ecgqlib._findings import when, with_caution
from ecgqlib._latest import remember_latest
from ecgqlib._types import Floats, Ints, PerLead, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.dsp import longest_run
from ecgqlib.record import Record

__all__ = [
    "PUBLISHED",
    "Thresholds",
    "bassqi",
    "bsqi",
    "isqi",
    "ksqi",
    "orphanidou",
    "psqi",
    "ssqi",
    "table",
    "template_match",
]

_SAME_BEAT_SAMPLES = int(0.15 * _beats.RATE_HZ)  # two detections this close are one beat
_SHORTEST_GAP_S = 0.05  # as in the combined detector; a shorter one is filled
_FLAT_MV = 1e-6  # a smaller range is a rounding error, and no recorder resolves it


def bsqi(record: Record) -> PerLead:
    """Measure how well two beat detectors agree on each lead. Higher is better.

    The index is the number of beats that both found, over the number that either found. Two
    detections within 150 ms are the same beat. Noise fools the second detector more easily than
    the first, so they disagree on a noisy lead.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.

    Returns
    -------
    array of float, shape (leads,)
        From 0 to 1. It is 0 for a lead that is flat, has a gap, or shows no beat.

    Notes
    -----
    The detectors are small versions of Hamilton and Tompkins's (see `dsp.find_beats`) and of
    Zong's length transform. Both set their threshold once for each 10 s, and neither searches
    back. The ratio is Li's. Clifford's paper of 2011 divides by the second detector's beats.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> bsqi(simulate().pick(["II", "V1"]))
    array([1., 1.])
    """
    return _leads_of(record).bsqi()


def isqi(record: Record) -> PerLead:
    """Measure how well each lead's beats agree with those of another lead. Higher is better.

    The ratio is that of `bsqi`, between the first detector's beats in two leads. Each lead gets
    its best ratio with any other lead.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.

    Returns
    -------
    array of float, shape (leads,)
        From 0 to 1. It is 0 for a lead that is flat, has a gap, or shows no beat.
        It is also 0 in a record of one lead, because no other lead confirms the beats.

    Notes
    -----
    Noise from one electrode reaches several leads at the same moments. Those leads then agree
    with each other, and the index stays high.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> isqi(simulate().pick(["II", "V1"]))
    array([1., 1.])
    >>> isqi(simulate().pick(["II"]))
    array([0.])
    """
    return _leads_of(record).isqi()


def ksqi(record: Record) -> PerLead:
    """Measure the kurtosis of each lead, after a high-pass filter at 0.7 Hz. Higher is better.

    A clean ECG is near its baseline most of the time, and has a few tall peaks, so its kurtosis
    is high. Gaussian noise gives 3, and a sine wave 1.5. One large spike also gives a high value.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.

    Returns
    -------
    array of float, shape (leads,)
        1 or more, or 0 for a lead that is flat or has a gap.

    Notes
    -----
    We do not subtract 3, as `scipy.stats.kurtosis` does by default. The filter is a Butterworth
    filter of order two, run forwards and backwards.

    Examples
    --------
    >>> noise_mv = np.random.default_rng(0).normal(size=50_000)
    >>> ksqi(Record(noise_mv, fs=500)).round()
    array([3.])
    """
    return _leads_of(record).standard_moment(4)


def ssqi(record: Record) -> PerLead:
    """Measure the skewness of each lead, after a high-pass filter at 0.7 Hz.

    The index has a sign: it is positive if the QRS complexes point up, and negative if they
    point down. Further from 0 is better, so take the absolute value to rank leads. Symmetric
    noise gives 0, but so does a clean lead whose R and S waves are the same size.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.

    Returns
    -------
    array of float, shape (leads,)
        Any number. It is 0 for a lead that is flat or has a gap.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> np.sign(ssqi(simulate().pick(["II", "aVR"])))
    array([ 1., -1.])
    """
    return _leads_of(record).standard_moment(3)


def psqi(record: Record) -> PerLead:
    """Divide each lead's power at 5–15 Hz by its power at 5–40 Hz.

    Most of the power of a QRS complex is in the first band. Muscle noise lowers the index, and
    white noise gives 10/35, or 0.29. So higher is better, up to a point: wide complexes and
    electrode motion both raise it towards 1.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.

    Returns
    -------
    array of float, shape (leads,)
        From 0 to 1. It is 0 for a lead that is flat or has a gap.

    Notes
    -----
    The power comes from one Fourier transform of the whole lead, where Behar uses Burg's method.
    A band includes its lower edge, and not its upper one. Clifford's paper of 2011 uses the name
    pSQI for the share of a lead that is flat, and calls its power ratio fSQI.

    Examples
    --------
    >>> time_s = np.arange(5000) / 500
    >>> two_waves_mv = np.sin(2 * np.pi * 10 * time_s) + np.sin(2 * np.pi * 30 * time_s)
    >>> psqi(Record(two_waves_mv, fs=500)).round(2)
    array([0.5])
    """
    return _leads_of(record).psqi()


def bassqi(record: Record) -> PerLead:
    """Divide each lead's power at 1–40 Hz by its power at 0–40 Hz. Higher is better.

    Baseline wander lies below 1 Hz, so it lowers the index.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.

    Returns
    -------
    array of float, shape (leads,)
        From 0 to 1. It is 0 for a lead that is flat or has a gap.

    Notes
    -----
    The lead's mean is removed first, so a constant offset does not count as wander. The power is
    measured as for `psqi`.

    Examples
    --------
    >>> time_s = np.arange(5000) / 500
    >>> wander_mv = 3 * np.sin(2 * np.pi * 0.3 * time_s)
    >>> bassqi(Record(wander_mv + np.sin(2 * np.pi * 10 * time_s), fs=500)).round(2)
    array([0.1])
    """
    return _leads_of(record).bassqi()


def template_match(record: Record) -> PerLead:
    """Measure the mean correlation of each lead's beats with their average. Higher is better.

    A beat is a stretch that is one median interval wide, centred on an R peak. Premature beats
    have another shape, so they lower the index even in a clean lead.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.

    Returns
    -------
    array of float, shape (leads,)
        From 0 to 1. It is 0 for a lead that is flat, has a gap, or has fewer than two
        whole beats.

    Notes
    -----
    The beats are those of `dsp.find_beats`, at 125 Hz, cut from the lead after the high-pass
    filter of `ksqi`. A beat that reaches past an end of the record is left out. A negative mean
    counts as 0.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> template_match(simulate().pick(["II", "V1"])).round(1)
    array([1., 1.])
    """
    return _leads_of(record).template_match.copy()


def table(record: Record) -> pd.DataFrame:
    """Compute all seven indices of each lead.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.

    Returns
    -------
    pandas.DataFrame
        A row for each lead. The columns are bsqi, isqi, ksqi, ssqi, psqi, bassqi and
        template_match, and each holds what the function of that name gives.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> indices = table(simulate())
    >>> indices.shape
    (12, 7)
    >>> print(indices.loc["II", "bsqi"])
    1.0
    """
    leads = _leads_of(record)
    columns = {
        "bsqi": leads.bsqi(),
        "isqi": leads.isqi(),
        "ksqi": leads.standard_moment(4),
        "ssqi": leads.standard_moment(3),
        "psqi": leads.psqi(),
        "bassqi": leads.bassqi(),
        "template_match": leads.template_match,
    }
    values = np.column_stack(list(columns.values()))
    return pd.DataFrame(values, pd.Index(record.leads, name="lead"), list(columns))


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The thresholds of Orphanidou's rule. The defaults are the published ones.

    Parameters
    ----------
    lowest_bpm, highest_bpm : float, default 40 and 180
        The heart rate must be in this range, in beats a minute.
    longest_pause_s : float, default 3.0
        No stretch without a beat may be longer than this many seconds.
    interval_ratio : float, default 2.2
        The longest interval must be less than this many times the shortest.
    lowest_match : float, default 0.66
        The template match must be at least this.

    Raises
    ------
    ECGError
        If a value is negative or not finite, or `lowest_bpm` is above `highest_bpm`.

    Examples
    --------
    >>> from ecgqlib.datasets import Heart, simulate
    >>> record = simulate(Heart(rate_bpm=60))
    >>> orphanidou(record, Thresholds(lowest_bpm=70)).acceptable
    False
    """

    lowest_bpm: float = 40.0
    highest_bpm: float = 180.0
    longest_pause_s: float = 3.0
    interval_ratio: float = 2.2
    lowest_match: float = 0.66

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
                raise ECGError(f"{name} is {value!r}. Give a finite number, zero or more.")
        if self.lowest_bpm > self.highest_bpm:
            raise ECGError(
                f"lowest_bpm is {self.lowest_bpm:g}, which is above highest_bpm, "
                f"{self.highest_bpm:g}. Give a range that holds some rate."
            )


PUBLISHED = Thresholds()


def orphanidou(record: Record, limits: Thresholds = PUBLISHED) -> Assessment:
    """Judge an ECG by Orphanidou's rule. It is acceptable only if every lead passes.

    A lead must first pass three checks of its rhythm: the rate, the longest pause, and the ratio
    of the longest interval to the shortest. Then its template match must be high enough.

    Parameters
    ----------
    record : Record
        Any leads, at least 1 s long, at 100 Hz or more.
    limits : Thresholds, optional
        By default, the published thresholds.

    Returns
    -------
    Assessment
        The score is the lowest template match of any lead, where a lead that fails a check of
        its rhythm counts as 0. There is a finding for each check that a lead fails, with the code
        "rate", "pause", "intervals" or "template". A lead that cannot be checked fails with
        "gap", "flat" or "no-beats". If no lead shows two beats, "not-ecg" may say so as well.

    Notes
    -----
    The rule asks whether a heart rate can be trusted. It also rejects clean recordings of very
    slow, fast or irregular hearts. We depart from it in three ways:

    - It was made for one lead. To use it so, pass `record.pick("II")`.
    - It was made for 10 s. We judge the whole record, and a longer one fails more easily.
    - The time before the first beat, and that after the last, also count as pauses. Otherwise a
      lead that goes flat after three beats would pass.

    The rate is 60 over the mean interval in seconds. The score and the findings are our additions.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> print(orphanidou(add_fault(simulate(), Fault("flat", "V3", start=0, end=10))))
    orphanidou: unacceptable (score 0.00)
      V3 is flat.
    """
    leads = _leads_of(record)
    findings: list[Finding] = []
    scores = []
    for row, (lead, match) in enumerate(zip(record.leads, leads.template_match, strict=True)):
        if leads.has_gap[row]:
            faults = [_finding(record, "gap", lead, "has missing samples")]
        elif leads.is_flat[row]:
            faults = [_finding(record, "flat", lead, "is flat")]
        else:
            faults = _rhythm_findings(record, lead, leads.beats[row], leads.fs, limits)
        scores.append(0.0 if faults else float(match))
        if not faults and match < limits.lowest_match:
            what = f"has a template match of {match:.2f}, under {limits.lowest_match:g}"
            faults = [_finding(record, "template", lead, what)]
        findings += faults
    bad_leads = tuple(dict.fromkeys(str(finding.lead) for finding in findings))
    has_live_lead = not (leads.has_gap | leads.is_flat).all()
    if has_live_lead and max(map(len, leads.beats)) < 2:
        findings.append(Finding("not-ecg", None, 0.0, record.duration_s, "No heartbeat shows."))
    return Assessment(
        method="orphanidou",
        acceptable=not findings,
        score=min(scores),
        bad_leads=bad_leads,
        findings=with_caution(findings, record.leads),
    )


def _rhythm_findings(
    record: Record, lead: str, beats: Ints, fs: float, limits: Thresholds
) -> list[Finding]:
    """Make a finding for each check of the rhythm that a lead fails. `beats` counts at `fs`."""
    if len(beats) < 2:
        return [_finding(record, "no-beats", lead, "shows fewer than two beats")]

    findings = []
    intervals = np.diff(beats)  # in whole samples, so that a value on a threshold is exact
    rate_bpm = 60 * fs / intervals.mean()
    if not limits.lowest_bpm <= rate_bpm <= limits.highest_bpm:
        allowed = f"{limits.lowest_bpm:g} to {limits.highest_bpm:g}"
        what = f"shows {rate_bpm:.0f} beats a minute, outside {allowed}"
        findings.append(_finding(record, "rate", lead, what))

    edges = np.concatenate([[0], beats, [record.duration_s * fs]])
    longest = np.diff(edges).argmax()
    start, stop = edges[longest : longest + 2].tolist()
    if (stop - start) / fs > limits.longest_pause_s:
        message = f"{lead} shows no beat {when(start / fs, stop / fs)}."
        findings.append(Finding("pause", lead, start / fs, stop / fs, message))

    ratio = intervals.max() / intervals.min()
    if ratio >= limits.interval_ratio:
        what = f"has a longest interval that is {ratio:.1f} times its shortest"
        findings.append(_finding(record, "intervals", lead, what))
    return findings


def _finding(record: Record, code: str, lead: str, what: str) -> Finding:
    """Make a finding about the whole length of one lead."""
    return Finding(code, lead, 0.0, record.duration_s, f"{lead} {what}.")


def _leads_of(record: Record) -> _Leads:
    """Check a record, and prepare its leads."""
    if not isinstance(record, Record):
        raise ECGError(
            f"An index needs a Record, and got a {kind_of(record)}. Open a file with "
            "ecgqlib.read, or call ecgqlib.Record(millivolts, fs) with a row for each lead."
        )
    require_size(record.duration_s, record.fs, "sqi", min_s=1, min_hz=100)
    return _shared_leads(record)


@remember_latest  # saves half the time of `table` and `orphanidou` together
def _shared_leads(record: Record) -> _Leads:
    return _Leads(record)


def _with_short_gaps_filled(signal: Signal, fs: float) -> Signal:
    """Fill the gaps by straight lines, in each lead that has only short ones."""
    is_missing = np.isnan(signal)
    if not is_missing.any():
        return signal
    filled = signal.copy()
    for row in np.flatnonzero(longest_run(is_missing) < _SHORTEST_GAP_S * fs):
        known = np.flatnonzero(~is_missing[row])
        filled[row] = np.interp(np.arange(signal.shape[1]), known, signal[row, known])
    return filled


class _Leads:
    """A record's leads at 125 Hz, and their indices. Work that indices share is done once."""

    def __init__(self, record: Record) -> None:
        filled = _with_short_gaps_filled(record.signal, record.fs)
        range_mv = np.ptp(filled, axis=1)
        self.has_gap = np.isnan(range_mv)
        self.is_flat = range_mv < _FLAT_MV
        # Such leads become exactly zero. They then have no beats and no power, so each index is 0.
        is_unusable = self.has_gap | self.is_flat
        signal = np.where(is_unusable[:, None], 0.0, filled)
        self.signal, self.fs = _beats.resampled(signal, record.fs)

    @cached_property
    def without_baseline(self) -> Signal:
        """The leads after the high-pass filter."""
        return _beats.high_passed(self.signal)

    @cached_property
    def beats(self) -> _beats.Beats:
        """The first detector's beats in each lead."""
        return _beats.beats_by_slope(self.signal, self.without_baseline)

    @cached_property
    def power(self) -> Floats:
        """The power of each lead at each frequency of its Fourier transform."""
        return np.asarray(np.abs(np.fft.rfft(self.signal)) ** 2)

    def bsqi(self) -> PerLead:
        """Compare the two detectors in each lead."""
        other_beats = _beats.beats_by_length(self.signal)
        return _agreement(self.beats, other_beats).diagonal().copy()

    def isqi(self) -> PerLead:
        """Compare each lead with the other lead that agrees best."""
        agreement = _agreement(self.beats, self.beats)
        np.fill_diagonal(agreement, 0)  # a lead cannot confirm itself
        return np.asarray(agreement.max(axis=1))

    def standard_moment(self, order: int) -> PerLead:
        """Compute each lead's skewness (order 3) or kurtosis (order 4)."""
        deviation = self.without_baseline - self.without_baseline.mean(axis=1, keepdims=True)
        squared = deviation**2
        # NumPy squares quickly, but takes many times longer for a third or fourth power.
        moment = (squared * deviation ** (order - 2)).mean(axis=1)
        return _ratio(moment, squared.mean(axis=1) ** (order / 2))

    def psqi(self) -> PerLead:
        """Find the share of the power above 5 Hz that is in the QRS band."""
        return _ratio(self.band_power(5, 15), self.band_power(5, 40))

    def bassqi(self) -> PerLead:
        """Find the share of the power that is above the baseline's band."""
        return _ratio(self.band_power(1, 40), self.band_power(0, 40))

    def band_power(self, low_hz: float, high_hz: float) -> PerLead:
        """Add up each lead's power from `low_hz` to just under `high_hz`."""
        # Rounded, or a frequency on the edge of a band could fall on either side of it.
        hz = np.fft.rfftfreq(self.signal.shape[1], 1 / self.fs).round(9)
        return np.asarray(self.power[:, (hz >= low_hz) & (hz < high_hz)].sum(axis=1))

    @cached_property
    def template_match(self) -> PerLead:
        """How well the beats of each lead match their average."""
        leads = zip(self.without_baseline, self.beats, strict=True)
        return np.array([_match_in_lead(lead, beats) for lead, beats in leads])


def _agreement(first: _beats.Beats, second: _beats.Beats) -> Floats:
    """Divide the beats in both lists by the beats in either, for every pair of lists.

    The result has a row for each list of `first`, and a column for each list of `second`.
    """
    # One beat may be close to two of the other list. The smaller count takes it only once.
    in_both = np.minimum(_confirmed(first, second), _confirmed(second, first).T)
    in_either = np.add.outer(list(map(len, first)), list(map(len, second))) - in_both
    return _ratio(in_both, in_either)


def _confirmed(lists: _beats.Beats, others: _beats.Beats) -> Floats:
    """Count the beats of each list (row) that are within 150 ms of a beat of each other list."""
    rows, samples = _beats.in_one_list(lists)
    other_rows, other_samples = _beats.in_one_list(others)
    length = max(samples.max(initial=0), other_samples.max(initial=0)) + 1
    is_near = np.zeros((length, len(others)), dtype=bool)
    is_near[_beats.around(other_samples, _SAME_BEAT_SAMPLES, length), other_rows[:, None]] = True
    is_in_list = rows == np.arange(len(lists))[:, None]
    return np.asarray(is_in_list.astype(float) @ is_near[samples])


def _match_in_lead(lead: Floats, beats: Ints) -> float:
    """Find the mean correlation of one lead's whole beats with their average."""
    if len(beats) < 2:
        return 0.0
    half = int(median(np.diff(beats).tolist())) // 2  # for so few, NumPy's median is slower
    whole = beats[(beats >= half) & (beats + half < len(lead))]
    if len(whole) < 2:  # a single beat would match itself perfectly
        return 0.0
    shapes = lead[whole[:, None] + np.arange(-half, half + 1)]
    shapes -= shapes.mean(axis=1, keepdims=True)
    template = shapes.sum(axis=0)  # a correlation is the same for the sum as for the average
    sizes = np.sqrt(np.vecdot(shapes, shapes) * (template @ template))
    mean_correlation = float(_ratio(shapes @ template, sizes).sum()) / len(whole)
    return min(max(mean_correlation, 0.0), 1.0)


def _ratio(part: Floats, whole: Floats) -> Floats:
    """Divide, and give 0 where there is nothing to divide by."""
    return np.asarray(np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0))
