"""What the methods share: checking that a record suits them, and wording their findings."""

import math
from collections.abc import Collection, Iterable, Sequence
from numbers import Real

import numpy as np

from ecgqlib._errors import ECGError, require_size
from ecgqlib._findings import when, with_caution
from ecgqlib._types import Mask
from ecgqlib.assessment import Finding
from ecgqlib.dsp import joined_runs
from ecgqlib.record import Record

__all__ = ["check_limits", "findings_from", "leads_of", "require", "with_caution"]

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


def leads_of(record: Record, findings: Iterable[Finding]) -> tuple[str, ...]:
    """The leads that the findings name, in the record's order."""
    named = {finding.lead for finding in findings}
    return tuple(lead for lead in record.leads if lead in named)
