"""What every method returns: a verdict, a score and the reasons."""

from dataclasses import dataclass
from html import escape

__all__ = ["Assessment", "Finding"]


@dataclass(frozen=True)
class Finding:
    """One thing noticed from `start` to `end` seconds; `lead` is None if no one lead has it."""

    code: str
    lead: str | None
    start: float
    end: float
    message: str


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """A method's verdict on one record. A higher `score` is better, on that method's own scale."""

    method: str
    acceptable: bool
    score: float
    bad_leads: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()

    def __str__(self) -> str:
        return "\n  ".join([self._headline(), *(finding.message for finding in self.findings)])

    def _headline(self) -> str:
        verdict = "acceptable" if self.acceptable else "unacceptable"
        return f"{self.method}: {verdict} (score {self.score:.2f})"

    def _repr_html_(self) -> str:
        cell = '<td style="text-align:left">{}</td>'.format
        rows = "".join(
            f"<tr>{cell(escape(finding.code))}{cell(escape(finding.message))}</tr>"
            for finding in self.findings
        )
        return f"<p><b>{escape(self._headline())}</b></p><table>{rows}</table>"
