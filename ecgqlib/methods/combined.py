"""Our own detector: a probability, a verdict for each lead, and what to fix.

It judges windows of about 10 s. Notebook 07 explains it; docs/model-card.md gives its limits.
"""

from typing import TYPE_CHECKING

from ecgqlib import _detector
from ecgqlib.assessment import Assessment
from ecgqlib.methods._refit import Refit
from ecgqlib.record import Record

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["assess", "explain"]


def assess(record: Record) -> Assessment:
    """Any leads, from 100 Hz and 5 s up. The score is the probability of acceptable."""
    from ecgqlib._detector.model import shipped
    from ecgqlib._detector.windows import _assess_with

    return _assess_with(shipped(), record)


def explain(record: Record) -> "pd.DataFrame":
    return _detector.log_odds_table(record)


def _refit() -> Refit:
    """Give the method in the form that cross-validation fits again."""
    from ecgqlib._detector.fit import REFIT

    return REFIT


explain.__doc__ = _detector.log_odds_table.__doc__
