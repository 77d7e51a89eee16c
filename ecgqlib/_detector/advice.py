"""Faults, worded as what to do."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ecgqlib._findings import when, with_caution
from ecgqlib._leads import CHEST_LEADS, STANDARD_LEADS
from ecgqlib._types import Span
from ecgqlib.assessment import Finding

PAUSE_S = 3.0  # without a beat in any lead; anything shorter may be a slow heart


class Fault(NamedTuple):
    code: str
    lead: str | None
    start: float
    end: float


# What a lead shows, and what to do besides checking its electrode.
_WORDS = {
    "flat": ("is flat", ""),
    "saturated": ("is off the scale", ""),
    "drift": ("wanders", "keep still, and "),
    "amplitude": ("is not the size of an ECG", "check the unit, and "),
    "spikes": ("jumps", "keep the cable still, and "),
    "noise": ("is noisy", "relax the muscles, and "),
    "mains": ("has mains hum", "move away from chargers and cables, and "),
    "not-ecg": ("is not like an ECG", ""),
}
_WHOLE_RECORD = {
    "amplitude": "No lead is near the size of an ECG {}: check that the unit is millivolts.",
    "not-ecg": "No heartbeat shows {}: check that this is an ECG and that the electrodes are on.",
    "rhythm": "The trace is unusual {}, and this may be the heart rather than the recording. "
    "Someone who is unwell needs help first.",
    "swap-ra-la": "The two arm wires look swapped {}: check them.",
    "swap-ra-ll": "The right arm and left leg wires look swapped {}: check them.",
    "swap-la-ll": "The left arm and left leg wires look swapped {}: check them.",
    "swap-ra-rl": "The right arm and right leg (neutral) wires look swapped {}: check them.",
}
# Each limb electrode is in two of I, II and III, and leaves the third alone.
_ELECTRODE_SPARING = {"III": "right arm (RA)", "II": "left arm (LA)", "I": "left leg (LL)"}


def join(spans: Iterable[Span], within_s: float) -> list[Span]:
    """Spans in order of time, with those that touch or nearly touch made one."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1] + within_s + 1e-6:
            start, before = joined.pop()
            end = max(end, before)
        joined.append((round(float(start), 6), round(float(end), 6)))
    return joined


def advise(faults: Iterable[Fault], leads: Sequence[str]) -> tuple[Finding, ...]:
    """Findings about the whole record first, and then by lead and time."""
    spans: dict[tuple[str, str | None], list[Span]] = {}
    for fault in faults:
        spans.setdefault((fault.code, fault.lead), []).append((fault.start, fault.end))
    merged = [
        Fault(code, lead, *span)
        for (code, lead), each in spans.items()
        for span in join(each, 0 if code in ("gap", "not-ecg") else 0.3)
        if (code, lead) != ("not-ecg", None) or span[1] - span[0] >= PAUSE_S - 1e-6
    ]
    if not merged:
        return ()
    place = {lead: row for row, lead in enumerate([None, *leads])}
    merged.sort(key=lambda fault: (place[fault.lead], fault.start))

    def limbs_with(codes: Collection[str]) -> dict[str, list[Span]]:
        return {
            lead: join([(f.start, f.end) for f in merged if f.lead == lead and f.code in codes], 0)
            for lead in _ELECTRODE_SPARING
            if lead in leads
        }

    # A limb electrode that is off can flatten other leads, but one that is only noisy cannot.
    spoilt, dead = limbs_with(_WORDS), limbs_with(("flat", "saturated"))
    findings = (Finding(*f, _message(f, dead if f.code == "flat" else spoilt)) for f in merged)
    return with_caution(findings, leads)


def _message(fault: Fault, spoilt: dict[str, list[Span]]) -> str:
    time = when(fault.start, fault.end)
    if fault.lead is None:
        return _WHOLE_RECORD[fault.code].format(time)
    if fault.code == "gap":
        return f"{fault.lead} has no samples {time}: check the link to the recorder."
    shows, remedy = _WORDS[fault.code]
    return f"{fault.lead} {shows} {time}: {remedy}check {_electrode(fault, spoilt)}."


def _electrode(fault: Fault, spoilt: dict[str, list[Span]]) -> str:
    """The limb electrode that would spoil two of I, II and III at this time, if there is one."""
    if fault.lead not in STANDARD_LEADS:
        return "its electrodes"
    on_chest = fault.lead in CHEST_LEADS

    def share_spoilt(spans: list[Span]) -> float:
        # In order and apart, so a long recording's many spans need not all be looked at.
        first = bisect_right(spans, fault.start, key=lambda span: span[1])
        near = spans[first : bisect_left(spans, fault.end, key=lambda span: span[0])]
        overlap_s = sum(min(end, fault.end) - max(start, fault.start) for start, end in near)
        return overlap_s / (fault.end - fault.start)

    shares = sorted((share_spoilt(spans), lead) for lead, spans in spoilt.items())
    if len(shares) == 3 and shares[0][0] < 0.2 and shares[1][0] >= 0.4:
        # Chest leads are measured against the limbs, so they share a limb's trouble.
        return f"the {_ELECTRODE_SPARING[shares[0][1]]} electrode" + " first" * on_chest
    return "that electrode" if on_chest else "the limb electrodes"
