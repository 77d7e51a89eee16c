"""The frames and bars of notebook 02's pictures, and its summary figures."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import ecgqlib as eq
from support.redmond.names import Mask
from support.redmond.published import TABLE_1
from support.redmond.stand_in import NOISE_RMS_MV


def stack(*heights_in: float) -> Sequence[Axes]:
    """Make a figure whose axes lie one above another, and share their time axis.

    Parameters
    ----------
    *heights_in : float
        The height of each of the axes in inches, from the top. Give two or more.

    Returns
    -------
    list of matplotlib.axes.Axes
        The axes, from the top.
    """
    size_in = (9, sum(heights_in) + 0.9)
    _, axes = plt.subplots(len(heights_in), sharex=True, figsize=size_in, height_ratios=heights_in)
    return list(axes)


def mask_bars(ax: Axes, masks: Mapping[str, Mask], fs: float) -> None:
    """Draw each mask of one lead as a row of bars.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw: the lowest axes of a `stack`.
    masks : dict of str to array of bool
        The masks by name, from the top row down. The last is the result, and is drawn in colour.
    fs : float
        The sampling rate in hertz.
    """
    for row, mask in enumerate(masks.values()):
        bars = [(start, end - start) for start, end in eq.dsp.spans_s(mask, fs)]
        color = eq.plot.BAD if row == len(masks) - 1 else eq.plot.MUTED
        ax.broken_barh(bars, (row - 0.35, 0.7), color=color, lw=0.5)
    ax.set_yticks(range(len(masks)), list(masks))
    ax.set(ylim=(len(masks) - 0.5, -0.5), xlabel="seconds")
    ax.tick_params(axis="y", length=0)
    for panel in ax.figure.axes:
        panel.label_outer()


def plot_histogram(values: "pd.Series[float]", top: float = 100) -> None:
    """Count the records by one quality measure, as in figures 5 to 9.

    The counts are on a logarithmic scale, because two bars are far taller than the rest.

    Parameters
    ----------
    values : Series
        The measure of each record. Its name labels the axis.
    top : float, optional
        The largest possible value, in the unit of `values`.
    """
    # Of the 21 bars, the first is centred on 0 and the last on `top`, so that "none" and "all"
    # have their own bars.
    edges = (np.arange(22) - 0.5) * top / 20
    _, ax = plt.subplots(figsize=(9, 1.9))
    counts, _ = np.histogram(values, edges)
    bars = ax.bar(edges[:-1], counts, np.diff(edges), align="edge", color=eq.plot.MUTED, ec="white")
    ax.bar_label(bars, [str(count) if count else "" for count in counts], size=8)
    ax.set(yscale="log", ylim=(0.6, 4 * len(values)), xlabel=values.name, ylabel="records")
    ax.set_title(f"lead I of {len(values)} records")


def plot_sensitivity(by_level: pd.DataFrame) -> None:
    """Draw the sensitivity against the level of the noise, with the published value as a line.

    Parameters
    ----------
    by_level : DataFrame
        The sensitivity in percent. It has a row for each of the two kinds of noise, and a column
        for each level in mV rms.
    """
    _, ax = plt.subplots()
    colors = (eq.plot.GOOD, eq.plot.DERIVED)
    for (kind, row), color in zip(by_level.iterrows(), colors, strict=True):
        ax.semilogx(row, "o-", color=color, label=f"{kind} noise")
    published = TABLE_1["mean %"]["sensitivity"]
    ax.axhline(published, color=eq.plot.MUTED, ls="--", label=f"published, {published}%")
    eq.plot.shade(ax, [NOISE_RMS_MV], "levels in our table I", eq.plot.MUTED)
    ax.set_xticks(by_level.columns.to_numpy(), [f"{level:g}" for level in by_level])
    ax.minorticks_off()
    ax.set(xlabel="noise added to a simulated ECG, mV rms", ylabel="sensitivity, %")
    eq.plot.legend_above(ax)
