"""The ROC curve: what a score catches, and what that costs, at every threshold."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Mask
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._own_labels import has_row_numbers
from ecgqlib.plot import _style as style
from ecgqlib.scoring._by_name import in_order
from ecgqlib.scoring._metrics import Confusion, labelled
from ecgqlib.scoring._verdicts import Verdicts, checked_verdicts

Judged = Verdicts | Mapping[str, Verdicts]  # what `judge_all` gives, or one method of it

_LINE_STYLES = ("-", "--", "-.")  # so that curves can be told apart in grey, and where they overlap
_NEEDS_LABELS_AND_SCORES = (
    "A ROC curve needs both labels, as True and False, and one score for each labelled record."
)


def roc(
    acceptable: ArrayLike | Cohort | Judged,
    scores: ArrayLike | Judged | None = None,
    label: str = "",
    *,
    color: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the ROC curve of a score, and give the area under it (AUROC) in the legend.

    Each point of the curve is one threshold. It shows how many unacceptable records that
    threshold catches, and how many acceptable records it rejects.

    Call it as `roc(labels, scores)` for one curve, or as `roc(judged)` with the result of
    `scoring.judge_all`. That draws every method, with a dot at its own verdicts. A cross-validated
    model gets a thin curve for each shuffle, and the legend gives their mean area.

    Parameters
    ----------
    acceptable : array of bool, pandas.Series, Cohort, or the result of `judge_all`
        The labels, or something that holds them. Both True and False must occur.
    scores : array of float, pandas.Series, or the result of `judge_all`, optional
        A score for each label. A higher score means a better record. A Series is matched by record
        name, if the labels have names.
    label : str, optional
        The name of a single curve in the legend.
    color : str, optional
        Any matplotlib colour. By default, each curve takes the next colour of the axes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes. Pass them as `ax` to add another curve. `ax.figure.savefig("roc.pdf")` saves
        a vector figure.

    Examples
    --------
    >>> labels = [False, True, False, True]
    >>> ax = roc(labels, [1, 2, 3, 4], "first try")
    >>> ax = roc(labels, [1, 3, 2, 4], "second try", ax=ax)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['first try, AUROC 0.750', 'second try, AUROC 1.000']

    >>> import ecgqlib as eq
    >>> methods = {"six rules": "langley", "matrix": "maan"}
    >>> ax = roc(eq.scoring.judge_all(methods, eq.datasets.simulate_cohort(16)))
    """
    judged = _as_judged(acceptable if scores is None else scores, label)
    if judged:
        given_labels = None if scores is None else acceptable
        curves = {name: _checked(name, each, given_labels) for name, each in judged.items()}
    else:
        good, one_row = _labels_and_scores(acceptable, scores)

    # A legend of several methods is large, and would cover their curves.
    has_legend_beside = ax is None and len(judged) > 1
    if ax is None:
        ax = _axes_with_room_for(list(judged)) if has_legend_beside else style.new_axes(4, 4.5)
    if not ax.lines:
        ax.plot([0, 100], [0, 100], color=style.MUTED, ls=":", lw=1)  # what guessing would give
    if judged:
        _draw_methods(ax, curves, color)
    else:
        _draw_curves(ax, good, one_row[np.newaxis], label, color)
    ax.set(xlim=(-2, 102), ylim=(-2, 102), aspect="equal")
    ax.set_xlabel("acceptable records rejected, % (100 − specificity)")
    ax.set_ylabel("unacceptable records caught, % (sensitivity)")
    if has_legend_beside:
        title = "A dot marks a method's verdicts."
        ax.legend(loc="lower left", bbox_to_anchor=(1, 0), title=title, fontsize=9, frameon=False)
    else:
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
    _draw_point(ax, counts.good_passed, counts.bad_caught, color, label or None)


def _axes_with_room_for(names: Sequence[str]) -> Axes:
    """Make square axes, with room on their right for a legend of these names."""
    longest = max(len(str(name)) for name in names)
    ax = style.new_axes(4, width_in=6.6 + 0.08 * longest)  # a letter takes up to 0.08 inches
    ax.set_anchor("W")  # the spare width goes to the right
    return ax


def _as_judged(given: object, label: str) -> dict[str, Verdicts]:
    """Give the verdicts in an argument by name. The result is empty if it holds none."""
    if isinstance(given, Verdicts):
        return {label: given}
    if isinstance(given, Mapping) and all(isinstance(each, Verdicts) for each in given.values()):
        return dict(given)
    return {}


