"""Words for findings, which the papers' methods, the detector and the reports all use."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ecgqlib.assessment import _CAUTION, Finding

_CLOCK_FROM_S = 600  # later times are easier to read as hours, minutes and seconds


def with_caution(findings: Iterable[Finding], leads: Sequence[str]) -> tuple[Finding, ...]:
    """Add the caution about the heart to the findings whose cause may be a stopped heart.

    That is so wherever no heartbeat shows, or all of `leads` are flat at once.
    """
    listed = list(findings)
    needs_caution = _findings_that_complete_a_flat_line(listed, leads)
    for index, finding in enumerate(listed):
        says_no_heartbeat = finding.code == "not-ecg" and finding.lead is None
        if says_no_heartbeat or index in needs_caution:
            listed[index] = replace(finding, message=f"{finding.message} {_CAUTION}")
    return tuple(listed)


def _findings_that_complete_a_flat_line(findings: list[Finding], leads: Sequence[str]) -> set[int]:
    """Find each moment from which every lead is flat or has a gap.

    Gives the index of the flat finding that began last before each such moment. Gaps alone give
    none, because the heart cannot cause a gap.
    """
    found = set()
    silent_until_s = dict.fromkeys(leads, 0.0)
    still_flat: list[int] = []
    for index in sorted(range(len(findings)), key=lambda index: findings[index].start):
        finding = findings[index]
        if finding.code not in ("flat", "gap") or finding.lead not in silent_until_s:
            continue
        silent_until_s[finding.lead] = max(silent_until_s[finding.lead], finding.end)
        if finding.code == "flat":
            still_flat.append(index)
        still_flat = [earlier for earlier in still_flat if findings[earlier].end > finding.start]
        all_are_silent = min(silent_until_s.values()) > finding.start
        if all_are_silent and still_flat:
            found.add(still_flat[-1])
    return found


def when(start_s: float, end_s: float) -> str:
    """Put a stretch of time into words, such as "from 4.0 to 6.1 s" or "at 0:17:35"."""
    if end_s > _CLOCK_FROM_S:
        start, end = clock(start_s), clock(end_s)
        return f"at {start}" if start == end else f"from {start} to {end}"
    start, end = f"{start_s:.1f}", f"{end_s:.1f}"
    return f"at {start} s" if start == end else f"from {start} to {end} s"


def clock(time_s: float) -> str:
    """Write a time as hours, minutes and seconds, such as "0:17:35"."""
    minutes, seconds = divmod(round(time_s), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}"
