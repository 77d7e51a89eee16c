"""The check of notebook 00's exercise, on simulated records."""

import numpy as np

from ecgqlib.datasets import Fault, add_fault, simulate
from support.exercises import Answer, check

LOWER_RAIL_MV = -79.995  # where an overloaded amplifier stays


def check_no_dead_lead(answer: Answer) -> None:
    """Try your `no_dead_lead`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : callable
        Your function. It takes a record, and gives True to keep it.
    """
    check(answer, _fault_in_no_dead_lead)


def _fault_in_no_dead_lead(answer: Answer) -> str | None:
    """Say what is wrong with the rule, or give None if nothing is."""
    clean = simulate()
    if not isinstance(answer(clean), bool | np.bool_):
        return "Give one True or False for the whole record. `.all()` or `.any()` joins the leads."
    at_zero = add_fault(clean, Fault("flat", "V3", 0, 10))
    if not answer(clean):
        if answer(at_zero):
            return "It rejects a clean record. Are True and False swapped?"
        return "It rejects a clean record."
    if answer(at_zero):
        return (
            "It keeps a record whose V3 stays at 0. One dead lead is enough: look at each lead "
            "apart (axis=1), and ask that `.all()` of them change."
        )
    if answer(add_fault(clean, Fault("saturated", "I", 0, 10, size=LOWER_RAIL_MV))):
        return "It keeps a record whose lead I stays on the rail. A dead lead need not be at 0."
    if not answer(add_fault(clean, Fault("flat", "V3", 0, 9))):
        return "It rejects a lead that is flat for only 9 s. A dead lead never changes at all."
    if not answer(add_fault(clean, Fault("amplitude", "V3", 0, 10, size=0.003))):
        return "It rejects a lead that is tiny, but does change. A dead lead never changes at all."
    return None
