"""Support for notebook 11: its table, its longer figures, and the check of its exercise."""

import ecgqlib as eq
from ecgqlib.datasets import Recordings
from support.devices.checks import check_my_index
from support.devices.pictures import (
    plot_devices,
    plot_examples,
    plot_intervals,
    plot_masks_and_grades,
)
from support.devices.tables import device_table

__all__ = [
    "check_my_index",
    "device_table",
    "plot_devices",
    "plot_examples",
    "plot_intervals",
    "plot_masks_and_grades",
    "start",
]


def start() -> tuple[eq.Cohort, Recordings, Recordings]:
    """Set the notebook's look, and load the recordings of the three devices.

    If any of them is not available, all are simulated, and a banner says so.

    Returns
    -------
    set_a : Cohort
        The twelve-lead records of the Challenge 2011, with their labels.
    handheld, wearable : Recordings
        The single-lead recordings of the other two devices, each with a table of labels.
    """
    set_a, handheld, wearable = eq.notebook.start("set-a", "cinc2017", "wearable")
    return set_a, handheld, wearable
