"""Find the gaps in a time column: the places where samples were dropped.

If the times are exact, every long interval is a gap. If they are rounded, jitter, or come in
bursts, one long interval proves nothing. Then a gap is a delay that lasts: the times after it
all run later than the times before it.

An interval is the time from one of the given rows to the next. It is one step, unless rows
without a usable time lie between them. Each mask here has one value for each interval.
"""

import numpy as np

from ecgqlib._files.read.tables.clock.checks import COARSE_BELOW, ROUNDING_ERROR, BadTime
from ecgqlib._files.read.tables.clock.lines import fit_lines
from ecgqlib._types import Floats, Ints, Mask

SMALLEST_STEP = 1e-15  # in the column's unit; a smaller step counts as none

# Times are exact if every interval of under 10 steps is within 0.05 of a whole number of steps.
_EXACT_UNDER_STEPS = 10
_EXACT_TOLERANCE_STEPS = 0.05

# Long intervals, as a share of all intervals:
_MOST_LONG_SHARE = 0.5  # above this, the shortest interval is not the true step
_MANY_LONG_SHARE = 0.2  # above this, they may come from rounding
_MANY_LONG_SHARE_IF_COARSE = 0.02  # the same, for a coarse clock

_MOST_IRREGULAR_SHARE = 0.1  # of the long intervals, if they come from rounding
_TIMES_ON_EACH_SIDE = 12  # of a gap; all of them must show the delay
# A lasting delay shows a gap if it is over this share of a step, plus this share of the jitter.
_GAP_DELAY_STEPS = 0.2
_GAP_DELAY_JITTERS = 0.5
_UNTIMED_ROWS_ERROR_STEPS = 1.5  # the error allowed in an interval over rows that have no time


def find_gaps(rows: Ints, times: Floats, resolution: float) -> Mask:
    """Tell for each interval whether samples were dropped in it."""
    intervals = np.diff(times)
    row_counts = np.diff(rows)
    shortest_step = (intervals / row_counts).min()
    if not shortest_step > SMALLEST_STEP:
        return _find_lasting_delays(rows, times, resolution)

    step_counts = intervals / shortest_step
    is_long: Mask = step_counts > row_counts + 0.5
    long_share = is_long.mean()
    if long_share > _MOST_LONG_SHARE or not _are_whole(step_counts):
        return _find_lasting_delays(rows, times, resolution)

    # The times look exact. But if many intervals are long, rounding may be the cause.
    is_coarse = shortest_step < COARSE_BELOW * resolution
    many_share = _MANY_LONG_SHARE_IF_COARSE if is_coarse else _MANY_LONG_SHARE
    if is_long.sum() > 2 and long_share > many_share:
        if _are_evenly_spaced(is_long):  # as when 900 Hz is rounded to the millisecond
            return _find_lasting_delays(rows, times, max(resolution, shortest_step))
        if long_share > _MANY_LONG_SHARE:
            # Coarse rounding and heavy loss look alike, but they mean different rates.
            raise BadTime(int(rows[1 + is_long.argmax()]), "are too uneven to give a rate from")
    return is_long


def _are_whole(step_counts: Floats) -> bool:
    """Tell whether each short interval is a whole number of steps."""
    short_counts = step_counts[step_counts < _EXACT_UNDER_STEPS]
    return bool(np.all(np.abs(short_counts - short_counts.round()) <= _EXACT_TOLERANCE_STEPS))


def _are_evenly_spaced(is_long: Mask) -> bool:
    """Tell whether the long intervals come at a regular distance, give or take one row."""
    distances = np.diff(np.flatnonzero(is_long))
    is_irregular = np.abs(np.diff(distances)) > 1
    return bool(is_irregular.mean() <= _MOST_IRREGULAR_SHARE)


def _find_lasting_delays(rows: Ints, times: Floats, resolution: float) -> Mask:
    """Find the gaps in times that are not exact.

    We need the step to find the gaps, and the gaps to measure the step. So we start with a rough
    step, and find the gaps twice.
    """
    rough_step = _rough_step(rows, times, resolution)
    rough_gaps = _lasting_delays_at_step(rows, times, resolution, rough_step)
    better_step = fit_lines(rows, times, rough_gaps).step
    return _lasting_delays_at_step(rows, times, resolution, better_step)


def _rough_step(rows: Ints, times: Floats, resolution: float) -> float:
    """Estimate the step as the mean over all intervals that are not clearly too long."""
    intervals = np.diff(times)
    row_counts = np.diff(rows)
    median_step = float(np.median(intervals / row_counts))
    is_long, _ = _find_long_intervals(rows, times, resolution, median_step, allowed_jitters=4)
    return float(intervals[~is_long].sum() / row_counts[~is_long].sum())


def _lasting_delays_at_step(rows: Ints, times: Floats, resolution: float, step: float) -> Mask:
    """Find the long intervals after which the times stay late, for a given step."""
    is_long, jitter = _find_long_intervals(rows, times, resolution, step, allowed_jitters=2)
    candidates = np.flatnonzero(is_long)

    # The places of the times on each side, with one row for each candidate.
    offsets = np.arange(_TIMES_ON_EACH_SIDE)
    before = np.maximum(candidates[:, None] - offsets, 0)
    after = np.minimum(candidates[:, None] + 1 + offsets, len(times) - 1)

    delays = times - rows * step  # how late each time is, compared with a perfect clock
    lasting_delays = delays[after].min(axis=1) - delays[before].max(axis=1)
    is_gap = np.zeros_like(is_long)
    is_gap[candidates] = lasting_delays > _GAP_DELAY_STEPS * step + _GAP_DELAY_JITTERS * jitter
    return is_gap


def _find_long_intervals(
    rows: Ints, times: Floats, resolution: float, step: float, allowed_jitters: float
) -> tuple[Mask, float]:
    """Find the intervals that are too long for their rows, and also give the jitter.

    The jitter is how much an interval usually differs from its expected length. An interval is
    too long if its excess is over half a step, and neither rounding nor jitter explains it.
    """
    row_counts = np.diff(rows)
    excess = np.diff(times) - row_counts * step
    jitter = float(np.median(np.abs(excess)))
    rounding = np.where(
        row_counts > 1, _UNTIMED_ROWS_ERROR_STEPS * step, ROUNDING_ERROR * resolution
    )
    allowed_excess = np.maximum(rounding, max(0.5 * step, allowed_jitters * jitter))
    return excess > allowed_excess, jitter
