"""Statistics of each row of an array.

A window is small: twelve rows of about a thousand numbers. On such arrays, NumPy's general
functions spend most of their time on checking their arguments, so the detector uses these.
Together they save about a third of its time, and `quantile` saves most of that.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ecgqlib._types import Floats, Mask

Array = NDArray[np.floating]  # the filtered signals are single precision, which is faster


def pieces(values: Array, count: int) -> Array:
    """Cut each row into `count` equal pieces, and drop any remainder at the end."""
    width = values.shape[1] // count
    return values[:, : width * count].reshape(len(values), count, width)


def piece_ranges(values: Array, count: int) -> Array:
    """Find the highest minus the lowest value in each of those pieces, as `np.ptp` would."""
    width = values.shape[1] // count
    kept = values[:, : width * count]
    starts = np.arange(0, width * count, width)
    return np.maximum.reduceat(kept, starts, axis=1) - np.minimum.reduceat(kept, starts, axis=1)


def mean(values: Array | Mask) -> Floats:
    """Find the mean of each row. For a mask, that is the share of the row that is True."""
    return np.asarray(np.add.reduce(values, axis=-1) / values.shape[-1])


def rms(values: Array) -> Array:
    """Find the root mean square of each row."""
    return np.asarray(np.sqrt(np.vecdot(values, values) / values.shape[-1]))


def quantile(values: Array, level: float) -> Array:
    """Find the value of each row that is nearest in rank to `level`, from 0 to 1."""
    in_order = values.copy()
    in_order.sort()
    return in_order[..., round(level * (values.shape[-1] - 1))]


def standardise(values: Array) -> Array:
    """Give each row mean 0 and length 1, so that the dot product of two is their correlation."""
    centred = values - (values @ mean_weights(values.shape[-1]))[:, None]
    centred /= np.sqrt(np.vecdot(centred, centred))[:, None] + 1e-9
    return centred


@lru_cache(maxsize=32)
def mean_weights(count: int) -> Array:
    """Make equal weights. A matrix product with them is the fastest mean of many short rows."""
    return np.full(count, 1 / count, np.float32)


def autocorrelation(power: Array, first_lag: int, stop_lag: int) -> Array:
    """Compute some lags of the autocorrelation from a one-sided power spectrum.

    It is the inverse Fourier transform of the power. Only a few lags are needed, so we sum their
    cosines directly.
    """
    return np.asarray(power @ _cosines(power.shape[1], first_lag, stop_lag))


@lru_cache(maxsize=16)
def _cosines(bins: int, first_lag: int, stop_lag: int) -> Array:
    """Make the cosine of each frequency at each lag, as (bins, lags)."""
    cosines = np.cos(np.outer(np.linspace(0, np.pi, bins), np.arange(first_lag, stop_lag)))
    cosines[[0, -1]] /= 2  # every other bin stands for its negative frequency too
    return np.asarray(cosines, np.float32)
