"""Where the samples stop: before any footer, or a last line that was cut off."""

import re

from ecgqlib._files.read.tables import dialect
from ecgqlib._files.read.tables.cells import VALUES, Kind, kind_of
from ecgqlib._files.read.tables.layout import Layout

_MOST_FOOTER_LINES = 20


def find_end(layout: Layout) -> tuple[int, list[str]]:
    """The offset, and notes on what lies beyond it."""
    content, first = layout.text.content, layout.start.offset
    stop, begin, notes = len(content), content.rfind(b"\n", first) + 1, []
    if first < begin < stop:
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
