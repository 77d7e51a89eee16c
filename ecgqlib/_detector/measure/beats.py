"""Find the beats. They are good enough to compare with each other, but not to report a rhythm."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._detector.measure.bands import RATE_HZ
from ecgqlib._detector.measure.rows import Array, pieces, quantile, standardise
from ecgqlib._types import Ints, Mask

_APART_SAMPLES = round(0.2 * RATE_HZ)  # no two beats are closer
_ALIGN_SAMPLES = 7  # how far a beat may move to line up with the others


@dataclass(frozen=True)
class Beats:
    """The beats of all leads in one list, so that no loop over the leads is needed."""

    lead: Ints  # for each beat, the row of its lead
    position: Ints  # for each beat, its sample in a band whose rows are laid end to end
    peak_mv: Array  # for each lead, its usual peak in the QRS band
    count: Ints  # for each lead, its number of beats
    weights: Array  # (leads, beats): 1 / count for a lead's own beats, and 0 for the others

    def mean_by_lead(self, values: Array | Mask) -> Array:
        """Average a value of each beat over the beats of each lead."""
        return self.weights @ values

    def cut(self, band: Array, before_s: float, after_s: float) -> Array:
        """Cut out the stretch of a band around each beat, as (beats, samples)."""
        offsets = np.arange(-round(before_s * RATE_HZ), round(after_s * RATE_HZ) + 1)
        return np.asarray(band.take(self.position[:, None] + offsets, mode="clip"))

    def correlations(self, stretches: Array) -> Array:
        """Correlate each beat's stretch with the average of its lead."""
        shapes = standardise(stretches)
        templates = standardise(self.mean_by_lead(shapes))
        return np.asarray(np.vecdot(shapes, templates.take(self.lead, axis=0)))


def find_beats(qrs: Array, envelope: Array) -> Beats:
    """Find the beats of each lead, from its QRS band and that band's absolute value."""
    peak_mv = usual_peak(envelope)
    position = find_peaks(envelope, peak_mv)
    lead = position // qrs.shape[1]
    count = np.bincount(lead, minlength=len(qrs))
    weights = np.zeros((len(qrs), len(lead)), np.float32)
    weights[lead, np.arange(len(lead))] = 1 / count[lead]

    # R and S can be about the same size, so the peak may be R in one beat and S in the next.
    # We line up all beats of a lead on the one that is larger in most of them.
    near = qrs.take(position[:, None] + np.arange(-_ALIGN_SAMPLES, _ALIGN_SAMPLES + 1))
    mostly_upwards = weights @ np.sign(near[:, _ALIGN_SAMPLES]) >= 0
    extreme = np.where(mostly_upwards[lead], near.argmax(axis=1), near.argmin(axis=1))
    return Beats(lead, position + extreme - _ALIGN_SAMPLES, peak_mv, count, weights)


def usual_peak(values: Array) -> Array:
    """Find each row's median peak over pieces of 2 s. Each holds a beat, even at 30 a minute."""
    count = max(round(values.shape[1] / RATE_HZ / 2), 2)
    return quantile(pieces(values, count).max(axis=2), 0.5) + 1e-3  # never 0, as we divide by it


def find_peaks(envelope: Array, usual: Array) -> Ints:
    """Find the points that are the highest within 0.2 s, and over 45% of their row's usual peak.

    Gives their positions with the rows laid end to end. No peak is taken within 0.2 s of the edge
    of a row, so the rows do not affect each other.
    """
    is_tall = envelope > 0.45 * usual[:, None]
    is_tall[:, :_APART_SAMPLES] = False
    is_tall[:, -_APART_SAMPLES:] = False
    joined = envelope.ravel()
    inner = slice(_APART_SAMPLES, -_APART_SAMPLES)
    is_highest = joined[inner] == _running_maximum(joined, 2 * _APART_SAMPLES + 1)
    return np.flatnonzero(is_highest & is_tall.ravel()[inner]) + _APART_SAMPLES


def _running_maximum(values: Array, width: int) -> Array:
    """Find the maximum of every `width` neighbouring values.

    For speed, each pass joins two stretches that are already done, which doubles their width.
    With a plain sliding window, the detector would take about a quarter longer.
    """
    done = 1
    while done < width:
        shift = min(done, width - done)
        values = np.maximum(values[shift:], values[:-shift])
        done += shift
    return values
