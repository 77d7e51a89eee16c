"""Running methods on every labelled record of a cohort. A method that learns is cross-validated."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._progress import progress_bar
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._own_labels import is_by_name
from ecgqlib.methods import _check_name, assess
from ecgqlib.methods._refit import Refit, Table, refit_of, stack
from ecgqlib.record import Record
from ecgqlib.scoring._applies import check_methods_apply
from ecgqlib.scoring._by_name import in_order
from ecgqlib.scoring._calls import Judge, call, checked_result, judge_or_score
from ecgqlib.scoring._cautions import warn_if_fitted, warn_if_reversed
from ecgqlib.scoring._folds import folds
from ecgqlib.scoring._learning import classifier_refit, cross_validate, with_threshold
from ecgqlib.scoring._verdicts import (
    Verdicts,
    check_still_valid,
    checked_verdicts,
    describe_records,
)

Pair = tuple[Callable[[Record], Any], Any]  # a feature function and a classifier
Method: TypeAlias = "str | Judge | Pair | pd.Series[Any] | Verdicts"  # as a user gives it

_BAR_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"


def judge_all(methods: Mapping[str, Method], cohort: Cohort) -> dict[str, Verdicts]:
    """Run each method on every labelled record, and give its verdicts and scores.

    This is the slow part of `compare`. Keep the result to see which records a method gets wrong,
    to draw it with `plot.roc`, or to `compare` the methods many times.

    Parameters
    ----------
    methods : mapping of str to method
        The methods, each under a name of your choice, as for `compare`.
    cohort : Cohort
        The records. It needs both labels.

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
    prepared = {name: _prepare(repr(name), method, cohort) for name, method in methods.items()}
    _check_before_the_work(methods, prepared, cohort)

    verdicts = {name: method for name, method in prepared.items() if isinstance(method, Verdicts)}
    to_run = {name: method for name, method in prepared.items() if not isinstance(method, Verdicts)}
    if to_run:
        verdicts |= _run(to_run, cohort)
    judged_on = describe_records(cohort)
    return {name: replace(verdicts[name], _judged_on=judged_on) for name in methods}


def check_arguments(methods: object, cohort: object) -> None:
    """Refuse anything but a dict of methods and a cohort that has both labels."""
    if not isinstance(methods, Mapping) or not methods:
        raise ECGError('compare needs a dict of named methods, such as {"mine": my_rule}.')
    if not isinstance(cohort, Cohort):
        raise ECGError(
            'compare needs a Cohort to score on: load_challenge("a"), or your own from '
            "read_cohort or Cohort.from_records."
        )
    if cohort.labels.nunique() < 2:
        raise ECGError(
            "This cohort lacks records of both labels, as set B does. Give it both acceptable and "
            "unacceptable records, or score on set A."
        )


def _prepare(title: str, method: Method, cohort: Cohort) -> Judge | Refit | Verdicts:
    """Turn a method into a function to call, a model to cross-validate, or finished verdicts."""
    if isinstance(method, str):
        if method.lower().endswith("sqi"):
            raise ECGError(
                f"{method!r} is not the name of a method. Give a function, such as "
                "lambda record: eq.sqi.bsqi(record).min()."
            )
        _check_name(method)
        # Our models have not seen a user's own records, so those test them as they are shipped.
        refit = None if cohort._is_own else refit_of(method)
        return refit or partial(assess, method=method)
    if isinstance(method, Verdicts):
        check_still_valid(title, method, cohort)
        return checked_verdicts(title, method, cohort.labels.index)
    if isinstance(method, pd.Series):
        return _verdicts_from(title, _results_in_series(title, method, cohort), cohort)
    if callable(method):
        return method
    match method:
        case (features, model) if callable(features) and hasattr(model, "fit"):
            return classifier_refit(features, model)
    raise ECGError(
        f"{title} is a {type(method).__name__}. Give a function (without calling it), the name of "
        "a method, a Series of scores, or a pair of a feature function and a scikit-learn "
        "classifier."
    )


def _results_in_series(
    title: str, series: pd.Series[Any], cohort: Cohort
) -> list[Assessment | float]:
    """Take each labelled record's result from a Series by record name."""
    names = cohort.labels.index
    if not is_by_name(series, names, title):
        raise ECGError(
            f"The index of {title} holds no record's name, such as {names[0]!r}. Make the names "
            "its index, as in table.set_index('record')['score']."
        )
    values = zip(names, in_order(series, names, title), strict=True)
    return [checked_result(title, name, value) for name, value in values]


