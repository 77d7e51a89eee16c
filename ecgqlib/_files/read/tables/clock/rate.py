"""Get the sampling rate from a time column: 1 / (the step between samples, in seconds)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.tables.body import Table
from ecgqlib._files.read.tables.cells import Kind
from ecgqlib._files.read.tables.clock.checks import BadTime
from ecgqlib._files.read.tables.clock.columns import YEAR_2001_MS, counts_rows
from ecgqlib._files.read.tables.clock.step import Timing, measure_step, unwrap_clock_times
from ecgqlib._types import Floats


class _TimeUnit(NamedTuple):
    """A unit of time, with the range of steps in that unit that give a likely ECG rate."""

    name: str
    seconds: float
    shortest_step: float
    longest_step: float


# No two ranges overlap, so the size of a step tells its unit.
_TIME_UNITS = (
    _TimeUnit("days", 86_400.0, shortest_step=1e-9, longest_step=3e-7),
    _TimeUnit("seconds", 1.0, shortest_step=5e-5, longest_step=0.05),
    _TimeUnit("milliseconds", 1e-3, shortest_step=0.05, longest_step=21),
    _TimeUnit("microseconds", 1e-6, shortest_step=100, longest_step=21e3),
    _TimeUnit("nanoseconds", 1e-9, shortest_step=1e5, longest_step=21e6),
)
_RATE_TOLERANCE = 0.01  # a stated rate and a measured one may differ by this fraction


@dataclass(frozen=True)
class Sampling:
    """How a table was sampled, as far as the table tells. What it does not tell is None."""

    fs: float | None = None
    dropped: Floats | None = None  # how many samples are missing before each row
    notes: tuple[str, ...] = ()


def find_sampling(table: Table, time_columns: list[int], stated_fs: float | None) -> Sampling:
    """Find the rate and the dropped samples. A rate that the table states must fit its times."""
    if stated_fs and table.layout.titles.from_acqknowledge:
        # AcqKnowledge drops no samples, and its times soon have too few digits to show that.
        return Sampling(stated_fs)
    measured = _measure_sampling(table, time_columns)
    if stated_fs is None:
        return measured
    if measured.fs is not None and not math.isclose(
        measured.fs, stated_fs, rel_tol=_RATE_TOLERANCE
    ):
        raise ECGError(
            f"It states a rate of {stated_fs:g} Hz, but its time column gives {measured.fs:g} Hz. "
            "Delete the one that is wrong."
        )
    return Sampling(stated_fs, measured.dropped)


def _measure_sampling(table: Table, time_columns: list[int]) -> Sampling:
    """Use the first time column that gives a rate.

    If none does, a column of row numbers still shows where samples were dropped.
    """
    without_rate = Sampling()
    for column in time_columns:
        sampling = _sampling_of_column(table, column)
        if sampling.fs is not None:
            return sampling
        if without_rate.dropped is None:
            without_rate = sampling
    return without_rate


def _sampling_of_column(table: Table, column: int) -> Sampling:
    """Measure the step of one time column, find its unit, and turn the two into a rate."""
    has_clock_times = table.layout.kinds[column] is Kind.CLOCK_TIME
    is_counter = not has_clock_times and counts_rows(table, column)
    times = table.columns[column]
    try:
        with np.errstate(all="ignore"):  # a damaged column may hold any number
            timing = measure_step(unwrap_clock_times(times) if has_clock_times else times)
    except BadTime as bad:
        if is_counter:  # counters wrap round, and start again where tables were joined
            return Sampling()
        raise ECGError(
            f"Its times {bad.problem} {table.place(bad.row, column)}. "
            "Put the rows in order, one a sample, or split the file there; or delete the "
            "time column and give the rate with --fs."
        ) from None
    if timing is None:
        return Sampling()

    # Clock times were read as seconds. For plain numbers, the heading may name the unit.
    unit_s = 1.0 if has_clock_times else headings.time_unit_s(table.layout.heading(column))
    if unit_s:
        return Sampling(_rate_hz(timing, unit_s), timing.dropped)

    likely_unit = None if is_counter else _likely_unit(timing.step, times)
    if likely_unit is None:
        return Sampling(fs=None, dropped=timing.dropped)
    fs = _rate_hz(timing, likely_unit.seconds)
    note = f"Took column {column + 1} to be the time in {likely_unit.name}, which gives {fs:g} Hz."
    return Sampling(fs, timing.dropped, (note,))


def _likely_unit(step: float, times: Floats) -> _TimeUnit | None:
    """Infer the unit of the times from the size of their step. Give None if that is unclear."""
    if abs(step - 1) < 1e-6 and np.nanmax(times) < YEAR_2001_MS:
        return None  # a step of 1 may be milliseconds at 1000 Hz, or only the row numbers
    for unit in _TIME_UNITS:
        if unit.shortest_step <= step < unit.longest_step:
            return unit
    return None


def _rate_hz(timing: Timing, unit_s: float) -> float:
    """Turn a step into the roundest rate within its uncertainty: 360 Hz, and not 359.998 Hz."""
    rate_hz = 1 / (timing.step * unit_s)
    for decimals in range(4):
        rounded_hz = round(rate_hz, decimals)
        if rounded_hz > 0 and abs(rounded_hz - rate_hz) <= timing.uncertainty * rate_hz:
            return rounded_hz
    return float(f"{rate_hz:.7g}")  # seven significant digits