def _checked(name: str, verdicts: Verdicts, given_labels: Any) -> tuple[Mask, Verdicts]:
    """Find the labels for one method's verdicts, and put the verdicts in their order."""
    if given_labels is None:
        if verdicts._judged_on is None:
            raise ECGError(f"The verdicts {name!r} carry no labels. Call roc(cohort, verdicts).")
        labels = verdicts._judged_on["label"]
    elif isinstance(given_labels, Cohort):
        labels = given_labels.labels
    elif _has_names(given_labels):
        labels = pd.Series(given_labels).rename(index=str)
    else:  # the labels have no names, so they are in the order of the verdicts
        labels = pd.Series(np.asarray(given_labels)).rename(index=str)
        verdicts = Verdicts(verdicts.accepted, verdicts.scores)
    return _as_labels(labels), checked_verdicts(repr(name), verdicts, labels.index)


def _labels_and_scores(acceptable: Any, scores: Any) -> tuple[Mask, Floats]:
    """Give the labels and the scores as arrays in the same order."""
    if scores is None or isinstance(scores, Mapping):
        raise ECGError("roc needs labels and scores, or the result of eq.scoring.judge_all.")
    if isinstance(acceptable, Cohort):
        scores = labelled(acceptable, scores, "the scores")
        acceptable = acceptable.labels
    are_series = isinstance(acceptable, pd.Series) and isinstance(scores, pd.Series)
    if are_series and _has_names(acceptable) and not scores.index.equals(acceptable.index):
        scores = in_order(scores, [str(name) for name in acceptable.index], "the scores")
    if np.shape(acceptable) != np.shape(scores):
        raise ECGError(_NEEDS_LABELS_AND_SCORES)
    if not np.isfinite(np.asarray(scores, dtype=float)).all():
        raise ECGError("Some scores are NaN or infinite. Give such records your lowest score.")
    return _as_labels(acceptable), np.asarray(scores, dtype=float)


def _has_names(labels: object) -> bool:
    """Tell whether labels are a dict, or a Series whose index is more than row numbers."""
    if isinstance(labels, pd.Series):
        return not has_row_numbers(labels)
    return isinstance(labels, Mapping)


def _as_labels(labels: ArrayLike) -> Mask:
    """Check that there are two labels, and give True for the one that is True or 1."""
    values = np.asarray(labels)
    if np.unique(values).tolist() not in ([0, 1], [-1, 1]):  # the pairs that scikit-learn takes
        raise ECGError(_NEEDS_LABELS_AND_SCORES)
    return np.asarray(values == 1)


def _draw_methods(ax: Axes, curves: Mapping[str, tuple[Mask, Verdicts]], color: Any) -> None:
    """Draw each method's curves and its dot. Several methods also differ in the style of line."""
    styles = zip(cycle(style.SERIES), cycle(_LINE_STYLES))
    for name, (good, verdicts) in curves.items():
        own_color, line_style = next(styles)
        if color is not None or len(curves) == 1:
            own_color = color
        used_color = _draw_curves(ax, good, verdicts.scores, name, own_color, line_style)
        good_passed = verdicts.accepted[:, good].mean()
        bad_caught = 1 - verdicts.accepted[:, ~good].mean()
        _draw_point(ax, good_passed, bad_caught, used_color)


def _draw_curves(
    ax: Axes, good: Mask, scores: Floats, label: str, color: Any, line_style: str = "-"
) -> Any:
    """Draw a curve for each row of scores, with one legend entry. Gives the colour that it used."""
    # Imported here, because it takes about a second, and a picture of an ECG does not need it.
    from sklearn.metrics import auc, roc_curve

    if (scores == scores[0]).all():  # the shuffles differ only in a threshold
        scores = scores[:1]
    width = 1.8 if len(scores) == 1 else 0.9
    areas = []
    for row in scores:
        bad_kept_share, good_kept_share, _ = roc_curve(good, row)
        areas.append(auc(bad_kept_share, good_kept_share))
        good_rejected_percent = 100 * (1 - good_kept_share)
        bad_caught_percent = 100 * (1 - bad_kept_share)
        (line,) = ax.plot(
            good_rejected_percent, bad_caught_percent, color=color, lw=width, ls=line_style
        )
        color = line.get_color()
    legend_entry = f"AUROC {np.mean(areas):.3f}"
    line.set_label(legend_entry if label == "" else f"{label}, {legend_entry}")
    return color


def _draw_point(
    ax: Axes, good_passed: float, bad_caught: float, color: Any, label: str | None = None
) -> None:
    """Draw a dot at the given shares of acceptable records kept, and of the others rejected."""
    ax.plot(
        100 * (1 - good_passed),
        100 * bad_caught,
        "o",
        color=color,
        markeredgecolor="white",
        markersize=8,
        label=label,
        zorder=3,
    )
