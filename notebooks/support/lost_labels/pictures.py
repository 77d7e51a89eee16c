"""The figures of notebook 09."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ecgqlib as eq


def plot_table_1(counts: pd.DataFrame) -> None:
    """A row a rule. The first column is the records that it flags, and the others the noisy."""
    ax = counts.plot.bar(
        rot=0, color=["#DDDDDD", eq.plot.BAD, eq.plot.GOOD], width=0.8, ylabel="records"
    )
    eq.plot.legend_above(ax)


def plot_scores(table: pd.DataFrame, title: str) -> None:
    """A row a rule, with the columns printed, today's labels, model, low and high."""
    _, ax = plt.subplots(figsize=(7, 3.8))
    places = np.arange(len(table))
    ax.plot(table["today's labels"], places, "o", color=eq.plot.GOOD, label="today's labels")
    ax.hlines(places, table["low"], table["high"], eq.plot.DERIVED, lw=9, alpha=0.5)
    ax.plot(table["model"], places, "|", color=eq.plot.DERIVED, ms=14, mew=2, label="model")
    ax.plot(table["printed"], places, "D", color=eq.plot.BAD, ms=5, label="printed")
    ax.set_yticks(places, [f"{table.index[0]} (fitted)", *table.index[1:]])
    ax.set(
        xlabel=f"set A score, %\n{title}; a green bar is the model's 95% interval",
        ylim=(len(table) - 0.5, -0.5),
    )
    ax.axhspan(-0.5, 0.5, color=eq.plot.MUTED, alpha=0.25, lw=0)
    ax.grid(axis="y", alpha=0.3)
    eq.plot.legend_above(ax)


def plot_control(predicted: Mapping[str, "pd.Series[float]"], printed: float, near: float) -> None:
    """What each kind of made-up table predicts for the saturation rule."""
    _, axes = plt.subplots(len(predicted), figsize=(9, 4.4), sharex=True)
    edges = np.histogram_bin_edges(np.concatenate([*predicted.values(), [printed]]), 40)
    for ax, (name, values) in zip(axes, predicted.items(), strict=True):
        ax.stairs(*np.histogram(values, edges), fill=True, color=eq.plot.MUTED)
        eq.plot.shade(ax, [(printed - near, printed + near)], "a hit")
        ax.axvline(printed, color=eq.plot.BAD, label="printed")
        ax.set(title=name, ylabel="tables")
    axes[-1].set_xlabel("predicted score of the saturation rule, %")
    eq.plot.legend_above(axes[0])
