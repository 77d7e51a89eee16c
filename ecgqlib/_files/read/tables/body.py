"""Read the rows of a table into columns of numbers.

`ending.py` finds where the samples stop, and `blocks.py` splits the rows into cells.
`streams.py` finds the rows that are not the ECG, and `values.py` turns the cells into numbers.
"""

import io
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._files.read.tables import blocks, ending, streams, values
from ecgqlib._files.read.tables.cells import Kind, cells_needed, has_values, split_line
from ecgqlib._files.read.tables.layout import Layout
from ecgqlib._types import Floats, Ints, Mask


@dataclass(frozen=True)
class Table:
    """The rows of samples of a table. Empty rows and the rows of other streams are left out."""

    layout: Layout
    columns: dict[int, Floats]  # those of numbers or clock times, by position; NaN where missing
    line_numbers: Ints  # where each row is in the file
    empty_rows_before: Ints  # how many empty rows were left out just before each row
    notes: tuple[str, ...]

    def has_exactly_columns(self, count: int) -> bool:
        """Tell whether the first `count` columns hold numbers, and no other column does."""
        filled = [column for column, cells in self.columns.items() if not np.isnan(cells).all()]
        return filled == list(range(count))

    def place(self, row: int | np.intp, column: int | None = None) -> str:
        """Describe where a row or a cell is, as the user sees the file."""
        return self.layout.place(self.line_numbers[row], column)


@dataclass(frozen=True)
class _LineRoles:
    """What each line is, from the first row of samples on. An empty line is none of these."""

    is_sample: Mask
    is_short: Mask  # it is a row of samples, but it has too few cells
    is_other_stream: Mask


def read_table(layout: Layout) -> Table:
    """Read the rows of samples, with notes on all that was left out."""
    end, ending_notes = ending.find_end(layout)
    columns, roles = _read_columns(layout, end)
    if not roles.is_sample.any():
        raise ECGError(
            "Its rows are sorted into several streams, and none is named as an ECG. "
            "Save the ECG's rows as a file of their own."
        )
    if roles.is_other_stream.any():  # the columns that only those streams use are empty now
        columns = {column: cells for column, cells in columns.items() if not np.isnan(cells).all()}

    line_numbers = layout.first_line.number + np.flatnonzero(roles.is_sample)
    for column, cells in columns.items():
        row = values.find_misread_thousands(cells)
        if row is not None:
            raise _cell_error(layout, line_numbers[row], column, values.AMBIGUOUS_MARK)

    notes = (*layout.text.notes, *ending_notes, *_notes_on_lines(roles, layout))
    return Table(layout, columns, line_numbers, _count_empty_rows_before(roles), notes)


def _read_columns(layout: Layout, end: int) -> tuple[dict[int, Floats], _LineRoles]:
    """Read every block, and join the blocks' numbers into whole columns."""
    pieces: dict[int, list[Floats]] = {
        column: [] for column, kind in enumerate(layout.kinds) if kind is not Kind.WORDS
    }
    roles_by_block = []
    for block in blocks.read_blocks(layout, end):
        roles = _find_roles(block, layout)
        roles_by_block.append(roles)
        samples = block.frame[roles.is_sample]
        _check_no_extra_numbers(samples, layout)
        # We cannot tell which cell a short row lacks, so all its samples count as missing.
        is_short = roles.is_short[roles.is_sample]
        for column in list(pieces):
            numbers = _read_numbers(samples, column, layout)
            if numbers is None:
                del pieces[column]
            else:
                pieces[column].append(np.where(is_short, np.nan, numbers))

    # `pop` frees the pieces of each column once they are joined, so the table is not held twice.
    columns = {column: np.concatenate(pieces.pop(column)) for column in list(pieces)}
    return columns, _LineRoles(
        is_sample=np.concatenate([roles.is_sample for roles in roles_by_block]),
        is_short=np.concatenate([roles.is_short for roles in roles_by_block]),
        is_other_stream=np.concatenate([roles.is_other_stream for roles in roles_by_block]),
    )


def _find_roles(block: blocks.Block, layout: Layout) -> _LineRoles:
    """Tell what each line of a block is."""
    is_other_stream = streams.find_other_rows(block.frame, layout)
    is_sample = block.is_filled & ~is_other_stream
    needed = cells_needed(layout.kinds)
    if is_other_stream.any():  # the ECG's rows may be narrower than those of another stream
        needed = min(needed, block.cell_counts[is_sample].max(initial=0))
    is_short = is_sample & (block.cell_counts < needed)
    return _LineRoles(is_sample, is_short, is_other_stream)


def _check_no_extra_numbers(samples: pd.DataFrame, layout: Layout) -> None:
    """Refuse a number to the right of the last column. Words there are ignored."""
    for column in samples.columns[len(layout.kinds) :]:
        is_number = pd.to_numeric(samples[column], errors="coerce").notna()
        if is_number.any():
            raise blocks.too_many_cells(layout, samples.index[int(is_number.argmax())])


def _read_numbers(samples: pd.DataFrame, column: int, layout: Layout) -> Floats | None:
    """Read one column of a block as numbers. Give None for a column of occasional remarks."""
    kind = layout.kinds[column]
    try:
        if kind is Kind.CLOCK_TIME:
            return values.to_seconds(samples[column])
        return values.to_numbers(samples[column], layout.decimal_mark)
    except values.BadCell as bad:
        if kind is Kind.MISSING:  # it was empty in the first rows, so it need not hold numbers
            return None
        raise _cell_error(layout, samples.index[bad.row], column, bad.problem) from None


def _count_empty_rows_before(roles: _LineRoles) -> Ints:
    """Count the empty rows between each row of samples and the one before it."""
    is_empty = ~roles.is_sample & ~roles.is_other_stream
    empty_so_far = np.cumsum(is_empty)[roles.is_sample]
    return np.diff(empty_so_far, prepend=empty_so_far[0])


def _notes_on_lines(roles: _LineRoles, layout: Layout) -> list[str]:
    """Write notes on the rows of other streams, and on the rows with too few cells."""
    notes = []
    if roles.is_other_stream.any():
        count = roles.is_other_stream.sum()
        notes.append(f"Left out rows of other streams, such as a heart rate: {count:,}.")
    if roles.is_short.any():
        first_short_line = layout.first_line.number + int(roles.is_short.argmax())
        notes.append(
            f"Rows with too few cells were taken as missing samples: {roles.is_short.sum():,}, "
            f"the first at {layout.place(first_short_line)}."
        )
    return notes


def _cell_error(layout: Layout, line_number: int, column: int, problem: str) -> ECGError:
    """Make the error for a bad cell. If its row has no values, it may be a second header."""
    message = f"The cell at {layout.place(line_number, column)} {problem}"
    all_lines = io.BytesIO(layout.text.content)
    line = next(islice(all_lines, line_number - 1, None)).decode()
    is_first_row = line_number == layout.first_line.number
    if not is_first_row and not has_values(split_line(line, layout.separator)):
        message += " If another block of samples begins there, save each block as its own file."
    return ECGError(message)
