"""The longer figures of notebook 04."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import ecgqlib as eq
from support.martinez.names import Floats, Mask
from support.martinez.published import MIN_ZETA, SENSITIVITY_PERCENT, SPECIFICITY_PERCENT
from support.martinez.readings import THRESHOLDS

COLORS = (eq.plot.MUTED, eq.plot.GOOD, eq.plot.DERIVED)  # one for each of three readings
MATCHED_SECONDS = 6  # how many `plot_matching` shows


def plot_matching(record: eq.Record, lead: str, pattern: Floats, by_lag: Floats) -> None:
    """Lay one lead's pattern over its first six seconds, as it stands and at its best rotation.

    Parameters
    ----------
    record : Record
        The ECG.
    lead : str
        The lead to draw.
    pattern : array, shape (samples in a second,)
        That lead's pattern, in millivolts.
    by_lag : array, shape (seconds, lags)
        The correlation of each second with each rotation of the pattern.
    """
    best_lags = by_lag.argmax(axis=1)
    lags_by_name = {"at zero lag": np.zeros_like(best_lags), "rotated": best_lags}
    _, axes = plt.subplots(2, figsize=(9, 4.2), sharex=True)
    for ax, (name, lags) in zip(axes, lags_by_name.items(), strict=True):
        record.plot(lead, end=MATCHED_SECONDS, ax=ax)
        for second, lag in enumerate(lags[:MATCHED_SECONDS]):
            time_s = second + record.time_s[: len(pattern)]
            label = "pattern" if second == 0 else None  # one entry in the legend
            ax.plot(time_s, np.roll(pattern, lag), color=eq.plot.DERIVED, lw=1.1, label=label)
            ax.axvline(second, color=eq.plot.MUTED, lw=0.8)
            text = f"ρ = {by_lag[second, lag]:.2f}"
            x_in_seconds = ax.get_xaxis_transform()  # and y as a share of the height
            ax.text(second + 0.5, 0.9, text, transform=x_in_seconds, ha="center", size=9)
        low, high = ax.get_ylim()
        ax.set_ylim(low, 1.2 * high - 0.2 * low)  # a fifth more height, for the text
        ax.set_title(f"{record.name}: the pattern, {name}")
        ax.label_outer()
    eq.plot.legend_above(axes[0])


def pattern_grid(ax: Axes, rho: Floats, leads: Sequence[str]) -> None:
    """Draw a square for each lead and second: dark blue for 1, white for 0, and red below 0.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    rho : array, shape (leads, seconds)
        The correlation of each second with its lead's pattern.
    leads : sequence of str
        A name for each row.
    """
    edges = (0, rho.shape[1], len(rho) - 0.5, -0.5)
    ax.imshow(rho, cmap="RdBu", vmin=-1, vmax=1, aspect="auto", extent=edges)
    ax.set_yticks(range(len(rho)), leads, size=8)
    ax.set_xlabel("second")


def plot_terms(set_a: eq.Cohort, values: Mapping[str, Floats]) -> None:
    """Draw the histograms of ζ and its terms, for each label.

    Parameters
    ----------
    set_a : Cohort
        The records, with their labels.
    values : dict of str to array, shape (records,)
        For each symbol, such as "φ", its value in every record.
    """
    rows = eq.scoring.labelled_rows(set_a)
    good = set_a.labels.to_numpy()
    groups = {"acceptable": (good, eq.plot.GOOD), "unacceptable": (~good, eq.plot.BAD)}
    figure, axes = plt.subplots(1, len(values), figsize=(9, 2.7), sharey=True)
    for ax, (symbol, value) in zip(axes, values.items(), strict=True):
        is_small_sigma = symbol == "σ" and value.max() < 0.5
        highest = 0.5 if is_small_sigma else 1
        span = (min(value.min(), 0), highest)
        for label, (members, color) in groups.items():
            counts, edges = np.histogram(value[rows][members].clip(*span), bins=20, range=span)
            shares = 100 * counts / members.sum()
            ax.stairs(shares, edges, fill=True, color=color, alpha=0.55, label=label)
        ax.set_xlabel(symbol, size=12)
    axes[0].set_ylabel("% of the label's records")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)


def plot_figure_4(set_a: eq.Cohort, scores: Mapping[str, Floats]) -> None:
    """Draw the ζ of every labelled record, with the unacceptable ones first, as in the paper.

    Parameters
    ----------
    set_a : Cohort
        The records, with their labels.
    scores : dict of str to array, shape (records,)
        The ζ of every record, for each named reading.
    """
    rows = eq.scoring.labelled_rows(set_a)
    good = set_a.labels.to_numpy()
    order = np.argsort(good, kind="stable")
    colors = np.where(good[order], eq.plot.GOOD, eq.plot.BAD)
    _, axes = plt.subplots(len(scores), figsize=(9, 6), sharex=True)
    for ax, (name, zeta) in zip(axes, scores.items(), strict=True):
        ax.scatter(range(len(order)), zeta[rows][order], s=6, c=colors)
        eq.plot.threshold(ax, MIN_ZETA, "the printed threshold")
        ax.set(title=f"{name} reading", ylabel="ζ", ylim=(-0.03, 1.03))
    axes[-1].set_xlabel("records: unacceptable (orange), then acceptable (blue)")
    eq.plot.legend_above(axes[0])


def plot_figure_5(set_a: eq.Cohort, scores: Mapping[str, Floats], kept: Mapping[str, Mask]) -> None:
    """Draw each reading's ROC curve and, beside it, its accuracy at every threshold.

    Parameters
    ----------
    set_a : Cohort
        The records, with their labels.
    scores : dict of str to array, shape (records,)
        The ζ of every record, for each named reading.
    kept : dict of str to array of bool, shape (records,)
        The verdicts of the same three readings. Each gives a dot in the ROC plot.
    """
    rows = eq.scoring.labelled_rows(set_a)
    good = set_a.labels.to_numpy()
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 4.3))
    for (name, zeta), color in zip(scores.items(), COLORS, strict=True):
        eq.plot.roc(good, zeta[rows], name, color=color, ax=left)
        eq.plot.mark_verdicts(left, eq.scoring.confusion(set_a, kept[name]), color=color)
        kept_by_threshold = zeta[rows] >= THRESHOLDS[:, None]  # (threshold, record)
        accuracy = 100 * (kept_by_threshold == good).mean(axis=1)
        right.plot(THRESHOLDS, accuracy, color=color, lw=1.8)
    published_point = (100 - SPECIFICITY_PERCENT, SENSITIVITY_PERCENT)
    left.plot(*published_point, "D", color=eq.plot.BAD, label="published")
    left.legend(loc="lower right")
    right.axvline(MIN_ZETA, color=eq.plot.THRESHOLD, ls="--", label="the printed threshold")
    right.set(xlabel="threshold on ζ", ylabel="accuracy, %", xlim=(0, 1), ylim=(0, 100))
    right.legend(loc="lower left")
