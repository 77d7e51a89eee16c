"""Which columns keep time or count the rows, and the rate and the gaps that they give."""

from dataclasses import dataclass, field

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.tables import timing
from ecgqlib._files.read.tables.body import Table
from ecgqlib._files.read.tables.cells import Kind
from ecgqlib._types import Floats

# Each unit with the steps that give it a likely ECG rate. No two ranges overlap.
_LIKELY_STEPS = {
    "days": (86_400.0, 1e-9, 3e-7),
    "seconds": (1.0, 5e-5, 0.05),
    "milliseconds": (1e-3, 0.05, 21),
    "microseconds": (1e-6, 100, 21e3),
    "nanoseconds": (1e-9, 1e5, 21e6),
}
_YEAR_2001_MS = 1e12


@dataclass(frozen=True)
class Clock:
    fs: float | None = None
    dropped: Floats | None = None  # samples missing before each row
    notes: list[str] = field(default_factory=list)


def find_columns(table: Table) -> list[int]:
    """The columns that hold no signal but time or a count, the most trustworthy first."""
    ranks = {}
    for column, cells in table.columns.items():
        heading = table.layout.heading(column)
        if table.layout.kinds[column] is Kind.CLOCK:
            ranks[column] = 2  # after a device's own clock, as in Polar's export
        elif _marks_stretches(heading, cells):
            continue
        elif heading == Channel("i", None) and np.all(np.diff(cells) == 1):
            ranks[column] = 4  # a programmer's counter, and not lead I
        elif headings.names_time(heading):
            ranks[column] = 0 if headings.time_unit_s(heading) else 1
        elif not headings.names_signal(heading) and (_advances(cells) or _advances(cells[::-1])):
            ranks[column] = 4 if _counts_rows(table, column) else 3
        elif headings.names_index(heading) and "sample" not in (heading.name or "").lower():
            ranks[column] = 5
    if len(ranks) == len(table.columns):  # a lead that only drifts is still a lead
        ranks = {c: rank for c, rank in ranks.items() if rank != 3 or (c == 0 and len(ranks) > 1)}
    return sorted(ranks, key=lambda column: ranks[column])


def read_clock(table: Table, columns: list[int]) -> Clock:
    """From the first column that gives a rate; failing that, the gaps in a count of the rows."""
    fallback = Clock()
    for column in columns:
        cells = table.columns[column]
        is_clock = table.layout.kinds[column] is Kind.CLOCK
        is_count = not is_clock and _counts_rows(table, column)
        try:
            with np.errstate(all="ignore"):  # a damaged column may hold any number
                fitted = timing.fit(timing.past_midnight(cells) if is_clock else cells)
        except timing.BadTime as bad:
            if is_count:  # counters wrap round, and start again where tables were joined
                continue
            raise ECGError(
                f"Its times {bad.problem} {table.layout.place(table.lines[bad.row], column)}. "
                "Put the rows in order, one a sample, or split the file there; or delete the "
                "time column and give the rate with --fs."
            ) from None
        if fitted is None:
            continue
        unit_s = 1.0 if is_clock else headings.time_unit_s(table.layout.heading(column))
        if unit_s:
            return Clock(fitted.rate_hz(unit_s), fitted.dropped)
        if not is_count and (clock := _with_likely_unit(fitted, table, column)):
            return clock
        if fallback.dropped is None:
            fallback = Clock(None, fitted.dropped)
    return fallback


def _with_likely_unit(fitted: timing.Timing, table: Table, column: int) -> Clock | None:
    if abs(fitted.step - 1) < 1e-6 and np.nanmax(table.columns[column]) < _YEAR_2001_MS:
        return None  # milliseconds at 1000 Hz, or only the samples' numbers
    for name, (unit_s, shortest, longest) in _LIKELY_STEPS.items():
        if shortest <= fitted.step < longest:
            fs = fitted.rate_hz(unit_s)
            note = f"Took column {column + 1} to be the time in {name}, which gives {fs:g} Hz."
            return Clock(fs, fitted.dropped, [note])
    return None


def _marks_stretches(heading: Channel, cells: Floats) -> bool:
    """Beat numbers, epochs and peak flags: whole numbers that mostly repeat, but keep no time."""
    name = (heading.name or "").lower()
    if not name or np.any(cells % 1 > 0) or 2 * np.sum(cells[1:] == cells[:-1]) <= len(cells):
        return False
    is_small_epoch = name == "epoch" and np.nanmax(cells) < _YEAR_2001_MS / 1000
    return bool(is_small_epoch) or not headings.names_time(heading)


def _counts_rows(table: Table, column: int) -> bool:
    heading, cells = table.layout.heading(column), table.columns[column]
    if headings.names_time(heading) or np.any(cells % 1 > 0):
        return False
    is_unnamed = table.layout.header and not heading.name
    if headings.names_index(heading) or heading.name == "i" or is_unnamed:
        return True
    return bool(
        np.mean(np.diff(cells, prepend=cells[0] - 1) == 1) > 0.8 and cells[0] < _YEAR_2001_MS
    )


def _advances(cells: Floats) -> bool:
    """Whether it rises at a regular pace and hardly ever falls, as no ECG does."""
    with np.errstate(over="ignore"):
        steps = np.diff(cells[~np.isnan(cells)])
    rises = np.flatnonzero(steps > 0)
    if len(rises) < max(min(len(steps), 5), 2) or np.mean(steps < 0) > 0.02:
        return False
    waits = np.diff(rises, prepend=-1, append=len(steps))
    return bool(waits.max() <= 3 * np.median(waits) + 2)
