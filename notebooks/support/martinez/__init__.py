"""Support for notebook 04. Nothing here computes ζ: it is handed the notebook's functions."""

import ecgqlib as eq
from support.martinez.checks import check_worst_lead
from support.martinez.controls import BENCH_CONTROLS, CONTROLS, set_controls
from support.martinez.diagrams import draw_calibration, draw_diversity, draw_scheme
from support.martinez.ledger import ledger
from support.martinez.pictures import (
    COLORS,
    pattern_grid,
    plot_figure_4,
    plot_figure_5,
    plot_matching,
    plot_terms,
)
from support.martinez.readings import every_reading
from support.martinez.table_1 import constant_leads

__all__ = [
    "BENCH_CONTROLS",
    "COLORS",
    "CONTROLS",
    "check_worst_lead",
    "constant_leads",
    "draw_calibration",
    "draw_diversity",
    "draw_scheme",
    "every_reading",
    "ledger",
    "pattern_grid",
    "plot_figure_4",
    "plot_figure_5",
    "plot_matching",
    "plot_terms",
    "set_controls",
    "start",
]

# What takes each real record's place when there is no data.
STAND_INS = {
    "1086219": "saturated",
    "1156063": "drift V4",
    "1410400": "clean",
    "2794498": "noise I",
    "2883516": "flat V3",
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
