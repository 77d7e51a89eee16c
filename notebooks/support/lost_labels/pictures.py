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
    ax.set_yticks(places, [f"{table.index[0]} (given)", *table.index[1:]])
    ax.set(xlabel=f"set A score, %\n{title}", ylim=(len(table) - 0.5, -0.5))
    ax.grid(axis="y", alpha=0.3)
    eq.plot.legend_above(ax)


def plot_control(predicted: Mapping[str, "pd.Series[float]"], printed: float, near: float) -> None:
    """What each kind of made-up table predicts for the saturation rule."""
    _, ax = plt.subplots()
    edges = np.histogram_bin_edges(np.concatenate([*predicted.values(), [printed]]), 30)
    for (name, values), color in zip(predicted.items(), (eq.plot.MUTED, "C0"), strict=True):
        ax.stairs(*np.histogram(values, edges), fill=True, alpha=0.5, color=color, label=name)
    eq.plot.shade(ax, [(printed - near, printed + near)])
    ax.axvline(printed, color=eq.plot.BAD, label="printed")
    ax.set(xlabel="predicted score of the saturation rule, %", ylabel="made-up tables")
    eq.plot.legend_above(ax)
