"""The longer figures of notebook 11."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

import ecgqlib as eq
from support.devices.tables import MARKS, Results, method_names, with_interval

_COLORS = (eq.plot.SIGNAL, eq.plot.GOOD, eq.plot.BAD, eq.plot.DERIVED, eq.plot.THRESHOLD)
_MARKERS = ("o", "s", "^", "D", "v")
_ROW_HEIGHT = 0.75  # the share of a method's row that its devices fill
# For each panel: its title, and the label of its axis.
_PANELS = {
    "auroc": ("The ranking", "AUROC (guessing gives 0.5)"),
    "sensitivity": ("The unchanged threshold: sensitivity", "unacceptable records rejected, %"),
    "specificity": ("The unchanged threshold: specificity", "acceptable records kept, %"),
}


def plot_examples(cohorts: Mapping[str, eq.Cohort]) -> None:
    """Draw one acceptable and one unacceptable record of each device, in their first lead.

    Parameters
    ----------
    cohorts : mapping of str to Cohort
        The records, under the name of their device. The middle one of each label is drawn, for
        at most its first 10 s.
    """
    _, axes = plt.subplots(len(cohorts), 2, figsize=(9, 2 * len(cohorts)), squeeze=False)
    for row, (device, cohort) in zip(axes, cohorts.items(), strict=True):
        for ax, is_good in zip(row, (True, False), strict=True):
            names = cohort.labels.index[cohort.labels == is_good]
            record = cohort[names[len(names) // 2]]
            record.plot(record.leads[0], end=min(record.duration_s, 10), ax=ax)
            ax.set_title(f"{device}, {record.name}: {'acceptable' if is_good else 'unacceptable'}")


def plot_devices(results: Results) -> None:
    """Draw each method's AUROC, sensitivity and specificity on each device, with 95% intervals.

    Parameters
    ----------
    results : mapping of str to DataFrame
        What `eq.compare` gave, under the name of each device.
    """
    names = method_names(results)
    figure, axes = plt.subplots(1, 3, figsize=(9, 1.3 + 0.4 * len(names)), sharey=True)
    for ax, (measure, (title, axis_label)) in zip(axes, _PANELS.items(), strict=True):
        for position, device in enumerate(results):
            _draw_device(ax, results, device, position, measure)
        for row in range(0, len(names), 2):
            ax.axhspan(row - 0.5, row + 0.5, color=eq.plot.MUTED, alpha=0.1, lw=0)
        ax.set_title(title, size=9)
        ax.set(xlabel=axis_label, xlim=(0, 1.04) if measure == "auroc" else (-4, 104))
    axes[0].axvline(0.5, color=eq.plot.MUTED, ls=":", lw=1)
    axes[0].set_yticks(range(len(names)), names)
    axes[0].set_ylim(len(names) - 0.5, -0.5)

    keys = [Line2D([], [], label=device, **_style(row)) for row, device in enumerate(results)]
    hollow = {**_style(0), "markerfacecolor": "white"}
    keys.append(Line2D([], [], label="hollow: too good, marked * or † in the table", **hollow))
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys))


def plot_masks_and_grades(record: eq.Record, grades: pd.DataFrame, end_s: float = 20) -> None:
    """Draw the start of a wearable recording, over Redmond's masks and the grade of each 2 s.

    Parameters
    ----------
    record : Record
        One whole recording.
    grades : DataFrame
        The wearable's table of grades.
    end_s : float, optional
        How many seconds to draw.
    """
    marked = eq.methods.redmond.masks(record)
    masks = {"final mask": marked.final[0], "high-frequency mask": marked.high_frequency[0]}
    _, (trace, bars) = plt.subplots(2, figsize=(9, 3.6), sharex=True, height_ratios=(3, 1.3))
    record.plot(record.leads[0], end=end_s, ax=trace)
    trace.set(title=record.name, xlabel="")
    for row, mask in enumerate(masks.values()):
        spans = [(start, end - start) for start, end in eq.dsp.spans_s(mask, record.fs)]
        bars.broken_barh(spans, (row - 0.3, 0.6), color=eq.plot.BAD)
    parts = grades[(grades["record"] == record.name) & (grades["end_s"] <= end_s)]
    for start_s, stop_s, grade in parts[["start_s", "end_s", "grade"]].to_numpy():
        bars.text((start_s + stop_s) / 2, len(masks), f"{grade:.0f}", ha="center", va="center")
    bars.set_yticks(range(len(masks) + 1), [*masks, "grade"])
    bars.set(xlabel="seconds", xlim=(0, end_s), ylim=(-0.6, len(masks) + 0.6))


def plot_intervals(record: eq.Record, leads: str, start: float, end: float) -> Axes:
    """Draw a single lead with its beats, and shade its shortest and its longest interval.

    Parameters
    ----------
    record : Record
        A record of one lead.
    leads : str
        The name of that lead.
    start, end : float
        The seconds to show.

    Returns
    -------
    matplotlib.axes.Axes
        The axes.
    """
    ax = record.plot(leads, start, end)
    beats = eq.dsp.find_beats(record[leads], record.fs)
    beats_s = beats / record.fs
    ax.plot(beats_s, record[leads][beats], "v", color=eq.plot.DERIVED, ms=5, label="beat")
    intervals_s = np.diff(beats_s)
    if len(intervals_s) > 0:
        extremes = {"shortest": intervals_s.argmin(), "longest": intervals_s.argmax()}
        for (word, first), color in zip(extremes.items(), _COLORS[1:], strict=False):
            span = (beats_s[first], beats_s[first + 1])
            eq.plot.shade(ax, [span], f"{word} interval, {intervals_s[first]:.2f} s", color)
    ax.set(xlim=(start, end), title="")
    eq.plot.legend_above(ax)
    return ax


def _draw_device(ax: Axes, results: Results, device: str, position: int, measure: str) -> None:
    """Draw one device's values and intervals, a little above or below the middle of each row."""
    names = method_names(results)
    offset = _ROW_HEIGHT * ((position + 0.5) / len(results) - 0.5)
    style = _style(position)
    for name, (value, low, high) in with_interval(results[device], measure).iterrows():
        height = names.index(str(name)) + offset
        face = "white" if (device, name) in MARKS else style["color"]
        ax.plot([low, high], np.full(2, height), color=style["color"], lw=1.2)
        ax.plot(value, height, markerfacecolor=face, **style)


def _style(position: int) -> dict[str, Any]:
    """Give the colour and the marker of the device at this position."""
    position %= len(_COLORS)
    return {"color": _COLORS[position], "marker": _MARKERS[position], "markersize": 5, "ls": ""}
