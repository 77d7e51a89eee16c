"""Find a table's dialect: the character that separates its cells, and its decimal mark."""

import re

from ecgqlib._files.read.tables.cells import (
    AMBIGUOUS_NUMBER,
    SPACES,
    Kind,
    has_values,
    is_value,
    kind_of,
    split_line,
)
from ecgqlib._files.read.tables.decimal_commas import is_one_column_with_decimal_commas

_SEPARATORS = ("\t", ";", "|", ",", SPACES)  # the most preferred first
_ONE_COLUMN = ";"  # the separator of a table with one column; any that is in no number would do
_GOOD_ENOUGH_SHARE = 0.7  # of the best separator's score, for a more preferred one to be taken

# How much of the text a separator is tried on.
_TRIED_LINES = 60
_TRIED_CHARACTERS = 4000  # of each line
_TRIED_CELLS = 50  # of each line
_LONG_LINE_NUMBERS = 32  # a line with more numbers may be a lead that is saved as a row

_JOINED_NUMBERS = re.compile(r"(?=.*\d)(?=.*[,;\s])[-+.,;\s\d]+")  # 0.1;0.2 in one cell
_TWO_WHOLE_NUMBERS = re.compile(r"^[-+\d]+ \d+$")  # 25 100


def find_separator(lines: list[str]) -> str:
    """Find the most preferred separator that splits most lines cleanly into values."""
    are_short = all(len(line) < _TRIED_CHARACTERS for line in lines)
    if are_short and is_one_column_with_decimal_commas(lines):
        return _ONE_COLUMN

    tried = _lines_to_try(lines)
    scores = {}
    for separator in _SEPARATORS:
        scores[separator] = sum(_splits_cleanly(line, separator) for line in tried)
    best_score = max(scores.values())
    lone_values = sum(is_value(line.strip(' "')) for line in tried if "," not in line)
    if best_score <= lone_values / 2:
        return _ONE_COLUMN
    good_enough = _GOOD_ENOUGH_SHARE * best_score
    return next(separator for separator in _SEPARATORS if scores[separator] >= good_enough)


def find_decimal_mark(cells: list[str], separator: str) -> str:
    """Find the decimal mark of most numbers. Ambiguous ones count only if there are no others."""
    with_mark = [cell for cell in cells if kind_of(cell) is Kind.NUMBER and re.search("[.,]", cell)]
    unambiguous = [cell for cell in with_mark if not re.fullmatch(AMBIGUOUS_NUMBER, cell)]
    if not unambiguous and separator == ",":
        return "."
    numbers = unambiguous or with_mark
    with_comma_last = sum(number.rfind(",") > number.rfind(".") for number in numbers)
    return "," if with_comma_last > len(numbers) / 2 else "."


def _lines_to_try(lines: list[str]) -> list[str]:
    """Choose the lines that are most likely to be rows of samples."""
    with_digits = [line[:_TRIED_CHARACTERS] for line in lines if re.search(r"\d", line)]
    last_lines = with_digits[-_TRIED_LINES:]
    # If a few leads are saved as long rows, the many titles above them must not decide.
    long_lines = [line for line in last_lines if len(re.findall(r"\d+", line)) > _LONG_LINE_NUMBERS]
    return long_lines or last_lines


def _splits_cleanly(line: str, separator: str) -> bool:
    """Tell whether a separator splits a line into values, and leaves no two in one cell."""
    searched = line.strip().replace("\t", " ") if separator == SPACES else line
    if separator not in searched:
        return False
    cells = split_line(line, separator)[:_TRIED_CELLS]
    if separator == "," and any(_TWO_WHOLE_NUMBERS.search(cell) for cell in cells):
        return False  # in "0,25 100,5", the commas are decimal marks
    if separator == SPACES and len(cells) == 2 and kind_of(line.strip()) is Kind.CLOCK_TIME:
        return False  # the space is inside one clock time, as in "09:15:00 AM"
    words = [cell for cell in cells if kind_of(cell) is Kind.WORDS]
    return has_values(cells) and not any(_JOINED_NUMBERS.fullmatch(word) for word in words)
