"""The rows of a table as numbers, read in blocks by pandas' C parser."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits
from ecgqlib._files.read.tables import dialect, ending, streams, values
from ecgqlib._files.read.tables.cells import MISSING, VALUES, Kind, count_values
from ecgqlib._files.read.tables.layout import Layout
from ecgqlib._types import Floats, Ints, Mask

_BLOCK_BYTES = 2**22
_COMMENT = re.compile(rb"(?m)^#(?![A-Z/0]+[!?]|N/A|NV).*")  # but not a spreadsheet's error


@dataclass(frozen=True)
class Table:
    layout: Layout
    columns: dict[int, Floats]  # those of numbers or times, by position; NaN where missing
    lines: Ints  # where each row is in the file; empty rows are not among them
    slots: Ints  # the same, but for the lines of other streams
    notes: tuple[str, ...]

    def has_columns(self, count: int) -> bool:
        """Whether just the first `count` columns hold numbers."""
        filled = [column for column, cells in self.columns.items() if not np.isnan(cells).all()]
        return filled == list(range(count))


def read_table(layout: Layout) -> Table:
    stop, notes = ending.find_end(layout)
    parts: dict[int, list[Floats]] = {
        column: [] for column, kind in enumerate(layout.kinds) if kind is not Kind.WORDS
    }
    needed = max(column + 1 for column, kind in enumerate(layout.kinds) if kind in VALUES)
    masks, first_line = [], layout.start.number
    for block in _blocks(layout, stop):
        frame, filled, cells = _parse(block, layout, first_line)
        frame.index += first_line
        first_line += len(frame)
        other = streams.rows_of_others(frame, layout)
        frame = frame[kept := filled & ~other]
        # The ECG's rows may be narrower than those of another stream.
        short = cells < (min(needed, cells[kept].max(initial=0)) if other.any() else needed)
        masks.append([kept, other, short & kept])
        for _, extra in frame.iloc[:, len(layout.kinds) :].items():
            if (stray := pd.to_numeric(extra, errors="coerce").notna()).any():
                raise _too_many_cells(layout, frame.index[int(stray.argmax())])
        for column in list(parts):
            try:
                parts[column].append(np.where(short[kept], np.nan, _values(frame, column, layout)))
            except values.BadCell as bad:
                if layout.kinds[column] is not Kind.MISSING:
                    raise _error(layout, frame.index[bad.row], column, bad.problem) from None
                del parts[column]  # a column of occasional remarks
    kept, other, short = np.hstack(masks)
    if not kept.any():
        raise ECGError(
            "Its rows are sorted into several streams, and none is named as an ECG. "
            "Save the ECG's rows as a file of their own."
        )
    lines = layout.start.number + np.arange(len(kept))
    if other.any():
        notes.append(f"Left out rows of other streams, such as a heart rate: {other.sum():,}.")
    if short.any():
        notes.append(
            f"Rows with too few cells were taken as missing samples: {short.sum():,}, "
            f"the first at {layout.place(lines[short][0])}."
        )
    columns = {column: np.concatenate(parts.pop(column)) for column in list(parts)}
    if other.any():  # their columns are empty now
        columns = {column: own for column, own in columns.items() if not np.isnan(own).all()}
    for column, numbers in columns.items():
        if (row := values.first_grouped(numbers)) is not None:
            raise _error(layout, lines[kept][row], column, values.TWO_READINGS)
    slots = lines - np.cumsum(other)
    return Table(layout, columns, lines[kept], slots[kept], (*layout.text.notes, *notes))


def _error(layout: Layout, line: int, column: int, problem: str) -> ECGError:
    message = f"The cell at {layout.place(line, column)} {problem}"
    text = next(islice(io.BytesIO(layout.text.content), line - 1, None)).decode()
    if line > layout.start.number and not count_values(dialect.split(text, layout.separator)):
        message += " If another block of samples begins there, save each block as its own file."
    return ECGError(message)


def _blocks(layout: Layout, stop: int) -> Iterator[bytes]:
    """Whole lines, a few megabytes at a time, with tabs in place of runs of spaces."""
    content, start = layout.text.content, layout.start.offset
    while start < stop:
        end = content.find(b"\n", start + _BLOCK_BYTES, stop) + 1 or stop
        block = content[start:end].removesuffix(b"\n") + b"\n"
        if b"#" in block:
            block = _COMMENT.sub(b"", block)
        if layout.separator == dialect.SPACES:
            if b":" in block:
                block = re.sub(rb"(?<=\d[-/.]\d\d) (?=\d\d?:)", b"T", block)
            block = b"\n".join(b"\t".join(line.split()) for line in block.split(b"\n"))
        yield block
        start = end


def _parse(block: bytes, layout: Layout, first_line: int) -> tuple[pd.DataFrame, Mask, Ints]:
    """A row a line, which rows are not empty, and how many cells each has."""
    separator = layout.separator.replace(dialect.SPACES, "\t")
    letters = np.frombuffer(block, np.uint8)
    starts = np.flatnonzero(np.r_[True, letters[:-1] == ord("\n")])
    cells = 1 + np.add.reduceat(letters == ord(separator), starts, dtype=np.intp)
    padding = b" \t\n" + separator.encode() + b'"' * (len(layout.kinds) > 1)  # "" alone is a NaN
    filled = np.logical_or.reduceat(~np.isin(letters, list(padding)), starts)
    widest = max(int(cells.max()), len(layout.kinds))
    if widest > limits.MOST_CHANNELS or widest * len(starts) > 20 * _BLOCK_BYTES:
        raise _too_many_cells(layout, first_line + int(cells.argmax()))
    try:
        frame = pd.read_csv(
            io.BytesIO(separator.encode().join([b"_"] * widest) + b"\n" + block),
            sep=separator,
            header=0,
            names=range(widest),
            decimal=layout.decimal,
            na_values=MISSING,
            dtype={c: str for c, kind in enumerate(layout.kinds) if kind is Kind.CLOCK},
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (ValueError, OverflowError):
        frame = pd.DataFrame()
    if len(frame) != len(starts):
        quotes = np.add.reduceat(letters == ord('"'), starts, dtype=np.intp)
        row = int(np.argmax(quotes % 2))
        before = block[starts[row] :].partition(b"\n")[0].rpartition(b'"')[0]
        column = len(dialect.split(before.decode() + "_", separator)) - 1
        raise ECGError(
            f"The cell at {layout.place(first_line + row, column)}, or one soon after, cannot be "
            "read. Close its quotation marks and remove line breaks inside cells."
        )
    return frame, filled, cells


def _too_many_cells(layout: Layout, line: int) -> ECGError:
    return ECGError(
        f"The row at {layout.place(line)} has more cells than the table has columns. Correct it; "
        "if the decimal mark is a comma, part the cells with semicolons."
    )


def _values(frame: pd.DataFrame, column: int, layout: Layout) -> Floats:
    cells = frame[column]
    if layout.kinds[column] is Kind.CLOCK:
        return values.clock_seconds(cells)
    plain = cells.dtype.kind in "iuf"
    numbers = cells.to_numpy(np.float64) if plain else values.numbers(cells, layout.decimal)
    return np.where(np.isinf(numbers), np.nan, numbers)
