"""Support for notebook 05. Nothing here is a step of the method: it is handed the notebook's."""

import numpy as np
from numpy.typing import NDArray

import ecgqlib as eq
from support.kuzilek.checks import check_lagged_share
from support.kuzilek.controls import log_threshold, set_controls
from support.kuzilek.ledger import TABLE_2, ledger, rule_readings, table_1
from support.kuzilek.pictures import plot_covariances, plot_kernel_widths, plot_overfitting
from support.kuzilek.plan import draw_plan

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
    """Set the notebook's look, and load sets A and B."""
    set_a, set_b = eq.notebook.start("set-a", "set-b", stand_ins=STAND_INS)
    return set_a, set_b


def with_both_labels(chosen: NDArray[np.bool_], good: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The chosen records or, if they all have one label, every record: an SVM needs both.

    That happens on simulated data, where the rules flag no acceptable record.
    """
    return chosen if len(set(good[chosen])) == 2 else np.ones_like(chosen)
