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


def plot_covariances(record: eq.Record, lead: str, still: Floats, lagged: Floats) -> None:
    """Two seconds of one lead, and the record's two matrices on one colour scale."""
    figure, (trace, *panels) = plt.subplots(1, 3, width_ratios=[1.1, 1, 1])
    record.plot(lead, 4, 6, ax=trace).set_title(record.name)
    titles = "no lag", f"lagged: the diagonal keeps {lagged.trace() / still.trace():.0%}"
    for ax, matrix, title in zip(panels, (still, lagged), titles, strict=True):
        image = ax.imshow(matrix, cmap="RdBu", vmin=-still.max(), vmax=still.max())
        ax.set_xticks(range(12), record.leads, rotation=90, size=8)
        ax.set_yticks(range(12), record.leads, size=8)
        ax.set_title(title, size=9)
    figure.colorbar(image, ax=panels, label="counts²", shrink=0.8)


def plot_kernel_widths(
    variances: Floats, good: NDArray[np.bool_], new_svm: Callable[..., Any]
) -> None:
    """Small SVMs on just two numbers a record, so that their borders can be drawn."""
    points = np.arcsinh(np.column_stack([variances.min(axis=1), variances.max(axis=1)]))
    x, y = np.meshgrid(*np.linspace(points.min(axis=0) - 1, points.max(axis=0) + 1, 130).T)
    _, axes = plt.subplots(1, 3, figsize=(9, 3.4), sharex=True, sharey=True)
    for ax, width in zip(axes, (0.2, 3, 100), strict=True):
        svm = new_svm(width=width).fit(points, ~good)
        margin = svm.decision_function(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
        ax.contourf(x, y, margin, [-1e9, 0, 1e9], colors=[eq.plot.GOOD, eq.plot.BAD], alpha=0.2)
        ax.plot(*points[good].T, "o", ms=2.5, color=eq.plot.GOOD, label="acceptable")
        ax.plot(*points[~good].T, "x", ms=2.5, color=eq.plot.BAD, label="unacceptable")
        ax.set_title(f"width {width:g}: {svm.score(points, ~good):.0%} right in training")
        ax.set_xlabel("variance of the quietest lead (asinh)")
    axes[0].set_ylabel("variance of the wildest lead (asinh)")
    axes[-1].legend(loc="lower right")


def plot_overfitting(curves: Mapping[str, pd.DataFrame]) -> None:
    """Each table has a row for each kernel width, and the columns training and unseen."""
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.5), sharey=True)
    for ax, (name, curve) in zip(axes, curves.items(), strict=True):
        ax.plot(curve["training"], "s-", color=eq.plot.BAD, label="training")
        ax.plot(curve["unseen"], "o-", color=eq.plot.GOOD, label="cross-validated")
        ax.axhline(TABLE_2["training"], color=eq.plot.MUTED, ls="--", label="paper, training")
        ax.axhline(TABLE_2["unseen"], color=eq.plot.MUTED, ls=":", label="paper, testing")
        ax.set(title=name, xscale="log", xlabel="kernel width (narrow to wide)")
    axes[0].set_ylabel("accuracy")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
