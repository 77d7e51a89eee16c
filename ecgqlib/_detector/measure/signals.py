"""The signals that several features share: a window's bands, its beats, and where it is flat."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._detector.measure.bands import FRAME_S, RATE_HZ, Bands, rms_by_frame, split_bands
from ecgqlib._detector.measure.beats import Beats, find_beats
from ecgqlib._detector.measure.rows import Array, piece_ranges, quantile
from ecgqlib._types import Mask, Signal
from ecgqlib.dsp import drop_short_runs, longest_run, runs

STILL_MV = 0.004  # less than one step of a usual converter


@dataclass(frozen=True)
class WindowSignals:
    """One window, filtered. Each array has a row, or one value, for each lead."""

    bands: Bands
    beats: Beats
    duration_s: float
    qrs_envelope_mv: Array  # at each sample: the absolute value of the QRS band
    qrs_rms_mv: Array  # in each frame
    swing_mv: Array  # in each frame: the highest minus the lowest raw sample
    offset_mv: Array  # in each frame: how far the baseline is from its median
    is_flat: Mask  # in each frame
    second_ranges_mv: Array  # the range of the wave in each second, from smallest to largest
    height_mv: Array  # of a usual beat
    usual_hiss_mv: Array  # the median over the frames


def window_signals(signal: Signal, fs: float) -> WindowSignals:
    """Filter a window that has no missing samples, and find its beats and flat stretches."""
    bands = split_bands(signal, fs)
    duration_s = bands.wave.shape[1] / RATE_HZ
    envelope_mv = np.abs(bands.qrs)
    swing_mv = bands.high - bands.low
    baseline_mv = bands.baseline[:, 1::2]  # one value a frame
    # Each piece of 2 s contains a beat, so the median range of such pieces is the height of a beat.
    two_second_ranges_mv = piece_ranges(bands.wave, max(round(duration_s / 2), 2))
    return WindowSignals(
        bands=bands,
        beats=find_beats(bands.qrs, envelope_mv),
        duration_s=duration_s,
        qrs_envelope_mv=envelope_mv,
        qrs_rms_mv=rms_by_frame(bands.qrs),
        swing_mv=swing_mv,
        offset_mv=np.abs(baseline_mv - quantile(baseline_mv, 0.5)[:, None]),
        is_flat=_flat_frames(swing_mv),
        second_ranges_mv=np.sort(piece_ranges(bands.wave, round(duration_s))),
        height_mv=quantile(two_second_ranges_mv, 0.5) + 1e-3,  # never 0, as we divide by it
        usual_hiss_mv=quantile(bands.hiss, 0.5),
    )


def _flat_frames(swing_mv: Array) -> Mask:
    """Mark where a lead does not change for about a second or more.

    A signal without any noise is also still between its beats. Such a lead has three or more
    still stretches of half a second, and none of 1.9 s. It is not flat.
    """
    is_still = swing_mv < STILL_MV
    if not is_still.any():
        return is_still
    lead, start, stop = runs(is_still)
    pauses = np.bincount(lead[stop - start >= 0.5 / FRAME_S], minlength=len(is_still))
    only_between_beats = (pauses >= 3) & (longest_run(is_still) < 1.9 / FRAME_S)
    return drop_short_runs(is_still, 0.9 / FRAME_S) & ~only_between_beats[:, None]
