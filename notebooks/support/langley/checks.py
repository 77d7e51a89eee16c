"""The checks of notebook 01's exercises, on a simulated record with known hum."""

from functools import partial

import numpy as np

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, simulate
from support.exercises import Answer, check, verdict_of


def check_hum_mv(answer: Answer) -> None:
    """Try your `hum_mv`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : function
        Your function itself, with no brackets after its name.
    """
    check(answer, _fault_in_hum_mv)


def check_seven_rules(answer: Answer) -> None:
    """Try your `seven_rules`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : function
        Your function itself, with no brackets after its name.
    """
    check(answer, _fault_in_seven_rules)


def _humming(size_mv: float, hz: float = 50, phase: float = 0, lead: str = "V1") -> eq.Record:
    """Simulate a record with hum in one lead. The phase is in radians."""
    record = simulate()
    hum = size_mv * np.cos(2 * np.pi * hz * record.time_s + phase)
    signal = record.signal.copy()
    signal[record.leads.index(lead)] += hum
    return record.with_signal(signal)


def _fault_in_hum_mv(answer: Answer) -> str | None:
    """Describe the first mistake found in `hum_mv`, or give None if it is right."""
    values = np.asarray(answer(_humming(0.2)))
    v1 = simulate().leads.index("V1")
    if values.shape != (12,):
        return f"Give one value a lead, shape (12,), not {values.shape}. Time is axis 1."
    if np.iscomplexobj(values):
        return "The values are complex. Take their size with np.abs."
    if not np.isclose(values[v1], 0.2, rtol=0.1):
        hint = _hint_for_wrong_size(values[v1], true_mv=0.2)
        return f"V1 has 0.2 mV of hum at 50 Hz, and it gives {values[v1]:.3g}. {hint}"
    if np.delete(values, v1).max() > 0.02:
        return "Only V1 hums, yet other leads get over 0.02 mV. Measure each lead, at mains alone."
    if not np.isclose(answer(_humming(0.2, phase=2))[v1], 0.2, rtol=0.1):
        return "It depends on where in its cycle the hum starts. Take np.abs of the complex sum."
    if not np.isclose(answer(_humming(0.2, hz=60))[v1], 0.2, rtol=0.1):
        return "It finds hum at 50 Hz, but not at 60 Hz. Take the larger of the two: np.maximum."
    return None


def _hint_for_wrong_size(found_mv: float, true_mv: float) -> str:
    """Guess the mistake from the factor between the answer and the true size of the hum."""
    samples = 5000  # N: the simulated record has 10 s at 500 Hz
    hint_by_factor = {
        0.5: "That is half: the factor is 2/N.",
        2**-0.5: "That is the rms, and we want the peak.",
        samples / 12: "N is the number of samples, `record.signal.shape[1]`, not of leads.",
        samples / 2: "Multiply by 2/N, where N is the number of samples.",
        samples: "Divide by N, the number of samples.",
    }
    for factor, hint in hint_by_factor.items():
        if np.isclose(found_mv, true_mv * factor, rtol=0.05):
            return hint
    return "Check the factor 2/N, and that 50 Hz is column 500 in a record of 10 s."


def _fault_in_seven_rules(answer: Answer) -> str | None:
    """Describe the first mistake found in `seven_rules`, or give None if it is right."""
    keeps = partial(verdict_of, answer)
    if not isinstance(keeps(simulate()), bool | np.bool_):
        return "Give one True or False for the whole record. `.max()` finds the worst lead."
    if not keeps(simulate()):
        return "It rejects a clean record. True means keep; do the six rules still keep one?"
    if keeps(_humming(0.2)) or keeps(_humming(0.2, hz=60, lead="V5")):
        return (
            "It keeps a record with 0.2 mV of hum in one lead. One such lead is enough to reject."
        )
    if keeps(add_fault(simulate(), Fault("flat", "V3", 0, 10))):
        return (
            "It keeps a record with a flat lead. The six rules must hold too: use `and`. "
            "If you did, is your change to `passes` from exercise 2 still there?"
        )
    if not keeps(_humming(0.2), hum_limit_mv=0.3):
        return (
            "It ignores `hum_limit_mv`. Compare with that argument, so that a slider can move it."
        )
    return None
