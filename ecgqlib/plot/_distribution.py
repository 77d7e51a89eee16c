"""A histogram of one measurement for each label, which shows what a threshold cuts."""

from __future__ import annotations  # keeps the signatures short in help()

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats, Ints
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _style as style
from ecgqlib.scoring._metrics import labelled

_BINS = 40


def distribution(
    cohort: Cohort,
    values: ArrayLike,
    threshold: float | None = None,
    *,
    span: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a histogram of a measurement: acceptable records upwards, unacceptable downwards.

    The counts are on a square-root scale, so that a tall bar does not hide the few records near
    the threshold.

    Parameters
    ----------
    cohort : Cohort
        The records and their labels. Unlabelled records are not drawn.
    values : array of float, shape (records,), or pandas.Series
        The measurement of every record, in the cohort's order or by record name. A note counts
        those that are NaN.
    threshold : float, optional
        Where to draw a dashed line, in the unit of the values.
    span : (float, float), optional
        The range of values to show. Values outside it go into one more bar at each end, and a
        note counts them. By default, the range holds the threshold and all finite values.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes, on which you can draw more.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(8)
    >>> peaks_mv = [record.signal.max() for record in cohort]
    >>> ax = distribution(cohort, peaks_mv, threshold=3, span=(0, 10))
    """
    measured = labelled(cohort, values, "the values").astype(float)
    is_acceptable = cohort.labels.to_numpy(dtype=bool)
    has_value = ~np.isnan(measured)
    acceptable = measured[is_acceptable & has_value]
    unacceptable = measured[~is_acceptable & has_value]
    if span is None:
        span = _full_span(measured, threshold)
    elif not (np.isfinite(span).all() and span[0] <= span[1]):
        raise ECGError(f"The span is {span}. Give two finite numbers, the lower one first.")
    edges = np.histogram_bin_edges([], _BINS, span)

    if ax is None:
        ax = style.new_axes(3)
    _draw_bars(ax, _count(acceptable, edges), edges, style.GOOD, "acceptable")
    _draw_bars(ax, -_count(unacceptable, edges), edges, style.BAD, "unacceptable")
    if threshold is not None:
        ax.axvline(threshold, color=style.SIGNAL, ls="--", lw=1.3, label="threshold")
    _set_up_count_axis(ax)
    _note_values_outside(ax, measured, edges)
    most_on_the_right = (acceptable > edges.mean()).sum() > is_acceptable.sum() / 2
    ax.legend(loc="upper left" if most_on_the_right else "upper right", fontsize=8)
    return ax


def _full_span(measured: Floats, threshold: float | None) -> tuple[float, float]:
    """Find the range that holds all the finite values and the threshold."""
    shown = measured[np.isfinite(measured)]
    if threshold is not None:
        shown = np.append(shown, threshold)
    if len(shown) == 0:
        return 0, 1
    return shown.min(), shown.max()


def _count(values: Floats, edges: Floats) -> Ints:
    """Count the values below the first edge, then those in each bin, then those above the last."""
    below = (values < edges[0]).sum()
    in_bins, _ = np.histogram(values, edges)
    above = (values > edges[-1]).sum()
    return np.concatenate([[below], in_bins, [above]])


def _draw_bars(ax: Axes, heights: Ints, edges: Floats, color: str, label: str) -> None:
    """Draw a bar for each bin, and one more at each end for the values outside the edges.

    Those two bars lie outside the edges, so they are on the correct side of a threshold that is
    exactly at the first or last edge.
    """
    width = edges[1] - edges[0]
    all_edges = np.concatenate([[edges[0] - width], edges, [edges[-1] + width]])
    ax.stairs(heights, all_edges, fill=True, color=color, alpha=0.7, label=label)


def _set_up_count_axis(ax: Axes) -> None:
    """Give the y axis a square-root scale, with the same positive counts above and below zero."""
    limit = max(np.abs(ax.get_ylim()).max(), 1)
    ax.set_yscale("function", functions=(_signed_root, _signed_square))
    round_counts = MaxNLocator(4, integer=True).tick_values(0, limit)
    high_tick = max(int(count) for count in round_counts if count <= limit)
    middle_tick = max(high_tick // 5, 1)  # about half way up, on this scale
    upward_ticks = np.array([0, middle_tick, high_tick])
    ticks = np.union1d(-upward_ticks, upward_ticks)
    ax.set_yticks(ticks, [str(abs(tick)) for tick in ticks])
    ax.set(ylim=(-1.1 * limit, 1.1 * limit), ylabel="records (square-root scale)")
    ax.axhline(0, color=style.MUTED, lw=0.6)


def _signed_root(values: ArrayLike) -> Floats:
    return np.asarray(np.sign(values) * np.abs(values) ** 0.5)


def _signed_square(values: ArrayLike) -> Floats:
    return np.asarray(np.sign(values) * np.abs(values) ** 2)


def _note_values_outside(ax: Axes, measured: Floats, edges: Floats) -> None:
    """Write in the bottom right corner how many values are outside the edges, or missing."""
    counts = {
        f"under {edges[0]:g}, in the first bar": (measured < edges[0]).sum(),
        f"over {edges[-1]:g}, in the last bar": (measured > edges[-1]).sum(),
        "without a value": np.isnan(measured).sum(),
    }
    notes = [f"{count} {words}" for words, count in counts.items() if count > 0]
    text = ax.text(0.99, 0.01, "\n".join(notes), transform=ax.transAxes, ha="right", va="bottom")
    text.set(size=8, bbox={"fc": "white", "lw": 0, "pad": 1})
