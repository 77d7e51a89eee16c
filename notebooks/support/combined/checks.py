"""The check of notebook 07's exercise, on simulated waves whose answer is known."""

import numpy as np

import ecgqlib as eq
from support.exercises import Answer, check


def check_hiss_mv(answer: Answer) -> None:
    check(answer, _fault_in_hiss)


def _fault_in_hiss(answer: Answer) -> str | None:
    clean = eq.datasets.simulate()
    sines = np.sin(2 * np.pi * np.outer([5, *[150] * 11], clean.time_s))
    values = np.asarray(answer(clean.with_signal(sines)))
    if values.shape != (12,):
        return f"Give one value a lead, shape (12,), not {values.shape}. Use axis=1."
    slow, fast = values[:2]
    if abs(slow) > 0.05:
        return f"A sine of 5 Hz should give 0, and gives {slow:.2f}. Keep only what is above 40 Hz."
    if abs(fast - 2**-0.5) > 0.02:
        return (
            f"A sine of 150 Hz and 1 mV has an rms of 0.71 mV, and gives {fast:z.2f}. "
            "Square the samples, take their mean, and then the root."
        )
    return None
