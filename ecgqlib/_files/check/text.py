"""Make text from a file, or from its name, safe to print and to store."""

import re

# Control characters, line separators, the marks that reverse the direction of text, and surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_SURROGATE = re.compile("[\ud800-\udfff]")  # the only characters that UTF-8 cannot encode
# If a byte of a file name is not UTF-8, Python holds it as the surrogate with this number added.
_BYTE_OFFSET = 0xDC00


def printable(text: str) -> str:
    r"""Spell out each character that could break the line or control a terminal.

    For example, the escape character becomes the four characters \x1b.
    """
    return _UNPRINTABLE.sub(_spell_out, text)


def encodable(text: str) -> str:
    """Spell out only the characters that cannot be written as UTF-8."""
    return _SURROGATE.sub(_spell_out, text)


def _spell_out(character: re.Match[str]) -> str:
    r"""Write one character by its number, as \x1b or \u202e."""
    number = ord(character[0])
    if 0x80 <= number - _BYTE_OFFSET <= 0xFF:
        number -= _BYTE_OFFSET
    return f"\\x{number:02x}" if number <= 0xFF else f"\\u{number:04x}"
