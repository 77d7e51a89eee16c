"""Pictures and sliders for notebook 03."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib._evaluation.maan import Measured
from ecgqlib._evaluation.maan_tables import SWAPS, lead_i_is_upright
from ecgqlib._types import Floats
from ecgqlib._views.verdict import verdict_title
from ecgqlib.datasets import Cohort
from ecgqlib.methods import maan
from ecgqlib.methods.maan import KORS, LEADS, PRINTED, Thresholds
from ecgqlib.plot import _style as style
from ecgqlib.plot._lanes import fit_lanes, within
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import word_for
from ecgqlib.widgets import Choice, Slider, View, explore, rescore
from ecgqlib.widgets._view import PICTURE_WIDTH_IN


def loop(record: Record) -> Figure:
    """X, Y and Z over the first 2 s, and the path that they trace in each plane."""
    shown = record.time_s < 2
    xyz = maan.vectorcardiogram(record)[:, shown]
    x, y, z = xyz - np.median(xyz, axis=1, keepdims=True)
    figure, axes = style.new_figure(2, 3, height_in=5, height_ratios=[1, 2])
    reach = 1.1 * np.abs([x, y, z]).max()
    left, down, back = "X, to the left (mV)", "Y, down (mV)", "Z, to the back (mV)"
    for ax, trace, name in zip(axes[:3], (x, y, z), (left, down, back), strict=True):
        ax.plot(record.time_s[shown], trace, color=style.DERIVED, lw=1)
        ax.set(title=name, xlabel="seconds", ylim=(-reach, reach))
    planes = {
        "from the front": (x, y, left, down),
        "from above": (x, z, left, back),
        "from the left": (z, y, back, down),
    }
    for ax, (title, (across, up, xlabel, ylabel)) in zip(axes[3:], planes.items(), strict=True):
        ax.plot(across, up, ".-", color=style.DERIVED, lw=0.7, ms=2.5)
        ax.set(title=title, xlabel=xlabel, ylabel=ylabel, aspect="equal", xlim=(-reach, reach))
        ax.set_ylim((reach, -reach) if ylabel == down else (-reach, reach))
        ax.grid(color=style.GRID)
    figure.suptitle(f"The vectorcardiogram of {record.name}")
    return figure


def matrices(named: Mapping[str, Floats]) -> Figure:
    figure, axes = style.new_figure(1, len(named), height_in=3.8)
    for ax, (title, matrix) in zip(axes, named.items(), strict=True):
        ax.imshow(matrix, cmap=style.SIGNED, vmin=-1.8, vmax=1.8, aspect="auto")
        for (row, column), weight in np.ndenumerate(matrix.round(2) + 0):
            ax.text(column, row, f"{weight:.2f}", ha="center", va="center", size=8)
        ax.set_xticks(range(8), LEADS)
        ax.set_yticks(range(8), LEADS)
        ax.set(title=title, xlabel="rebuilt lead", ylabel="recorded lead")
    return figure


def figure_1(record: Record) -> Figure:
    """The first 2 s of each lead between its two reconstructions."""
    versions = [
        ("direct matrix", maan.reconstruct(record), style.DERIVED, 3),
        ("recorded", record, style.GOOD, 0),
        ("quasi-inverse", maan.reconstruct(record, KORS @ maan.quasi_inverse()), style.BAD, -3),
    ]
    shown = record.time_s < 2
    figure, axes = style.new_figure(2, 4, height_in=6.4, sharex=True, sharey=True)
    for ax, lead in zip(axes, LEADS, strict=True):
        for label, version, color, offset_mv in versions:
            trace = version[lead][shown]
            trace = trace - np.median(trace) + offset_mv
            ax.plot(record.time_s[shown], trace, color=color, lw=0.8, label=label)
        ax.set(title=lead, xlim=(0, 2), xlabel="seconds", ylabel="mV, traces 3 apart")
        ax.grid(color=style.GRID, lw=0.6)
        ax.label_outer()
    figure.legend(handles=axes[0].lines, loc="outside upper right", ncols=3)
    figure.suptitle(record.name, x=0.01, ha="left")
    return figure


def fit(
    record: Record, title: str, limits: Thresholds = PRINTED, width_in: float = style.WIDTH_IN
) -> Figure:
    """Each lead over its rebuilt self, and beside it their correlation and its cut-off."""
    figure, (left, right) = style.new_figure(
        1, 2, height_in=5, width_in=width_in, layout="none", width_ratios=[3, 1]
    )
    figure.subplots_adjust(left=0.06, right=0.95, bottom=0.1, top=0.84, wspace=0.06)
    eight, rebuilt = record.pick(LEADS), maan.reconstruct(record).signal
    eight.plot(ax=left)
    lanes = (fit_lanes(signal, record.fs) for signal in (eight.signal, rebuilt))
    for samples, level, lane, own in zip(rebuilt, left.get_yticks(), *lanes, strict=True):
        trace = within(samples - own.centre_mv + lane.centre_mv, lane) - lane.centre_mv + level
        left.plot(record.time_s, trace, color=style.DERIVED, lw=1.1, alpha=0.8, zorder=1.5)
    left.set_title("recorded (black) and rebuilt (green)", size=9)
    _plot_correlations(right, maan.correlations(record), left.get_yticks(), limits)
    right.set_ylim(left.get_ylim())
    figure.text(0.06, 0.98, title, va="top", size=10, linespacing=1.4)
    return figure


def _plot_correlations(ax: Axes, r: Floats, levels: Floats, limits: Thresholds) -> None:
    colors = [style.GOOD if margin > 0 else style.BAD for margin in maan.margins(r, limits)]
    ax.barh(levels, np.nan_to_num(r), height=1.1, color=colors)
    ax.plot(maan._cut_offs(limits), levels, "|", color=style.THRESHOLD, ms=20, mew=2.5)
    for level, value, color in zip(levels, r, colors, strict=True):
        text = "flat" if np.isnan(value) else f"{value:.2f}"
        ax.text(1.07, level, text, va="center", size=8, color=color)
    ax.set(xlim=(-1.05, 1.05), yticks=[], xticks=[-1, 0, 1], xlabel="correlation")
    ax.set_title("cut-offs in pink", size=9)


def verdict(cohort: Cohort, record: Record) -> Figure:
    return fit(record, verdict_title(cohort, record.name, maan.assess(record)))


def histograms(measured: Measured) -> Figure:
    """Each lead's correlations by label, with its cut-off."""
    groups = {
        "acceptable": (measured.good, style.GOOD),
        "unacceptable": (np.setdiff1d(measured.labelled, measured.good), style.BAD),
    }
    figure, axes = style.new_figure(2, 4, height_in=4.2, sharex=True, sharey=True)
    for column, (ax, cut_off) in enumerate(zip(axes, maan._cut_offs(PRINTED), strict=True)):
        for label, (rows, color) in groups.items():
            counts, edges = np.histogram(measured.direct[rows, column].clip(-1, 1), 20, (-1, 1))
            ax.stairs(counts, edges, color=color, fill=True, alpha=0.5, label=label)
        ax.axvline(cut_off, color=style.THRESHOLD, ls="--", label="cut-off")
        ax.set(title=LEADS[column], xlabel="correlation", ylabel="records", yscale="symlog")
        ax.label_outer()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def flagged_lead_i(measured: Measured) -> Figure:
    """Two seconds of lead I from each record that the −0.25 rule flags, lowest first."""
    rows = np.argsort(measured.direct[:, 0])[: min(int(measured.arms_swapped().sum()), 30)]
    figure, axes = style.new_figure(5, 6, height_in=5, layout="none")
    figure.subplots_adjust(left=0.02, right=0.98, bottom=0.02, top=0.87, hspace=0.45)
    for ax in axes:
        ax.set_axis_off()
    for ax, row in zip(axes, rows, strict=False):
        record = measured.cohort[measured.cohort.names[row]]
        color = style.BAD if lead_i_is_upright(record) else style.SIGNAL
        ax.plot(record["I"][(record.time_s >= 4) & (record.time_s < 6)], color=color, lw=0.6)
        ax.set_title(f"{record.name[-7:]}  {measured.direct[row, 0]:.2f}", size=8, color=color)
    figure.suptitle(
        "Lead I from 4 to 6 s, each on its own scale, with its r; orange if mostly upward"
    )
    return figure


