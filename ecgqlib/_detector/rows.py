"""Statistics of each row. On arrays this small, NumPy's general functions are mostly overhead."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ecgqlib._types import Floats, Mask

Array = NDArray[np.floating]


def pieces(values: Array, count: int) -> Array:
    """Each row cut into `count` equal pieces; a remainder at the end is dropped."""
    return values[:, : values.shape[1] // count * count].reshape(len(values), count, -1)


def ranges(values: Array, count: int) -> Array:
    """From the lowest to the highest value in each of those pieces."""
    width = values.shape[1] // count
    kept, starts = values[:, : width * count], np.arange(0, width * count, width)
    high, low = np.maximum.reduceat(kept, starts, axis=1), np.minimum.reduceat(kept, starts, axis=1)
    return high - low


def mean(values: Array | Mask) -> Floats:
    return np.asarray(np.add.reduce(values, axis=-1) / values.shape[-1])


share = mean  # of a mask: how much of each row is True


def rms(values: Array) -> Array:
    return np.asarray(np.sqrt(np.vecdot(values, values) / values.shape[-1]))


def quantile(values: Array, level: float) -> Array:
    """The nearest-rank quantile."""
    rising = values.copy()
    rising.sort()
    return rising[..., round(level * (values.shape[-1] - 1))]


def unit(values: Array) -> Array:
    """Rows with zero mean and length one, so that their dot products are correlations."""
    centred = values - (values @ averager(values.shape[-1]))[:, None]
    centred /= np.sqrt(np.vecdot(centred, centred))[:, None] + 1e-9
    return centred


def autocorrelation(power: Array, first_lag: int, stop_lag: int) -> Array:
    """From a one-sided power spectrum. For a few lags, a sum of cosines beats an inverse FFT."""
    return np.asarray(power @ _cosines(power.shape[1], first_lag, stop_lag))


@lru_cache(maxsize=32)
def averager(count: int) -> Array:
    """A product with this is the quickest mean of single-precision rows."""
    return np.full(count, 1 / count, np.float32)


@lru_cache(maxsize=16)
def _cosines(bins: int, first_lag: int, stop_lag: int) -> Array:
    cosines = np.cos(np.outer(np.linspace(0, np.pi, bins), np.arange(first_lag, stop_lag)))
    cosines[[0, -1]] /= 2  # these two bins have no mirror image
    return np.asarray(cosines, np.float32)
