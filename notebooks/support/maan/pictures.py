"""The longer figures of notebook 03."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import ecgqlib as eq
from support.maan.names import Floats, Mask
from support.maan.published import LEADS


def plot_loop(record: eq.Record, xyz: Floats) -> None:
    """Draw X, Y and Z over the first 2 s, and the path that they trace in each plane.

    Parameters
    ----------
    record : Record
        The ECG, which gives the times and the title.
    xyz : array, shape (3, samples)
        Its vectorcardiogram in millivolts.
    """
    shown = record.time_s < 2
    x, y, z = xyz[:, shown] - np.median(xyz[:, shown], axis=1, keepdims=True)
    figure, (traces, loops) = plt.subplots(2, 3, figsize=(9, 5), height_ratios=[1, 2])
    reach = 1.1 * np.abs([x, y, z]).max()
    x_name, y_name, z_name = "X, to the left (mV)", "Y, down (mV)", "Z, to the back (mV)"
    for ax, trace, name in zip(traces, (x, y, z), (x_name, y_name, z_name), strict=True):
        ax.plot(record.time_s[shown], trace, color=eq.plot.DERIVED, lw=1)
        ax.set(title=name, xlabel="seconds", ylim=(-reach, reach))
    planes = {
        "from the front": (x, y, x_name, y_name),
        "from above": (x, z, x_name, z_name),
        "from the left": (z, y, z_name, y_name),
    }
    for ax, (title, (horizontal, vertical, xlabel, ylabel)) in zip(
        loops, planes.items(), strict=True
    ):
        ax.plot(horizontal, vertical, ".-", color=eq.plot.DERIVED, lw=0.7, ms=2.5)
        ax.set(title=title, xlabel=xlabel, ylabel=ylabel, aspect="equal", xlim=(-reach, reach))
        ax.set_ylim(-reach, reach)
        if ylabel == y_name:  # Y points down the body, so it also points down the page
            ax.invert_yaxis()
        ax.grid(alpha=0.3)
    figure.suptitle(f"The vectorcardiogram of {record.name}")


def plot_matrices(named: Mapping[str, Floats]) -> None:
    """Draw matrices side by side, with positive weights in blue and negative ones in red.

    Parameters
    ----------
    named : dict of str to array, shape (8, 8)
        The matrices by title. A row is a recorded lead, and a column is a rebuilt lead.
    """
    _, axes = plt.subplots(1, len(named), figsize=(9, 3.8), squeeze=False)
    for ax, (title, matrix) in zip(axes.flat, named.items(), strict=True):
        ax.imshow(matrix, cmap="RdBu", vmin=-1.8, vmax=1.8, aspect="auto")
        for (row, column), weight in np.ndenumerate(matrix):
            ax.text(column, row, f"{weight:z.2f}", ha="center", va="center", size=8)
        ax.set_xticks(range(8), LEADS)
        ax.set_yticks(range(8), LEADS)
        ax.set(title=title, xlabel="rebuilt lead", ylabel="recorded lead")


def correlation_bars(
    ax: Axes, beside: Axes, leads: str | Sequence[str], r: Floats, cut_offs: Floats
) -> None:
    """Draw a bar for the correlation of each lead, and a mark at its cut-off.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    beside : matplotlib.axes.Axes
        The axes that show the ECG. Each bar is level with its lead there.
    leads : str or sequence of str
        The leads that `beside` shows.
    r : array, shape (8,)
        The correlations of all eight leads.
    cut_offs : array, shape (8,)
        The cut-offs of all eight leads.
    """
    rows = [LEADS.index(lead) for lead in np.atleast_1d(leads)]
    low, high = beside.get_ylim()
    # Several leads have a tick each. One lead alone fills the axes, whose ticks are millivolts.
    levels = beside.get_yticks() if len(rows) > 1 else np.array([(low + high) / 2])
    colors = [eq.plot.GOOD if r[row] > cut_offs[row] else eq.plot.BAD for row in rows]
    ax.barh(levels, np.nan_to_num(r[rows]), height=(high - low) / 20, color=colors)
    ax.plot(cut_offs[rows], levels, "|", color=eq.plot.THRESHOLD, ms=20, mew=2.5)
    for level, value, color in zip(levels, r[rows], colors, strict=True):
        text = "flat" if np.isnan(value) else f"{value:.2f}"
        ax.text(1.07, level, text, va="center", size=8, color=color)
    ax.set(xlim=(-1.05, 1.05), ylim=(low, high), yticks=[], xticks=[-1, 0, 1])
    ax.set(xlabel="correlation", title="cut-offs in pink")


def plot_figure_1(record: eq.Record, direct: eq.Record, quasi: eq.Record) -> None:
    """Draw the first 2 s of each lead between its two reconstructions.

    Parameters
    ----------
    record : Record
        The ECG as it was recorded.
    direct : Record
        Its eight leads, rebuilt with the direct matrix.
    quasi : Record
        Its eight leads, rebuilt with the quasi-inverse.
    """
    versions = [
        ("direct matrix", direct, eq.plot.DERIVED, 3),
        ("recorded", record, eq.plot.GOOD, 0),
        ("quasi-inverse", quasi, eq.plot.BAD, -3),
    ]
    shown = record.time_s < 2
    figure, axes = plt.subplots(2, 4, figsize=(9, 6.4), sharex=True, sharey=True)
    for ax, lead in zip(axes.flat, LEADS, strict=True):
        for label, version, color, offset_mv in versions:
            trace = version[lead][shown]
            trace = trace - np.median(trace) + offset_mv
            ax.plot(record.time_s[shown], trace, color=color, lw=0.8, label=label)
        ax.set(title=lead, xlim=(0, 2), xlabel="seconds", ylabel="mV, traces 3 apart")
        ax.grid(alpha=0.3)
        ax.label_outer()
    figure.legend(handles=axes[0, 0].lines, loc="outside upper right", ncols=3)
    figure.suptitle(record.name, x=0.01, ha="left")


def plot_histograms(set_a: eq.Cohort, r: Floats, cut_offs: Floats) -> None:
    """Draw a histogram of each lead's correlations for each label, with the lead's cut-off.

    Parameters
    ----------
    set_a : Cohort
        The records, with their labels.
    r : array, shape (records, 8)
        The correlations of every record.
    cut_offs : array, shape (8,)
        The cut-off of each lead.
    """
    labelled = r[eq.scoring.labelled_rows(set_a)].clip(-1, 1)
    good = set_a.labels.to_numpy()
    groups = {"acceptable": (good, eq.plot.GOOD), "unacceptable": (~good, eq.plot.BAD)}
    figure, axes = plt.subplots(2, 4, figsize=(9, 4.2), sharex=True, sharey=True)
    for column, ax in enumerate(axes.flat):
        for label, (rows, color) in groups.items():
            counts, edges = np.histogram(labelled[rows, column], bins=20, range=(-1, 1))
            ax.stairs(counts, edges, color=color, fill=True, alpha=0.5, label=label)
        ax.axvline(cut_offs[column], color=eq.plot.THRESHOLD, ls="--", label="cut-off")
        ax.set(title=LEADS[column], xlabel="correlation", ylabel="records", yscale="symlog")
        ax.label_outer()
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=3)


def plot_lead_i(set_a: eq.Cohort, r_of_i: Floats, flagged: Mask) -> None:
    """Draw 2 s of lead I from up to 30 flagged records, with the lowest correlation first.

    A lead that points mostly upwards is orange.

    Parameters
    ----------
    set_a : Cohort
        The records.
    r_of_i : array, shape (records,)
        The correlation of lead I in every record.
    flagged : array of bool, shape (records,)
        True for the records to draw.
    """
    rows = [row for row in np.argsort(r_of_i) if flagged[row]]
    figure, axes = plt.subplots(5, 6, figsize=(9, 5), layout="none")
    figure.subplots_adjust(left=0.02, right=0.98, bottom=0.02, top=0.87, hspace=0.45)
    for ax in axes.flat:
        ax.set_axis_off()
    for ax, row in zip(axes.flat, rows, strict=False):
        record = set_a[set_a.names[row]]
        color = eq.plot.BAD if lead_i_is_upright(record) else eq.plot.SIGNAL
        ax.plot(record.cut(4, 6)["I"], color=color, lw=0.6)
        ax.set_title(f"{record.name[-7:]}  {r_of_i[row]:.2f}", size=8, color=color)
    title = "Lead I from 4 to 6 s, each on its own scale, with its r"
    if len(rows) > axes.size:
        title += f" (the first {axes.size} of {len(rows)})"
    figure.suptitle(title)


def lead_i_is_upright(record: eq.Record) -> bool:
    """Tell whether, in a typical 2 s, lead I reaches further above its median than below."""
    windows = record["I"].reshape(5, -1)  # the record lasts 10 s
    # This is (max - median) - (median - min): the height above, minus the depth below.
    height_minus_depth = windows.max(axis=1) + windows.min(axis=1) - 2 * np.median(windows, axis=1)
    return bool(np.median(height_minus_depth) > 0)
