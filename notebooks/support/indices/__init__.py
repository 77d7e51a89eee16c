"""Support for notebook 10. Nothing here computes an index: it is handed the notebook's results."""

import ecgqlib as eq
from support.indices.checks import check_flat_share
from support.indices.controls import RECORD_CONTROLS, set_controls
from support.indices.pictures import (
    plot_beats,
    plot_detector,
    plot_histograms,
    plot_spectra,
    plot_templates,
    titles,
)

__all__ = [
    "RECORD_CONTROLS",
    "check_flat_share",
    "plot_beats",
    "plot_detector",
    "plot_histograms",
    "plot_spectra",
    "plot_templates",
    "set_controls",
    "start",
    "titles",
]

# What takes each real record's place when there is no data.
STAND_INS = {
    "1004502": "drift V2",
    "1029390": "clean",
    "1052879": "spikes V1",
    "1146503": "clean",
    "1377539": "spikes II",
    "1708868": "mains III",
    "2180861": "drift II",
    "2386741": "noise II",
    "2424388": "noise III",
}


def start() -> tuple[eq.Cohort, eq.Record]:
    """Set the notebook's look, and load set A and one long recording.

    If the real data is not available, simulated records take its place, and a banner says so.

    Returns
    -------
    set_a : Cohort
        The Challenge's 1000 training records, with their labels.
    holter : Record
        Record 119 of the MIT-BIH Arrhythmia Database: half an hour with many premature beats.
    """
    set_a, holter = eq.notebook.start("set-a", "mitdb", stand_ins=STAND_INS)
    return set_a, holter
