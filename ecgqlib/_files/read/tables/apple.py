"""The Apple Watch export: lines of key and value, then one sample a line.

The keys follow the phone's language, so the values are known by their shape and their place.
"""

import re

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables import dialect, gaps
from ecgqlib._files.read.tables.body import read_table
from ecgqlib._files.read.tables.cells import Kind, kind_of
from ecgqlib._files.read.tables.layout import Layout
from ecgqlib._files.read.tables.text import Text
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._leads import STANDARD_LEADS, standard_name

_MOST_TITLES = 30
_PADDING = ' \t,;"'
_DEVICE = re.compile(r"Watch\d+[,;\t]\d")
_RATE = re.compile(r"(\d{3,4}(?:[.,]\d+)?) ?[^\W\d][^\d]*")  # 512,414 Hertz
_MICROVOLTS = ("мкв", "微伏", "マイクロボルト")


def to_raw(text: Text) -> Raw | None:
    """None for any other table."""
    lines = [line.text.strip(_PADDING) for line in text.head]
    count = [*map(kind_of, lines), Kind.NUMBER].index(Kind.NUMBER)  # of the titles
    if not 3 <= count <= _MOST_TITLES:
        return None
    pairs = [[*re.split(r"[,;\t]", line, maxsplit=1), ""] for line in lines[:count]]
    values = [pair[1].strip(_PADDING) for pair in pairs]
    rates = [match[1] for value in values if (match := _RATE.fullmatch(value))]
    unit = "uV" if values[-1].lower() in _MICROVOLTS else values[-1]
    is_watch = any(map(_DEVICE.search, values))
    has_unit = millivolts_in(unit) is not None and not headings.is_familiar(pairs[-1][0])
    says_hertz = any(re.search(r"(?i)\d ?hertz$", value) for value in values)
    if not is_watch and not (says_hertz and has_unit):
        return None
    if count == len(lines):
        raise ECGError("It is an Apple Watch export with no samples. Export the ECG again.")
    padding = text.head[count].text.rstrip(' "')[-1]  # a spreadsheet adds an empty cell
    layout = Layout(
        text=text,
        start=text.head[count],
        separator=padding if padding in ",\t" else ";",
        decimal=dialect.find_decimal(lines[count:], ";"),
        kinds=(Kind.NUMBER,),
    )
    lead = standard_name(values[-2])
    channel = Channel(
        lead if lead in STANDARD_LEADS else "I",  # the only lead that a watch records
        unit if millivolts_in(unit) else None,
    )
    fs = float(rates[-1].replace(",", ".")) if rates else None
    return gaps.assemble(read_table(layout), {0: channel}, fs)
