"""Cut a trace at the edges of its lane, and mark the stretches that are off the scale."""

import numpy as np
from matplotlib.axes import Axes

from ecgqlib._types import Floats, Ints, Mask, Span
from ecgqlib.dsp import runs
from ecgqlib.plot import _style as style
from ecgqlib.plot._lane_limits import Lane

_BAR_STYLE = {"linewidth": 2.2, "capstyle": "projecting"}
_NOTES_ACROSS = 7  # a note fits in a stretch that is longer than a seventh of the picture


def clip_to_lane(samples: Floats, lane: Lane) -> Floats:
    """Give a trace that runs to the lane's edge and stops there, with NaN until it returns.

    A trace that ran along the edge would look like a flat line.
    """
    trace = np.clip(samples, lane.low_mv, lane.high_mv)
    is_clipped = trace != samples
    equals_neighbours = np.zeros(len(trace), dtype=bool)
    equals_neighbours[1:-1] = (trace[1:-1] == trace[:-2]) & (trace[1:-1] == trace[2:])
    trace[is_clipped & equals_neighbours] = np.nan
    return trace


def mark_off_scale(
    ax: Axes, time_s: Floats, fs: float, samples: Floats, lead: str, lane: Lane
) -> bool:
    """Draw a blue bar on each edge that a lead crosses, and write how far the lead goes.

    Return True if anything is off the scale.
    """
    is_above, first, stop = _runs_off_scale(samples, lane)
    if len(first) == 0:
        return False
    heights_mv = np.where(is_above, lane.high_mv, lane.low_mv) + lane.shift_mv
    half_sample_s = 0.5 / fs
    starts_s = time_s[first] - half_sample_s
    ends_s = time_s[stop - 1] + half_sample_s
    bars = ax.hlines(heights_mv, starts_s, ends_s, style.GOOD, gid=f"{lead} off the scale")
    bars.set(**_BAR_STYLE, zorder=3)

    long_runs = np.flatnonzero(stop - first > len(samples) / _NOTES_ACROSS)
    for run in long_runs:
        middle_s = (starts_s[run] + ends_s[run]) / 2
        _note_inside_run(ax, samples[first[run] : stop[run]], middle_s, lane)
    if len(long_runs) > 0:
        return True

    # There can be many short runs, so only the furthest gets a note, and only if it goes far.
    beyond_mv = np.maximum(samples - lane.high_mv, lane.low_mv - samples)
    peak = int(np.nanargmax(beyond_mv))
    if beyond_mv[peak] > lane.height_mv / 2:
        run = np.flatnonzero((first <= peak) & (peak < stop))[0]
        is_late = peak > len(samples) / 2
        _note_beside_run(ax, samples[peak], (starts_s[run], ends_s[run]), lane, is_late=is_late)
    return True


def mark_derived_off_scale(
    ax: Axes, time_s: Floats, samples: Floats, lane: Lane, clearance_mv: float
) -> bool:
    """Draw a green bar wherever a derived lead is off the scale. Return True if there is one.

    The bar is `clearance_mv` outside the lane, so that the lead's own blue bar cannot cover it.
    """
    is_above, first, stop = _runs_off_scale(samples, lane)
    edges_mv = np.where(is_above, lane.high_mv + clearance_mv, lane.low_mv - clearance_mv)
    bars = ax.hlines(edges_mv + lane.shift_mv, time_s[first], time_s[stop - 1], style.DERIVED)
    bars.set(**_BAR_STYLE, gid="derived off the scale")
    return len(first) > 0


def write_note(ax: Axes, time_s: float, height_mv: float, note: str, *, ha: str, va: str) -> None:
    """Write a small blue note, with true minus signs. `ha` and `va` are matplotlib's alignments."""
    ax.text(time_s, height_mv, note.replace("-", "−"), ha=ha, va=va, size=7.5, color=style.GOOD)


def _runs_off_scale(samples: Floats, lane: Lane) -> tuple[Mask, Ints, Ints]:
    """Find the runs of samples outside a lane.

    Give for each run whether it is above the lane, its first sample, and the sample after its last.
    """
    row, first, stop = runs(np.array([samples < lane.low_mv, samples > lane.high_mv]))
    return row == 1, first, stop


def _note_inside_run(ax: Axes, samples: Floats, middle_s: float, lane: Lane) -> None:
    """Write how far a long run goes. The note is in the middle of the lane, which is empty."""
    is_above = samples[0] > lane.high_mv
    furthest_mv = samples.max() if is_above else samples.min()
    middle_mv = (lane.low_mv + lane.high_mv) / 2 + lane.shift_mv
    write_note(ax, middle_s, middle_mv, _how_far(furthest_mv, lane), ha="center", va="center")


def _note_beside_run(
    ax: Axes, furthest_mv: float, span_s: Span, lane: Lane, *, is_late: bool
) -> None:
    """Write how far a short run goes, just inside the edge that it crosses.

    The note is before a run that is late in the picture, and after any other, so that it fits.
    """
    start_s, end_s = span_s
    is_above = furthest_mv > lane.high_mv
    edge_mv = lane.high_mv if is_above else lane.low_mv
    write_note(
        ax,
        start_s if is_late else end_s,
        edge_mv + lane.shift_mv,
        _how_far(furthest_mv, lane),
        ha="right" if is_late else "left",
        va="top" if is_above else "bottom",
    )


def _how_far(furthest_mv: float, lane: Lane) -> str:
    """Put the furthest voltage of a run into words, such as "▲ to +12 mV"."""
    arrow = "▲" if furthest_mv > lane.high_mv else "▼"
    decimals = 1 if abs(furthest_mv) < 10 else 0
    return f" {arrow} to {furthest_mv:+.{decimals}f} mV "
