"""Words for findings, which the papers' methods, the detector and the reports all use."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ecgqlib.assessment import _CAUTION, Finding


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
