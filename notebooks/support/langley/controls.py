"""A slider for each threshold, named for its field in the notebook's `Thresholds`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ecgqlib.widgets import Slider

# Each of these makes the sliders that appear under one rule's name.
_flat = partial(Slider, rule="Rule I: flat line")
_saturation = partial(Slider, rule="Rule II: saturation")
_drift = partial(Slider, rule="Rule III: baseline drift")
_low = partial(Slider, rule="Rule IV: low amplitude")
_high = partial(Slider, rule="Rule V: high amplitude")
_slope = partial(Slider, rule="Rule VI: steep slope")

RECORD_CONTROLS = {
    "flat_s": _flat("Longest flat stretch allowed, s", 0, 10, 0.1, paper=1),
    "saturation_mv": _saturation("Level that counts as saturated, mV", 0, 10, 0.25, paper=2),
    "saturation_s": _saturation("Longest saturation allowed, s", 0, 5, 0.05, paper=0.2),
    "drift_mv": _drift("Largest drift allowed, mV", 0, 20, 0.1, paper=2.5),
    "settle_s": _drift("Time ignored at the start, s", 0, 8, 0.5, paper=2),
    "lowest_mv": _low("Smallest amplitude allowed in any lead, mV", 0, 1.5, 0.025, paper=0.125),
    "low_mv": _low("Amplitude under which a lead counts as small, mV", 0, 1.5, 0.025, paper=0.175),
    "low_leads": _low("Number of small leads that rejects", 1, 12, 1, paper=3),
    "high_mv": _high("Largest amplitude allowed, mV", 0, 40, 0.25, paper=3.75),
    "spike_slope_mv": _slope("Largest step allowed, mV", 0, 20, 0.1, paper=1),
    "pacemaker_slope_mv": _slope("Step that starts a trim, mV", 0.05, 2, 0.05, paper=0.25),
    "trim_before_s": _slope("Trim before the step, s", 0.01, 0.3, 0.01, paper=0.08),
    "trim_after_s": _slope("Trim after the step, s", 0, 0.3, 0.01, paper=0.1),
    "refractory_s": _slope("Refractory time, s", 0, 1.5, 0.05, paper=0.1),
}


def set_controls(measured: Sequence[Mapping[str, Any]]) -> dict[str, Slider]:
    """Make the sliders for a whole set: those whose thresholds need no new measuring.

    Parameters
    ----------
    measured : sequence of dict
        What the notebook's `measure` gives for each record.

    Returns
    -------
    dict of str to Slider
        The sliders by field of `Thresholds`. Each shows the measurement that it cuts.
    """
    # A row for each record, from its smallest lead to its largest.
    amplitudes_mv = np.sort([by_name["amplitude_mv"] for by_name in measured], axis=1)

    def worst_lead(measurement: str) -> list[float]:
        return [np.max(by_name[measurement]) for by_name in measured]

    # For each slider, the name of what it cuts, and a value for each record. Values that depend
    # on another slider are a function, whose argument has the name of that slider.
    cuts: dict[str, tuple[str, Any]] = {
        "flat_s": ("longest flat stretch in any lead, s", worst_lead("flat_s")),
        "saturation_s": ("longest saturation in any lead, s", worst_lead("saturated_s")),
        "drift_mv": ("largest drift in any lead, mV", worst_lead("drift_mv")),
        "lowest_mv": ("amplitude of the smallest lead, mV", amplitudes_mv[:, 0]),
        "low_mv": (
            "amplitude of the last lead needed to reject, mV",
            lambda low_leads: amplitudes_mv[:, low_leads - 1],
        ),
        "low_leads": ("number of small leads", lambda low_mv: (amplitudes_mv < low_mv).sum(axis=1)),
        "high_mv": ("amplitude of the largest lead, mV", amplitudes_mv[:, -1]),
        "spike_slope_mv": ("largest step left after trimming, mV", worst_lead("slope_mv")),
    }
    return {
        name: replace(RECORD_CONTROLS[name], measurement=measurement, cuts=values)
        for name, (measurement, values) in cuts.items()
    }
