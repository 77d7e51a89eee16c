"""Which character parts the cells of a table, and which marks the decimals."""

import csv
import re
from itertools import pairwise

from ecgqlib._errors import ECGError
from ecgqlib._files.read.headings import is_familiar
from ecgqlib._files.read.tables.cells import EITHER_WAY, Kind, count_values, kind_of

SPACES = " "
_ONE_COLUMN = ";"  # any separator would do that is not in a number
_SAMPLE_LINES, _SAMPLE_LETTERS = 60, 4000
_RUN_TOGETHER = re.compile(r"(?=.*\d)(?=.*[,;\s])[-+.,;\s\d]+")
_ONE_COMMA = re.compile(r"\s*([+-]?\d{1,18})(?:,(\d{1,30})([eE][+-]?\d+)?)?\s*")


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without quotes, padding or empty cells at the end."""
    if separator == SPACES:
        line = re.sub(r"(?<=\d[-/.]\d\d) (?=\d\d?:)", "T", line.strip()).replace("\t", " ")
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:  # a cell too long to be a number or a heading
        cells = line.split(separator)
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_separator(lines: list[str]) -> str:
    """The first candidate that cuts most rows into values, leaving none run together."""
    if all(len(line) < _SAMPLE_LETTERS for line in lines) and _has_decimal_commas_only(lines):
        return _ONE_COLUMN
    sample = [line[:_SAMPLE_LETTERS] for line in lines if re.search(r"\d", line)][-_SAMPLE_LINES:]
    # A few leads saved as long rows must not be outvoted by the titles above them.
    sample = [line for line in sample if len(re.findall(r"\d+", line)) > 32] or sample
    scores = {
        separator: sum(_cuts_cleanly(line, separator) for line in sample)
        for separator in ("\t", ";", "|", ",", SPACES)
    }
    best = max(scores.values())
    if best <= sum(count_values([line.strip(' "')]) for line in sample if "," not in line) / 2:
        return _ONE_COLUMN
    return next(separator for separator, score in scores.items() if score >= 0.7 * best)


def find_decimal(cells: list[str], separator: str) -> str:
    """The decimal mark of most cells that can be read in only one way."""
    marked = [cell for cell in cells if kind_of(cell) is Kind.NUMBER and re.search("[.,]", cell)]
    telling = [cell for cell in marked if not re.fullmatch(EITHER_WAY, cell)]
    if not telling and separator == ",":
        return "."
    commas = [cell.rfind(",") > cell.rfind(".") for cell in telling or marked]
    return "," if sum(commas) > len(commas) / 2 else "."


def _cuts_cleanly(line: str, separator: str) -> bool:
    if separator not in (line.strip().replace("\t", " ") if separator == SPACES else line):
        return False
    cells = split(line, separator)[:50]
    if separator == "," and any(re.search(r"^[-+\d]+ \d+$", cell) for cell in cells):
        return False  # 0,25 100,5
    if separator == SPACES and len(cells) == 2 and kind_of(line.strip()) is Kind.CLOCK:
        return False
    words = [cell for cell in cells if kind_of(cell) is Kind.WORDS]
    return count_values(cells) > 0 and not any(map(_RUN_TOGETHER.fullmatch, words))


def _has_decimal_commas_only(lines: list[str]) -> bool:
    """Whether rows such as `12,5` are one number each, rather than two."""
    matches = [_ONE_COMMA.fullmatch(line) for line in lines]
    first = next((row for row, match in enumerate(matches) if match and match[2]), None)
    if first is None:
        return False
    others = [line for line, match in zip(lines, matches, strict=True) if not match]
    if any(re.fullmatch(r"[-+.\d\s]+,[-+.,\d\s]+", line) for line in others):
        return False
    pairs = [match for match in matches if match and match[2]]
    if len(pairs) < len(others) / 2 and len(pairs) < 3:
        return False
    above = [line for line, match in zip(lines[:first], matches, strict=False) if not match]
    heading = split(above[-1], ",") if above else []
    if len(heading) == 2 and all(not cell or is_familiar(cell) for cell in heading):
        return False
    wholes, fractions = [match[1] for match in pairs], [match[2] for match in pairs]
    if any(re.match(r"0\d", whole) for whole in wholes) or _mostly_rises(wholes):
        return False
    if "-0" in wholes or any(match[3] or re.match(r"0\d", match[2]) for match in pairs):
        return True
    if len(heading) == 2 and not re.search(r"\d", above[-1]):
        return False
    if len(heading) == 1 and is_familiar(heading[0]):
        return True
    if len(set(fractions)) > 5 and all(len(fraction) == 1 for fraction in fractions):
        return True
    if len(set(fractions)) > 20 and len(pairs) > 200:
        return False  # a tenth of true decimals would have begun with a zero
    raise ECGError(
        "Its rows could be one number with a decimal comma, or two whole numbers. "
        "Add a header line with one name a column, such as ECG or I,II."
    )


def _mostly_rises(wholes: list[str]) -> bool:
    rises = [int(before) < int(after) for before, after in pairwise(wholes)]
    return len(rises) > 2 and sum(rises) > 0.9 * len(rises)
