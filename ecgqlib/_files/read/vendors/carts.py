"""The resting ECGs of hospital ECG machines, or carts: GE MUSE XML, Philips XML and SCP-ECG."""

import base64
import struct
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from ecgdatakit.parsing.codecs.lzw import LzwDecoder
from ecgdatakit.parsing.helpers.xml import parse_xml_root
from ecgdatakit.parsing.parsers.ge_muse_xml import GEMuseXMLParser
from ecgdatakit.parsing.parsers.scp_ecg import SCPECGParser
from ecgdatakit.parsing.parsers.sierra_xml import SierraXMLParser

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits, strips
from ecgqlib._files.read.channels import is_something_else
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.strips import Strip
from ecgqlib._files.read.vendors import own_error_messages
from ecgqlib._leads import STANDARD_LEADS

MOST_MIB = 64  # ten seconds of twelve leads take under 1
# XLI is Philips' compression. It has chunks, each with a header that starts with its length.
_MOST_XLI_BYTES = 2 * limits.MIB  # unpacked; a Philips cart writes 132,000
_XLI_HEADER_BYTES = 8


def open_muse(path: Path) -> Raw:
    """Open a GE MUSE XML file."""
    limits.check_bytes(path.stat().st_size, MOST_MIB, "XML")
    with own_error_messages("GE MUSE XML"):
        record = GEMuseXMLParser().parse(path)
        found = []
        for lead in record.leads:
            start_ms = float(lead.annotations.get("LeadTimeOffset", 0))
            found.append(strip_of(lead, start_ms / 1000))
        text = path.read_bytes().replace(b"\0", b"")  # without zero bytes, UTF-16 reads as ASCII
    notes = _common_notes(record)
    waveforms_parsed = 2 if record.median_beats else 1
    if text.count(b"<Waveform>") > waveforms_parsed:
        notes.append("Left out the waveforms after the first rhythm strip.")
    return raw_in_standard_order(found, notes)


def open_philips(path: Path) -> Raw:
    """Open a Philips XML file."""
    limits.check_bytes(path.stat().st_size, MOST_MIB, "XML")
    with own_error_messages("Philips XML"):
        _check_philips_size(path)
        record = SierraXMLParser().parse(path)
    found = [strip_of(lead) for lead in record.leads]
    return raw_in_standard_order(found, _common_notes(record))


def open_scp(path: Path) -> Raw:
    """Open an SCP-ECG file."""
    limits.check_bytes(path.stat().st_size, MOST_MIB, "SCP-ECG")
    with own_error_messages("SCP-ECG"):
        record = SCPECGParser().parse(path)
    interval_us = record.raw_metadata["rhythm_sample_interval_us"]
    fs = round(1e6 / interval_us, 3)  # the library rounds each lead's rate further
    found = []
    for lead in record.leads:
        start = int(lead.annotations.get("start_sample", 1)) - 1  # the format counts from 1
        found.append(strip_of(lead, start / fs, fs))
    notes = _common_notes(record)
    if "section12_length" in record.raw_metadata:
        notes.append("Left out the long-term rhythm data, which is not read.")
    return raw_in_standard_order(found, notes)


def strip_of(lead: Any, start_s: float = 0, fs: float | None = None) -> Strip:
    """Convert one of ecgdatakit's leads.

    In these formats every lead is an ECG, except the calibration and pacing channels.
    """
    name, group = _name_and_group(lead.label)
    channel = Channel(name, lead.resolution_unit or "counts", fs or lead.sampling_rate)
    is_other = lead.label.endswith(("Defib", "Pace")) or is_something_else(channel)
    return Strip(
        replace(channel, is_ecg=not is_other),
        lead.samples,
        step=lead.resolution,
        zero=lead.offset,
        start_s=start_s,
        group=group,
    )


def raw_in_standard_order(found: list[Strip], notes: list[str]) -> Raw:
    """Join the strips, and ask for the leads to be put in their usual order."""
    return replace(strips.to_raw(found, notes), keeps_order=False)


def _name_and_group(label: str) -> tuple[str, int]:
    """Split a label such as II_2, which the library gives to a second strip of lead II."""
    name, _, number = label.partition("_")
    if name in STANDARD_LEADS and number.isdigit():
        return name, int(number)
    return label, 0


def _common_notes(record: Any) -> list[str]:
    """Say if the record has averaged beats, which are left out, or a wrong checksum."""
    notes = []
    if record.median_beats:
        notes.append(strips.BEATS_NOTE)
    if record.raw_metadata.get("checksum_valid") is False:
        notes.append("Its checksum does not match, so it was edited or is damaged.")
    return notes


def _check_philips_size(path: Path) -> None:
    """Refuse a compressed waveform that is too large. The library would unpack it to any size."""
    for element in parse_xml_root(path.read_bytes()).iter("parsedwaveforms"):
        # The attributes may name a method of compression, and may also switch it off.
        settings = {value.upper() for key, value in element.attrib.items() if "compress" in key}
        if "XLI" in settings:
            packed = base64.b64decode(element.text or "")
            if "FALSE" not in settings:
                _check_xli_size(packed)


def _check_xli_size(packed: bytes) -> None:
    """Unpack XLI chunks only to count their bytes, and stop at the limit."""
    bytes_left = _MOST_XLI_BYTES
    position = 0
    while position < len(packed):
        (chunk_bytes,) = struct.unpack_from("<I", packed, position)
        position += _XLI_HEADER_BYTES
        decoder = LzwDecoder(packed[position : position + chunk_bytes], bits=10)
        unpacked = iter(decoder.read, -1)  # each call gives one byte, or -1 at the end
        bytes_left -= len(bytes(islice(unpacked, bytes_left)))
        if bytes_left == 0:
            raise ECGError(
                "Its waveform unpacks to more than 2 MiB, the limit for Philips XML. "
                "If it is a recording, export it without compression."
            )
        position += chunk_bytes
