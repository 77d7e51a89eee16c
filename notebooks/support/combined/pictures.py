"""The long figures of notebook 07."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray
from scipy.special import expit
from scipy.stats import binomtest

import ecgqlib as eq
from ecgqlib import plot

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# The features whose ramps are drawn, each with the label of its axis.
RAMP_LABELS = {
    "largest swing": "ln of the range in mV",
    "ripple / QRS": "ln of the ratio",
    "unlike beats": "ln of 1 − correlation",
    "out of step": "minus the correlation",
}
CALIBRATION_EDGES = (0.05, 0.3, 0.6, 0.85)  # the probabilities that separate the five groups


def plot_worst_leads(cohort: eq.Cohort, features: Floats, names: Sequence[str]) -> None:
    """Draw a histogram for each feature, of every record's highest value over its leads.

    Parameters
    ----------
    cohort : Cohort
        The records and their labels.
    features : array, shape (records, leads, features)
        The value of each feature in each lead.
    names : sequence of str
        The names of the features. A feature that has no name gets the title "yours".
    """
    highest = features.max(axis=1)  # (records, features)
    figure, axes = plt.subplots(1, highest.shape[1], squeeze=False)
    for column, ax in enumerate(axes[0]):
        plot.distribution(cohort, highest[:, column], ax=ax)
        title = names[column] if column < len(names) else "yours"
        ax.set(title=title, ylabel="")
        ax.get_legend().remove()
    axes[0, 0].set_ylabel("records (root scale)")
    figure.legend(*axes[0, -1].get_legend_handles_labels(), loc="outside upper right", ncols=2)


def plot_risks(record: eq.Record, risks: Floats, chance: float) -> None:
    """Draw a record, with a bar for the risk beside each lead.

    Parameters
    ----------
    record : Record
        The ECG.
    risks : array, shape (leads,)
        For each lead, the probability that it makes the record unacceptable.
    chance : float
        The probability that the record is acceptable, for the title.
    """
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 5.2), width_ratios=[3, 1])
    record.plot(ax=left)
    left.set_title(f"{record.name}: probability of acceptable {chance:.2f}")

    lead_levels = left.get_yticks()
    lead_spacing = abs(lead_levels[0] - lead_levels[1])
    right.barh(lead_levels, risks, height=0.6 * lead_spacing, color=plot.BAD)
    for level, risk in zip(lead_levels, risks, strict=True):
        right.text(risk, level, f" {risk:.2f}", va="center", size=8)
    right.set(ylim=left.get_ylim(), yticks=[], xlim=(0, 1.2), xticks=[0, 0.5, 1])
    right.set_title("each lead's risk")


def plot_ramps(records: Sequence[eq.Record]) -> None:
    """Draw four of the shipped detector's ramps: what a feature's value adds to the log-odds.

    Parameters
    ----------
    records : sequence of Record
        Each lead of these records gives one dot in each panel.
    """
    sums = pd.concat([eq.methods.combined.explain(record) for record in records])
    _, axes = plt.subplots(1, len(RAMP_LABELS), sharey=True, figsize=(9, 2.6), squeeze=False)
    for ax, (feature, label) in zip(axes[0], RAMP_LABELS.items(), strict=True):
        leads = sums.xs(feature, level="feature")
        ax.plot(leads["value"], leads["spoils"], ".", color=plot.GOOD, ms=3)
        ax.set(title=feature, xlabel=label)
        ax.locator_params(axis="x", nbins=4)
    axes[0, 0].set_ylabel("added to the log-odds")


def plot_heartbeats(signals: Mapping[str, eq.Record]) -> None:
    """Draw five seconds of each signal, with the probability that it has a heartbeat.

    Parameters
    ----------
    signals : mapping of str to Record
        Records of one lead, each under the title of its panel. They fill rows of two panels,
        so give an even number, four or more.
    """
    _, axes = plt.subplots(len(signals) // 2, 2, figsize=(9, 4), sharex=True)
    for ax, (name, record) in zip(axes.flat, signals.items(), strict=True):
        no_heartbeat_log_odds = eq.methods.combined.explain(record)["no heartbeat"].sum()
        heartbeat_chance = 1 - expit(no_heartbeat_log_odds)
        record.plot(record.leads[0], start=0, end=5, ax=ax)
        ax.set(xlabel="", ylabel="mV", title=f"{name}: P(heartbeat) = {heartbeat_chance:.2f}")
    for ax in axes[-1]:
        ax.set_xlabel("seconds")


def plot_calibration(good: Mask, chances: Mapping[str, Floats]) -> None:
    """Group the records by their probability, and draw the share of each group that is acceptable.

    Parameters
    ----------
    good : array of bool, shape (records,)
        The labels. True means acceptable.
    chances : mapping of str to array, shape (records,)
        For each detector, its held-out probability that each record is acceptable.
    """
    _, axes = plt.subplots(1, len(chances), figsize=(9, 3.6), sharey=True, squeeze=False)
    for ax, (name, chance) in zip(axes[0], chances.items(), strict=True):
        ax.plot([0, 1], [0, 1], color=plot.MUTED, ls=":")
        group_of_record = np.digitize(chance, CALIBRATION_EDGES)
        for group in np.unique(group_of_record):
            members = group_of_record == group
            _draw_group(ax, good[members], chance[members].mean())
        ax.set(title=name, xlabel="probability of acceptable, held out", ylim=(-0.05, 1.1))
    axes[0, 0].set_ylabel("share labelled acceptable")


def _draw_group(ax: Axes, good: Mask, mean_chance: float) -> None:
    """Draw the share of a group that is acceptable, its 95% interval, and the group's size."""
    interval = binomtest(int(good.sum()), len(good)).proportion_ci(method="wilson")
    ax.plot([mean_chance, mean_chance], interval, color=plot.GOOD)
    ax.plot(mean_chance, good.mean(), "o", color=plot.GOOD)
    ax.text(mean_chance, interval.high + 0.02, str(len(good)), ha="center", size=8)
