"""How a method's verdicts compare with the labels: the confusion matrix and the ROC curve."""

from __future__ import annotations  # keeps the signatures short in help()

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _style as style
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import Confusion, label_of

_CELL_SIZE = 0.96  # the cells are 1 apart, so this leaves a thin gap between them


def confusion_matrix(counts: Confusion, ax: Axes | None = None) -> Axes:
    """Draw the number of records with each label and verdict. The correct verdicts are blue.

    Parameters
    ----------
    counts : Confusion
        The four counts, as `scoring.confusion` gives them.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes, with the accuracy as their title.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(8)
    >>> keep_all = [True] * 8
    >>> ax = confusion_matrix(eq.scoring.confusion(cohort, keep_all))
    """
    if ax is None:
        ax = style.new_axes(2.6, width_in=4)
    cells = [[counts.good_kept, counts.good_rejected], [counts.bad_kept, counts.bad_rejected]]
    for (row, column), count in np.ndenumerate(cells):
        color = style.GOOD if row == column else style.BAD
        corner = (column - _CELL_SIZE / 2, row - _CELL_SIZE / 2)
        ax.add_patch(Rectangle(corner, _CELL_SIZE, _CELL_SIZE, color=color, alpha=0.2))
        ax.text(column, row, str(count), ha="center", va="center", size=16)
    ax.set(xlim=(-0.5, 1.5), ylim=(1.5, -0.5), title=accuracy_title(counts))
    ax.set_xticks([0, 1], ["kept", "rejected"])
    ax.set_yticks([0, 1], ["labelled\nacceptable", "labelled\nunacceptable"])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax


def accuracy_title(counts: Confusion) -> str:
    """Write the title of a confusion matrix."""
    return f"accuracy {counts.accuracy:.1%}"


def roc(
    acceptable: ArrayLike,
    scores: ArrayLike,
    label: str = "",
    *,
    color: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the ROC curve of a score, and give the area under it (AUROC) in the legend.

    Each point of the curve is one threshold. It shows how many unacceptable records that
    threshold catches, and how many acceptable records it rejects.

    Parameters
    ----------
    acceptable : array of bool, shape (records,)
        The labels. Both True and False must occur.
    scores : array of float, shape (records,)
        A score for each label. A higher score means a better record.
    label : str, optional
        The curve's name in the legend.
    color : str, optional
        Any matplotlib colour. By default, the next colour of the axes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. Pass them as `ax` to add another curve.

    Examples
    --------
    >>> labels = [False, True, False, True]
    >>> ax = roc(labels, [1, 2, 3, 4], "first try")
    >>> ax = roc(labels, [1, 3, 2, 4], "second try", ax=ax)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['first try, AUROC 0.750', 'second try, AUROC 1.000']
    """
    # Imported here, because it takes about a second, and a picture of an ECG does not need it.
    from sklearn.metrics import auc, roc_curve

    if np.shape(acceptable) != np.shape(scores) or len(np.unique(np.asarray(acceptable))) != 2:
        raise ECGError("A ROC curve needs both labels, and one score for each labelled record.")
    bad_kept_share, good_kept_share, _ = roc_curve(acceptable, scores)
    good_rejected_percent = 100 * (1 - good_kept_share)
    bad_caught_percent = 100 * (1 - bad_kept_share)
    legend_entry = f"AUROC {auc(bad_kept_share, good_kept_share):.3f}"
    if label != "":
        legend_entry = f"{label}, {legend_entry}"

    if ax is None:
        ax = style.new_axes(4, width_in=4.5)
    if not ax.lines:
        ax.plot([0, 100], [0, 100], color=style.MUTED, ls=":", lw=1)  # what guessing would give
    ax.plot(good_rejected_percent, bad_caught_percent, color=color, lw=1.8, label=legend_entry)
    ax.set(xlim=(-2, 102), ylim=(-2, 102), aspect="equal")
    ax.set(xlabel="acceptable records rejected, %", ylabel="unacceptable records caught, %")
    ax.legend(loc="lower right")
    return ax


def mark_verdicts(ax: Axes, counts: Confusion, label: str = "", color: str = style.SIGNAL) -> None:
    """Mark one set of verdicts as a point on a ROC plot.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes that `roc` gave.
    counts : Confusion
        The four counts of the verdicts, as `scoring.confusion` gives them.
    label : str, optional
        The point's name. It appears when the legend is next drawn.
    color : str, optional
        Any matplotlib colour; by default, nearly black.

    Examples
    --------
    >>> from ecgqlib.scoring import Confusion
    >>> ax = roc([False, True, False, True], [1, 2, 3, 4])
    >>> mark_verdicts(ax, Confusion(good_kept=1, good_rejected=1, bad_kept=0, bad_rejected=2))
    """
    good_rejected_percent = 100 * (1 - counts.good_passed)
    bad_caught_percent = 100 * counts.bad_caught
    ax.plot(
        good_rejected_percent,
        bad_caught_percent,
        "o",
        color=color,
        markeredgecolor="white",
        markersize=8,
        label=label or None,
        zorder=3,
    )


def verdict_title(cohort: Cohort, record: Record, result: Assessment | bool) -> str:
    """Write a title with a record's name, its label and a verdict.

    Parameters
    ----------
    cohort : Cohort
        The cohort that holds the record's label.
    record : Record
        The record that was judged.
    result : Assessment or bool
        The verdict. True means that the record is kept.

    Returns
    -------
    str
        The title, for `ax.set_title`.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(1)
    >>> verdict_title(cohort, cohort["simulated-0-000"], False)
    'simulated-0-000    label: acceptable    verdict: rejected'
    """
    is_kept = result.acceptable if isinstance(result, Assessment) else result
    verdict = "kept" if is_kept else "rejected"
    return f"{record.name}    label: {label_of(cohort, record.name)}    verdict: {verdict}"
