"""Where the beats are. Good enough to compare beats with each other, not to report a rhythm."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._detector.bands import RATE_HZ
from ecgqlib._detector.rows import Array, pieces, quantile, unit
from ecgqlib._types import Ints

_APART = round(0.2 * RATE_HZ)  # no two beats are closer


@dataclass(frozen=True)
class Beats:
    """The beats of all leads in one list, so that no loop over leads is needed."""

    lead: Ints
    place: Ints  # in a band, with its rows laid end to end
    peak_mv: Array  # each lead's usual peak in the QRS band
    count: Ints
    averager: Array  # (leads, beats): turns a value for each beat into a mean for each lead

    def cut(self, band: Array, before_s: float, after_s: float) -> Array:
        """The stretch of a band around each beat."""
        offsets = np.arange(-round(before_s * RATE_HZ), round(after_s * RATE_HZ) + 1)
        return np.asarray(band.take(self.place[:, None] + offsets, mode="clip"))

    def likeness(self, stretches: Array) -> Array:
        """Each beat's correlation with the average beat of its lead."""
        shapes = unit(stretches)
        return np.asarray(np.vecdot(shapes, unit(self.averager @ shapes).take(self.lead, axis=0)))


def usual_peak(values: Array) -> Array:
    """The median of the peaks of 2 s pieces. Each holds a beat, even at 30 a minute."""
    count = max(round(values.shape[1] / RATE_HZ / 2), 2)
    return quantile(pieces(values, count).max(axis=2), 0.5) + 1e-3


def find_peaks(envelope: Array, usual: Array) -> Ints:
    """The highest points within 0.2 s either way, if they are near half the usual peak or more.

    The rows are laid end to end. No peak is taken within 0.2 s of a row's edge, so they do not mix.
    """
    tall = envelope > 0.45 * usual[:, None]
    tall[:, :_APART] = tall[:, -_APART:] = False
    highest = joined = envelope.ravel()
    for shift in (1, 2, 4, 8, 16, 2 * _APART - 31):  # a running maximum, doubling its reach
        highest = np.maximum(highest[shift:], highest[:-shift])
    inner = slice(_APART, -_APART)
    return np.asarray(((joined[inner] == highest) & tall.ravel()[inner]).nonzero()[0] + _APART)


def find_beats(qrs: Array, envelope: Array) -> Beats:
    peak_mv = usual_peak(envelope)
    place = find_peaks(envelope, peak_mv)
    lead = place // qrs.shape[1]
    count = np.bincount(lead, minlength=len(qrs))
    averager = np.zeros((len(qrs), len(lead)), np.float32)
    averager[lead, np.arange(len(lead))] = 1 / count[lead]

    # R and S can be of a size, so line all beats up on whichever is the larger in most of them.
    near = qrs.take(place[:, None] + np.arange(-7, 8))
    upwards = (averager @ np.sign(near[:, 7]) >= 0)[lead]
    place += np.where(upwards, near.argmax(axis=1), near.argmin(axis=1)) - 7
    return Beats(lead, place, peak_mv, count, averager)
