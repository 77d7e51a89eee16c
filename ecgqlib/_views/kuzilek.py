"""Pictures and sliders for notebook 05."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgqlib import plot
from ecgqlib._evaluation.kuzilek import Measured
from ecgqlib._evaluation.kuzilek_tables import PUBLISHED_TESTING, PUBLISHED_TRAINING
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib._types import Mask
from ecgqlib._views import diagram
from ecgqlib._views.verdict import verdict_figure
from ecgqlib.datasets import Cohort
from ecgqlib.methods import kuzilek
from ecgqlib.methods._kuzilek_fit import Recipe, new_svm
from ecgqlib.methods.kuzilek import PRINTED, Thresholds
from ecgqlib.plot import _style as style
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import labelled_rows, word_for
from ecgqlib.widgets import Choice, Slider, View, rescore

_LABELS = ((True, style.GOOD), (False, style.BAD))


def block_diagram() -> Figure:
    figure, ax = diagram.canvas(2.6, "Figure 1: from a record to a verdict")
    record = diagram.box(ax, 0.65, 1.7, "12-lead\nECG", width=1.0)
    rules = diagram.box(ax, 2.15, 1.7, "step 1\nsix rules", width=1.2, color=style.GOOD)
    features = diagram.box(ax, 3.55, 0.5, "step 2\ncovariances", width=1.2, color=style.DERIVED)
    svm = diagram.box(ax, 5.05, 0.5, "step 2\nSVM", width=1.0, color=style.DERIVED)
    total = diagram.box(ax, 6.4, 1.7, "step 3\nweighted sum", width=1.3, color=style.THRESHOLD)
    verdict = diagram.box(ax, 8.15, 1.7, "reject if above\nthe threshold", width=1.4)
    diagram.chain(ax, record, rules)
    diagram.chain(ax, features, svm)
    diagram.chain(ax, total, verdict)
    diagram.arrow(ax, rules.right, total.left, label="0 to 6 points, times W1")
    diagram.arrow(ax, rules.bottom, (rules.x, features.y), features.left, label="if any rule fires")
    diagram.arrow(ax, svm.right, (total.x, svm.y), total.bottom, label="±1, times W2")
    return figure


def rule_histograms(measured: Measured) -> Figure:
    """How far each labelled record is from each rule. The end bars hold all that lie beyond."""
    figure, axes = style.new_figure(2, 3, height_in=4.4, sharex=True, sharey=True)
    rows, labels = labelled_rows(measured.cohort), measured.cohort.labels.to_numpy()
    ratios, edges = kuzilek._ratios(measured.measurements, PRINTED), np.logspace(-3, 3, 37).tolist()
    for number, (ax, (rule, ratio)) in enumerate(zip(axes, ratios.items(), strict=True), start=1):
        worst = ratio.max(axis=1)[rows].clip(edges[0], edges[-1])
        for label, color in _LABELS:
            ax.hist(worst[labels == label], edges, color=color, alpha=0.6, label=word_for(label))
        ax.axvline(1, color=style.THRESHOLD, ls="--", lw=1.3, label="threshold")
        ax.set(title=f"{number}. {rule}", xscale="log", yscale="log")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    figure.supxlabel("times the threshold (rule 1: inverted); a rule fires to the right", size=9)
    figure.supylabel("records", size=9)
    return figure


def covariances(record: Record, lead: str, title: str) -> Figure:
    """One lead, and the record's two matrices on one colour scale."""
    figure, (trace, *panels) = style.new_figure(1, 3, height_in=3.0, width_ratios=[1.1, 1, 1])
    record.plot(lead, ax=trace)
    trace.set(title=f"{title}: {record.name}", xlim=(4, 6))
    counts, lag = kuzilek.centred_counts(record), round(kuzilek._LAG_S * record.fs)
    still, lagged = kuzilek.covariance(counts), kuzilek.covariance(counts, lag)
    lagged_title = f"lagged: keeps {lagged.trace() / still.trace():.0%} of variance"
    for ax, matrix, name in zip(panels, (still, lagged), ("covariance", lagged_title), strict=True):
        image = ax.imshow(matrix, cmap=style.SIGNED, vmin=-still.max(), vmax=still.max())
        ax.set_xticks(range(12), STANDARD_LEADS, rotation=90, size=8)
        ax.set_yticks(range(12), STANDARD_LEADS, size=8)
        ax.set_title(name, size=9)
    figure.colorbar(image, ax=panels, label="counts²", shrink=0.8)
    return figure


