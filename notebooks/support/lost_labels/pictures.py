"""The figures of notebook 09."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ecgqlib as eq


def plot_table_1(counts: pd.DataFrame) -> None:
    """Draw three bars for each of Kužílek's rules.

    Parameters
    ----------
    counts : DataFrame of int
        A row for each rule. The three columns count the records that it flags, those of them
        that are noisy in the paper, and those that are noisy today.
    """
    ax = counts.plot.bar(
        rot=0, color=["#DDDDDD", eq.plot.BAD, eq.plot.GOOD], width=0.8, ylabel="records"
    )
    eq.plot.legend_above(ax)


def plot_scores(table: pd.DataFrame, title: str) -> None:
    """Draw each of Langley's scores as printed, on today's labels, and as the model predicts it.

    Parameters
    ----------
    table : DataFrame
        What the notebook's `predictions` gave: a row for each rule, in percent, with the columns
        "printed", "today's labels", "model", "low" and "high". The first row is the rule that
        the model was fitted to.
    title : str
        Which reading of the paper this is. It is written under the axis.
    """
    _, ax = plt.subplots(figsize=(7, 3.8))
    rows = np.arange(len(table))
    ax.plot(table["today's labels"], rows, "o", color=eq.plot.GOOD, label="today's labels")
    ax.hlines(rows, table["low"], table["high"], eq.plot.DERIVED, lw=9, alpha=0.5)
    ax.plot(table["model"], rows, "|", color=eq.plot.DERIVED, ms=14, mew=2, label="model")
    ax.plot(table["printed"], rows, "D", color=eq.plot.BAD, ms=5, label="printed")
    ax.set_yticks(rows, [f"{table.index[0]} (fitted)", *table.index[1:]])
    ax.set(
        xlabel=f"set A score, %\n{title}; a green bar is the model's 95% interval",
        ylim=(len(table) - 0.5, -0.5),
    )
    ax.axhspan(-0.5, 0.5, color=eq.plot.MUTED, alpha=0.25, lw=0)  # shades the fitted row
    ax.grid(axis="y", alpha=0.3)
    eq.plot.legend_above(ax)


def plot_control(
    predicted: Mapping[str, "pd.Series[float]"], printed: float, half_width: float
) -> None:
    """Draw a histogram of what each kind of made-up table predicts for the saturation rule.

    Parameters
    ----------
    predicted : mapping of str to Series of float
        For each kind of table, the predicted scores in percent.
    printed : float
        The score in the paper, in percent.
    half_width : float
        A prediction is a hit if it is within this many points of the printed score.
    """
    _, axes = plt.subplots(len(predicted), figsize=(9, 4.4), sharex=True)
    all_scores = np.concatenate([*predicted.values(), [printed]])
    edges = np.histogram_bin_edges(all_scores, bins=40)
    for ax, (name, scores) in zip(axes, predicted.items(), strict=True):
        counts, _ = np.histogram(scores, edges)
        ax.stairs(counts, edges, fill=True, color=eq.plot.MUTED)
        eq.plot.shade(ax, [(printed - half_width, printed + half_width)], "a hit")
        ax.axvline(printed, color=eq.plot.BAD, label="printed")
        ax.set(title=name, ylabel="tables")
    axes[-1].set_xlabel("predicted score of the saturation rule, %")
    eq.plot.legend_above(axes[0])
