"""A WFDB header's own words, for the checks that must come before the wfdb package reads it."""

from pathlib import Path

from ecgqlib._errors import ECGError

_MOST_BYTES = 4 * 2**20


def header_lines(path: Path) -> list[str]:
    """The lines that are not comments. Comments may describe the patient, and are never kept."""
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise ECGError("It is over 4 MiB, too large for a WFDB header. Check that it is one.")
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    lines = (line.strip() for line in text.splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def named_files(path: Path) -> set[str]:
    """The signal files, or the headers of the segments, that belong to this header."""
    try:
        lines = header_lines(path) if path.is_file() else []
    except (OSError, ECGError):
        return set()  # opening the record will say why
    names = [line.split()[0] for line in lines]
    in_segments = bool(names) and "/" in names[0]
    return {f"{name}.hea" if in_segments else name for name in names[1:]}
