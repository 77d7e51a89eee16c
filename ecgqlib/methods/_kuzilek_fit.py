"""Fitting Kužílek's SVM."""

import numpy as np
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

from ecgqlib._types import Floats, Mask
from ecgqlib.methods import kuzilek
from ecgqlib.methods._refit import Refit, Table
from ecgqlib.record import Record


def fit_svm(seen: Table, good: Mask) -> Pipeline:
    """It learns from the records that the rules flag, as it judges only those."""
    flagged = seen["flagged"]
    # The rules flag no good simulated record, and an SVM needs examples of both labels.
    rows = flagged if len(set(good[flagged])) == 2 else np.ones_like(flagged)
    svm = SVC(kernel="rbf", C=1, gamma=1 / seen["features"].shape[1], tol=1e-6)  # LIBSVM's default
    steps = make_pipeline(FunctionTransformer(np.arcsinh), StandardScaler(), svm)
    return steps.fit(seen["features"][rows], ~good[rows])


def measure(record: Record) -> Table:
    counts = kuzilek.centred_counts(record)
    measured = kuzilek.measure(counts)
    flagged = any(leads.any() for leads in kuzilek.broken_rules(measured).values())
    features = kuzilek.features(counts, record.fs)
    return vars(measured) | {"flagged": np.array(flagged), "features": features}


def _judge(seen: Table, good: Mask, unseen: Table) -> tuple[Mask, Floats]:
    measured = kuzilek.Measurements(**{key: unseen[key] for key in unseen if "counts" in key})
    return kuzilek.decide(measured, fit_svm(seen, good).decision_function(unseen["features"]))


REFIT = Refit(measure, _judge)
