"""An ordinary table as channels: a column each, with dropped samples put back as gaps."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._readers.raw import Channel, Raw
from ecgqlib._readers.tables import clocks, headings, titles
from ecgqlib._readers.tables.body import Table
from ecgqlib._types import Floats

_MOST_SPACING_ROWS = 3  # more empty rows than this together are missing samples
_LOOK_BACK_BYTES = 2**20
_MOST_FILLED_VALUES = 10_000_000  # gaps may always add this many, or ten times the samples


def to_raw(table: Table) -> Raw:
    time_columns = clocks.find_columns(table)
    stated = titles.stated_rate(list(table.layout.titles))
    signals, left_out = {}, []
    for column in (c for c in range(len(table.layout.kinds)) if c not in time_columns):
        heading, cells = clocks.heading_of(table, column), table.columns.get(column)
        name = heading.name or ""
        is_empty = cells is None or np.isnan(cells).all()
        if cells is not None and not is_empty and re.fullmatch(titles.RATE_KEY, name.lower()):
            stated = stated or float(np.nanmax(cells))
        elif cells is None and headings.names_signal(heading) and heading.unit:
            raise ECGError(
                f"Column {column + 1} is headed as a voltage but holds text. "
                "Leave only plain numbers in it, with no unit after them."
            )
        elif cells is None or headings.is_personal(name):
            left_out.append(str(column + 1))
        elif not is_empty or headings.names_signal(heading):
            signals[column] = heading
    if not signals:
        raise ECGError(
            "It has no column of samples, only times, counts or text. "
            "Export the ECG again, with a column a lead."
        )
    clock = clocks.read_clock(table, time_columns)
    fs, notes = _rate(clock, stated)
    if left_out:
        notes.append(f"Left out as holding no samples: column {', '.join(left_out[:20])}.")
    if table.layout.titles:
        notes.append(f"Lines above the table were taken as titles: {len(table.layout.titles)}.")
    if table.layout.on_its_side:
        notes.append("Read each row as a lead, since the rows are far longer than the columns.")
    unit = titles.stated_unit(list(table.layout.titles))
    channels = {column: Channel(h.name, h.unit or unit) for column, h in signals.items()}
    return assemble(table, channels, fs, clock.dropped, notes)


def assemble(
    table: Table,
    channels: dict[int, Channel],
    fs: float | None,
    dropped: Floats | None = None,
    notes: Sequence[str] = (),
) -> Raw:
    """`dropped` counts the samples missing before each row. Without it, empty rows tell."""
    notes = [*table.notes, *notes]
    if dropped is None:
        empty = np.diff(table.lines, prepend=table.lines[0] - 1) - 1.0
        dropped = np.where(empty > _MOST_SPACING_ROWS, empty, 0)
        if skipped := int(empty.sum() - dropped.sum()):
            notes.append(f"Empty rows among the samples were skipped: {skipped:,}.")
    notes += _empty_ends(table)
    missing = dropped.sum()
    if not missing <= max(10 * len(dropped), _MOST_FILLED_VALUES / len(channels)):
        raise ECGError(
            f"Its time jumps by {dropped.max():.3g} samples at "
            f"{table.layout.place(table.lines[dropped.argmax()])}, far more than the table "
            "holds. Correct that time, or split the file there."
        )
    if missing:
        notes.append(
            f"Missing samples became gaps: {missing:,.0f} in all, the first before "
            f"{table.layout.place(table.lines[np.argmax(dropped > 0)])}."
        )
    places = np.arange(len(dropped)) + np.cumsum(dropped.astype(np.intp))
    columns = [table.columns[column] for column in channels]

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        first, last = np.searchsorted(places, [start, stop])
        signal = np.full((len(rows), stop - start), np.nan)
        signal[:, places[first:last] - start] = [columns[row][first:last] for row in rows]
        return signal

    return Raw(
        channels=tuple(channels.values()),
        fs=fs,
        samples=int(places[-1]) + 1,
        read=read,
        notes=tuple(notes),
    )


def _empty_ends(table: Table) -> list[str]:
    """Rows of empty cells at either end may be lost samples, or only a spreadsheet's padding."""
    content, start = table.layout.text.content, table.layout.start.offset
    notes = []
    for where, part in (("before", content[:start]), ("after", content[-_LOOK_BACK_BYTES:])):
        blank = part[len(part.rstrip(b' \t\n,;|"')) :].split(b"\n")[1:]
        if sum(map(bool, blank)) > _MOST_SPACING_ROWS:
            notes.append(f"Rows of empty cells {where} the samples were left out.")
    return notes


def _rate(clock: clocks.Clock, stated: float | None) -> tuple[float | None, list[str]]:
    if clock.fs is None or stated is None:
        return clock.fs or stated, [*clock.notes]
    if math.isclose(clock.fs, stated, rel_tol=0.01):
        return stated, []
    raise ECGError(
        f"It states a rate of {stated:g} Hz, but its time column gives {clock.fs:g} Hz. "
        "Delete the one that is wrong."
    )
