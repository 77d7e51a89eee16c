"""The check of notebook 02's exercise, on simulated records with known swings."""

import numpy as np

import ecgqlib as eq
from ecgqlib.datasets import Heart, simulate
from support.exercises import Answer, check

# Stretches of the simulated record, in samples at 500 Hz. The answer averages over 0.5 s, so we
# test it only at a distance from the edges of the swing.
SWING = slice(2000, 3500)  # 4 to 7 s
INSIDE_SWING = slice(2250, 3250)
BEFORE_SWING = slice(0, 1500)


def check_swing_mask(answer: Answer) -> None:
    """Try your `swing_mask`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : function
        Your function itself, with no brackets after its name.
    """
    check(answer, _fault_in_swing_mask)


def _swinging(size_mv: float) -> eq.Record:
    """Simulate a record whose lead I is lifted by `size_mv` from 4 to 7 s."""
    record = simulate()
    signal = record.signal.copy()
    signal[0, SWING] += size_mv
    return record.with_signal(signal)


def _fault_in_swing_mask(answer: Answer) -> str | None:
    """Describe the first mistake found in `swing_mask`, or give None if it is right."""
    clean = simulate()
    mask = np.asarray(answer(_swinging(1)))
    if mask.shape != clean.signal.shape or mask.dtype != bool:
        return "Give True or False for each sample of each lead, in the shape of `record.signal`."
    if answer(simulate(Heart(size=1.5))).any():
        return (
            "It marks a clean record. Average over 0.5 s, which is 250 samples, with weights that "
            "sum to 1. True means spoilt."
        )
    offsets_mv = np.arange(12)[:, None]  # a different one for each lead
    if answer(clean.with_signal(clean.signal + offsets_mv)).any():
        return "It marks a steady offset. Subtract each lead's own median: axis=1, keepdims=True."
    if answer(clean.with_signal(clean.signal - 1)).any():
        return "It marks a lead that rests at −1 mV. Take a plain average, with no square or root."
    if not mask[0, INSIDE_SWING].all():
        return "Lead I is 1 mV up from 4 to 7 s, and some of that is missed. Is the limit in mV?"
    if not answer(_swinging(-1))[0, INSIDE_SWING].all():
        return "It finds a swing upwards, but not one downwards. Take np.abs."
    if answer(_swinging(5))[0, BEFORE_SWING].any():
        return "One tall swing marks the rest too. A mean is dragged along by it; use the median."
    if answer(_swinging(1), limit_mv=2).any():
        return "It ignores `limit_mv`. Compare with that argument."
    return None