def swap_explorer(cohort: Cohort, names: Sequence[str]) -> View:
    """Swap two wires on any record; `names` head the list."""

    def draw(name: str, swap: str, **values: float) -> Figure:
        record, limits = SWAPS[swap](cohort[name]), Thresholds(**values)
        tests = {
            "lead I test": maan.suspect_ra_la(record, limits),
            "V2 test": maan.suspect_la_ll(record),
            "flat II test": maan.suspect_ra_rl(record, limits),
        }
        fired = ", ".join(test for test, fires in tests.items() if fires) or "none"
        ours = word_for(maan.assess(record, limits).acceptable)
        title = f"{name}, swapped: {swap}\n{ours}; swap tests that fire: {fired}"
        return fit(record, title, limits, PICTURE_WIDTH_IN)

    controls = {
        "name": Choice("record", list(dict.fromkeys([*names, *cohort.names]))),
        "swap": Choice("swap", list(SWAPS), start="right arm, left arm"),
        "swapped_arms": Slider(
            "lead I test: r under",
            -1,
            1,
            0.05,
            start=PRINTED.swapped_arms,
            paper=PRINTED.swapped_arms,
        ),
        "flat_mv": Slider(
            "flat II test: within, mV", 0, 1, 0.05, start=PRINTED.flat_mv, paper=PRINTED.flat_mv
        ),
    }
    return explore(draw, controls)


def cohort_explorer(measured: Measured) -> View:
    controls = {
        lead.lower(): Slider(f"{lead} must exceed", -1, 1, 0.01, start=cut_off, paper=cut_off)
        for lead, cut_off in zip(LEADS, maan._cut_offs(PRINTED), strict=True)
    }
    return rescore(
        measured.cohort, lambda **values: measured.accepted(Thresholds(**values)), controls
    )
