"""The paper's numbers under other readings of its text, each built from the notebook's steps."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.signal import sosfiltfilt

import ecgqlib as eq
from support.langley import published

Floats = NDArray[np.float64]
Measured = dict[str, Floats]

LITERAL = "literal (our default)"
KEEPS_PACED = "zero-phase and seam ignored"
MATCHES_SET_B = "amplitude after 2 s and seam ignored"
CASCADE = "only the first rule counts"
OTHER_UNITS = {f"a count is {unit_uv:g} µV": unit_uv for unit_uv in (1, 2.5, 10)}


@dataclass(frozen=True, kw_only=True)
class Steps:
    """The notebook's thresholds and functions, as they stand."""

    limits: Any
    longest_saturated_s: Callable[..., Floats]
    low_pass: Floats
    baseline_mv: Callable[..., Floats]
    drift_mv: Callable[..., Floats]
    amplitude_mv: Callable[..., Floats]
    slope_mv: Callable[..., Floats]
    trim_pacemaker: Callable[..., Floats]
    measure: Callable[..., Measured]
    broken_rules: Callable[..., dict[str, NDArray[np.bool_]]]
    passes: Callable[..., bool]

    def leads_breaking(self, measured: Measured, limits: Any) -> NDArray[np.bool_]:
        """A row for each of the paper's rules. One that you have taken out never fires."""
        broken, none = self.broken_rules(measured, limits), np.zeros(12, dtype=bool)
        return np.array([none | broken.get(rule, False) for rule in published.SCORE_ALONE])


def other_readings(steps: Steps, set_a: eq.Cohort, set_b: eq.Cohort) -> pd.DataFrame:
    """The paper's eight numbers and its verdict on the paced record, under each reading."""
    in_a, in_b = ([_measure_every_way(steps, record) for record in each] for each in (set_a, set_b))
    paced = set_a.names.index(set_a[published.PACED_RECORD].name)
    printed = [*published.SCORE_ALONE.values(), published.SCORE_TOGETHER, published.SET_B_REJECTED]
    rows: dict[str, list[object]] = {"published": [*printed, "kept"]}
    for name in in_a[0]:
        limits = _limits_for_unit(steps.limits, OTHER_UNITS.get(name, 5))
        fired = np.array([steps.leads_breaking(each[name], limits).any(axis=1) for each in in_a])
        if name == CASCADE:  # a rule never sees the records that an earlier rule has rejected
            fired &= fired.cumsum(axis=1) == 1
        kept = [steps.passes(each[name], limits) for each in in_a]
        scores = [100 * eq.scoring.confusion(set_a, each).accuracy for each in (*~fired.T, kept)]
        rejected_b = sum(not steps.passes(each[name], limits) for each in in_b)
        rows[name] = [*scores, rejected_b, "kept" if kept[paced] else "rejected"]
    columns = ["flat", "satur.", "drift", "low", "high", "slope", "all six", "set B", "paced"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


def _measure_every_way(steps: Steps, record: eq.Record) -> dict[str, Measured]:
    """Each reading swaps some measurements of the literal one for others."""
    limits, signal, fs = steps.limits, record.signal, record.fs
    settled = round(limits.settle_s * fs)

    def with_baseline(baseline: Floats) -> Measured:
        drift_mv = steps.drift_mv(baseline, fs, limits.settle_s)
        return {"drift_mv": drift_mv, "amplitude_mv": steps.amplitude_mv(record, baseline)}

    def with_unit(unit_uv: float) -> Measured:
        scaled = _limits_for_unit(limits, unit_uv)
        return {
            "saturated_s": steps.longest_saturated_s(record, scaled.saturation_mv),
            "slope_mv": steps.slope_mv(steps.trim_pacemaker(record, scaled)).max(axis=1),
        }

    baseline, first_mv = steps.baseline_mv(record), signal[:, :1]
    rest, trimmed = signal - baseline, steps.trim_pacemaker(record, limits)
    zero_phase = with_baseline(sosfiltfilt(steps.low_pass, signal))
    warm_start = with_baseline(steps.baseline_mv(record.with_signal(signal - first_mv)) + first_mv)
    late = {"amplitude_mv": np.abs(rest[:, settled:]).max(axis=1)}
    # A step that leaves a changed sample was made by the trimming, not by the patient.
    untouched = (trimmed == signal)[:, :-1]
    no_seam = {"slope_mv": (steps.slope_mv(trimmed)[:, 1 - signal.shape[1] :] * untouched).max(1)}
    changes: dict[str, Measured] = {
        LITERAL: {},
        "zero-phase baseline": zero_phase,
        "filter starts at first sample": warm_start,
        "drift from peak to peak": {"drift_mv": np.ptp(baseline[:, settled:], axis=1)},
        "amplitude after first 2 s": late,
        "amplitude from peak to peak": {"amplitude_mv": np.ptp(rest, axis=1)},
        "amplitude upwards only": {"amplitude_mv": rest.max(axis=1)},
        "seam ignored": no_seam,
        KEEPS_PACED: zero_phase | no_seam,
        MATCHES_SET_B: late | no_seam,
        **{name: with_unit(unit_uv) for name, unit_uv in OTHER_UNITS.items()},
        CASCADE: {},
    }
    literal = steps.measure(record, limits)
    return {name: literal | change for name, change in changes.items()}


def _limits_for_unit(limits: Any, unit_uv: float) -> Any:
    """Reading a count as `unit_uv` in place of 5 µV is the same as scaling every voltage limit."""
    volts = {key: mv * (5 / unit_uv) for key, mv in vars(limits).items() if key.endswith("_mv")}
    return replace(limits, **volts)


def plot_readings(readings: pd.DataFrame) -> None:
    """Each printed score against the spread of our readings."""
    scores = readings.iloc[:, :7].astype(float).clip(lower=55)
    _, ax = plt.subplots(figsize=(9, 3.2))
    places = np.arange(scores.shape[1])
    others = ax.plot(places, scores.iloc[2:].T, "_", color=eq.plot.MUTED, ms=16)
    others[0].set_label("other readings")
    ax.plot(places, scores.loc[LITERAL], "o", color=eq.plot.GOOD, ms=8, label="literal reading")
    ax.plot(places, scores.loc["published"], "D", color=eq.plot.BAD, ms=7, label="published")
    ax.set_xticks(places, [*published.SCORE_ALONE, "all six"])
    ax.set(ylabel="set A score, %", ylim=(53, 100))
    ax.set_yticks([55, 60, 70, 80, 90, 100], ["55 or less", "60", "70", "80", "90", "100"])
    eq.plot.legend_above(ax)
