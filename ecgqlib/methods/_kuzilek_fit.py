"""Fitting Kužílek's SVM, for cross-validation and for the weights that come with the package."""

from dataclasses import fields

import numpy as np
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

from ecgqlib._types import Floats, Mask
from ecgqlib.methods import kuzilek
from ecgqlib.methods._refit import Refit, Table
from ecgqlib.record import Record


def measure(record: Record) -> Table:
    """Give the rules' measurements, whether any rule flags the record, and the SVM's features."""
    counts = kuzilek.centred_counts(record)
    measured = kuzilek.measure(counts)
    is_flagged = any(leads.any() for leads in kuzilek.broken_rules(measured).values())
    return {
        **vars(measured),
        "flagged": np.array(is_flagged),
        "features": kuzilek.features(counts, record.fs),
    }


def fit_svm(train: Table, good: Mask) -> Pipeline:
    """Fit the SVM to the records that the rules flag, because it votes only on those.

    Its positive class is "unacceptable".
    """
    features = train["features"]
    flagged = train["flagged"]
    # An SVM needs examples of both labels, and the rules flag no good record of a simulated cohort.
    # In that case it learns from all the records.
    if len(set(good[flagged])) == 2:
        features = features[flagged]
        good = good[flagged]
    svm = SVC(kernel="rbf", C=1, gamma=1 / features.shape[1], tol=1e-6)  # LIBSVM's C and gamma
    pipeline = make_pipeline(FunctionTransformer(np.arcsinh), StandardScaler(), svm)
    return pipeline.fit(features, ~good)


def _fit_and_judge(train: Table, good: Mask, test: Table) -> tuple[Mask, Floats]:
    """Fit the SVM to the training records, and give a verdict and a score for each test record."""
    margins = fit_svm(train, good).decision_function(test["features"])
    names = [field.name for field in fields(kuzilek.Measurements)]
    measured = kuzilek.Measurements(**{name: test[name] for name in names})
    return kuzilek.decide(measured, margins)


REFIT = Refit(measure, _fit_and_judge)
