"""Draw several leads, each in its own lane and all on one scale."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ecgqlib._types import Floats, Signal
from ecgqlib.plot import _style as style
from ecgqlib.plot._lane_limits import NEAR_ZERO_MV, Lane, fit_lanes
from ecgqlib.plot._off_scale import clip_to_lane, mark_derived_off_scale, mark_off_scale, write_note
from ecgqlib.plot._paper import draw_derived, draw_trace, draw_voltage_grid

_GAP_SHARE = 0.1  # the gap between two lanes, as a share of the mean height of a lane


class Band(NamedTuple):
    """The heights at which a lane is drawn, in the units of the y axis."""

    bottom: float
    centre: float
    top: float


def draw_lanes(
    ax: Axes,
    time_s: Floats,
    signal: Signal,
    names: list[str],
    fs: float,
    derived: Signal | None = None,
) -> tuple[dict[str, Band], str]:
    """Draw each lead in its own lane, with any derived lead behind it.

    Return where each lead's lane is, and the words that explain the voltage scale.
    """
    lanes = fit_lanes(signal, fs)
    gap_mv = _GAP_SHARE * float(np.mean([lane.height_mv for lane in lanes]))
    lanes, bands = _stack(lanes, gap_mv)

    any_off_scale = False
    for name, samples, lane in zip(names, signal, lanes, strict=True):
        draw_trace(ax, time_s, clip_to_lane(samples, lane) + lane.shift_mv, name, width=0.6)
        any_off_scale |= mark_off_scale(ax, time_s, fs, samples, name, lane)
        # With several leads the axis shows names, not voltages, so a large offset needs a note.
        if len(names) > 1 and abs(lane.centre_mv) > NEAR_ZERO_MV:
            _note_offset(ax, time_s[-1], lane, gap_mv)
    if derived is not None:
        any_off_scale |= _draw_derived_leads(ax, time_s, derived, fs, lanes, gap_mv)

    if len(names) > 1:
        labels = [style.short_name(name) for name in names]
        ax.set_yticks([band.centre for band in bands], labels, parse_math=False)
    span_mv = (bands[-1].bottom - gap_mv, bands[0].top + gap_mv)
    ax.set_ylim(span_mv)
    box_mv = draw_voltage_grid(ax, span_mv)

    scale_words = f"{box_mv:g} mV"
    if any_off_scale:
        mark = "a blue bar" if derived is None else "a thick edge"
        scale_words += f"; {mark} is off the scale"
    return dict(zip(names, bands, strict=True)), scale_words


def _stack(lanes: list[Lane], gap_mv: float) -> tuple[list[Lane], list[Band]]:
    """Shift each lane to lie below the one before it. The first keeps its true voltages.

    Return the lanes with their shifts, and the heights at which they are drawn.
    """
    heights_mv = np.array([lane.height_mv for lane in lanes])
    next_tops_mv = lanes[0].high_mv - np.cumsum(heights_mv + gap_mv)
    tops_mv = next_tops_mv + heights_mv + gap_mv
    shifted = []
    bands = []
    for lane, top_mv in zip(lanes, tops_mv, strict=True):
        shift_mv = top_mv - lane.high_mv
        shifted.append(replace(lane, shift_mv=shift_mv))
        bands.append(Band(top_mv - lane.height_mv, lane.centre_mv + shift_mv, top_mv))
    return shifted, bands


def _note_offset(ax: Axes, end_s: float, lane: Lane, gap_mv: float) -> None:
    """Write the voltage of a lane's centre at its right end, just below the baseline."""
    height_mv = lane.centre_mv + lane.shift_mv - gap_mv / 4
    note = f"drawn around {lane.centre_mv:+.0f} mV "
    write_note(ax, end_s, height_mv, note, ha="right", va="top")


def _draw_derived_leads(
    ax: Axes, time_s: Floats, derived: Signal, fs: float, lanes: list[Lane], gap_mv: float
) -> bool:
    """Draw each derived lead at its lane's baseline. Return True if any is off the scale."""
    baselines_mv = [lane.centre_mv for lane in fit_lanes(derived, fs)]
    any_off_scale = False
    for samples, baseline_mv, lane in zip(derived, baselines_mv, lanes, strict=True):
        aligned = samples - baseline_mv + lane.centre_mv
        draw_derived(ax, time_s, clip_to_lane(aligned, lane) + lane.shift_mv)
        any_off_scale |= mark_derived_off_scale(ax, time_s, aligned, lane, clearance_mv=gap_mv / 3)
    return any_off_scale
