"""Find where the samples stop: before any footer, and before a last line that was cut off."""

import re

from ecgqlib._files.read.tables.cells import VALUE_KINDS, Kind, Row, kind_of, split_line
from ecgqlib._files.read.tables.layout import Layout

_MOST_FOOTER_LINES = 20
_COMPARED_LINES = 50  # from the end of the text's head; they show how many decimals rows have


def find_end(layout: Layout) -> tuple[int, list[str]]:
    """Find the byte offset at which the samples end, with notes on what comes after it."""
    end = len(layout.text.content)
    notes = []
    if _ends_in_cut_line(layout):
        end = _line_start(layout, end)
        notes.append("The last line is cut short and was left out; the file may be truncated.")
    end, footer_lines = _skip_footer(layout, end)
    if footer_lines:
        notes.append(f"Lines of text below the samples were left out: {footer_lines}.")
    return end, notes


def _line_start(layout: Layout, end: int) -> int:
    """Find the start of the line that ends at the offset `end`, with or without a line end."""
    return layout.text.content.rfind(b"\n", 0, end - 1) + 1


def _skip_footer(layout: Layout, end: int) -> tuple[int, int]:
    """Go back from `end` to the last row of samples. Give its end, and the lines of text passed.

    If there are too many such lines, they are not a footer, and nothing is skipped.
    """
    stop = end
    footer_lines = 0
    while footer_lines <= _MOST_FOOTER_LINES:
        start = _line_start(layout, stop)
        line = layout.text.content[start:stop].decode().rstrip("\n")
        row = split_line(line, layout.separator)
        is_first_row = start <= layout.first_line.offset
        if is_first_row or (row and not _has_words_for_values(row, layout)):
            return stop, footer_lines
        if row:
            footer_lines += 1
        stop = start
    return end, 0


def _has_words_for_values(row: Row, layout: Layout) -> bool:
    """Tell whether a row has words in a column of values."""
    pairs = zip(row, layout.kinds, strict=False)
    return any(kind in VALUE_KINDS and kind_of(cell) is Kind.WORDS for cell, kind in pairs)


def _ends_in_cut_line(layout: Layout) -> bool:
    """Tell whether the last line has no line end, and lacks cells or digits that others have."""
    content = layout.text.content
    last_start = _line_start(layout, len(content))
    if content.endswith(b"\n") or last_start <= layout.first_line.offset:
        return False
    last_line = content[last_start:].decode()
    previous_line = content[_line_start(layout, last_start) : last_start - 1].decode()
    last_row = split_line(last_line, layout.separator)
    previous_row = split_line(previous_line, layout.separator)

    if not last_row:
        return False
    if len(last_row) != len(previous_row):
        return len(last_row) < len(previous_row)
    has_open_quote = last_line.count('"') % 2 == 1
    if has_open_quote or last_row[-1] in ("-", "."):
        return True
    return _lacks_decimals(last_row, previous_row, layout)


def _lacks_decimals(last_row: Row, previous_row: Row, layout: Layout) -> bool:
    """Tell whether the last cell has fewer decimals than the fixed number that other rows have."""
    lines = layout.text.head[-_COMPARED_LINES:-1]
    rows = [split_line(line.text, layout.separator) for line in lines]
    decimal_counts = {_count_decimals(row[-1]) for row in rows if len(row) == len(previous_row)}
    usual_count = _count_decimals(previous_row[-1])
    return decimal_counts == {usual_count} and _count_decimals(last_row[-1]) < usual_count


def _count_decimals(cell: str) -> int:
    """Count the characters after the decimal mark, with those of an exponent."""
    match = re.search(r"\d[.,](\d[-+eE\d]*)$", cell)
    return len(match[1]) if match else 0
