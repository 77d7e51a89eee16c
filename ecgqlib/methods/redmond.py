"""Three masks mark the spoilt samples of one lead; what is left, if long enough, is useful.

Redmond, Lovell, Basilakis and Celler, IEEE EMBC 2008. Notebook 02 explains each step.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.ndimage import convolve1d
from scipy.signal import butter, ellip, iirdesign, iirnotch, sosfilt, sosfilt_zi, tf2sos

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Mask, PerLead, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.dsp import drop_short_runs, joined_runs, longest_run
from ecgqlib.methods._common import check_limits, findings_from, require, with_caution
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

_Filter = Callable[[Signal], Signal]

_COUNT_MV = 10 / 4096  # one step of the paper's converter: 12 bits over ±5 mV


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The values printed in section II. A count is 10/4096 mV, whatever recorded the ECG."""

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


@dataclass(frozen=True, kw_only=True)
class Masks:
    """Each is shaped (leads, samples), and True where a sample is spoilt."""

    rail: Mask  #: dilated
    high_frequency: Mask
    low_power: Mask  #: trimmed
    final: Mask
    fs: float


@dataclass(frozen=True, kw_only=True)
class Quality:
    """The paper's five quality measures."""

    useful_percent: PerLead
    high_frequency_percent: PerLead
    rail_percent: PerLead
    low_power_percent: PerLead
    longest_useful_s: PerLead


@dataclass(frozen=True)
class Measurements:
    """All that the masks need to know of each sample."""

    at_rail: Mask
    high_counts: Floats
    band_counts: Floats
    fs: float


def masks(record: Record, limits: Thresholds = PRINTED) -> Masks:
    """The masks of every lead, each lead on its own."""
    return decide(measure(record, limits), limits)


def quality(marked: Masks) -> Quality:
    """Section II.D: how much each mask covers, and what is left."""
    return Quality(
        useful_percent=100 * (~marked.final).mean(axis=1),
        high_frequency_percent=100 * marked.high_frequency.mean(axis=1),
        rail_percent=100 * marked.rail.mean(axis=1),
        low_power_percent=100 * marked.low_power.mean(axis=1),
        longest_useful_s=longest_run(~marked.final) / marked.fs,
    )


def assess(record: Record, limits: Thresholds = PRINTED) -> Assessment:
    """Judge lead I, or the only lead. The score is its useful share, and 0 is unacceptable."""
    if len(record.leads) > 1 and "I" not in record.leads:
        raise ECGError(
            "The redmond method judges lead I or a record's only lead, and this ECG has "
            f"{', '.join(record.leads)}. Choose one, as record.pick([{record.leads[0]!r}])."
        )
    lead = record.pick(["I"]) if len(record.leads) > 1 else record
    marked = masks(lead, limits)
    useful = float((~marked.final).mean())
    return Assessment(
        method="redmond",
        acceptable=useful > 0,
        score=useful,
        bad_leads=() if useful > 0 else lead.leads,
        findings=with_caution(_findings(lead, marked, limits), lead.leads),
    )


def _at_rail(signal: Signal, limits: Thresholds) -> Mask:
    """The samples within the margin of either rail, or beyond it."""
    return np.abs(signal) >= (1 - limits.rail_margin) * limits.rail_mv


def _dilate(mask: Mask, samples: int) -> Mask:
    """Widen every run by so many samples on each side."""
    wide = np.zeros_like(mask)
    for row, start, stop in zip(*joined_runs(mask, 2 * samples), strict=True):
        wide[row, max(start - samples, 0) : stop + samples] = True
    return wide


def _zero_phase(sos: Floats) -> _Filter:
    """SciPy's sosfiltfilt, which spends most of a call on a starting state that never changes."""
    settled = sosfilt_zi(sos)[:, None]
    pad = 3 * (2 * len(sos) + 1 - min((sos[:, 2] == 0).sum(), (sos[:, 5] == 0).sum()))

    def there_and_back(signal: Signal) -> Signal:
        before, after = signal[:, pad:0:-1], signal[:, -2 : -pad - 2 : -1]
        signal = np.hstack([2 * signal[:, :1] - before, signal, 2 * signal[:, -1:] - after])
        for _ in range(2):
            signal = sosfilt(sos, signal, zi=settled * signal[:, :1])[0][:, ::-1]
        return signal[:, pad:-pad]

    return there_and_back