def kernel_widths(measured: Measured) -> Figure:
    """Small SVMs on just two numbers a record, so that their borders can be drawn."""
    rows, bad = measured.training_set()
    variance = measured.measurements.variance_counts2[rows]
    points = np.arcsinh(np.column_stack([variance.min(axis=1), variance.max(axis=1)]))
    x, y = np.meshgrid(*np.linspace(points.min(axis=0) - 1, points.max(axis=0) + 1, 130).T)
    figure, axes = style.new_figure(1, 3, height_in=3.4, sharex=True, sharey=True)
    for ax, width in zip(axes, (0.2, 3, 100), strict=True):
        svm = new_svm(Recipe(compress=False, standardise=False, width=width)).fit(points, bad)
        margin = svm.decision_function(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
        ax.contourf(x, y, margin, [-1e9, 0, 1e9], colors=[style.GOOD, style.BAD], alpha=0.2)
        for label, color in _LABELS:
            marker = "o" if label else "x"
            ax.plot(*points[bad != label].T, marker, ms=2.5, color=color, label=word_for(label))
        ax.set_title(f"width {width:g}: {svm.score(points, bad):.0%} in training")
        ax.set_xlabel("asinh of smallest lead variance")
    axes[0].set_ylabel("asinh of largest lead variance")
    axes[-1].legend(loc="lower right")
    return figure


def weighted_sums() -> Figure:
    figure, axes = style.new_figure(1, 3, height_in=2.7, sharey=True)
    points = np.arange(7.0)
    for ax, weight in zip(axes, (PRINTED.rule_weight, 0.3, 0.6), strict=True):
        for label, color in _LABELS:
            total = kuzilek.weighted_sum(points, np.full(7, -1.0 if label else 1.0), weight)
            marker = "o" if label else "x"
            ax.plot(points, total, marker, color=color, label=f"SVM says {word_for(label)}")
        plot.threshold(ax, [PRINTED.reject_above], "reject above")
        ax.set(title=f"W1 = {weight:g}", xlabel="rules broken", xticks=points)
    axes[0].set_ylabel("weighted sum")
    axes[0].legend(loc="upper left")
    return figure


def overfitting(curves: pd.DataFrame) -> Figure:
    """`curves` is `width_curves`."""
    figure, axes = style.new_figure(1, 2, height_in=3.5, sharey=True)
    for ax, (name, curve) in zip(axes, curves.groupby("features"), strict=True):
        ax.plot(curve["width"], curve["training"], "s-", color=style.BAD, label="training")
        unseen = curve["cross-validated"]
        ax.plot(curve["width"], unseen, "o-", color=style.GOOD, label="cross-validated")
        ax.axhline(PUBLISHED_TRAINING, color=style.MUTED, ls="--", label="paper, training")
        ax.axhline(PUBLISHED_TESTING, color=style.MUTED, ls=":", label="paper, testing")
        ax.set(title=str(name), xscale="log", xlabel="kernel width (narrow to wide)")
    axes[0].set_ylabel("accuracy")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
    return figure


def verdict(cohort: Cohort, record: Record) -> Figure:
    return verdict_figure(cohort, record, kuzilek.assess(record))


def cohort_explorer(measured: Measured) -> View:
    energies = [f"{5 * 10**power:.0e}" for power in range(6, 12)]  # as text, to fit the readout
    controls = {
        "flat_counts2": Choice(
            "1 variance under",
            (0, 1, 10, 100, 300, 1000),
            start=PRINTED.flat_counts2,
            paper=PRINTED.flat_counts2,
        ),
        "energy_counts2": Choice(
            "2 energy over",
            energies,
            start=f"{PRINTED.energy_counts2:.0e}",
            paper=f"{PRINTED.energy_counts2:.0e}",
        ),
        "chest_peak_counts": Slider(
            "3 chest peak",
            100,
            8000,
            100,
            start=PRINTED.chest_peak_counts,
            paper=PRINTED.chest_peak_counts,
        ),
        "peak_counts": Slider(
            "4 peak", 100, 8000, 100, start=PRINTED.peak_counts, paper=PRINTED.peak_counts
        ),
        "range_counts": Slider(
            "5 range", 100, 8000, 100, start=PRINTED.range_counts, paper=PRINTED.range_counts
        ),
        "mean_variance_counts2": Choice(
            "6 mean variance",
            (500, 2000, 5000, 50000, 500000),
            start=PRINTED.mean_variance_counts2,
            paper=PRINTED.mean_variance_counts2,
        ),
        "rule_weight": Slider(
            "W1, weight of rules", 0, 1, 0.05, start=PRINTED.rule_weight, paper=PRINTED.rule_weight
        ),
        "reject_above": Slider(
            "reject above", -1, 6, 0.05, start=PRINTED.reject_above, paper=PRINTED.reject_above
        ),
    }

    def accepted(**values: float | str) -> Mask:
        return measured.accepted(Thresholds(**{key: float(value) for key, value in values.items()}))

    return rescore(measured.cohort, accepted, controls)
