"""A first look at one window: its bands, its beats, and where it is flat."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._detector.bands import FRAME_S, RATE_HZ, Bands, rms_by_frame, split_bands
from ecgqlib._detector.beats import Beats, find_beats
from ecgqlib._detector.rows import Array, quantile, ranges
from ecgqlib._types import Mask, Signal
from ecgqlib.dsp import drop_short_runs, longest_run, runs

STILL_MV = 0.004  # less than one step of a usual converter


@dataclass(frozen=True)
class Look:
    """What several features share. Arrays have a row a lead, and a column a frame if any."""

    bands: Bands
    beats: Beats
    seconds: float
    envelope: Array  # the size of the QRS band at each sample
    swing_mv: Array  # of the raw samples
    flat: Mask
    offset_mv: Array  # how far the baseline is from its usual level
    qrs_rms: Array
    range_mv: Array  # of the wave in each second, sorted
    height_mv: Array  # of a usual beat
    usual_hiss: Array


def look_at(signal: Signal, fs: float) -> Look:
    bands = split_bands(signal, fs)
    seconds = bands.wave.shape[1] / RATE_HZ
    level = bands.baseline[:, 1::2]
    envelope, swing_mv = np.abs(bands.qrs), bands.high - bands.low
    return Look(
        bands=bands,
        beats=find_beats(bands.qrs, envelope),
        seconds=seconds,
        envelope=envelope,
        swing_mv=swing_mv,
        flat=_flat_frames(swing_mv),
        offset_mv=np.abs(level - quantile(level, 0.5)[:, None]),
        qrs_rms=rms_by_frame(bands.qrs),
        range_mv=np.sort(ranges(bands.wave, round(seconds))),
        height_mv=quantile(ranges(bands.wave, max(round(seconds / 2), 2)), 0.5) + 1e-3,
        usual_hiss=quantile(bands.hiss, 0.5),
    )


def _flat_frames(swing_mv: Array) -> Mask:
    """Still for a second or more, but not the pauses between the beats of a noiseless signal."""
    still = swing_mv < STILL_MV
    if not still.any():
        return still
    lead, start, stop = runs(still)
    pauses = np.bincount(lead[stop - start >= 0.5 / FRAME_S], minlength=len(still))
    between_beats = (pauses >= 3) & (longest_run(still) < 1.9 / FRAME_S)
    return drop_short_runs(still, 0.9 / FRAME_S) & ~between_beats[:, None]
