"""Kužílek's method on a whole cohort: scores for the sliders, and refits of the SVM."""

from copy import copy
from functools import cached_property

import numpy as np
from sklearn.pipeline import Pipeline

from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.methods import kuzilek
from ecgqlib.methods._kuzilek_fit import SCALED, Recipe, learns_from, new_svm
from ecgqlib.methods.kuzilek import PRINTED, Measurements, Thresholds
from ecgqlib.scoring._folds import SEEDS, folds
from ecgqlib.scoring._metrics import confusion, labelled_rows


class Measured:
    """Every record of a cohort, measured once, so that any thresholds can be tried at once.

    It starts with the shipped SVM, which has seen set A. `refitted` and `held_out` give copies
    with other SVMs. `train` holds positions in `cohort.labels`, as `folds` gives them.
    """

    def __init__(self, cohort: Cohort, lag_s: float = kuzilek._LAG_S) -> None:
        self.cohort = cohort
        measured, features = [], []
        for record in cohort:
            counts = kuzilek.centred_counts(record)
            measured.append(vars(kuzilek.measure(counts)))
            features.append(kuzilek.features(counts, record.fs, lag_s))
        stacked = {key: np.array([row[key] for row in measured]) for key in measured[0]}
        self.measurements = Measurements(**stacked)
        self.features = np.array(features)
        self._labelled = np.array(labelled_rows(cohort), dtype=np.intp)

    @cached_property
    def margin(self) -> Floats:
        """Found on first use, so that fitting does not need the weights that it will replace."""
        return kuzilek.svm_margin(self.features)

    def broken(self, limits: Thresholds = PRINTED) -> dict[str, Mask]:
        """For each rule, the records that break it."""
        by_lead = kuzilek.broken_rules(self.measurements, limits)
        return {rule: np.asarray(leads.any(axis=1)) for rule, leads in by_lead.items()}

    def flagged(self) -> Mask:
        """The records that break a printed rule, and so go on to the SVM."""
        return np.asarray(np.any(list(self.broken().values()), axis=0))

    def accepted(self, limits: Thresholds = PRINTED) -> Mask:
        return kuzilek._decide(self.measurements, self.margin, limits)[0]

    def scores(self, limits: Thresholds = PRINTED) -> Floats:
        return kuzilek._decide(self.measurements, self.margin, limits)[1]

    def accuracy(self) -> float:
        return confusion(self.cohort, self.accepted()).accuracy

    def training_set(self, train: Ints | None = None) -> tuple[Ints, Mask]:
        """The flagged among `train`, or among all labelled records, and which are unacceptable."""
        chosen = slice(None) if train is None else train
        rows, unacceptable = self._labelled[chosen], ~self.cohort.labels.to_numpy(bool)[chosen]
        flagged = learns_from(self.flagged()[rows], ~unacceptable)
        return rows[flagged], unacceptable[flagged]

    def fit(self, train: Ints | None = None, recipe: Recipe = SCALED) -> Pipeline:
        rows, unacceptable = self.training_set(train)
        return new_svm(recipe).fit(self.features[rows], unacceptable)

    def refitted(self, train: Ints | None = None, recipe: Recipe = SCALED) -> "Measured":
        """Every record judged by an SVM that has seen only `train`."""
        return self._with_margin(self.fit(train, recipe).decision_function(self.features))

    def held_out(self, recipe: Recipe = SCALED, seed: int = SEEDS[0]) -> "Measured":
        """Every labelled record judged by an SVM that was fitted without its fold."""
        margin = self.margin.copy()
        for train, test in folds(self.cohort, seed):
            rows = self._labelled[test]
            margin[rows] = self.fit(train, recipe).decision_function(self.features[rows])
        return self._with_margin(margin)

    def _with_margin(self, margin: Floats) -> "Measured":
        other = copy(self)
        other.margin = margin
        return other
