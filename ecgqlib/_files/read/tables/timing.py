"""From a column of times to a sampling rate and the samples that were dropped.

Times are rounded, jitter, or come in bursts, so one long step proves nothing. A gap is a delay
that lasts: the times after it all run later than the times before it.
"""

from dataclasses import dataclass

import numpy as np

from ecgqlib._types import Floats, Ints, Mask

_WITNESSES = 12  # times on either side of a gap that must agree on it


class BadTime(Exception):
    def __init__(self, row: int, problem: str) -> None:
        self.row, self.problem = row, problem


@dataclass(frozen=True)
class Timing:
    step: float  # from one sample to the next, in the column's unit
    doubt: float  # how far the step may be off, as a fraction
    dropped: Floats  # how many samples are missing before each row

    def rate_hz(self, unit_s: float) -> float:
        """The roundest rate that the times allow."""
        rate = 1 / (self.step * unit_s)
        rounded = (round(rate, decimals) for decimals in range(4))
        close = (value for value in rounded if value and abs(value - rate) <= self.doubt * rate)
        return next(close, float(f"{rate:.7g}"))


@dataclass(frozen=True)
class _Lines:
    """Parallel straight lines through the times, one for each stretch between gaps."""

    step: float
    doubt: float
    jumps: Floats  # from each line to the next, in samples
    errors: Floats


def fit(column: Floats) -> Timing | None:
    """None if the column never advances. Rows without a time follow on from their neighbours."""
    rows = np.flatnonzero(~np.isnan(column))
    if len(rows) < 2 or not 1e-12 < np.ptp(column[rows]) < 1e30:
        return None
    tick = _tick(column[rows])
    times = column[rows] - column[rows[0]]
    _check_order(rows, times, tick)
    rows, times = _first_of_each_burst(rows, times)
    gaps = _exact_gaps(rows, times, tick)
    if gaps is None:
        gaps = _lasting_delays(rows, times, tick)
    lines = _fit_lines(rows, times, gaps)
    if not lines.step > 1e-15:
        return None
    allowed = max(0.02 * len(column) * lines.step, 10 * float(np.median(np.diff(times))))
    if np.abs(lines.errors).max() > allowed:
        raise BadTime(int(rows[np.abs(lines.errors).argmax()]), "change pace around")
    dropped = np.zeros(len(column))
    dropped[rows[1:][gaps]] = np.maximum(lines.jumps.round(), 0)
    return Timing(lines.step, lines.doubt, dropped)


def past_midnight(seconds: Floats) -> Floats:
    """Clock times, made to run on where the clock starts again."""
    rows = np.flatnonzero(~np.isnan(seconds))
    steps = np.diff(seconds[rows])
    added = np.zeros(len(seconds))
    for period_s, longest_pause_s in ((86_400, 3600), (43_200, 60), (3600, 60)):
        added[rows[1:][(steps + period_s >= 0) & (steps + period_s <= longest_pause_s)]] = period_s
    return seconds + np.cumsum(added)


