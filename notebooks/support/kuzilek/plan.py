"""The block diagram of notebook 05, drawn from the paper's text."""

from ecgqlib import plot
from support.diagram import arrow, box, canvas, chain


def draw_plan() -> None:
    """Draw figure 1: the rules, the SVM, and the weighted sum that joins them."""
    ax = canvas(2.6, "Figure 1: from a record to a verdict")
    record = box(ax, 0.65, 1.7, "12-lead\nECG", width=1.0)
    rules = box(ax, 2.15, 1.7, "step 1\nsix rules", width=1.2, color=plot.GOOD)
    features = box(ax, 3.55, 0.5, "step 2\ncovariances", width=1.2, color=plot.DERIVED)
    svm = box(ax, 5.05, 0.5, "step 2\nSVM", width=1.0, color=plot.DERIVED)
    total = box(ax, 6.4, 1.7, "step 3\nweighted sum", width=1.3, color=plot.THRESHOLD)
    verdict = box(ax, 8.15, 1.7, "reject if above\nthe threshold", width=1.4)
    chain(ax, record, rules)
    chain(ax, features, svm)
    chain(ax, total, verdict)
    arrow(ax, rules.right, total.left, label="0 to 6 points, times W1")
    arrow(ax, rules.bottom, (rules.x, features.y), features.left, label="if any rule fires")
    arrow(ax, svm.right, (total.x, svm.y), total.bottom, label="±1, times W2")
