"""A first look at one window: its bands, its beats, and where it is flat."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Mask, Signal
from ecgqlib.dsp import drop_short_runs, longest_run, runs
from ecgqlib.methods.combined._bands import (
    FRAME_S,
    RATE_HZ,
    Array,
    Bands,
    pieces,
    quantile,
    rms,
    split_bands,
)
from ecgqlib.methods.combined._beats import Beats, find_beats

STILL_MV = 0.004  # less than one step of a usual converter


@dataclass(frozen=True)
class Look:
    """What several features share. Arrays have a row a lead, and a column a frame if any."""

    bands: Bands
    beats: Beats
    seconds: float
    flat: Mask
    offset_mv: Array  # how far the baseline is from its usual level
    qrs_rms: Array
    range_mv: Array  # of the wave in each second, sorted
    height_mv: Array  # of a usual beat


def look_at(signal: Signal, fs: float) -> Look:
    bands = split_bands(signal, fs)
    seconds = bands.wave.shape[1] / RATE_HZ
    level = bands.baseline[:, 1::2]
    two_second_ranges = np.ptp(pieces(bands.wave, max(round(seconds / 2), 2)), axis=2)
    return Look(
        bands=bands,
        beats=find_beats(bands.qrs),
        seconds=seconds,
        flat=flat_frames(bands),
        offset_mv=np.abs(level - quantile(level, 0.5)[:, None]),
        qrs_rms=rms(pieces(bands.qrs, level.shape[1])),
        range_mv=np.sort(np.ptp(pieces(bands.wave, round(seconds)), axis=2)),
        height_mv=quantile(two_second_ranges, 0.5) + 1e-3,
    )


def flat_frames(bands: Bands) -> Mask:
    """Still for a second or more, but not the pauses between the beats of a noiseless signal."""
    still = bands.high - bands.low < STILL_MV
    if not still.any():
        return still
    lead, start, stop = runs(still)
    pauses = np.bincount(lead[stop - start >= 0.5 / FRAME_S], minlength=len(still))
    between_beats = (pauses >= 3) & (longest_run(still) < 1.9 / FRAME_S)
    return drop_short_runs(still, 0.9 / FRAME_S) & ~between_beats[:, None]
