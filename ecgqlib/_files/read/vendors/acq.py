"""BIOPAC AcqKnowledge files. Their journal and markers are free text, and are never kept."""

import io
import logging
import math
from pathlib import Path
from typing import Any

import bioread

from ecgqlib._files.read import limits, strips
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.strips import Strip
from ecgqlib._files.read.vendors import in_our_words

_MOST_MIB = 1024
_LONGEST_PATTERN = 2**16  # of interleaved samples; AcqKnowledge's own is 512 at most


def open_acq(path: Path) -> Raw:
    limits.check_bytes(path.stat().st_size, _MOST_MIB, "AcqKnowledge")
    content = path.read_bytes()  # a read from a file would reserve whatever length is claimed
    logger = logging.getLogger("bioread")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with in_our_words("an AcqKnowledge file"):
            _check_size(bioread.read_headers(io.BytesIO(content)), content)
            file = bioread.read(io.BytesIO(content))
            own = [
                Strip(
                    Channel(_text(each.name), _text(each.units), round(each.samples_per_second, 6)),
                    each.raw_data,
                    each.raw_scale_factor,
                    each.raw_offset,
                )
                for each in file.channels
            ]
            joins = [
                m for m in file.event_markers or [] if m.type_code == "apnd" and m.sample_index
            ]
    finally:
        logger.disabled = was_disabled
    note = f"It joins {len(joins) + 1} segments, and does not say how long the pauses were."
    return strips.to_raw(own, [note] * bool(joins))


def _check_size(file: Any, content: bytes) -> None:
    """bioread takes memory for all that the headers claim, and inflates each channel whole."""
    limits.check_channels(len(file.channels))
    if math.lcm(*(each.frequency_divider for each in file.channels)) > _LONGEST_PATTERN:
        raise ValueError("no recorder divides its rate so")
    if not file.is_compressed:
        claimed = sum(each.data_length for each in file.channels)
        if claimed > len(content):
            raise limits.cut_short("it", claimed, len(content), "bytes of samples")
        return
    streams = (
        memoryview(content)[header.compressed_data_offset :][: header.compressed_data_len]
        for header in file.channel_compression_headers
    )
    limits.check_inflated(streams, len(content))


def _text(field: str) -> str | None:
    return field.partition("\0")[0].strip() or None  # what follows the zero is stale
