"""What the methods share: checks of their input, and findings made from their masks."""

import math
from collections.abc import Collection, Iterable, Sequence
from numbers import Real

import numpy as np

from ecgqlib._errors import ECGError, require_size
from ecgqlib._findings import when
from ecgqlib._types import Mask
from ecgqlib.assessment import Finding
from ecgqlib.dsp import joined_runs
from ecgqlib.record import Record


def require(
    record: Record, method: str, *, min_s: float, min_hz: float, leads: Sequence[str] = ()
) -> None:
    """Refuse a record that lacks a lead, is too short, has too low a rate, or has gaps.

    None of the papers says what to do with missing samples.
    """
    missing = [lead for lead in leads if lead not in record.leads]
    if missing:
        noun = "lead" if len(leads) == 1 else "leads"
        raise ECGError(
            f"The {method} method needs {len(leads)} named {noun}, and this "
            f"ECG lacks {', '.join(missing)}. Name them if they are there, or use another method."
        )
    require_size(record.duration_s, record.fs, method, min_s=min_s, min_hz=min_hz)
    if np.isnan(record.signal).any():
        raise ECGError(
            f"The {method} method cannot judge missing samples (NaN). "
            "Cut out a stretch without any, or use another method."
        )


def check_limits(limits: object, signed: Collection[str] = ()) -> None:
    """Refuse a threshold that is not a finite number, or is negative but not named in `signed`."""
    for name, value in vars(limits).items():
        if not (isinstance(value, Real | np.bool_) and math.isfinite(value)):
            raise ECGError(f"{name} is {value!r}. Give a finite number.")
        if value < 0 and name not in signed:
            raise ECGError(f"{name} is {value}. Give a finite number, zero or more.")


def findings_from(
    record: Record, mask: Mask, code: str, what: str, join_s: float = 0.0
) -> list[Finding]:
    """Make a finding for each run of True in a mask of shape (leads, samples).

    With `what="is flat"`, a message reads "V3 is flat from 4.0 to 6.1 s." Runs in one lead that are
    at most `join_s` seconds apart make one finding.
    """
    rows, starts, stops = joined_runs(mask, join_s * record.fs)
    findings = []
    for row, start, stop in zip(rows, starts, stops, strict=True):
        lead = record.leads[row]
        start_s = float(start / record.fs)
        end_s = float(stop / record.fs)
        message = f"{lead} {what} {when(start_s, end_s)}."
        findings.append(Finding(code, lead, start_s, end_s, message))
    return findings


def leads_of(record: Record, findings: Iterable[Finding]) -> tuple[str, ...]:
    """List the leads that the findings name, in the record's order."""
    named = {finding.lead for finding in findings}
    return tuple(lead for lead in record.leads if lead in named)
