"""Sliders that re-score a whole cohort: the confusion matrix, and who just changed side."""

import textwrap
from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ecgqlib._evaluation.metrics import Confusion, confusion, label_of
from ecgqlib._types import Mask
from ecgqlib._views import style
from ecgqlib._views.explorer import PICTURE_WIDTH_IN, Control, Explorer
from ecgqlib.datasets import Cohort


def rescoring_explorer(
    cohort: Cohort, accepted: Callable[..., Mask], controls: Mapping[str, Control]
) -> Explorer:
    """`accepted` takes the controls' values, and gives a verdict for every record."""
    previous: Mask | None = None

    def draw(**values: object) -> Figure:
        nonlocal previous
        now = accepted(**values)
        figure = _rescoring_figure(cohort, now, now if previous is None else previous)
        previous = now
        return figure

    return Explorer(draw, controls)


def plot_confusion(ax: Axes, counts: Confusion) -> None:
    cells = [[counts.good_kept, counts.good_rejected], [counts.bad_kept, counts.bad_rejected]]
    for (row, column), number in np.ndenumerate(cells):
        color = style.GOOD if row == column else style.BAD
        ax.add_patch(Rectangle((column - 0.48, row - 0.48), 0.96, 0.96, color=color, alpha=0.2))
        ax.text(column, row, str(number), ha="center", va="center", size=16)
    ax.set(xlim=(-0.5, 1.5), ylim=(1.5, -0.5), title=f"accuracy {counts.accuracy:.1%}")
    ax.set_xticks([0, 1], ["kept", "rejected"])
    ax.set_yticks([0, 1], ["labelled\nacceptable", "labelled\nunacceptable"])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def changed_sides(cohort: Cohort, now: Mask, before: Mask) -> dict[str, list[str]]:
    """The records whose verdict changed, grouped by new verdict and label."""
    groups: dict[str, list[str]] = {}
    for row in np.flatnonzero(now != before):
        name = cohort.names[row]
        heading = f"{label_of(cohort, name)}, now {'kept' if now[row] else 'rejected'}"
        groups.setdefault(heading, []).append(name)
    return dict(sorted(groups.items()))


def _rescoring_figure(cohort: Cohort, now: Mask, before: Mask) -> Figure:
    figure, (ax,) = style.new_figure(height_in=3.2, width_in=PICTURE_WIDTH_IN, layout="none")
    figure.subplots_adjust(left=0.15, right=0.5, bottom=0.12, top=0.88)
    plot_confusion(ax, confusion(cohort, now))
    lines = []
    for heading, names in changed_sides(cohort, now, before).items():
        listed = textwrap.wrap(
            " ".join(names), 40, max_lines=2, placeholder=" …", break_on_hyphens=False
        )
        lines += [f"{len(names)} {heading}:", *(f"   {line}" for line in listed)]
    figure.text(0.53, 0.905, "changed side at the last move", size=10)
    figure.text(0.53, 0.86, "\n".join(lines) or "none", va="top", size=9, linespacing=1.4)
    return figure
