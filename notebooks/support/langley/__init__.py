"""Support for notebook 01. Nothing here implements a rule: it is handed the notebook's own."""

import ecgqlib as eq
from support.langley.checks import check_hum_mv, check_seven_rules
from support.langley.controls import RECORD_CONTROLS, set_controls
from support.langley.ledger import ledger
from support.langley.pictures import plot_readings
from support.langley.readings import other_readings

__all__ = [
    "RECORD_CONTROLS",
    "check_hum_mv",
    "check_seven_rules",
    "ledger",
    "other_readings",
    "plot_readings",
    "set_controls",
    "start",
]

# What takes each real record's place when there is no data.
STAND_INS = {
    "1004502": "saturated V2",
    "1013179": "spikes",
    "1086219": "saturated",
    "1254724": "amplitude III",
    "1580630": "spikes V1",
    "1610034": "flat V6",
    "1628173": "clean",
    "1690426": "drift V5",
    "1707186": "noise",
    "1755721": "drift",
    "1833468": "paced",
    "1961627": "drift",
    "2419141": "drift V1",
    "2428645": "noise",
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
