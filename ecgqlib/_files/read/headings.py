"""What the heading of a column or an array says: a name, a unit, a time or a count of rows."""

import re

from ecgqlib._files.read import channels
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import STANDARD_LEADS, standard_name

_SECONDS = {
    r"s|secs?|seconds?|sek|sekunden|secondes|segundos": 1.0,
    r"ms|msecs?|millis|millise[ck]\w+": 1e-3,
    r"[uμ]s|[uμ]secs?|micros|mi[ck]rose[ck]\w+": 1e-6,
    r"ns|nanos|nanose[ck]\w+": 1e-9,
    r"min|minutes?": 60.0,
    r"h|hours?": 3600.0,
}
_TIME = re.compile(
    r"^t$|\b(?:(?:date|unix)?time(?:stamps?|s)?|elapsed|clock|epoch|(?:uhr)?zeit(?:stempel)?"
    r"|temps|tiempo|tempo|tijd|tid|czas|время)\b"
)
_INDEX = re.compile(
    r"#|n|no|nr|idx|index|row|seq|nseq|counter|frame|unnamed \d+"
    r"|samples?(?: (?:#|no|nr|num|number|index|id|count|interval))?"
)
_PERSONAL = re.compile(
    r"\b(?:(?:sur|first|last|vor|nach)?name|nom|nombre|patient\w*|subject|\w*birth\w*|born|dob"
    r"|geb\w*|naissance|nacimiento)\b"
)
_BRACKETED = re.compile(r"(.*?)[\s_]*[(\[]([^()\[\]]*)[)\]]")
_SUFFIXED = re.compile(r"(.+?)(?:[\s_]in)?[\s_/,.-]+([^\W\d_]+)")
_LONGEST = 200


def parse(heading: str) -> Channel:
    """`II (uV)`, `II_uV` and `II / uV` all give the name II and the unit uV."""
    heading = re.sub(
        r"(?i)^e[ck]g(?![a-z])", lambda word: word[0].upper(), heading[:_LONGEST].strip()
    )
    if is_unit(heading) and heading.upper() != "V" and not heading[0].isdigit():
        return Channel(None, heading.strip("()[]"))
    if match := _BRACKETED.fullmatch(heading):
        name, inside = match[1], match[2].strip()
        if is_unit(inside.replace(" ", "")):
            return Channel(name or None, inside.replace(" ", ""))
        if channels.is_named_as_ecg(Channel(inside, None)):
            return Channel(inside, None)  # ECG (lead II)
        return Channel(name or None, inside or None)
    match = _SUFFIXED.fullmatch(heading)
    if match and is_unit(match[2]) and not re.fullmatch(r"(?i)(lead|ecg|ekg)\WV", heading):
        return Channel(match[1], match[2])
    return Channel(heading or None, None)


def is_unit(cell: str) -> bool:
    return millivolts_in(cell) is not None or seconds_in(cell) is not None


def seconds_in(unit: str | None) -> float | None:
    word = (unit or "").strip(" ()[]").lower()
    return next((size for names, size in _SECONDS.items() if re.fullmatch(names, word)), None)


def names_time(heading: Channel) -> bool:
    if heading.name is None:
        return seconds_in(heading.unit) is not None
    return bool(_TIME.search(_words(heading.name)))


def time_unit_s(heading: Channel) -> float | None:
    """From the unit, or from the end of a name such as `TimeMs`."""
    return seconds_in(heading.unit or _words(heading.name or "").rpartition(" ")[2])


def names_index(heading: Channel) -> bool:
    return bool(_INDEX.fullmatch(_words(heading.name or "")))


def names_signal(heading: Channel) -> bool:
    return channels.is_named_as_ecg(heading) or millivolts_in(heading.unit) is not None


def is_personal(cell: str) -> bool:
    return bool(_PERSONAL.search(_words(cell)))


def is_familiar(cell: str) -> bool:
    """Whether tables of signals commonly have this heading."""
    heading = parse(cell)
    return bool(cell) and (
        names_time(heading)
        or names_index(heading)
        or names_signal(heading)
        or channels.is_something_else(heading)
        or channels.says_nothing(heading)
    )


def could_name_a_person(cell: str) -> bool:
    """Whether it has a personal key, a date, or a word that no heading is known to have."""
    if is_personal(cell) or re.search(r"\d{4}|\d[-/.]\d+[-/.]\d", cell):
        return True
    heading = parse(cell)
    name = heading.name or ""
    is_known = standard_name(name) in STANDARD_LEADS or channels.is_something_else(heading)
    if is_known or re.fullmatch("[a-z]+", name):
        return False
    words = re.findall(r"[^\W_]+", re.sub(r"(?i)filtered|clean(?:ed)?", "", name))
    if heading.unit and len(words) == 1:
        return False
    return not all(is_familiar(word) or len(word) == 1 for word in words)


def is_safe_to_show(name: str) -> bool:
    """A name that signals commonly have, with no other word in it."""
    is_plain = names_signal(parse(name)) or not re.search(r"[\s_][^\d(]", name)
    has_aside = "(" in name and not is_unit(parse(name).unit or "mV")
    return is_plain and not has_aside and is_familiar(name) and not could_name_a_person(name)


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_LONGEST])
    return " ".join(re.findall(r"[^\W_]+|#", spaced.lower()))
