"""Find runs in masks, and beats in a lead.

A mask has True or False for each sample, and a run is an unbroken stretch of True. A mask is one
row of samples, or it has one row for each lead.

>>> from ecgqlib.dsp import longest_run
>>> longest_run([[True, True, False], [False, False, True]])
array([2, 1])
"""

from __future__ import annotations  # keeps the signatures short in help()

import math
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError, require_size
from ecgqlib._types import Floats, Ints, Mask

__all__ = ["drop_short_runs", "find_beats", "joined_runs", "longest_run", "runs", "spans_s"]

_SHORTEST_LEAD_S = 1
_LOWEST_RATE_HZ = 100
_LONGEST_BRIDGED_GAP_S = 0.25  # at most one beat fits in a gap of this length


def runs(mask: ArrayLike) -> tuple[Ints, Ints, Ints]:
    """Find every unbroken stretch of True.

    Parameters
    ----------
    mask : array of bool, shape (samples,) or (leads, samples)
        True or False for each sample.

    Returns
    -------
    row : array of int, shape (runs,)
        The row of each run. A 1-D mask counts as row 0.
    start : array of int, shape (runs,)
        The first sample of each run.
    stop : array of int, shape (runs,)
        The sample after the last one of each run, as in a slice.

    Examples
    --------
    >>> row, start, stop = runs([False, True, True, False, True])
    >>> start, stop
    (array([1, 4]), array([3, 5]))
    """
    rows = _as_rows(mask)
    # With False before and after each row, every run has two edges: its start and its stop.
    padded = np.zeros((len(rows), rows.shape[1] + 2), dtype=bool)
    padded[:, 1:-1] = rows
    # We join the rows into one, because NumPy then finds the edges about six times faster.
    long_row = padded.ravel()
    (edges,) = (long_row[1:] != long_row[:-1]).nonzero()
    row, sample = np.divmod(edges, padded.shape[1])
    return row[::2], sample[::2], sample[1::2]  # starts and stops alternate


def longest_run(mask: ArrayLike) -> Ints:
    """Count the longest unbroken stretch of True in each row.

    Parameters
    ----------
    mask : array of bool, shape (samples,) or (leads, samples)
        True or False for each sample.

    Returns
    -------
    array of int, shape (leads,)
        The length in samples, or 0 for a row with no True. A 1-D mask gives one number.

    Examples
    --------
    >>> longest_run([[True, False, True, True], [False, False, False, False]])
    array([2, 0])
    >>> print(longest_run([True, False, True, True]))
    2
    """
    rows = _as_rows(mask)
    row, start, stop = runs(rows)
    longest = np.zeros(len(rows), dtype=np.intp)
    np.maximum.at(longest, row, stop - start)  # each row keeps the largest length of its runs
    return longest if np.ndim(mask) == 2 else longest[0]


def drop_short_runs(mask: ArrayLike, min_samples: float) -> Mask:
    """Set the short stretches of True to False.

    Parameters
    ----------
    mask : array of bool, shape (samples,) or (leads, samples)
        True or False for each sample.
    min_samples : float
        The shortest run to keep, in samples.

    Returns
    -------
    array of bool
        A new mask of the same shape, with only the long runs.

    Examples
    --------
    >>> drop_short_runs([True, False, True, True], min_samples=2)
    array([False, False,  True,  True])
    """
    rows = _as_rows(mask)
    row, start, stop = runs(rows)
    is_long = stop - start >= min_samples
    long_runs = zip(
        row[is_long].tolist(), start[is_long].tolist(), stop[is_long].tolist(), strict=True
    )
    kept = np.zeros(rows.shape, dtype=bool)
    for run_row, run_start, run_stop in long_runs:
        kept[run_row, run_start:run_stop] = True
    return kept.reshape(np.shape(mask))


def joined_runs(mask: ArrayLike, max_gap_samples: float) -> tuple[Ints, Ints, Ints]:
    """Find the stretches of True, and join those that have only a short gap between them.

    Parameters
    ----------
    mask : array of bool, shape (samples,) or (leads, samples)
        True or False for each sample.
    max_gap_samples : float
        The longest gap to join across, in samples. Runs in different rows are never joined.

    Returns
    -------
    row : array of int, shape (runs,)
        The row of each joined run. A 1-D mask counts as row 0.
    start : array of int, shape (runs,)
        The first sample of each joined run.
    stop : array of int, shape (runs,)
        The sample after the last one of each joined run, as in a slice.

    Examples
    --------
    >>> row, start, stop = joined_runs([True, False, True, False, False, True], max_gap_samples=1)
    >>> start, stop
    (array([0, 5]), array([3, 6]))
    """
    row, start, stop = runs(mask)
    if len(row) == 0:
        return row, start, stop
    # Compare each run with the next one.
    is_in_other_row = np.diff(row) > 0
    gap_samples = start[1:] - stop[:-1]
    is_separate = is_in_other_row | (gap_samples > max_gap_samples)
    # A joined run goes from the start of its first run to the stop of its last run.
    is_first = np.append(True, is_separate)
    is_last = np.append(is_separate, True)
    return row[is_first], start[is_first], stop[is_last]


