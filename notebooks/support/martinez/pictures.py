"""The longer figures of notebook 04."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

import ecgqlib as eq
from support.martinez.ledger import SENSITIVITY, SPECIFICITY
from support.martinez.readings import THRESHOLDS, Floats, Mask

COLORS = (eq.plot.MUTED, eq.plot.GOOD, eq.plot.DERIVED)


def plot_matching(record: eq.Record, lead: str, pattern: Floats, by_lag: Floats) -> None:
    """One lead's pattern laid over its first six seconds, as it stands and rotated."""
    _, axes = plt.subplots(2, figsize=(9, 4.2), sharex=True)
    best = by_lag.argmax(axis=1)
    for ax, lags, name in zip(axes, (0 * best, best), ("at zero lag", "rotated"), strict=True):
        record.plot(lead, end=6, ax=ax)
        for second, lag in enumerate(lags[:6]):
            time_s = second + record.time_s[: len(pattern)]
            label = None if second else "pattern"
            ax.plot(time_s, np.roll(pattern, lag), color=eq.plot.DERIVED, lw=1.1, label=label)
            ax.axvline(second, color=eq.plot.MUTED, lw=0.8)
            text, where = f"ρ = {by_lag[second, lag]:.2f}", ax.get_xaxis_transform()
            ax.text(second + 0.5, 0.9, text, transform=where, ha="center", size=9)
        low, high = ax.get_ylim()
        ax.set(title=f"{record.name}: the pattern, {name}", ylim=(low, 1.2 * high - 0.2 * low))
        ax.label_outer()
    eq.plot.legend_above(axes[0])


def pattern_grid(ax: Axes, rho: Floats, leads: Sequence[str]) -> None:
    """A square for each lead and second: dark blue is 1, white 0, and red negative."""
    edges = (0, rho.shape[1], len(rho) - 0.5, -0.5)
    ax.imshow(rho, cmap="RdBu", vmin=-1, vmax=1, aspect="auto", extent=edges)
    ax.set_yticks(range(len(rho)), leads, size=8)
    ax.set_xlabel("second")


def plot_terms(set_a: eq.Cohort, values: Mapping[str, Floats]) -> None:
    """Each named value of every record, by label."""
    rows, good = eq.scoring.labelled_rows(set_a), set_a.labels.to_numpy()
    groups = {"acceptable": (good, eq.plot.GOOD), "unacceptable": (~good, eq.plot.BAD)}
    figure, axes = plt.subplots(1, len(values), figsize=(9, 2.7), sharey=True)
    for ax, (symbol, value) in zip(axes, values.items(), strict=True):
        span = min(value.min(), 0), 0.5 if symbol == "σ" and value.max() < 0.5 else 1
        for label, (members, color) in groups.items():
            counts, edges = np.histogram(value[rows][members].clip(*span), 20, span)
            shares = 100 * counts / members.sum()
            ax.stairs(shares, edges, fill=True, color=color, alpha=0.55, label=label)
        ax.set_xlabel(symbol, size=12)
    axes[0].set_ylabel("% of the label's records")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)


def plot_figure_4(set_a: eq.Cohort, scores: Mapping[str, Floats]) -> None:
    """The unacceptable records come first, as the paper orders them."""
    good = set_a.labels.to_numpy()
    order = np.argsort(good, kind="stable")
    colors = np.where(good[order], eq.plot.GOOD, eq.plot.BAD)
    _, axes = plt.subplots(len(scores), figsize=(9, 6), sharex=True)
    for ax, (name, zeta) in zip(axes, scores.items(), strict=True):
        ax.scatter(range(len(order)), zeta[eq.scoring.labelled_rows(set_a)][order], 6, colors)
        eq.plot.threshold(ax, 0.8, "the printed threshold")
        ax.set(title=f"{name} reading", ylabel="ζ", ylim=(-0.03, 1.03))
    axes[-1].set_xlabel("records: unacceptable (orange), then acceptable (blue)")
    eq.plot.legend_above(axes[0])


def plot_figure_5(set_a: eq.Cohort, scores: Mapping[str, Floats], kept: Mapping[str, Mask]) -> None:
    """Each reading's ROC curve with a dot at its verdicts, and its accuracy at each threshold."""
    rows, good = eq.scoring.labelled_rows(set_a), set_a.labels.to_numpy()
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 4.3))
    for (name, zeta), color in zip(scores.items(), COLORS, strict=True):
        eq.plot.roc(good, zeta[rows], name, color=color, ax=left)
        eq.plot.mark_verdicts(left, eq.scoring.confusion(set_a, kept[name]), color=color)
        accuracy = 100 * ((zeta[rows] >= THRESHOLDS[:, None]) == good).mean(axis=1)
        right.plot(THRESHOLDS, accuracy, color=color, lw=1.8)
    left.plot(100 - SPECIFICITY, SENSITIVITY, "D", color=eq.plot.BAD, label="published")
    left.legend(loc="lower right")
    right.axvline(0.8, color=eq.plot.THRESHOLD, ls="--", label="the printed threshold")
    right.set(xlabel="threshold on ζ", ylabel="accuracy, %", xlim=(0, 1), ylim=(0, 100))
    right.legend(loc="lower left")
