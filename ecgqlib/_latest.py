"""Sharing slow work between calls on the same record.

`compare` gives a record to all its methods, one after another, and they often begin with the same
steps. Only the latest record is remembered, and only a short one, so this needs little memory.
"""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from ecgqlib._types import Signal
from ecgqlib.record import Record

Result = TypeVar("Result")

_MOST_VALUES = 1_000_000  # twelve leads of almost three minutes, at 500 Hz


def remember_latest(function: Callable[[Record], Result]) -> Callable[[Record], Result]:
    """Make a function give its last result again, if it gets the same samples, rate and leads.

    The callers share the result, and must not change it.
    """
    latest: tuple[Signal, object, Result] | None = None

    @wraps(function)
    def remembering(record: Record) -> Result:
        nonlocal latest
        # A read-only array still has the same values. That of a deep copy can be changed.
        if record.signal.flags.writeable or record.signal.size > _MOST_VALUES:
            return function(record)
        rate_and_leads = (record.fs, record.leads)
        if latest is not None:
            last_signal, last_rate_and_leads, last_result = latest
            if last_signal is record.signal and last_rate_and_leads == rate_and_leads:
                return last_result
        result = function(record)
        latest = (record.signal, rate_and_leads, result)
        return result

    return remembering
