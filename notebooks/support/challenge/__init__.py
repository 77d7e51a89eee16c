"""Support for notebook 00: its drawings, facts about the files, and the check of its exercise."""

import ecgqlib as eq
from support.challenge.checks import check_no_dead_lead
from support.challenge.diagrams import electrodes, lead_directions, name_the_waves, plot_axis
from support.challenge.files import beat_heights, column_order, file_rows, identical_files

__all__ = [
    "beat_heights",
    "check_no_dead_lead",
    "column_order",
    "electrodes",
    "file_rows",
    "identical_files",
    "lead_directions",
    "name_the_waves",
    "plot_axis",
    "start",
]

# What takes each real record's place when there is no data.
STAND_INS = {
    "1421197": "clean",
    "1086219": "saturated",
    "1068152": "flat V6",
    "1610034": "saturated V6",
    "1421230": "drift V1",
    "1164815": "saturated V6",
    "2085388": "mains V3",
    "1707186": "noise I",
    "2063503": "spikes V6",
    "1254724": "amplitude III",
}


def start() -> eq.Cohort:
    """Set the notebook's look, and load set A.

    Returns
    -------
    Cohort
        Set A of the Challenge, or simulated records if the data is not available.
    """
    set_a: eq.Cohort = eq.notebook.start("set-a", stand_ins=STAND_INS)[0]
    return set_a
