"""ECG paper: its grid, and the traces on it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import Transform

from ecgqlib._types import Floats, Span
from ecgqlib.plot import _style as style

_SMALL_BOX_S = 0.04  # of ECG paper
_LARGE_BOX_S = 0.2
_LARGE_BOX_MV = 0.5
_CLOSE_UP_S = 1.5  # a stretch up to this length is drawn with small boxes
_WIDER_BOXES_S = (1, 5, 30, 300, 3600)  # for long stretches
_MAX_BOXES = 160  # along one axis; with more, the lines are hard to tell apart


def draw_trace(ax: Axes, time_s: Floats, values: Floats, name: str, width: float) -> None:
    """Draw one lead as a line. A single sample between two gaps has no line, so it gets a dot."""
    (line,) = ax.plot(time_s, values, color=style.SIGNAL, lw=width, gid=name)
    is_present = np.pad(np.isfinite(values), 1)
    is_isolated = is_present[1:-1] & ~is_present[:-2] & ~is_present[2:]
    if is_isolated.any():
        line.set(marker=".", markersize=2, markevery=is_isolated)


def draw_derived(ax: Axes, time_s: Floats, values: Floats) -> None:
    """Draw a derived lead as a green line, behind the lead that it was computed from."""
    ax.plot(time_s, values, color=style.DERIVED, lw=1.1, alpha=0.8, zorder=1.5, gid="derived")


def draw_time_grid(ax: Axes, span_s: Span) -> float:
    """Draw the vertical lines of the grid, and return the width of a box in seconds."""
    start_s, end_s = span_s
    box_s = _box_width_s(end_s - start_s)
    lines = [[(time_s, 0.0), (time_s, 1.0)] for time_s in _multiples(box_s, start_s, end_s)]
    _add_grid_lines(ax, lines, ax.get_xaxis_transform())
    return box_s


def draw_voltage_grid(ax: Axes, span_mv: tuple[float, float]) -> float:
    """Draw the horizontal lines of the grid, and return the height of a box in millivolts.

    A box is 0.5 mV. If that gives too many boxes, it is 5 mV, or 50 mV, and so on.
    """
    low_mv, high_mv = span_mv
    times_too_many = (high_mv - low_mv) / _LARGE_BOX_MV / _MAX_BOXES
    powers_of_ten = max(float(np.ceil(np.log10(times_too_many))), 0)
    box_mv = float(_LARGE_BOX_MV * 10**powers_of_ten)
    lines = [[(0.0, level_mv), (1.0, level_mv)] for level_mv in _multiples(box_mv, low_mv, high_mv)]
    _add_grid_lines(ax, lines, ax.get_yaxis_transform())
    return box_mv


def _box_width_s(length_s: float) -> float:
    """Choose the paper's small box for a close-up, and otherwise the narrowest box that fits."""
    if length_s <= _CLOSE_UP_S:
        return _SMALL_BOX_S
    for box_s in (_LARGE_BOX_S, *_WIDER_BOXES_S):
        if length_s / box_s <= _MAX_BOXES:
            return box_s
    return _WIDER_BOXES_S[-1]


def _multiples(step: float, start: float, stop: float) -> Floats:
    """List the multiples of `step` from `start` up to, but not including, `stop`."""
    return step * np.arange(np.ceil(start / step), stop / step, dtype=float)


def _add_grid_lines(ax: Axes, lines: list[list[tuple[float, float]]], transform: Transform) -> None:
    """Add lines behind everything else. Under `transform`, 0 and 1 are the edges of the axes."""
    # For speed, all the lines are one collection. That saves a quarter of a 12-lead picture's time.
    grid = LineCollection(lines, color=style.GRID, lw=0.5, zorder=0, transform=transform)
    ax.add_collection(grid, autolim=False)
