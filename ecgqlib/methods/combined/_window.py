"""The verdict on one window, with its reasons."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ecgqlib._leads import LIMB_LEADS
from ecgqlib._types import Floats, Ints, Mask, Signal
from ecgqlib.dsp import joined_runs, runs
from ecgqlib.methods.combined._advice import Fault, Span
from ecgqlib.methods.combined._features import Look, look_at, measure
from ecgqlib.methods.combined._gaps import Part, split_at_gaps
from ecgqlib.methods.combined._locate import has_wrong_scale, locate, main_trouble
from ecgqlib.methods.combined._model import LOST_LEAD_RISK, chance_acceptable, is_bad_lead, shipped
from ecgqlib.methods.combined._swaps import find_swap


@dataclass(frozen=True)
class Window:
    chance: float | None  # of being acceptable; None if too few samples are there to judge
    bad_leads: Mask
    faults: list[Fault]
    usable: list[Span]


def judge_window(signal: Signal, fs: float, leads: Sequence[str], start_s: float) -> Window:
    end_s = start_s + signal.shape[1] / fs
    parts, gaps = split_at_gaps(signal, fs)
    faults = [
        Fault("gap", leads[row], start_s + first / fs, start_s + stop / fs)
        for row, first, stop in (() if gaps is None else zip(*runs(gaps), strict=True))
    ]
    if not parts:
        return Window(None, np.ones(len(leads), dtype=bool), faults, [])

    alone = len(leads) == 1
    risk, no_beat = np.full(len(leads), LOST_LEAD_RISK), np.ones(len(leads))
    bad = np.ones(len(leads), dtype=bool)
    looks = [look_at(part.signal, fs) for part in parts]
    for part, look in zip(parts, looks, strict=True):
        chances = shipped().lead_chances(measure(look), alone=alone)
        risk[part.rows], no_beat[part.rows] = chances
        bad[part.rows] = is_bad_lead(*chances, look.flat.mean(axis=1), alone=alone)
    bad |= no_beat.min() > 0.5

    for part, look in zip(parts, looks, strict=True):
        names = [leads[row] for row in part.rows]
        has_beat = no_beat[part.rows] < 0.5
        faults += _explain(part, look, names, bad[part.rows], has_beat, fs, start_s)
        if swap := find_swap(look.bands, names, has_beat & ~bad[part.rows], shipped().wiring):
            faults.append(Fault(swap, None, start_s, end_s))
            if swap == "swap-ra-rl":  # the swap explains why II is empty, and no swap rejects
                risk[leads.index("II")] = 0
                faults = [fault for fault in faults if fault.lead != "II"]
    if no_beat.min() > 0.5 and not all(look.flat.all() for look in looks):
        faults = [fault for fault in faults if fault.code != "not-ecg"]  # once is enough
        faults.append(Fault("not-ecg", None, start_s, end_s))

    if all(map(has_wrong_scale, looks)):
        faults.append(Fault("amplitude", None, start_s, end_s))

    chance = float(1 - risk[0] if alone else chance_acceptable(risk, no_beat))
    if chance < 0.5 and not faults:  # doubt about the heartbeat can tip a record with no bad lead
        faults.append(Fault("not-ecg", None, start_s, end_s))
    usable = [(start_s, end_s)] if chance >= 0.5 else []
    if usable and gaps is not None:
        _, first, stop = runs(np.asarray(~gaps.all(axis=0)))
        usable = list(zip(_seconds(first, fs, start_s), _seconds(stop, fs, start_s), strict=True))
    return Window(chance, bad, faults, usable)


def _seconds(samples: Ints, fs: float, start_s: float) -> Floats:
    return np.asarray(start_s + np.divide(samples, fs))


def _explain(
    part: Part,
    look: Look,
    names: Sequence[str],
    bad: Mask,
    has_beat: Mask,
    fs: float,
    start_s: float,
) -> list[Fault]:
    """Each located fault, and a reason for every bad lead that those leave unexplained."""
    frames = look.flat.shape[1]
    edges = np.arange(frames + 1) * len(part.samples) // frames
    opens_s = _seconds(part.samples[edges[:-1]], fs, start_s)
    closes_s = _seconds(part.samples[edges[1:] - 1] + 1, fs, start_s)
    faults, covered = [], np.zeros(len(names))
    for code, mask in locate(look).items():
        if mask.any():
            covered += mask.mean(axis=1)
            for row, first, stop in zip(*joined_runs(mask, 5), strict=True):
                faults.append(Fault(code, names[row], opens_s[first], closes_s[stop - 1]))
    # A limb lead that looks across the heart's axis is tiny by nature; no other lead is.
    tiny = (look.height_mv < 0.1) & [name not in LIMB_LEADS for name in names]
    for row in np.flatnonzero((bad | tiny) & (covered < np.where(has_beat, 0.01, 0.1))).tolist():
        code = main_trouble(look, row, has_beat=has_beat[row])
        faults.append(Fault(code, names[row], opens_s[0], closes_s[-1]))
    return faults
