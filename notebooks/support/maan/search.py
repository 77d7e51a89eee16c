"""The search for the cut-offs that get most labels right. Notebook 06 uses it too."""

import numpy as np
from numpy.typing import NDArray

CANDIDATES = np.arange(-100, 101) / 100  # Table 4 has two decimals


def fit_cut_offs(r: NDArray[np.float64], good: NDArray[np.bool_]) -> list[float]:
    """Move whichever cut-off mends most verdicts, until none helps. Ties go to the lowest.

    `r` has a row for each record and a column for each lead.
    """
    leads = np.arange(r.shape[1])
    passes = r[:, :, None] > CANDIDATES  # (record, lead, candidate)
    chosen = np.zeros_like(leads)  # from −1, since Table 4 has seen every record
    worth = np.where(good, 1, -1).astype(np.float32)
    by_lead = passes.swapaxes(0, 1).astype(np.float32)
    while True:
        fails = ~passes[:, leads, chosen]
        others_pass = fails.sum(axis=1, keepdims=True) == fails
        gain = ((worth * others_pass.T)[:, None] @ by_lead)[:, 0]  # (lead, candidate)
        lead, best = np.unravel_index(gain.argmax(), gain.shape)
        if gain[lead, best] == gain[lead, chosen[lead]]:
            return [float(cut_off) for cut_off in CANDIDATES[chosen]]
        chosen[lead] = best