@cache
def _high_pass(fs: float, mains_hz: float) -> _Filter:
    """A notch at the mains frequency, then the paper's elliptic filter."""
    notch = tf2sos(*iirnotch(mains_hz, Q=30, fs=fs))
    elliptic = ellip(5, rp=0.5, rs=80, Wn=40, btype="highpass", fs=fs, output="sos")
    return _zero_phase(np.vstack([notch, elliptic]))


@cache
def _band_pass(fs: float) -> _Filter:
    """3 dB down at 0.7 and 33 Hz, and at least 60 dB down from 50 Hz."""
    lower_edge = butter(2, 0.7, btype="highpass", fs=fs, output="sos")
    upper_edge = iirdesign(33, 50, gpass=3, gstop=60, ftype="cheby2", fs=fs, output="sos")
    return _zero_phase(np.vstack([lower_edge, upper_edge]))


def _envelope_counts(signal: Signal, fs: float) -> Floats:
    """Square, average under a Hamming window of 0.05 s, and take the root."""
    window = np.hamming(2 * int(0.025 * fs) + 1)  # an odd length has a centre, so nothing shifts
    return np.asarray(np.sqrt(convolve1d(signal**2, window / window.sum())) / _COUNT_MV)


def _filtered(record: Record, limits: Thresholds) -> tuple[Signal, Signal]:
    """The high band and the ECG's band of what the paper's converter would have recorded."""
    clipped = np.clip(record.signal, -limits.rail_mv, limits.rail_mv)
    return _high_pass(record.fs, limits.mains_hz)(clipped), _band_pass(record.fs)(clipped)


def measure(record: Record, limits: Thresholds = PRINTED) -> Measurements:
    """The slow part. Of the limits it uses the rail, its margin and the mains frequency."""
    require(record, "redmond", min_s=max(limits.min_useful_s, 1), min_hz=125)
    high, band = (_envelope_counts(signal, record.fs) for signal in _filtered(record, limits))
    return Measurements(_at_rail(record.signal, limits), high, band, record.fs)


def decide(measured: Measurements, limits: Thresholds = PRINTED) -> Masks:
    """The quick part: three masks, and their union with the short gaps filled."""
    fs = measured.fs
    rail = _dilate(measured.at_rail, round(limits.dilation_s * fs))
    high = measured.high_counts > limits.high_counts
    low = drop_short_runs(measured.band_counts < limits.low_counts, round(limits.min_low_s * fs))
    useful = drop_short_runs(~(rail | high | low), round(limits.min_useful_s * fs))
    return Masks(rail=rail, high_frequency=high, low_power=low, final=~useful, fs=fs)


def _findings(record: Record, marked: Masks, limits: Thresholds) -> tuple[Finding, ...]:
    """Together they cover the final mask, and nothing else."""
    rail = f"is within {limits.dilation_s:g} s of reaching ±{limits.rail_mv:g} mV"
    # Bursts are joined only across gaps that are lost anyway, so one finding tells of many.
    join_s = min(1.0, limits.min_useful_s / 2)
    found = [
        *findings_from(record, marked.rail, "saturated", rail),
        *findings_from(record, marked.high_frequency, "noise", "has fast noise", join_s),
        *findings_from(record, marked.low_power, "flat", "has almost no signal"),
    ]
    unexplained = marked.final.copy()
    for finding in found:
        during = slice(round(finding.start * record.fs), round(finding.end * record.fs))
        unexplained[record._row(str(finding.lead)), during] = False
    what = f"has a stretch too short to use (under {limits.min_useful_s:g} s)"
    found += findings_from(record, unexplained, "short", what)
    return tuple(sorted(found, key=lambda finding: finding.start))
