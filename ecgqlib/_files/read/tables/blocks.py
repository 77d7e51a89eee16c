"""Split the rows of a table into cells with pandas, a few megabytes at a time."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.tables.cells import (
    MISSING_MARKS,
    SPACE_AFTER_DATE,
    SPACES,
    Kind,
    split_line,
)
from ecgqlib._files.read.tables.layout import Layout
from ecgqlib._types import Ints, Mask

_BLOCK_BYTES = 2**22
_MOST_CELLS_IN_A_BLOCK = 20 * _BLOCK_BYTES  # pandas makes every row as wide as the widest
_COMMENT = re.compile(rb"(?m)^#(?![A-Z/0]+[!?]|N/A|NV).*")  # but not an error such as #DIV/0!


@dataclass(frozen=True)
class Block:
    """Some lines of a table, split into cells. Each field has one entry for each line."""

    frame: pd.DataFrame  # its index is the line number, and its columns count from 0
    is_filled: Mask  # False for an empty line, or a line of empty cells
    cell_counts: Ints


def read_blocks(layout: Layout, end: int) -> Iterator[Block]:
    """Read the lines from the first row of samples up to the byte offset `end`."""
    content = layout.text.content
    start = layout.first_line.offset
    line_number = layout.first_line.number
    while start < end:
        line_end = content.find(b"\n", start + _BLOCK_BYTES, end)
        stop = end if line_end == -1 else line_end + 1
        lines = _prepare(content[start:stop], layout.separator)
        block = _parse(lines, layout, line_number)
        yield block
        start = stop
        line_number += len(block.frame)


def too_many_cells(layout: Layout, line_number: int) -> ECGError:
    """Make the error for a row that is wider than the table."""
    return ECGError(
        f"The row at {layout.place(line_number)} has more cells than the table has columns. "
        "Correct it; if the decimal mark is a comma, part the cells with semicolons."
    )


def _prepare(lines: bytes, separator: str) -> bytes:
    """End the last line, empty the comment lines, and put tabs in place of separating spaces."""
    lines = lines.removesuffix(b"\n") + b"\n"
    # The two tests with `in` skip a slow search. Each saves 20 to 30% of the reading time.
    if b"#" in lines:
        lines = _COMMENT.sub(b"", lines)
    if separator == SPACES:
        if b":" in lines:
            lines = re.sub(SPACE_AFTER_DATE.encode(), b"T", lines)
        lines = b"\n".join(b"\t".join(line.split()) for line in lines.split(b"\n"))
    return lines


def _parse(lines: bytes, layout: Layout, first_line_number: int) -> Block:
    """Split prepared lines into cells. Refuse them unless each line gives exactly one row."""
    separator = "\t" if layout.separator == SPACES else layout.separator
    characters = np.frombuffer(lines, np.uint8)
    line_ends = np.flatnonzero(characters == ord("\n"))
    line_starts = np.concatenate([[0], line_ends[:-1] + 1])

    cell_counts = 1 + _count_in_each_line(characters == ord(separator), line_starts)
    width = max(int(cell_counts.max()), len(layout.kinds))
    if width > limits.MOST_CHANNELS or width * len(line_starts) > _MOST_CELLS_IN_A_BLOCK:
        raise too_many_cells(layout, first_line_number + int(cell_counts.argmax()))

    frame = _read_csv(lines, layout, separator, width)
    if frame is None or len(frame) != len(line_starts):
        quote_counts = _count_in_each_line(characters == ord('"'), line_starts)
        row = int(np.argmax(quote_counts % 2))  # the first with an open quote, or else row 0
        line = lines[line_starts[row] : line_ends[row]].decode()
        place = layout.place(first_line_number + row, _column_of_last_quote(line, separator))
        raise ECGError(
            f"The cell at {place}, or one soon after, cannot be "
            "read. Close its quotation marks and remove line breaks inside cells."
        )
    frame.index += first_line_number

    padding = b" \t\n" + separator.encode()
    if len(layout.kinds) > 1:  # in a table of one column, "" is a missing sample
        padding += b'"'
    is_filled = np.logical_or.reduceat(~np.isin(characters, list(padding)), line_starts)
    return Block(frame, is_filled, cell_counts)


def _read_csv(lines: bytes, layout: Layout, separator: str, width: int) -> pd.DataFrame | None:
    """Read lines into a frame of `width` columns. Give None if pandas cannot read them."""
    # The header tells pandas the width, since the rows may all be narrower.
    dummy_header = separator.join(["_"] * width) + "\n"
    clock_columns = [column for column, kind in enumerate(layout.kinds) if kind is Kind.CLOCK_TIME]
    try:
        return pd.read_csv(
            io.BytesIO(dummy_header.encode() + lines),
            sep=separator,
            header=0,
            names=range(width),
            decimal=layout.decimal_mark,
            na_values=MISSING_MARKS,
            dtype=dict.fromkeys(clock_columns, str),
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (ValueError, OverflowError):
        return None


def _count_in_each_line(is_counted: Mask, line_starts: Ints) -> Ints:
    """Count the marked characters in each line."""
    counts: Ints = np.add.reduceat(is_counted, line_starts, dtype=np.intp)
    return counts


def _column_of_last_quote(line: str, separator: str) -> int:
    """Find the column, counted from 0, that has the last quotation mark of a line."""
    before_quote, _, _ = line.rpartition('"')
    # The added character keeps the last cell from being dropped as empty.
    return len(split_line(before_quote + "_", separator)) - 1