def _check_before_the_work(
    methods: Mapping[str, Method], prepared: Mapping[str, object], cohort: Cohort
) -> None:
    """Raise now the errors that would otherwise come after many records have been judged."""
    if cohort._is_own:
        ours = {repr(name): method for name, method in methods.items() if isinstance(method, str)}
        check_methods_apply(ours, cohort)
    if any(isinstance(method, Refit) for method in prepared.values()):
        folds(cohort)


def _run(methods: Mapping[str, Judge | Refit], cohort: Cohort) -> dict[str, Verdicts]:
    """Call every method on each labelled record, and then turn the results into verdicts.

    The loop over the records is the outer one, so that a file is read only once.
    """
    results: dict[str, list[Any]] = {name: [] for name in methods}
    verdicts = {}
    steps = len(cohort.labels) + len(methods)
    with progress_bar(desc="Judging", total=steps, leave=False, bar_format=_BAR_FORMAT) as bar:
        for record_name in cohort.labels.index:
            record = cohort[record_name]
            for name, method in methods.items():
                earlier = results[name]
                if isinstance(method, Refit):
                    earlier.append(_measure(repr(name), method, record, earlier))
                else:
                    earlier.append(_judge(repr(name), method, record, earlier, cohort))
            bar.update()

        for name, method in methods.items():
            bar.set_description_str(f"Scoring {name}")
            if isinstance(method, Refit):
                verdicts[name] = _cross_validated(repr(name), method, results[name], cohort)
            else:
                verdicts[name] = _verdicts_from(repr(name), results[name], cohort)
            bar.update()
    return verdicts


def _measure(title: str, refit: Refit, record: Record, earlier: Sequence[Table]) -> Table:
    """Measure one record, and check that it has as many features as the first record."""
    row = call(title, refit.measure, record)
    if earlier and any(row[key].shape != values.shape for key, values in earlier[0].items()):
        raise ECGError(
            f"{title} gave record {record.name} another number of features than the first record. "
            "Give the same features for every record."
        )
    return row


def _cross_validated(title: str, refit: Refit, rows: Sequence[Table], cohort: Cohort) -> Verdicts:
    """Cross-validate a model on its measurements, and name the method if a fit fails."""
    try:
        return cross_validate(refit.judge, stack(rows), cohort)
    except ECGError:
        raise
    except ValueError as error:
        raise ECGError(
            f"{title} could not be fitted in a fold: {error}\n"
            "Change the model's settings, or use a larger cohort."
        ) from error


def _judge(
    title: str, judge: Judge, record: Record, earlier: Sequence[object], cohort: Cohort
) -> Assessment | float:
    """Call a function on one record, and give its verdict without the findings, or its number."""
    result = judge_or_score(title, judge, record)
    if isinstance(result, Assessment):
        # The findings are left out, because those of many records would fill the memory.
        return Assessment(
            method=result.method,
            acceptable=result.acceptable,
            score=result.score,
            fitted_to=result.fitted_to,
        )
    if not earlier:
        folds(cohort)  # a number needs folds, so refuse a cohort that is too small for them now
    return result


def _verdicts_from(title: str, results: Sequence[Assessment | float], cohort: Cohort) -> Verdicts:
    """Gather a function's results. If they are numbers, choose a threshold inside the folds."""
    assessments = [result for result in results if isinstance(result, Assessment)]
    if not assessments:
        scores = np.array(results, dtype=float)
        warn_if_reversed(title, scores, cohort)
        return with_threshold(scores, cohort)
    if len(assessments) < len(results):
        is_verdict = [isinstance(result, Assessment) for result in results]
        with_verdict = cohort.labels.index[is_verdict.index(True)]
        with_number = cohort.labels.index[is_verdict.index(False)]
        raise ECGError(
            f"{title} gave a verdict for record {with_verdict}, and a number for record "
            f"{with_number}. Give the same kind of result for every record."
        )
    fitted = [result for result in assessments if result.fitted_to]
    if fitted:
        warn_if_fitted(title, fitted[0], cohort)
    return Verdicts(
        accepted=np.array([[result.acceptable for result in assessments]]),
        scores=np.array([[result.score for result in assessments]], dtype=float),
    )
