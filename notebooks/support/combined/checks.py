"""The check of notebook 07's exercise, on simulated waves whose answer is known."""

import numpy as np

import ecgqlib as eq
from support.exercises import Answer, check

SINE_RMS_MV = 2**-0.5  # of a sine whose amplitude is 1 mV


def check_hiss_mv(answer: Answer) -> None:
    """Try your `hiss_mv`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : callable
        Your function. It takes a record, and gives a value in millivolts for each lead.
    """
    check(answer, _fault_in_hiss)


def _fault_in_hiss(answer: Answer) -> str | None:
    """Say what is wrong with the answer, or give None if nothing is."""
    clean = eq.datasets.simulate()
    frequencies_hz = np.full(12, 150)
    frequencies_hz[0] = 5  # a slow wave in the first lead, and a fast one in the others
    sines = np.sin(2 * np.pi * np.outer(frequencies_hz, clean.time_s))
    values = np.asarray(answer(clean.with_signal(sines)))
    if values.shape != (12,):
        return f"Give one value a lead, shape (12,), not {values.shape}. Use axis=1."
    slow, fast = values[:2]
    if abs(slow) > 0.05:
        return f"A sine of 5 Hz should give 0, and gives {slow:.2f}. Keep only what is above 40 Hz."
    if abs(fast - SINE_RMS_MV) > 0.02:
        return (
            f"A sine of 150 Hz and 1 mV has an rms of 0.71 mV, and gives {fast:z.2f}. "
            "Square the samples, take their mean, and then the root."
        )
    return None