def _tick(times: Floats) -> float:
    """The last decimal place in which the times are written."""
    sample = np.r_[times[:100], times[:: len(times) // 1000 + 1]]
    slack = 4 * np.spacing(np.abs(sample).max())
    for tick in 10.0 ** np.arange(9, -10, -1):
        if np.abs(sample - np.round(sample / tick) * tick).max() <= slack:
            return float(tick)
    return 0.0


def _check_order(rows: Ints, times: Floats, tick: float) -> None:
    """A coarse or bursty clock repeats itself all along; a steady one only by a fault."""
    steps = np.diff(times)
    if (steps < 0).any():
        raise BadTime(int(rows[1 + np.argmax(steps < 0)]), "go backwards at")
    repeats, usual = steps == 0, np.median(steps)
    if usual > 1.5 * tick:
        is_fault = bool(np.mean(np.abs(steps - usual) <= max(0.2 * usual, 1.01 * tick)) > 0.6)
    else:
        is_fault = bool(usual > 0 and repeats.mean() < 0.005)
    if is_fault and repeats.any():
        raise BadTime(int(rows[1 + np.argmax(repeats)]), "repeat at")


def _first_of_each_burst(rows: Ints, times: Floats) -> tuple[Ints, Floats]:
    """Samples that arrive together share a time, or nearly, and only the first one's is used."""
    steps, lag = np.diff(times), max(len(times) // 4, 1)
    pace = np.median(times[lag:] - times[:-lag]) / lag
    bursty = np.mean(steps < 0.25 * pace) > 0.4
    first = np.r_[True, steps > (pace if bursty else 0)]
    if not first[1] and first.sum() > 3:
        first[0] = False  # the recording may begin partway through a burst
    return (rows[first], times[first]) if first.sum() > 1 else (rows, times)


def _exact_gaps(rows: Ints, times: Floats, tick: float) -> Mask | None:
    """Where samples are missing, if every step is a whole number of the shortest."""
    steps = np.diff(times) / np.diff(rows)
    shortest = steps.min()
    if not shortest > 1e-15:
        return None
    counts = np.diff(times) / shortest
    gaps: Mask = counts > np.diff(rows) + 0.5
    if gaps.mean() > 0.5 or np.abs(counts - counts.round())[counts < 10].max(initial=0) > 0.05:
        return None
    if gaps.sum() > 2 and gaps.mean() > (0.02 if shortest < 1.5 * tick else 0.2):
        # Long steps at regular intervals come from rounding, as of 900 Hz to the millisecond.
        if np.mean(np.diff(np.flatnonzero(gaps), 2) ** 2 > 1) <= 0.1:
            return _lasting_delays(rows, times, max(tick, shortest))
        if gaps.mean() > 0.2:  # coarse rounding and heavy loss look alike, and differ in rate
            raise BadTime(int(rows[1 + gaps.argmax()]), "are too uneven to give a rate from")
    return gaps


def _lasting_delays(rows: Ints, times: Floats, tick: float) -> Mask:
    spans, counts = np.diff(times), np.diff(rows)
    step = float(np.median(spans / counts))
    gaps = np.zeros(len(spans), dtype=bool)
    for attempt in range(3):  # the gaps sharpen the step, and the step the gaps
        excess = spans - counts * step
        jitter = float(np.median(np.abs(excess)))
        rounding = np.where(counts > 1, 1.5 * step, 1.01 * tick)
        long = excess > np.maximum(rounding, max(0.5 * step, 2 * jitter))
        if attempt == 0:
            usual = excess <= np.maximum(rounding, max(0.5 * step, 4 * jitter))
            step = float(spans[usual].sum() / counts[usual].sum())
            continue
        delays, at = times - rows * step, np.flatnonzero(long)
        nearby = np.arange(_WITNESSES)
        before = delays[np.maximum(at[:, None] - nearby, 0)].max(axis=1)
        after = delays[np.minimum(at[:, None] + 1 + nearby, len(spans))].min(axis=1)
        gaps[:] = False
        gaps[at] = after - before > 0.2 * step + 0.5 * jitter
        step = _fit_lines(rows, times, gaps).step
    return gaps


def _fit_lines(rows: Ints, times: Floats, gaps: Mask) -> _Lines:
    stretch = np.r_[0, np.cumsum(gaps)]
    mean_row, mean_time = (np.bincount(stretch, x) / np.bincount(stretch) for x in (rows, times))
    across, along = rows - mean_row[stretch], times - mean_time[stretch]
    step = np.sum(across * along) / np.sum(across**2)
    errors = along - step * across
    return _Lines(
        step=float(step),
        doubt=max(float(errors.std() / (across.std() * step)), 1e-7),
        jumps=np.diff(mean_time) / step - np.diff(mean_row),
        errors=errors,
    )
