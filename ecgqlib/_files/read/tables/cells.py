"""What one cell of a table holds."""

import re
from enum import Enum, auto

MISSING = (
    *("", "-", "--", "?", "!", ".", "NA", "na", "N/A", "n/a", "NaN", "nan", "NAN", "-nan", "NaT"),
    *("NULL", "null", "None", "none", "<NA>", "inf", "-inf", "+inf", "Inf", "-Inf", "INF"),
    *("Infinity", "-Infinity", "infinity", "-infinity"),
    *("#N/A", "#NV", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"),
)
PLAIN_NUMBER = r"[+-]?(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
GROUPED_NUMBER = r"[+-]?[1-9][0-9]{0,2}(?:[., '’][0-9]{3})+(?:[.,][0-9]+)?"
EITHER_WAY = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"  # 1,234 may be a thousand or barely one
# An optional date, then [hours:]minutes:seconds, AM or PM, and a zone.
CLOCK = (
    r"^\[?(?:[0-9]+ days?,? |(?:[0-9]{1,4}[-/.]\w{1,3}[-/.][0-9]{1,4}"
    r"|(?:[0-9]{1,2}\.? [A-Za-z]{3,9}\.?|[A-Za-z]{3,9}\.? [0-9]{1,2}),? [0-9]{4})(?:[T_]|,? +))?"
    r"(?:([0-9]{1,3}):)?([0-9]{1,4}):([0-9]{2}(?:[.,][0-9]+|:[0-9]{3})?)"
    r" ?([AaPp][Mm])? ?(?:Z|UTC|[+-][0-9]{2}:?[0-9]{2})?(?: [0-9/]{10})?\]?$"
)
MISSPELT = re.compile(r"[0-9.,]+-|\([0-9.,]+\)")  # 12- or (12), whose column is still of numbers
_NUMBER = re.compile(f"{PLAIN_NUMBER}|{GROUPED_NUMBER}")
_CLOCK = re.compile(CLOCK)


class Kind(Enum):
    MISSING = auto()
    NUMBER = auto()
    CLOCK = auto()
    WORDS = auto()


VALUES = (Kind.NUMBER, Kind.CLOCK)


def kind_of(cell: str) -> Kind:
    if _NUMBER.fullmatch(cell):
        return Kind.NUMBER
    if cell in MISSING:
        return Kind.MISSING
    return Kind.CLOCK if _CLOCK.match(cell) else Kind.WORDS


def count_values(cells: list[str]) -> int:
    return sum(kind_of(cell) in VALUES for cell in cells)
