"""The checks of notebook 06's exercises. Any rule or features pass that can enter the contest."""

import warnings
from functools import partial

import numpy as np

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, simulate
from support.exercises import Answer, check, verdict_of

MOST_FEATURES = 12
VALUES = np.array([1.0, 9, 3, 5, 2, 7, 3, 4, 8])
GOOD = np.array([True, False, True, True, True, False, True, False, False])
FOLDS = [(np.flatnonzero(np.arange(9) % 3 != part), np.arange(part, 9, 3)) for part in range(3)]


def check_fair_verdicts(answer: Answer) -> None:
    check(answer, _fault_in_fair_verdicts, VALUES, GOOD, FOLDS)


def check_my_rule(answer: Answer) -> None:
    check(answer, _fault_in_my_rule)


def check_my_features(answer: Answer) -> None:
    check(answer, _fault_in_my_features)


def _fault_in_fair_verdicts(answer: Answer) -> str | None:
    kept = np.asarray(answer(VALUES, GOOD, FOLDS))
    if kept.shape != VALUES.shape or kept.dtype != bool:
        return "Give True or False for every record. Start from np.zeros(len(values), dtype=bool)."
    if kept[5] or kept[8]:
        return "Its limit is too high. Take the largest among the acceptable training records only."
    if kept[3]:
        return (
            "It keeps the largest acceptable record, so that record helped to choose its own "
            "limit. Use only `values[train]` and `good[train]`."
        )
    if not kept[[0, 2, 4, 6, 7]].all():
        return "It rejects a record within its limit. Fill `kept[test]` in every fold, with <=."
    return None


def _fault_in_my_rule(answer: Answer) -> str | None:
    keeps = partial(verdict_of, answer)
    clean = simulate()
    if not isinstance(keeps(clean), bool | np.bool_):
        return "Give one True or False for the whole record. Join the leads with .all() or .any()."
    if not keeps(clean):
        return "It rejects a clean record. True means keep."
    if keeps(add_fault(clean, Fault("flat", "V3", 0, 10))):
        return "It keeps a record whose V3 is dead. One such lead is enough to reject."
    swinging = clean.signal.copy()
    swinging[7] += 40 * np.sin(2 * np.pi * clean.time_s)
    if keeps(clean.with_signal(swinging)):
        return "It keeps a record whose V2 swings by 80 mV all the time. Add an upper limit."
    return None


def _fault_in_my_features(answer: Answer) -> str | None:
    def features(record: eq.Record) -> list[float]:
        values = answer(record)
        listed = list(values.values()) if isinstance(values, dict) else values
        if isinstance(listed, list) and len({np.size(each) for each in listed}) > 1:
            raise ValueError("each feature must be one number, and some are arrays")
        return [float(value) for value in np.ravel(listed)]

    clean = simulate()
    with warnings.catch_warnings(action="ignore"):
        usual, dead = features(clean), features(clean.with_signal(0 * clean.signal))
    if not 2 <= len(usual) <= MOST_FEATURES:
        return f"Give from 2 to {MOST_FEATURES} numbers, not {len(usual)}."
    if len(dead) != len(usual):
        return "Their number changes from record to record. Give the same list for each."
    if not np.isfinite([usual, dead]).all():
        return "A constant record gives NaN or infinity. Add 0.01 before a logarithm or a division."
    if features(add_fault(clean, Fault("flat", "V3", 0, 10))) == usual:
        return "None of them changes when V3 goes dead. Look at the worst lead, too."
    return None
