"""Every combination of the notebook's choices, scored on set A."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.metrics import roc_auc_score

import ecgqlib as eq
from support.martinez.controls import CHI, PHI, SIGMA
from support.martinez.names import Floats, Mask, Reading
from support.martinez.published import MIN_ZETA

Rows = NDArray[np.intp]

THRESHOLDS = np.arange(101) / 100  # those that we try: 0.00, 0.01, ..., 1.00
REPEATS = 5  # of the cross-validation, each with other folds


def every_reading(
    set_a: eq.Cohort, scores: Callable[[Reading], Floats], like: Reading
) -> pd.DataFrame:
    """Score every combination of the ways to read φ, χ and σ.

    Parameters
    ----------
    set_a : Cohort
        The records, with their labels.
    scores : function
        The notebook's `scores`, which takes a reading and gives the ζ of every record.
    like : Reading
        Any reading. The others are copies of it, with another `phi`, `chi` and `sigma`.

    Returns
    -------
    DataFrame
        A row for each reading: its AUROC, its best threshold, and its accuracy in percent at
        0.8, at the best threshold, and cross-validated.
    """
    rows = []
    for phi, chi, sigma in product(PHI, CHI, SIGMA):
        zeta = scores(replace(like, phi=phi, chi=chi, sigma=sigma))
        rows.append({"φ": phi, "χ": chi, "σ across": sigma, **_results(set_a, zeta)})
    return pd.DataFrame(rows)


def best_threshold(scores: Floats, good: Mask) -> float:
    """Find the threshold that gets most of these labels right. Of several, take the middle one."""
    kept = scores >= THRESHOLDS[:, None]  # (threshold, record)
    right = (kept == good).sum(axis=1)
    equally_good = THRESHOLDS[right == right.max()]
    return float(equally_good[len(equally_good) // 2])


def _results(set_a: eq.Cohort, zeta: Floats) -> dict[str, float]:
    """Make one reading's row of the table, from the ζ of every record."""

    def mean_accuracy_percent(*verdicts: Mask) -> float:
        accuracies = [eq.scoring.confusion(set_a, kept).accuracy for kept in verdicts]
        return round(100 * float(np.mean(accuracies)), 1)

    def judge_fold(train: Rows, good: Mask, test: Rows) -> Mask:
        return zeta[test] >= best_threshold(zeta[train], good)

    labels = set_a.labels.to_numpy()
    labelled_zeta = zeta[eq.scoring.labelled_rows(set_a)]
    best = best_threshold(labelled_zeta, labels)
    held_out = [eq.scoring.held_out(set_a, judge_fold, seed) for seed in range(REPEATS)]
    # Round first, so that scores which differ only by a rounding error count as equal.
    auroc = roc_auc_score(labels, labelled_zeta.round(9))
    return {
        "AUROC": round(auroc, 3),
        f"% at {MIN_ZETA}": mean_accuracy_percent(zeta >= MIN_ZETA),
        "best threshold": best,
        "% at the best": mean_accuracy_percent(zeta >= best),
        "% held out": mean_accuracy_percent(*held_out),
    }
