"""Decode the bytes of a file into plain lines, whatever system saved them."""

import codecs
import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ecgqlib._errors import ECGError
from ecgqlib._files.read.tables import serial_log

EMPTY_ROW_BYTES = b' \t\n,;|"'  # a line with nothing but these is a row of empty cells

_ENCODING_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",  # first, because this mark begins with that of UTF-16
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_MICRO_SIGN_IN_UTF8 = re.compile(b"\xc2\xb5|\xce\xbc")  # the sign itself, or the Greek letter
_CONTROL_CHARACTER = re.compile(rb"[\x01-\x08\x0e-\x1f]")
_START_BYTES = 4096  # the part of a file that tells its encoding, and whether it is text

# The head of a text ends after 1000 lines with digits. With very long lines it ends sooner:
# when it has both 2 MiB and 200 lines.
_HEAD_LINES = 1000
_LONG_HEAD_BYTES = 2**21
_LONG_HEAD_LINES = 200


@dataclass(frozen=True)
class Line:
    """One line of a text, without its line end."""

    number: int  # from 1, as an editor counts
    offset: int  # where it begins, in bytes
    text: str


@dataclass(frozen=True)
class Text:
    """A file's content as UTF-8 with Unix line ends, and notes on what was left out of it."""

    content: bytes  # and not str, because pandas reads bytes without a copy
    notes: tuple[str, ...] = ()

    @cached_property
    def head(self) -> list[Line]:
        """The first lines that are not empty. They are enough to learn the layout from."""
        lines: list[Line] = []
        offset = 0
        lines_with_digits = 0
        for number, line in enumerate(io.BytesIO(self.content), start=1):
            if line.strip(EMPTY_ROW_BYTES):
                lines.append(Line(number, offset, line.decode().rstrip("\n")))
            offset += len(line)
            if re.search(rb"\d", line):
                lines_with_digits += 1
            is_long = offset > _LONG_HEAD_BYTES and len(lines) > _LONG_HEAD_LINES
            if lines_with_digits == _HEAD_LINES or is_long:
                break
        return lines


def decode(content: bytes, notes: Sequence[str] = ()) -> Text:
    """Turn the bytes of a text file into a `Text`. Refuse a binary or empty file."""
    content = _to_plain_utf8(content)
    content = content.rstrip(b"\0\x1a")  # the padding of loggers, and the end mark of DOS
    if b"\0" in content or _CONTROL_CHARACTER.search(content[:_START_BYTES]):
        raise ECGError(
            "It holds binary data, so it is damaged or is not a table. "
            "Export the ECG as CSV, Excel, EDF, WFDB or DICOM."
        )
    content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    content, log_notes = serial_log.remove_messages(content)
    text = Text(content, (*notes, *log_notes))
    if not text.head:
        raise ECGError("It is empty. Choose the file that holds the samples.")
    return text


def _to_plain_utf8(content: bytes) -> bytes:
    """Convert any encoding to UTF-8, with plain digits, spaces and minus signs."""
    encoding = _find_encoding(content)
    if encoding == "utf-8" and content.isascii():
        return content  # nothing would change, and this saves the memory of two copies
    try:
        characters = content.decode(encoding)
    except UnicodeDecodeError:
        # It is probably in a Windows code page. It does not matter which: digits are the same
        # in all of them, and µ in most.
        if encoding == "utf-8" and not _MICRO_SIGN_IN_UTF8.search(content):
            encoding = "cp1252"
        characters = content.decode(encoding, "replace")
    # NFKC turns full-width digits and no-break spaces into plain ones.
    characters = unicodedata.normalize("NFKC", characters)
    characters = characters.replace("\N{MINUS SIGN}", "-").replace("\N{BYTE ORDER MARK}", "")
    return characters.encode()


def _find_encoding(content: bytes) -> str:
    """Find the encoding from a byte-order mark, or from the zero bytes of UTF-16."""
    for mark, encoding in _ENCODING_BY_MARK.items():
        if content.startswith(mark):
            return encoding
    # In UTF-16, one of the two bytes of a digit is zero.
    start = content[:_START_BYTES].rstrip(b"\0")
    if _is_mostly_zeros(start[1::2]):
        return "utf-16-le"
    if _is_mostly_zeros(start[::2]):
        return "utf-16-be"
    return "utf-8"


def _is_mostly_zeros(content: bytes) -> bool:
    return content.count(0) > 0.8 * len(content)
