"""Turn the faults of a whole recording into findings that say what to do."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ecgqlib._findings import when, with_caution
from ecgqlib._leads import CHEST_LEADS, STANDARD_LEADS
from ecgqlib._types import Span
from ecgqlib.assessment import Finding

PAUSE_S = 3.0  # without a beat in any lead; anything shorter may be a slow heart
_JOIN_S = 0.3  # two stretches of one fault that are this close become one finding
_ROUNDING_S = 1e-6


class Fault(NamedTuple):
    """A finding that has no message yet. Its times are seconds of the recording."""

    code: str
    lead: str | None
    start: float
    end: float


# For each fault of one lead: what the lead shows, and what to do besides checking its electrode.
_LEAD_WORDS = {
    "flat": ("is flat", ""),
    "saturated": ("is off the scale", ""),
    "drift": ("wanders", "keep still, and "),
    "amplitude": ("is not the size of an ECG", "check the unit, and "),
    "spikes": ("jumps", "keep the cable still, and "),
    "noise": ("is noisy", "relax the muscles, and "),
    "mains": ("has mains hum", "move away from chargers and cables, and "),
    "not-ecg": ("is not like an ECG", ""),
}
# For each fault that belongs to no single lead: the message, with a place for the time.
_RECORD_MESSAGES = {
    "amplitude": "No lead is near the size of an ECG {}: check that the unit is millivolts.",
    "not-ecg": "No heartbeat shows {}: check that this is an ECG and that the electrodes are on.",
    "rhythm": "The trace is unusual {}, and this may be the heart rather than the recording. "
    "Someone who is unwell needs help first.",
    "swap-ra-la": "The two arm wires look swapped {}: check them.",
    "swap-ra-ll": "The right arm and left leg wires look swapped {}: check them.",
    "swap-la-ll": "The left arm and left leg wires look swapped {}: check them.",
    "swap-ra-rl": "The right arm and right leg (neutral) wires look swapped {}: check them.",
}
# Each limb electrode is part of two of the leads I, II and III. So if two of them have a fault, the
# cause is the electrode that the third lead does not use.
_ELECTRODE_NOT_IN = {"III": "right arm (RA)", "II": "left arm (LA)", "I": "left leg (LL)"}


def advise(faults: Iterable[Fault], leads: Sequence[str]) -> tuple[Finding, ...]:
    """Make the findings: those about the whole record first, and then by lead and time."""
    joined = _join_faults(faults)
    if not joined:
        return ()
    order = {lead: place for place, lead in enumerate([None, *leads])}
    joined.sort(key=lambda fault: (order[fault.lead], fault.start))

    any_fault_spans = _limb_lead_spans(joined, leads, _LEAD_WORDS)
    no_contact_spans = _limb_lead_spans(joined, leads, ("flat", "saturated"))
    findings = []
    for fault in joined:
        # A limb electrode that is off can make other leads flat, but one that is noisy cannot.
        limb_spans = no_contact_spans if fault.code == "flat" else any_fault_spans
        findings.append(Finding(*fault, message=_message(fault, limb_spans)))
    return with_caution(findings, leads)


def join_spans(spans: Iterable[Span], within_s: float) -> list[Span]:
    """Sort stretches of time, and join those that overlap or are at most `within_s` apart."""
    joined: list[Span] = []
    for start_s, end_s in sorted(spans):
        if joined and start_s <= joined[-1][1] + within_s + _ROUNDING_S:
            start_s, earlier_end_s = joined.pop()
            end_s = max(end_s, earlier_end_s)
        joined.append((round(float(start_s), 6), round(float(end_s), 6)))
    return joined


def _join_faults(faults: Iterable[Fault]) -> list[Fault]:
    """Join the faults of one kind and lead that continue each other, as from window to window."""
    spans_by_kind: dict[tuple[str, str | None], list[Span]] = {}
    for fault in faults:
        spans_by_kind.setdefault((fault.code, fault.lead), []).append((fault.start, fault.end))

    joined = []
    for (code, lead), spans in spans_by_kind.items():
        within_s = 0 if code in ("gap", "not-ecg") else _JOIN_S
        is_pause = code == "not-ecg" and lead is None
        for start_s, end_s in join_spans(spans, within_s):
            is_short_pause = is_pause and end_s - start_s < PAUSE_S - _ROUNDING_S
            if not is_short_pause:
                joined.append(Fault(code, lead, start_s, end_s))
    return joined


def _limb_lead_spans(
    faults: Sequence[Fault], leads: Sequence[str], codes: Collection[str]
) -> dict[str, list[Span]]:
    """Find when each of the leads I, II and III has a fault of these kinds."""
    spans_by_lead = {}
    for lead in _ELECTRODE_NOT_IN:
        if lead in leads:
            own = [fault for fault in faults if fault.lead == lead and fault.code in codes]
            spans_by_lead[lead] = join_spans([(fault.start, fault.end) for fault in own], 0)
    return spans_by_lead


def _message(fault: Fault, limb_spans: dict[str, list[Span]]) -> str:
    """Say what a fault is, when it happens, and what to do."""
    time = when(fault.start, fault.end)
    if fault.lead is None:
        return _RECORD_MESSAGES[fault.code].format(time)
    if fault.code == "gap":
        return f"{fault.lead} has no samples {time}: check the link to the recorder."
    shows, remedy = _LEAD_WORDS[fault.code]
    return f"{fault.lead} {shows} {time}: {remedy}check {_electrode_to_check(fault, limb_spans)}."


def _electrode_to_check(fault: Fault, limb_spans: dict[str, list[Span]]) -> str:
    """Name the electrode that most likely causes a fault."""
    if fault.lead not in STANDARD_LEADS:
        return "its electrodes"
    limb = _faulty_limb_electrode(fault, limb_spans)
    if fault.lead in CHEST_LEADS:
        # Chest leads are measured against the limbs, so a faulty limb electrode disturbs them too.
        return f"the {limb} electrode first" if limb else "that electrode"
    return f"the {limb} electrode" if limb else "the limb electrodes"


def _faulty_limb_electrode(fault: Fault, limb_spans: dict[str, list[Span]]) -> str | None:
    """Name a limb electrode, if just two of I, II and III are faulty at the time of this fault."""
    if len(limb_spans) < 3:
        return None
    shares = sorted((_share_overlapped(fault, spans), lead) for lead, spans in limb_spans.items())
    (least_share, cleanest_lead), (middle_share, _), _ = shares
    if least_share < 0.2 and middle_share >= 0.4:
        return _ELECTRODE_NOT_IN[cleanest_lead]
    return None


def _share_overlapped(fault: Fault, spans: list[Span]) -> float:
    """Find the share of a fault's time that sorted, separate spans cover."""
    # A long recording has thousands of spans. A binary search finds the few near this fault.
    first = bisect_right(spans, fault.start, key=lambda span: span[1])
    stop = bisect_left(spans, fault.end, key=lambda span: span[0])
    overlaps_s = (min(end, fault.end) - max(start, fault.start) for start, end in spans[first:stop])
    return sum(overlaps_s) / (fault.end - fault.start)
