"""What every method returns: a verdict, a score and the reasons."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, field, fields
from html import escape
from typing import TYPE_CHECKING

from ecgqlib._errors import warn

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Assessment", "Finding"]

# This ends the message of a finding which says that no heartbeat shows, or that all leads are flat.
_CAUTION = (
    "A dangerous rhythm can look the same, so someone who is unwell needs help before the "
    "electrodes do."
)


@dataclass(frozen=True)
class Finding:
    """One thing that a method noticed, such as a flat stretch in one lead.

    Parameters
    ----------
    code : str
        The kind of finding, such as "flat" or "noise". docs/api.md lists each method's codes.
    lead : str or None
        The lead that has it, or None if it belongs to no single lead.
    start, end : float
        When it begins and ends, in seconds from the start of the record.
    message : str
        The same in words, for a person.

    Examples
    --------
    >>> finding = Finding("flat", "V1", 2.0, 4.5, "V1 is flat.")
    >>> finding.end - finding.start
    2.5
    """

    code: str
    lead: str | None
    start: float
    end: float
    message: str

    def __repr__(self) -> str:
        return _rounded_repr(self)


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """A method's verdict on one record, with its score and its reasons.

    The verdict is `acceptable`. The result itself is always true in an `if`, and warns if it is
    tested there for a rejected record.

    Parameters
    ----------
    method : str
        The method's name.
    acceptable : bool
        The verdict: True if the ECG can be read.
    score : float
        A number that ranks records, on the method's own scale. Higher is better.
    bad_leads : tuple of str, optional
        The leads that the method blames.
    findings : tuple of Finding, optional
        What the method noticed. A finding need not make the record unacceptable.
    usable : tuple of (float, float), optional
        The start and end, in seconds, of each stretch that is accepted. Only the combined method
        fills it in.
    usable_share : float, optional
        The share of the record that is in `usable`, from 0 to 1.
    fitted_to : str, optional
        The data that the method was fitted to, such as "set A", or None if it was not fitted.
        `compare` warns when a function gives such a result, because its accuracy on that data is
        too high. It is left out when results are printed or tested for equality.

    Examples
    --------
    >>> finding = Finding("flat", "V1", 2.0, 4.0, "V1 is flat.")
    >>> print(Assessment(method="mine", acceptable=False, score=0.2, findings=(finding,)))
    mine: unacceptable (score 0.20)
      V1 is flat.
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
        """The start and end of the longest usable stretch in seconds, or None."""
        return max(self.usable, key=lambda span: span[1] - span[0], default=None)

    def to_frame(self) -> "pd.DataFrame":
        """Make a table of the findings.

        Returns
        -------
        pandas.DataFrame
            A row for each finding, with the columns code, lead, start, end and message.
            The times are in seconds.

        Examples
        --------
        >>> found = Finding("flat", "V1", 2.0, 4.0, "V1 is flat.")
        >>> Assessment(method="mine", acceptable=False, score=0, findings=(found,)).to_frame()
           code lead  start  end      message
        0  flat   V1    2.0  4.0  V1 is flat.
        """
        import pandas as pd  # here, because `ecgq check` should not wait for it

        columns = [column.name for column in fields(Finding)]
        table = pd.DataFrame(map(astuple, self.findings), columns=columns)
        return table.astype({"start": float, "end": float})

    def __bool__(self) -> bool:
        # Older programs may write `if result:` to tell a result from None, so this stays True.
        if not self.acceptable:
            warn(
                "This ECG was rejected, but `if result:` is true for every Assessment. Write "
                "`if result.acceptable:` for the verdict, or `if result is not None:`."
            )
        return True

    def __repr__(self) -> str:
        return _rounded_repr(self)

    def __str__(self) -> str:
        messages = _with_one_caution(finding.message for finding in self.findings)
        return "\n  ".join([self._headline(), *messages])

    def _headline(self) -> str:
        """Sum up the result in one line."""
        verdict = "acceptable" if self.acceptable else "unacceptable"
        headline = f"{self.method}: {verdict} (score {self.score:.2f})"
        if self.longest_usable and self.usable_share != 1:
            start, end = self.longest_usable
            headline += f"; {self.usable_share:.0%} usable, longest from {start:.0f} to {end:.0f} s"
        return headline

    def _repr_html_(self) -> str:
        """Show the headline over a table of the findings, for Jupyter."""
        cell = '<td style="text-align:left">{}</td>'.format
        messages = _with_one_caution(finding.message for finding in self.findings)
        rows = "".join(
            f"<tr>{cell(escape(finding.code))}{cell(escape(message))}</tr>"
            for finding, message in zip(self.findings, messages, strict=True)
        )
        return f"<p><b>{escape(self._headline())}</b></p><table>{rows}</table>"


def _with_one_caution(messages: Iterable[str]) -> list[str]:
    """Keep the caution in the first message that ends with it, and remove it from later ones."""
    shortened = []
    was_said = False
    for message in messages:
        shortened.append(message.removesuffix(f" {_CAUTION}") if was_said else message)
        was_said = was_said or message.endswith(_CAUTION)
    return shortened


def _rounded_repr(result: Finding | Assessment) -> str:
    """Write a result with three decimals, because the last digits differ between processors."""
    names = [attribute.name for attribute in fields(result) if attribute.repr]
    parts = (f"{name}={_rounded(getattr(result, name))!r}" for name in names)
    return f"{type(result).__name__}({', '.join(parts)})"


def _rounded(value: object) -> object:
    """Round a float, or all floats in a tuple, to three decimals."""
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    if isinstance(value, float):
        return round(float(value), 3) + 0.0  # adding 0 turns −0.0 into 0.0
    return value
