"""The figures of notebook 06. A method has the same colour in all of them."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

import ecgqlib as eq
from ecgqlib.scoring import Verdicts
from support.comparison.contestants import BASELINE, JUDGES
from support.comparison.stress import KINDS, SNRS_DB

Mask = NDArray[np.bool_]

COLORS = dict(zip(JUDGES, ("C0", "C1", "C2", "C3", "C4", eq.plot.SIGNAL), strict=True))
MARKERS = dict(zip(JUDGES, ("o", "s", "^", "v", "D", "X"), strict=True))
LOWEST_SHOWN_PERCENT = 74


def plot_accuracies(tables: Mapping[str, pd.DataFrame]) -> None:
    """Draw each method's accuracy with its 95% interval, in two panels.

    Parameters
    ----------
    tables : mapping of str to DataFrame
        Two tables from `eq.compare`, each under the title of its panel.
    """
    _, axes = plt.subplots(1, 2, figsize=(9, 4.8), sharey=True, sharex=True)
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        _draw_accuracies(ax, table)
        ax.set_title(title)
    axes[0].invert_yaxis()
    eq.plot.legend_above(axes[1])


def _draw_accuracies(ax: Axes, table: pd.DataFrame) -> None:
    """Draw one panel. An accuracy that is too low for the axis is written as a number."""
    percent = 100 * table[["accuracy_low", "accuracy", "accuracy_high"]]
    for row, (name, (low, accuracy, high)) in enumerate(percent.iterrows()):
        if accuracy < LOWEST_SHOWN_PERCENT:
            ax.text(LOWEST_SHOWN_PERCENT, row, f" ← {accuracy:.1f}", va="center", size=9)
        else:
            first_word = str(name).split()[0]
            color = COLORS.get(first_word, eq.plot.MUTED)
            ax.plot([low, high], [row, row], color=color, lw=2)
            ax.plot(accuracy, row, "o", color=color)
    ax.axvline(percent["accuracy"][BASELINE], c=eq.plot.MUTED, ls="--", lw=1, label=BASELINE)
    ax.set_xlabel("accuracy, %, with its 95% interval")
    ax.set_xlim(LOWEST_SHOWN_PERCENT, 100.5)
    ax.set_yticks(range(len(table)), table.index)
    ax.grid(axis="y", alpha=0.3)


def plot_roc_curves(good: Mask, results: Mapping[str, Verdicts], hard: Mask) -> None:
    """Draw the ROC curves of the first seed, with a dot at each method's own verdicts.

    Parameters
    ----------
    good : array of bool, shape (labelled records,)
        The labels. True means acceptable.
    results : mapping of str to Verdicts
        The rows of the comparison. The flat line, the five papers and the combined detector
        are drawn.
    hard : array of bool, shape (labelled records,)
        True for the records with no flat lead. The second panel shows only those.
    """
    _, axes = plt.subplots(1, 2, figsize=(9, 4.6))
    subsets = {"all": np.ones_like(good), "no flat lead": hard}
    for ax, (title, among) in zip(axes, subsets.items(), strict=True):
        for name in (BASELINE, *JUDGES):
            color = COLORS.get(name, eq.plot.MUTED)
            first_seed = Verdicts(results[name].accepted[0, among], results[name].scores[0, among])
            eq.plot.roc(good[among], first_seed, name, color=color, ax=ax)
        ax.set_title(f"{title}: {among.sum()} records, {(~good[among]).sum()} unacceptable")
        ax.legend(loc="lower right", fontsize=8)


def plot_stress(rates: pd.DataFrame) -> None:
    """Draw how many records each method rejects as the noise grows, a panel for each kind.

    Parameters
    ----------
    rates : DataFrame
        What `rejection_rates` gave.
    """
    figure, axes = plt.subplots(1, len(KINDS), figsize=(9, 3.5), sharey=True)
    for ax, kind in zip(axes, KINDS, strict=True):
        for name, color in COLORS.items():
            ax.plot(rates[name][kind], color=color, marker=MARKERS[name], ms=4, label=name)
        ax.set(title=kind, xticks=SNRS_DB, ylim=(-3, 103))
        ax.invert_xaxis()
    axes[0].set_ylabel("records rejected, %")
    figure.supxlabel("signal-to-noise ratio, dB (noisier to the right)", size=9)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=6)
