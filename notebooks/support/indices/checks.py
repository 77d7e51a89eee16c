"""The check of notebook 10's exercise, on simulated leads that are flat for a known time."""

import numpy as np

import ecgqlib as eq
from support.exercises import Answer, check

_SAMPLES = 5000
_FLAT_SHARES = np.array([0, 0.3, 0.3, 0.3])  # of the leads of `_partly_flat`


def check_flat_share(answer: Answer) -> None:
    """Try your `flat_share`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : function
        Your function itself, with no brackets after its name.
    """
    check(answer, _fault_in_flat_share)


def _partly_flat() -> eq.Record:
    """Simulate four leads: never flat, flat at 0 mV, flat at 80 mV, and flat twice."""
    zigzag_mv = np.resize([0.1, 0.105, -0.2, -0.205], _SAMPLES)  # half its steps are just one count
    signal = np.tile(zigzag_mv, (len(_FLAT_SHARES), 1))
    signal[1, :1500] = 0
    signal[2, :1500] = 80
    signal[3, :1000] = signal[3, -500:] = 0
    return eq.Record(signal, fs=500)


def _fault_in_flat_share(answer: Answer) -> str | None:
    """Describe the first mistake found in `flat_share`, or give None if it is right."""
    shares = np.asarray(answer(_partly_flat()), dtype=float)
    if shares.shape != _FLAT_SHARES.shape:
        return f"Four leads need four values, and it gives shape {shares.shape}. Time is axis 1."
    if np.allclose(shares, _FLAT_SHARES, atol=0.002):
        return None
    never, at_zero, at_80_mv, twice = shares
    if shares.max() > 1:
        return "A share is from 0 to 1. Divide the count by the number of steps, or use `.mean`."
    if np.allclose(shares, 1 - _FLAT_SHARES, atol=0.002):
        return "That is the share that is not flat. Turn the comparison around."
    if never > 0.01:
        return (
            f"It gives {never:.2f} for a lead that is never flat. A step down is a change too, "
            "and so is a step of one count, 0.005 mV."
        )
    if not np.isclose(at_zero, at_80_mv, atol=0.01):
        return "A lead can be flat at any level. Look at the steps, and not at the values."
    if not np.isclose(at_zero, twice, atol=0.01):
        return "It counts only one flat stretch. Add up all of them."
    return f"A lead that is flat for 3 s of 10 s should get 0.30, and it gives {at_zero:.2f}."
