"""The frames and bars of notebook 02's pictures, and its summary figures."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

import ecgqlib as eq
from support.redmond.ledger import TABLE_1
from support.redmond.stand_in import NOISE_RMS_MV, Mask


def stack(*heights_in: float) -> Sequence[Axes]:
    """Axes one above another, on the same seconds."""
    size_in = 9, sum(heights_in) + 0.9
    _, axes = plt.subplots(len(heights_in), sharex=True, figsize=size_in, height_ratios=heights_in)
    return list(axes)


def mask_bars(ax: Axes, masks: Mapping[str, Mask], fs: float) -> None:
    """A row of bars for each named mask of one lead. The last is the result, and stands out."""
    for row, mask in enumerate(masks.values()):
        bars = [(start, end - start) for start, end in eq.dsp.spans_s(mask, fs)]
        color = eq.plot.BAD if row == len(masks) - 1 else eq.plot.MUTED
        ax.broken_barh(bars, (row - 0.35, 0.7), color=color, lw=0.5)
    ax.set_yticks(range(len(masks)), list(masks))
    ax.set(ylim=(len(masks) - 0.5, -0.5), xlabel="seconds")
    ax.tick_params(axis="y", length=0)
    for each in ax.figure.axes:
        each.label_outer()


def plot_histogram(values: "pd.Series[float]", top: float = 100) -> None:
    """One of figures 5 to 9. The scale is logarithmic, or two bars would hide the rest."""
    edges = (np.arange(22) - 0.5) * top / 20  # centred on the ends, so "none" and "all" stand apart
    _, ax = plt.subplots(figsize=(9, 1.9))
    counts, _ = np.histogram(values, edges)
    bars = ax.bar(edges[:-1], counts, np.diff(edges), align="edge", color=eq.plot.MUTED, ec="white")
    ax.bar_label(bars, [str(count or "") for count in counts], size=8)
    ax.set(yscale="log", ylim=(0.6, 4 * len(values)), xlabel=values.name, ylabel="records")
    ax.set_title(f"lead I of {len(values)} records")


def plot_sensitivity(by_level: pd.DataFrame) -> None:
    """`by_level` has a row for each kind of noise, and a column for each level."""
    _, ax = plt.subplots()
    for (kind, row), color in zip(
        by_level.iterrows(), (eq.plot.GOOD, eq.plot.DERIVED), strict=True
    ):
        ax.semilogx(row, "o-", color=color, label=f"{kind} noise")
    published = TABLE_1["mean %"]["sensitivity"]
    ax.axhline(published, color=eq.plot.MUTED, ls="--", label=f"published, {published}%")
    eq.plot.shade(ax, [NOISE_RMS_MV], "levels in our table I", eq.plot.MUTED)
    ax.set_xticks(by_level.columns.to_numpy(), [f"{level:g}" for level in by_level])
    ax.minorticks_off()
    ax.set(xlabel="noise added to a simulated ECG, mV rms", ylabel="sensitivity, %")
    eq.plot.legend_above(ax)
