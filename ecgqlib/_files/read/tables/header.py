"""Find the header just above the samples, and read the name and the unit of each column."""

import re
from itertools import zip_longest

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.tables import titles
from ecgqlib._files.read.tables.cells import (
    SPACES,
    Kind,
    Row,
    cells_needed,
    has_values,
    kind_of,
    split_line,
)
from ecgqlib._files.read.tables.text import Line

_COMMENT_MARK = re.compile(r"^(\s*\"?)(?:#+|%|//) *(?=\w)")  # numpy.savetxt writes "# time,II"
# One heading in a line such as "Time (s) Lead II (mV)", where spaces also separate the cells.
_HEADING_WITH_SPACES = re.compile(
    r"(?i)(?:(?:lead|elapsed) )?\S+"  # the name
    r"(?: ?[(\[][^)\]]*[)\]])?"  # a unit in brackets
)
_TIME_OF_DAY = re.compile(r"\d:\d\d")
_YEAR = re.compile(r"\d{4}")


def find_header(
    lines_above: list[Line], separator: str, kinds: list[Kind]
) -> tuple[list[Channel], list[Line]]:
    """Divide the lines above the samples into the headings and the title lines.

    The header is the last line, or the last but one if a row of units is under it.
    """
    candidates = [line for line in lines_above if not titles.is_never_a_header(line.text)][-2:]
    if not candidates:
        return [], lines_above
    rows = [_split_header(line.text, separator, len(kinds)) for line in candidates]
    last_row = rows[-1]

    if len(rows) == 2 and is_units_row(last_row) and _is_header(rows[0], kinds):
        title_lines = [line for line in lines_above if line not in candidates]
        return _headings_with_units(rows[0], last_row), title_lines
    if _is_header(last_row, kinds):
        title_lines = [line for line in lines_above if line != candidates[-1]]
        return [headings.parse(cell) for cell in last_row], title_lines
    if _count_familiar(last_row) > 1 and is_clearly_header(last_row):
        raise ECGError(
            f"Its header names {len(last_row)} columns, but its rows have {len(kinds)}. Give each "
            "column one name; if the decimal mark is a comma, part the cells with semicolons."
        )
    return [], lines_above


def is_clearly_header(row: Row) -> bool:
    """Tell whether a row holds only familiar headings, none of which could name a person."""
    if has_values(row):
        return False
    names = [cell for cell in row if cell]
    return all(
        headings.is_familiar(name) and not headings.could_name_a_person(name) for name in names
    )


def is_units_row(row: Row) -> bool:
    """Tell whether a row holds units, as `s,mV,mV` does, or only dashes."""
    cells = [cell for cell in row if cell.strip("-= ")]
    if not cells:
        return True
    has_unit = any(headings.is_unit(cell) and not cell[0].isdigit() for cell in cells)
    # V is both a lead and a unit, and here it counts as the unit.
    has_lead = any(
        headings.names_signal(Channel(cell, None)) for cell in cells if cell.upper() != "V"
    )
    return has_unit and not has_lead


def starts_with_column_numbers(rows: list[Row]) -> bool:
    """Tell whether the first row is a header such as `0,1,2`, which pandas writes for an array."""
    numbers = rows[0]
    if not numbers:
        return False
    if kind_of(numbers[0]) is not Kind.NUMBER:
        numbers = numbers[1:]  # without the heading of the index
    from_zero = [str(number) for number in range(len(numbers))]
    from_one = [str(number + 1) for number in range(len(numbers))]
    if numbers not in (from_zero, from_one) or len(rows) < 2:
        return False

    # A few such numbers could be samples by chance, so they need another sign.
    if len(numbers) > 3:
        return True
    has_decimals_below = any(re.search(r"\d[.,]\d", cell) for cell in rows[1])
    has_unnamed_index = rows[0][:2] == ["", "0"]
    return (has_decimals_below and len(numbers) > 1) or has_unnamed_index


def read_column_numbers(row: Row) -> list[Channel]:
    """Read a header of column numbers. A number is no name, so only words are kept."""
    return [headings.parse(cell if kind_of(cell) is Kind.WORDS else "") for cell in row]


def _split_header(line: str, separator: str, width: int) -> Row:
    """Split a line that may be the header of `width` columns."""
    line = _COMMENT_MARK.sub(r"\1", line)
    cells = split_line(line, separator)
    lacks_one_cell = len(cells) > 1 and len(cells) == width - 1
    if lacks_one_cell and separator != "," and line.startswith('"'):
        return ["", *cells]  # R leaves out the heading of its row numbers
    if separator == SPACES and len(cells) != width:
        return _HEADING_WITH_SPACES.findall(line)
    return cells


def _headings_with_units(header_row: Row, units_row: Row) -> list[Channel]:
    """Read a header, and take each unit from the row under it if that has one."""
    channels = []
    for heading_cell, unit_cell in zip_longest(header_row, units_row, fillvalue=""):
        heading = headings.parse(heading_cell)
        unit = unit_cell.strip("()[]-= ")
        channels.append(Channel(heading.name, unit or heading.unit))
    return channels


def _is_header(row: Row, kinds: list[Kind]) -> bool:
    """Tell whether a row is the header of columns of these kinds.

    Headings are shown to the user, so a title such as a person's name must not pass for one.
    """
    if len(row) < cells_needed(kinds):
        return False
    if has_values(row) or any(_TIME_OF_DAY.search(cell) for cell in row):
        return False
    familiar_count = _count_familiar(row)
    if familiar_count > 1:
        return True
    if len(row) > 1 and any(headings.names_time(headings.parse(cell)) for cell in row):
        return True

    # The headings are unfamiliar. So they must fit the columns, and must not look personal.
    if "" in row[1:] or len(row) > len(kinds):
        return False
    names = [cell for cell in row if cell]
    if len(names) <= 2:
        return not any(headings.could_name_a_person(name) for name in names)
    if familiar_count == 1:
        return True
    return not any(headings.is_personal(name) or _YEAR.search(name) for name in names)


def _count_familiar(row: Row) -> int:
    """Count the cells that hold a heading which tables of signals commonly have."""
    return sum(headings.is_familiar(cell) for cell in row)
