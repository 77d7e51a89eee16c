"""Turn an ordinary table into channels, which are named by its header or by its titles."""

import re
from dataclasses import dataclass, field
from itertools import dropwhile, zip_longest

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.channels import says_nothing
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables.assemble import assemble
from ecgqlib._files.read.tables.body import Table
from ecgqlib._files.read.tables.clock.columns import find_time_columns
from ecgqlib._files.read.tables.clock.rate import find_sampling
from ecgqlib._files.read.tables.layout import Layout
from ecgqlib._files.read.tables.title_rate import RATE_KEY
from ecgqlib._files.read.tables.titles import Titles

_MOST_LISTED_COLUMNS = 20  # in a note


@dataclass
class _Contents:
    """What a table holds apart from its time columns."""

    stated_fs: float | None  # from a title, or else from a column with a heading such as "fs"
    channels: dict[int, Channel] = field(default_factory=dict)  # by column
    left_out: list[int] = field(default_factory=list)  # the columns of words or personal data


def to_raw(table: Table) -> Raw:
    """Find the time columns, take the other columns as channels, and find the sampling rate."""
    time_columns = find_time_columns(table)
    titled_channels = _match_titles_to_columns(table, time_columns)
    # A column that the titles list as a channel is one, even if it rises as a time does.
    time_columns = [column for column in time_columns if column not in titled_channels]

    contents = _classify_columns(table, time_columns, titled_channels)
    if not contents.channels:
        raise ECGError(
            "It has no column of samples, only times, counts or text. "
            "Save the ECG with a column a lead."
        )
    sampling = find_sampling(table, time_columns, contents.stated_fs)
    notes = [*sampling.notes, *_notes_on_layout(table.layout, contents.left_out)]
    return assemble(table, contents.channels, sampling.fs, sampling.dropped, notes)


def _classify_columns(
    table: Table, time_columns: list[int], titled_channels: dict[int, Channel]
) -> _Contents:
    """Decide for each column but the time columns: it is a channel, the rate, or left out."""
    layout = table.layout
    contents = _Contents(stated_fs=layout.titles.fs)
    for column in range(len(layout.kinds)):
        if column in time_columns:
            continue
        heading = titled_channels.get(column, layout.heading(column))
        if column not in table.columns:
            _check_is_not_a_voltage(heading, column)
            contents.left_out.append(column)
            continue

        name = heading.name or ""
        cells = table.columns[column]
        has_numbers = not np.isnan(cells).all()
        if has_numbers and re.fullmatch(RATE_KEY, name.lower()):
            if not contents.stated_fs:
                contents.stated_fs = float(np.nanmax(cells))
        elif headings.is_personal(name):
            contents.left_out.append(column)
        elif has_numbers or headings.names_signal(heading):
            contents.channels[column] = Channel(heading.name, heading.unit or layout.titles.unit)
    return contents


def _check_is_not_a_voltage(heading: Channel, column: int) -> None:
    """Refuse a column of words whose heading names a signal and a unit."""
    if headings.names_signal(heading) and heading.unit:
        raise ECGError(
            f"Column {column + 1} is headed as a voltage but holds text. "
            "Leave only plain numbers in it, with no unit after them."
        )


def _match_titles_to_columns(table: Table, time_columns: list[int]) -> dict[int, Channel]:
    """Give each column the name and the unit that the titles list for it.

    The titles list the channels in order. If there are more or fewer of them than columns, none
    is used. What a column's own heading says is preferred to the titles.
    """
    listed = _channels_in_titles(table.layout.titles)
    columns = _columns_for_titles(table, time_columns, len(listed))
    if len(columns) != len(listed):
        return {}
    channels = {}
    for column, title in zip(columns, listed, strict=True):
        heading = table.layout.heading(column)
        name = title.name if title.name and says_nothing(heading) else heading.name
        channels[column] = Channel(name, heading.unit or title.unit)
    return channels


def _channels_in_titles(titles: Titles) -> list[Channel]:
    """List the channels that the titles name, without any time or index among them."""
    channels = []
    for name, unit in zip_longest(titles.names, titles.units, fillvalue=""):
        parsed = headings.parse(name)
        if not headings.names_time(parsed) and not headings.names_index(parsed):
            channels.append(Channel(parsed.name, unit or parsed.unit))
    return channels


def _columns_for_titles(table: Table, time_columns: list[int], wanted: int) -> list[int]:
    """List the columns that the titles may describe. Try to make them no more than `wanted`."""
    after_times = dropwhile(lambda column: column in time_columns, table.columns)
    columns = [
        column for column in after_times if not headings.names_time(table.layout.heading(column))
    ]
    while len(columns) > wanted and np.isnan(table.columns[columns[-1]]).all():
        columns.pop()
    if len(columns) > wanted:
        # LabChart can add columns that never change: a date, or a marker that stays at 0.
        columns = [column for column in columns if np.ptp(table.columns[column]) != 0]
    return columns


def _notes_on_layout(layout: Layout, left_out: list[int]) -> list[str]:
    """Write notes on the columns that were left out, on the titles, and on leads in rows."""
    notes = []
    if left_out:
        numbers = ", ".join(str(column + 1) for column in left_out[:_MOST_LISTED_COLUMNS])
        notes.append(f"Left out as holding no samples: column {numbers}.")
    if layout.titles.line_count:
        notes.append(f"Lines above the table were taken as titles: {layout.titles.line_count}.")
    if layout.is_transposed:
        notes.append("Read each row as a lead, since the rows are far longer than the columns.")
    return notes
