"""A slider for each threshold, named for its field in the notebook's `Thresholds`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from ecgqlib.dsp import longest_run
from ecgqlib.widgets import Choice, Slider
from support.redmond.stand_in import FS_HZ, Floats

_rail = partial(Slider, rule="Rail mask")
_low = partial(Slider, rule="Low-power mask")
_HIGH = "High-frequency mask"

_DECIDING = {
    "high_counts": Slider("Most noise allowed, counts", 5, 150, 1, rule=_HIGH, paper=30),
    "dilation_s": _rail("Widen each touch by, s", 0, 5, 0.1, paper=1),
    "low_counts": _low("Level that counts as quiet, counts", 0, 200, 1, paper=10),
    "min_low_s": _low("Shortest quiet stretch masked, s", 0.1, 10, 0.1, paper=3),
    "min_useful_s": Slider(
        "Shortest clean stretch kept, s", 0.1, 10, 0.1, rule="Final mask", paper=5
    ),
}
RECORD_CONTROLS: dict[str, Slider | Choice] = {
    **_DECIDING,
    "mains_hz": Choice("Mains hum taken out at, Hz", (50, 60), rule=_HIGH, paper=50),
    "rail_mv": _rail("Rail, mV", 0.5, 10, 0.5, paper=5),
    "rail_margin": _rail("Margin, as a share of the rail", 0, 0.5, 0.01, paper=0.01),
}


def set_controls(
    measured: Mapping[str, Any], masks: Callable[..., Mapping[str, Any]], limits: Any
) -> dict[str, Slider]:
    """The thresholds that need no new measuring, each with the measurement that it cuts."""

    @cache
    def calmest(envelope: str, length_s: float) -> Floats:
        """Each record's highest level within its calmest stretch of this length."""
        width = min(max(round(length_s * FS_HZ), 1), measured[envelope].shape[1])
        highest = maximum_filter1d(measured[envelope], width, mode="constant", cval=np.inf)
        return np.asarray(highest.min(axis=1))

    @cache
    def longest_quiet_s(low_counts: float) -> Floats:
        return longest_run(measured["band_counts"] < low_counts) / FS_HZ

    @cache
    def longest_clean_s(**settings: float) -> Floats:
        unfilled = masks(measured, replace(limits, **settings))["final"]
        return longest_run(~unfilled) / FS_HZ

    cuts: dict[str, tuple[str, Any]] = {
        "high_counts": (
            "peak noise in the calmest stretch long enough to keep, counts",
            lambda min_useful_s: calmest("high_counts", min_useful_s),
        ),
        "low_counts": (
            "peak level in the quietest stretch long enough to mask, counts",
            lambda min_low_s: calmest("band_counts", min_low_s),
        ),
        "min_low_s": ("longest quiet stretch, s", longest_quiet_s),
        "min_useful_s": (
            "longest clean stretch, s",
            lambda **all_five: longest_clean_s(**all_five | {"min_useful_s": 0}),
        ),
    }
    return _DECIDING | {
        name: replace(_DECIDING[name], measurement=measurement, cuts=values)
        for name, (measurement, values) in cuts.items()
    }
