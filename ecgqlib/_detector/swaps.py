"""Swapped limb wires, told from the average beat."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ecgqlib._detector.bands import RATE_HZ
from ecgqlib._detector.beats import find_peaks, usual_peak
from ecgqlib._detector.look import Look
from ecgqlib._detector.rows import Array, quantile, rms
from ecgqlib._leads import EIGHT_LEADS
from ecgqlib._types import Floats, Mask

WIRINGS = ("right", "swap-ra-la", "swap-ra-ll", "swap-la-ll")
# Left arm with left leg gives an ECG that many hearts could have made, so it must be near certain.
CERTAINTY = np.array([np.inf, 0.7, 0.7, 0.98])

_BEFORE, _AFTER = round(0.3 * RATE_HZ), round(0.43 * RATE_HZ)
_SMOOTHING = np.hanning(13)
_P_QRS_T = ((5, 27), (27, 46), (49, 87))  # samples of the average beat
_ROOT_LENGTHS = np.sqrt(np.diff(_P_QRS_T))


def average_beat(look: Look, rows: Sequence[int]) -> Array | None:
    """The median beat of leads I, II and V1 to V6, timed by the chest leads. None if too few."""
    chest = look.envelope.take(rows[2:], axis=0) / look.beats.peak_mv.take(rows[2:])[:, None]
    envelope = np.convolve(np.minimum(chest, 1.2).sum(axis=0) / 6, _SMOOTHING, "same")[None]
    peaks = find_peaks(envelope, 1.2 * usual_peak(envelope))
    peaks = peaks[(peaks >= _BEFORE) & (peaks < envelope.shape[1] - _AFTER)]
    if len(peaks) < 2:
        return None
    places = np.arange(-_BEFORE, _AFTER)[:, None] + peaks
    return quantile(look.bands.wave.take(rows, axis=0).take(places, axis=1), 0.5)


def beat_features(beat: Array) -> Floats:
    """For P, QRS and T: the sign and size of I, II and III, and their likeness to V1 to V6."""
    leads = np.concatenate([beat[:2], beat[1:2] - beat[:1], beat[2:]], dtype=float)
    waves = leads @ _cutters()  # (P, QRS or T; lead; sample)
    sizes = np.sqrt(np.vecdot(waves, waves))
    shapes = waves / (sizes[..., None] + 0.02)  # a wave lost in noise counts for little
    limb, chest, limb_sizes = shapes[:, :3], shapes[:, 3:], sizes[:, :3]
    features = [
        (limb @ chest.mT).reshape(3, -1),
        limb_sizes / (rms(limb_sizes)[:, None] + 0.02),
        2 * limb.sum(axis=2) / _ROOT_LENGTHS,
        2 * np.vecdot(limb * limb, limb),
    ]
    return np.concatenate([np.concatenate(features, axis=1).ravel(), [1.0]])


@cache
def _cutters() -> Floats:
    """Matrices that cut each wave out of a beat, and take away the line between its ends."""
    cutters = np.zeros((3, _BEFORE + _AFTER, max(stop - first for first, stop in _P_QRS_T)))
    for cutter, (first, stop) in zip(cutters, _P_QRS_T, strict=True):
        along = np.linspace(0, 1, stop - first)
        cutter[first:stop, : len(along)] = np.eye(len(along))
        cutter[[first, stop - 1], : len(along)] -= [1 - along, along]
    return cutters


def wiring_chances(beat: Array, weights: Floats) -> Floats:
    """The probability of each of WIRINGS."""
    odds = np.exp(weights @ beat_features(beat))
    return np.asarray(odds / odds.sum())


def is_neutral_swap(look: Look, i: int, ii: int, iii: int) -> bool:
    """With the right-arm wire on the right leg, II spans the two legs: it is nil, and III is −I."""
    qrs, peak_mv = look.bands.qrs, look.beats.peak_mv
    nil_mv = min(0.04, 0.2 * peak_mv[i])
    return bool(peak_mv[ii] < nil_mv and usual_peak(np.abs([qrs[i] + qrs[iii]]))[0] < nil_mv)


def find_swap(look: Look, leads: Sequence[str], sound: Mask, weights: Floats) -> str | None:
    """The code of a swap, if the leads needed to tell are there and fit to be read."""
    row = {lead: place for place, lead in enumerate(leads)}
    if {"I", "II", "III"} <= row.keys():
        i, ii, iii = row["I"], row["II"], row["III"]
        if sound.any() and is_neutral_swap(look, i, ii, iii):
            return "swap-ra-rl"
    if not set(EIGHT_LEADS) <= row.keys():
        return None
    rows = [row[lead] for lead in EIGHT_LEADS]
    limbs = [row[lead] for lead in ("I", "II", "III") if lead in row]
    if sound[limbs].sum() < 2 or sound[rows[2:]].sum() < 4:
        return None
    beat = average_beat(look, rows)
    if beat is None:
        return None
    certain = wiring_chances(beat, weights) > CERTAINTY
    return WIRINGS[certain.argmax()] if certain.any() else None
