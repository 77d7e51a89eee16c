"""The check of notebook 05's exercise, on simulated waves whose answer is known."""

import warnings

import numpy as np

import ecgqlib as eq
from support.exercises import Answer, check


def check_lagged_share(answer: Answer) -> None:
    """Try your `lagged_share`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : function
        Your function itself, with no brackets after its name.
    """
    check(answer, _fault_in_lagged_share)


def _fault_in_lagged_share(answer: Answer) -> str | None:
    """Describe the first mistake found in `lagged_share`, or give None if it is right."""
    clean = eq.datasets.simulate()
    # A sine in each lead. A lag of 10 ms is almost nothing at 1 Hz, a quarter of a cycle at 25 Hz,
    # and half a cycle at 50 Hz.
    frequencies_hz = [1, 25] + [50] * 10
    signal = np.sin(2 * np.pi * np.outer(frequencies_hz, clean.time_s))
    values = np.asarray(answer(clean.with_signal(signal)))
    if values.shape != (12,):
        return f"Give one value a lead, shape (12,), not {values.shape}. np.diag takes a diagonal."
    if np.abs(values).max() > 5:
        return "A share should lie between −1 and 1. Divide the lagged diagonal by the unlagged."
    if not np.allclose(values[:3], [1, 0, -1], atol=0.02):
        found = ", ".join(f"{value:z.2f}" for value in values[:3])
        return (
            f"Sines of 1, 25 and 50 Hz should give 1, 0 and −1, and give {found}. "
            "The lag is 10 ms, which is 5 samples."
        )
    signal[0] = 0
    with warnings.catch_warnings(action="ignore"):
        if answer(clean.with_signal(signal))[0] != 0:
            return "A constant lead gives 0/0. Make it 0: np.maximum(variance, 1) keeps it safe."
    return None
