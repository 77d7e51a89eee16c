"""How much a file may hold. Each limit lies well above real use; docs/formats.md lists them."""

import zlib
from collections.abc import Iterable

from ecgqlib._errors import ECGError

MOST_CHANNELS = 1024
MOST_DAYS = 62
LOWEST_HZ, HIGHEST_HZ = 10, 100_000
MOST_VALUES_IN_MEMORY = 500_000_000  # a week of three leads at 250 Hz has 454 million
MOST_VALUES_A_SECOND = 4_000_000
BLOCK_VALUES = 1_000_000  # read from disk at a time
_MOST_UNPACKED_BYTES = 2**31
_FREELY_UNPACKED_BYTES, _MOST_SHRUNK = 2**26, 200  # an ECG packs to a tenth or so
_STEP_BYTES = 2**14  # which inflate to 16 MiB at most


def check_channels(count: int) -> None:
    if count > MOST_CHANNELS:
        raise ECGError(
            f"It has {count:,} channels, and the limit is {MOST_CHANNELS:,}. "
            "Export only the ECG leads."
        )


def check_extent(leads: int, samples: int, fs: float) -> None:
    if not LOWEST_HZ <= fs <= HIGHEST_HZ:
        raise ECGError(
            f"Its sampling rate would be {fs:g} Hz, and an ECG's lies between {LOWEST_HZ} and "
            f"{HIGHEST_HZ:,} Hz. Correct the rate in the file, or in --fs if it came from there."
        )
    if leads * fs > MOST_VALUES_A_SECOND:
        raise ECGError(
            f"Its {leads} leads at {fs:g} Hz exceed the limit of {MOST_VALUES_A_SECOND:,} samples "
            "a second. Choose fewer with --leads."
        )
    if samples < 1:
        raise ECGError("It holds no samples. Export the recording again.")
    days = samples / fs / 86_400
    if days > MOST_DAYS:
        raise ECGError(
            f"It spans {days:,.0f} days, and the limit is {MOST_DAYS}. Split it into shorter files."
        )


def check_fits_memory(values: int, remedy: str) -> None:
    if values > MOST_VALUES_IN_MEMORY:
        raise ECGError(
            f"It has {values:,} samples, and at most {MOST_VALUES_IN_MEMORY:,} are held in "
            f"memory at once. {remedy}"
        )


def check_bytes(size: int, most_mib: int, kind: str) -> None:
    if size > most_mib * 2**20:
        raise ECGError(
            f"It is over the limit of {most_mib:,} MiB for {kind}. "
            "Split it, or save it as EDF or WFDB, which are read a stretch at a time."
        )


def check_unpacked(unpacked_bytes: int, file_bytes: int) -> None:
    """A small file must not fill the memory or the disk."""
    most = min(max(_MOST_SHRUNK * file_bytes, _FREELY_UNPACKED_BYTES), _MOST_UNPACKED_BYTES)
    if unpacked_bytes > most:
        raise ECGError(
            f"It unpacks to more than {most / 2**20:,.0f} MiB, the limit for a compressed file of "
            "its size. If it is a recording, save it without compression."
        )


def check_inflated(streams: Iterable[bytes | memoryview], file_bytes: int) -> None:
    """For a library that would inflate these zlib streams whole. Nothing is kept."""
    total = 0
    for packed in streams:
        inflater = zlib.decompressobj()
        for at in range(0, len(packed), _STEP_BYTES):
            total += len(inflater.decompress(packed[at : at + _STEP_BYTES]))
            check_unpacked(total, file_bytes)
            if inflater.eof:
                break


def cut_short(holder: str, claimed: int, held: int, things: str) -> ECGError:
    return ECGError(
        f"It is truncated: the header claims {claimed:,} {things}, but {holder} holds "
        f"{max(held, 0):,}. Copy or export the recording again."
    )
