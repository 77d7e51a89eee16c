"""Runs in masks. A mask marks samples with True; a run is an unbroken stretch of marked ones.

A mask is one row of samples, or one row for each lead.

>>> from ecgqlib.dsp import longest_run
>>> longest_run([[True, True, False], [False, False, True]])
array([2, 1])
"""

from __future__ import annotations  # keeps the signatures short in help()

import numpy as np
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._types import Ints, Mask

__all__ = ["drop_short_runs", "joined_runs", "longest_run", "runs", "spans_s"]


def runs(mask: ArrayLike) -> tuple[Ints, Ints, Ints]:
    """The row, first sample and one-past-last sample of every run. A 1-D mask is row 0.

    >>> row, start, stop = runs([False, True, True, False, True])
    >>> start, stop
    (array([1, 4]), array([3, 5]))
    """
    rows = _rows(mask)
    padded = np.zeros((len(rows), rows.shape[1] + 2), dtype=bool)
    padded[:, 1:-1] = rows
    joined = padded.ravel()  # one long row is quicker to compare than many
    row, edge = np.divmod((joined[1:] != joined[:-1]).nonzero()[0], padded.shape[1])
    return row[::2], edge[::2], edge[1::2]


def longest_run(mask: ArrayLike) -> Ints:
    """The length in samples of each row's longest run. A 1-D mask gives one number.

    >>> print(longest_run([True, False, True, True]))
    2
    """
    rows = _rows(mask)
    row, start, stop = runs(rows)
    longest = np.zeros(len(rows), dtype=np.intp)
    np.maximum.at(longest, row, stop - start)
    return longest if np.ndim(mask) == 2 else longest[0]


def drop_short_runs(mask: ArrayLike, min_samples: float) -> Mask:
    """The mask without its runs of fewer than `min_samples`.

    >>> drop_short_runs([True, False, True, True], 2)
    array([False, False,  True,  True])
    """
    rows = _rows(mask)
    row, start, stop = runs(rows)
    long = stop - start >= min_samples
    kept = np.zeros(rows.shape, dtype=bool)
    for run in zip(row[long].tolist(), start[long].tolist(), stop[long].tolist(), strict=True):
        kept[run[0], run[1] : run[2]] = True
    return kept.reshape(np.shape(mask))


def joined_runs(mask: ArrayLike, max_gap_samples: float) -> tuple[Ints, Ints, Ints]:
    """Like `runs`, but neighbours in one row count as one run when the gap between is short.

    >>> row, start, stop = joined_runs([True, False, True, False, False, True], 1)
    >>> start, stop
    (array([0, 5]), array([3, 6]))
    """
    row, start, stop = runs(mask)
    if not len(row):
        return row, start, stop
    apart = (np.diff(row) > 0) | (start[1:] - stop[:-1] > max_gap_samples)
    opens, closes = np.append(True, apart), np.append(apart, True)
    return row[opens], start[opens], stop[closes]


def spans_s(mask: ArrayLike, fs: float) -> list[tuple[float, float]]:
    """The start and end, in seconds, of each run in one lead's mask.

    >>> spans_s([False, True, True, False], fs=2)
    [(0.5, 1.5)]
    """
    if len(_rows(mask)) > 1:
        raise ECGError(f"The mask has shape {np.shape(mask)}. Give the row of one lead.")
    _, start, stop = runs(mask)
    return list(zip((start / fs).tolist(), (stop / fs).tolist(), strict=True))


def _rows(mask: ArrayLike) -> Mask:
    array = np.asarray(mask)
    if array.dtype != bool or array.ndim not in (1, 2):
        raise ECGError(
            f"A mask is True or False for each sample, and this is {array.dtype} of shape "
            f"{array.shape}. Make one with a comparison, such as record.signal > 2."
        )
    return array if array.ndim == 2 else array[None]
