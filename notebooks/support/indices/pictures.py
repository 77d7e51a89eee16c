"""The longer figures of notebook 10. Each takes leads at 125 Hz, and what the cells computed."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

import ecgqlib as eq

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]

_MARKS = (("v", eq.plot.GOOD), ("o", eq.plot.BAD))  # for the first and the second list of beats


def titles(names: Sequence[str], **indices: ArrayLike) -> list[str]:
    """Write a title for each lead, such as "clean: bSQI 1.00".

    Parameters
    ----------
    names : sequence of str
        The name of each lead.
    **indices : array of float, shape (leads,)
        The values to show, each under the name of its index.

    Returns
    -------
    list of str
        The titles, with the values rounded to two decimals.
    """
    written = []
    for row, name in enumerate(names):
        values = (f"{index} {np.asarray(each)[row]:z.2f}" for index, each in indices.items())
        written.append(f"{name}: {', '.join(values)}")
    return written


def plot_beats(
    leads: eq.Record, beats: Mapping[str, Sequence[Ints]], titles: Sequence[str]
) -> None:
    """Draw each lead, with a row of marks above it for each list of beats.

    Parameters
    ----------
    leads : Record
        The leads to draw, one under the other.
    beats : dict of str to sequence of array of int
        Up to two entries. Each has its name for the legend, and the beats of each lead.
    titles : sequence of str
        A title for each lead.
    """
    count = len(leads.leads)
    _, axes = plt.subplots(count, squeeze=False, figsize=(9, 0.5 + 1.6 * count), sharex=True)
    for row, (ax, title) in enumerate(zip(axes.flat, titles, strict=True)):
        _plot_lead(ax, leads, row, title)
        low, high = ax.get_ylim()
        for place, (name, found) in enumerate(beats.items()):
            marker, colour = _MARKS[place]
            heights = np.full(len(found[row]), high + (0.05 + 0.13 * place) * (high - low))
            ax.plot(found[row] / leads.fs, heights, marker, color=colour, ms=5, label=name)
        ax.set_ylim(low, high + 0.14 * len(beats) * (high - low))
        ax.label_outer()
    eq.plot.legend_above(axes[0, 0])


def plot_detector(
    leads: eq.Record, curve: Floats, threshold: Floats, beats: Sequence[Ints], curve_name: str
) -> None:
    """Draw leads side by side, each above its detector's curve, threshold and beats.

    Parameters
    ----------
    leads : Record
        The leads. Their names are the titles.
    curve : array of float, shape (leads, samples)
        The curve whose peaks are beats.
    threshold : array of float, shape (leads,)
        The height that a peak must reach.
    beats : sequence of array of int
        The peaks that were taken in each lead.
    curve_name : str
        The label of the curve's axis.
    """
    figure, axes = plt.subplots(2, len(leads.leads), figsize=(9, 4), sharex=True, squeeze=False)
    for row, (top, bottom) in enumerate(axes.T):
        _plot_lead(top, leads, row, leads.leads[row])
        top.set_xlabel("")
        bottom.plot(leads.time_s, curve[row], color=eq.plot.DERIVED, lw=0.9)
        eq.plot.threshold(bottom, threshold[row], "threshold")
        peaks = beats[row]
        bottom.plot(peaks / leads.fs, curve[row, peaks], "x", color=eq.plot.SIGNAL, label="beat")
        bottom.set(xlabel="seconds", ylabel=curve_name, ylim=(0, 1.1 * bottom.get_ylim()[1]))
    figure.legend(*bottom.get_legend_handles_labels(), loc="outside lower center", ncols=2)


def plot_histograms(standardised: Floats, titles: Sequence[str]) -> None:
    """Draw the histogram of each lead's samples, beside that of Gaussian noise.

    Parameters
    ----------
    standardised : array of float, shape (leads, samples)
        The samples, in standard deviations from their mean.
    titles : sequence of str
        A title for each lead.
    """
    reach = max(np.ceil(np.abs(standardised).max()), 4)
    edges = np.linspace(-reach, reach, 61)
    gaussian = np.exp(-(edges**2) / 2) / np.sqrt(2 * np.pi)
    gaussian_counts = gaussian * standardised.shape[1] * (edges[1] - edges[0])
    figure, axes = plt.subplots(1, len(titles), sharey=True)
    for ax, samples, title in zip(axes, standardised, titles, strict=True):
        ax.stairs(np.histogram(samples, edges)[0], edges, fill=True, color=eq.plot.MUTED)
        ax.plot(edges, gaussian_counts, color=eq.plot.DERIVED, label="Gaussian noise")
        ax.set(title=title, xlabel="z, standard deviations from the mean")
    axes[0].set(ylabel="samples (log scale)", yscale="log", ylim=(0.5, standardised.shape[1]))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center")


def plot_spectra(leads: eq.Record, hz: Floats, power: Floats, titles: Sequence[str]) -> None:
    """Draw each lead beside the share of its power that lies in each band of 1 Hz.

    Parameters
    ----------
    leads : Record
        The leads. Their names are the titles on the left.
    hz : array of float, shape (frequencies,)
        The frequency of each column of `power`.
    power : array of float, shape (leads, frequencies)
        The power of each lead.
    titles : sequence of str
        The titles on the right.
    """
    bands = {
        "under 1 Hz": (0, 1, eq.plot.BAD),
        "1–5 Hz": (1, 5, eq.plot.MUTED),
        "5–15 Hz": (5, 15, eq.plot.GOOD),
        "15–40 Hz": (15, 40, eq.plot.DERIVED),
    }
    figure, axes = plt.subplots(len(titles), 2, figsize=(9, 5.4), sharex="col")
    for row, (left, right) in enumerate(axes):
        _plot_lead(left, leads, row, leads.leads[row])
        in_each_hz, _ = np.histogram(hz, np.arange(42), weights=power[row])
        percent = 100 * in_each_hz[:40] / (in_each_hz[:40].sum() or 1)
        for name, (low, high, colour) in bands.items():
            right.bar(range(low, high), percent[low:high], 0.9, align="edge", fc=colour, label=name)
        right.set(title=titles[row], ylabel="% of the power")
        if row < len(titles) - 1:
            left.set_xlabel("")
    right.set_xlabel("frequency, Hz")
    figure.legend(*right.get_legend_handles_labels(), loc="outside lower right", ncols=4)


def plot_templates(shapes: Sequence[Floats], fs: float, titles: Sequence[str]) -> None:
    """Draw the beats of each lead on top of each other, with their average.

    Parameters
    ----------
    shapes : sequence of array of float, shape (beats, samples)
        The beats of each lead, centred on their R peaks.
    fs : float
        Their sampling rate in hertz.
    titles : sequence of str
        A title for each lead.
    """
    figure, axes = plt.subplots(1, len(titles))
    legend: dict[str, Any] = {}
    for ax, beats, title in zip(axes, shapes, titles, strict=True):
        ax.set(title=title, xlabel="seconds from the R peak", ylabel="mV")
        if len(beats) > 0:
            time_s = (np.arange(beats.shape[1]) - beats.shape[1] // 2) / fs
            legend["each beat"], *_ = ax.plot(time_s, beats.T, color=eq.plot.MUTED, lw=0.6)
            (legend["template"],) = ax.plot(time_s, beats.mean(axis=0), color=eq.plot.DERIVED, lw=2)
    figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=2)


def _plot_lead(ax: Axes, leads: eq.Record, row: int, title: str) -> None:
    """Draw one lead whole, on an axis of millivolts."""
    leads.plot(leads.leads[row], ax=ax)
    ax.set(title=title, ylabel="mV")
