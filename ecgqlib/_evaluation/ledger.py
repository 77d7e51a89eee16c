"""Published against ours. A verdict follows from the two values, and is never typed."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace

import pandas as pd

COLUMNS = ["paper", "item", "published", "ours", "verdict", "note"]
SIMULATED_NOTE = "Simulated data, so no verdict."


@dataclass(frozen=True)
class Row:
    item: str
    published: str
    ours: str
    verdict: str
    note: str = ""


def percent(item: str, published: float, ours: float, note: str = "") -> Row:
    """Both values in percent: reproduced within 1 point, close within 3."""
    return Row(item, f"{published:g}", f"{ours:.1f}", _grade(ours - published, 1, 3), note)


def fraction(item: str, published: float, ours: float, note: str = "") -> Row:
    """Both values on a scale of 1: reproduced within 0.01, close within 0.03."""
    return Row(item, f"{published:g}", f"{ours:.3f}", _grade(ours - published, 0.01, 0.03), note)


def count(item: str, published: int, ours: int, note: str = "") -> Row:
    """Reproduced when equal, close within 5%."""
    verdict = _grade(ours - published, 0, 0.05 * abs(published))
    return Row(item, str(published), str(ours), verdict, note)


def words(item: str, published: str, ours: str, note: str = "") -> Row:
    """A result that is not a number: it is the same, or it differs."""
    return Row(item, published, ours, "reproduced" if ours == published else "differs", note)


def stand_in(item: str, published: str, ours: str, note: str) -> Row:
    """The paper's data is private. The note names the data that we ran the experiment on."""
    return Row(item, published, ours, "stand-in", note)


def uncheckable(item: str, published: str, note: str) -> Row:
    return Row(item, published, "", "uncheckable", note)


def _grade(gap: float, reproduced: float, close: float) -> str:
    size = round(abs(gap), 9)
    return "reproduced" if size <= reproduced else "close" if size <= close else "differs"


def table(paper: str, rows: Iterable[Row], *, simulated: bool) -> pd.DataFrame:
    """The rows as they go into ledger.csv."""
    rows = [replace(row, verdict="", note=SIMULATED_NOTE) if simulated else row for row in rows]
    unexplained = [row.item for row in rows if row.verdict != "reproduced" and not row.note]
    if unexplained:
        raise ValueError(f"These rows are not reproduced, so each needs a note: {unexplained}")
    return pd.DataFrame([{"paper": paper, **asdict(row)} for row in rows], columns=COLUMNS)
