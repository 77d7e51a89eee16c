"""Read what the title lines above a table state: the rate, and the channels' names and units.

A title is either a setting or free text. A setting is `key = values`, with any of the usual marks
in place of `=`. Only the rate, the names and the units are kept, because the rest may describe
the patient. `title_rate.py` finds the rate.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from ecgqlib._files.read import headings
from ecgqlib._files.read.tables.text import Line
from ecgqlib._files.read.tables.title_rate import PUNCTUATION, find_stated_rate
from ecgqlib._files.read.units import millivolts_in

# Only so many characters of a line are read. A setting may be longer, as it lists the channels.
_LONGEST_TITLE = 500
_LONGEST_SETTING = 10_000

_SETTING = re.compile(
    r"\W*(?P<key>[^\W\d][\w ./-]{0,40}?(?:\([^)]*\))?)"  # a few words, maybe with brackets
    r"[\"\s]*(?P<mark>:?=|:|[,;\t])"
    r"(?P<values>.*)"
)
_NAMES_KEY = re.compile(r"(?:channel|signal|lead|column|label)s?(?: ?(?:title|name|label)s?)?")
_CERTAIN_NAMES_KEY = re.compile(r"channel ?(?:title|name)s?")
_UNITS_KEY = re.compile(r"(?:channel ?)?units? ?(?:names?)?")
_AMPLIFIER_KEY = re.compile(r"(?i)gain|range|resolution|sensitivity|offset|(?:top|bottom)value")
_NUMBER_OR_STAR = re.compile(r"\b\d|\*")  # LabChart writes * for a value that is not set
_DIVIDER = re.compile(r"[\W_]*[-=*_~#]{3}[\W_]*")  # ------
_SAMPLE_COUNTS = re.compile(r"\W*(?:\d+ samples\W*)+")  # 1500 samples, 1500 samples
_CHANNEL_COUNT = re.compile(r"(\d{1,4}) channels?\W*")

# A word that stands where a unit might. The next three patterns are for lower-case text.
_POSSIBLE_UNIT = re.compile(
    rf"(?:\b(?:units?|einheit|unit[éà]|unidad)(?:{PUNCTUATION}|\s+are\s+)"  # after "unit:"
    r"|\bin |[(\[]|^\W*|hz\W+)"  # or after "in", a bracket, the start of the line or a rate
    r"([^\W\d_]+)\b(?!/)"  # the word itself, unless it is part of a ratio such as mv/s
)
_CLEARLY_VOLTS = re.compile(r"(?:units?|\bin)\W+v\b")
_SIZE_OF_A_COUNT = re.compile(rf"\W*units?{PUNCTUATION}(\d+(?:\.\d+)? ?[mμun]v)\W*")  # 4.88 uv


@dataclass(frozen=True)
class Titles:
    """What the title lines of a table state."""

    line_count: int = 0
    fs: float | None = None
    unit: str | None = None  # one for all the channels
    names: list[str] = field(default_factory=list)  # one for each channel
    units: list[str] = field(default_factory=list)  # one for each channel
    from_acqknowledge: bool = False  # that program adds a row with each channel's sample count


class _Setting(NamedTuple):
    """A title such as `Units = mV, mV`, in its three parts. For free text, all are empty."""

    key: str  # in lower case
    mark: str
    values: list[str]


def read_titles(lines: Sequence[Line]) -> Titles:
    """Collect the rate, the names and the units that the title lines state."""
    names, units = _read_acqknowledge_channels(lines)
    from_acqknowledge = bool(names)
    for line in lines:
        setting = _parse_setting(line.text)
        # The key "channel" may come once for each channel. Of other keys, the first counts.
        if _NAMES_KEY.fullmatch(setting.key) and (not names or setting.key == "channel"):
            names = _add_names(names, setting)
        elif _states_units(setting):
            units = _replace_units(units, setting)
        elif not units and _states_ranges(setting, channel_count=len(names)):
            units = [value.rpartition(" ")[2] for value in setting.values]  # "2.000 mV" gives mV

    texts = [line.text[:_LONGEST_TITLE].lower() for line in lines]
    units_differ = len(set(units)) > 1
    return Titles(
        line_count=len(lines),
        fs=find_stated_rate(texts),
        unit=None if units_differ else _find_common_unit(texts),
        names=names,
        units=units,
        from_acqknowledge=from_acqknowledge,
    )


def is_never_a_header(line: str) -> bool:
    """Tell whether a line is clearly a setting, a divider, or a row of sample counts."""
    key, mark, values = _parse_setting(line)
    if mark in ("=", ":="):
        return True
    if mark == ":" and (len(values) == 1 or _NAMES_KEY.fullmatch(key) or _UNITS_KEY.fullmatch(key)):
        return True
    if _AMPLIFIER_KEY.match(line) and _NUMBER_OR_STAR.search(line):
        return True
    start = line[:_LONGEST_TITLE]
    return bool(_DIVIDER.fullmatch(start) or _SAMPLE_COUNTS.fullmatch(start))


def _parse_setting(line: str) -> _Setting:
    """Split a title into its key, its mark and its values."""
    match = _SETTING.fullmatch(line[:_LONGEST_SETTING])
    if match is None:
        return _Setting(key="", mark="", values=[])
    key = match["key"].lower().replace("_", " ").strip()
    listed = match["values"].strip(' \t,;[]"')
    separator = next((separator for separator in "\t;|" if separator in listed), ",")
    values = [value.strip(" \"'") for value in listed.split(separator)]
    return _Setting(key, match["mark"], values)


def _add_names(names: list[str], setting: _Setting) -> list[str]:
    """Add a setting's values to the names. Give an empty list if no name is usable.

    Under a vague key such as `Label`, a value may name the patient or the experiment. So a value
    that is not safe to show becomes an empty name.
    """
    values = setting.values
    if not _CERTAIN_NAMES_KEY.fullmatch(setting.key):
        values = [value if headings.is_safe_to_show(value) else "" for value in values]
    names = [*names, *values]
    return names if any(names) else []


def _states_units(setting: _Setting) -> bool:
    """Tell whether a setting lists the channels' units."""
    if not _UNITS_KEY.fullmatch(setting.key):
        return False
    return any(value == "*" or millivolts_in(value) for value in setting.values)


