"""What every method returns: a verdict, a score and the reasons."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, field, fields
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Assessment", "Finding"]

# It ends the message of a finding that no heartbeat shows, or that completes a flat line.
_CAUTION = (
    "A dangerous rhythm can look the same, so someone who is unwell needs help before the "
    "electrodes do."
)


@dataclass(frozen=True)
class Finding:
    """One thing noticed from `start` to `end` seconds; `lead` is None if no one lead has it."""

    code: str
    lead: str | None
    start: float
    end: float
    message: str

    def __repr__(self) -> str:
        return _rounded_repr(self)


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """A method's verdict on one record. A higher `score` is better, on that method's own scale.

    Only the combined method fills in `usable`, the stretches that it accepts as (start, end) in
    seconds, and `usable_share`, their part of the whole.
    """

    method: str
    acceptable: bool
    score: float
    bad_leads: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    usable: tuple[tuple[float, float], ...] = ()
    usable_share: float | None = None
    fitted_to: str | None = field(default=None, repr=False, compare=False)

    @property
    def longest_usable(self) -> tuple[float, float] | None:
        """The start and end of the longest usable stretch, if there is one."""
        return max(self.usable, key=lambda span: span[1] - span[0], default=None)

    def to_frame(self) -> "pd.DataFrame":
        """The findings as a table, a row each: code, lead, start, end and message.

        >>> found = Finding("flat", "V1", 2.0, 4.0, "V1 is flat.")
        >>> Assessment(method="mine", acceptable=False, score=0, findings=(found,)).to_frame()
           code lead  start  end      message
        0  flat   V1    2.0  4.0  V1 is flat.
        """
        import pandas as pd  # here, because `ecgq check` should not wait for it

        columns = [each.name for each in fields(Finding)]
        table = pd.DataFrame(map(astuple, self.findings), columns=columns)
        return table.astype({"start": float, "end": float})

    def __repr__(self) -> str:
        return _rounded_repr(self)

    def __str__(self) -> str:
        messages = _with_one_caution(finding.message for finding in self.findings)
        return "\n  ".join([self._headline(), *messages])

    def _headline(self) -> str:
        verdict = "acceptable" if self.acceptable else "unacceptable"
        headline = f"{self.method}: {verdict} (score {self.score:.2f})"
        if self.longest_usable and self.usable_share != 1:
            start, end = self.longest_usable
            headline += f"; {self.usable_share:.0%} usable, longest from {start:.0f} to {end:.0f} s"
        return headline

    def _repr_html_(self) -> str:
        cell = '<td style="text-align:left">{}</td>'.format
        messages = _with_one_caution(finding.message for finding in self.findings)
        rows = "".join(
            f"<tr>{cell(escape(finding.code))}{cell(escape(message))}</tr>"
            for finding, message in zip(self.findings, messages, strict=True)
        )
        return f"<p><b>{escape(self._headline())}</b></p><table>{rows}</table>"


def _with_one_caution(messages: Iterable[str]) -> list[str]:
    """Only the first message that ends in the caution keeps it."""
    listed = list(messages)
    first = next((row for row, text in enumerate(listed) if text.endswith(_CAUTION)), len(listed))
    return listed[: first + 1] + [text.removesuffix(f" {_CAUTION}") for text in listed[first + 1 :]]


def _rounded_repr(result: Finding | Assessment) -> str:
    """Three decimals, because the last digits of a float differ between processors."""
    names = [each.name for each in fields(result) if each.repr]
    parts = (f"{name}={_rounded(getattr(result, name))!r}" for name in names)
    return f"{type(result).__name__}({', '.join(parts)})"


def _rounded(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    return round(float(value), 3) + 0.0 if isinstance(value, float) else value  # never −0.0
