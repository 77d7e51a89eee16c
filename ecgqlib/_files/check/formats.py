"""Result files: JSON lines (format 1) and CSV (formats 1 and 2), each one line a recording.

Every later release must open them. docs/command.md defines them, and a test pins them.
"""

import csv
import io
import json
import re
from collections.abc import Iterable
from typing import Literal

from ecgqlib._files.check.rows import Brief, Row, brief_of

Kind = Literal["JSON lines", "CSV", "CSV of format 1"]  # the last is only ever continued
Entry = tuple[Brief, Row | None]  # a CSV line holds only the brief

COLUMNS = (
    "file", "acceptable", "score", "bad_leads", "codes", "advice", "method", "usable_share",
    "longest_usable_start", "longest_usable_end", "notes", "error", "format", "options",
)  # fmt: skip
CSV_HEADER = ",".join(COLUMNS) + "\n"
_CSV_FORMATS: dict[Kind, tuple[int, tuple[str, ...]]] = {
    "CSV of format 1": (1, COLUMNS[:-1]),
    "CSV": (2, COLUMNS),
}
JSON_OPENING = '{"file": "'

# Spreadsheets run a cell that starts like a formula, and some start a new cell at a semicolon.
_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@'])""")
_GUARD = re.compile(r"(^|;)'")


def to_line(row: Row, kind: Kind) -> str:
    if kind == "JSON lines":
        return json.dumps(row, allow_nan=False) + "\n"
    brief, (number, columns) = brief_of(row), _CSV_FORMATS[kind]
    options = json.dumps(brief.options).replace(";", "\\u003b")  # a formula could follow one
    cells: dict[str, object] = {
        "file": _as_text([brief.file]),
        "format": number,
        "options": options,
    }
    if brief.error:
        cells["error"] = _as_text([brief.error])
    else:
        start, end = brief.longest_usable or (None, None)
        cells |= {
            "acceptable": str(brief.acceptable).lower(),
            "score": brief.score,
            "bad_leads": _as_text(brief.bad_leads, ";"),
            "codes": _as_text(brief.codes, ";"),
            "advice": _as_text(brief.advice),
            "method": brief.method,
            "usable_share": brief.usable_share,
            "longest_usable_start": start,
            "longest_usable_end": end,
            "notes": _as_text(brief.notes),
        }
    line = io.StringIO()
    csv.DictWriter(line, columns, extrasaction="ignore", lineterminator="\n").writerow(cells)
    return line.getvalue()


def from_line(line: bytes, kind: Kind) -> Entry | None:
    """None unless the line is one whole row."""
    try:
        if kind in _CSV_FORMATS:
            return _from_csv(line.decode(), *_CSV_FORMATS[kind]), None
        row = json.loads(line)
        return (brief_of(row), row) if row.get("format", 1) == 1 else None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, csv.Error):
        return None


def kind_of(first_line: bytes) -> Kind | None:
    """Which kind of result file starts with this line, if any."""
    for kind, (_, columns) in _CSV_FORMATS.items():
        if first_line.decode("utf-8-sig", "replace").strip() == ",".join(columns):
            return kind
    return "JSON lines" if from_line(first_line, "JSON lines") else None


def _as_text(parts: Iterable[str], separator: str = " ") -> str:
    return _FORMULA.sub(r"\1'", separator.join(parts))


def _from_csv(line: str, number: int, columns: tuple[str, ...]) -> Brief:
    values = next(csv.reader([line], strict=True))
    cells = {name: _GUARD.sub(r"\1", value) for name, value in zip(columns, values, strict=True)}
    # These come last, so they also show that the line is whole.
    options = json.loads(cells.get("options", "null"))
    if cells["format"] != str(number):
        raise ValueError("of another format")
    if cells["error"]:
        return Brief(file=cells["file"], error=cells["error"])
    start, end = cells["longest_usable_start"], cells["longest_usable_end"]
    return Brief(
        file=cells["file"],
        method=cells["method"],
        acceptable={"true": True, "false": False}[cells["acceptable"].lower()],
        score=float(cells["score"]),
        bad_leads=tuple(filter(None, cells["bad_leads"].split(";"))),
        codes=tuple(filter(None, cells["codes"].split(";"))),
        advice=(cells["advice"],) if cells["advice"] else (),
        usable_share=float(cells["usable_share"]) if cells["usable_share"] else None,
        longest_usable=(float(start), float(end)) if start else None,
        notes=(cells["notes"],) if cells["notes"] else (),
        options=options,
    )
