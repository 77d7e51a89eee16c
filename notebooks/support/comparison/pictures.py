"""The figures of notebook 06. A method has one colour in all of them."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ecgqlib as eq
from ecgqlib.scoring import Confusion, Verdicts
from support.comparison.contestants import BASELINE, JUDGES
from support.comparison.stress import KINDS, SNRS_DB
from support.comparison.tuning import Mask

COLORS = dict(zip(JUDGES, ("C0", "C1", "C2", "C3", "C4", eq.plot.SIGNAL), strict=True))
MARKERS = dict(zip(JUDGES, "os^vDX", strict=True))
LOWEST_SHOWN_PERCENT = 74


def plot_accuracies(tables: Mapping[str, pd.DataFrame]) -> None:
    """Each accuracy with its interval, from two tables of `eq.compare`."""
    _, axes = plt.subplots(1, 2, figsize=(9, 4.8), sharey=True, sharex=True)
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        percent = 100 * table[["accuracy_low", "accuracy", "accuracy_high"]]
        for row, (name, (low, value, high)) in enumerate(percent.iterrows()):
            color = COLORS.get(str(name).split()[0], eq.plot.MUTED)
            if value < LOWEST_SHOWN_PERCENT:
                ax.text(LOWEST_SHOWN_PERCENT, row, f" ← {value:.1f}", va="center", size=9)
                continue
            ax.plot([low, high], [row, row], color=color, lw=2)
            ax.plot(value, row, "o", color=color)
        ax.axvline(percent["accuracy"][BASELINE], c=eq.plot.MUTED, ls="--", lw=1, label=BASELINE)
        ax.set(title=title, xlabel="accuracy, %, with its 95% interval")
        ax.set_xlim(LOWEST_SHOWN_PERCENT, 100.5)
        ax.set_yticks(range(len(table)), table.index)
        ax.grid(axis="y", alpha=0.3)
    axes[0].invert_yaxis()
    eq.plot.legend_above(axes[1])


def plot_roc_curves(good: Mask, results: Mapping[str, Verdicts], hard: Mask) -> None:
    """Held-out scores of the first deal, with a dot at each method's own verdicts."""
    _, axes = plt.subplots(1, 2, figsize=(9, 4.6))
    subsets = {"all": np.ones_like(good), "no flat lead": hard}
    for ax, (title, among) in zip(axes, subsets.items(), strict=True):
        for name in (BASELINE, *JUDGES):
            color, verdicts = COLORS.get(name, eq.plot.MUTED), results[name]
            eq.plot.roc(good[among], verdicts.scores[0, among], name, color=color, ax=ax)
            counts = Confusion(*np.bincount((2 * ~good + ~verdicts.accepted[0])[among], None, 4))
            eq.plot.mark_verdicts(ax, counts, color=color)
        ax.set_title(f"{title}: {among.sum()} records, {(~good[among]).sum()} unacceptable")
        ax.legend(loc="lower right", fontsize=8)


def plot_stress(rates: pd.DataFrame) -> None:
    figure, axes = plt.subplots(1, len(KINDS), figsize=(9, 3.5), sharey=True)
    for ax, kind in zip(axes, KINDS, strict=True):
        for name, color in COLORS.items():
            ax.plot(rates[name][kind], color=color, marker=MARKERS[name], ms=4, label=name)
        ax.set(title=kind, xticks=SNRS_DB, ylim=(-3, 103))
        ax.invert_xaxis()
    axes[0].set_ylabel("records rejected, %")
    figure.supxlabel("signal-to-noise ratio, dB (noisier to the right)", size=9)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=6)
