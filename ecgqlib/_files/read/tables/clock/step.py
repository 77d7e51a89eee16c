"""Measure the step of a time column: the time from one sample to the next.

Times are rounded, jitter, or come in bursts, so the difference between two rows is not enough.
The step is the slope of a straight line that is fitted through all the times.
"""

from dataclasses import dataclass

import numpy as np

from ecgqlib._files.read.tables.clock.checks import check_order, check_pace
from ecgqlib._files.read.tables.clock.gaps import SMALLEST_STEP, find_gaps
from ecgqlib._files.read.tables.clock.lines import fit_lines
from ecgqlib._types import Floats, Ints

# From the earliest time to the latest, in the column's unit. Anything else is not a clock.
_SMALLEST_RANGE = 1e-12
_LARGEST_RANGE = 1e30
# The periods after which clock times start again, each with the longest pause allowed there.
_LONGEST_PAUSE_S_BY_PERIOD_S = {
    86_400: 3600,  # a 24-hour clock
    43_200: 60,  # a 12-hour clock
    3600: 60,  # a clock of minutes and seconds only
}
# Samples come in bursts if more than 40% of the steps are shorter than a quarter of the mean.
_BURST_STEP_FRACTION = 0.25
_BURST_SHARE = 0.4


@dataclass(frozen=True)
class Timing:
    """What one time column shows, before its unit is known."""

    step: float  # from one sample to the next, in the column's unit
    uncertainty: float  # how far the step may be off, as a fraction of it
    dropped: Floats  # how many samples are missing before each row


def measure_step(column: Floats) -> Timing | None:
    """Measure the step, and count the dropped samples. Give None if the times never advance.

    A row without a time follows on from its neighbours. Raise `BadTime` for impossible times.
    """
    rows = np.flatnonzero(~np.isnan(column))
    times = column[rows]
    if len(rows) < 2 or not _SMALLEST_RANGE < np.ptp(times) < _LARGEST_RANGE:
        return None
    resolution = _resolution(times)
    times = times - times[0]
    check_order(rows, times, resolution)

    rows, times = _first_of_each_burst(rows, times)
    is_gap = find_gaps(rows, times, resolution)
    lines = fit_lines(rows, times, is_gap)
    if not lines.step > SMALLEST_STEP:  # also if the step is NaN
        return None
    check_pace(rows, times, lines, row_count=len(column))

    dropped = np.zeros(len(column))
    rows_after_gaps = rows[1:][is_gap]
    dropped[rows_after_gaps] = np.maximum(lines.jumps.round(), 0)
    return Timing(lines.step, lines.uncertainty, dropped)


def unwrap_clock_times(times_s: Floats) -> Floats:
    """Make clock times keep rising where the clock starts again, as it does at midnight."""
    rows = np.flatnonzero(~np.isnan(times_s))
    steps_s = np.diff(times_s[rows])
    added_s = np.zeros(len(times_s))
    for period_s, longest_pause_s in _LONGEST_PAUSE_S_BY_PERIOD_S.items():
        pauses_s = steps_s + period_s  # the true step, if the clock started again there
        starts_again = (pauses_s >= 0) & (pauses_s <= longest_pause_s)
        added_s[rows[1:][starts_again]] = period_s
    return times_s + np.cumsum(added_s)


def _resolution(times: Floats) -> float:
    """Find the last decimal place in which the times are written, such as 0.001. Give 0 if none.

    It looks at the first 100 times, and at up to 1000 more from all along the column.
    """
    some_times = np.concatenate([times[:100], times[:: len(times) // 1000 + 1]])
    float_error = 4 * np.spacing(np.abs(some_times).max())
    for place in 10.0 ** np.arange(9, -10, -1):
        rounded = np.round(some_times / place) * place
        if np.abs(some_times - rounded).max() <= float_error:
            return float(place)
    return 0.0


def _first_of_each_burst(rows: Ints, times: Floats) -> tuple[Ints, Floats]:
    """Keep only the first row of each burst, with its time.

    A burst is a group of samples that arrived together, and so have nearly the same time.
    Without bursts, every row whose time is later than the one before is kept.
    """
    steps = np.diff(times)
    lag = max(len(times) // 4, 1)  # in rows: long enough to span many bursts
    mean_step = np.median(times[lag:] - times[:-lag]) / lag
    has_bursts = np.mean(steps < _BURST_STEP_FRACTION * mean_step) > _BURST_SHARE
    longest_step_in_burst = mean_step if has_bursts else 0
    is_first = np.concatenate([[True], steps > longest_step_in_burst])
    if not is_first[1] and is_first.sum() > 3:
        is_first[0] = False  # the recording may begin partway through a burst
    if is_first.sum() < 2:
        return rows, times
    return rows[is_first], times[is_first]
