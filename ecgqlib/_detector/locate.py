"""When each fault happens, frame by frame. These rules explain a verdict; they do not make it."""

from functools import lru_cache, reduce

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ecgqlib._detector.bands import rms_by_frame
from ecgqlib._detector.look import STILL_MV, Look
from ecgqlib._detector.rows import Array, quantile, rms, share
from ecgqlib._types import Floats, Ints, Mask
from ecgqlib.dsp import drop_short_runs, runs

_SMOOTH_FRAMES = 7  # a QRS complex fills under half of these
_SHORTEST_FRAMES = 8  # anything briefer may be a beat, or the edge of a graver fault
_PREMATURE_FRAMES = 15  # a wide beat, its T wave and the beat before are over by then


def locate(look: Look) -> dict[str, Mask]:
    """A (leads, frames) mask for each kind of fault found. A frame keeps only its gravest."""
    noisy = noisy_frames(look)
    hum_dominates = (look.bands.hum > 0.6 * rms(look.bands.hiss)) & (look.bands.hum > 0.03)
    suspects = {
        "saturated": at_the_rail(look),
        "flat": look.flat,
        "mains": noisy & hum_dominates[:, None],
        "noise": noisy,
        "spikes": look.swing_mv > np.maximum(2.5 * look.height_mv, 2)[:, None],
        "drift": (look.offset_mv > 1) & (np.abs(look.bands.low) > 0.5),
    }
    faults, taken = {}, np.zeros(noisy.shape, dtype=bool)
    for code, mask in suspects.items():
        if np.count_nonzero(mask):
            faults[code] = mask & ~taken
            if code in ("mains", "noise", "drift"):
                faults[code] = drop_short_runs(faults[code], _SHORTEST_FRAMES)
            taken |= faults[code]
    return faults


def share_covered(look: Look, masks: dict[str, Mask]) -> Floats:
    """How much of each lead has some fault."""
    return share(reduce(np.logical_or, masks.values(), np.zeros(look.flat.shape, dtype=bool)))


def at_the_rail(look: Look) -> Mask:
    """Still, far from zero, and at one end of a range that a live lead has crossed."""
    low, high = look.bands.low, look.bands.high
    still = look.swing_mv < STILL_MV
    if not np.count_nonzero(still):
        return still
    bottom, top = low.min(axis=1, keepdims=True), high.max(axis=1, keepdims=True)
    margin = 0.05 * (top - bottom)
    at_an_end = ((high > top - margin) & (low > 2)) | ((low < bottom + margin) & (high < -2))
    return np.asarray(at_an_end & still & (top - bottom > 3))


def noisy_frames(look: Look) -> Mask:
    """Where a lead is busy between its beats: in a burst, steadily, or with a loud hiss."""
    wave, hiss = look.bands.wave, look.bands.hiss
    slopes = np.zeros(wave.shape, wave.dtype)
    np.subtract(wave[:, 1:], wave[:, :-1], out=slopes[:, :-1])
    activity = np.sqrt(rms_by_frame(slopes) ** 2 + hiss**2)
    # The filters ring for a second around a large step; the raw samples there are calm.
    floor = _running_median(np.minimum(activity, look.swing_mv / 4))
    noisy = _bursts(look, floor) | _mostly(hiss > np.maximum(0.08, 0.1 * look.height_mv)[:, None])

    # Differences favour the top of the wave's band, which a heart enters only for a moment.
    grain = slopes[:, 2::3] - 2 * slopes[:, 1::3] + slopes[:, ::3]
    never_quiet = (quantile(np.abs(grain), 0.5) > 0.055) | (look.usual_hiss > 0.04)
    if np.count_nonzero(never_quiet):
        noisy |= never_quiet[:, None] & (floor > 0.5 * quantile(floor, 0.5)[:, None])
    return noisy


def _bursts(look: Look, floor: Array) -> Mask:
    """Well above the lead's quiet level. So is a premature beat, but it is smooth and soon over."""
    quiet = quantile(np.where(look.flat, np.inf, floor), 0.3)
    least_mv = 0.02 + 0.01 * np.minimum(look.height_mv, 2)  # or tall P and T waves would count
    busy: Mask = floor > np.maximum(2 * quiet, least_mv)[:, None]
    rows, firsts, stops = runs(busy)
    brief = (stops - firsts >= _SHORTEST_FRAMES) & (stops - firsts < _PREMATURE_FRAMES)
    if np.count_nonzero(brief):
        hissing = _mostly(look.bands.hiss > np.maximum(2 * look.usual_hiss, 0.015)[:, None])
        for row, first, stop in zip(rows[brief], firsts[brief], stops[brief], strict=True):
            busy[row, first:stop] = 2 * np.count_nonzero(hissing[row, first:stop]) > stop - first
    return busy


def silent_frames(look: Look) -> Mask:
    """Where no lead shows a beat, though some lead does elsewhere. Flat lines are named as such."""
    faint_mv = np.minimum(0.2 * look.qrs_rms.max(axis=1, keepdims=True), 0.04)
    return np.asarray((look.qrs_rms <= faint_mv).all(axis=0) & ~look.flat.all(axis=0))


def has_wrong_scale(look: Look) -> bool:
    """Every lead varies, and by far more or far less than any heart could make it."""
    far_off = look.height_mv.min() > 15 or look.height_mv.max() < 0.02
    return bool(far_off and (look.swing_mv > 0).mean() > 0.9)


def main_trouble(look: Look, row: int, *, has_beat: bool) -> str:
    """What is wrong with a lead that is bad throughout, and at no one time."""
    height_mv = look.height_mv[row]
    if look.bands.hum[row] > max(0.03, 0.15 * height_mv):
        return "mains"
    if not 0.2 < height_mv < 6:
        return "amplitude"
    if quantile(look.offset_mv[row], 0.8) > 0.5 * height_mv:
        return "drift"
    return "noise" if has_beat else "not-ecg"


def _running_median(values: Array) -> Array:
    return quantile(values.take(_neighbours(values.shape[1]), axis=1), 0.5)


def _mostly(mask: Mask) -> Mask:
    """The running median of a mask, which needs no sorting."""
    if not np.count_nonzero(mask):
        return mask
    around = mask.take(_neighbours(mask.shape[1]).T, axis=1)
    return np.asarray(np.add.reduce(around, axis=1, dtype=np.int8) > _SMOOTH_FRAMES // 2)


@lru_cache(maxsize=16)
def _neighbours(frames: int) -> Ints:
    """The frames around each frame, mirrored at the ends."""
    padded = np.pad(np.arange(frames), _SMOOTH_FRAMES // 2, "reflect")
    return sliding_window_view(padded, _SMOOTH_FRAMES).copy()
