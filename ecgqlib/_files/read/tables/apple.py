"""Read the export of an Apple Watch: titles with a key and a value, then one sample a line.

The keys are in the phone's language, so each value is known by its form or by its place.
The last two titles give the lead and the unit:

    Device,"Watch5,1"
    Sample Rate,512.414 hertz
    Lead,Lead I
    Unit,µV
"""

import re
from typing import NamedTuple

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables import dialect
from ecgqlib._files.read.tables.assemble import assemble
from ecgqlib._files.read.tables.body import read_table
from ecgqlib._files.read.tables.cells import Kind, kind_of
from ecgqlib._files.read.tables.layout import Layout
from ecgqlib._files.read.tables.text import Line, Text
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import STANDARD_LEADS, standard_name

_FEWEST_TITLES = 3
_MOST_TITLES = 30
_PADDING = ' \t,;"'
_DEVICE = re.compile(r"Watch\d+[,;\t]\d")  # Watch5,1
_RATE = re.compile(r"(\d{3,4}(?:[.,]\d+)?) ?[^\W\d][^\d]*")  # 512,414 Hertz, in any language
_ENDS_IN_HERTZ = re.compile(r"(?i)\d ?hertz$")
_MICROVOLT_WORDS = ("мкв", "微伏", "マイクロボルト")  # Russian, Chinese and Japanese


class _Title(NamedTuple):
    """One line above the samples."""

    key: str
    value: str


def is_export(text: Text) -> bool:
    """Tell whether the titles name a watch, or give a rate in "hertz" and end with a unit."""
    titles = _read_titles(text)
    if not _FEWEST_TITLES <= len(titles) <= _MOST_TITLES:
        return False
    if any(_DEVICE.search(title.value) for title in titles):
        return True
    says_hertz = any(_ENDS_IN_HERTZ.search(title.value) for title in titles)
    # A last line such as "time,mV" is the header of an ordinary table.
    ends_with_unit = _find_unit(titles) is not None and not headings.is_familiar(titles[-1].key)
    return says_hertz and ends_with_unit


def to_raw(text: Text) -> Raw:
    """Read the one lead of an export."""
    titles = _read_titles(text)
    sample_lines = text.head[len(titles) :]
    if not sample_lines:
        raise ECGError("It is an Apple Watch export with no samples. Export the ECG again.")
    samples = [line.text.strip(_PADDING) for line in sample_lines]
    layout = Layout(
        text=text,
        first_line=sample_lines[0],
        separator=_find_separator(sample_lines[0]),
        decimal_mark=dialect.find_decimal_mark(samples, separator=";"),
        kinds=(Kind.NUMBER,),
    )
    lead = standard_name(titles[-2].value)
    if lead not in STANDARD_LEADS:
        lead = "I"  # the only lead that a watch records
    channel = Channel(lead, _find_unit(titles))
    return assemble(read_table(layout), {0: channel}, _find_rate_hz(titles))


def _read_titles(text: Text) -> list[_Title]:
    """Split each line above the first lone number into a key and a value."""
    titles = []
    for line in text.head:
        stripped = line.text.strip(_PADDING)
        if kind_of(stripped) is Kind.NUMBER:
            break
        parts = re.split(r"[,;\t]", stripped, maxsplit=1)
        value = parts[1].strip(_PADDING) if len(parts) == 2 else ""
        titles.append(_Title(parts[0], value))
    return titles


def _find_unit(titles: list[_Title]) -> str | None:
    """Give the value of the last title, if it is a unit of voltage."""
    unit = titles[-1].value
    if unit.lower() in _MICROVOLT_WORDS:
        return "uV"
    return None if millivolts_in(unit) is None else unit


def _find_rate_hz(titles: list[_Title]) -> float | None:
    """Give the last value that has the form of a rate."""
    for title in reversed(titles):
        if match := _RATE.fullmatch(title.value):
            return float(match[1].replace(",", "."))
    return None


def _find_separator(sample_line: Line) -> str:
    """Find the separator after each sample. It is there if a spreadsheet added an empty cell."""
    last_character = sample_line.text.rstrip(' "')[-1]
    if last_character in (",", "\t"):
        return last_character
    return ";"  # this also suits lines with no separator, which may have decimal commas
