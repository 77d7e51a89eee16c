"""Every combination of the notebook's choices, scored on set A."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.metrics import roc_auc_score

import ecgqlib as eq
from support.martinez.controls import CHI, PHI, SIGMA

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]

THRESHOLDS = np.arange(101) / 100


def best_threshold(scores: Floats, good: Mask) -> float:
    """The one that gets most of these labels right; of several, the middle one."""
    right = ((scores >= THRESHOLDS[:, None]) == good).sum(axis=1)
    return float(np.quantile(THRESHOLDS[right == right.max()], 0.5, method="higher"))


def every_reading(set_a: eq.Cohort, scores: Callable[[Any], Floats], like: Any) -> pd.DataFrame:
    """A row for each reading. `like` is any one of them."""
    rows = []
    for phi, chi, sigma in product(PHI, CHI, SIGMA):
        zeta = scores(replace(like, phi=phi, chi=chi, sigma=sigma))
        rows.append({"φ": phi, "χ": chi, "σ across": sigma} | _results(set_a, zeta))
    return pd.DataFrame(rows)


def _results(set_a: eq.Cohort, zeta: Floats) -> dict[str, Any]:
    labelled, labels = zeta[eq.scoring.labelled_rows(set_a)], set_a.labels.to_numpy()

    def percent(*verdicts: Mask) -> float:
        accuracies = [eq.scoring.confusion(set_a, kept).accuracy for kept in verdicts]
        return round(100 * float(np.mean(accuracies)), 1)

    def judge(train: Rows, good: Mask, test: Rows) -> Mask:
        return zeta[test] >= best_threshold(zeta[train], good)

    best = best_threshold(labelled, labels)
    return {
        "AUROC": round(roc_auc_score(labels, labelled.round(9)), 3),
        "% at 0.8": percent(zeta >= 0.8),
        "best threshold": best,
        "% at the best": percent(zeta >= best),
        "% held out": percent(*(eq.scoring.held_out(set_a, judge, seed) for seed in range(5))),
    }
