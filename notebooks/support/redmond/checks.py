"""The check of notebook 02's exercise, on simulated records with known swings."""

import numpy as np

import ecgqlib as eq
from ecgqlib.datasets import Heart, simulate
from support.exercises import Answer, check


def check_swing_mask(answer: Answer) -> None:
    check(answer, _fault_in_swing_mask)


def _swinging(size_mv: float) -> eq.Record:
    """Lead I is lifted from 4 to 7 s."""
    record = simulate()
    signal = record.signal.copy()
    signal[0, 2000:3500] += size_mv
    return record.with_signal(signal)


def _fault_in_swing_mask(answer: Answer) -> str | None:
    clean = simulate()
    mask = np.asarray(answer(_swinging(1)))
    if mask.shape != clean.signal.shape or mask.dtype != bool:
        return "Give True or False for each sample of each lead, in the shape of `record.signal`."
    if answer(simulate(Heart(size=1.5))).any():
        return (
            "It marks a clean record. Average over 0.5 s, which is 250 samples, with weights that "
            "sum to 1. True means spoilt."
        )
    if answer(clean.with_signal(clean.signal + np.arange(12)[:, None])).any():
        return "It marks a steady offset. Subtract each lead's own median: axis=1, keepdims=True."
    if answer(clean.with_signal(clean.signal - 1)).any():
        return "It marks a lead that rests at −1 mV. Take a plain average, with no square or root."
    if not mask[0, 2250:3250].all():
        return "Lead I is 1 mV up from 4 to 7 s, and some of that is missed. Is the limit in mV?"
    if not answer(_swinging(-1))[0, 2250:3250].all():
        return "It finds a swing upwards, but not one downwards. Take np.abs."
    if answer(_swinging(5))[0, :1500].any():
        return "One tall swing marks the rest too. A mean is dragged along by it; use the median."
    if answer(_swinging(1), limit_mv=2).any():
        return "It ignores `limit_mv`. Compare with that argument."
    return None
