"""The short form of a row, which is what people see of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from ecgqlib._files.check.rows import Options, Row, assessment_of
from ecgqlib._files.check.text import printable
from ecgqlib.assessment import _CAUTION, Finding, _with_one_caution

_MAX_ADVICE_LINES = 6
_MAX_LEADS_NAMED = 12


@dataclass(frozen=True, kw_only=True, slots=True)
class Brief:
    """The short form of a row. It is safe to print, and small however long the recording is."""

    file: str
    error: str = ""  # why the file was not judged; if set, the fields below keep their defaults
    method: str = ""
    acceptable: bool = False
    score: float = 0.0
    bad_leads: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()  # of the findings, each code once
    advice: tuple[str, ...] = ()  # the findings, in a few lines
    usable_share: float | None = None
    longest_usable: tuple[float, float] | None = None
    notes: tuple[str, ...] = ()
    options: Options | None = None  # None if the row does not say

    @property
    def verdict(self) -> str:
        """One of "acceptable", "unacceptable" and "not judged"."""
        if self.error:
            return "not judged"
        return "acceptable" if self.acceptable else "unacceptable"


def brief_of(row: Row) -> Brief:
    """Shorten a row to what people see of it."""
    if "error" in row:
        return Brief(file=printable(row["file"]), error=printable(row["error"]))
    result = assessment_of(row)
    return Brief(
        file=printable(row["file"]),
        method=result.method,
        acceptable=result.acceptable,
        score=result.score,
        bad_leads=result.bad_leads,
        codes=tuple(dict.fromkeys(finding.code for finding in result.findings)),
        advice=summarise(result.findings),
        usable_share=result.usable_share,
        longest_usable=result.longest_usable,
        notes=tuple(printable(note) for note in row["notes"]),
        options=row.get("options"),
    )


def summarise(findings: Sequence[Finding]) -> tuple[str, ...]:
    """Put findings into a few lines of advice.

    A few findings get a line each. Many are grouped by code and lead, and each group gets a line.
    If that still gives too many lines, they are grouped by code alone.
    """
    if len(findings) <= _MAX_ADVICE_LINES:
        return tuple(_with_one_caution(finding.message for finding in findings))
    codes_and_leads = {(finding.code, finding.lead) for finding in findings}
    by_lead = len(codes_and_leads) <= _MAX_ADVICE_LINES
    groups: dict[tuple[str, str | None], list[Finding]] = {}
    for finding in findings:
        lead = finding.lead if by_lead else None
        groups.setdefault((finding.code, lead), []).append(finding)
    in_order = sorted(groups.values(), key=_heart_first_then_longest)
    lines = [_line_for_group(group, name_leads=not by_lead) for group in in_order]
    return tuple(_with_one_caution(lines))


def _line_for_group(group: Sequence[Finding], *, name_leads: bool) -> str:
    """Give the message of a group's longest finding, and say how many others there are."""
    longest = max(group, key=lambda finding: finding.end - finding.start)
    line = longest.message.removesuffix(f" {_CAUTION}")
    others = [finding for finding in group if finding is not longest]
    if others:
        more = f"{len(others):,} more like it"
        leads = list(dict.fromkeys(finding.lead for finding in others if finding.lead))
        if name_leads and 0 < len(leads) <= _MAX_LEADS_NAMED:
            more += f", in {', '.join(leads)}"
        line += f" ({more}.)"
    if any(_CAUTION in finding.message for finding in group):
        line += f" {_CAUTION}"
    return line


def _heart_first_then_longest(group: Sequence[Finding]) -> tuple[bool, float]:
    """Give a sort key: first the groups that the heart may have caused, and then the longest."""
    may_be_the_heart = any(
        finding.code == "rhythm" or _CAUTION in finding.message for finding in group
    )
    total_s = sum(finding.end - finding.start for finding in group)
    return not may_be_the_heart, -total_s
