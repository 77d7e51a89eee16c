"""The check of notebook 04's exercise, on simulated records."""

import numpy as np

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, simulate
from support.exercises import Answer, check


def check_worst_lead(answer: Answer) -> None:
    """Try your `worst_lead`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : function
        Your function itself, with no brackets after its name.
    """
    check(answer, _fault_in_worst_lead)


def _fault_in_worst_lead(answer: Answer) -> str | None:
    """Describe the first mistake found in `worst_lead`, or give None if it is right."""
    clean = simulate()
    if np.ndim(answer(clean)) > 0:
        return "Give one number for the whole record: average each lead, then take the lowest."
    if answer(add_fault(clean, Fault("flat", "V3", 0, 10))) > 0.01:
        return "With V3 dead it should be 0. Average over the seconds (axis=1), then take the min."
    if answer(clean) < 0.2:
        return (
            'A clean record scores badly. Take the "rotated" correlations, not those at zero lag.'
        )
    one_flat_second = add_fault(clean, Fault("flat", "V3", 4, 5))
    if answer(one_flat_second) < 0.2:
        return "One flat second ruins it. Average each lead's ten first."
    expected = eq.methods.martinez.pattern_correlations(one_flat_second).mean(axis=1).min()
    if not np.isclose(answer(one_flat_second), expected, atol=0.005):
        return 'It is not the lowest mean of the "rotated" correlations. Did you take a median?'
    return None
