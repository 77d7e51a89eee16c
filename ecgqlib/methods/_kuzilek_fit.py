"""Fitting Kužílek's SVM."""

from dataclasses import dataclass

import numpy as np
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

from ecgqlib._types import Floats, Mask
from ecgqlib.methods import kuzilek
from ecgqlib.methods._refit import Refit, Table
from ecgqlib.record import Record

DEFAULT_WIDTH = 222**0.5  # LIBSVM's default: gamma is one over the number of features


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How to prepare the features, and the width w of the kernel exp(−distance² / w²)."""

    compress: bool = True
    standardise: bool = True
    width: float = DEFAULT_WIDTH


SCALED = Recipe()  # the one that ships
RAW = Recipe(compress=False, standardise=False)


def new_svm(recipe: Recipe) -> Pipeline:
    """The scaling is part of the model, so it too is learnt from the training records alone."""
    return make_pipeline(
        FunctionTransformer(np.arcsinh if recipe.compress else None),
        StandardScaler(with_mean=recipe.standardise, with_std=recipe.standardise),
        SVC(kernel="rbf", C=1, gamma=recipe.width**-2, tol=1e-6),
    )


def learns_from(flagged: Mask, good: Mask) -> Mask:
    """The SVM learns from the records that the rules flag, as it judges only those."""
    # The rules flag no good simulated record, and an SVM needs examples of both labels.
    return flagged if len(set(good[flagged])) == 2 else np.ones_like(flagged)


def _measure(record: Record) -> Table:
    counts = kuzilek.centred_counts(record)
    measured = kuzilek.measure(counts)
    flagged = any(leads.any() for leads in kuzilek.broken_rules(measured).values())
    features = kuzilek.features(counts, record.fs)
    return vars(measured) | {"flagged": np.array(flagged), "features": features}


def _judge(seen: Table, good: Mask, unseen: Table) -> tuple[Mask, Floats]:
    rows = learns_from(seen["flagged"], good)
    svm = new_svm(SCALED).fit(seen["features"][rows], ~good[rows])
    measured = kuzilek.Measurements(**{key: unseen[key] for key in unseen if "counts" in key})
    return kuzilek._decide(measured, svm.decision_function(unseen["features"]), kuzilek.PRINTED)


REFIT = Refit(_measure, _judge)
