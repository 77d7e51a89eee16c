"""The checks of notebook 06's exercises.

The rule and the features have no one right answer. Their checks ask only that the function can
take part in the comparison, and that it notices the plainest faults.
"""

import warnings

import numpy as np

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, simulate
from support.exercises import Answer, check, verdict_of

MAX_FEATURES = 12

# Nine records in three folds, on which `fair_verdicts` is tried.
VALUES = np.array([1.0, 9, 3, 5, 2, 7, 3, 4, 8])
GOOD = np.array([True, False, True, True, True, False, True, False, False])
FOLDS = [  # (train, test)
    (np.array([1, 2, 4, 5, 7, 8]), np.array([0, 3, 6])),
    (np.array([0, 2, 3, 5, 6, 8]), np.array([1, 4, 7])),
    (np.array([0, 1, 3, 4, 6, 7]), np.array([2, 5, 8])),
]
ABOVE_EVERY_ACCEPTABLE = [5, 8]  # unacceptable, but kept if record 1 sets their limit
LARGEST_ACCEPTABLE = 3  # kept only if it sets its own limit
WITHIN_THEIR_LIMIT = [0, 2, 4, 6, 7]


def check_fair_verdicts(answer: Answer) -> None:
    """Try your `fair_verdicts`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : callable
        Your function. It takes values, labels and folds, and gives a verdict for each record.
    """
    check(answer, _fault_in_fair_verdicts, VALUES, GOOD, FOLDS)


def check_my_rule(answer: Answer) -> None:
    """Try your `my_rule`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : callable
        Your function. It takes a record, and gives True to keep it.
    """
    check(answer, _fault_in_my_rule)


def check_my_features(answer: Answer) -> None:
    """Try your `my_features`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : callable
        Your function. It takes a record, and gives from 2 to 12 numbers.
    """
    check(answer, _fault_in_my_features)


def _fault_in_fair_verdicts(answer: Answer) -> str | None:
    """Say what is wrong with the fold loop, or give None if nothing is."""
    kept = np.asarray(answer(VALUES, GOOD, FOLDS))
    if kept.shape != VALUES.shape or kept.dtype != bool:
        return "Give True or False for every record. Start from np.zeros(len(values), dtype=bool)."
    if kept[ABOVE_EVERY_ACCEPTABLE].any():
        return "Its limit is too high. Take the largest among the acceptable training records only."
    if kept[LARGEST_ACCEPTABLE]:
        return (
            "It keeps the largest acceptable record, so that record helped to choose its own "
            "limit. Use only `values[train]` and `good[train]`."
        )
    if not kept[WITHIN_THEIR_LIMIT].all():
        return "It rejects a record within its limit. Fill `kept[test]` in every fold, with <=."
    return None


def _fault_in_my_rule(answer: Answer) -> str | None:
    """Say what is wrong with the rule, or give None if nothing is."""
    clean = simulate()
    if not isinstance(verdict_of(answer, clean), bool | np.bool_):
        return "Give one True or False for the whole record. Join the leads with .all() or .any()."
    if not verdict_of(answer, clean):
        return "It rejects a clean record. True means keep."
    if verdict_of(answer, add_fault(clean, Fault("flat", "V3", 0, 10))):
        return "It keeps a record whose V3 is dead. One such lead is enough to reject."
    swinging = clean.signal.copy()
    swinging[clean.leads.index("V2")] += 40 * np.sin(2 * np.pi * clean.time_s)
    if verdict_of(answer, clean.with_signal(swinging)):
        return "It keeps a record whose V2 swings by 80 mV all the time. Add an upper limit."
    return None


def _fault_in_my_features(answer: Answer) -> str | None:
    """Say what is wrong with the features, or give None if nothing is."""
    clean = simulate()
    with warnings.catch_warnings(action="ignore"):
        of_clean = _features(answer, clean)
        of_constant = _features(answer, clean.with_signal(0 * clean.signal))
    if not 2 <= len(of_clean) <= MAX_FEATURES:
        return f"Give from 2 to {MAX_FEATURES} numbers, not {len(of_clean)}."
    if len(of_constant) != len(of_clean):
        return "Their number changes from record to record. Give the same list for each."
    if not np.isfinite([of_clean, of_constant]).all():
        return "A constant record gives NaN or infinity. Add 0.01 before a logarithm or a division."
    if _features(answer, add_fault(clean, Fault("flat", "V3", 0, 10))) == of_clean:
        return "None of them changes when V3 goes dead. Look at the worst lead, too."
    return None


def _features(answer: Answer, record: eq.Record) -> list[float]:
    """Call the answer, and turn the list, array or dict that it gives into a list of numbers."""
    values = answer(record)
    if isinstance(values, dict):
        values = list(values.values())
    if isinstance(values, list):
        sizes = {np.size(value) for value in values}
        if len(sizes) > 1:
            raise ValueError("each feature must be one number, and some are arrays")
    return [float(value) for value in np.ravel(values)]
