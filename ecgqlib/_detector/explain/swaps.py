"""Tell from the average beat whether two of the three limb wires are swapped."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ecgqlib._detector.measure.bands import RATE_HZ
from ecgqlib._detector.measure.beats import find_peaks, usual_peak
from ecgqlib._detector.measure.rows import Array, quantile, rms
from ecgqlib._detector.measure.signals import WindowSignals
from ecgqlib._leads import CHEST_LEADS, EIGHT_LEADS
from ecgqlib._types import Floats, Mask

# The model has a row of weights for the right wiring, and then one for each of these swaps.
# A swap is reported above this probability. Swapping the left arm and left leg gives an ECG that
# many hearts could have made, so that one must be almost certain.
_REPORT_ABOVE = {"swap-ra-la": 0.7, "swap-ra-ll": 0.7, "swap-la-ll": 0.98}

_SAMPLES_BEFORE = round(0.3 * RATE_HZ)  # of the average beat, around its QRS complex
_SAMPLES_AFTER = round(0.43 * RATE_HZ)
_WAVE_SAMPLES = ((5, 27), (27, 46), (49, 87))  # where P, QRS and T start and stop in that beat
_ROOT_WAVE_LENGTHS = np.sqrt(np.diff(_WAVE_SAMPLES))
_SMOOTHING = np.hanning(13)


def find_limb_swap(
    signals: WindowSignals, leads: Sequence[str], is_good_lead: Mask, weights: Floats
) -> str | None:
    """Give the code of a swap, or None. It needs I, II and V1 to V6, and most of them good."""
    if not set(EIGHT_LEADS) <= set(leads):
        return None
    good = {lead for lead, is_good in zip(leads, is_good_lead.tolist(), strict=True) if is_good}
    if len(good & {"I", "II", "III"}) < 2 or len(good & set(CHEST_LEADS)) < 4:
        return None
    beat = average_beat(signals, rows=[leads.index(lead) for lead in EIGHT_LEADS])
    if beat is None:
        return None

    odds = np.exp(weights @ wiring_features(beat))
    swap_chances = (odds[1:] / odds.sum()).tolist()
    for (code, limit), chance in zip(_REPORT_ABOVE.items(), swap_chances, strict=True):
        if chance > limit:
            return code
    return None


def average_beat(signals: WindowSignals, rows: list[int]) -> Array | None:
    """Find the median beat of I, II and V1 to V6, which are at `rows`. None if beats are too few.

    The beats are timed by the chest leads, which a swap of these wires does not change.
    """
    chest_rows = rows[2:]
    relative = signals.qrs_envelope_mv[chest_rows] / signals.beats.peak_mv[chest_rows, None]
    mean_envelope = np.minimum(relative, 1.2).sum(axis=0) / len(chest_rows)
    envelope = np.convolve(mean_envelope, _SMOOTHING, "same")[None]
    peaks = find_peaks(envelope, 1.2 * usual_peak(envelope))
    is_whole = (peaks >= _SAMPLES_BEFORE) & (peaks < envelope.shape[1] - _SAMPLES_AFTER)
    if is_whole.sum() < 2:
        return None
    around_beats = np.arange(-_SAMPLES_BEFORE, _SAMPLES_AFTER)[:, None] + peaks[is_whole]
    return quantile(signals.bands.wave[rows].take(around_beats, axis=1), 0.5)


def wiring_features(beat: Array) -> Floats:
    """Describe the P, QRS and T waves of I, II and III in an average beat.

    For each wave and lead we take its likeness to V1 to V6, its size, and two measures of its sign.
    The last feature is 1, for the bias.
    """
    lead_iii = beat[1:2] - beat[:1]
    leads = np.concatenate([beat[:2], lead_iii, beat[2:]], dtype=float)
    waves = leads @ _wave_cutters()  # (P, QRS or T; lead; sample)
    sizes = np.sqrt(np.vecdot(waves, waves))
    shapes = waves / (sizes[..., None] + 0.02)  # a wave that is lost in noise counts for little
    limb, chest = shapes[:, :3], shapes[:, 3:]

    likeness = (limb @ chest.mT).reshape(3, -1)
    relative_size = sizes[:, :3] / (rms(sizes[:, :3])[:, None] + 0.02)
    area = 2 * limb.sum(axis=2) / _ROOT_WAVE_LENGTHS
    skewness = 2 * np.vecdot(limb * limb, limb)
    by_wave = np.concatenate([likeness, relative_size, area, skewness], axis=1)
    return np.append(by_wave.ravel(), 1.0)


@cache
def _wave_cutters() -> Floats:
    """Make three matrices, for P, QRS and T, with which to multiply a beat.

    Each cuts its wave out of the beat, and subtracts the straight line between the wave's ends.
    The shorter waves are padded with zeros, so that one product handles all three.
    """
    longest = max(stop - first for first, stop in _WAVE_SAMPLES)
    cutters = np.zeros((3, _SAMPLES_BEFORE + _SAMPLES_AFTER, longest))
    for cutter, (first, stop) in zip(cutters, _WAVE_SAMPLES, strict=True):
        length = stop - first
        along = np.linspace(0, 1, length)
        cutter[first:stop, :length] = np.eye(length)
        cutter[first, :length] -= 1 - along
        cutter[stop - 1, :length] -= along
    return cutters
