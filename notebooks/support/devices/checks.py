"""The check of notebook 11's exercise, on simulated records like those of each device."""

from numbers import Real

import numpy as np

import ecgqlib as eq
from ecgqlib.datasets import Fault, add_fault, add_noise, simulate
from support.exercises import Answer, check


def check_my_index(answer: Answer) -> None:
    """Try your `my_index`, and print "not tried yet", "right", or what is wrong.

    Parameters
    ----------
    answer : function
        Your function itself, with no brackets after its name.
    """
    check(answer, _fault_in_my_index)


def _fault_in_my_index(answer: Answer) -> str | None:
    """Describe the first mistake found in `my_index`, or give None if it is right."""
    # The leads are all alike, so the one that gets a fault is then the worst by any index.
    clean = simulate()
    twelve_leads = clean.with_signal(np.tile(clean["II"], (12, 1)))
    result = answer(twelve_leads)
    if isinstance(result, bool | np.bool_ | eq.Assessment):
        return "Give a number, and not a verdict. The threshold is chosen for you."
    if not isinstance(result, Real):
        return "Give one number for the whole record. `.min()` takes the worst lead."

    one_lead = eq.Record(simulate(duration_s=30, fs=300)["II"], 300, ["ECG"])
    try:
        answer(one_lead)
    except Exception as error:
        return (
            f"It fails on 30 s of one lead called ECG, at 300 Hz: {error}\n"
            "Use record.signal and record.fs, and assume no lead name, length or rate."
        )
    fault = _fault_in_ranking(answer, one_lead, "ECG")
    return fault or _fault_in_ranking(answer, twelve_leads, "V3")


def _fault_in_ranking(answer: Answer, clean: eq.Record, lead: str) -> str | None:
    """Check that noise in one lead, and a flat line there, both lower the index."""
    noise_mv = np.zeros(clean.signal.shape)
    noise_mv[clean.leads.index(lead)] = np.random.default_rng(0).normal(size=len(clean[lead]))
    faulty = {
        "is very noisy": add_noise(clean, noise_mv, snr_db=0),
        "is flat": add_fault(clean, Fault("flat", lead, 0, clean.duration_s)),
    }
    which = "its only lead" if len(clean.leads) == 1 else "one of its twelve leads"
    for fault, record in faulty.items():
        with np.errstate(all="ignore"):  # the message below says more than NumPy's warning
            score = answer(record)
        if not np.isfinite(score):
            return (
                f"It gives {score} for a record when {which} {fault}. Give a finite number: "
                "add a small value to anything that you divide by."
            )
        if score >= answer(clean):
            hint = "Higher must mean better." if len(clean.leads) == 1 else "Take the worst lead."
            return f"A record's number does not fall when {which} {fault}. {hint}"
    return None
