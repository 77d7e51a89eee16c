"""HL7 annotated ECG (aECG).

A file has series, a series has sets of sequences, and a set has one sequence of times and one
for each lead. Leads that were recorded in turn are in several sets. The library reads only one
set of a file, so each is given to it separately.
"""

import tempfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement

from ecgdatakit.parsing.helpers.xml import parse_xml_root
from ecgdatakit.parsing.parsers.hl7_aecg import HL7aECGParser

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits, strips
from ecgqlib._files.read.headings import seconds_in
from ecgqlib._files.read.raw import Raw
from ecgqlib._files.read.strips import Strip
from ecgqlib._files.read.vendors import carts, own_error_messages

_AVERAGED_BEAT_CODE = "code[@code='REPRESENTATIVE_BEAT']"  # an XPath
_TIME_ORIGIN = datetime(2000, 1, 1)  # any will do, because only differences are used


def open_aecg(path: Path) -> Raw:
    """Open an HL7 aECG file."""
    limits.check_bytes(path.stat().st_size, carts.MOST_MIB, "XML")
    with own_error_messages("HL7 aECG"):
        root = parse_xml_root(path.read_bytes())
        rhythms = _rhythm_series(root)
        taken = _series_of_first_recording(rhythms)
        sequence_sets = []
        for series in taken:
            sequence_sets += series.findall("component/sequenceSet")
        limits.check_channels(len(sequence_sets))
        found = _strips_of(sequence_sets)

    notes = []
    if root.find(f".//{_AVERAGED_BEAT_CODE}") is not None:
        notes.append(strips.BEATS_NOTE)
    later_series = len(rhythms) - len(taken)
    if later_series:
        notes.append(f"Left out later recordings of the same leads: {later_series}.")
    other_sequences = _count_signals(sequence_sets) - len(found)
    if other_sequences:
        notes.append(f"Left out sequences that are not ECG leads: {other_sequences}.")
    return carts.raw_in_standard_order(found, notes)


def _rhythm_series(root: Element) -> list[Element]:
    """Find the series that are not averaged beats, and refuse a file that has none."""
    all_series = root.findall("component/series")
    rhythms = [series for series in all_series if series.find(_AVERAGED_BEAT_CODE) is None]
    if not rhythms:
        raise ECGError("It is HL7 aECG with no rhythm strip. Export it with the strip included.")
    return rhythms


def _series_of_first_recording(rhythms: list[Element]) -> list[Element]:
    """Keep the first series, and each later one that adds a lead."""
    taken = []
    known_codes: set[str | None] = set()
    for series in rhythms:
        elements = series.findall("component/sequenceSet/component/sequence/code")
        codes = {element.get("code") for element in elements}
        if codes - known_codes:
            taken.append(series)
            known_codes |= codes
    return taken


def _strips_of(sequence_sets: list[Element]) -> list[Strip]:
    """Make a strip of each lead in each set."""
    found = []
    for number, sequence_set in enumerate(sequence_sets):
        record = _parse_alone(sequence_set)
        timing = record.raw_metadata["rhythm_time"]
        start_s = _start_s(timing) if len(sequence_sets) > 1 else 0
        fs = float(f"{timing['sampling_rate_exact']:.6g}")  # the library rounds each lead's rate
        for lead in record.leads:
            found.append(replace(carts.strip_of(lead, start_s, fs), group=number))
    return found


def _count_signals(sequence_sets: list[Element]) -> int:
    """Count the sequences, without the one in each set that holds the times."""
    counts = [len(sequence_set.findall("component/sequence")) for sequence_set in sequence_sets]
    return sum(counts) - len(sequence_sets)


def _parse_alone(sequence_set: Element) -> Any:
    """Parse one set with the library, in a document of its own without the patient's details."""
    root = Element("AnnotatedECG")
    parent = root
    for tag in ("component", "series", "component"):
        parent = SubElement(parent, tag)
    parent.append(sequence_set)
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:  # the library takes only a path
        path = Path(folder, "set.xml")
        ElementTree(root).write(path)
        return HL7aECGParser().parse(path)


def _start_s(timing: dict[str, Any]) -> float:
    """Give the time when a set starts, from an offset or from a stamp like 20240301091502.5."""
    if timing["code"].upper() != "TIME_ABSOLUTE":
        unit_s = seconds_in(timing["head_unit"]) or 1
        return float(timing["head"] or 0) * unit_s
    # Drop the time zone, which starts with + or -. It is the same for all sets.
    stamp = timing["head"].replace("-", "+").partition("+")[0]
    whole_seconds, _, fraction = stamp.partition(".")
    start = datetime.strptime(whole_seconds.ljust(14, "0"), "%Y%m%d%H%M%S")
    return (start - _TIME_ORIGIN).total_seconds() + float(f"0.{fraction}")
