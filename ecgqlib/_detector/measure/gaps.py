"""Deal with missing samples: fill in a few, and cut out a longer stretch, which is a gap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Floats, Ints, Mask, Signal, Turns
from ecgqlib.dsp import drop_short_runs

GAP_S = 0.05  # anything shorter hides no wave
_ENOUGH_S = 3.0  # a lead needs this much of a window to be judged in it
SHORTEST_TURN_S = 1.5  # or this much, if the leads were recorded in turn
_LARGEST_MV = 1e4  # far beyond any amplifier; clipping here keeps the sums finite


@dataclass(frozen=True)
class Part:
    """The leads of a window that have the same gaps, with those gaps cut out."""

    rows: Ints  # the row of each lead in the window
    samples: Ints  # the sample number of each column in the window
    signal: Signal


def split_at_gaps(
    signal: Signal, fs: float, waiting: Mask | None = None
) -> tuple[list[Part], Mask | None]:
    """Group the leads that can be judged by their gaps.

    Gives the parts, and a (leads, samples) mask of the gaps. A window with no missing or extreme
    sample is one part, and has no mask.
    """
    sample_numbers = np.arange(signal.shape[1])
    if -_LARGEST_MV < signal.min() <= signal.max() < _LARGEST_MV:  # false with any NaN
        return [Part(np.arange(len(signal)), sample_numbers, signal)], None

    is_missing = np.isnan(signal)
    gaps = _find_gaps(is_missing, fs)
    has_enough = (~gaps).sum(axis=1) >= _samples_needed(fs, waiting)
    filled = np.clip(signal, -_LARGEST_MV, _LARGEST_MV)
    rows_by_gaps: dict[bytes, list[int]] = {}
    for row in np.flatnonzero(has_enough).tolist():
        missing, known = sample_numbers[is_missing[row]], sample_numbers[~is_missing[row]]
        filled[row, missing] = np.interp(missing, known, filled[row, known])
        rows_by_gaps.setdefault(gaps[row].tobytes(), []).append(row)

    parts = []
    for rows in rows_by_gaps.values():
        kept = sample_numbers[~gaps[rows[0]]]
        parts.append(Part(np.array(rows), kept, _close_gaps(filled[rows], kept)))
    return parts, gaps


def waiting_mask(turns: Turns, leads: Sequence[str], start: int, stop: int, fs: float) -> Mask:
    """Mark where each lead waits for its turn to be recorded, from sample `start` to `stop`."""
    waiting = np.ones((len(leads), stop - start), dtype=bool)
    for row, lead in enumerate(leads):
        for from_s, to_s in turns[lead]:
            first = max(round(from_s * fs) - start, 0)
            last = max(round(to_s * fs) - start, 0)
            waiting[row, first:last] = False
    return waiting


def leads_on_turn(signal: Signal, fs: float, waiting: Mask) -> Ints:
    """Find the rows of the leads that were recorded for long enough in this window."""
    was_recorded = ~waiting | ~np.isnan(signal)
    return np.flatnonzero(was_recorded.sum(axis=1) >= SHORTEST_TURN_S * fs)


def _find_gaps(is_missing: Mask, fs: float) -> Mask:
    """Mark the stretches of missing samples that are too long to fill in."""
    gaps = drop_short_runs(is_missing, GAP_S * fs)
    # If most samples had to be filled in, we would judge our own guesses. Such a lead is all gap.
    to_fill = (is_missing & ~gaps).sum(axis=1)
    known = (~is_missing).sum(axis=1)
    gaps[to_fill > known] = True
    return gaps


def _samples_needed(fs: float, waiting: Mask | None) -> float | Floats:
    """Find how many samples a lead needs. One that is recorded in turn needs half of its turn."""
    if waiting is None:
        return _ENOUGH_S * fs
    half_a_turn: Floats = (~waiting).sum(axis=1) / 2
    return np.clip(half_a_turn, SHORTEST_TURN_S * fs, _ENOUGH_S * fs)


def _close_gaps(filled: Signal, kept: Ints) -> Signal:
    """Keep only some columns, and shift what follows a gap so that the two sides meet."""
    first_mv = filled[:, :1]
    steps_mv = np.diff(filled, prepend=first_mv)
    return np.asarray(first_mv + steps_mv[:, kept].cumsum(axis=1))
