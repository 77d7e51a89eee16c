"""Missing samples: a few are filled in, and a stretch of them is cut out."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Ints, Mask, Signal
from ecgqlib.dsp import drop_short_runs

_GAP_S = 0.05  # anything shorter hides no wave
_ENOUGH_S = 3.0  # of a window, to judge a lead by
_ABSURD_MV = 1e4  # past any amplifier; clipping here keeps the sums finite


@dataclass(frozen=True)
class Part:
    """Leads with the same gaps, and their samples with those gaps closed."""

    rows: Ints
    samples: Ints  # where each column was in the window
    signal: Signal


def split_at_gaps(signal: Signal, fs: float) -> tuple[list[Part], Mask | None]:
    """The parts that can be judged, and the mask of gaps if there may be any."""
    everywhere = np.arange(signal.shape[1])
    if -_ABSURD_MV < signal.min() <= signal.max() < _ABSURD_MV:  # false with any NaN
        return [Part(np.arange(len(signal)), everywhere, signal)], None
    missing = np.isnan(signal)
    gaps = drop_short_runs(missing, _GAP_S * fs)
    # Leads that have lost most samples one at a time would be judged on our own guesses.
    gaps[(missing & ~gaps).sum(axis=1) > (~missing).sum(axis=1)] = True
    filled = np.clip(signal, -_ABSURD_MV, _ABSURD_MV)
    rows_by_gaps: dict[bytes, list[int]] = {}
    for row, (lead, lost) in enumerate(zip(filled, missing, strict=True)):
        if (~gaps[row]).sum() >= _ENOUGH_S * fs:
            lead[lost] = np.interp(everywhere[lost], everywhere[~lost], lead[~lost])
            rows_by_gaps.setdefault(gaps[row].tobytes(), []).append(row)
    parts = []
    for rows in rows_by_gaps.values():
        kept = everywhere[~gaps[rows[0]]]
        # The steps of the bridge are left out too, so that the two sides meet at one level.
        steps = np.diff(filled[rows], prepend=filled[rows, :1])
        parts.append(Part(np.array(rows), kept, filled[rows, :1] + steps[:, kept].cumsum(axis=1)))
    return parts, gaps
