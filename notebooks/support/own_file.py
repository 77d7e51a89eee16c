"""Support for notebook 08: the table of verdicts, and the check of its exercise."""

import pandas as pd

import ecgqlib as eq
from support.exercises import Answer, check

__all__ = ["all_verdicts", "check_best_stretch"]


def all_verdicts(records: dict[str, eq.Record]) -> pd.DataFrame:
    """Judge each record with every method.

    Parameters
    ----------
    records : dict of str to Record
        The records, each under the title of its column.

    Returns
    -------
    DataFrame of str
        A row for each method and a column for each record. A cell says "acceptable",
        "unacceptable" or "does not apply".
    """
    columns = {}
    for title, record in records.items():
        columns[title] = {method: _verdict(record, method) for method in eq.methods.METHODS}
    return pd.DataFrame(columns)


def _verdict(record: eq.Record, method: str) -> str:
    """Give one method's verdict in words."""
    try:
        result = eq.assess(record, method)
    except eq.ECGError:
        return "does not apply"
    return "acceptable" if result.acceptable else "unacceptable"


def check_best_stretch(answer: Answer) -> None:
    """Try your `best_stretch`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : callable
        Your function. It takes a record, and gives a shorter record or None.
    """
    check(answer, _fault_in_best_stretch)


def _fault_in_best_stretch(answer: Answer) -> str | None:
    """Say what is wrong with the answer, or give None if nothing is."""
    minute = eq.datasets.simulate(duration_s=60).pick(["II"])
    record = eq.datasets.add_fault(minute, eq.datasets.Fault("flat", "II", 10, 30))
    best = answer(record)
    if not isinstance(best, eq.Record):
        return f"Give a Record, not a {type(best).__name__}. `record.cut(start, end)` makes one."
    if best.duration_s != 30 or (best.signal != minute.cut(30, 60).signal).any():
        return (
            "Of a minute that is flat from 10 to 30 s, the last 30 s are best, and you gave "
            f"{best.duration_s:g} other seconds. Look at the assessment's `longest_usable`."
        )
    if not _gives_none(answer, minute.with_signal(0 * minute.signal)):
        return "With nothing usable, `longest_usable` is None. Give None."
    return None


def _gives_none(answer: Answer, record: eq.Record) -> bool:
    """Tell whether the answer gives None for a record."""
    try:
        return answer(record) is None
    except TypeError:  # it tried to take a start and an end from None
        return False
