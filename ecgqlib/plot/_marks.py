"""Marks to add to any plot: shaded stretches, thresholds and their legend."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ecgqlib.plot import _style as style


def shade(
    ax: Axes, spans_s: Iterable[tuple[float, float]], label: str = "", color: str = style.SHADE
) -> None:
    """Shade stretches of time, over the full height of a plot.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    spans_s : iterable of (float, float)
        The start and end of each stretch, in seconds. `dsp.spans_s` makes these from a mask.
    label : str, optional
        The name for the legend. All the stretches share one entry.
    color : str, optional
        Any matplotlib colour; by default, orange.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> ax = simulate().plot("II")
    >>> shade(ax, [(1, 2), (6, 6.5)], "suspect")
    """
    for index, (start_s, end_s) in enumerate(spans_s):
        legend_entry = label if index == 0 else None
        ax.axvspan(start_s, end_s, color=color, alpha=0.25, lw=1, label=legend_entry)


def threshold(ax: Axes, levels: ArrayLike, label: str = "") -> None:
    """Draw a dashed horizontal line at one level, or at each of several.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    levels : float or sequence of float
        The height of each line, in the unit of the y axis.
    label : str, optional
        The name for the legend. All the lines share one entry.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> ax = simulate().plot("II")
    >>> threshold(ax, [-2, 2], "±2 mV")
    """
    for index, level in enumerate(np.atleast_1d(levels)):
        legend_entry = label if index == 0 else None
        ax.axhline(level, color=style.THRESHOLD, ls="--", lw=1.3, label=legend_entry)


def legend_above(ax: Axes) -> None:
    """Put the legend in a row above the top right corner, where it hides no data.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The plot. If nothing in it has a label, no legend is drawn.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> ax = simulate().plot("II")
    >>> threshold(ax, 2, "2 mV")
    >>> legend_above(ax)
    """
    _, labels = ax.get_legend_handles_labels()
    if labels:
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, borderaxespad=0, frameon=False)
