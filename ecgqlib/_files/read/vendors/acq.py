"""BIOPAC AcqKnowledge files. Their journal and markers are free text, and are never kept."""

import io
import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bioread

from ecgqlib._files.read import limits, strips
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.strips import Strip
from ecgqlib._files.read.vendors import own_error_messages

_MOST_MIB = 1024
# Channels of different rates are interleaved in a pattern that repeats. In AcqKnowledge's own
# files it is 512 samples long at most.
_LONGEST_PATTERN = 2**16


def open_acq(path: Path) -> Raw:
    """Open an AcqKnowledge file."""
    limits.check_bytes(path.stat().st_size, _MOST_MIB, "AcqKnowledge")
    content = path.read_bytes()  # a read from a file would reserve whatever length is claimed
    with _bioread_log_off(), own_error_messages("an AcqKnowledge file"):
        _check_size(bioread.read_headers(io.BytesIO(content)), content)
        file = bioread.read(io.BytesIO(content))
        found = [_strip_of(channel) for channel in file.channels]
        segment_count = _count_segments(file)
    notes = []
    if segment_count > 1:
        notes.append(
            f"It joins {segment_count} segments, and does not say how long the pauses were."
        )
    return strips.to_raw(found, notes)


@contextmanager
def _bioread_log_off() -> Iterator[None]:
    """Keep bioread from logging, and then restore its setting."""
    logger = logging.getLogger("bioread")
    was_disabled = logger.disabled
    logger.disabled = True
    try:
        yield
    finally:
        logger.disabled = was_disabled


def _check_size(headers: Any, content: bytes) -> None:
    """Refuse a file that would fill the memory.

    bioread reserves memory for all that the headers claim, and unpacks each channel whole.
    """
    limits.check_channels(len(headers.channels))
    dividers = [channel.frequency_divider for channel in headers.channels]
    if math.lcm(*dividers) > _LONGEST_PATTERN:
        raise ValueError("no recorder has channels with these rates")
    if headers.is_compressed:
        limits.check_inflated(_compressed_channels(headers, content), len(content))
        return
    claimed_bytes = sum(channel.data_length for channel in headers.channels)
    if claimed_bytes > len(content):
        raise limits.truncation_error("it", claimed_bytes, len(content), "bytes of samples")


def _compressed_channels(headers: Any, content: bytes) -> Iterator[memoryview]:
    """Give the zlib stream of each channel, without copying it."""
    for header in headers.channel_compression_headers:
        from_its_start = memoryview(content)[header.compressed_data_offset :]
        yield from_its_start[: header.compressed_data_len]


def _strip_of(channel: Any) -> Strip:
    """Convert one of bioread's channels."""
    fs = round(channel.samples_per_second, 6)
    return Strip(
        Channel(_clean_text(channel.name), _clean_text(channel.units), fs),
        channel.raw_data,
        step=channel.raw_scale_factor,
        zero=channel.raw_offset,
    )


def _count_segments(file: Any) -> int:
    """Count the runs of the recorder. An "append" marker starts each that was added to the file."""
    markers = file.event_markers or []
    joins = [marker for marker in markers if marker.type_code == "apnd" and marker.sample_index]
    return len(joins) + 1


def _clean_text(field: str) -> str | None:
    """Keep the text before the first zero byte. The rest is left over from an earlier text."""
    return field.partition("\0")[0].strip() or None
