"""The long figures of notebook 07."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit
from scipy.stats import binomtest

import ecgqlib as eq
from ecgqlib import plot

Floats = NDArray[np.float64]


def plot_worst_leads(cohort: eq.Cohort, features: Floats, names: Sequence[str]) -> None:
    """`features` are (records, leads, features). Each record counts with its highest lead."""
    worst = features.max(axis=1).T
    figure, axes = plt.subplots(1, len(worst), squeeze=False)
    for ax, name, values in zip(axes[0], [*names, *["yours"] * len(worst)], worst, strict=False):
        plot.distribution(cohort, values, ax=ax)
        ax.set(title=name, ylabel="")
        ax.get_legend().remove()
    axes[0, 0].set_ylabel("records (root scale)")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper right", ncols=2)


def plot_risks(record: eq.Record, risks: Floats, chance: float) -> None:
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 5.2), width_ratios=[3, 1])
    record.plot(ax=left)
    left.set_title(f"{record.name}: probability of acceptable {chance:.2f}")
    lanes = left.get_yticks()
    right.barh(lanes, risks, 0.6 * abs(lanes[0] - lanes[1]), color=plot.BAD)
    for level, risk in zip(lanes, risks, strict=True):
        right.text(risk, level, f" {risk:.2f}", va="center", size=8)
    right.set(ylim=left.get_ylim(), yticks=[], xlim=(0, 1.2), xticks=[0, 0.5, 1])
    right.set_title("each lead's risk")


def plot_ramps(records: Sequence[eq.Record]) -> None:
    """A dot for each lead: its value of a feature, and what that adds to its log-odds."""
    names = {
        "largest swing": "ln of the range in mV",
        "ripple / QRS": "ln of the ratio",
        "unlike beats": "ln of 1 − correlation",
        "out of step": "minus the correlation",
    }
    sums = pd.concat([eq.methods.combined.explain(record) for record in records])
    _, axes = plt.subplots(1, len(names), sharey=True, figsize=(9, 2.6), squeeze=False)
    for ax, name in zip(axes[0], names, strict=True):
        leads = sums.xs(name, level="feature")
        ax.plot(leads["value"], leads["spoils"], ".", color=plot.GOOD, ms=3)
        ax.set(title=name, xlabel=names[name])
        ax.locator_params(axis="x", nbins=4)
    axes[0, 0].set_ylabel("added to the log-odds")


def plot_heartbeats(signals: Mapping[str, eq.Record]) -> None:
    """Five seconds of each lone lead, with the heartbeat model's answer."""
    _, axes = plt.subplots(len(signals) // 2, 2, figsize=(9, 4), sharex=True)
    for ax, (name, record) in zip(axes.flat, signals.items(), strict=True):
        no_beat = expit(eq.methods.combined.explain(record)["no heartbeat"].sum())
        record.plot(record.leads[0], 0, 5, ax=ax)
        ax.set(xlabel="", ylabel="mV", title=f"{name}: P(heartbeat) = {1 - no_beat:.2f}")
    for ax in axes[-1]:
        ax.set_xlabel("seconds")


def plot_calibration(good: NDArray[np.bool_], chances: Mapping[str, Floats]) -> None:
    """Of the records given about some probability, the share labelled acceptable."""
    _, axes = plt.subplots(1, len(chances), figsize=(9, 3.6), sharey=True, squeeze=False)
    for ax, (name, chance) in zip(axes[0], chances.items(), strict=True):
        ax.plot([0, 1], [0, 1], color=plot.MUTED, ls=":")
        group = np.digitize(chance, [0.05, 0.3, 0.6, 0.85])
        for members in (group == each for each in np.unique(group)):
            test = binomtest(int(good[members].sum()), int(members.sum()))
            said, interval = chance[members].mean(), test.proportion_ci(method="wilson")
            ax.plot([said, said], interval, color=plot.GOOD)
            ax.plot(said, test.statistic, "o", color=plot.GOOD)
            ax.text(said, interval.high + 0.02, str(test.n), ha="center", size=8)
        ax.set(title=name, xlabel="probability of acceptable, held out", ylim=(-0.05, 1.1))
    axes[0, 0].set_ylabel("share labelled acceptable")
