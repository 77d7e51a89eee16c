"""Make the channels from a table's columns, with NaN where samples were dropped."""

from collections.abc import Sequence

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables.body import Table
from ecgqlib._files.read.tables.text import EMPTY_ROW_BYTES
from ecgqlib._types import Floats

_MOST_SPACING_ROWS = 3  # more empty rows than this together are missing samples
_LAST_BYTES = 2**20  # the part of the text that is searched for empty rows at its end
# Gaps may add ten samples for each row, or ten million values in all if that is more.
_MOST_DROPPED_FOR_EACH_ROW = 10
_MOST_DROPPED_VALUES = 10_000_000


def assemble(
    table: Table,
    channels: dict[int, Channel],
    fs: float | None,
    dropped: Floats | None = None,
    notes: Sequence[str] = (),
) -> Raw:
    """Make a `Raw` of some of a table's columns, with each row at its place in time.

    `channels` gives the name and the unit of each column to use. `dropped` counts the samples
    that are missing before each row. If it is None, long runs of empty rows are the gaps.
    """
    notes = [*table.notes, *notes]
    if dropped is None:
        is_gap = table.empty_rows_before > _MOST_SPACING_ROWS
        dropped = np.where(is_gap, table.empty_rows_before, 0.0)
        skipped = table.empty_rows_before[~is_gap].sum()
        if skipped:
            notes.append(f"Empty rows among the samples were skipped: {skipped:,}.")
    notes += _notes_on_empty_ends(table)
    _check_gaps_are_not_huge(table, dropped, len(channels))
    if dropped.any():
        notes.append(
            f"Missing samples became gaps: {dropped.sum():,.0f} in all, the first before "
            f"{table.place(np.argmax(dropped > 0))}."
        )

    sample_of_row = np.arange(len(dropped)) + np.cumsum(dropped.astype(np.intp))
    columns = [table.columns[column] for column in channels]

    def read(wanted: Sequence[int], start: int, stop: int) -> Floats:
        """Give the samples from `start` to `stop` of the wanted channels."""
        first_row, stop_row = np.searchsorted(sample_of_row, [start, stop])
        rows = slice(first_row, stop_row)
        signal = np.full((len(wanted), stop - start), np.nan)
        signal[:, sample_of_row[rows] - start] = [columns[channel][rows] for channel in wanted]
        return signal

    return Raw(
        channels=tuple(channels.values()),
        fs=fs,
        samples=int(sample_of_row[-1]) + 1,
        read=read,
        notes=tuple(notes),
    )


def _check_gaps_are_not_huge(table: Table, dropped: Floats, channel_count: int) -> None:
    """Refuse gaps that are far longer than the table itself."""
    most_dropped = max(
        _MOST_DROPPED_FOR_EACH_ROW * len(dropped), _MOST_DROPPED_VALUES / channel_count
    )
    if not dropped.sum() <= most_dropped:  # also if the sum is NaN
        raise ECGError(
            f"Its time jumps by {dropped.max():.3g} samples at "
            f"{table.place(dropped.argmax())}, far more than the table "
            "holds. Correct that time, or split the file there."
        )


def _notes_on_empty_ends(table: Table) -> list[str]:
    """Write a note if many rows of empty cells come before or after the samples.

    They may be lost samples, or only a spreadsheet's padding.
    """
    content = table.layout.text.content
    notes = []
    if _count_last_empty_rows(content[: table.layout.first_line.offset]) > _MOST_SPACING_ROWS:
        notes.append("Rows of empty cells before the samples were left out.")
    if _count_last_empty_rows(content[-_LAST_BYTES:]) > _MOST_SPACING_ROWS:
        notes.append("Rows of empty cells after the samples were left out.")
    return notes


def _count_last_empty_rows(content: bytes) -> int:
    """Count the rows such as `,,` at the end of a text. Wholly blank lines do not count."""
    filled_length = len(content.rstrip(EMPTY_ROW_BYTES))
    lines = content[filled_length:].split(b"\n")[1:]  # the first is the end of a filled row
    return sum(1 for line in lines if line)
