"""Whether the lines just above the samples are a header, and what they call the columns."""

import re
from itertools import zip_longest

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.tables import dialect, titles
from ecgqlib._files.read.tables.cells import VALUES, Kind, count_values, kind_of
from ecgqlib._files.read.tables.text import Line

_Row = list[str]
_MOST_LINES_A_ROW = 9  # which has line breaks in a cell
_A_SLIP = r"(?i)[^\w\s]{0,2}\d[\d.]*[a-z?*#_]{1,3}[\d.]*|err\w*|ovf"


def find_header(
    above: list[Line], separator: str, kinds: list[Kind]
) -> tuple[list[Channel], list[Line]]:
    """The headings, with the units of a row under them, and the other lines, which are titles."""
    lines = [line for line in above if not titles.is_never_a_header(line.text)][-2:]
    rows = [_heading_cells(line.text, separator, len(kinds)) for line in lines]
    if len(rows) == 2 and _is_units_row(rows[1]) and _is_header(rows[0], kinds):
        header = []
        for name, cell in zip_longest(*rows, fillvalue=""):
            heading, unit = headings.parse(name), cell.strip("()[]-= ")
            header.append(Channel(heading.name, unit or heading.unit))
        return header, [line for line in above if line not in lines]
    if rows and _is_header(rows[-1], kinds):
        return [headings.parse(cell) for cell in rows[-1]], [x for x in above if x != lines[-1]]
    if rows and sum(map(headings.is_familiar, rows[-1])) > 1 and is_plainly_header(rows[-1]):
        raise ECGError(
            f"Its header names {len(rows[-1])} columns, but its rows have {len(kinds)}. Give each "
            "column one name; if the decimal mark is a comma, part the cells with semicolons."
        )
    return [], above


def is_plainly_header(row: _Row) -> bool:
    names = [cell for cell in row if cell]
    return not count_values(row) and all(
        headings.is_familiar(name) and not headings.could_name_a_person(name) for name in names
    )


def spoilt_row(above: list[Line], rows: list[_Row], width: int) -> int | None:
    """Which of the lines above the samples is really their first row, with a bad cell in it."""
    if not above or is_plainly_header(rows[len(above) - 1]) or _is_units_row(rows[len(above) - 1]):
        return None
    for at in range(max(len(above) - _MOST_LINES_A_ROW, 1), len(above)):
        names, row, line = rows[at - 1], rows[at], above[at].text
        parsed = map(headings.parse, names)
        is_headed = any(headings.names_signal(each) or headings.names_time(each) for each in parsed)
        is_title = titles.is_never_a_header(line) or re.search(titles.RATE_KEY, line.lower())
        if not is_headed or is_title or count_values(names) or len(names) < max(width, len(row)):
            continue
        is_bad: object = count_values(row) or not any(map(headings.is_familiar, row))
        if len(names) == 1:  # a lone ECG may as well be a title, with another title under it
            is_bad = re.fullmatch(_A_SLIP if names[0] in ("ECG", "EKG") else r"\S+", line.strip())
        if line.count('"') % 2 or (is_bad and at == len(above) - 1 and len(row) >= width - 1):
            return at
    return None


def numbers_the_columns(rows: list[_Row]) -> bool:
    """Whether the first row is a header such as 0,1,2, which pandas writes for an array."""
    labels = rows[0][kind_of(rows[0][0]) is not Kind.NUMBER :]
    counts = any(labels == [str(n + first) for n in range(len(labels))] for first in (0, 1))
    if not counts or len(rows) < 2:
        return False
    has_decimals = any(re.search(r"\d[.,]\d", cell) for cell in rows[1])
    return len(labels) > 3 or (has_decimals and len(labels) > 1) or rows[0][:2] == ["", "0"]


def _heading_cells(line: str, separator: str, width: int) -> _Row:
    line = re.sub(r"^(\s*\"?)(?:#+|%|//) *(?=\w)", r"\1", line)  # as numpy.savetxt writes it
    cells = dialect.split(line, separator)
    if len(cells) == width - 1 > 1 and separator != "," and line.startswith('"'):
        return ["", *cells]  # R leaves out the heading of its row numbers
    if separator == dialect.SPACES and len(cells) != width:  # Time (s) Lead II (mV)
        return re.findall(r"(?i)(?:(?:lead|elapsed) )?\S+(?: ?[(\[][^)\]]*[)\]])?", line)
    return cells


def _is_units_row(row: _Row) -> bool:
    cells = [cell for cell in row if cell.strip("-= ")]
    has_unit = any(headings.is_unit(cell) and not cell[0].isdigit() for cell in cells)
    has_lead = any(headings.names_signal(Channel(c, None)) for c in cells if c.upper() != "V")
    return not cells or (has_unit and not has_lead)


def _is_header(row: _Row, kinds: list[Kind]) -> bool:
    """A title such as a person's name must not be taken for one, because headings are shown."""
    needed = max((column + 1 for column, kind in enumerate(kinds) if kind in VALUES), default=1)
    names = [cell for cell in row if cell]
    familiar = sum(map(headings.is_familiar, names))
    if len(row) < needed or count_values(row) or any(re.search(r"\d:\d\d", c) for c in row):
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
