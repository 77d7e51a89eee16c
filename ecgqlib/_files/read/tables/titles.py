"""What the lines above a table state: the rate, and the channels' names and units.

A line is either `key = values`, with any of the usual marks between, or free text. Only those
three things are kept, because the rest may describe the patient.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.tables.text import Line
from ecgqlib._files.read.units import millivolts_in

_PAIR = re.compile(r"\W*([^\W\d][\w ./-]{0,40}?(?:\([^)]*\))?)[\"\s]*(:?=|:|[,;\t])(.*)")
_NAMES_KEY = re.compile(r"(?:channel|signal|lead|column|label)s?(?: ?(?:title|name|label)s?)?")
_UNITS_KEY = re.compile(r"(?:channel ?)?units? ?(?:names?)?")
_OF_THE_AMPLIFIER = re.compile(r"(?i)gain|range|resolution|sensitivity|offset|(?:top|bottom)value")
_RULE = re.compile(r"[\W_]*[-=*_~#]{3}[\W_]*|\W*(?:\d+ samples\W*)+")  # or a row of counts
_CHANNEL_COUNT = re.compile(r"(\d{1,4}) channels?\W*")
RATE_KEY = (
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq[a-z]*)|sampled at|(?<![a-z])(?:fs|srate|sfreq)"
    r"|^\W*(?:rate|frequency)(?=.*hz)|abtast(?:rate|frequenz)|[ée]chantillonnage|muestreo)"
)
_GAP = r"[\s_:=,;|\"'()\[\]]*"
_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)(?![.,]?\d)"
_HERTZ = r"(k?hz|hertz|sps|samples(?:/| per )s[a-z]*)"
_RATE = re.compile(rf"{RATE_KEY}{_GAP}(?:in |of )?{_HERTZ}?{_GAP}{_NUMBER}{_GAP}{_HERTZ}?")
_BARE_RATE = re.compile(rf"{_NUMBER} ?{_HERTZ}")
_INTERVAL = re.compile(
    rf"(?:sampl(?:e|ing)[ _-]?(?:interval|period)|^\W*interval|^(?=.* ?[a-z]+/sample))"
    rf"{_GAP}([mμu]?s)?{_GAP}{_NUMBER}{_GAP}([a-zμ]+)?"
)
# In any other company, as in "low-pass 150 Hz", a frequency is not the sampling rate.
_HARMLESS = re.compile(
    r"ecg|ekg|leads?|i+|at|in|recorded|recording|export|data|signal|units?|[mμu]v|s|seconds"
)
_UNIT = re.compile(
    rf"(?:\b(?:units?|einheit|unit[éà]|unidad)(?:{_GAP}|\s+are\s+)|\bin |[(\[]|^\W*|hz\W+)"
    r"([^\W\d_]+)\b(?!/)"
)
_STEP = re.compile(rf"\W*units?{_GAP}(\d+(?:\.\d+)? ?[mμun]v)\W*")  # Unit: 4.88 uV
_LONGEST = 500


@dataclass(frozen=True)
class Titles:
    lines: int = 0
    fs: float | None = None
    unit: str | None = None  # of every channel
    names: list[str] = field(default_factory=list)  # one a channel, and so are the units
    units: list[str] = field(default_factory=list)
    counts_follow: bool = False  # a row that gives each channel's number of samples


def read(lines: Sequence[Line]) -> Titles:
    names, units = _listed_by_acqknowledge(lines)
    counts_follow = bool(names)
    for key, mark, values in (_pair(line.text) for line in lines):
        if _NAMES_KEY.fullmatch(key) and (not names or key == "channel"):
            # Any other label may be the patient's, or the experiment's.
            is_sure = re.fullmatch("channel ?(?:title|name)s?", key)
            names += [v if is_sure or headings.is_safe_to_show(v) else "" for v in values]
            names *= any(names)
        elif _UNITS_KEY.fullmatch(key) and any(v == "*" or millivolts_in(v) for v in values):
            both = zip_longest(units, values, fillvalue="")
            units = [of_range if own == "*" else own for of_range, own in both]  # as in LabChart
        elif key == "range" and mark == "=" and len(values) == len(names) and not units:
            units = [value.rpartition(" ")[2] for value in values]
    texts = [line.text[:_LONGEST].lower() for line in lines]
    unit = None if len(set(units)) > 1 else _stated_unit(texts)
    return Titles(len(lines), _stated_rate(texts), unit, names, units, counts_follow)


def _pair(line: str) -> tuple[str, str, list[str]]:
    """The key in lower case, the mark after it, and the values; all empty for free text."""
    if not (match := _PAIR.fullmatch(line[: 20 * _LONGEST])):
        return "", "", []
    values = match[3].strip(' \t,;[]"')
    cells = values.split(next((mark for mark in "\t;|" if mark in values), ","))
    return match[1].lower().replace("_", " ").strip(), match[2], [c.strip(" \"'") for c in cells]


def is_never_a_header(line: str) -> bool:
    key, mark, values = _pair(line)
    of_the_amplifier = _OF_THE_AMPLIFIER.match(line) and re.search(r"\b\d|\*", line)
    is_known = len(values) == 1 or _NAMES_KEY.fullmatch(key) or _UNITS_KEY.fullmatch(key)
    is_setting = mark.endswith("=") or (mark == ":" and is_known) or of_the_amplifier
    return bool(is_setting or _RULE.fullmatch(line[:_LONGEST]))


def _listed_by_acqknowledge(lines: Sequence[Line]) -> tuple[list[str], list[str]]:
    """Under `2 channels` come a line with a name and a line with a unit, for each."""
    texts = {line.number: line.text.strip(' \t,;"') for line in lines}
    for number, text in texts.items():
        if (match := _CHANNEL_COUNT.fullmatch(text)) and "/sample" in texts.get(number - 1, ""):
            below = [texts.get(number + 1 + n, "") for n in range(2 * int(match[1]))]
            return below[::2], below[1::2]
    return [], []


def _stated_rate(lines: list[str]) -> float | None:
    rates = set(filter(None, map(_rate, lines)))
    if rates and max(rates) > 1.001 * min(rates):
        raise ECGError(
            f"The lines above its table give two sampling rates, {min(rates):g} and "
            f"{max(rates):g} Hz. Delete the line that does not apply to the ECG."
        )
    return max(rates, default=None)


def _stated_unit(lines: list[str]) -> str | None:
    """None unless just one voltage is named."""
    units = {
        millivolts_in(word): word
        for line in lines
        if not _OF_THE_AMPLIFIER.search(line)
        for word in _UNIT.findall(line)
        if millivolts_in(word) and (word != "v" or re.search(r"(?:units?|\bin)\W+v\b", line))
    }
    units |= {millivolts_in(step[1]): step[1] for step in map(_STEP.fullmatch, lines) if step}
    return units.popitem()[1] if len(units) == 1 else None


def _rate(line: str) -> float | None:
    if match := _RATE.search(line):
        return _hertz(match[2], match[1] or match[3])
    if match := _INTERVAL.search(line):
        unit_s = headings.seconds_in(match[1] or match[3]) or 0
        interval_s = float(match[2].replace(",", ".")) * unit_s
        return float(f"{1 / interval_s:.6g}") if interval_s else None
    if match := _BARE_RATE.search(line):
        rest = re.findall(r"[^\W\d_]+", line.replace(match[0], " "))
        in_a_range = re.search(r"\d\W*[-–/]\W*$", line[: match.start()])
        rate = _hertz(match[1], match[2])
        if rate >= 100 and not in_a_range and all(map(_HARMLESS.fullmatch, rest)):
            return rate
    return None


def _hertz(number: str, unit: str | None) -> float:
    value = float(number.replace(",", "."))
    in_thousands = unit == "khz" or re.fullmatch(r"[1-9][.,]\d{3}", number)  # 1,000 Hz
    return value * 1000 if in_thousands else value
