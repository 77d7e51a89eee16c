"""Runs in masks. A mask marks samples; a run is an unbroken stretch of marked ones."""

import numpy as np

from ecgqlib._types import Ints, Mask


def runs(mask: Mask) -> tuple[Ints, Ints, Ints]:
    """The row, first sample and one-past-last sample of every run. A 1-D mask is row 0."""
    rows = np.atleast_2d(mask)
    padded = np.zeros((len(rows), rows.shape[1] + 2), dtype=bool)
    padded[:, 1:-1] = rows
    row, edge = np.divmod(np.flatnonzero(padded[:, 1:] != padded[:, :-1]), rows.shape[1] + 1)
    return row[::2], edge[::2], edge[1::2]


def longest_run(mask: Mask) -> Ints:
    """The length in samples of each row's longest run."""
    row, start, stop = runs(mask)
    longest = np.zeros(len(np.atleast_2d(mask)), dtype=np.intp)
    np.maximum.at(longest, row, stop - start)
    return longest


def drop_short_runs(mask: Mask, min_samples: float) -> Mask:
    """The mask without its runs of fewer than `min_samples`."""
    row, start, stop = runs(mask)
    long = stop - start >= min_samples
    kept = np.zeros(np.atleast_2d(mask).shape, dtype=bool)
    for run in zip(row[long], start[long], stop[long], strict=True):
        kept[run[0], run[1] : run[2]] = True
    return kept.reshape(mask.shape)


def joined_runs(mask: Mask, max_gap_samples: float) -> tuple[Ints, Ints, Ints]:
    """Like `runs`, but neighbours in one row count as one run when the gap between is short."""
    row, start, stop = runs(mask)
    if not len(row):
        return row, start, stop
    apart = (np.diff(row) > 0) | (start[1:] - stop[:-1] > max_gap_samples)
    opens, closes = np.append(True, apart), np.append(apart, True)
    return row[opens], start[opens], stop[closes]
