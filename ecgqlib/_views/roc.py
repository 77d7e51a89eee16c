"""The ROC curve: what a score catches and what it costs, at every threshold."""

from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from sklearn.metrics import auc, roc_curve

from ecgqlib._evaluation.metrics import Confusion
from ecgqlib._views import style


def plot_roc(
    ax: Axes, acceptable: ArrayLike, scores: ArrayLike, label: str, color: str | None = None
) -> float:
    """Draw one curve, and give its area. A higher score is better, so low scores are caught."""
    kept_bad, kept_good, _ = roc_curve(acceptable, scores)
    area = float(auc(kept_bad, kept_good))
    if not ax.lines:
        ax.plot([0, 100], [0, 100], color=style.MUTED, ls=":", lw=1)  # guessing
    label = f"{label}, AUROC {area:.3f}"
    ax.plot(100 * (1 - kept_good), 100 * (1 - kept_bad), color=color, lw=1.8, label=label)
    ax.set(xlim=(-2, 102), ylim=(-2, 102), aspect="equal")
    ax.set(xlabel="acceptable records rejected, %", ylabel="unacceptable records caught, %")
    return area


def mark_verdicts(ax: Axes, counts: Confusion, label: str = "", color: str = style.SIGNAL) -> None:
    """The point that one set of verdicts takes on the axes of `plot_roc`."""
    place = 100 * (1 - counts.good_passed), 100 * counts.bad_caught
    ax.plot(*place, "o", color=color, mec="white", ms=8, label=label or None, zorder=3)
