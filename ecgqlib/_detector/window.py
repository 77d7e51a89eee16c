"""The verdict on one window, with its reasons."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ecgqlib._detector.advice import PAUSE_S, Fault
from ecgqlib._detector.bands import FRAME_S
from ecgqlib._detector.features import Features, measure
from ecgqlib._detector.gaps import GAP_S, Part, split_at_gaps
from ecgqlib._detector.locate import (
    has_wrong_scale,
    locate,
    main_trouble,
    share_covered,
    silent_frames,
)
from ecgqlib._detector.look import Look, look_at
from ecgqlib._detector.model import (
    LOST_LEAD_RISK,
    Detector,
    chance_acceptable,
    chance_of_rhythm,
    is_bad_lead,
    is_lost,
)
from ecgqlib._detector.swaps import find_swap
from ecgqlib._leads import LIMB_LEADS
from ecgqlib._types import Ints, Mask, Signal, Span
from ecgqlib.dsp import drop_short_runs, joined_runs, runs, spans_s
from ecgqlib.methods._refit import select

# What stands for a lead with too few samples to judge.
_ABSENT = {
    "risk": LOST_LEAD_RISK, "no heartbeat": 1, "ventricular": 0, "lost share": 1, "flat share": 0,
}  # fmt: skip


@dataclass(frozen=True)
class Window:
    chance: float | None  # of being acceptable; None if too few samples are there to judge
    bad_leads: Mask
    faults: list[Fault]
    usable: list[Span]


def judge_window(
    signal: Signal,
    fs: float,
    leads: Sequence[str],
    start_s: float,
    detector: Detector,
    waiting: Mask | None = None,
) -> Window:
    """`waiting` marks where a lead has no samples only because it was not its turn."""
    whole = start_s, start_s + signal.shape[1] / fs
    parts, gaps = split_at_gaps(signal, fs, waiting)
    faults, with_samples = (
        ([], [whole]) if gaps is None else _gaps(gaps, waiting, leads, fs, start_s)
    )
    if not parts:
        return Window(None, np.ones(len(leads), dtype=bool), faults, [])

    looks = [look_at(part.signal, fs) for part in parts]
    facts = _facts_by_lead(parts, looks, len(leads), detector)
    risk, no_beat = facts["risk"], facts["no heartbeat"]
    wrong_scale = all(map(has_wrong_scale, looks))
    if (rhythm := float(chance_of_rhythm(facts))) > 0.5 and not wrong_scale:
        # Every other finding assumes distinct beats, and would blame the electrodes for their lack.
        chance = max(float(chance_acceptable(risk, facts)), rhythm)
        flat = looks[0].flat & looks[0].flat.all(axis=0) & (len(parts) == 1)
        if flat.any():  # a stretch with every lead flat is no rhythm, and keeps its own finding
            faults += _placed(
                {"flat": flat}, parts[0], [leads[r] for r in parts[0].rows], fs, start_s
            )
            faults += _placed({"rhythm": ~flat[:1]}, parts[0], [None], fs, start_s)
        else:
            faults.append(Fault("rhythm", None, *whole))
        return Window(chance, is_lost(facts), faults, with_samples)

    pauses = _pauses(parts[0], looks[0], fs, start_s) if len(parts) == 1 else []
    # A long pause makes every lead look small, which is no fault of theirs.
    paused = any(pause.end - pause.start >= PAUSE_S for pause in pauses)
    bad = np.ones(len(leads), dtype=bool)
    for part, look in zip(parts, looks, strict=True):
        names, has_beat = [leads[row] for row in part.rows], no_beat[part.rows] < 0.5
        masks = locate(look)
        covered = share_covered(look, masks)
        is_bad = is_bad_lead(
            risk[part.rows], select(facts, part.rows), covered > 0, alone=len(leads) == 1
        )
        bad[part.rows] = is_bad = is_bad | (no_beat.min() > 0.5)
        faults += _placed(masks, part, names, fs, start_s)
        # A limb lead that looks across the heart's axis is tiny by nature; no other lead is.
        tiny = (look.height_mv < 0.1) & [name not in LIMB_LEADS for name in names]
        unexplained = (is_bad | tiny) & (covered < np.where(has_beat, 0.01, 0.1))
        for row in np.flatnonzero(unexplained & (not paused)):
            first_s, last_s = start_s + (part.samples[[0, -1]] + [0, 1]) / fs
            code = main_trouble(look, int(row), has_beat=has_beat[row])
            faults.append(Fault(code, names[row], first_s, last_s))
        if swap := find_swap(look, names, ~is_bad, detector.wiring):
            faults.append(Fault(swap, None, *whole))
            if swap == "swap-ra-rl":  # the swap explains why II is empty, and no swap rejects
                risk[leads.index("II")] = 0
                faults = [fault for fault in faults if fault.lead != "II"]
    all_flat_at_once = waiting is None and all(look.flat.all() for look in looks)
    if no_beat.min() > 0.5 and not all_flat_at_once:
        faults = [fault for fault in faults if fault.code != "not-ecg"]  # once is enough
        faults.append(Fault("not-ecg", None, *whole))
    if wrong_scale:
        faults.append(Fault("amplitude", None, *whole))

    chance = float(chance_acceptable(risk, facts))
    if chance < 0.5 and not (faults or paused):  # doubt about the heartbeat alone can tip it
        faults.append(Fault("not-ecg", None, *whole))
    return Window(chance, bad, faults + pauses, with_samples if chance >= 0.5 else [])


def _pauses(part: Part, look: Look, fs: float, start_s: float) -> list[Fault]:
    """The long silences, and those at an edge, which the next window may make long."""
    if not (silent := silent_frames(look)).any():
        return []
    _, firsts, stops = runs(silent)
    frames = look.flat.shape[1]
    kept = (stops - firsts >= PAUSE_S / FRAME_S) | (firsts == 0) | (stops == frames)
    spans = _seconds(firsts[kept], stops[kept], frames, part, fs, start_s)
    return [Fault("not-ecg", None, *span) for span in spans]


def _gaps(
    gaps: Mask, waiting: Mask | None, leads: Sequence[str], fs: float, start_s: float
) -> tuple[list[Fault], list[Span]]:
    """A fault for each gap, and the stretches in which some lead has samples."""
    lost = gaps if waiting is None else drop_short_runs(gaps & ~waiting, GAP_S * fs)
    faults = [
        Fault("gap", leads[row], start_s + first / fs, start_s + stop / fs)
        for row, first, stop in zip(*runs(lost), strict=True)
    ]
    return faults, [(start_s + a, start_s + b) for a, b in spans_s(~gaps.all(axis=0), fs)]


def _facts_by_lead(
    parts: Sequence[Part], looks: Sequence[Look], leads: int, detector: Detector
) -> Features:
    facts: Features = {}
    for part, look in zip(parts, looks, strict=True):
        features = detector.with_kinds(measure(look))
        features["risk"] = detector.risks(features, alone=leads == 1)
        if len(part.rows) == leads:
            return {name: features[name] for name in _ABSENT}
        facts = facts or {name: np.full(leads, float(value)) for name, value in _ABSENT.items()}
        for name, values in facts.items():
            values[part.rows] = features[name]
    return facts


def _placed(
    masks: dict[str, Mask], part: Part, names: Sequence[str | None], fs: float, start_s: float
) -> Iterator[Fault]:
    for code, mask in masks.items():
        if np.count_nonzero(mask):
            rows, firsts, stops = joined_runs(mask, 5)
            spans = _seconds(firsts, stops, mask.shape[1], part, fs, start_s)
            for row, span in zip(rows.tolist(), spans, strict=True):
                yield Fault(code, names[row], *span)


def _seconds(
    firsts: Ints, stops: Ints, frames: int, part: Part, fs: float, start_s: float
) -> Iterator[Span]:
    """From frames of a part, whose gaps are closed, to seconds of the recording."""
    opens_s = start_s + part.samples[firsts * len(part.samples) // frames] / fs
    closes_s = start_s + (part.samples[stops * len(part.samples) // frames - 1] + 1) / fs
    return zip(opens_s.tolist(), closes_s.tolist(), strict=True)
