"""Find the time columns of a table: those that hold times or row numbers, and no signal."""

from enum import IntEnum, auto

import numpy as np

from ecgqlib._files.read import headings
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.tables.body import Table
from ecgqlib._files.read.tables.cells import Kind
from ecgqlib._types import Floats

# Counted from 1970. A number as large as this is a timestamp, and not a row number.
YEAR_2001_MS = 1e12
_YEAR_2001_S = YEAR_2001_MS / 1000
_COUNTER_SHARE = 0.8  # a counter goes up by exactly 1 in more than this share of the rows
_MOST_FALLING_SHARE = 0.02  # of the rows, in a column that rises steadily


class _Rank(IntEnum):
    """Why a column is taken as a time column. The most reliable reason comes first."""

    TIME_HEADING_WITH_UNIT = auto()  # "time (ms)"
    TIME_HEADING = auto()  # "time"
    # Cells such as 09:15:00.004. Polar's export has these and the device's own, better, clock.
    CLOCK_TIMES = auto()
    RISES_STEADILY = auto()  # whatever its heading, unless that names a signal
    COUNTS_ROWS = auto()  # 0, 1, 2, ...
    INDEX_HEADING = auto()  # "index", although the numbers do not rise steadily


def find_time_columns(table: Table) -> list[int]:
    """List the positions of the time columns, the most reliable first."""
    ranks = {}
    for column in table.columns:
        rank = _rank(table, column)
        if rank is not None:
            ranks[column] = rank
    time_columns = sorted(ranks, key=lambda column: ranks[column])
    if len(time_columns) < len(table.columns):
        return time_columns

    # No column is left for the signal, so one that rises may be a lead that only drifts.
    # Such a column is still the time if it is the first of several.
    drifting = {column for column in ranks if ranks[column] is _Rank.RISES_STEADILY}
    if len(time_columns) > 1:
        drifting.discard(0)
    return [column for column in time_columns if column not in drifting]


def counts_rows(table: Table, column: int) -> bool:
    """Tell whether a time column holds row numbers rather than times."""
    heading = table.layout.heading(column)
    cells = table.columns[column]
    if headings.names_time(heading) or _has_fractions(cells):
        return False
    has_empty_heading = bool(table.layout.header) and not heading.name
    if headings.names_index(heading) or heading.name == "i" or has_empty_heading:
        return True
    steps = np.diff(cells, prepend=cells[0] - 1)
    return bool(np.mean(steps == 1) > _COUNTER_SHARE and cells[0] < YEAR_2001_MS)


def _rank(table: Table, column: int) -> _Rank | None:
    """Give the reason to take a column as a time column, or None if there is no reason."""
    heading = table.layout.heading(column)
    cells = table.columns[column]
    if table.layout.kinds[column] is Kind.CLOCK_TIME:
        return _Rank.CLOCK_TIMES
    if _holds_markers(heading, cells):
        return None
    if heading == Channel("i", None) and np.all(np.diff(cells) == 1):
        return _Rank.COUNTS_ROWS  # a programmer's counter, and not lead I
    if headings.names_time(heading):
        return _Rank.TIME_HEADING_WITH_UNIT if headings.time_unit_s(heading) else _Rank.TIME_HEADING
    # Times in reverse order are found too, so that they can be refused.
    if not headings.names_signal(heading) and (
        _rises_steadily(cells) or _rises_steadily(cells[::-1])
    ):
        return _Rank.COUNTS_ROWS if counts_rows(table, column) else _Rank.RISES_STEADILY
    # A column headed "sample" may hold the samples themselves.
    if headings.names_index(heading) and "sample" not in (heading.name or "").lower():
        return _Rank.INDEX_HEADING
    return None


def _holds_markers(heading: Channel, cells: Floats) -> bool:
    """Tell whether a column holds markers, such as beat numbers, epoch numbers or peak flags.

    Markers are whole numbers that mostly repeat. They may rise, but they are not times.
    """
    name = (heading.name or "").lower()
    repeats = np.sum(cells[1:] == cells[:-1])
    if not name or _has_fractions(cells) or repeats <= len(cells) / 2:
        return False
    if name == "epoch" and np.nanmax(cells) < _YEAR_2001_S:
        return True  # too small for the word's other meaning, the time since 1970
    return not headings.names_time(heading)


def _rises_steadily(cells: Floats) -> bool:
    """Tell whether a column rises at a regular pace and hardly ever falls. No ECG does that."""
    with np.errstate(over="ignore"):
        steps = np.diff(cells[~np.isnan(cells)])
    rising_rows = np.flatnonzero(steps > 0)
    fewest_rises = np.clip(len(steps), 2, 5)  # five, or fewer in a very short column
    if len(rising_rows) < fewest_rises or np.mean(steps < 0) > _MOST_FALLING_SHARE:
        return False
    # A coarse clock does not rise in every row, but it never waits much longer than usual.
    waits = np.diff(rising_rows, prepend=-1, append=len(steps))
    return bool(waits.max() <= 3 * np.median(waits) + 2)


def _has_fractions(cells: Floats) -> bool:
    return bool(np.any(cells % 1 > 0))
