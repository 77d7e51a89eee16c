"""A fast search for Maan's eight cut-offs.

It makes the same choices as the `tune` of notebook 06. But `tune` tries the 1608 changes of each
step one by one, and takes about 45 s for the fifty sets of training records. This search counts
the errors of all changes with one matrix product, and takes 0.2 s.
"""

import numpy as np
from numpy.typing import NDArray

CANDIDATES = np.arange(-100, 101) / 100  # the paper's Table 4 has two decimals


def fit_cut_offs(correlations: NDArray[np.float64], good: NDArray[np.bool_]) -> list[float]:
    """Change whichever one cut-off corrects most errors, until no change helps.

    `correlations` has a row for each record and a column for each lead. If two changes are
    equally good, the earlier lead is chosen, and then the lower cut-off.
    """
    leads = np.arange(correlations.shape[1])
    passes = correlations[:, :, None] > CANDIDATES  # (record, lead, candidate)
    passes_by_lead = passes.swapaxes(0, 1).astype(np.float32)  # (lead, record, candidate)
    gain_if_kept = np.where(good, 1, -1).astype(np.float32)

    # Start from −1, because the printed cut-offs were chosen on all the records.
    chosen = np.zeros_like(leads)  # for each lead, a position in CANDIDATES
    while True:
        fails = ~passes[:, leads, chosen]  # (record, lead)
        # A lead's cut-off decides a record's verdict only if all the other leads pass.
        others_pass = fails.sum(axis=1, keepdims=True) == fails
        gain_if_passed = gain_if_kept * others_pass.T  # (lead, record)
        gain = (gain_if_passed[:, None] @ passes_by_lead)[:, 0]  # (lead, candidate)

        lead, best = np.unravel_index(gain.argmax(), gain.shape)
        if gain[lead, best] == gain[lead, chosen[lead]]:
            return [float(cut_off) for cut_off in CANDIDATES[chosen]]
        chosen[lead] = best
