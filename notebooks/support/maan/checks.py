"""The check of notebook 03's exercise, on a simulated record."""

import numpy as np

import ecgqlib as eq
from support.exercises import Answer, check


def check_residual_mv(answer: Answer) -> None:
    """Try your `residual_mv`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : function
        Your function itself, with no brackets after its name.
    """
    check(answer, _fault_in_residual_mv)


def _fault_in_residual_mv(answer: Answer) -> str | None:
    """Describe the first mistake found in `residual_mv`, or give None if it is right."""
    record = eq.datasets.simulate()
    values = np.asarray(answer(record))
    if values.shape != (8,):
        return f"Give one value for each of the eight leads, not shape {values.shape}."
    if not np.allclose(answer(record.with_signal(record.signal + 5)), values, atol=1e-6):
        return "A steady offset changes it. Remove each lead's mean, as `centred` or `.std` does."
    if np.abs(values).max() < 1e-9:
        return "It is zero in every lead. Ups and downs cancel unless you square them first."
    if not np.allclose(answer(record.with_signal(3 * record.signal)), 3 * values):
        return "A record three times as tall should give three times as much. Is a root missing?"
    rebuilt = eq.methods.maan.reconstruct(record)
    residual = record.pick(rebuilt.leads).signal - rebuilt.signal
    if not np.allclose(values, residual.std(axis=1), rtol=0.01):
        return (
            "The size is off. Subtract the rebuilt signal, square, take the mean (not the sum), "
            "and then the root. If you did, is an edit to the method still there?"
        )
    return None
