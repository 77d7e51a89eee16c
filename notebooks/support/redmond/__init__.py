"""Support for notebook 02. Nothing here implements a mask: it is handed the notebook's own."""

import ecgqlib as eq
from support.redmond.checks import check_swing_mask
from support.redmond.controls import RECORD_CONTROLS, set_controls
from support.redmond.ledger import beside_table_1, ledger
from support.redmond.pictures import mask_bars, plot_histogram, plot_sensitivity, stack
from support.redmond.readings import other_readings
from support.redmond.stand_in import (
    Case,
    masked_by_kind,
    noise_ladder,
    showcase,
    validation_set,
)

__all__ = [
    "RECORD_CONTROLS",
    "Case",
    "beside_table_1",
    "check_swing_mask",
    "ledger",
    "mask_bars",
    "masked_by_kind",
    "noise_ladder",
    "other_readings",
    "plot_histogram",
    "plot_sensitivity",
    "set_controls",
    "showcase",
    "stack",
    "start",
    "validation_set",
]

# What takes each real record's place when there is no data.
STAND_INS = {
    "1063073": "drift I",
    "1071514": "paced",
    "1086219": "saturated",
    "1098180": "saturated I",
    "1515604": "noise I",
    "2846714": "flat I",
}


def start() -> tuple[eq.Cohort, eq.datasets.Noise]:
    """Set the notebook's look, and load set A and the recorded noise.

    If the real data is not available, simulated data takes its place, and a banner says so.

    Returns
    -------
    set_a : Cohort
        The Challenge's 1000 training records, with their labels.
    noise : Noise
        The recordings of the MIT-BIH Noise Stress Test Database.
    """
    set_a, noise = eq.notebook.start("set-a", "nstdb", stand_ins=STAND_INS)
    return set_a, noise
