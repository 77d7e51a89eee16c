"""An ordinary table as channels, named by its header or its titles."""

import math
import re
from itertools import dropwhile, zip_longest

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.channels import says_nothing
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables import clocks, gaps, titles
from ecgqlib._files.read.tables.body import Table


def to_raw(table: Table) -> Raw:
    stated, stated_fs = table.layout.stated, table.layout.stated.fs
    time_columns = clocks.find_columns(table)
    described = _described_in_titles(table, time_columns)
    time_columns = [column for column in time_columns if column not in described]
    signals, left_out = {}, []
    for column in (c for c in range(len(table.layout.kinds)) if c not in time_columns):
        heading = described.get(column) or table.layout.heading(column)
        name, cells = heading.name or "", table.columns.get(column)
        is_empty = cells is None or np.isnan(cells).all()
        if cells is not None and not is_empty and re.fullmatch(titles.RATE_KEY, name.lower()):
            stated_fs = stated_fs or float(np.nanmax(cells))
        elif cells is None and headings.names_signal(heading) and heading.unit:
            raise ECGError(
                f"Column {column + 1} is headed as a voltage but holds text. "
                "Leave only plain numbers in it, with no unit after them."
            )
        elif cells is None or headings.is_personal(name):
            left_out.append(str(column + 1))
        elif not is_empty or headings.names_signal(heading):
            signals[column] = Channel(heading.name, heading.unit or stated.unit)
    if not signals:
        raise ECGError(
            "It has no column of samples, only times, counts or text. "
            "Save the ECG with a column a lead."
        )
    # AcqKnowledge drops no samples, and its times soon have too few digits to show that.
    clock = clocks.read_clock(table, [] if stated.counts_follow and stated_fs else time_columns)
    fs, notes = _rate(clock, stated_fs)
    if left_out:
        notes.append(f"Left out as holding no samples: column {', '.join(left_out[:20])}.")
    if stated.lines:
        notes.append(f"Lines above the table were taken as titles: {stated.lines}.")
    if table.layout.on_its_side:
        notes.append("Read each row as a lead, since the rows are far longer than the columns.")
    return gaps.assemble(table, signals, fs, clock.dropped, notes)


def _described_in_titles(table: Table, time_columns: list[int]) -> dict[int, Channel]:
    """The titles list the channels in order, with the time or without. A heading comes first."""
    layout, stated = table.layout, table.layout.stated
    named = zip_longest(stated.names, stated.units, fillvalue="")
    listed = [(headings.parse(name), unit) for name, unit in named]
    listed = [(h, u) for h, u in listed if not (headings.names_time(h) or headings.names_index(h))]
    columns = list(dropwhile(time_columns.__contains__, table.columns))
    columns = [column for column in columns if not headings.names_time(layout.heading(column))]
    while len(columns) > len(listed) and np.isnan(table.columns[columns[-1]]).all():
        columns.pop()
    if len(columns) > len(listed):  # LabChart can add a date, or a marker that stays at 0
        columns = [column for column in columns if np.ptp(table.columns[column]) != 0]
    described = {}
    for column, (title, unit) in zip(columns, listed, strict=False):
        own = layout.heading(column)
        name = title.name if title.name and says_nothing(own) else own.name
        described[column] = Channel(name, own.unit or unit or title.unit)
    return described if len(listed) == len(columns) else {}


def _rate(clock: clocks.Clock, stated: float | None) -> tuple[float | None, list[str]]:
    if clock.fs is None or stated is None:
        return clock.fs or stated, [*clock.notes]
    if math.isclose(clock.fs, stated, rel_tol=0.01):
        return stated, []
    raise ECGError(
        f"It states a rate of {stated:g} Hz, but its time column gives {clock.fs:g} Hz. "
        "Delete the one that is wrong."
    )
