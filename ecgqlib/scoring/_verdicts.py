"""Calling a user's function on a record, and checking what it gives."""

import math
from collections.abc import Callable
from numbers import Real
from typing import TypeVar

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.record import Record

Judge = Callable[[Record], bool | np.bool_ | Assessment]
Result = TypeVar("Result")

BARE = "a bare verdict"  # the method's name in an Assessment that we make from True or False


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
    """Call a user's method on a record, and give its result as a valid Assessment.

    True or False becomes an Assessment with a score of 1 or 0.
    """
    result: object = call(title, judge, record)
    if isinstance(result, bool | np.bool_):
        return Assessment(method=BARE, acceptable=bool(result), score=float(result))
    if not isinstance(result, Assessment):
        raise _not_a_verdict_error(title, record, result)
    if not isinstance(result.acceptable, bool | np.bool_):
        raise _not_a_verdict_error(title, record, result.acceptable)
    if not (isinstance(result.score, Real) and math.isfinite(result.score)):
        raise ECGError(
            f"{title} gave record {record.name} the score {result.score!r}. Give a finite number."
        )
    return result


def _not_a_verdict_error(title: str, record: Record, result: object) -> ECGError:
    """Make the error for a result that is not True or False, with a hint at the likely mistake."""
    if result is None:
        what = "None"
        hint = "Is a `return` missing?"
    elif isinstance(result, np.ndarray | list):
        what = f"{len(np.atleast_1d(result))} values"
        hint = "Join them with .all() or .any()."
    else:
        what = f"a {type(result).__name__}"
        hint = "Compare a measurement with a threshold."
    return ECGError(
        f"{title} gave {what} for record {record.name}. It must give True to keep a record, "
        f"False to reject it, or an Assessment. {hint}"
    )
