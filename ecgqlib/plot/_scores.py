"""How a method's verdicts compare with the labels: the confusion matrix, and a title."""

from __future__ import annotations  # keeps the signatures short in help()

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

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
