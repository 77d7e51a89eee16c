"""Published against ours. A verdict follows from the two values, and is never typed.

>>> from ecgqlib.scoring import ledger
>>> ledger.percent("accuracy (%)", 92.2, 90.0, "The paper had two more records.").verdict
'close'
"""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace

import pandas as pd

from ecgqlib._errors import ECGError

__all__ = [
    "Row",
    "count",
    "fraction",
    "percent",
    "stand_in",
    "table",
    "together",
    "uncheckable",
    "words",
]

_COLUMNS = ["paper", "item", "published", "ours", "verdict", "note"]
_GRADES = ("reproduced", "close", "differs")
_VERDICTS = (*_GRADES, "stand-in", "uncheckable")
_SIMULATED_NOTE = "Simulated data, so no verdict."


@dataclass(frozen=True)
class Row:
    """One published result beside ours. The functions of this module make them.

    >>> count("rejected", 181, 181)
    Row(item='rejected', published='181', ours='181', verdict='reproduced', note='')
    """

    item: str
    published: str
    ours: str
    verdict: str
    note: str = ""


def percent(item: str, published: float, ours: float, note: str = "") -> Row:
    """Both values in percent: reproduced within 1 point, close within 3.

    >>> percent("accuracy (%)", 91.4, 83.5).verdict
    'differs'
    """
    return Row(item, f"{published:g}", f"{ours:.1f}", _grade(ours - published, 1, 3), note)


def fraction(item: str, published: float, ours: float, note: str = "") -> Row:
    """Both values on a scale of 1: reproduced within 0.01, close within 0.03.

    >>> fraction("accuracy", 0.836, 0.818).verdict
    'close'
    """
    return Row(item, f"{published:g}", f"{ours:.3f}", _grade(ours - published, 0.01, 0.03), note)


def count(item: str, published: int, ours: int, note: str = "") -> Row:
    """Reproduced when equal, close within 5%.

    >>> count("rejected", 181, 187).verdict
    'close'
    """
    verdict = _grade(ours - published, 0, 0.05 * abs(published))
    return Row(item, str(published), str(ours), verdict, note)


def words(item: str, published: str, ours: str, note: str = "") -> Row:
    """A result that is not a number: it is the same, or it differs.

    >>> words("flat leads", "V6", "V6").verdict
    'reproduced'
    """
    return Row(item, published, ours, "reproduced" if ours == published else "differs", note)


def stand_in(item: str, published: str, ours: str, note: str) -> Row:
    """The paper's data is private. The note names the data that we ran the experiment on.

    >>> stand_in("sensitivity (%)", "89", "81.0", "On simulated ECGs.").verdict
    'stand-in'
    """
    return Row(item, published, ours, "stand-in", note)


def uncheckable(item: str, published: str, note: str) -> Row:
    """Nobody outside has the labels or equipment that it needs. The note says which.

    >>> uncheckable("set B score (%)", "85.7", "Its labels are not public.").verdict
    'uncheckable'
    """
    return Row(item, published, "", "uncheckable", note)


def together(item: str, parts: Iterable[Row], note: str = "") -> Row:
    """One claim made of several values, such as a table's column. The worst gives the verdict.

    >>> together("flagged by two rules", [count("", 139, 139), count("", 123, 125)]).verdict
    'close'
    """
    rows = list(parts)
    if not rows or any(row.verdict not in _GRADES for row in rows):
        raise ECGError(f"{item!r} needs one row or more, from percent, fraction, count or words.")
    published, ours = ", ".join(row.published for row in rows), ", ".join(row.ours for row in rows)
    return Row(item, published, ours, max((row.verdict for row in rows), key=_GRADES.index), note)


def _grade(gap: float, reproduced: float, close: float) -> str:
    size = round(abs(gap), 9)
    return "reproduced" if size <= reproduced else "close" if size <= close else "differs"


def table(paper: str, rows: Iterable[Row], *, simulated: bool = False) -> pd.DataFrame:
    """The rows as they go into ledger.csv. Any that is not reproduced must have a note.

    Put the paper's headline result first: `ecgq reproduce` prints that one.

    >>> table("smith", [count("rejected", 181, 181)])
       paper      item published ours     verdict note
    0  smith  rejected       181  181  reproduced
    """
    rows = [replace(row, verdict="", note=_SIMULATED_NOTE) if simulated else row for row in rows]
    unexplained = [row.item for row in rows if row.verdict != "reproduced" and not row.note]
    if unexplained:
        raise ECGError(f"These rows are not reproduced, so each needs a note: {unexplained}")
    return pd.DataFrame([{"paper": paper, **asdict(row)} for row in rows], columns=_COLUMNS)
