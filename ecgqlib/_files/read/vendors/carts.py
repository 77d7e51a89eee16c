"""The resting ECGs of hospital carts: GE MUSE XML, Philips XML and SCP-ECG."""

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
from ecgqlib._files.read.vendors import in_our_words
from ecgqlib._leads import STANDARD_LEADS

MOST_MIB = 64  # ten seconds of twelve leads take under 1
_MOST_XLI_BYTES = 2**21  # unpacked; a Philips cart writes 132,000


def open_muse(path: Path) -> Raw:
    limits.check_bytes(path.stat().st_size, MOST_MIB, "XML")
    with in_our_words("GE MUSE XML"):
        record = GEMuseXMLParser().parse(path)
        starts_ms = [float(lead.annotations.get("LeadTimeOffset", 0)) for lead in record.leads]
        own = [strip_of(lead, ms / 1000) for lead, ms in zip(record.leads, starts_ms, strict=True)]
        waveforms = path.read_bytes().replace(b"\0", b"").count(b"<Waveform>")
    notes = notes_on(record)
    if waveforms > 1 + bool(record.median_beats):
        notes.append("Left out the waveforms after the first rhythm strip.")
    return in_standard_order(own, notes)


def open_philips(path: Path) -> Raw:
    limits.check_bytes(path.stat().st_size, MOST_MIB, "XML")
    with in_our_words("Philips XML"):
        _check_unpacked_size(path)
        record = SierraXMLParser().parse(path)
    return in_standard_order([strip_of(lead) for lead in record.leads], notes_on(record))


def open_scp(path: Path) -> Raw:
    limits.check_bytes(path.stat().st_size, MOST_MIB, "SCP-ECG")
    with in_our_words("SCP-ECG"):
        record = SCPECGParser().parse(path)
    fs = round(1e6 / record.raw_metadata["rhythm_sample_interval_us"], 3)  # the leads' is rounded
    own = [
        strip_of(lead, (int(lead.annotations.get("start_sample", 1)) - 1) / fs, fs)
        for lead in record.leads
    ]
    notes = notes_on(record)
    if "section12_length" in record.raw_metadata:
        notes.append("Left out the long-term rhythm data, which is not read.")
    return in_standard_order(own, notes)


def strip_of(lead: Any, start_s: float = 0, fs: float | None = None) -> Strip:
    """Every lead of these formats is an ECG, but for calibration and pacing channels."""
    name, _, copy = lead.label.partition("_")  # the library calls a second strip of II, II_2
    name, group = (
        (name, int(copy)) if name in STANDARD_LEADS and copy.isdigit() else (lead.label, 0)
    )
    channel = Channel(name, lead.resolution_unit or "counts", fs or lead.sampling_rate)
    is_other = lead.label.endswith(("Defib", "Pace")) or is_something_else(channel)
    channel = replace(channel, is_ecg=not is_other)
    return Strip(channel, lead.samples, lead.resolution, lead.offset, start_s, group)


def notes_on(record: Any) -> list[str]:
    notes = [strips.BEATS_NOTE] * bool(record.median_beats)
    if record.raw_metadata.get("checksum_valid") is False:
        notes.append("Its checksum does not match, so it was edited or is damaged.")
    return notes


def in_standard_order(own: list[Strip], notes: list[str]) -> Raw:
    return replace(strips.to_raw(own, notes), keeps_order=False)


def _check_unpacked_size(path: Path) -> None:
    """The library would unpack Philips' XLI compression to any size."""
    for element in parse_xml_root(path.read_bytes()).iter("parsedwaveforms"):
        stated = {value.upper() for key, value in element.attrib.items() if "compress" in key}
        packed = base64.b64decode(element.text or "") if stated & {"XLI"} else b""
        left, at = _MOST_XLI_BYTES, 0
        while at < len(packed) and "FALSE" not in stated:
            (size,) = struct.unpack_from("<I", packed, at)
            decoder = LzwDecoder(packed[at + 8 : at + 8 + size], bits=10)
            left -= len(bytes(islice(iter(decoder.read, -1), left)))
            at += 8 + size
            if not left:
                raise ECGError(
                    "Its waveform unpacks to more than 2 MiB, the limit for Philips XML. "
                    "If it is a recording, export it without compression."
                )
