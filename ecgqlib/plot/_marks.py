"""Marks to lay over any plot: shaded stretches, thresholds and their legend."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecgqlib.plot import _style as style


def shade(
    ax: Axes, spans_s: Iterable[tuple[float, float]], label: str = "", color: str = style.SHADE
) -> None:
    """Shade each (start, end) over the full height. `dsp.spans_s` makes these from a mask.

    >>> from ecgqlib.datasets import simulate
    >>> shade(simulate().plot("II"), [(1, 2), (6, 6.5)], "suspect")
    """
    for index, (start, end) in enumerate(spans_s):
        ax.axvspan(start, end, color=color, alpha=0.25, lw=1, label=None if index else label)


def threshold(ax: Axes, levels: ArrayLike, label: str = "") -> None:
    """A dashed line across the plot at one level, or at each of several.

    >>> from ecgqlib.datasets import simulate
    >>> threshold(simulate().plot("II"), [-2, 2], "±2 mV")
    """
    for index, level in enumerate(np.atleast_1d(levels)):
        ax.axhline(level, color=style.THRESHOLD, ls="--", lw=1.3, label=None if index else label)


def legend_above(ax: Axes) -> None:
    """A legend in one row over the top right corner, where it hides no data.

    >>> from ecgqlib.datasets import simulate
    >>> ax = simulate().plot("II")
    >>> threshold(ax, 2, "2 mV")
    >>> legend_above(ax)
    """
    if ax.get_legend_handles_labels()[1]:
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, borderaxespad=0, frameon=False)
