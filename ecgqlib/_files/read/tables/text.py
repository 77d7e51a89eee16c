"""From the bytes of a file to plain lines, whatever system saved them."""

import codecs
import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ecgqlib._errors import ECGError

_MARKS = (  # UTF-32 first, because its mark begins with that of UTF-16
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x1f]")
# What a serial log prints for a sample or between two, alone on a line or after a time.
_AFTER_A_TIME = rb"(?im)^((?:[0-9[][^\n!]{0,40}?[\t ,;>])? *)"
_ASIDES = (
    (rb"(?:!+|leads?[ _-]?off(?: detected)?[!.]*) *$", rb"\1NaN", "Marks that the leads were off"),
    (rb"(?:bpm|hr|heart ?rate|ibi|rr) ?[:=] ?[0-9][^\t\n,;]*$", b"", "Lines with a heart rate"),
)
_HINTS = (b"!", b"off", b"Off", b"OFF", b"BPM", b"bpm", b"HR", b"ate:", b"ate =", b"IBI", b"RR")
_HEAD_LINES, _HEAD_BYTES = 1000, 2**21


@dataclass(frozen=True)
class Line:
    number: int  # from 1, as an editor counts
    offset: int
    text: str


@dataclass(frozen=True)
class Text:
    """UTF-8 with Unix line ends. It stays bytes, which pandas reads without a copy."""

    content: bytes
    notes: tuple[str, ...] = ()

    @cached_property
    def head(self) -> list[Line]:
        """The first lines that hold anything: enough to learn the layout from."""
        lines: list[Line] = []
        offset = with_digits = 0
        for number, line in enumerate(io.BytesIO(self.content), start=1):
            if line.strip(b' \t\n,;|"'):
                lines.append(Line(number, offset, line.decode().rstrip("\n")))
            offset += len(line)
            with_digits += bool(re.search(rb"\d", line))
            if with_digits == _HEAD_LINES or (offset > _HEAD_BYTES and len(lines) > 200):
                break
        return lines


def decode(content: bytes, notes: Sequence[str] = ()) -> Text:
    encoding = _encoding(content)
    if encoding != "utf-8" or not content.isascii():
        try:
            letters = content.decode(encoding)
        except UnicodeDecodeError:  # digits are the same in every code page, and µ in most
            is_code_page = encoding == "utf-8" and not re.search(b"\xc2\xb5|\xce\xbc", content)
            letters = content.decode("cp1252" if is_code_page else encoding, "replace")
        # NFKC turns full-width digits and no-break spaces into plain ones.
        letters = unicodedata.normalize("NFKC", letters).replace("−", "-").replace("\ufeff", "")
        content = letters.encode()
    content = content.rstrip(b"\0\x1a")  # the padding of loggers, and the end mark of DOS
    if b"\0" in content or _CONTROL.search(content[:4096]):
        raise ECGError(
            "It holds binary data, so it is damaged or is not a table. "
            "Export the ECG as CSV, Excel, EDF, WFDB or DICOM."
        )
    content, notes = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n"), list(notes)
    # Every aside has one of these letters, so the plain numbers after the last need no search.
    end = content.find(b"\n", max(0, *map(content.rfind, b"!bBfFrR"))) + 1 or len(content)
    worded = content[:end]
    for pattern, in_its_place, what in _ASIDES * any(hint in worded for hint in _HINTS):
        worded, count = re.subn(_AFTER_A_TIME + pattern, in_its_place, worded)
        notes += [f"{what} were taken as no samples: {count:,}."] * bool(count)
    text = Text(worded + memoryview(content)[end:], tuple(notes))
    if not text.head:
        raise ECGError("It is empty. Choose the file that holds the samples.")
    return text


def _encoding(content: bytes) -> str:
    for marks, encoding in _MARKS:
        if content.startswith(marks):
            return encoding
    start = content[:4096].rstrip(b"\0")
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):  # in UTF-16, every other byte of a digit is zero
            return encoding
    return "utf-8"
