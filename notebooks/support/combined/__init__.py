"""Support for notebook 07: its figures, tables and simulated faults.

No step of the small detector is here. A function that needs one takes it as an argument.
"""

import ecgqlib as eq
from support.combined.checks import check_hiss_mv
from support.combined.faults import DAMAGE, FAULT_CONTROLS, Damage, add_damage
from support.combined.features import feature_table, worked_lead
from support.combined.hearts import as_twelve_leads, share_kept, windows
from support.combined.pictures import (
    plot_calibration,
    plot_heartbeats,
    plot_ramps,
    plot_risks,
    plot_worst_leads,
)
from support.combined.plan import draw_plan, draw_shipped_plan
from support.comparison.tables import readable

__all__ = [
    "DAMAGE",
    "FAULT_CONTROLS",
    "Damage",
    "add_damage",
    "as_twelve_leads",
    "check_hiss_mv",
    "draw_plan",
    "draw_shipped_plan",
    "feature_table",
    "plot_calibration",
    "plot_heartbeats",
    "plot_ramps",
    "plot_risks",
    "plot_worst_leads",
    "readable",
    "share_kept",
    "start",
    "windows",
    "worked_lead",
]

# What takes each real record's place when there is no data.
STAND_INS = {
    "1004502": "saturated V2",
    "1005639": "clean",
    "1086219": "saturated V2",
    "1610034": "flat V6",
    "1707186": "noise II",
    "2536401": "flat",
}


def start() -> tuple[eq.Cohort, eq.Record, eq.Record]:
    """Set the notebook's look, and load set A and the two long recordings.

    Whatever is not available is simulated.

    Returns
    -------
    set_a : Cohort
        Set A of the Challenge.
    holter : Record
        Record 119 of the MIT-BIH Arrhythmia Database, with premature beats.
    ventricular : Record
        Record 426 of the MIT-BIH Malignant Ventricular Ectopy Database, with fibrillation.
    """
    set_a, holter, ventricular = eq.notebook.start("set-a", "mitdb", "vfdb", stand_ins=STAND_INS)
    return set_a, holter, ventricular
