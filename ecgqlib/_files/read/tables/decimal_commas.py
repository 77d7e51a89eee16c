"""Decide whether a row such as `12,5` is one number with a decimal comma, or two whole numbers."""

import re
from itertools import pairwise

from ecgqlib._errors import ECGError
from ecgqlib._files.read.headings import is_familiar
from ecgqlib._files.read.tables.cells import split_line

# A line that could be one number: 12 or 12,5 or 1,25e1
_ONE_NUMBER = re.compile(
    r"\s*(?P<left>[+-]?\d{1,18})(?:,(?P<right>\d{1,30})(?P<exponent>[eE][+-]?\d+)?)?\s*"
)
_SEVERAL_NUMBERS = re.compile(r"[-+.\d\s]+,[-+.,\d\s]+")  # 12,-5 or 0.1,0.2 or 1,2,3
_LEADING_ZERO = re.compile(r"0\d")  # as in 05; a whole number is not written so
_COUNTER_SHARE = 0.9  # numbers that rise in more than this share of the rows are times or counts


def is_one_column_with_decimal_commas(lines: list[str]) -> bool:
    """Tell whether each row is one number with a decimal comma. Refuse if nothing tells."""
    pairs: list[re.Match[str]] = []  # the lines that have digits on both sides of one comma
    other_lines = []  # the lines that cannot be one number
    header_line = ""  # the last of those above the first pair
    for line in lines:
        match = _ONE_NUMBER.fullmatch(line)
        if match is None:
            other_lines.append(line)
            if not pairs:
                header_line = line
        elif match["right"]:
            pairs.append(match)

    if not pairs or any(_SEVERAL_NUMBERS.fullmatch(line) for line in other_lines):
        return False
    if len(pairs) < 3 and len(pairs) < len(other_lines) / 2:
        return False
    return _pairs_are_decimals(pairs, header_line)


def _pairs_are_decimals(pairs: list[re.Match[str]], header_line: str) -> bool:
    """Look for signs of one reading or the other, the strongest signs first."""
    header = split_line(header_line, ",")
    lefts = [pair["left"] for pair in pairs]
    rights = [pair["right"] for pair in pairs]

    # Strong signs of two columns.
    if len(header) == 2 and all(not cell or is_familiar(cell) for cell in header):
        return False
    if any(_LEADING_ZERO.match(left) for left in lefts) or _mostly_rises(lefts):
        return False

    # Only decimals are written as -0,5 or 1,25e1 or 12,05.
    if "-0" in lefts or any(pair["exponent"] for pair in pairs):
        return True
    if any(_LEADING_ZERO.match(right) for right in rights):
        return True

    # Weaker signs, from the header and from the digits on the right.
    if len(header) == 2 and not re.search(r"\d", header_line):
        return False
    if len(header) == 1 and is_familiar(header[0]):
        return True
    different_rights = len(set(rights))
    if different_rights > 5 and all(len(right) == 1 for right in rights):
        return True
    if different_rights > 20 and len(pairs) > 200:
        return False  # among so many true decimals, a tenth would have begun with a zero
    raise ECGError(
        "Its rows could be one number with a decimal comma, or two whole numbers. "
        "Add a header line with one name a column, such as ECG or I,II."
    )


def _mostly_rises(whole_numbers: list[str]) -> bool:
    rises = [int(before) < int(after) for before, after in pairwise(whole_numbers)]
    return len(rises) > 2 and sum(rises) > _COUNTER_SHARE * len(rises)
