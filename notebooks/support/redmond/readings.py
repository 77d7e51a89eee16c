"""Lead I of set A under other readings of the paper, each built from the notebook's steps."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from scipy.signal import butter, sosfilt, sosfilt_zi, sosfiltfilt

import ecgqlib as eq
from support.redmond.stand_in import FS_HZ, STEP_MV, Floats

Step = Callable[..., Any]

CHALLENGE_STEP_MV = 0.005


def other_readings(
    set_a: eq.Cohort,
    lead_i: eq.Record,
    measured: Mapping[str, Any],
    *,
    limits: Any,
    band_pass: Floats,
    envelope_counts: Step,
    measure: Step,
    masks: Step,
    keeps: Step,
) -> pd.DataFrame:
    """What is useful under each reading, and how it scores as a verdict."""
    useful_percent, kept = {}, {}

    def add(name: str, remeasured: Mapping[str, Any] = measured, **changes: float) -> None:
        marked = masks(remeasured, replace(limits, **changes))
        useful_percent[name], kept[name] = round(100 * (~marked["final"]).mean(), 1), keeps(marked)

    def add_and_measure(name: str, **changes: float) -> None:
        add(name, measure(lead_i, replace(limits, **changes)), **changes)

    def add_band(name: str, band: Floats) -> None:
        add(name, {**measured, "band_counts": envelope_counts(band)})

    add("our default")
    add_and_measure("margin is 1% of the whole range", rail_margin=0.02)
    add_and_measure("rails at the Challenge's ±80 mV", rail_mv=80)
    scale = CHALLENGE_STEP_MV / STEP_MV
    high, low = limits.high_counts * scale, limits.low_counts * scale
    add("counts are the Challenge's 5 µV", high_counts=high, low_counts=low)
    add_and_measure("notch at 60 Hz", mains_hz=60)
    low_s, useful_s = limits.min_low_s * 10 / 25, limits.min_useful_s * 10 / 25
    add("lengths scaled by 10/25", min_low_s=low_s, min_useful_s=useful_s)
    clipped = lead_i.signal.clip(-limits.rail_mv, limits.rail_mv)
    settled = sosfilt_zi(band_pass)[:, None] * clipped[:, :1]
    add_band("band-pass forwards only", sosfilt(band_pass, clipped, zi=settled)[0])
    plain = butter(4, [0.7, 33], "band", fs=FS_HZ, output="sos")
    add_band("Butterworth band-pass", sosfiltfilt(plain, clipped))
    table = eq.scoring.score_table(set_a, kept)
    table.insert(0, "useful %", list(useful_percent.values()))
    return table
