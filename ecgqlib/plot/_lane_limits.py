"""Choose the range of voltages that each lead's lane shows.

A lane is the horizontal strip of the picture that belongs to one lead. It is tall enough for the
lead's usual beats. It does not grow to fit a large fault, which would make every beat too small.
"""

from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Floats, Mask, Signal

NEAR_ZERO_MV = 2.5  # a baseline further from zero than this is unusual

# We cut each lead into pieces of one second. A piece's size is its highest value minus its lowest.
_FLAT_MV = 0.05  # a smaller piece is flat
_LARGEST_BEAT_MV = 8.0  # a larger piece is too large for a heartbeat

_SAME_BASELINE_MV = 1  # a second counts as usual only if its baseline is this near the centre

# A lane's extent is the distance from its centre to one of its edges.
_SMALLEST_EXTENT_MV = 0.6
_MARGIN_MV = 0.1  # between the furthest sample and the edge, if the whole lead fits
_BEAT_QUANTILE = 0.75  # of the usual seconds' peaks; it is taken as the height of a beat
_ROOM_FOR_BEATS = 1.3  # times the height of a beat


@dataclass(frozen=True)
class Lane:
    """The voltages that one lead's lane shows, and where the lane is in the picture."""

    low_mv: float
    centre_mv: float  # the lead's baseline, where its name is written
    high_mv: float
    shift_mv: float = 0.0  # added to a voltage to give its height in the picture

    @property
    def height_mv(self) -> float:
        """The distance between the two edges."""
        return self.high_mv - self.low_mv


def fit_lanes(signal: Signal, fs: float) -> list[Lane]:
    """Fit a lane to each lead. It holds the usual beats, however tall, and a little more."""
    summaries = [_summarise_seconds(samples, fs) for samples in signal]
    scale = _unit_scale(summaries)
    # Any lane may extend this far, even if its beats are small. Fewer leads leave more room.
    allowance_mv = max(2, 6 / np.sqrt(len(signal)))
    return [_fit_lane(summary, scale, allowance_mv) for summary in summaries]


def _summarise_seconds(samples: Floats, fs: float) -> Floats:
    """Give the lowest, median and highest value of each second, with shape (3, seconds).

    A second in which every sample is missing is left out.
    """
    samples_per_second = max(round(fs), 2)
    padding = -len(samples) % samples_per_second
    padded = np.pad(samples, (0, padding), constant_values=np.nan)
    seconds = padded.reshape(-1, samples_per_second)
    seconds = seconds[~np.isnan(seconds).all(axis=1)]
    if len(seconds) == 0:
        return np.zeros((3, 1))
    lowest = np.nanmin(seconds, axis=1)
    # On a recording of many minutes, `np.median` takes less than half the time.
    find_median = np.nanmedian if np.isnan(seconds).any() else np.median
    median = find_median(seconds, axis=1)
    highest = np.nanmax(seconds, axis=1)
    return np.array([lowest, median, highest])


def _unit_scale(summaries: list[Floats]) -> float:
    """Find the factor by which all the limits must grow. It is 1 for an ECG in millivolts.

    If even the smallest lead is too large for a heartbeat, the unit is probably wrong. Then the
    limits grow with that lead, so that the beats can still be seen.
    """
    sizes_mv = [float(np.median(highest - lowest)) for lowest, _, highest in summaries]
    smallest_mv = min((size_mv for size_mv in sizes_mv if size_mv > _FLAT_MV), default=0)
    return smallest_mv if smallest_mv > _LARGEST_BEAT_MV else 1


def _fit_lane(summary: Floats, scale: float, allowance_mv: float) -> Lane:
    """Fit one lane to the summary of its lead's seconds."""
    lowest_mv, baselines_mv, highest_mv = summary / scale
    sizes_mv = highest_mv - lowest_mv
    may_have_beats = (sizes_mv >= _FLAT_MV) & (sizes_mv <= _LARGEST_BEAT_MV)
    centre_mv = _find_centre(baselines_mv, may_have_beats)
    is_usual = may_have_beats & (np.abs(baselines_mv - centre_mv) < _SAME_BASELINE_MV)
    below_mv = _extent_mv(centre_mv - lowest_mv, is_usual, allowance_mv)
    above_mv = _extent_mv(highest_mv - centre_mv, is_usual, allowance_mv)
    return Lane(
        low_mv=(centre_mv - below_mv) * scale,
        centre_mv=centre_mv * scale,
        high_mv=(centre_mv + above_mv) * scale,
    )


def _find_centre(baselines_mv: Floats, may_have_beats: Mask) -> float:
    """Find the median baseline of the seconds that are most likely to have beats.

    So the beats stay in the lane even if the lead is saturated for most of the time.
    """
    near_zero = may_have_beats & (np.abs(baselines_mv) < NEAR_ZERO_MV)
    if near_zero.any():
        candidates_mv = baselines_mv[near_zero]
    elif may_have_beats.any():
        candidates_mv = baselines_mv[may_have_beats]
    else:
        candidates_mv = baselines_mv
    return float(np.quantile(candidates_mv, 0.5, method="lower"))


def _extent_mv(peaks_mv: Floats, is_usual: Mask, allowance_mv: float) -> float:
    """Choose how far a lane extends on one side of its centre.

    `peaks_mv` says how far the lead goes on that side in each second.
    """
    for_beats_mv = 0.0
    if is_usual.any():
        for_beats_mv = _ROOM_FOR_BEATS * float(np.quantile(peaks_mv[is_usual], _BEAT_QUANTILE))
    allowed_mv = max(for_beats_mv, allowance_mv)
    needed_mv = peaks_mv.max() + _MARGIN_MV
    return float(max(min(needed_mv, allowed_mv), _SMALLEST_EXTENT_MV))
