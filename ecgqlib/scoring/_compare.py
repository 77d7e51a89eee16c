"""Several methods on the same labelled records. Whatever is fitted is judged held out."""

from __future__ import annotations  # keeps the signatures short in help()

import os
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.dsp import longest_run
from ecgqlib.methods import _check_name, assess
from ecgqlib.methods._refit import FITTED, Refit, Table, refit_of, select
from ecgqlib.record import Record
from ecgqlib.scoring._folds import FOLDS, SEEDS, Verdicts, cross_validated
from ecgqlib.scoring._intervals import estimates
from ecgqlib.scoring._verdicts import Judge, call, judge_record

if TYPE_CHECKING:
    import pandas as pd

Method = str | Judge | tuple[Callable[[Record], Any], Any]
Tick = Callable[[], object]  # moves the progress bar on


def compare(methods: Mapping[str, Method], cohort: Cohort) -> pd.DataFrame:
    """Score methods side by side on a cohort's labelled records. Gives a row for each key.

    A method is one of:

    - a function from a Record to True (keep it), False (reject it) or an Assessment;
    - the name of one of ours, such as "langley";
    - a pair: a function from a Record to a list of features, and a scikit-learn classifier.

    A classifier, and any method of ours that was fitted to set A, is fitted anew in ten folds and
    judged on the records held out, five times over. That can take a quarter of a minute.

    The columns are fractions: `accuracy`, `auroc`, `sensitivity` (unacceptable records rejected),
    `specificity` (acceptable ones kept) and `gain` in accuracy over the flat-line rule, each with
    a 95% interval from `_low` to `_high`. `errors_mended`, `errors_made` and `mcnemar_p` test it
    against that rule, which rejects a record if a lead holds one value for a second. The AUROC
    of a bare verdict is only the mean of its sensitivity and specificity.

    >>> import ecgqlib as eq
    >>> def small(record):
    ...     return abs(record.signal).max() < 5
    >>> cohort = eq.datasets.simulate_cohort(16)
    >>> eq.compare({"mine": small, "six rules": "langley"}, cohort)["accuracy"].round(2)
    method
    mine         0.88
    six rules    0.75
    Name: accuracy, dtype: float64
    """
    from tqdm.auto import tqdm  # here, because it imports the notebook's widgets

    _check_arguments(methods, cohort)
    plans = {key: _plan(key, method) for key, method in methods.items()}
    records, fits = len(cohort.labels), len(SEEDS) * FOLDS
    steps = sum(records + fits * isinstance(plan, Refit) for plan in plans.values())
    results = {}
    hidden = bool(os.environ.get("TQDM_DISABLE"))  # tqdm's notebook bar ignores its own setting
    look = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=steps, leave=False, disable=hidden, bar_format=look) as bar:
        for key, plan in plans.items():
            bar.set_description_str(str(key))
            if isinstance(plan, Refit):
                results[key] = _held_out(repr(key), plan, cohort, bar.update)
            else:
                results[key] = _as_it_stands(repr(key), plan, cohort, bar.update)
    flat_line = np.array([_has_no_flat_second(cohort[name]) for name in cohort.labels.index])
    return estimates(cohort.labels.to_numpy(dtype=bool), results, flat_line)


def _check_arguments(methods: object, cohort: object) -> None:
    if not isinstance(methods, Mapping) or not methods:
        raise ECGError('compare needs a dict of named methods, such as {"mine": my_rule}.')
    if not isinstance(cohort, Cohort):
        raise ECGError('compare needs a Cohort to score on, such as load_challenge("a").')
    if cohort.labels.nunique() < 2:
        raise ECGError("This cohort lacks records of both labels, as set B does. Score on set A.")


def _plan(key: str, method: Method) -> Judge | Refit:
    if isinstance(method, str):
        _check_name(method)
        return refit_of(method) if method in FITTED else partial(assess, method=method)
    if callable(method):
        return method
    match method:
        case (features, model) if callable(features) and hasattr(model, "fit"):
            return Refit(partial(_feature_row, features), partial(_fit_classifier, model))
    raise ECGError(
        f"{key!r} is a {type(method).__name__}. Give a function (without calling it), the name "
        "of a method, or a pair of a feature function and a scikit-learn classifier."
    )


def _has_no_flat_second(record: Record) -> bool:
    return bool(longest_run(np.diff(record.signal) == 0).max() < record.fs)


def _as_it_stands(title: str, judge: Judge, cohort: Cohort, tick: Tick) -> Verdicts:
    results = []
    for name in cohort.labels.index:
        results.append(judge_record(title, judge, cohort[name]))
        tick()
    if results[0].method in FITTED and not cohort.simulated:
        warnings.warn(
            f"{title} uses the {results[0].method} model that was fitted to set A, so this score "
            f"flatters it. Give the name {results[0].method!r} in its place for a held-out score.",
            stacklevel=3,
        )
    return Verdicts(
        np.array([[result.acceptable for result in results]]),
        np.array([[result.score for result in results]], dtype=float),
    )


def _held_out(title: str, refit: Refit, cohort: Cohort, tick: Tick) -> Verdicts:
    rows: list[Table] = []
    for name in cohort.labels.index:
        rows.append(call(title, refit.measure, cohort[name]))
        tick()
        if any(rows[-1][key].shape != values.shape for key, values in rows[0].items()):
            raise ECGError(
                f"{title} gave record {name} another number of features than the first record. "
                "Give the same features for every record."
            )
    table = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    good = cohort.labels.to_numpy(dtype=bool)

    def judge_fold(train: Ints, test: Ints) -> tuple[Mask, Floats]:
        tick()
        return refit.judge(select(table, train), good[train], select(table, test))

    return cross_validated(cohort, judge_fold)


def _feature_row(features: Callable[[Record], Any], record: Record) -> Table:
    values = features(record)
    row = np.ravel(np.asarray(list(values.values()) if isinstance(values, dict) else values, float))
    if not (row.size and np.isfinite(row).all()):
        raise ECGError("its features must be finite numbers, and some are missing, NaN or infinite")
    return {"features": row}


def _fit_classifier(model: Any, seen: Table, good: Mask, unseen: Table) -> tuple[Mask, Floats]:
    from sklearn.base import clone, is_classifier  # here, because plain rules should not wait

    if isinstance(model, type) or not is_classifier(model):
        raise ECGError(f"{model!r} is not a classifier. Give one such as LogisticRegression().")
    fitted, features = clone(model).fit(seen["features"], good), unseen["features"]
    accepted = fitted.predict(features)
    if hasattr(fitted, "decision_function"):
        return accepted, fitted.decision_function(features)
    if hasattr(fitted, "predict_proba"):
        return accepted, fitted.predict_proba(features)[:, 1]
    return accepted, accepted.astype(float)
