"""How a method does on a labelled set: its errors, its ROC curve, and what a threshold cuts."""

from __future__ import annotations  # keeps the signatures short in help()

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _style as style
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import Confusion, label_of, labelled

_BINS = 40


def confusion_matrix(counts: Confusion, ax: Axes | None = None) -> Axes:
    """Records counted by label and verdict. The right verdicts are blue.

    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(8)
    >>> ax = confusion_matrix(eq.scoring.confusion(cohort, [True] * 8))
    """
    ax = ax or style.new_axes(2.6, width_in=4)
    cells = [[counts.good_kept, counts.good_rejected], [counts.bad_kept, counts.bad_rejected]]
    for (row, column), number in np.ndenumerate(cells):
        color = style.GOOD if row == column else style.BAD
        ax.add_patch(Rectangle((column - 0.48, row - 0.48), 0.96, 0.96, color=color, alpha=0.2))
        ax.text(column, row, str(number), ha="center", va="center", size=16)
    ax.set(xlim=(-0.5, 1.5), ylim=(1.5, -0.5), title=accuracy_title(counts))
    ax.set_xticks([0, 1], ["kept", "rejected"])
    ax.set_yticks([0, 1], ["labelled\nacceptable", "labelled\nunacceptable"])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax


def accuracy_title(counts: Confusion) -> str:
    return f"accuracy {counts.accuracy:.1%}"


def distribution(
    cohort: Cohort,
    values: ArrayLike,
    threshold: float | None = None,
    *,
    span: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A measurement, one value a record, by label: acceptable upwards, unacceptable downwards.

    Values outside `span` get one more bar beyond its end, and a note. The counts are on a
    square-root scale, so that a tall bar does not hide the few records near the threshold.

    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(8)
    >>> ax = distribution(cohort, [record.signal.max() for record in cohort], 3, span=(0, 10))
    """
    measured, good = labelled(cohort, values).astype(float), cohort.labels.to_numpy(dtype=bool)
    known = ~np.isnan(measured)
    if span is None:
        finite = np.append(measured[np.isfinite(measured)], [] if threshold is None else threshold)
        span = (finite.min(), finite.max()) if len(finite) else (0, 1)
    inner = np.histogram_bin_edges([], _BINS, span)
    # What lies outside must stay on its own side of a threshold that is at the very end.
    width = inner[1] - inner[0]
    edges = np.r_[inner[0] - width, inner, inner[-1] + width]
    ax = ax or style.new_axes(3)
    groups = {"acceptable": (good, 1, style.GOOD), "unacceptable": (~good, -1, style.BAD)}
    for label, (members, sign, color) in groups.items():
        own = measured[members & known]
        counts = np.r_[(own < inner[0]).sum(), np.histogram(own, inner)[0], (own > inner[-1]).sum()]
        ax.stairs(sign * counts, edges, fill=True, color=color, alpha=0.7, label=label)
    if threshold is not None:
        ax.axvline(threshold, color=style.SIGNAL, ls="--", lw=1.3, label="threshold")
    _count_both_ways(ax)
    _mark_overflow(ax, measured, inner)
    crowded_right = (measured[good & known] > inner.mean()).sum() > good.sum() / 2
    ax.legend(loc="upper left" if crowded_right else "upper right", fontsize=8)
    return ax


def _count_both_ways(ax: Axes) -> None:
    most = max(np.abs(ax.get_ylim()).max(), 1)
    root, square = (partial(_signed_power, power=power) for power in (0.5, 2))
    ax.set_yscale("function", functions=(root, square))
    top = max(
        int(tick) for tick in MaxNLocator(4, integer=True).tick_values(0, most) if tick <= most
    )
    counts = np.array([0, max(top // 5, 1), top])
    ticks = np.union1d(-counts, counts)
    ax.set_yticks(ticks, [str(abs(tick)) for tick in ticks])
    ax.set(ylim=(-1.1 * most, 1.1 * most), ylabel="records (square-root scale)")
    ax.axhline(0, color=style.MUTED, lw=0.6)


def _signed_power(values: Floats, power: float) -> Floats:
    return np.asarray(np.sign(values) * np.abs(values) ** power)


def _mark_overflow(ax: Axes, measured: Floats, edges: Floats) -> None:
    outside = {
        f"under {edges[0]:g}, in the first bar": measured < edges[0],
        f"over {edges[-1]:g}, in the last bar": measured > edges[-1],
        "without a value": np.isnan(measured),
    }
    notes = [f"{among.sum()} {words}" for words, among in outside.items() if among.any()]
    text = ax.text(0.99, 0.01, "\n".join(notes), transform=ax.transAxes, ha="right", va="bottom")
    text.set(size=8, bbox={"fc": "white", "lw": 0, "pad": 1})


def roc(
    acceptable: ArrayLike,
    scores: ArrayLike,
    label: str = "",
    *,
    color: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """What a score catches and what that costs, at every threshold. A higher score is better.

    `acceptable` holds the labels and `scores` a value for each. The legend gives the area (AUROC).

    >>> ax = roc([False, True, False, True], [1, 2, 3, 4], "mine")
    """
    from sklearn.metrics import auc, roc_curve  # here, because a picture of an ECG should not wait

    if np.shape(acceptable) != np.shape(scores) or len(np.unique(np.asarray(acceptable))) != 2:
        raise ECGError("A ROC curve needs both labels, and one score for each labelled record.")
    kept_bad, kept_good, _ = roc_curve(acceptable, scores)
    ax = ax or style.new_axes(4, width_in=4.5)
    if not ax.lines:
        ax.plot([0, 100], [0, 100], color=style.MUTED, ls=":", lw=1)  # guessing
    label = f"{label}, AUROC {auc(kept_bad, kept_good):.3f}".removeprefix(", ")
    ax.plot(100 * (1 - kept_good), 100 * (1 - kept_bad), color=color, lw=1.8, label=label)
    ax.set(xlim=(-2, 102), ylim=(-2, 102), aspect="equal")
    ax.set(xlabel="acceptable records rejected, %", ylabel="unacceptable records caught, %")
    ax.legend(loc="lower right")
    return ax


def mark_verdicts(ax: Axes, counts: Confusion, label: str = "", color: str = style.SIGNAL) -> None:
    """The point that one set of verdicts takes on the axes of `roc`.

    >>> ax = roc([False, True, False, True], [1, 2, 3, 4])
    >>> mark_verdicts(ax, Confusion(good_kept=1, good_rejected=1, bad_kept=0, bad_rejected=2))
    """
    place = 100 * (1 - counts.good_passed), 100 * counts.bad_caught
    ax.plot(*place, "o", color=color, mec="white", ms=8, label=label or None, zorder=3)


def verdict_title(cohort: Cohort, record: Record, result: Assessment | bool) -> str:
    """A title that sets a verdict beside the record's label in the cohort.

    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(1)
    >>> verdict_title(cohort, cohort["simulated-0-000"], False)
    'simulated-0-000    label: acceptable    verdict: rejected'
    """
    kept = result.acceptable if isinstance(result, Assessment) else result
    label, verdict = label_of(cohort, record.name), "kept" if kept else "rejected"
    return f"{record.name}    label: {label}    verdict: {verdict}"
