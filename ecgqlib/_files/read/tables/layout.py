"""Where the titles end, which row is the header, and where the samples begin."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, takewhile, zip_longest

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings, limits
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.tables import cells, dialect, header, titles
from ecgqlib._files.read.tables.cells import VALUES, Kind, count_values, kind_of
from ecgqlib._files.read.tables.text import Line, Text

_Row = list[str]
_SAMPLE_ROWS = 200
_STEADY_ROWS = 5  # so many rows of values together are samples, not numbers among the titles
_FEWEST_IN_A_ROW = 32  # samples, for a lead that is saved as a row


@dataclass(frozen=True, kw_only=True)
class Layout:
    text: Text
    start: Line  # of the samples
    separator: str
    decimal: str
    kinds: tuple[Kind, ...]  # one a column
    header: tuple[Channel, ...] = ()
    stated: titles.Titles = field(default_factory=titles.Titles)
    on_its_side: bool = False

    def heading(self, column: int) -> Channel:
        return self.header[column] if column < len(self.header) else Channel(None, None)

    def place(self, line: int, column: int | None = None) -> str:
        """Where a cell is, as the user sees the file."""
        if self.on_its_side:
            return f"column {line}" + ("" if column is None else f" of data row {column + 1}")
        return f"line {line}" + ("" if column is None else f", column {column + 1}")


def find_layout(text: Text) -> Layout:
    separator = dialect.find_separator([line.text for line in text.head])
    rows = [dialect.split(line.text, separator) for line in text.head]
    long = [len(row) > _FEWEST_IN_A_ROW and _is_mostly_values(row) for row in rows]
    if any(long) and sum(long) < max(map(len, rows)) and _is_whole(text):
        if separator == dialect.SPACES:
            rows = [_with_one_label(row) for row in rows]
        return _turned(text, rows, long.index(True))
    return _upright(text, rows, separator)


def _upright(text: Text, rows: list[_Row], separator: str, above: Sequence[Line] = ()) -> Layout:
    sample = list(islice(filter(count_values, reversed(rows)), _SAMPLE_ROWS))[::-1]
    limits.check_channels(max(map(len, sample), default=0))
    kinds = _column_kinds(sample)
    start = _first_samples(rows, kinds)
    start = header.spoilt_row(text.head[:start], rows, len(kinds)) or start  # to name its cell
    names, title_lines = header.find_header(text.head[:start], separator, kinds)
    if not names and header.numbers_the_columns(rows[start:]):
        names = [headings.parse(c if kind_of(c) is Kind.WORDS else "") for c in rows[start]]
        start += 1
    stated = titles.read([*above, *title_lines])
    if _counts_the_samples(text, rows, start, stated):
        start, stated = start + 1, replace(stated, lines=stated.lines + 1)
    # A column may be empty for now and fill later.
    slots = min(line.text.count(separator.strip() or "\n") + 1 for line in text.head[start:][:9])
    width = max(len(kinds), len(names), min(slots, limits.MOST_CHANNELS))
    return Layout(
        text=text,
        start=text.head[start],
        separator=separator,
        decimal=dialect.find_decimal([c for row in sample[-100:] for c in row[:20]], separator),
        kinds=(*kinds, *[Kind.MISSING] * (width - len(kinds))),
        header=tuple(names),
        stated=stated,
    )


def _counts_the_samples(text: Text, rows: list[_Row], start: int, stated: titles.Titles) -> bool:
    """Whether this row only says how many rows are below it."""
    counts = {
        float(c.replace(",", ".")) for c in rows[start] if re.fullmatch(cells.PLAIN_NUMBER, c)
    }
    if start + 1 == len(rows) or not any(counts) or any(count % 1 or count < 0 for count in counts):
        return False
    below = text.content.count(b"\n", text.head[start].offset, len(text.content) - 1)
    is_apart = all(len(cell) != len(str(below)) or not cell.isdigit() for cell in rows[start + 1])
    return stated.counts_follow or (counts - {0} == {below} and is_apart)


def _turned(text: Text, rows: list[_Row], first: int) -> Layout:
    """Leads saved as rows are written out again as columns."""
    leads = [row for row in rows[first:] if len(row) > _FEWEST_IN_A_ROW or _is_mostly_values(row)]
    limits.check_channels(len(leads))
    limits.check_fits_memory(len(leads) * max(map(len, leads)), "Save it with a column a lead.")
    plain = ([cell.replace("\t", " ").replace('"', "") for cell in row] for row in leads)
    lines = ("\t".join(column) for column in zip_longest(*plain, fillvalue=""))
    turned = Text("\n".join([*lines, ""]).encode(), text.notes)
    columns = [dialect.split(line.text, "\t") for line in turned.head]
    return replace(_upright(turned, columns, "\t", text.head[:first]), on_its_side=True)


def _with_one_label(row: _Row) -> _Row:
    """Cut at its space, `II (mV)` would push that lead's samples one place along."""
    words = list(takewhile(lambda cell: kind_of(cell) is Kind.WORDS, row))
    return [" ".join(words), *row[len(words) :]] if words else row


def _is_whole(text: Text) -> bool:
    return not text.content[text.head[-1].offset :].partition(b"\n")[2].strip(b' \t\n,;|"')


def _is_mostly_values(row: _Row) -> bool:
    kinds = Counter(map(kind_of, row[:: len(row) // 100 + 1]))
    return kinds[Kind.WORDS] < kinds.total() / 4


def _column_kinds(sample: list[_Row]) -> list[Kind]:
    """What most cells of each column hold. The last rows count, since the first may be titles."""
    sample = sample[len(sample) // 2 :]
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 0
    kinds = []
    for column in list(zip_longest(*sample, fillvalue=""))[:width]:
        counts = Counter(Kind.NUMBER if cells.MISSPELT.fullmatch(c) else kind_of(c) for c in column)
        del counts[Kind.MISSING]
        kinds.append(counts.most_common(1)[0][0] if counts else Kind.MISSING)
    return kinds


def _first_samples(rows: list[_Row], kinds: list[Kind]) -> int:
    columns = [column for column, kind in enumerate(kinds) if kind in VALUES]

    def tally(row: _Row) -> tuple[int, int]:
        """How many cells hold what their column does, and how many something else."""
        found = [(kind_of(row[c]), kinds[c]) for c in columns if c < len(row)]
        right = sum(kind is wanted for kind, wanted in found)
        return right, sum(kind is not Kind.MISSING for kind, _ in found) - right

    for start, row in enumerate(rows):
        right, wrong = tally(row)
        if not right:
            continue
        following = [tally(row) for row in rows[start + 1 : start + _STEADY_ROWS]]
        steady = all(right >= wrong for right, wrong in following)
        whole_row = len(row) > columns[-1] or right > 1 or following[:1] == [(right, 0)]
        above = rows[start - 1] if start else []
        under_header = len(above) >= len(kinds) and header.is_plainly_header(above)
        if (under_header and right >= wrong) or (right > wrong and whole_row and steady):
            while start and _is_a_gap(rows[start - 1]):
                start -= 1
            return start
    raise ECGError(
        "It holds no rows of numbers, so it is not a table of samples or was cut short. "
        "Save the ECG with a column a lead and a row a sample."
    )


def _is_a_gap(row: _Row) -> bool:
    return all(kind_of(cell) is Kind.MISSING for cell in row) and "-" not in row
