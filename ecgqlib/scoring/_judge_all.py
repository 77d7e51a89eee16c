"""Running methods on every labelled record of a cohort. A fitted method is cross-validated."""

from __future__ import annotations  # keeps the signatures short in help()

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._progress import progress_bar
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.methods import METHODS, _check_name, assess
from ecgqlib.methods._refit import Refit, Table, refit_of, select, stack
from ecgqlib.record import Record
from ecgqlib.scoring._folds import FOLDS, SEEDS, held_out
from ecgqlib.scoring._metrics import labelled_rows
from ecgqlib.scoring._verdicts import Judge, call, judge_record

_BAR_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"


@dataclass(frozen=True)
class Verdicts:
    """One method's verdict and score for every labelled record of a cohort.

    `judge_all` makes them, and `compare` accepts them in place of a method. Both arrays have a
    column for each record of `cohort.labels`. A cross-validated method has a row for each of the
    five shuffles into folds. Any other method has one row.

    Parameters
    ----------
    accepted : array of bool, shape (shuffles, labelled records)
        True where the method keeps the record.
    scores : array of float, shape (shuffles, labelled records)
        The scores. Higher is better.

    Examples
    --------
    Compare scores that you computed elsewhere:

    >>> import ecgqlib as eq
    >>> scores = np.array([[0.9, 0.4, 0.8, 0.2]])
    >>> mine = Verdicts(accepted=scores > 0.5, scores=scores)
    >>> eq.compare({"mine": mine}, eq.datasets.simulate_cohort(4))[["accuracy", "auroc"]]
            accuracy  auroc
    method
    mine        0.75    1.0
    """

    accepted: Mask
    scores: Floats


Method = str | Judge | tuple[Callable[[Record], Any], Any] | Verdicts  # as a user gives it
PreparedMethod = Judge | Refit | Verdicts
AdvanceBar = Callable[[], object]  # moves the progress bar on by one step


def judge_all(methods: Mapping[str, Method], cohort: Cohort) -> dict[str, Verdicts]:
    """Run each method on every labelled record, and give its verdicts and scores.

    This is the slow part of `compare`. Keep the result to see which records a method gets wrong,
    or to `compare` the methods many times.

    Parameters
    ----------
    methods : mapping of str to method
        The methods, each under a name of your choice, as for `compare`.
    cohort : Cohort
        The records. It needs both labels, and ten records of each for cross-validation.

    Returns
    -------
    dict of str to Verdicts
        The verdicts and scores of each method, under its name.

    Examples
    --------
    Find the records on which Langley's rules disagree with the labels:

    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(4)
    >>> verdicts = judge_all({"six rules": "langley"}, cohort)["six rules"]
    >>> verdicts.accepted
    array([[False,  True,  True, False]])
    >>> list(cohort.labels.index[verdicts.accepted[0] != cohort.labels])
    ['simulated-0-000']
    """
    check_arguments(methods, cohort)
    prepared = {name: _prepare(name, method) for name, method in methods.items()}
    steps = sum(_count_steps(method, cohort) for method in prepared.values())
    results = {}
    with progress_bar(total=steps, leave=False, disable=steps == 0, bar_format=_BAR_FORMAT) as bar:
        for name, method in prepared.items():
            bar.set_description_str(str(name))
            title = repr(name)
            if isinstance(method, Verdicts):
                results[name] = _checked_verdicts(title, method, len(cohort.labels))
            elif isinstance(method, Refit):
                results[name] = _cross_validate(title, method, cohort, bar.update)
            else:
                results[name] = _judge_each_record(title, method, cohort, bar.update)
    return results


def check_arguments(methods: object, cohort: object) -> None:
    """Refuse anything but a dict of methods and a cohort that has both labels."""
    if not isinstance(methods, Mapping) or not methods:
        raise ECGError('compare needs a dict of named methods, such as {"mine": my_rule}.')
    if not isinstance(cohort, Cohort):
        raise ECGError('compare needs a Cohort to score on, such as load_challenge("a").')
    if cohort.labels.nunique() < 2:
        raise ECGError("This cohort lacks records of both labels, as set B does. Score on set A.")