def _replace_units(units: list[str], setting: _Setting) -> list[str]:
    """Take the units from a setting. In LabChart, `*` keeps the unit of the channel's range."""
    pairs = zip_longest(units, setting.values, fillvalue="")
    return [old_unit if new_unit == "*" else new_unit for old_unit, new_unit in pairs]


def _states_ranges(setting: _Setting, channel_count: int) -> bool:
    """Tell whether a setting lists each channel's range, as LabChart's `Range= 10 V 2 mV` does."""
    return setting.key == "range" and setting.mark == "=" and len(setting.values) == channel_count


def _read_acqknowledge_channels(lines: Sequence[Line]) -> tuple[list[str], list[str]]:
    """Read the names and the units in an export of AcqKnowledge. For others, both are empty.

    It has a line such as `2 msec/sample`, and then one such as `2 channels`. After that, each
    channel has a line with its name and a line with its unit.
    """
    text_by_number = {line.number: line.text.strip(' \t,;"') for line in lines}
    for number, text in text_by_number.items():
        match = _CHANNEL_COUNT.fullmatch(text)
        if match and "/sample" in text_by_number.get(number - 1, ""):
            line_count = 2 * int(match[1])
            below = [text_by_number.get(number + 1 + offset, "") for offset in range(line_count)]
            return below[::2], below[1::2]
    return [], []


def _find_common_unit(lines: list[str]) -> str | None:
    """Find the unit of voltage that lower-case titles name. Give None for none, or for several."""
    units = []
    for line in lines:
        units += _voltage_units_in(line)
    for line in lines:
        if match := _SIZE_OF_A_COUNT.fullmatch(line):
            units.append(match[1])
    sizes_mv = {millivolts_in(unit) for unit in units}
    return units[-1] if len(sizes_mv) == 1 else None


def _voltage_units_in(line: str) -> list[str]:
    """List the units of voltage in one title, unless it is about the amplifier."""
    if _AMPLIFIER_KEY.search(line):
        return []
    units = [word for word in _POSSIBLE_UNIT.findall(line) if millivolts_in(word)]
    if _CLEARLY_VOLTS.search(line):
        return units
    return [unit for unit in units if unit != "v"]  # V is also the name of a lead
