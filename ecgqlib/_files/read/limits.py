"""How much a file may hold. Each limit lies well above real use; docs/formats.md lists them."""

import zlib
from collections.abc import Iterable

from ecgqlib._errors import ECGError

MIB = 2**20  # bytes
MOST_CHANNELS = 1024
MOST_DAYS = 62
LOWEST_HZ = 10
HIGHEST_HZ = 100_000
# A value is one sample of one channel.
MOST_VALUES_IN_MEMORY = 500_000_000  # a week of three leads at 250 Hz has 454 million
MOST_VALUES_A_SECOND = 4_000_000
BLOCK_VALUES = 1_000_000  # read from disk at a time

_MOST_UNPACKED_BYTES = 2048 * MIB
_FREELY_UNPACKED_BYTES = 64 * MIB  # allowed however small the packed file is
_MOST_COMPRESSION_RATIO = 200  # an ECG has a ratio of about 10
_INFLATE_STEP_BYTES = 2**14  # these inflate to 16 MiB at most
_SECONDS_A_DAY = 86_400


def check_channels(count: int) -> None:
    """Refuse a file with too many channels."""
    if count > MOST_CHANNELS:
        raise ECGError(
            f"It has {count:,} channels, and the limit is {MOST_CHANNELS:,}. "
            "Export only the ECG leads."
        )


def check_rate_and_length(lead_count: int, samples: int, fs: float) -> None:
    """Refuse a rate that no ECG has, and a recording that is empty or too long."""
    if not LOWEST_HZ <= fs <= HIGHEST_HZ:
        raise ECGError(
            f"Its sampling rate would be {fs:g} Hz, and an ECG's lies between {LOWEST_HZ} and "
            f"{HIGHEST_HZ:,} Hz. Correct the rate in the file, or in --fs if it came from there."
        )
    if lead_count * fs > MOST_VALUES_A_SECOND:
        raise ECGError(
            f"Its {lead_count} leads at {fs:g} Hz exceed the limit of {MOST_VALUES_A_SECOND:,} "
            "samples a second. Choose fewer with --leads."
        )
    if samples < 1:
        raise ECGError("It holds no samples. Export the recording again.")
    days = samples / fs / _SECONDS_A_DAY
    if days > MOST_DAYS:
        raise ECGError(
            f"It spans {days:,.0f} days, and the limit is {MOST_DAYS}. Split it into shorter files."
        )


def check_fits_memory(values: int, remedy: str) -> None:
    """Refuse to hold too many values at once. `remedy` is the last sentence of the message."""
    if values > MOST_VALUES_IN_MEMORY:
        raise ECGError(
            f"It has {values:,} samples, and at most {MOST_VALUES_IN_MEMORY:,} are held in "
            f"memory at once. {remedy}"
        )


def check_bytes(size: int, most_mib: int, kind: str) -> None:
    """Refuse a file whose size in bytes is over the limit for its kind."""
    if size > most_mib * MIB:
        raise ECGError(
            f"It is over the limit of {most_mib:,} MiB for {kind}. "
            "Split it, or save it as EDF or WFDB, which are read a stretch at a time."
        )


def check_unpacked(unpacked_bytes: int, file_bytes: int) -> None:
    """Refuse a compressed file that unpacks to so much that it could fill the memory or disk."""
    most_bytes = max(_MOST_COMPRESSION_RATIO * file_bytes, _FREELY_UNPACKED_BYTES)
    most_bytes = min(most_bytes, _MOST_UNPACKED_BYTES)
    if unpacked_bytes > most_bytes:
        raise ECGError(
            f"It unpacks to more than {most_bytes / MIB:,.0f} MiB, the limit for a compressed file "
            "of its size. If it is a recording, save it without compression."
        )


def check_inflated(streams: Iterable[bytes | memoryview], file_bytes: int) -> None:
    """Refuse zlib streams that unpack to too much, before a library unpacks them whole.

    They are unpacked here in small steps, and only the length is kept.
    """
    unpacked_bytes = 0
    for packed in streams:
        inflater = zlib.decompressobj()
        for start in range(0, len(packed), _INFLATE_STEP_BYTES):
            piece = inflater.decompress(packed[start : start + _INFLATE_STEP_BYTES])
            unpacked_bytes += len(piece)
            check_unpacked(unpacked_bytes, file_bytes)
            if inflater.eof:
                break


def truncation_error(holder: str, claimed: int, held: int, things: str) -> ECGError:
    """Make the error for a file that holds fewer `things`, such as samples, than it claims."""
    return ECGError(
        f"It is truncated: the header claims {claimed:,} {things}, but {holder} holds "
        f"{max(held, 0):,}. Copy or export the recording again."
    )
