"""Support for notebook 08."""

import pandas as pd

import ecgqlib as eq
from support.exercises import Answer, check

__all__ = ["all_verdicts", "check_best_stretch"]


def all_verdicts(records: dict[str, eq.Record]) -> pd.DataFrame:
    """A row for each method, and a column for each record."""

    def verdict(record: eq.Record, method: str) -> str:
        try:
            return "acceptable" if eq.assess(record, method).acceptable else "unacceptable"
        except eq.ECGError:
            return "does not apply"

    return pd.DataFrame(
        {
            title: {method: verdict(record, method) for method in eq.methods.METHODS}
            for title, record in records.items()
        }
    )


def check_best_stretch(answer: Answer) -> None:
    check(answer, _fault_in_best_stretch)


def _fault_in_best_stretch(answer: Answer) -> str | None:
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
    try:
        nothing = answer(minute.with_signal(0 * minute.signal))
    except TypeError:
        nothing = "an error"
    return None if nothing is None else "With nothing usable, `longest_usable` is None. Give None."