def spans_s(mask: ArrayLike, fs: float) -> list[tuple[float, float]]:
    """Find the start and end, in seconds, of each stretch of True in one lead.

    Parameters
    ----------
    mask : array of bool, shape (samples,)
        True or False for each sample of one lead.
    fs : float
        The sampling rate in hertz.

    Returns
    -------
    list of (float, float)
        The start and the end of each run, in seconds.

    Examples
    --------
    >>> spans_s([False, True, True, False], fs=2)
    [(0.5, 1.5)]
    """
    if len(_as_rows(mask)) > 1:
        raise ECGError(f"The mask has shape {np.shape(mask)}. Give the row of one lead.")
    _, start, stop = runs(mask)
    starts_s = (start / fs).tolist()
    ends_s = (stop / fs).tolist()
    return list(zip(starts_s, ends_s, strict=True))


def find_beats(samples: ArrayLike, fs: float) -> Ints:
    """Find the R peaks of one lead.

    The detector follows Hamilton and Tompkins. It keeps the band from 8 to 20 Hz, averages the
    size of the slope over 72 ms, and takes the tall peaks of that curve. Notebook 10 builds it.

    Parameters
    ----------
    samples : array of float, shape (samples,)
        One lead in millivolts, at least 1 s long. NaN marks a missing sample.
    fs : float
        The sampling rate in hertz, from 100 up.

    Returns
    -------
    array of int, shape (beats,)
        The sample number of each R peak, in order. In a lead whose QRS complexes point down, it
        is that of their lowest point. The array is empty for a flat lead.

    Raises
    ------
    ECGError
        If the samples are not one lead of at least 1 s, or the rate is under 100 Hz.

    Notes
    -----
    A gap of up to 0.25 s is bridged by a straight line. The stretches between longer gaps are
    searched one by one, and a stretch under 1 s is left out. No beat is put on a missing sample.

    The original updates its threshold after each beat, and searches back after a long interval.
    Ours sets its threshold once for each block of about 10 s, and does not search back.

    The detector does not know whether the lead is an ECG, so it also finds "beats" in noise.
    The indices of `ecgqlib.sqi` tell the two apart.

    Examples
    --------
    >>> from ecgqlib.datasets import Heart, simulate
    >>> record = simulate(Heart(rate_bpm=60))
    >>> beats = find_beats(record["II"], record.fs)
    >>> intervals_s = np.diff(beats) / record.fs
    >>> print(intervals_s.mean().round(1))
    1.0
    """
    from ecgqlib._beats import r_peaks  # here, because `ecgq check` should not wait for SciPy

    lead = _as_lead(samples, fs)
    is_known = np.isfinite(lead)
    known, missing = np.flatnonzero(is_known), np.flatnonzero(~is_known)
    if len(known) == 0:
        return np.array([], dtype=np.intp)
    lead[missing] = np.interp(missing, known, lead[known])

    _, starts, stops = joined_runs(is_known, _LONGEST_BRIDGED_GAP_S * fs)
    is_beat = np.zeros(len(lead), dtype=bool)
    for start, stop in zip(starts, stops, strict=True):
        if stop - start >= math.floor(_SHORTEST_LEAD_S * fs):
            is_beat[start + r_peaks(lead[start:stop], float(fs))] = True
    # A beat whose tip is missing moves to the next sample that is there.
    return known[np.searchsorted(known, np.flatnonzero(is_beat))]


def _as_lead(samples: ArrayLike, fs: float) -> Floats:
    """Check the arguments of `find_beats`, and copy the samples, with NaN for masked ones."""
    try:
        if np.iscomplexobj(samples):
            raise TypeError("they are complex")
        lead = np.array(samples, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ECGError(
            f"The samples are not an array of real numbers ({error}). "
            'Give one lead in millivolts, such as record["II"].'
        ) from error
    if lead.ndim != 1:
        raise ECGError(f'The samples have shape {lead.shape}. Give one lead, such as record["II"].')
    if not (isinstance(fs, Real) and 0 < fs < math.inf):
        raise ECGError(f"The sampling rate is {fs!r}. Give a positive number of hertz, as fs=500.")
    require_size(len(lead) / fs, fs, "find_beats", min_s=_SHORTEST_LEAD_S, min_hz=_LOWEST_RATE_HZ)
    if isinstance(samples, np.ma.MaskedArray):
        lead[np.ma.getmaskarray(samples)] = np.nan
    return lead


def _as_rows(mask: ArrayLike) -> Mask:
    """Check a mask, and give it the shape (rows, samples)."""
    array = np.asarray(mask)
    if array.dtype != bool or array.ndim not in (1, 2):
        raise ECGError(
            f"A mask is True or False for each sample, and this is {array.dtype} of shape "
            f"{array.shape}. Make one with a comparison, such as record.signal > 2."
        )
    return array if array.ndim == 2 else array[np.newaxis]
