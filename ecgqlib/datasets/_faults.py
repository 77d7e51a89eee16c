"""Simulated faults, placed at known times in known leads of any record."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats
from ecgqlib.record import Record

# Sizes at which a reader would give up on the lead.
USUAL_SIZE = {
    "flat": 0.0,  # mV that it stays at
    "saturated": 80.0,  # mV of the rail; the Challenge's amplifiers end here
    "drift": 5.0,  # mV at the top of the swing
    "amplitude": 0.05,  # the gain; above 1 for a lead that is too large
    "spikes": 3.0,  # mV, five a second at random times
    "noise": 0.5,  # mV rms
    "mains": 0.8,  # mV at the peak, 50 Hz
    "gap": 0.0,  # not used
}


@dataclass(frozen=True)
class Fault:
    """A fault in one lead from `start` to `end` seconds.

    `code` is flat, saturated, drift, amplitude, spikes, noise, mains or gap. `size` is in
    millivolts, or a gain for amplitude; left out, it is enough to spoil the lead.
    """

    code: str
    lead: str
    start: float
    end: float
    size: float | None = None


def add_fault(record: Record, fault: Fault, *, seed: int = 0) -> Record:
    """A copy of the record with the simulated fault in it. No other sample changes."""
    if fault.code not in USUAL_SIZE:
        raise ECGError(f"There is no fault {fault.code!r}. Choose from {', '.join(USUAL_SIZE)}.")
    during = (record.time_s >= fault.start) & (record.time_s < fault.end)
    if not (during.any() and 0 <= fault.start < fault.end <= record.duration_s):
        raise ECGError(
            f"A fault from {fault.start:g} to {fault.end:g} s does not fit. "
            f"Give a start before the end, both from 0 to {record.duration_s:g} s."
        )
    signal, row = record.signal.copy(), record._row(fault.lead)
    size = USUAL_SIZE[fault.code] if fault.size is None else fault.size
    signal[row, during] = _spoil(signal[row, during], fault.code, size, record.fs, seed)
    name = record.name if "simulated" in record.name else f"{record.name} with a simulated fault"
    return Record(signal, record.fs, record.leads, name.strip())


def _spoil(samples: Floats, code: str, size: float, fs: float, seed: int) -> Floats:
    rng, count = np.random.default_rng(seed), len(samples)
    match code:
        case "flat" | "saturated":
            return np.full(count, size, dtype=float)
        case "gap":
            return np.full(count, np.nan)
        case "amplitude":
            return samples * size
        case "drift":
            shape = np.hanning(count)
        case "mains":
            shape = np.sin(2 * np.pi * 50 * np.arange(count) / fs)
        case "noise":
            shape = rng.normal(size=count)
        case _:
            shape = np.zeros(count)
            places = rng.choice(count, min(count, max(1, round(5 * count / fs))), replace=False)
            shape[places] = rng.choice([-1, 1], len(places))
    return samples + size * shape
