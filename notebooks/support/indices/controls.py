"""A slider for each threshold of Orphanidou's rule, named for its field in `Thresholds`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ecgqlib.widgets import Choice, Slider

RECORD_CONTROLS = {
    "lowest_bpm": Slider("Lowest rate allowed, beats a minute", 10, 100, 5, paper=40),
    "highest_bpm": Slider("Highest rate allowed, beats a minute", 60, 240, 5, paper=180),
    "longest_pause_s": Slider("Longest pause allowed, s", 0.5, 10, 0.1, paper=3),
    "interval_ratio": Slider("Ratio of intervals that rejects", 1, 12, 0.1, paper=2.2),
    "lowest_match": Slider("Lowest template match allowed", 0, 1, 0.01, paper=0.66),
}

# For each slider: the measurement that it cuts, how to find the worst lead, and a name for that.
# The view opens with the picture of the first.
_CUTS: dict[str, tuple[str, Callable[..., Any], str]] = {
    "lowest_match": ("template_match", np.min, "lowest template match"),
    "lowest_bpm": ("rate_bpm", np.min, "lowest rate, beats a minute"),
    "highest_bpm": ("rate_bpm", np.max, "highest rate, beats a minute"),
    "longest_pause_s": ("pause_s", np.max, "longest pause, s"),
    "interval_ratio": ("interval_ratio", np.max, "largest ratio of intervals (1 if no beats)"),
}


def set_controls(
    measured: Mapping[str, Any], lead_names: Sequence[str]
) -> dict[str, Slider | Choice]:
    """Make the controls for a whole set: a choice of leads, and the sliders.

    Parameters
    ----------
    measured : dict of str to array of float, shape (records, leads)
        Each of the notebook's measurements, for all records.
    lead_names : sequence of str
        The name of each column of those arrays.

    Returns
    -------
    dict of str to Slider or Choice
        The controls, by the name of what they set. Each slider shows the measurement that it cuts.
    """

    def cuts(measurement: str, worst: Callable[..., Any]) -> Callable[[str], Any]:
        def of_judged_leads(lead: str) -> Any:
            values = measured[measurement]
            return worst(values, axis=1) if lead == "all" else values[:, lead_names.index(lead)]

        return of_judged_leads

    sliders = {
        name: replace(RECORD_CONTROLS[name], measurement=title, cuts=cuts(measurement, worst))
        for name, (measurement, worst, title) in _CUTS.items()
    }
    return {**sliders, "lead": Choice("Lead that must pass", ["all", *lead_names])}
