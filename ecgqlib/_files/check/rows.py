"""The whole result for one recording, as a row: a dict that is ready for `json.dumps`."""

from collections.abc import Sequence
from typing import Any

from ecgqlib._files.check.text import encodable, printable
from ecgqlib.assessment import Assessment, Finding

Row = dict[str, Any]
Options = dict[str, Any]  # those of fs, unit and leads that were given


def result_row(file: str, result: Assessment, notes: Sequence[str] = ()) -> Row:
    """Make the row of a recording that was judged.

    This is format 1 of docs/command.md. Fields may be added, but never changed.
    """
    longest = result.longest_usable
    return {
        "file": encodable(file),
        "method": result.method,
        "acceptable": bool(result.acceptable),
        "score": float(result.score),
        "bad_leads": [encodable(lead) for lead in result.bad_leads],
        "findings": [_fields_of(finding) for finding in result.findings],
        "usable": [[float(start), float(end)] for start, end in result.usable],
        "usable_share": None if result.usable_share is None else float(result.usable_share),
        "longest_usable": [float(time_s) for time_s in longest] if longest else None,
        "notes": [encodable(note) for note in notes],
    }


def error_row(file: str, message: str) -> Row:
    """Make the row of a recording that could not be judged."""
    return {"file": encodable(file), "error": encodable(message)}


def assessment_of(row: Row) -> Assessment:
    """Turn a row from `result_row` back into an assessment, with its text made safe to print."""
    return Assessment(
        method=printable(row["method"]),
        acceptable=bool(row["acceptable"]),
        score=float(row["score"]),
        bad_leads=tuple(printable(lead) for lead in row["bad_leads"]),
        findings=tuple(_finding_from(fields) for fields in row["findings"]),
        usable=tuple((float(start), float(end)) for start, end in row["usable"]),
        usable_share=None if row["usable_share"] is None else float(row["usable_share"]),
    )


def _fields_of(finding: Finding) -> dict[str, Any]:
    """Turn a finding into the dict that a row holds."""
    return {
        "code": finding.code,
        "lead": encodable(finding.lead) if finding.lead else finding.lead,
        "start": float(finding.start),
        "end": float(finding.end),
        "message": encodable(finding.message),
    }


def _finding_from(fields: dict[str, Any]) -> Finding:
    """Turn a dict from `_fields_of` back into a finding, with its text made safe to print."""
    lead = fields["lead"]
    return Finding(
        code=printable(fields["code"]),
        lead=printable(lead) if lead else lead,
        start=float(fields["start"]),
        end=float(fields["end"]),
        message=printable(fields["message"]),
    )
