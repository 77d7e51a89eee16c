"""The rows of a table as numbers, read in blocks by pandas' C parser."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._leads import STANDARD_LEADS, standard_name
from ecgqlib._readers import limits
from ecgqlib._readers.tables import dialect, values
from ecgqlib._readers.tables.cells import MISSING, VALUES, Kind, kind_of
from ecgqlib._readers.tables.layout import Layout
from ecgqlib._types import Floats, Ints, Mask

_BLOCK_BYTES = 2**22
_MOST_FOOTER_LINES = 20
_COMMENT = re.compile(rb"(?m)^#(?![A-Z/0]+[!?]|N/A|NV).*")  # but not a spreadsheet's error


@dataclass(frozen=True, kw_only=True)
class Table:
    layout: Layout
    columns: dict[int, Floats]  # those of numbers or times, by position; NaN where missing
    lines: Ints  # where each row is in the file; empty rows are not among them
    notes: tuple[str, ...]

    def has_columns(self, count: int) -> bool:
        """Whether just the first `count` columns hold numbers."""
        filled = [column for column, cells in self.columns.items() if not np.isnan(cells).all()]
        return filled == list(range(count))


def read_table(layout: Layout, notes: list[str]) -> Table:
    stop, end_notes = _end_of_samples(layout)
    parts: dict[int, list[Floats]] = {
        column: [] for column, kind in enumerate(layout.kinds) if kind is not Kind.WORDS
    }
    lines, short_lines = [], []
    first_line = layout.start.number
    for block in _blocks(layout, stop):
        frame, filled, short = _parse(block, layout, first_line)
        numbers = first_line + np.flatnonzero(filled)
        first_line += len(frame)
        frame, short = frame[filled], short[filled]
        _check_is_not_stacked(frame, layout)
        for column in list(parts):
            try:
                parts[column].append(np.where(short, np.nan, _values(frame, column, layout)))
            except values.BadCell as bad:
                if layout.kinds[column] is not Kind.MISSING:
                    raise _error(bad, layout, numbers, column) from None
                del parts[column]  # a column of occasional remarks
        lines.append(numbers)
        short_lines.append(numbers[short])
    if (cut := np.concatenate(short_lines)).size:
        end_notes.append(
            f"Rows with too few cells were taken as missing samples: {cut.size:,}, "
            f"the first at {layout.place(cut[0])}."
        )
    table = Table(
        layout=layout,
        columns={column: np.concatenate(parts.pop(column)) for column in list(parts)},
        lines=np.concatenate(lines),
        notes=(*notes, *end_notes),
    )
    for column, cells in table.columns.items():
        try:
            values.check_thousands(cells)
        except values.BadCell as bad:
            raise _error(bad, layout, table.lines, column) from None
    return table


def _error(bad: values.BadCell, layout: Layout, lines: Ints, column: int) -> ECGError:
    return ECGError(f"The cell at {layout.place(lines[bad.row], column)} {bad.problem}")


def _end_of_samples(layout: Layout) -> tuple[int, list[str]]:
    """Where the samples stop, before any footer or a last line that was cut off."""
    content, first = layout.text.content, layout.start.offset
    stop, notes = len(content), []
    begin = content.rfind(b"\n", first) + 1
    if begin > first and begin < stop:
        before = content[max(content.rfind(b"\n", first, begin - 1) + 1, first) : begin - 1]
        if _is_cut_off(content[begin:].decode(), before.decode(), layout):
            stop = begin
            notes.append("The last line is cut short and was left out; the file may be truncated.")
    end, footer = stop, 0
    while footer <= _MOST_FOOTER_LINES:
        begin = content.rfind(b"\n", first, end - 1) + 1
        cells = dialect.split(content[begin:end].decode().rstrip("\n"), layout.separator)
        if begin <= first or (cells and not _has_words(cells, layout)):
            if footer:
                notes.append(f"Lines of text below the samples were left out: {footer}.")
            return end, notes
        end, footer = begin, footer + bool(cells)
    return stop, notes


def _has_words(cells: list[str], layout: Layout) -> bool:
    pairs = zip(cells, layout.kinds, strict=False)
    return any(kind in VALUES and kind_of(cell) is Kind.WORDS for cell, kind in pairs)


def _is_cut_off(last: str, before: str, layout: Layout) -> bool:
    """For a line with no line end: whether it lacks cells, or digits that every other row has."""
    cells, usual = (dialect.split(line, layout.separator) for line in (last, before))
    if not cells or len(cells) != len(usual):
        return 0 < len(cells) < len(usual)
    if last.count('"') % 2 or cells[-1] in ("-", "."):
        return True
    rows = (dialect.split(line.text, layout.separator) for line in layout.text.head[-50:-1])
    others = {_decimals(row[-1]) for row in rows if len(row) == len(usual)}
    return others == {_decimals(usual[-1])} and _decimals(cells[-1]) < _decimals(usual[-1])


def _decimals(cell: str) -> int:
    match = re.search(r"\d[.,](\d[-+eE\d]*)$", cell)
    return len(match[1]) if match else 0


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


def _parse(block: bytes, layout: Layout, first_line: int) -> tuple[pd.DataFrame, Mask, Mask]:
    """A row a line, which rows are not empty, and which have too few cells."""
    separator = layout.separator.replace(dialect.SPACES, "\t")
    width = len(layout.kinds)
    letters = np.frombuffer(block, np.uint8)
    starts = np.flatnonzero(np.r_[True, letters[:-1] == ord("\n")])
    cells = 1 + np.add.reduceat(letters == ord(separator), starts, dtype=np.intp)
    padding = b" \t\n" + separator.encode() + (b'"' if width > 1 else b"")  # "" alone is a NaN
    filled = np.logical_or.reduceat(~np.isin(letters, list(padding)), starts)
    widest = max(int(cells.max()), width)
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
        raise ECGError(
            f"The row at {layout.place(first_line + int(np.argmax(quotes % 2)))} or soon after "
            "cannot be read. Close its quotation marks and remove line breaks inside cells."
        )
    for _, extra in frame.iloc[:, width:].items():
        if (stray := pd.to_numeric(extra, errors="coerce").notna()).any():
            raise _too_many_cells(layout, first_line + int(stray.argmax()))
    needed = max(column + 1 for column, kind in enumerate(layout.kinds) if kind in VALUES)
    return frame, filled, cells < needed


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


def _check_is_not_stacked(frame: pd.DataFrame, layout: Layout) -> None:
    """Leads listed one under another would pass for a single lead."""
    for column in (column for column, kind in enumerate(layout.kinds) if kind is Kind.WORDS):
        names = {standard_name(str(cell)) for cell in frame[column].unique()[:100]}
        if len(names & set(STANDARD_LEADS)) > 1:
            raise ECGError(
                f"Column {column + 1} names a lead in each row, so the leads lie one under "
                "another. Save the table with a column a lead and a row a sample."
            )
