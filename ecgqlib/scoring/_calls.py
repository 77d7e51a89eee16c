"""Calling a user's function on a record, and checking what it gives."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.record import Record

Judge = Callable[[Record], Any]  # gives True or False, an Assessment, or a number
Result = TypeVar("Result")

BARE = "a bare verdict"  # the method's name in an Assessment that we make from True or False
_MANY_VALUES = (np.ndarray, list, tuple, pd.Series)


def call(title: str, function: Callable[[Record], Result], record: Record) -> Result:
    """Call a function on a record, and name the function and the record if it fails.

    The new error keeps the original one as its cause.
    """
    try:
        return function(record)
    except Exception as error:
        raise ECGError(
            f"{title} failed on record {record.name} with {type(error).__name__}: {error}\n"
            f"Call it on the cohort's record {record.name!r} to see why."
        ) from error


def judge_record(title: str, judge: Judge, record: Record) -> Assessment:
    """Call a user's method on a record, and give its verdict as a valid Assessment."""
    result = judge_or_score(title, judge, record)
    if not isinstance(result, Assessment):
        raise ECGError(
            f"{title} gave a number for record {record.name}. Here it must give True to keep a "
            "record, False to reject it, or an Assessment. Compare the number with a threshold."
        )
    return result


def judge_or_score(title: str, judge: Judge, record: Record) -> Assessment | float:
    """Call a user's method on a record, and give a valid Assessment or a finite number."""
    return checked_result(title, record.name, call(title, judge, record))


def checked_result(title: str, name: str, result: object) -> Assessment | float:
    """Check a method's result for the record `name`.

    True or False becomes an Assessment with a score of 1 or 0.
    """
    if isinstance(result, np.ndarray | pd.Series) and result.size == 1:
        result = np.asarray(result).item()  # one value a lead, for a record of one lead
    if isinstance(result, bool | np.bool_):
        return Assessment(method=BARE, acceptable=bool(result), score=float(result))
    if isinstance(result, Real):
        _check_score(title, name, result)
        return float(result)
    if not isinstance(result, Assessment):
        raise _not_a_result_error(title, name, result)
    if not isinstance(result.acceptable, bool | np.bool_):
        raise ECGError(
            f"{title} gave record {name} an Assessment whose `acceptable` is "
            f"{result.acceptable!r}. It must be True to keep a record, or False to reject it."
        )
    _check_score(title, name, result.score)
    return result


def _check_score(title: str, name: str, score: object) -> None:
    """Refuse a score that is not a finite number."""
    if not (isinstance(score, Real) and math.isfinite(score)):
        raise ECGError(
            f"{title} gave record {name} the score {score}. Give a finite number. If a flat or "
            "missing lead is the cause, give such a record your lowest score."
        )


def _not_a_result_error(title: str, name: str, result: object) -> ECGError:
    """Make the error for a result that cannot be used, with a hint at the likely mistake."""
    what = f"a {type(result).__name__}"
    hint = ""
    if result is None:
        what = "None"
        hint = " Is a `return` missing?"
    elif isinstance(result, pd.DataFrame):
        hint = " Take one column, and its worst lead with .min()."
    elif isinstance(result, _MANY_VALUES):
        what = f"{len(result)} values"
        hint = " Join verdicts with .all() or .any(), or take the worst lead's number with .min()."
    return ECGError(
        f"{title} gave {what} for record {name}. It must give one result: True to keep a record, "
        f"False to reject it, an Assessment, or (for compare) a number.{hint}"
    )
