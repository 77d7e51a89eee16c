"""The ledger: a table that puts each published result beside ours.

Each function makes one row, and `table` collects the rows. A row's verdict is computed from its
two values, and is never typed.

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
_GRADES = ("reproduced", "close", "differs")  # from best to worst
_VERDICTS = (*_GRADES, "stand-in", "uncheckable")
_SIMULATED_NOTE = "Simulated data, so no verdict."


@dataclass(frozen=True)
class Row:
    """One published result beside ours. The functions of this module make such rows.

    Attributes
    ----------
    item : str
        What was measured.
    published : str
        The paper's value, as text.
    ours : str
        Our value, as text. It is empty if we cannot check the result.
    verdict : str
        "reproduced", "close", "differs", "stand-in" or "uncheckable".
    note : str
        An explanation. It may be empty only if the verdict is "reproduced".

    Examples
    --------
    >>> count("rejected", 181, 181)
    Row(item='rejected', published='181', ours='181', verdict='reproduced', note='')
    """

    item: str
    published: str
    ours: str
    verdict: str
    note: str = ""


def percent(item: str, published: float, ours: float, note: str = "") -> Row:
    """Compare two percentages.

    Parameters
    ----------
    item : str
        What was measured.
    published, ours : float
        The paper's value and ours, in percent.
    note : str, optional
        Why they differ. `table` needs it unless the result is reproduced.

    Returns
    -------
    Row
        Its verdict is "reproduced" within 1 percentage point, "close" within 3, or else "differs".

    Examples
    --------
    >>> percent("accuracy (%)", 91.4, 83.5).verdict
    'differs'
    """
    verdict = _grade(ours - published, reproduced_within=1, close_within=3)
    return Row(item, f"{published:g}", f"{ours:.1f}", verdict, note)


def fraction(item: str, published: float, ours: float, note: str = "") -> Row:
    """Compare two values on a scale of 1, such as accuracies or correlations.

    Parameters
    ----------
    item : str
        What was measured.
    published, ours : float
        The paper's value and ours.
    note : str, optional
        Why they differ. `table` needs it unless the result is reproduced.

    Returns
    -------
    Row
        Its verdict is "reproduced" within 0.01, "close" within 0.03, or else "differs".

    Examples
    --------
    >>> fraction("accuracy", 0.836, 0.818).verdict
    'close'
    """
    verdict = _grade(ours - published, reproduced_within=0.01, close_within=0.03)
    return Row(item, f"{published:g}", f"{ours:.3f}", verdict, note)


def count(item: str, published: int, ours: int, note: str = "") -> Row:
    """Compare two counts.

    Parameters
    ----------
    item : str
        What was counted.
    published, ours : int
        The paper's count and ours.
    note : str, optional
        Why they differ. `table` needs it unless the result is reproduced.

    Returns
    -------
    Row
        Its verdict is "reproduced" if they are equal, "close" within 5% of the paper's count, or
        else "differs".

    Examples
    --------
    >>> count("rejected", 181, 187).verdict
    'close'
    """
    verdict = _grade(ours - published, reproduced_within=0, close_within=0.05 * abs(published))
    return Row(item, str(published), str(ours), verdict, note)


def words(item: str, published: str, ours: str, note: str = "") -> Row:
    """Compare two results that are not numbers.

    Parameters
    ----------
    item : str
        What was found.
    published, ours : str
        The paper's result and ours.
    note : str, optional
        Why they differ. `table` needs it unless the result is reproduced.

    Returns
    -------
    Row
        Its verdict is "reproduced" if the two texts are the same, or else "differs".

    Examples
    --------
    >>> words("flat leads", "V6", "V6").verdict
    'reproduced'
    """
    verdict = "reproduced" if ours == published else "differs"
    return Row(item, published, ours, verdict, note)


def stand_in(item: str, published: str, ours: str, note: str) -> Row:
    """Record an experiment that we ran on other data, because the paper's data is private.

    Parameters
    ----------
    item : str
        What was measured.
    published, ours : str
        The paper's result and ours, as text. They are not compared.
    note : str
        The data that we used.

    Returns
    -------
    Row
        Its verdict is "stand-in".

    Examples
    --------
    >>> stand_in("sensitivity (%)", "89", "81.0", "On simulated ECGs.").verdict
    'stand-in'
    """
    return Row(item, published, ours, "stand-in", note)


def uncheckable(item: str, published: str, note: str) -> Row:
    """Record a result that we cannot check, because its labels or equipment are not available.

    Parameters
    ----------
    item : str
        What was measured.
    published : str
        The paper's result, as text.
    note : str
        What we would need to check it.

    Returns
    -------
    Row
        Its verdict is "uncheckable", and it has no value of ours.

    Examples
    --------
    >>> uncheckable("set B score (%)", "85.7", "Its labels are not public.").verdict
    'uncheckable'
    """
    return Row(item, published, "", "uncheckable", note)


def together(item: str, parts: Iterable[Row], note: str = "") -> Row:
    """Join several rows into one, for a claim with several values, such as a table's column.

    Parameters
    ----------
    item : str
        What was measured. The items and notes of the parts are not used.
    parts : iterable of Row
        One or more rows from `percent`, `fraction`, `count` or `words`.
    note : str, optional
        Why the values differ. `table` needs it unless every part is reproduced.

    Returns
    -------
    Row
        It lists the values of all the parts, and has the worst of their verdicts.

    Raises
    ------
    ECGError
        If there are no parts, or a part comes from `stand_in` or `uncheckable`.

    Examples
    --------
    >>> row = together("flagged by two rules", [count("", 139, 139), count("", 123, 125)])
    >>> row.published, row.ours, row.verdict
    ('139, 123', '139, 125', 'close')
    """
    rows = list(parts)
    if not rows or any(row.verdict not in _GRADES for row in rows):
        raise ECGError(f"{item!r} needs one row or more, from percent, fraction, count or words.")
    published = ", ".join(row.published for row in rows)
    ours = ", ".join(row.ours for row in rows)
    worst_verdict = max((row.verdict for row in rows), key=_GRADES.index)
    return Row(item, published, ours, worst_verdict, note)


def table(paper: str, rows: Iterable[Row], *, simulated: bool = False) -> pd.DataFrame:
    """Collect one paper's rows into a table, as they go into ledger.csv.

    Parameters
    ----------
    paper : str
        The paper's short name, such as "langley".
    rows : iterable of Row
        The rows. Put the paper's main result first, because `ecgq reproduce` prints that one.
    simulated : bool, default False
        Whether our values come from simulated data. If so, the rows get no verdict, and their notes
        say why.

    Returns
    -------
    pandas.DataFrame
        It has the columns paper, item, published, ours, verdict and note.

    Raises
    ------
    ECGError
        If a row is not reproduced and has no note.

    Examples
    --------
    >>> table("smith", [count("rejected", 181, 181)])
       paper      item published ours     verdict note
    0  smith  rejected       181  181  reproduced
    """
    rows = list(rows)
    if simulated:
        rows = [replace(row, verdict="", note=_SIMULATED_NOTE) for row in rows]
    unexplained = [row.item for row in rows if row.verdict != "reproduced" and not row.note]
    if unexplained:
        raise ECGError(f"These rows are not reproduced, so each needs a note: {unexplained}")
    return pd.DataFrame([{"paper": paper, **asdict(row)} for row in rows], columns=_COLUMNS)


def _grade(difference: float, *, reproduced_within: float, close_within: float) -> str:
    """Give the verdict for a difference between our value and the published one."""
    # Rounded, or floating-point error would put 0.846 − 0.836 over a tolerance of 0.01.
    distance = round(abs(difference), 9)
    if distance <= reproduced_within:
        return "reproduced"
    if distance <= close_within:
        return "close"
    return "differs"
