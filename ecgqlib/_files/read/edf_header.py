"""Read the header of an EDF or BDF file, and check it against the size of the file.

The header is text, in fields of fixed width. Its first 256 bytes describe the file. Then come
256 bytes for each signal, ordered by field: all the labels, then all the sensors, and so on.
The samples follow in data records. Each data record holds the same stretch of time of all signals.
"""

from dataclasses import dataclass
from pathlib import Path

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits

DAMAGED = "It is not a valid EDF or BDF file: its header is damaged. Export the recording again."
ANNOTATION_LABELS = (b"EDF Annotations", b"BDF Annotations")

# The first part of the header.
_FIXED_BYTES = 256
_VERSION = slice(0, 8)
_PATIENT_AND_RECORDING = slice(8, 168)
_START_DATE_AND_TIME = slice(168, 184)
_HEADER_LENGTH = slice(184, 192)
_VARIANT = slice(192, 197)
_RECORD_COUNT = slice(236, 244)
_RECORD_DURATION = slice(244, 252)
_SIGNAL_COUNT = slice(252, 256)
# The part for the signals, as if there were one signal. With more, each field is repeated.
_BYTES_A_SIGNAL = 256
_LABEL = slice(0, 16)
_RANGES = slice(104, 136)  # four fields: the physical and digital minimum and maximum
_SAMPLES_A_RECORD = slice(216, 224)

_NUMBER_LIMIT = 1e8  # a field has eight characters
_SHORTEST_RECORD_S = 1e-7
_MOST_RECORD_BYTES = 256 * limits.MIB


@dataclass(frozen=True, kw_only=True)
class Header:
    """A header without the patient's details, and the layout of the data records after it."""

    content: bytes
    labels: list[bytes]
    signal_bytes: list[int]  # of each signal, in one data record
    records: int  # how many data records are read
    record_s: float  # the duration of one data record
    notes: list[str]

    @property
    def record_bytes(self) -> int:
        """The size of one data record."""
        return sum(self.signal_bytes)

    @property
    def is_bdf(self) -> bool:
        """Whether the file is BDF, whose samples have 24 bits."""
        return _is_bdf(self.content)

    @property
    def is_discontinuous(self) -> bool:
        """Whether there may be pauses between the data records."""
        return self.content[_VARIANT] in (b"EDF+D", b"BDF+D")

    def content_for(self, records: int) -> bytes:
        """Give the header of a file that has only so many data records."""
        content = bytearray(self.content)
        content[_RECORD_COUNT] = _number_field(records)
        return bytes(content)


def read_header(path: Path) -> Header:
    """Read the header, and check it against the file's size, about which edfio would only warn."""
    content = _tidied(_read_content(path))
    bytes_a_sample = 3 if _is_bdf(content) else 2
    signal_bytes = [
        int(_number(field, least=1)) * bytes_a_sample
        for field in _signal_fields(content, _SAMPLES_A_RECORD)
    ]
    claimed = int(_number(content[_RECORD_COUNT], least=-1))
    held = (path.stat().st_size - len(content)) // sum(signal_bytes)
    if held == 0:
        raise ECGError("It is cut short before its first samples. Copy or export it again.")
    if sum(signal_bytes) > _MOST_RECORD_BYTES:
        raise ECGError("Its data records exceed 256 MiB each. Export it with shorter records.")
    records, notes = _records_to_read(claimed, held)

    labels = [field.rstrip() for field in _signal_fields(content, _LABEL)]
    has_only_annotations = all(label in ANNOTATION_LABELS for label in labels)
    shortest_s = 0 if has_only_annotations else _SHORTEST_RECORD_S
    return Header(
        content=content,
        labels=labels,
        signal_bytes=signal_bytes,
        records=records,
        record_s=_number(content[_RECORD_DURATION], least=shortest_s),
        notes=notes,
    )


def _read_content(path: Path) -> bytes:
    """Read the bytes of the whole header."""
    with path.open("rb") as file:
        fixed_part = file.read(_FIXED_BYTES)
        is_edf = fixed_part[_VERSION].strip(b" \0") == b"0"
        if not is_edf and not _is_bdf(fixed_part):
            raise ECGError("It is not an EDF or BDF file. Give it the suffix of its real format.")
        signal_count = int(_number(fixed_part[_SIGNAL_COUNT].strip(b"\0"), least=1))
        limits.check_channels(signal_count)
        signal_part = file.read(_BYTES_A_SIGNAL * signal_count)
    held = len(signal_part) // _BYTES_A_SIGNAL
    if held < signal_count:
        raise limits.truncation_error("it", signal_count, held, "signal headers")
    return fixed_part + signal_part


def _tidied(original: bytes) -> bytes:
    """Blank the patient's details in a header, and correct the common mistakes of its writers.

    Some pad with zero bytes, write decimal commas, or state a wrong length for the header.
    """
    content = bytearray(original.replace(b"\0", b" "))
    content[_PATIENT_AND_RECORDING] = b" " * len(original[_PATIENT_AND_RECORDING])
    content[_START_DATE_AND_TIME] = original[_START_DATE_AND_TIME]
    content[_HEADER_LENGTH] = _number_field(len(original))
    ranges = _of_all_signals(_RANGES, _count_signals(original))
    for numbers in (_RECORD_COUNT, _RECORD_DURATION, _SIGNAL_COUNT, ranges):
        content[numbers] = content[numbers].replace(b",", b".")
    return bytes(content)


def _records_to_read(claimed: int, held: int) -> tuple[int, list[str]]:
    """Decide how many data records to read, with a note if the header and the size disagree."""
    if claimed < 1:  # a recorder that was interrupted leaves -1
        return held, ["The header gives no length; took it from the file's size."]
    if held < claimed:
        note = (
            f"The file is cut short: read the {held:,} whole data records of the {claimed:,} "
            "that its header claims."
        )
        return held, [note]
    if held > claimed:
        return claimed, [f"Left out {held - claimed:,} data records beyond the header's length."]
    return claimed, []


def _signal_fields(content: bytes, field: slice) -> list[bytes]:
    """Give one field of each signal."""
    joined = content[_of_all_signals(field, _count_signals(content))]
    width = field.stop - field.start
    return [joined[start : start + width] for start in range(0, len(joined), width)]


def _of_all_signals(field: slice, signal_count: int) -> slice:
    """Find the bytes of the header that hold one field of all the signals."""
    start = _FIXED_BYTES + field.start * signal_count
    stop = _FIXED_BYTES + field.stop * signal_count
    return slice(start, stop)


def _count_signals(content: bytes) -> int:
    return (len(content) - _FIXED_BYTES) // _BYTES_A_SIGNAL


def _number(field: bytes, least: float) -> float:
    """Parse a field, and refuse the file unless it is a number of at least `least`."""
    try:
        value = float(field)
    except ValueError:
        raise ECGError(DAMAGED) from None
    if not least <= value < _NUMBER_LIMIT:
        raise ECGError(DAMAGED)
    return value


def _number_field(number: int) -> bytes:
    """Write a number as a field of eight characters."""
    return str(number).ljust(8).encode()


def _is_bdf(content: bytes) -> bool:
    return content.startswith(b"\xffBIOSEMI")
