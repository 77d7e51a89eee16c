"""HL7 annotated ECG. Leads recorded in turn lie in several sets, and the library reads one."""

import tempfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ecgdatakit.parsing.helpers.xml import parse_xml_root
from ecgdatakit.parsing.parsers.hl7_aecg import HL7aECGParser

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits, strips
from ecgqlib._files.read.headings import seconds_in
from ecgqlib._files.read.raw import Raw
from ecgqlib._files.read.vendors import carts, in_our_words

_BEATS = "REPRESENTATIVE_BEAT"


def open_aecg(path: Path) -> Raw:
    limits.check_bytes(path.stat().st_size, carts.MOST_MIB, "XML")
    with in_our_words("HL7 aECG"):
        root = parse_xml_root(path.read_bytes())
        series = root.findall("component/series")
        rhythms = [each for each in series if each.find(f"code[@code='{_BEATS}']") is None]
        if not rhythms:
            raise ECGError(
                "It is HL7 aECG with no rhythm strip. Export it with the strip included."
            )
        parts = _of_one_recording(rhythms)
        sets = [each for part in parts for each in part.findall("component/sequenceSet")]
        limits.check_channels(len(sets))
        own = []
        for number, sequences in enumerate(sets):
            record = _parse_alone(sequences)
            time = record.raw_metadata["rhythm_time"]
            start_s = _start_s(time) if len(sets) > 1 else 0
            fs = float(f"{time['sampling_rate_exact']:.6g}")  # the leads' own is rounded
            own += [
                replace(carts.strip_of(lead, start_s, fs), group=number) for lead in record.leads
            ]
    notes = []
    if root.find(f".//code[@code='{_BEATS}']") is not None:
        notes.append(strips.BEATS_NOTE)
    if later := len(rhythms) - len(parts):
        notes.append(f"Left out later recordings of the same leads: {later}.")
    if others := sum(len(each.findall("component/sequence")) - 1 for each in sets) - len(own):
        notes.append(f"Left out sequences that are not ECG leads: {others}.")
    return carts.in_standard_order(own, notes)


def _of_one_recording(rhythms: list[ElementTree.Element]) -> list[ElementTree.Element]:
    """The first series, and each that adds a lead."""
    parts, known = [], set[str | None]()
    for series in rhythms:
        codes = series.findall("component/sequenceSet/component/sequence/code")
        if (own := {code.get("code") for code in codes}) - known:
            parts.append(series)
            known |= own
    return parts


def _parse_alone(sequences: ElementTree.Element) -> Any:
    """In a document of its own, which names nobody. The library takes only a path."""
    parent = root = ElementTree.Element("AnnotatedECG")
    for tag in ("component", "series", "component"):
        parent = ElementTree.SubElement(parent, tag)
    parent.append(sequences)
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
        ElementTree.ElementTree(root).write(path := Path(folder, "set.xml"))
        return HL7aECGParser().parse(path)


def _start_s(time: dict[str, Any]) -> float:
    if time["code"].upper() != "TIME_ABSOLUTE":
        return float(time["head"] or 0) * (seconds_in(time["head_unit"]) or 1)
    stamp = time["head"].replace("-", "+").partition("+")[0]  # all sets share a zone
    whole, _, fraction = stamp.partition(".")
    since = datetime.strptime(whole.ljust(14, "0"), "%Y%m%d%H%M%S") - datetime(2000, 1, 1)
    return since.total_seconds() + float(f"0.{fraction}")
