"""A lane of its own for each lead, all on one scale. What leaves its lane is marked."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from ecgqlib._types import Floats, Signal
from ecgqlib.dsp import runs
from ecgqlib.plot import _style as style
from ecgqlib.plot._paper import draw_trace, draw_voltage_grid

_LIVE_MV = (0.05, 8.0)  # a second that spans less is flat; one that spans more is no heartbeat
_NEAR_MV = 2.5
_LEAST_REACH_MV = 0.6


@dataclass(frozen=True)
class Lane:
    """A lead is drawn from `low_mv` to `high_mv`, and its name stands at `centre_mv`."""

    low_mv: float
    centre_mv: float
    high_mv: float


def fit_lanes(signal: Signal, fs: float) -> list[Lane]:
    """Each lane holds its lead's usual beats, however tall, and a little of anything taller."""
    seconds = [_by_second(samples, fs) for samples in signal]
    sizes_mv = [float(np.median(high - low)) for low, _, high in seconds]
    # If even the smallest lead is huge, the unit is probably wrong, and the page follows it.
    smallest_mv = min((size for size in sizes_mv if size > _LIVE_MV[0]), default=0)
    scale = smallest_mv if smallest_mv > _LIVE_MV[1] else 1
    spare_mv = max(2, 6 / np.sqrt(len(signal)))  # fewer leads leave more room for each
    return [_lane(each, scale, spare_mv) for each in seconds]


def _by_second(samples: Floats, fs: float) -> Floats:
    """The lowest, median and highest value of each second that has any."""
    width = max(round(fs), 2)
    rows = np.pad(samples, (0, -len(samples) % width), constant_values=np.nan).reshape(-1, width)
    rows = rows[~np.isnan(rows).all(axis=1)]
    if not len(rows):
        return np.zeros((3, 1))
    middle = np.nanmedian if np.isnan(rows).any() else np.median  # the second is far quicker
    return np.array([np.nanmin(rows, axis=1), middle(rows, axis=1), np.nanmax(rows, axis=1)])


def _lane(seconds: Floats, scale: float, spare_mv: float) -> Lane:
    low, level, high = seconds / scale
    live = (high - low >= _LIVE_MV[0]) & (high - low <= _LIVE_MV[1])
    # Centre on the seconds that may hold beats, even if the lead is on the rail for longer.
    choices = (live & (np.abs(level) < _NEAR_MV), live, np.ones_like(live))
    chosen = next(choice for choice in choices if choice.any())
    centre = np.quantile(level[chosen], 0.5, method="lower")
    usual = live & (np.abs(level - centre) < 1)

    def reach(distance: Floats) -> float:
        beats = 1.3 * np.quantile(distance[usual], 0.75) if usual.any() else 0
        return float(max(min(distance.max() + 0.1, max(beats, spare_mv)), _LEAST_REACH_MV))

    edges = centre - reach(centre - low), centre, centre + reach(high - centre)
    return Lane(*(float(edge * scale) for edge in edges))


def draw_lanes(
    ax: Axes,
    time_s: Floats,
    signal: Signal,
    names: list[str],
    fs: float,
    derived: Signal | None = None,
) -> tuple[dict[str, tuple[float, float, float]], str]:
    """Gives each lead's bottom, centre and top on the page, and the words of the key."""
    lanes = fit_lanes(signal, fs)
    heights = np.array([lane.high_mv - lane.low_mv for lane in lanes])
    gap = 0.1 * heights.mean()
    # The first lane keeps its true voltages, and the others are shifted to lie below it.
    tops = lanes[0].high_mv - np.cumsum(heights + gap) + heights + gap
    shifts = tops - [lane.high_mv for lane in lanes]
    marked = False
    for name, samples, lane, shift in zip(names, signal, lanes, shifts, strict=True):
        draw_trace(ax, time_s, within(samples, lane) + shift, name, width=0.6)
        marked |= _mark_off_scale(ax, time_s, fs, samples, name, lane, shift)
        if abs(lane.centre_mv) > 2.5 and len(names) > 1:
            note = f"drawn around {lane.centre_mv:+.0f} mV ".replace("-", "−")
            place = time_s[-1], lane.centre_mv + shift - gap / 4
            ax.text(*place, note, ha="right", va="top", size=7.5, color=style.GOOD)
    if derived is not None:
        for samples, own, lane, shift in zip(
            derived, fit_lanes(derived, fs), lanes, shifts, strict=True
        ):
            levelled = samples - own.centre_mv + lane.centre_mv
            draw_derived(ax, time_s, within(levelled, lane) + shift)
            marked |= _mark_derived_off_scale(ax, time_s, levelled, lane, shift, gap / 3)
    centres = shifts + [lane.centre_mv for lane in lanes]
    if len(names) > 1:
        ax.set_yticks(centres, [name[:20] for name in names], parse_math=False)
    bottom, top = tops[-1] - heights[-1] - gap, tops[0] + gap
    ax.set_ylim(bottom, top)
    box_mv = draw_voltage_grid(ax, (bottom, top))
    bands = dict(zip(names, zip(tops - heights, centres, tops, strict=True), strict=True))
    bar = "a blue bar" if derived is None else "a thick edge"
    return bands, f"{box_mv:g} mV" + f"; {bar} is off the scale" * marked


