"""The result for one recording: in full as a JSON row, and in short as a `Brief`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ecgqlib.assessment import _CAUTION, Assessment, Finding, _with_one_caution

Row = dict[str, Any]
Options = dict[str, Any]  # those of fs, unit and leads that were given

_MAX_ADVICE_LINES = 6
_NOT_UTF8 = re.compile("[\ud800-\udfff]")
# Control characters, line separators, and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def result_row(file: str, result: Assessment, notes: Sequence[str] = ()) -> Row:
    """Format 1 of docs/command.md, ready for `json.dumps`. Fields may be added, never changed."""
    longest = result.longest_usable
    return {
        "file": _encodable(file),
        "method": result.method,
        "acceptable": bool(result.acceptable),
        "score": float(result.score),
        "bad_leads": [_encodable(lead) for lead in result.bad_leads],
        "findings": [
            {
                "code": found.code,
                "lead": found.lead and _encodable(found.lead),
                "start": float(found.start),
                "end": float(found.end),
                "message": _encodable(found.message),
            }
            for found in result.findings
        ],
        "usable": [[float(start), float(end)] for start, end in result.usable],
        "usable_share": None if result.usable_share is None else float(result.usable_share),
        "longest_usable": [float(edge) for edge in longest] if longest else None,
        "notes": [_encodable(note) for note in notes],
    }


def error_row(file: str, message: str) -> Row:
    return {"file": _encodable(file), "error": _encodable(message)}


def assessment_of(row: Row) -> Assessment:
    """The reverse of `result_row`, with its text made safe to show."""
    return Assessment(
        method=printable(row["method"]),
        acceptable=bool(row["acceptable"]),
        score=float(row["score"]),
        bad_leads=tuple(map(printable, row["bad_leads"])),
        findings=tuple(
            Finding(
                printable(found["code"]),
                found["lead"] and printable(found["lead"]),
                float(found["start"]),
                float(found["end"]),
                printable(found["message"]),
            )
            for found in row["findings"]
        ),
        usable=tuple((float(start), float(end)) for start, end in row["usable"]),
        usable_share=None if row["usable_share"] is None else float(row["usable_share"]),
    )


@dataclass(frozen=True, kw_only=True, slots=True)
class Brief:
    """What people see of a row: printable, and short however long the recording is."""

    file: str
    error: str = ""
    method: str = ""
    acceptable: bool = False
    score: float = 0.0
    bad_leads: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    usable_share: float | None = None
    longest_usable: tuple[float, float] | None = None
    notes: tuple[str, ...] = ()
    options: Options | None = None  # None if the row does not say

    @property
    def verdict(self) -> str:
        if self.error:
            return "not judged"
        return "acceptable" if self.acceptable else "unacceptable"


def brief_of(row: Row) -> Brief:
    if "error" in row:
        return Brief(file=printable(row["file"]), error=printable(row["error"]))
    result = assessment_of(row)
    return Brief(
        file=printable(row["file"]),
        method=result.method,
        acceptable=result.acceptable,
        score=result.score,
        bad_leads=result.bad_leads,
        codes=tuple(dict.fromkeys(found.code for found in result.findings)),
        advice=summarise(result.findings),
        usable_share=result.usable_share,
        longest_usable=result.longest_usable,
        notes=tuple(map(printable, row["notes"])),
        options=row.get("options"),
    )


def summarise(findings: Sequence[Finding]) -> tuple[str, ...]:
    """A few findings word for word. Of many, the longest of each kind speaks for the rest."""
    if len(findings) <= _MAX_ADVICE_LINES:
        return tuple(_with_one_caution(found.message for found in findings))
    by_lead = len({(found.code, found.lead) for found in findings}) <= _MAX_ADVICE_LINES
    kinds: dict[tuple[str, str | None], list[Finding]] = {}
    for found in findings:
        kinds.setdefault((found.code, found.lead if by_lead else None), []).append(found)
    lines = []
    for kind in sorted(kinds.values(), key=_heart_first_then_longest):
        longest = max(kind, key=lambda found: found.end - found.start)
        rest = [found for found in kind if found is not longest]
        leads = list(dict.fromkeys(found.lead for found in rest if found.lead))
        where = f", in {', '.join(leads)}" if not by_lead and 0 < len(leads) <= 12 else ""
        more = f" ({len(rest):,} more like it{where}.)" if rest else ""
        caution = f" {_CAUTION}" * any(_CAUTION in found.message for found in kind)
        lines.append(longest.message.removesuffix(f" {_CAUTION}") + more + caution)
    return tuple(_with_one_caution(lines))


def _heart_first_then_longest(kind: Sequence[Finding]) -> tuple[bool, float]:
    may_be_the_heart = any(found.code == "rhythm" or _CAUTION in found.message for found in kind)
    return not may_be_the_heart, -sum(found.end - found.start for found in kind)


def printable(text: str) -> str:
    """One line that cannot steer a terminal: an escape character becomes the four of \\x1b."""
    return _UNPRINTABLE.sub(_spell_out, text)


def _encodable(text: str) -> str:
    return _NOT_UTF8.sub(_spell_out, text)


def _spell_out(match: re.Match[str]) -> str:
    point = ord(match[0])
    if 0xDC80 <= point <= 0xDCFF:  # how Python holds a byte of a file name that is not UTF-8
        point -= 0xDC00
    return f"\\x{point:02x}" if point < 256 else f"\\u{point:04x}"
