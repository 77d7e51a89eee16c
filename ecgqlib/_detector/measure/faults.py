"""Fixed rules that recognise faults, and mark the frames in which they happen.

A located fault does not reject a window by itself. `decide` uses it only in a lead's own verdict,
and `explain` turns it into a finding.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecgqlib._detector.measure.bands import rms_by_frame
from ecgqlib._detector.measure.beats import usual_peak
from ecgqlib._detector.measure.rows import Array, mean, quantile, rms
from ecgqlib._detector.measure.signals import STILL_MV, WindowSignals
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.dsp import drop_short_runs, runs

_SMOOTH_FRAMES = 7  # a QRS complex fills under half of these
_SHORTEST_FRAMES = 8  # anything shorter may be a beat, or the edge of a more serious fault
_PREMATURE_FRAMES = 15  # long enough for a wide beat, its T wave and the beat before it


def locate_faults(signals: WindowSignals) -> dict[str, Mask]:
    """Give a (leads, frames) mask for each kind of fault that is found.

    A frame gets only its most serious fault.
    """
    bands = signals.bands
    is_noisy = _noisy_frames(signals)
    is_mostly_hum = (bands.hum > 0.6 * rms(bands.hiss)) & (bands.hum > 0.03)
    most_serious_first = {
        "saturated": _saturated_frames(signals),
        "flat": signals.is_flat,
        "mains": is_noisy & is_mostly_hum[:, None],
        "noise": is_noisy,
        "spikes": signals.swing_mv > np.maximum(2.5 * signals.height_mv, 2)[:, None],
        "drift": (signals.offset_mv > 1) & (np.abs(bands.low) > 0.5),
    }
    faults = {}
    has_fault = np.zeros(is_noisy.shape, dtype=bool)
    for code, mask in most_serious_first.items():
        if mask.any():
            faults[code] = mask & ~has_fault
            if code in ("mains", "noise", "drift"):
                faults[code] = drop_short_runs(faults[code], _SHORTEST_FRAMES)
            has_fault |= faults[code]
    return faults


def share_with_fault(signals: WindowSignals, faults: dict[str, Mask]) -> Floats:
    """Find the share of each lead's frames that have any fault."""
    has_fault = np.zeros(signals.is_flat.shape, dtype=bool)
    for mask in faults.values():
        has_fault |= mask
    return mean(has_fault)


def has_wrong_scale(signals: WindowSignals) -> bool:
    """Tell whether the leads all vary, but by far more or far less than a heart could make them."""
    is_too_large = signals.height_mv.min() > 15
    is_too_small = signals.height_mv.max() < 0.02
    return bool((is_too_large or is_too_small) and (signals.swing_mv > 0).mean() > 0.9)


def shows_neutral_swap(signals: WindowSignals, leads: Sequence[str]) -> bool:
    """Tell whether lead II is almost zero, and lead III is the negative of lead I.

    That happens when the right arm's wire is on the right leg, for II then lies between the legs.
    """
    if not {"I", "II", "III"} <= set(leads):
        return False
    i, ii, iii = (leads.index(lead) for lead in ("I", "II", "III"))
    peak_mv = signals.beats.peak_mv
    almost_zero_mv = min(0.04, 0.2 * peak_mv[i])
    if peak_mv[ii] >= almost_zero_mv:
        return False
    i_plus_iii = signals.bands.qrs[i] + signals.bands.qrs[iii]
    return bool(usual_peak(np.abs(i_plus_iii)[None])[0] < almost_zero_mv)


def _saturated_frames(signals: WindowSignals) -> Mask:
    """Mark where a lead is still, over 2 mV from zero, and at one end of a wide range."""
    is_still = signals.swing_mv < STILL_MV
    if not is_still.any():
        return is_still
    low_mv, high_mv = signals.bands.low, signals.bands.high
    bottom_mv = low_mv.min(axis=1, keepdims=True)
    top_mv = high_mv.max(axis=1, keepdims=True)
    range_mv = top_mv - bottom_mv
    is_at_top = (high_mv > top_mv - 0.05 * range_mv) & (low_mv > 2)
    is_at_bottom = (low_mv < bottom_mv + 0.05 * range_mv) & (high_mv < -2)
    # A lead that never moved is flat, at whatever level.
    return np.asarray((is_at_top | is_at_bottom) & is_still & (range_mv > 3))


