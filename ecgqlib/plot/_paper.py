"""ECG paper: its grid, and a trace on it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ecgqlib._types import Floats
from ecgqlib.plot import _style as style

_BOXES_S = (0.04, 0.2, 1, 5, 30, 300, 3600)
_MAX_BOXES = 160


def draw_trace(ax: Axes, time_s: Floats, values: Floats, name: str, width: float) -> None:
    there = np.pad(np.isfinite(values), 1)
    lonely = there[1:-1] & ~there[:-2] & ~there[2:]  # between two gaps, a line would show nothing
    (line,) = ax.plot(time_s, values, color=style.SIGNAL, lw=width, gid=name)
    if lonely.any():
        line.set(marker=".", markersize=2, markevery=lonely)


def draw_time_grid(ax: Axes, span_s: tuple[float, float]) -> float:
    """ECG paper's large box is 0.2 s. Close up we draw its small one, and from afar a larger."""
    length_s = span_s[1] - span_s[0]
    boxes_s = _BOXES_S if length_s <= 1.5 else _BOXES_S[1:]
    box_s = next((box for box in boxes_s if length_s / box <= _MAX_BOXES), _BOXES_S[-1])
    _draw_grid(ax, box_s, span_s, upright=True)
    return box_s


def draw_voltage_grid(ax: Axes, span_mv: tuple[float, float]) -> float:
    """A box is 0.5 mV, or ten times that as often as it takes to tell the lines apart."""
    crowding = (span_mv[1] - span_mv[0]) / 0.5 / _MAX_BOXES
    box_mv = 0.5 * 10 ** max(float(np.ceil(np.log10(crowding))), 0)
    _draw_grid(ax, box_mv, span_mv, upright=False)
    return float(box_mv)


def _draw_grid(ax: Axes, step: float, span: tuple[float, float], *, upright: bool) -> None:
    """One collection draws far quicker than a tick for each line."""
    places = step * np.arange(np.ceil(span[0] / step), span[1] / step)
    lines = [[(at, 0), (at, 1)] if upright else [(0, at), (1, at)] for at in places]
    where = ax.get_xaxis_transform() if upright else ax.get_yaxis_transform()
    grid = LineCollection(lines, color=style.GRID, lw=0.5, zorder=0, transform=where)
    ax.add_collection(grid, autolim=False)