def draw_derived(ax: Axes, time_s: Floats, samples: Floats) -> None:
    ax.plot(time_s, samples, color=style.DERIVED, lw=1.1, alpha=0.8, zorder=1.5, gid="derived")


def _mark_derived_off_scale(
    ax: Axes, time_s: Floats, samples: Floats, lane: Lane, shift: float, clearance: float
) -> bool:
    """A green bar, just outside the lane so that the lead's own blue one cannot cover it."""
    side, first, stop = runs(np.array([samples < lane.low_mv, samples > lane.high_mv]))
    edges = np.array([lane.low_mv - clearance, lane.high_mv + clearance])[side] + shift
    bars = ax.hlines(edges, time_s[first], time_s[stop - 1], style.DERIVED)
    bars.set(linewidth=2.2, capstyle="projecting", gid="derived off the scale")
    return bool(len(side))


def within(samples: Floats, lane: Lane) -> Floats:
    """The trace runs to the lane's edge and stops. Along the edge it would pass for a flat line."""
    trace = np.clip(samples, lane.low_mv, lane.high_mv)
    held = (trace[1:-1] == trace[:-2]) & (trace[1:-1] == trace[2:])
    trace[1:-1][held & (trace != samples)[1:-1]] = np.nan
    return trace


def _mark_off_scale(
    ax: Axes, time_s: Floats, fs: float, samples: Floats, name: str, lane: Lane, shift: float
) -> bool:
    """A bar along the edge that the lead has crossed and how far it went."""
    side, first, stop = runs(np.array([samples < lane.low_mv, samples > lane.high_mv]))
    if not len(side):
        return False
    edges = np.array([lane.low_mv, lane.high_mv])[side] + shift
    starts_s, ends_s = time_s[first] - 0.5 / fs, time_s[stop - 1] + 0.5 / fs
    bars = ax.hlines(edges, starts_s, ends_s, style.GOOD, gid=f"{name} off the scale")
    bars.set(linewidth=2.2, capstyle="projecting", zorder=3)
    long = np.flatnonzero(stop - first > len(samples) / 7)
    for run in long:  # the lane is empty there, so the words fit inside it
        furthest_mv = (np.max if side[run] else np.min)(samples[first[run] : stop[run]])
        place = (starts_s[run] + ends_s[run]) / 2, (lane.low_mv + lane.high_mv) / 2 + shift
        _say_how_far(ax, place, furthest_mv, lane, ha="center", va="center")
    beyond_mv = np.maximum(samples - lane.high_mv, lane.low_mv - samples)
    peak = int(np.nanargmax(beyond_mv))
    # Brief bars can be many, so only the furthest gets words, and only if it goes far.
    if not len(long) and beyond_mv[peak] > (lane.high_mv - lane.low_mv) / 2:
        run = np.flatnonzero((first <= peak) & (peak < stop))[0]
        late = peak > len(samples) / 2
        place = (starts_s if late else ends_s)[run], edges[run]
        ha, va = "right" if late else "left", "top" if side[run] else "bottom"
        _say_how_far(ax, place, samples[peak], lane, ha=ha, va=va)
    return True


def _say_how_far(
    ax: Axes, place: tuple[float, float], furthest_mv: float, lane: Lane, *, ha: str, va: str
) -> None:
    arrow = "▲" if furthest_mv > lane.high_mv else "▼"
    note = f" {arrow} to {furthest_mv:+.{int(abs(furthest_mv) < 10)}f} mV ".replace("-", "−")
    ax.text(*place, note, ha=ha, va=va, size=7.5, c=style.GOOD)
