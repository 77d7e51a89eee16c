"""Swapped limb wires, told from the average beat."""

from collections.abc import Sequence

import numpy as np

from ecgqlib._leads import CHEST_LEADS
from ecgqlib._types import Floats, Mask
from ecgqlib.methods.combined._bands import RATE_HZ, Array, Bands, quantile
from ecgqlib.methods.combined._beats import is_peak, usual_peak

WIRINGS = ("right", "swap-ra-la", "swap-ra-ll", "swap-la-ll")
# Left arm with left leg gives an ECG that many hearts could have made, so it must be near certain.
CERTAINTY = np.array([np.inf, 0.7, 0.7, 0.98])
EIGHT_LEADS = ("I", "II", *CHEST_LEADS)

_BEFORE, _AFTER = round(0.3 * RATE_HZ), round(0.43 * RATE_HZ)
_P_QRS_T = (slice(5, 27), slice(27, 46), slice(49, 87))  # samples of the average beat


def average_beat(bands: Bands, rows: Sequence[int]) -> Array | None:
    """The median beat of leads I, II and V1 to V6, timed by the chest leads. None if too few."""
    chest = np.abs(bands.qrs[rows[2:]])
    chest = np.minimum(chest / usual_peak(chest)[:, None], 1.2).mean(axis=0)
    envelope = np.convolve(chest, np.hanning(13), "same")[None]
    peaks = np.flatnonzero(is_peak(envelope, 1.2 * usual_peak(envelope)))
    peaks = peaks[(peaks >= _BEFORE) & (peaks < envelope.shape[1] - _AFTER)]
    if len(peaks) < 2:
        return None
    return quantile(bands.wave[rows][:, np.arange(-_BEFORE, _AFTER)[:, None] + peaks], 0.5)


def beat_features(beat: Array) -> Floats:
    """For P, QRS and T: the sign and size of I, II and III, and their likeness to V1 to V6."""
    leads = np.vstack([beat[:2], beat[1] - beat[0], beat[2:]])
    features = []
    for part in _P_QRS_T:
        wave = leads[:, part]
        along = np.arange(wave.shape[1]) / (wave.shape[1] - 1)
        wave = wave - wave[:, :1] * (1 - along) - wave[:, -1:] * along
        sizes = np.sqrt(np.vecdot(wave, wave))
        shapes = wave / (sizes[:, None] + 0.02)  # a wave lost in noise counts for little
        limb, chest = shapes[:3], shapes[3:]
        features += [
            (limb @ chest.T).ravel(),
            sizes[:3] / (np.sqrt(sizes[:3] @ sizes[:3] / 3) + 0.02),
            2 * limb.sum(axis=1) / np.sqrt(wave.shape[1]),
            2 * (limb**3).sum(axis=1),
        ]
    return np.concatenate([*features, [1.0]])


def wiring_chances(beat: Array, weights: Floats) -> Floats:
    """The probability of each of WIRINGS."""
    odds = np.exp(weights @ beat_features(beat))
    return np.asarray(odds / odds.sum())


def is_neutral_swap(bands: Bands, i: int, ii: int, iii: int) -> bool:
    """With the right-arm wire on the right leg, II spans the two legs: it is nil, and III is −I."""
    qrs = bands.qrs
    peak_i, peak_ii, peak_sum = usual_peak(np.abs([qrs[i], qrs[ii], qrs[i] + qrs[iii]]))
    return bool(max(peak_ii, peak_sum) < min(0.04, 0.2 * peak_i))


def find_swap(bands: Bands, leads: Sequence[str], sound: Mask, weights: Floats) -> str | None:
    """The code of a swap, if the leads needed to tell are there and fit to be read."""
    row = {lead: place for place, lead in enumerate(leads)}
    if {"I", "II", "III"} <= row.keys():
        i, ii, iii = row["I"], row["II"], row["III"]
        if sound.any() and is_neutral_swap(bands, i, ii, iii):
            return "swap-ra-rl"
    if not set(EIGHT_LEADS) <= row.keys():
        return None
    rows = [row[lead] for lead in EIGHT_LEADS]
    limbs = [row[lead] for lead in ("I", "II", "III") if lead in row]
    if sound[limbs].sum() < 2 or sound[rows[2:]].sum() < 4:
        return None
    beat = average_beat(bands, rows)
    if beat is None:
        return None
    certain = wiring_chances(beat, weights) > CERTAINTY
    return WIRINGS[certain.argmax()] if certain.any() else None
