"""What the methods share: checking that a record suits them, and wording their findings."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from numbers import Real

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._types import Mask
from ecgqlib.assessment import _CAUTION, Finding
from ecgqlib.dsp import joined_runs
from ecgqlib.record import Record

_NUMBERS = (float, int, Real, np.bool_)  # the first two only because they are quicker to tell

# Until a block this large has been freed, Linux's allocator hands memory back after every record
# and fetches it again for the next, which costs a fifth of a method's time.
np.empty(4 * 2**20, np.uint8)


def require(
    record: Record, method: str, *, min_s: float, min_hz: float, leads: Sequence[str] = ()
) -> None:
    """Refuse a record that lacks what a paper's method needs. No paper provides for gaps."""
    missing = [lead for lead in leads if lead not in record.leads]
    if missing:
        raise ECGError(
            f"The {method} method needs {len(leads)} named lead{'s' * (len(leads) > 1)}, and this "
            f"ECG lacks {', '.join(missing)}. Name them if they are there, or use another method."
        )
    require_size(record.duration_s, record.fs, method, min_s=min_s, min_hz=min_hz)
    if np.isnan(record.signal).any():
        raise ECGError(
            f"The {method} method cannot judge missing samples (NaN). "
            "Cut out a stretch without any, or use another method."
        )


def require_size(duration_s: float, fs: float, method: str, *, min_s: float, min_hz: float) -> None:
    if round(duration_s, 6) < min_s:
        raise ECGError(
            f"The {method} method needs at least {min_s:g} s, and this ECG lasts "
            f"{duration_s:g} s. Record for longer, or check the sampling rate."
        )
    if round(fs, 3) < min_hz:
        raise ECGError(
            f"The {method} method needs at least {min_hz:g} Hz, and this ECG has {fs:g} Hz. "
            "Check the sampling rate, or record at a higher one."
        )


def check_limits(limits: object, signed: Collection[str] = ()) -> None:
    """Refuse thresholds that are not finite numbers, or that are negative and not `signed`."""
    for name, value in vars(limits).items():
        if not (isinstance(value, _NUMBERS) and math.isfinite(value)):
            raise ECGError(f"{name} is {value!r}. Give a finite number.")
        if value < 0 and name not in signed:
            raise ECGError(f"{name} is {value}. Give a finite number, zero or more.")


def findings_from(
    record: Record, mask: Mask, code: str, what: str, join_s: float = 0.0
) -> list[Finding]:
    """A finding for each run in a (leads, samples) mask: "V3 <what> from 4.0 to 6.1 s."."""
    findings = []
    for row, first, stop in zip(*joined_runs(mask, join_s * record.fs), strict=True):
        lead, start, end = record.leads[row], float(first / record.fs), float(stop / record.fs)
        findings.append(Finding(code, lead, start, end, f"{lead} {what} {when(start, end)}."))
    return findings


def with_caution(findings: Iterable[Finding], leads: Sequence[str]) -> tuple[Finding, ...]:
    """Wherever no heartbeat shows, or all of `leads` are flat at once, it may be the heart."""
    listed = list(findings)
    cautioned = {row for row, f in enumerate(listed) if (f.code, f.lead) == ("not-ecg", None)}
    silent_until_s, open_flats = dict.fromkeys(leads, 0.0), []
    for row, found in sorted(enumerate(listed), key=lambda pair: pair[1].start):
        if found.code in ("flat", "gap") and found.lead in silent_until_s:
            silent_until_s[found.lead] = max(silent_until_s[found.lead], found.end)
            open_flats += [row] * (found.code == "flat")
            open_flats = [each for each in open_flats if listed[each].end > found.start]
            if min(silent_until_s.values()) > found.start:  # gaps alone are not the heart's doing
                cautioned.update(open_flats[-1:])
    for row in cautioned:
        listed[row] = replace(listed[row], message=f"{listed[row].message} {_CAUTION}")
    return tuple(listed)


def when(start_s: float, end_s: float) -> str:
    """A stretch of time in words; past ten minutes, as hours, minutes and seconds."""
    if end_s > 600:
        start, end = clock(start_s), clock(end_s)
        return f"at {start}" if start == end else f"from {start} to {end}"
    start, end = f"{start_s:.1f}", f"{end_s:.1f}"
    return f"at {start} s" if start == end else f"from {start} to {end} s"


def clock(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def leads_of(record: Record, findings: Iterable[Finding]) -> tuple[str, ...]:
    """The leads that the findings name, in the record's order."""
    named = {finding.lead for finding in findings}
    return tuple(lead for lead in record.leads if lead in named)