def _noisy_frames(signals: WindowSignals) -> Mask:
    """Mark where a lead is noisy between its beats: in a burst, with a loud hiss, or throughout."""
    wave, hiss_mv = signals.bands.wave, signals.bands.hiss
    slopes = np.zeros(wave.shape, wave.dtype)
    slopes[:, :-1] = wave[:, 1:] - wave[:, :-1]
    activity_mv = np.sqrt(rms_by_frame(slopes) ** 2 + hiss_mv**2)
    # The filters ring for a second around a large step, though the raw samples there are calm.
    activity_mv = np.minimum(activity_mv, signals.swing_mv / 4)
    floor_mv = _running_median(activity_mv)  # which leaves out the beats

    is_hissing = hiss_mv > np.maximum(0.08, 0.1 * signals.height_mv)[:, None]
    is_noisy = _burst_frames(signals, floor_mv) | _running_majority(is_hissing)

    # Differences favour the top of the wave's band, which a heart reaches only for a moment.
    third_differences = slopes[:, 2::3] - 2 * slopes[:, 1::3] + slopes[:, ::3]
    roughness_mv = quantile(np.abs(third_differences), 0.5)
    is_never_quiet = (roughness_mv > 0.055) | (signals.usual_hiss_mv > 0.04)
    if is_never_quiet.any():
        is_active = floor_mv > 0.5 * quantile(floor_mv, 0.5)[:, None]
        is_noisy |= is_never_quiet[:, None] & is_active
    return is_noisy


def _burst_frames(signals: WindowSignals, floor_mv: Array) -> Mask:
    """Mark where the activity between the beats is well above the lead's quiet level.

    A premature beat raises it too, but is short and smooth. So a short burst counts only if most
    of it has hiss.
    """
    quiet_mv = quantile(np.where(signals.is_flat, np.inf, floor_mv), 0.3)
    least_mv = 0.02 + 0.01 * np.minimum(signals.height_mv, 2)  # or tall P and T waves would count
    is_burst: Mask = floor_mv > np.maximum(2 * quiet_mv, least_mv)[:, None]
    if not is_burst.any():
        return is_burst

    rows, firsts, stops = runs(is_burst)
    frames = stops - firsts
    is_short = (frames >= _SHORTEST_FRAMES) & (frames < _PREMATURE_FRAMES)
    if is_short.any():
        hiss_limit_mv = np.maximum(2 * signals.usual_hiss_mv, 0.015)
        has_hiss = _running_majority(signals.bands.hiss > hiss_limit_mv[:, None])
        for row, first, stop in zip(rows[is_short], firsts[is_short], stops[is_short], strict=True):
            is_burst[row, first:stop] = has_hiss[row, first:stop].mean() > 0.5
    return is_burst


def _running_median(values: Array) -> Array:
    """Replace each frame's value by the median of the frames around it."""
    return quantile(values.take(_neighbours(values.shape[1]), axis=1), 0.5)


def _running_majority(mask: Mask) -> Mask:
    """Mark each frame around which most frames are marked."""
    if not mask.any():
        return mask
    around = mask.take(_neighbours(mask.shape[1]).T, axis=1)
    return np.asarray(around.sum(axis=1) > _SMOOTH_FRAMES // 2)


@lru_cache(maxsize=16)
def _neighbours(frames: int) -> Ints:
    """List the frames around each frame, mirrored at the ends, as (frames, neighbours)."""
    padded = np.pad(np.arange(frames), _SMOOTH_FRAMES // 2, "reflect")
    return sliding_window_view(padded, _SMOOTH_FRAMES).copy()
