"""Where the beats are. Good enough to compare beats with each other, not to report a rhythm."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Ints, Mask
from ecgqlib.methods.combined._bands import RATE_HZ, Array, pieces, quantile, unit

_APART = round(0.2 * RATE_HZ)  # no two beats are closer


@dataclass(frozen=True)
class Beats:
    """The beats of all leads in one list, so that no loop over leads is needed."""

    lead: Ints
    sample: Ints
    peak_mv: Array  # each lead's usual peak in the QRS band
    count: Ints
    averager: Array  # (leads, beats): turns a value for each beat into a mean for each lead

    def cut(self, band: Array, before_s: float, after_s: float) -> Array:
        """The stretch of a band around each beat."""
        offsets = np.arange(-round(before_s * RATE_HZ), round(after_s * RATE_HZ) + 1)
        places = (self.lead * band.shape[1] + self.sample)[:, None] + offsets
        return np.asarray(band.take(places, mode="clip"))

    def likeness(self, band: Array, before_s: float, after_s: float) -> Array:
        """Each beat's correlation with the average beat of its lead."""
        shapes = unit(self.cut(band, before_s, after_s))
        return np.asarray(np.vecdot(shapes, unit(self.averager @ shapes)[self.lead]))


def usual_peak(values: Array) -> Array:
    """The median of the peaks of 2 s pieces. Each holds a beat, even at 30 a minute."""
    count = max(round(values.shape[1] / RATE_HZ / 2), 2)
    return quantile(pieces(values, count).max(axis=2), 0.5) + 1e-3


def is_peak(envelope: Array, usual: Array) -> Mask:
    """The highest point within 0.2 s either way, if it is near half the usual peak or more."""
    highest = np.zeros((len(envelope), envelope.shape[1] + 2 * _APART), envelope.dtype)
    highest[:, _APART:-_APART] = envelope
    for shift in (1, 2, 4, 8, 16, 2 * _APART - 31):  # a running maximum, doubling its reach
        highest = np.maximum(highest[:, shift:], highest[:, :-shift])
    peaks: Mask = (envelope == highest) & (envelope > 0.45 * usual[:, None])
    peaks[:, :_APART] = peaks[:, -_APART:] = False
    return peaks


def find_beats(qrs: Array) -> Beats:
    envelope = np.abs(qrs)
    peak_mv = usual_peak(envelope)
    lead, sample = np.divmod(np.flatnonzero(is_peak(envelope, peak_mv)), qrs.shape[1])
    count = np.bincount(lead, minlength=len(qrs))
    averager = ((lead == np.arange(len(qrs))[:, None]) / count[lead]).astype(np.float32)

    # R and S can be of a size, so line all beats up on whichever is the larger in most of them.
    upwards = np.where(averager @ np.sign(qrs[lead, sample]) >= 0, 1, -1)
    near = qrs[lead[:, None], sample[:, None] + np.arange(-7, 8)] * upwards[lead, None]
    return Beats(lead, sample + near.argmax(axis=1) - 7, peak_mv, count, averager)
