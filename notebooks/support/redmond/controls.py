"""A slider for each threshold, named for its field in the notebook's `Thresholds`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from ecgqlib.dsp import longest_run
from ecgqlib.widgets import Choice, Slider
from support.redmond.names import Floats, Thresholds
from support.redmond.published import FS_HZ

# Sliders with the same `rule` appear together, under that name.
_rail = partial(Slider, rule="Rail mask")
_low = partial(Slider, rule="Low-power mask")
_HIGH = "High-frequency mask"

# These thresholds only compare measurements, so they are quick enough for a whole set.
_SET_CONTROLS = {
    "high_counts": Slider("Most noise allowed, counts", 5, 150, 1, rule=_HIGH, paper=30),
    "dilation_s": _rail("Widen each touch by, s", 0, 5, 0.1, paper=1),
    "low_counts": _low("Level that counts as quiet, counts", 0, 200, 1, paper=10),
    "min_low_s": _low("Shortest quiet stretch masked, s", 0.1, 10, 0.1, paper=3),
    "min_useful_s": Slider(
        "Shortest clean stretch kept, s", 0.1, 10, 0.1, rule="Final mask", paper=5
    ),
}
RECORD_CONTROLS: dict[str, Slider | Choice] = {
    **_SET_CONTROLS,
    "mains_hz": Choice("Mains hum taken out at, Hz", (50, 60), rule=_HIGH, paper=50),
    "rail_mv": _rail("Rail, mV", 0.5, 10, 0.5, paper=5),
    "rail_margin": _rail("Margin, as a share of the rail", 0, 0.5, 0.01, paper=0.01),
}


def set_controls(
    measured: Mapping[str, Any], masks: Callable[..., Mapping[str, Any]], limits: Thresholds
) -> dict[str, Slider]:
    """Make the sliders for a whole set: those whose thresholds need no new measuring.

    Parameters
    ----------
    measured : dict of str to array, shape (records, samples)
        What the notebook's `measure` gives for lead I of every record.
    masks : function
        The notebook's `masks`.
    limits : Thresholds
        The notebook's thresholds. They give the values that have no slider here.

    Returns
    -------
    dict of str to Slider
        The sliders by field of `Thresholds`. All but the dilation show the measurement that
        they cut.
    """

    # What a slider cuts does not depend on that slider's own value. So with `cache`, it is
    # computed once, and not again at each move. That saves 15 to 75 ms at each move.
    @cache
    def lowest_peak_counts(envelope: str, length_s: float) -> Floats:
        """Find the envelope's peak in every stretch of this length, and give the lowest peak."""
        samples = measured[envelope].shape[1]
        width = min(max(round(length_s * FS_HZ), 1), samples)
        # The infinite padding rules out the stretches that run past an end of the record.
        peaks = maximum_filter1d(measured[envelope], width, mode="constant", cval=np.inf)
        return np.asarray(peaks.min(axis=1))

    @cache
    def longest_quiet_s(low_counts: float) -> Floats:
        return longest_run(measured["band_counts"] < low_counts) / FS_HZ

    @cache
    def longest_unmasked_s(**settings: float) -> Floats:
        final = masks(measured, replace(limits, **settings))["final"]
        return longest_run(~final) / FS_HZ

    def longest_clean_s(**settings: float) -> Floats:
        """Find the longest clean stretch, before the final mask removes the short ones."""
        settings["min_useful_s"] = 0
        return longest_unmasked_s(**settings)

    # For each slider, the name of what it cuts, and a function that gives it for each record.
    # The function's arguments are named after the sliders that it depends on.
    cuts: dict[str, tuple[str, Any]] = {
        "high_counts": (
            "peak noise in the calmest stretch long enough to keep, counts",
            lambda min_useful_s: lowest_peak_counts("high_counts", min_useful_s),
        ),
        "low_counts": (
            "peak level in the quietest stretch long enough to mask, counts",
            lambda min_low_s: lowest_peak_counts("band_counts", min_low_s),
        ),
        "min_low_s": ("longest quiet stretch, s", longest_quiet_s),
        "min_useful_s": ("longest clean stretch, s", longest_clean_s),
    }
    controls = dict(_SET_CONTROLS)
    for name, (measurement, values) in cuts.items():
        controls[name] = replace(controls[name], measurement=measurement, cuts=values)
    return controls
