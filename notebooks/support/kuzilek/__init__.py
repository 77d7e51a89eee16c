"""Support for notebook 05. Nothing here is a step of the method: it is handed the notebook's."""

import numpy as np
from numpy.typing import NDArray

import ecgqlib as eq
from support.kuzilek.checks import check_lagged_share
from support.kuzilek.controls import log_threshold, set_controls
from support.kuzilek.ledger import TABLE_2, ledger, table_1
from support.kuzilek.pictures import plot_covariances, plot_kernel_widths, plot_overfitting
from support.kuzilek.plan import draw_plan
from support.kuzilek.readings import rule_readings

__all__ = [
    "TABLE_2",
    "check_lagged_share",
    "draw_plan",
    "ledger",
    "log_threshold",
    "plot_covariances",
    "plot_kernel_widths",
    "plot_overfitting",
    "rule_readings",
    "set_controls",
    "start",
    "table_1",
    "with_both_labels",
]

# What takes each real record's place when there is no data.
STAND_INS = {
    "1004502": "saturated V2",
    "1013179": "spikes",
    "1015620": "clean",
    "1034914": "noise V4",
    "1707186": "noise",
}


def start() -> tuple[eq.Cohort, eq.Cohort]:
    """Set the notebook's look, and load sets A and B.

    If the real data is not available, simulated records take its place, and a banner says so.

    Returns
    -------
    set_a : Cohort
        The Challenge's 1000 training records, with their labels.
    set_b : Cohort
        Its 500 test records, which have no labels.
    """
    set_a, set_b = eq.notebook.start("set-a", "set-b", stand_ins=STAND_INS)
    return set_a, set_b


def with_both_labels(chosen: NDArray[np.bool_], good: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Choose the records that an SVM learns from, so that both labels are among them.

    An SVM needs both labels. On simulated data the rules flag no acceptable record, so the
    flagged records are not enough.

    Parameters
    ----------
    chosen : array of bool, shape (records,)
        True for the records that we would like to use.
    good : array of bool, shape (records,)
        True for the records that are labelled acceptable.

    Returns
    -------
    array of bool, shape (records,)
        `chosen` if those records have both labels, and otherwise True for every record.
    """
    labels = set(good[chosen])
    if len(labels) == 2:
        return chosen
    return np.ones_like(chosen)
