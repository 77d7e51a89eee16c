"""The longer figures of notebook 05."""

from collections.abc import Callable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecgqlib as eq
from support.kuzilek.ledger import TABLE_2

Floats = NDArray[np.float64]


def plot_covariances(record: eq.Record, lead: str, unlagged: Floats, lagged: Floats) -> None:
    """Draw 2 s of one lead, and the record's two covariance matrices on one colour scale.

    Parameters
    ----------
    record : Record
        The ECG.
    lead : str
        The lead to draw.
    unlagged : array, shape (12, 12)
        The covariances with no lag, in counts².
    lagged : array, shape (12, 12)
        The covariances with a lag, in counts².
    """
    figure, (trace, *panels) = plt.subplots(1, 3, width_ratios=[1.1, 1, 1])
    record.plot(lead, start=4, end=6, ax=trace).set_title(record.name)
    diagonal_share = lagged.trace() / unlagged.trace()
    matrices = {"no lag": unlagged, f"lagged: the diagonal keeps {diagonal_share:.0%}": lagged}
    for ax, (title, matrix) in zip(panels, matrices.items(), strict=True):
        image = ax.imshow(matrix, cmap="RdBu", vmin=-unlagged.max(), vmax=unlagged.max())
        ax.set_xticks(range(12), record.leads, rotation=90, size=8)
        ax.set_yticks(range(12), record.leads, size=8)
        ax.set_title(title, size=9)
    figure.colorbar(image, ax=panels, label="counts²", shrink=0.8)


def plot_kernel_widths(
    variances: Floats, good: NDArray[np.bool_], new_svm: Callable[..., Any]
) -> None:
    """Draw the answers of three SVMs, with a narrow, a medium and a wide kernel.

    They use just two numbers for each record, so that their borders can be drawn: the variances
    of its smallest and its largest lead.

    Parameters
    ----------
    variances : array, shape (records, leads)
        The variance of each lead, in counts².
    good : array of bool, shape (records,)
        True for the records that are labelled acceptable.
    new_svm : function
        It takes a `width`, and gives an SVM that has not been fitted.
    """
    points = np.arcsinh(np.column_stack([variances.min(axis=1), variances.max(axis=1)]))
    # The background is the SVM's answer on a grid that reaches a little beyond the points.
    x_steps, y_steps = np.linspace(points.min(axis=0) - 1, points.max(axis=0) + 1, 130).T
    x, y = np.meshgrid(x_steps, y_steps)
    grid_points = np.column_stack([x.ravel(), y.ravel()])

    _, axes = plt.subplots(1, 3, figsize=(9, 3.4), sharex=True, sharey=True)
    for ax, width in zip(axes, (0.2, 3, 100), strict=True):
        svm = new_svm(width=width).fit(points, ~good)
        margin = svm.decision_function(grid_points).reshape(x.shape)
        # Two colours: one for every margin below 0, and one for every margin above.
        ax.contourf(x, y, margin, [-1e9, 0, 1e9], colors=[eq.plot.GOOD, eq.plot.BAD], alpha=0.2)
        ax.plot(*points[good].T, "o", ms=2.5, color=eq.plot.GOOD, label="acceptable")
        ax.plot(*points[~good].T, "x", ms=2.5, color=eq.plot.BAD, label="unacceptable")
        ax.set_title(f"width {width:g}: {svm.score(points, ~good):.0%} right in training")
        ax.set_xlabel("variance of the quietest lead (asinh)")
    axes[0].set_ylabel("variance of the wildest lead (asinh)")
    axes[-1].legend(loc="lower right")


def plot_overfitting(curves: Mapping[str, pd.DataFrame]) -> None:
    """Draw the training and cross-validated accuracy against the kernel's width.

    Parameters
    ----------
    curves : dict of str to DataFrame
        Two tables by title. Each has a row for each width, and the columns "training" and
        "unseen".
    """
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.5), sharey=True)
    for ax, (name, curve) in zip(axes, curves.items(), strict=True):
        ax.plot(curve["training"], "s-", color=eq.plot.BAD, label="training")
        ax.plot(curve["unseen"], "o-", color=eq.plot.GOOD, label="cross-validated")
        ax.axhline(TABLE_2["training"], color=eq.plot.MUTED, ls="--", label="paper, training")
        ax.axhline(TABLE_2["unseen"], color=eq.plot.MUTED, ls=":", label="paper, testing")
        ax.set(title=name, xscale="log", xlabel="kernel width (narrow to wide)")
    axes[0].set_ylabel("accuracy")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
