"""Where the titles end, which row is the header, and where the samples begin."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import zip_longest

from ecgqlib._errors import ECGError
from ecgqlib._readers import limits
from ecgqlib._readers.raw import Channel
from ecgqlib._readers.tables import dialect, headings
from ecgqlib._readers.tables.cells import VALUES, Kind, count_values, kind_of
from ecgqlib._readers.tables.text import Line, Text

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
    titles: tuple[str, ...] = ()  # may hold a name or a birth date: never quote them
    on_its_side: bool = False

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
        return _turned(text, rows, long.index(True))
    return _upright(text, rows, separator)


def _upright(text: Text, rows: list[_Row], separator: str) -> Layout:
    sample = [row for row in rows if count_values(row)][-_SAMPLE_ROWS:]
    limits.check_channels(max(map(len, sample), default=0))
    kinds = _column_kinds(sample)
    start = _first_samples(rows, kinds)
    if _numbers_the_columns(rows[start:]):
        start += 1
        rows[start - 1] = [cell if kind_of(cell) is Kind.WORDS else "" for cell in rows[start - 1]]
        header, used = [headings.parse(cell) for cell in rows[start - 1]], 1
    else:
        header, used = _header(text.head[:start], separator, kinds)
    width = max(len(kinds), len(header))
    return Layout(
        text=text,
        start=text.head[start],
        separator=separator,
        decimal=dialect.find_decimal([c for row in rows[start:] for c in row[:20]], separator),
        kinds=(*kinds, *[Kind.MISSING] * (width - len(kinds))),
        header=(*header, *[Channel(None, None)] * (width - len(header))) if header else (),
        titles=tuple(line.text for line in text.head[: start - used]),
    )


def _turned(text: Text, rows: list[_Row], first: int) -> Layout:
    """Leads saved as rows are written out again as columns."""
    leads = [row for row in rows[first:] if len(row) > _FEWEST_IN_A_ROW or _is_mostly_values(row)]
    limits.check_channels(len(leads))
    limits.check_fits_memory(len(leads) * max(map(len, leads)), "Save it with a column a lead.")
    cells = ([cell.replace("\t", " ").replace('"', "") for cell in row] for row in leads)
    lines = ("\t".join(column) for column in zip_longest(*cells, fillvalue=""))
    turned = Text("\n".join([*lines, ""]).encode())
    layout = _upright(turned, [dialect.split(line.text, "\t") for line in turned.head], "\t")
    titles = tuple(line.text for line in text.head[:first])
    return replace(layout, titles=titles + layout.titles, on_its_side=True)


def _is_whole(text: Text) -> bool:
    last = text.head[-1]
    return not text.content[last.offset + len(last.text.encode()) :].strip(b' \t\n,;|"')


def _is_mostly_values(row: _Row) -> bool:
    kinds = Counter(map(kind_of, row[:: len(row) // 100 + 1]))
    return kinds[Kind.WORDS] < len(row[:: len(row) // 100 + 1]) / 4


def _column_kinds(sample: list[_Row]) -> list[Kind]:
    """What most cells of each column hold. The last rows count, since the first may be titles."""
    sample = sample[len(sample) // 2 :]
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 0
    kinds = []
    for column in list(zip_longest(*sample, fillvalue=""))[:width]:
        counts = Counter(kind for kind in map(kind_of, column) if kind is not Kind.MISSING)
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
        above = rows[start - 1] if start else []
        under_header = len(above) >= len(kinds) and _is_plainly_header(above)
        following = [tally(row) for row in rows[start + 1 : start + _STEADY_ROWS]]
        steady = all(right >= wrong for right, wrong in following)
        whole_row = len(row) > columns[-1] or right > 1
        if (under_header and right >= wrong) or (right > wrong and whole_row and steady):
            while start and _is_a_gap(rows[start - 1]):
                start -= 1
            return start
    raise ECGError(
        "It holds no rows of numbers, so it is not a table of samples or was cut short. "
        "Export the ECG again, with a column a lead and a row a sample."
    )


def _is_plainly_header(row: _Row) -> bool:
    names = [cell for cell in row if cell]
    return not count_values(row) and all(
        headings.is_familiar(name) and not headings.could_name_a_person(name) for name in names
    )


def _is_a_gap(row: _Row) -> bool:
    return all(kind_of(cell) is Kind.MISSING for cell in row) and "-" not in row


def _numbers_the_columns(rows: list[_Row]) -> bool:
    """Whether the first row is a header such as 0,1,2, which pandas writes for an array."""
    labels = rows[0][kind_of(rows[0][0]) is not Kind.NUMBER :]
    counts = any(labels == [str(n + first) for n in range(len(labels))] for first in (0, 1))
    if not counts or len(rows) < 2:
        return False
    has_decimals = any(re.search(r"\d[.,]\d", cell) for cell in rows[1])
    return len(labels) > 3 or (has_decimals and len(labels) > 1) or rows[0][:2] == ["", "0"]


def _header(above: list[Line], separator: str, kinds: list[Kind]) -> tuple[list[Channel], int]:
    """The headings, with the units of a row under them, and how many lines they take."""
    rows = [_heading_cells(line.text, separator, len(kinds)) for line in above[-2:]]
    if len(rows) == 2 and _is_units_row(rows[1]) and _is_header(rows[0], kinds):
        header = []
        for name, cell in zip_longest(*rows, fillvalue=""):
            heading, unit = headings.parse(name), cell.strip("()[]-= ")
            header.append(Channel(heading.name, unit or heading.unit))
        return header, 2
    if rows and _is_header(rows[-1], kinds):
        return [headings.parse(cell) for cell in rows[-1]], 1
    if rows and sum(map(headings.is_familiar, rows[-1])) > 1 and _is_plainly_header(rows[-1]):
        raise ECGError(
            f"Its header names {len(rows[-1])} columns, but its rows have {len(kinds)}. Give each "
            "column one name; if the decimal mark is a comma, part the cells with semicolons."
        )
    return [], 0


def _heading_cells(line: str, separator: str, width: int) -> _Row:
    line = re.sub(r"^(\s*\"?)(?:#+|%|//) *(?=\w)", r"\1", line)  # as numpy.savetxt writes it
    cells = dialect.split(line, separator)
    if separator == dialect.SPACES and len(cells) != width:  # Time (s) Lead II (mV)
        cells = re.findall(r"(?i)(?:(?:lead|elapsed) )?\S+(?: ?[(\[][^)\]]*[)\]])?", line)
    if len(cells) == width - 1 and separator != "," and len(cells) > 1 and line.startswith('"'):
        cells = ["", *cells]  # R leaves out the heading of its row numbers
    return cells


def _is_units_row(row: _Row) -> bool:
    cells = [cell for cell in row if cell.strip("-= ")]
    return not cells or (
        any(map(headings.is_unit, cells))
        and not any(headings.names_signal(Channel(c, None)) for c in cells if c.upper() != "V")
    )


def _is_header(row: _Row, kinds: list[Kind]) -> bool:
    """A title such as a person's name must not be taken for one, because headings are shown."""
    needed = max((column + 1 for column, kind in enumerate(kinds) if kind in VALUES), default=1)
    names = [cell for cell in row if cell]
    familiar = sum(headings.is_familiar(name) and not count_values([name]) for name in names)
    if len(row) < needed or count_values(row) > familiar:
        return False
    if familiar > 1 or (len(row) > 1 and any(headings.names_time(headings.parse(c)) for c in row)):
        return True
    if not all(row[1:]) or len(row) > len(kinds):
        return False
    if len(names) <= 2:
        return not any(map(headings.could_name_a_person, names))
    return bool(familiar) or not any(
        headings.is_personal(name) or re.search(r"\d{4}", name) for name in names
    )