def _prepare(name: str, method: Method) -> PreparedMethod:
    """Turn a method into a function to call, a model to cross-validate, or finished verdicts."""
    if isinstance(method, str):
        _check_name(method)
        refit = refit_of(method)
        if refit is not None:
            return refit
        return partial(assess, method=method)
    if callable(method) or isinstance(method, Verdicts):
        return method
    match method:
        case (features, model) if callable(features) and hasattr(model, "fit"):
            return Refit(
                measure=partial(_measure_features, features),
                judge=partial(_fit_and_classify, model),
            )
    raise ECGError(
        f"{name!r} is a {type(method).__name__}. Give a function (without calling it), the name "
        "of a method, or a pair of a feature function and a scikit-learn classifier."
    )


def _count_steps(method: PreparedMethod, cohort: Cohort) -> int:
    """Count a method's steps on the progress bar: one for each record, and one for each fit."""
    if isinstance(method, Verdicts):
        return 0
    if isinstance(method, Refit):
        return len(cohort) + len(SEEDS) * FOLDS
    return len(cohort.labels)


def _checked_verdicts(title: str, verdicts: Verdicts, record_count: int) -> Verdicts:
    """Check that a user's verdicts suit the cohort, and make both arrays two-dimensional."""
    scores = np.atleast_2d(np.asarray(verdicts.scores, dtype=float))
    accepted = np.atleast_2d(verdicts.accepted)
    has_right_shape = accepted.shape == scores.shape == (len(accepted), record_count)
    if not (has_right_shape and accepted.dtype == bool and np.isfinite(scores).all()):
        raise ECGError(
            f"{title} does not fit this cohort. Give True or False, and a finite score, for each "
            f"of its {record_count} labelled records."
        )
    return Verdicts(accepted, scores)


def _judge_each_record(
    title: str, judge: Judge, cohort: Cohort, advance_bar: AdvanceBar
) -> Verdicts:
    """Call a function on each labelled record, and warn if it says that it was fitted."""
    results = []
    for name in cohort.labels.index:
        results.append(judge_record(title, judge, cohort[name]))
        advance_bar()
    fitted_results = [result for result in results if result.fitted_to]
    if fitted_results and not cohort.simulated:
        # Level 4 is the line that called `compare`.
        warnings.warn(_fitted_warning(title, fitted_results[0]), stacklevel=4)
    return Verdicts(
        accepted=np.array([[result.acceptable for result in results]]),
        scores=np.array([[result.score for result in results]], dtype=float),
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


def _cross_validate(title: str, refit: Refit, cohort: Cohort, advance_bar: AdvanceBar) -> Verdicts:
    """Judge each labelled record by a fit that has not seen it, once for each seed."""
    table = _measure_each_record(title, refit, cohort, advance_bar)

    def judge_fold(train: Ints, good: Mask, test: Ints) -> Floats:
        advance_bar()
        accepted, scores = refit.judge(select(table, train), good, select(table, test))
        return np.column_stack([accepted, scores])  # `held_out` takes one array, so True becomes 1

    rows = labelled_rows(cohort)
    accepted_by_seed = []
    scores_by_seed = []
    for seed in SEEDS:
        accepted, scores = held_out(cohort, judge_fold, seed)[rows].T
        accepted_by_seed.append(accepted > 0)
        scores_by_seed.append(scores)
    return Verdicts(np.array(accepted_by_seed), np.array(scores_by_seed))


def _measure_each_record(
    title: str, refit: Refit, cohort: Cohort, advance_bar: AdvanceBar
) -> Table:
    """Measure every record of the cohort, and give a table with a row for each."""
    rows: list[Table] = []
    for name in cohort.names:
        row = call(title, refit.measure, cohort[name])
        rows.append(row)
        advance_bar()
        first_row = rows[0]
        if any(row[key].shape != first_row[key].shape for key in first_row):
            raise ECGError(
                f"{title} gave record {name} another number of features than the first record. "
                "Give the same features for every record."
            )
    return stack(rows)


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
    from sklearn.base import clone, is_classifier  # here, because only a classifier needs it

    if isinstance(model, type) or not is_classifier(model):
        raise ECGError(f"{model!r} is not a classifier. Give one such as LogisticRegression().")
    fitted = clone(model).fit(train["features"], good)
    accepted = fitted.predict(test["features"])
    if hasattr(fitted, "decision_function"):
        scores = fitted.decision_function(test["features"])
    elif hasattr(fitted, "predict_proba"):
        scores = fitted.predict_proba(test["features"])[:, 1]  # the probability of acceptable
    else:
        scores = accepted.astype(float)
    return accepted, scores
