"""Our own detector: a probability, a verdict for each lead, and what to fix.

Notebook 07 explains it, and docs/model-card.md gives its limits. Its code is in `_detector`.
"""

from typing import TYPE_CHECKING

import numpy as np

from ecgqlib import _detector
from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.methods._common import require
from ecgqlib.methods._refit import Refit
from ecgqlib.record import Record

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["assess", "explain"]

_TWO_WINDOWS_S = 15  # from this length on, `assess` cuts a record into two windows or more


def assess(record: Record) -> Assessment:
    """Judge an ECG with the combined detector.

    The record is cut into windows of about 10 s. In each, the detector measures every lead, decides
    whether the window can be read, and says what is wrong.

    Parameters
    ----------
    record : Record
        An ECG of at least 5 s, sampled at 100 Hz or more. It may have any leads, and gaps.

    Returns
    -------
    Assessment
        Its score is the probability that graders would accept a window, averaged over the windows.
        The record is acceptable if the score is 0.5 or more. `usable` lists the stretches that
        were accepted.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> result = assess(add_fault(simulate(), Fault("flat", "V3", start=0, end=10)))
    >>> result.acceptable, result.bad_leads
    (False, ('V3',))
    >>> result.findings[0].message
    'V3 is flat from 0.0 to 10.0 s: check that electrode.'
    """
    return _detector.assess_record(record)


def explain(record: Record) -> "pd.DataFrame":
    """Show what each feature of each lead adds to the log-odds of the detector's models.

    This shows how a score came about. For what to fix, read the findings that `assess` gives.

    Parameters
    ----------
    record : Record
        One window: from 5 s to under 15 s, with no missing samples.

    Returns
    -------
    pandas.DataFrame
        The index is (lead, feature). `idea` is the feature's group, and `value` is its value. The
        other columns are what it adds to three log-odds: that the lead makes the record
        unacceptable (`spoils`), that it has `no heartbeat`, and that it shows a ventricular
        `rhythm`. They are NaN where a model does not use the feature. A lead's rows, with the row
        "constant", add up to its log-odds. The features belong to the models, and may change.

    Examples
    --------
    The log-odds of a clean lead are far below 0:

    >>> from ecgqlib.datasets import simulate
    >>> table = explain(simulate())
    >>> bool(table.loc["II", "spoils"].sum() < -5)
    True
    """
    if not isinstance(record, Record):
        raise ECGError("explain needs a Record. Make one with Record(samples, fs).")
    if np.isnan(record.signal).any() or record.duration_s >= _TWO_WINDOWS_S:
        raise ECGError(
            f"explain takes one window, under {_TWO_WINDOWS_S} s and with no missing samples. "
            "Choose one with record.cut."
        )
    require(record, "combined", min_s=_detector.SHORTEST_RECORD_S, min_hz=_detector.LOWEST_RATE_HZ)
    return _detector.log_odds_table(record)


def _refit() -> Refit:
    """Give the method in the form that cross-validation fits again."""
    return Refit(_detector.measure_for_refit, _detector.refit_and_decide)
