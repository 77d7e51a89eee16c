"""Maan's method on a whole cohort: scores for the sliders, and cut-offs fitted anew."""

from functools import cached_property

import numpy as np

from ecgqlib import electrodes
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.methods import maan
from ecgqlib.methods.maan import KORS, LEADS, PRINTED, Thresholds
from ecgqlib.scoring._folds import folds
from ecgqlib.scoring._metrics import labelled_rows

_CANDIDATES = np.arange(-100, 101) / 100  # Table 4 has two decimals


class Measured:
    """Every record's correlations, as (record, lead), so that any cut-offs can be tried at once."""

    def __init__(self, cohort: Cohort) -> None:
        self.cohort = cohort
        self.direct = np.array([maan.correlations(record) for record in cohort])
        self.labelled = np.array(labelled_rows(cohort))
        self.good = self.labelled[cohort.labels.to_numpy()]

    @cached_property
    def quasi(self) -> Floats:
        matrix = KORS @ maan.quasi_inverse()
        return np.array([maan.correlations(record, matrix) for record in self.cohort])

    @cached_property
    def exchanged(self) -> Floats:
        """With the left arm and leg swapped."""
        return np.array([maan.correlations(electrodes.swap_la_ll(each)) for each in self.cohort])

    def scores(self, limits: Thresholds = PRINTED) -> Floats:
        return np.asarray(maan.margins(self.direct, limits).min(axis=1))

    def accepted(self, limits: Thresholds = PRINTED) -> Mask:
        return self.scores(limits) > 0

    def refit(self, train: Ints | slice = slice(None)) -> Thresholds:
        """Cut-offs fitted to these positions in `cohort.labels`, as `folds` gives them."""
        labels = self.cohort.labels.to_numpy()
        return fit_cut_offs(self.direct[self.labelled[train]], labels[train])

    def held_out(self, seed: int) -> Mask:
        """Each labelled record's verdict, by cut-offs that were fitted without it."""
        accepted = np.zeros(len(self.cohort), dtype=bool)
        for train, test in folds(self.cohort, seed):
            rows = self.labelled[test]
            accepted[rows] = self.accepted(self.refit(train))[rows]
        return accepted

    def arms_swapped(self) -> Mask:
        return self.direct[:, 0] < PRINTED.swapped_arms


def fit_cut_offs(r: Floats, good: Mask) -> Thresholds:
    """Move whichever cut-off mends most verdicts, until none helps. Ties go to the lowest."""
    passes = r[:, :, None] > _CANDIDATES  # (record, lead, candidate)
    chosen = np.zeros(len(LEADS), dtype=int)  # from −1, since Table 4 has seen every record
    worth = np.where(good, 1, -1)
    while True:
        fails = ~passes[:, np.arange(len(LEADS)), chosen]
        others_pass = fails.sum(axis=1, keepdims=True) == fails
        gain = np.einsum("r,rl,rlc->lc", worth, others_pass, passes)
        lead, best = np.unravel_index(gain.argmax(), gain.shape)
        if gain[lead, best] == gain[lead, chosen[lead]]:
            fitted = zip(LEADS, _CANDIDATES[chosen].tolist(), strict=True)
            return Thresholds(**{name.lower(): value for name, value in fitted})
        chosen[lead] = best
