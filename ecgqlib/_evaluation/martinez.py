"""Martínez-Tabares's score on a whole cohort: re-scoring, other readings, and Table I."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from ecgqlib._leads import FILE_COLUMNS
from ecgqlib._types import Floats, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._cohort import COUNTS_PER_MV
from ecgqlib.methods import langley, martinez
from ecgqlib.methods._martinez_fit import CUTS, best_row
from ecgqlib.methods.martinez import PRINTED, WORKING, Thresholds
from ecgqlib.scoring._folds import SEEDS, folds
from ecgqlib.scoring._metrics import confusion, labelled_rows

CONDITIONS = ("flat line", "saturation", "baseline drift", "low amplitude")
READINGS = tuple(
    Thresholds(rotate=rotate, absolute=absolute, sigma_across_leads=across_leads)
    for rotate, absolute, across_leads in product((False, True), repeat=3)
)


class Measured:
    """Every record of a cohort, measured once, so that any reading can be tried at once."""

    def __init__(self, cohort: Cohort) -> None:
        self.cohort = cohort
        self.good = cohort.labels.to_numpy(dtype=bool)
        self._labelled = labelled_rows(cohort)
        zero_lag, rotated, with_i, broken = [], [], [], []
        for record in cohort:
            by_lag = martinez._correlations_by_lag(record)
            zero_lag.append(by_lag[..., 0].copy())  # a view would keep every lag in memory
            rotated.append(by_lag.max(axis=-1))
            with_i.append(martinez.lead_correlations(record))
            by_rule = martinez._conditions(record, langley.baseline_mv(record))
            broken.append([by_rule[condition].any() for condition in CONDITIONS])
        self._pattern = {False: np.array(zero_lag), True: np.array(rotated)}
        self._with_i = np.array(with_i)
        self.broken = np.array(broken)  # (record, condition)

    def terms(self, limits: Thresholds = WORKING) -> tuple[Floats, Floats, Floats]:
        """φ, χ and σ of every record."""
        return martinez._terms(self._pattern[limits.rotate], self._with_i, limits)

    def scores(self, limits: Thresholds = WORKING) -> Floats:
        return martinez.zeta(*self.terms(limits))

    def accepted(self, limits: Thresholds = WORKING) -> Mask:
        vetoed = self.broken.any(axis=1) & limits.conditions_reject
        return np.asarray((self.scores(limits) >= limits.min_zeta) & ~vetoed)

    def labelled(self, values: Floats) -> Floats:
        """Of one value a record, those that go with `good`."""
        return values[self._labelled]

    def auroc(self, values: Floats) -> float:
        return float(roc_auc_score(self.good, self.labelled(values)))

    def correct_by_cut(self, limits: Thresholds = WORKING) -> Mask:
        """(cut, labelled record): whether ζ alone agrees with the label, at each of `CUTS`."""
        return np.asarray((self.labelled(self.scores(limits)) >= CUTS[:, None]) == self.good)


def best_cut(measured: Measured, limits: Thresholds = WORKING) -> float:
    """The most accurate threshold on all labelled records."""
    return float(CUTS[best_row(measured.correct_by_cut(limits))])


def cross_validated(measured: Measured, among: Sequence[Thresholds] = (WORKING,)) -> float:
    """Accuracy when the threshold, and one of these readings, is chosen without the test fold."""
    correct = np.vstack([measured.correct_by_cut(limits) for limits in among])
    held_out = [
        correct[best_row(correct[:, train]), test]
        for seed in SEEDS
        for train, test in folds(measured.cohort, seed)
    ]
    return float(np.concatenate(held_out).mean())


def readings(measured: Measured) -> pd.DataFrame:
    """Each reading's area under the curve, and its accuracy at 0.8 and at its own best cut."""

    def percent_at(limits: Thresholds, cut: float) -> float:
        accepted = measured.accepted(replace(limits, min_zeta=cut))
        return round(100 * confusion(measured.cohort, accepted).accuracy, 1)

    rows = []
    for limits in READINGS:
        phi, chi, sigma = measured.terms(limits)
        cut = best_cut(measured, limits)
        rows.append(
            {
                "pattern": "rotated" if limits.rotate else "zero lag",
                "χ": "absolute" if limits.absolute else "signed",
                "σ across": "leads" if limits.sigma_across_leads else "seconds",
                "AUROC": round(measured.auroc(measured.scores(limits)), 3),
                "AUROC if ζ may be negative": round(measured.auroc((phi + chi) / 2 - sigma), 3),
                "% at 0.8": percent_at(limits, PRINTED.min_zeta),
                "best cut": cut,
                "% at best cut": percent_at(limits, cut),
                "% cross-validated": round(100 * cross_validated(measured, [limits]), 1),
            }
        )
    return pd.DataFrame(rows)


def operating_points(measured: Measured) -> pd.DataFrame:
    """Sensitivity is the share of unacceptable records caught; specificity, of acceptable kept."""
    settings = {
        "literal, ζ ≥ 0.8": PRINTED,
        "working, ζ ≥ 0.8": replace(WORKING, min_zeta=PRINTED.min_zeta),
        f"working, ζ ≥ {WORKING.min_zeta:g} (assess)": WORKING,
        "the same, and the conditions reject": replace(WORKING, conditions_reject=True),
        "the conditions alone": Thresholds(min_zeta=0, conditions_reject=True),
    }
    rows = {}
    for name, limits in settings.items():
        counts = confusion(measured.cohort, measured.accepted(limits))
        rows[name] = [counts.bad_caught, counts.good_passed, counts.accuracy]
    columns = ["sensitivity %", "specificity %", "accuracy %"]
    return (100 * pd.DataFrame.from_dict(rows, orient="index", columns=columns)).round(1)


def conditions_table(measured: Measured) -> pd.DataFrame:
    """How many labelled records meet each condition, and how many of those ζ rejects."""
    low = measured.scores() < WORKING.min_zeta
    rows = {}
    for condition, meets in zip(CONDITIONS, measured.broken.T, strict=True):
        by_rule = confusion(measured.cohort, ~meets)
        by_both = confusion(measured.cohort, ~(meets & low))
        rows[condition] = {
            "labelled unacceptable": by_rule.bad_rejected,
            "labelled acceptable": by_rule.good_rejected,
            "of these, rejected by ζ": by_both.bad_rejected + by_both.good_rejected,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def constant_leads(cohort: Cohort) -> pd.DataFrame:
    """Table I: every lead that never changes, in a record that is labelled acceptable."""
    rows = []
    for name in cohort.labels.index[cohort.labels]:
        record = cohort[name]
        for row in np.flatnonzero(np.ptp(record.signal, axis=1) == 0):
            lead, counts = record.leads[row], round(record.signal[row, 0] * COUNTS_PER_MV)
            score = round(martinez.assess(record).score, 2)
            rows.append([name, FILE_COLUMNS.index(lead) + 1, counts, lead, score])
    return pd.DataFrame(rows, columns=["recording", "channel", "value", "lead", "ζ"])
