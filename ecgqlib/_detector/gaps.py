"""Missing samples: a few are filled in, and a stretch of them is cut out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Ints, Mask, Signal, Turns
from ecgqlib.dsp import drop_short_runs

GAP_S = 0.05  # anything shorter hides no wave
_ENOUGH_S = 3.0  # of a window, to judge a lead by
SHORTEST_TURN_S = 1.5  # will do for a lead that was recorded for only a part of it
_ABSURD_MV = 1e4  # past any amplifier; clipping here keeps the sums finite


@dataclass(frozen=True)
class Part:
    """Leads with the same gaps, and their samples with those gaps closed."""

    rows: Ints
    samples: Ints  # where each column was in the window
    signal: Signal


def leads_on_turn(signal: Signal, fs: float, waiting: Mask) -> Ints:
    """The leads that were recorded for long enough in this window to be judged in it."""
    return np.flatnonzero((~waiting | ~np.isnan(signal)).sum(axis=1) >= SHORTEST_TURN_S * fs)


def waiting_mask(turns: Turns, leads: Sequence[str], start: int, stop: int, fs: float) -> Mask:
    """Where, from sample `start` to `stop`, each lead waits for its turn to be recorded."""
    waiting = np.ones((len(leads), stop - start), dtype=bool)
    for row, lead in enumerate(leads):
        for span in turns[lead]:
            first, last = (max(round(edge_s * fs) - start, 0) for edge_s in span)
            waiting[row, first:last] = False
    return waiting


def split_at_gaps(
    signal: Signal, fs: float, waiting: Mask | None = None
) -> tuple[list[Part], Mask | None]:
    """The parts that can be judged, and the mask of gaps if there may be any."""
    everywhere = np.arange(signal.shape[1])
    if -_ABSURD_MV < signal.min() <= signal.max() < _ABSURD_MV:  # false with any NaN
        return [Part(np.arange(len(signal)), everywhere, signal)], None
    missing = np.isnan(signal)
    gaps = drop_short_runs(missing, GAP_S * fs)
    # Leads that have lost most samples one at a time would be judged on our own guesses.
    gaps[(missing & ~gaps).sum(axis=1) > (~missing).sum(axis=1)] = True
    filled = np.clip(signal, -_ABSURD_MV, _ABSURD_MV)
    rows_by_gaps: dict[bytes, list[int]] = {}
    enough = np.full(len(signal), _ENOUGH_S * fs)
    if waiting is not None:
        enough = np.clip((~waiting).sum(axis=1) / 2, SHORTEST_TURN_S * fs, enough)
    for row, (lead, lost) in enumerate(zip(filled, missing, strict=True)):
        if (~gaps[row]).sum() >= enough[row]:
            lead[lost] = np.interp(everywhere[lost], everywhere[~lost], lead[~lost])
            rows_by_gaps.setdefault(gaps[row].tobytes(), []).append(row)
    parts = []
    for rows in rows_by_gaps.values():
        kept = everywhere[~gaps[rows[0]]]
        # The steps of the bridge are left out too, so that the two sides meet at one level.
        steps = np.diff(filled[rows], prepend=filled[rows, :1])
        parts.append(Part(np.array(rows), kept, filled[rows, :1] + steps[:, kept].cumsum(axis=1)))
    return parts, gaps
