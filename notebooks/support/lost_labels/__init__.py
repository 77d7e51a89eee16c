"""Support for notebook 09: what the rules flag, what the papers print, and the figures."""

import ecgqlib as eq
from support.kuzilek import with_both_labels
from support.lost_labels.clues import kuzilek_flags, langley_rejections, printed_numbers
from support.lost_labels.nearest import least_miss
from support.lost_labels.pictures import plot_control, plot_scores, plot_table_1

__all__ = [
    "kuzilek_flags",
    "langley_rejections",
    "least_miss",
    "plot_control",
    "plot_scores",
    "plot_table_1",
    "printed_numbers",
    "start",
    "with_both_labels",
]


def start() -> eq.Cohort:
    """Set the notebook's look, and load set A.

    Returns
    -------
    Cohort
        Set A of the Challenge, or simulated records if the data is not available.
    """
    set_a: eq.Cohort = eq.notebook.start("set-a", stand_ins={"1961627": "drift"})[0]
    return set_a
