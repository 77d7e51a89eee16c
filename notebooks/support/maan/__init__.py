"""Support for notebook 03. Nothing here rebuilds a lead: it is handed the notebook's functions."""

import ecgqlib as eq
from support.maan.checks import check_residual_mv
from support.maan.controls import SWAP_CONTROLS, SWAPS, set_controls
from support.maan.ledger import ledger
from support.maan.pictures import (
    correlation_bars,
    plot_figure_1,
    plot_histograms,
    plot_lead_i,
    plot_loop,
    plot_matrices,
)
from support.maan.published import TABLE_3, TABLE_5
from support.maan.readings import matrix_fits, other_readings

__all__ = [
    "SWAPS",
    "SWAP_CONTROLS",
    "TABLE_3",
    "TABLE_5",
    "check_residual_mv",
    "correlation_bars",
    "ledger",
    "matrix_fits",
    "other_readings",
    "plot_figure_1",
    "plot_histograms",
    "plot_lead_i",
    "plot_loop",
    "plot_matrices",
    "set_controls",
    "start",
]

# What takes each real record's place when there is no data.
STAND_INS = {
    "1013179": "clean",
    "1030943": "drift",
    "1068169": "clean",
    "1102445": "clean",
    "1595195": "paced",
    "1607439": "amplitude V6",
    "1690426": "spikes V5",
    "1700830": "flat II",
}


def start() -> eq.Cohort:
    """Set the notebook's look, and load set A.

    If the real data is not available, simulated records take its place, and a banner says so.

    Returns
    -------
    Cohort
        The Challenge's 1000 training records, with their labels.
    """
    set_a: eq.Cohort = eq.notebook.start("set-a", stand_ins=STAND_INS)[0]
    return set_a
