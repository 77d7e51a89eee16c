"""What the heading of a column or an array says: a name, a unit, a time or a count of rows."""

import re

from ecgqlib._files.read import channels
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import STANDARD_LEADS, standard_name

# The spellings of each unit of time, and its length in seconds.
_TIME_UNITS_S = {
    r"s|secs?|seconds?|sek|sekunden|secondes|segundos": 1.0,
    r"ms|msecs?|millis|millise[ck]\w+": 1e-3,
    r"[uμ]s|[uμ]secs?|micros|mi[ck]rose[ck]\w+": 1e-6,
    r"ns|nanos|nanose[ck]\w+": 1e-9,
    r"min|minutes?": 60.0,
    r"h|hours?": 3600.0,
}
# These three are matched against the result of `_words`, and know several languages.
_TIME_NAME = re.compile(
    r"^t$|\b(?:(?:date|unix)?time(?:stamps?|s)?|elapsed|clock|epoch|(?:uhr)?zeit(?:stempel)?"
    r"|temps|tiempo|tempo|tijd|tid|czas|время)\b"
)
_INDEX_NAME = re.compile(
    r"#|n|no|nr|idx|index|row|seq|nseq|counter|frame|unnamed \d+"
    r"|samples?(?: (?:#|no|nr|num|number|index|id|count|interval))?"
)
_PERSONAL_WORD = re.compile(
    r"\b(?:(?:sur|first|last|vor|nach)?name|nom|nombre|patient\w*|subject|\w*birth\w*|born|dob"
    r"|geb\w*|naissance|nacimiento)\b"
)

_ECG_AT_START = re.compile(r"(?i)^e[ck]g(?![a-z])")
_NAME_AND_BRACKETS = re.compile(r"(.*?)[\s_]*[(\[]([^()\[\]]*)[)\]]")  # II (uV), II [uV]
_NAME_AND_LAST_WORD = re.compile(r"(.+?)(?:[\s_]in)?[\s_/,.-]+([^\W\d_]+)")  # II_uV, II in uV
_LEAD_V = re.compile(r"(?i)(lead|ecg|ekg)\WV")  # this V is a chest lead, and not volts
_YEAR_OR_DATE = re.compile(r"\d{4}|\d[-/.]\d+[-/.]\d")
_PROCESSING_WORD = re.compile(r"(?i)filtered|clean(?:ed)?")
_SECOND_WORD = re.compile(r"[\s_][^\d(]")  # but not a number or a bracket
_LONGEST_HEADING = 200  # characters


def parse(heading: str) -> Channel:
    """Split a heading into a name and a unit. `II (uV)`, `II_uV` and `II / uV` give the same."""
    heading = heading[:_LONGEST_HEADING].strip()
    heading = _ECG_AT_START.sub(lambda word: word[0].upper(), heading)
    # `V` alone is a chest lead, and a heading such as `5V` is a name too.
    if is_unit(heading) and heading.upper() != "V" and not heading[0].isdigit():
        return Channel(name=None, unit=heading.strip("()[]"))
    if match := _NAME_AND_BRACKETS.fullmatch(heading):
        return _parse_with_brackets(before=match[1], inside=match[2].strip())
    match = _NAME_AND_LAST_WORD.fullmatch(heading)
    if match and is_unit(match[2]) and not _LEAD_V.fullmatch(heading):
        return Channel(name=match[1], unit=match[2])
    return Channel(name=heading or None, unit=None)


def is_unit(cell: str) -> bool:
    """Tell whether a text is a unit of voltage or of time."""
    return millivolts_in(cell) is not None or seconds_in(cell) is not None


def seconds_in(unit: str | None) -> float | None:
    """Give the length of a unit such as `ms` in seconds, or None if it is not a unit of time."""
    word = (unit or "").strip(" ()[]").lower()
    for spellings, length_s in _TIME_UNITS_S.items():
        if re.fullmatch(spellings, word):
            return length_s
    return None


def names_time(heading: Channel) -> bool:
    """Tell whether a heading has a word for time, or is only a unit of time."""
    if heading.name is None:
        return seconds_in(heading.unit) is not None
    return bool(_TIME_NAME.search(_words(heading.name)))


def time_unit_s(heading: Channel) -> float | None:
    """Give a heading's unit of time in seconds. It may be the end of a name, as in `TimeMs`."""
    if heading.unit:
        return seconds_in(heading.unit)
    last_word = _words(heading.name or "").split(" ")[-1]
    return seconds_in(last_word)


def names_index(heading: Channel) -> bool:
    """Tell whether a heading is that of a column which counts the rows."""
    return bool(_INDEX_NAME.fullmatch(_words(heading.name or "")))


def names_signal(heading: Channel) -> bool:
    """Tell whether a heading names an ECG, or has a unit of voltage."""
    return channels.is_named_as_ecg(heading) or millivolts_in(heading.unit) is not None


def is_personal(cell: str) -> bool:
    """Tell whether a text has a word that introduces personal details, such as `Name` or `DOB`."""
    return bool(_PERSONAL_WORD.search(_words(cell)))


def is_familiar(cell: str) -> bool:
    """Tell whether tables of signals commonly have this heading."""
    if not cell:
        return False
    heading = parse(cell)
    return (
        names_time(heading)
        or names_index(heading)
        or names_signal(heading)
        or channels.is_something_else(heading)
        or channels.says_nothing(heading)
    )


def could_name_a_person(cell: str) -> bool:
    """Tell whether a text has a personal word, a date, or a word that headings do not have."""
    if is_personal(cell) or _YEAR_OR_DATE.search(cell):
        return True
    heading = parse(cell)
    name = heading.name or ""
    is_known_signal = standard_name(name) in STANDARD_LEADS or channels.is_something_else(heading)
    is_one_lower_case_word = bool(re.fullmatch("[a-z]+", name))
    if is_known_signal or is_one_lower_case_word:
        return False
    words = re.findall(r"[^\W_]+", _PROCESSING_WORD.sub("", name))
    if heading.unit and len(words) == 1:
        return False
    return any(len(word) > 1 and not is_familiar(word) for word in words)


def is_safe_to_show(name: str) -> bool:
    """Tell whether this is a name that signals commonly have, with no other word in it."""
    heading = parse(name)
    if _SECOND_WORD.search(name) and not names_signal(heading):
        return False
    if "(" in name and heading.unit and not is_unit(heading.unit):  # a remark, as in `ECG (Doe)`
        return False
    return is_familiar(name) and not could_name_a_person(name)


def _parse_with_brackets(before: str, inside: str) -> Channel:
    """Parse a heading that ends in brackets. They may hold a unit, or the name of the lead."""
    without_spaces = inside.replace(" ", "")
    if is_unit(without_spaces):
        return Channel(name=before or None, unit=without_spaces)
    lead = Channel(name=inside, unit=None)
    if channels.is_named_as_ecg(lead):  # as in `ECG (lead II)`
        return lead
    return Channel(name=before or None, unit=inside or None)


def _words(name: str) -> str:
    """Split a name into words in lower case. `TimeMs` and `time_ms` both give `time ms`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_LONGEST_HEADING])
    return " ".join(re.findall(r"[^\W_]+|#", spaced.lower()))
