"""Turn rows into the lines of a result file, and back.

A result file has one line for each recording. It holds JSON lines (format 1) or CSV (format 1
or 2). Every later release must open these. docs/command.md defines them, and a test pins them.
"""

import csv
import io
import json
import re
from typing import Literal

from ecgqlib._files.check.brief import Brief, brief_of
from ecgqlib._files.check.rows import Row

Kind = Literal["JSON lines", "CSV", "CSV of format 1"]  # the last is only ever continued
Entry = tuple[Brief, Row | None]  # what a line holds; a line of CSV holds only the brief

_COLUMNS_OF_FORMAT_1 = (
    "file", "acceptable", "score", "bad_leads", "codes", "advice", "method", "usable_share",
    "longest_usable_start", "longest_usable_end", "notes", "error", "format",
)  # fmt: skip
_CSV_COLUMNS: dict[Kind, tuple[str, ...]] = {
    "CSV of format 1": _COLUMNS_OF_FORMAT_1,
    "CSV": (*_COLUMNS_OF_FORMAT_1, "options"),
}
_CSV_FORMAT_NUMBER: dict[Kind, int] = {"CSV of format 1": 1, "CSV": 2}

CSV_HEADER = ",".join(_CSV_COLUMNS["CSV"]) + "\n"
JSON_OPENING = '{"file": "'  # how every JSON row starts

# Spreadsheets run a cell that starts like a formula, and some start a new cell at a semicolon.
# An apostrophe in those places prevents that. Text that has one there already gets a second, so
# that reading can always remove the first.
_BEFORE_FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@'])""")
_ADDED_APOSTROPHE = re.compile(r"(^|;)'")


def to_line(row: Row, kind: Kind) -> str:
    """Write a row as one line of a result file, with its newline."""
    if kind == "JSON lines":
        return json.dumps(row, allow_nan=False) + "\n"
    cells = _cells_of(brief_of(row)) | {"format": _CSV_FORMAT_NUMBER[kind]}
    line = io.StringIO()
    writer = csv.DictWriter(line, _CSV_COLUMNS[kind], extrasaction="ignore", lineterminator="\n")
    writer.writerow(cells)
    return line.getvalue()


def from_line(line: bytes, kind: Kind) -> Entry | None:
    """Read one line of a result file. Give None unless it is one whole row of that kind."""
    try:
        if kind == "JSON lines":
            return _from_json(line)
        return _from_csv(line, kind), None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, csv.Error):
        return None


def kind_of(first_line: bytes) -> Kind | None:
    """Tell which kind of result file starts with this line. Give None if none does."""
    text = first_line.decode("utf-8-sig", "replace").strip()
    for kind, columns in _CSV_COLUMNS.items():
        if text == ",".join(columns):
            return kind
    return "JSON lines" if from_line(first_line, "JSON lines") else None


def _cells_of(brief: Brief) -> dict[str, object]:
    """Give the CSV cells of a result, by column. A column that is left out stays empty."""
    cells: dict[str, object] = {
        "file": _protect(brief.file),
        # A formula could follow a semicolon, so that is written as JSON's escape for it.
        "options": json.dumps(brief.options).replace(";", "\\u003b"),
    }
    if brief.error:
        return cells | {"error": _protect(brief.error)}
    start_s, end_s = brief.longest_usable or (None, None)
    return cells | {
        "acceptable": "true" if brief.acceptable else "false",
        "score": brief.score,
        "bad_leads": _protect(";".join(brief.bad_leads)),
        "codes": _protect(";".join(brief.codes)),
        "advice": _protect(" ".join(brief.advice)),
        "method": brief.method,
        "usable_share": brief.usable_share,
        "longest_usable_start": start_s,
        "longest_usable_end": end_s,
        "notes": _protect(" ".join(brief.notes)),
    }


def _from_json(line: bytes) -> Entry:
    """Read a JSON row. Raise an error if it is not whole, or is of another format."""
    row = json.loads(line)
    if row.get("format", 1) != 1:
        raise ValueError("of another format")
    return brief_of(row), row


def _from_csv(line: bytes, kind: Kind) -> Brief:
    """Read a CSV row. Raise an error if it is not whole, or is of another format."""
    values = next(csv.reader([line.decode()], strict=True))
    cells = dict(zip(_CSV_COLUMNS[kind], map(_unprotect, values), strict=True))
    # These two are the last columns, so reading them also shows that the line is whole.
    options = json.loads(cells.get("options", "null"))
    if cells["format"] != str(_CSV_FORMAT_NUMBER[kind]):
        raise ValueError("of another format")

    if cells["error"]:
        return Brief(file=cells["file"], error=cells["error"])
    start_s, end_s = cells["longest_usable_start"], cells["longest_usable_end"]
    return Brief(
        file=cells["file"],
        method=cells["method"],
        acceptable={"true": True, "false": False}[cells["acceptable"].lower()],
        score=float(cells["score"]),
        bad_leads=_split_at_semicolons(cells["bad_leads"]),
        codes=_split_at_semicolons(cells["codes"]),
        advice=(cells["advice"],) if cells["advice"] else (),
        usable_share=float(cells["usable_share"]) if cells["usable_share"] else None,
        longest_usable=(float(start_s), float(end_s)) if start_s else None,
        notes=(cells["notes"],) if cells["notes"] else (),
        options=options,
    )


def _split_at_semicolons(cell: str) -> tuple[str, ...]:
    return tuple(part for part in cell.split(";") if part)


def _protect(text: str) -> str:
    """Add an apostrophe wherever a spreadsheet could take the text for a formula."""
    return _BEFORE_FORMULA.sub(r"\1'", text)


def _unprotect(cell: str) -> str:
    """Remove the apostrophes that `_protect` added."""
    return _ADDED_APOSTROPHE.sub(r"\1", cell)
