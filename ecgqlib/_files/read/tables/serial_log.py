"""Remove the messages that a serial log, such as an Arduino's, prints among its samples."""

import re

# A message stands alone on its line, or after a time.
_LINE_START = (
    rb"(?im)^("  # group 1 is all that comes before the message
    rb"(?:[0-9[][^\n!]{0,40}?[\t ,;>])?"  # a time, such as "09:15:00.004 ->"
    rb" *)"
)
_LEADS_OFF = re.compile(_LINE_START + rb"(?:!+|leads?[ _-]?off(?: detected)?[!.]*) *$")
_HEART_RATE = re.compile(_LINE_START + rb"(?:bpm|hr|heart ?rate|ibi|rr) ?[:=] ?[0-9][^\t\n,;]*$")

# The patterns are slow, so they are used only on a text that has one of these pieces.
_HINTS = (b"!", b"off", b"Off", b"OFF", b"BPM", b"bpm", b"HR", b"ate:", b"ate =", b"IBI", b"RR")
_MESSAGE_CHARACTERS = b"!bBfFrR"  # every message has at least one of these


def remove_messages(content: bytes) -> tuple[bytes, list[str]]:
    """Turn each "Leads off" into NaN, and empty each line such as "BPM: 72". Also give notes."""
    end = _end_of_messages(content)
    searched = content[:end]
    if not any(hint in searched for hint in _HINTS):
        return content, []
    notes = []
    searched, count = _LEADS_OFF.subn(rb"\1NaN", searched)
    if count:
        notes.append(f"Marks that the leads were off were taken as no samples: {count:,}.")
    searched, count = _HEART_RATE.subn(b"", searched)
    if count:
        notes.append(f"Lines with a heart rate were taken as no samples: {count:,}.")
    return searched + memoryview(content)[end:], notes  # the view saves a copy of the rest


def _end_of_messages(content: bytes) -> int:
    """Find the end of the last line that could hold a message.

    This is for speed. The plain numbers after that line need no search, and searching them would
    make a table three times slower to read.
    """
    last = max(content.rfind(character) for character in _MESSAGE_CHARACTERS)
    line_end = content.find(b"\n", max(last, 0))
    if line_end == -1:
        return len(content)
    return line_end + 1
