"""Several methods on the same labelled records. Whatever is fitted is judged held out."""

from __future__ import annotations  # keeps the signatures short in help()

import warnings
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._progress import progress_bar
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._cohort import FS_HZ
from ecgqlib.dsp import longest_run
from ecgqlib.methods import METHODS, _check_name, assess
from ecgqlib.methods._refit import Refit, Table, refit_of, select, stack
from ecgqlib.record import Record
from ecgqlib.scoring._folds import FOLDS, SEEDS, Verdicts, held_out
from ecgqlib.scoring._intervals import estimates
from ecgqlib.scoring._metrics import labelled_rows
from ecgqlib.scoring._verdicts import Judge, call, judge_record

if TYPE_CHECKING:
    import pandas as pd

Method = str | Judge | tuple[Callable[[Record], Any], Any] | Verdicts
Tick = Callable[[], object]  # moves the progress bar on


def compare(
    methods: Mapping[str, Method], cohort: Cohort, *, among: ArrayLike | None = None
) -> pd.DataFrame:
    """Score methods side by side on a cohort's labelled records. Gives a row for each key.

    A method is one of:

    - a function from a Record to True (keep it), False (reject it) or an Assessment;
    - the name of one of ours, such as "langley";
    - a pair: a function from a Record to a list of features, and a scikit-learn classifier;
    - the Verdicts that `scoring.judge_all` gave for one of those.

    A classifier, and any method of ours that was fitted to set A, is fitted anew in ten folds and
    judged on the records held out, five times over. That can take a quarter of a minute.

    The columns are fractions: `accuracy`, `auroc`, `sensitivity` (unacceptable records rejected),
    `specificity` (acceptable ones kept) and `gain` in accuracy over the flat-line rule, each with
    a 95% interval from `_low` to `_high`. `errors_mended`, `errors_made` and `mcnemar_p` test it
    against that rule, which rejects a record if a lead holds one value for a second. The AUROC
    of a bare verdict is only the mean of its sensitivity and specificity.

    `among` has True or False for each of `cohort.labels`, and says which records are scored.
    Fitting still uses them all.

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
    _check_arguments(methods, cohort)
    good = cohort.labels.to_numpy(dtype=bool)
    chosen = np.ones_like(good) if among is None else np.asarray(among)
    if chosen.shape != good.shape or chosen.dtype != bool:
        raise ECGError(f"among needs True or False for each of the {len(good)} labelled records.")
    results = {
        key: Verdicts(each.accepted[:, chosen], each.scores[:, chosen])
        for key, each in judge_all(methods, cohort).items()
    }
    return estimates(good[chosen], results, _flat_line_verdicts(cohort)[chosen])


def judge_all(methods: Mapping[str, Method], cohort: Cohort) -> dict[str, Verdicts]:
    """The slow half of `compare`: each method's verdict and score on every labelled record.

    Keep them to see which records a method gets wrong, or to `compare` them many times.

    >>> import ecgqlib as eq
    >>> judge_all({"six rules": "langley"}, eq.datasets.simulate_cohort(4))["six rules"].accepted
    array([[False,  True,  True, False]])
    """
    _check_arguments(methods, cohort)
    plans = {key: _plan(key, method) for key, method in methods.items()}
    records, fits = len(cohort.labels), len(SEEDS) * FOLDS
    to_do = [plan for plan in plans.values() if not isinstance(plan, Verdicts)]
    steps = sum(len(cohort) + fits if isinstance(plan, Refit) else records for plan in to_do)
    results = {}
    look = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with progress_bar(total=steps, leave=False, disable=not steps, bar_format=look) as bar:
        for key, plan in plans.items():
            bar.set_description_str(str(key))
            if isinstance(plan, Verdicts):
                results[key] = _checked(repr(key), plan, records)
            elif isinstance(plan, Refit):
                results[key] = _held_out(repr(key), plan, cohort, bar.update)
            else:
                results[key] = _as_it_stands(repr(key), plan, cohort, bar.update)
    return results


def _check_arguments(methods: object, cohort: object) -> None:
    if not isinstance(methods, Mapping) or not methods:
        raise ECGError('compare needs a dict of named methods, such as {"mine": my_rule}.')
    if not isinstance(cohort, Cohort):
        raise ECGError('compare needs a Cohort to score on, such as load_challenge("a").')
    if cohort.labels.nunique() < 2:
        raise ECGError("This cohort lacks records of both labels, as set B does. Score on set A.")


def _plan(key: str, method: Method) -> Judge | Refit | Verdicts:
    if isinstance(method, str):
        _check_name(method)
        return refit_of(method) or partial(assess, method=method)
    if callable(method) or isinstance(method, Verdicts):
        return method
    match method:
        case (features, model) if callable(features) and hasattr(model, "fit"):
            return Refit(partial(_feature_row, features), partial(_fit_classifier, model))
    raise ECGError(
        f"{key!r} is a {type(method).__name__}. Give a function (without calling it), the name "
        "of a method, or a pair of a feature function and a scikit-learn classifier."
    )


def _checked(title: str, verdicts: Verdicts, records: int) -> Verdicts:
    accepted, scores = np.atleast_2d(verdicts.accepted, np.asarray(verdicts.scores, dtype=float))
    fits = accepted.dtype == bool and accepted.shape == scores.shape == (len(accepted), records)
    if not (fits and np.isfinite(scores).all()):
        raise ECGError(
            f"{title} does not fit this cohort. Give True or False, and a finite score, for each "
            f"of its {records} labelled records."
        )
    return Verdicts(accepted, scores)


@lru_cache(maxsize=2)
def _flat_line_verdicts(cohort: Cohort) -> Mask:
    each = (cohort._counts[row] for row in labelled_rows(cohort))
    return np.array([longest_run(one[:, 1:] == one[:, :-1]).max() < FS_HZ for one in each])


def _as_it_stands(title: str, judge: Judge, cohort: Cohort, tick: Tick) -> Verdicts:
    results = []
    for name in cohort.labels.index:
        results.append(judge_record(title, judge, cohort[name]))
        tick()
    fitted = next((result for result in results if result.fitted_to), None)
    if fitted and not cohort.simulated:
        warnings.warn(_fitted_warning(title, fitted), stacklevel=4)
    return Verdicts(
        np.array([[result.acceptable for result in results]]),
        np.array([[result.score for result in results]], dtype=float),
    )


def _fitted_warning(title: str, result: Assessment) -> str:
    """Say that a function uses a fitted model, and how to get a held-out accuracy."""
    if result.method in METHODS:
        remedy = f"Give the name {result.method!r} in its place for a held-out score."
    else:
        remedy = "Give its feature function and its classifier as a pair for a held-out score."
    return (
        f"{title} uses the {result.method} model that was fitted to {result.fitted_to}, so its "
        f"accuracy on those records is too high. {remedy}"
    )


def _held_out(title: str, refit: Refit, cohort: Cohort, tick: Tick) -> Verdicts:
    rows: list[Table] = []
    for name in cohort.names:
        rows.append(call(title, refit.measure, cohort[name]))
        tick()
        if any(rows[-1][key].shape != values.shape for key, values in rows[0].items()):
            raise ECGError(
                f"{title} gave record {name} another number of features than the first record. "
                "Give the same features for every record."
            )
    table = stack(rows)

    def judge_fold(train: Ints, good: Mask, test: Ints) -> Floats:
        tick()
        return np.column_stack(refit.judge(select(table, train), good, select(table, test)))

    both = np.array([held_out(cohort, judge_fold, seed)[labelled_rows(cohort)] for seed in SEEDS])
    return Verdicts(both[..., 0] > 0, both[..., 1])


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
