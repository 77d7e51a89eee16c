"""Cross-validating the methods that learn from labels: a model, or a threshold on a number."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.methods._refit import Refit, Table, select
from ecgqlib.record import Record
from ecgqlib.scoring._folds import SEEDS, folds
from ecgqlib.scoring._verdicts import Verdicts

# It learns from the first table and its labels, and gives verdicts and scores for the second.
JudgeFold = Callable[[Table, Mask, Table], tuple[Mask, Floats]]


def cross_validate(judge_fold: JudgeFold, table: Table, cohort: Cohort) -> Verdicts:
    """Judge each labelled record by a fit that has not seen it, once for each seed.

    `table` has a row of measurements for each labelled record.
    """
    good = cohort.labels.to_numpy(dtype=bool)
    accepted = np.zeros((len(SEEDS), len(good)), dtype=bool)
    scores = np.zeros((len(SEEDS), len(good)))
    for row, seed in enumerate(SEEDS):
        for train, test in folds(cohort, seed):
            judged = judge_fold(select(table, train), good[train], select(table, test))
            accepted[row, test], scores[row, test] = judged
    return Verdicts(accepted, scores)


def with_threshold(scores: Floats, cohort: Cohort) -> Verdicts:
    """Turn a score for each labelled record into verdicts, by a threshold chosen in each fold."""
    held_out = cross_validate(_threshold_and_judge, {"score": scores}, cohort)
    threshold = best_threshold(scores, cohort.labels.to_numpy(dtype=bool))
    return Verdicts(held_out.accepted, held_out.scores, threshold=threshold)


def best_threshold(scores: Floats, good: Mask) -> float:
    """Find the most accurate threshold, if a record is kept when its score is at least that.

    It lies halfway between two scores. It is minus infinity if it is best to keep every record,
    and infinity if it is best to reject them all. Of equally accurate ones, we take the middle one.
    """
    levels, level_of_record = np.unique(scores, return_inverse=True)
    # Rejecting a record corrects an error if it is unacceptable, and otherwise makes one.
    gain_at_level = np.bincount(level_of_record, weights=np.where(good, -1, 1))
    gains = np.append(0, np.cumsum(gain_at_level))  # from rejecting the lowest 0, 1, 2... levels

    halfway = (levels[:-1] + levels[1:]) / 2
    # If no float lies between two levels, the sum may have been rounded to the lower one.
    between = np.where(halfway > levels[:-1], halfway, levels[1:])
    thresholds = np.concatenate([[-np.inf], between, [np.inf]])
    most_accurate = thresholds[gains == gains.max()]
    return float(most_accurate[len(most_accurate) // 2])


def classifier_refit(features: Callable[[Record], Any], model: Any) -> Refit:
    """Put a user's feature function and scikit-learn classifier into the form that we refit."""
    from sklearn.base import is_classifier  # here, because only a classifier needs it

    if isinstance(model, type) or not is_classifier(model):
        raise ECGError(f"{model!r} is not a classifier. Give one such as LogisticRegression().")
    return Refit(partial(_measure_features, features), partial(_fit_and_classify, model))


def _threshold_and_judge(train: Table, good: Mask, test: Table) -> tuple[Mask, Floats]:
    """Choose a threshold on the training records, and judge the test records with it."""
    return test["score"] >= best_threshold(train["score"], good), test["score"]


def _measure_features(features: Callable[[Record], Any], record: Record) -> Table:
    """Call a user's feature function, and turn its list, array or dict into one row of numbers."""
    values = features(record)
    if isinstance(values, dict):
        values = list(values.values())
    row = np.asarray(values, dtype=float).ravel()
    if row.size == 0 or not np.isfinite(row).all():
        raise ECGError("its features must be finite numbers, and some are missing, NaN or infinite")
    return {"features": row}


def _fit_and_classify(model: Any, train: Table, good: Mask, test: Table) -> tuple[Mask, Floats]:
    """Fit a copy of a user's classifier, and give a verdict and a score for each test record."""
    from sklearn.base import clone

    fitted = clone(model).fit(train["features"], good)
    accepted = fitted.predict(test["features"])
    if hasattr(fitted, "decision_function"):
        scores = fitted.decision_function(test["features"])
    elif hasattr(fitted, "predict_proba"):
        scores = fitted.predict_proba(test["features"])[:, 1]  # the probability of acceptable
    else:
        scores = accepted.astype(float)
    return accepted, scores
