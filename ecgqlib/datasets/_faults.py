"""Simulated faults, placed at known times in known leads of any record."""

from dataclasses import dataclass

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._types import Floats
from ecgqlib.record import Record

# Sizes that make a lead unreadable. The docstring of Fault says what each one measures.
USUAL_SIZE = {
    "flat": 0.0,
    "saturated": 80.0,  # the limit of the Challenge's amplifiers
    "drift": 5.0,
    "amplitude": 0.05,
    "spikes": 3.0,
    "noise": 0.5,
    "mains": 0.8,
    "gap": 0.0,  # not used
}
_MAINS_HZ = 50
_SPIKES_PER_S = 5


@dataclass(frozen=True)
class Fault:
    """A fault in one lead, for `add_fault` to simulate.

    Parameters
    ----------
    code : str
        The kind of fault:

        - "flat": the lead stays at `size` mV, by default 0.
        - "saturated": it stays at the amplifier's limit of `size` mV, by default 80.
        - "drift": its baseline rises smoothly by `size` mV and returns, by default 5.
        - "amplitude": it is multiplied by `size`, by default 0.05. Above 1, it is too large.
        - "spikes": it has five spikes a second, at random times, of `size` mV, by default 3.
        - "noise": it has white noise of `size` mV rms, by default 0.5.
        - "mains": it has a 50 Hz sine with a peak of `size` mV, by default 0.8.
        - "gap": its samples are missing (NaN), and `size` is not used.
    lead : str
        The name of the lead.
    start, end : float
        The times in seconds.
    size : float, optional
        In millivolts, or a gain for "amplitude". The default makes the lead unreadable.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> clean = simulate()
    >>> hum = Fault("mains", "II", start=2, end=5, size=0.1)
    >>> added_mv = add_fault(clean, hum)["II"] - clean["II"]
    >>> print(f"{added_mv.max():.1f} mV")
    0.1 mV
    """

    code: str
    lead: str
    start: float
    end: float
    size: float | None = None


def add_fault(record: Record, fault: Fault, *, seed: int = 0) -> Record:
    """Put a simulated fault into a copy of a record.

    Parameters
    ----------
    record : Record
        Any ECG, real or simulated.
    fault : Fault
        The kind of fault, its lead and its times.
    seed : int, optional
        Another seed gives other random "noise" or "spikes".

    Returns
    -------
    Record
        A new record, in which only the fault's samples differ. It keeps the `notes` and `turns`.
        Its name gains "with a simulated fault", unless it already contains "simulated".

    Raises
    ------
    ECGError
        If there is no such kind of fault, or the record has no such lead or times.

    Examples
    --------
    >>> record = Record([0.1, 0.9, 0.2, 0.1, 0.8], fs=1, leads=["II"], name="mine")
    >>> faulty = add_fault(record, Fault("flat", "II", start=1, end=3))
    >>> faulty["II"]
    array([0.1, 0. , 0. , 0.1, 0.8])
    >>> faulty.name
    'mine with a simulated fault'
    """
    if fault.code not in USUAL_SIZE:
        raise ECGError(f"There is no fault {fault.code!r}. Choose from {', '.join(USUAL_SIZE)}.")
    during = (record.time_s >= fault.start) & (record.time_s < fault.end)
    if not (during.any() and 0 <= fault.start < fault.end <= record.duration_s):
        raise ECGError(
            f"A fault from {fault.start:g} to {fault.end:g} s does not fit. "
            f"Give a start before the end, both from 0 to {record.duration_s:g} s."
        )
    row = record._row(fault.lead)
    signal = record.signal.copy()
    signal[row, during] = _faulty_samples(signal[row, during], fault, record.fs, seed)

    name = record.name
    if "simulated" not in name:
        name = f"{name} with a simulated fault"
    return Record(
        signal, record.fs, record.leads, name.strip(), notes=record.notes, turns=record.turns
    )


def _faulty_samples(clean_mv: Floats, fault: Fault, fs: float, seed: int) -> Floats:
    """Apply a fault to all the given samples of one lead."""
    rng = np.random.default_rng(seed)
    size = USUAL_SIZE[fault.code] if fault.size is None else fault.size
    sample_count = len(clean_mv)
    match fault.code:
        case "flat" | "saturated":
            return np.full(sample_count, size, dtype=float)
        case "gap":
            return np.full(sample_count, np.nan)
        case "amplitude":
            return clean_mv * size
        case "drift":
            return clean_mv + size * np.hanning(sample_count)
        case "mains":
            return clean_mv + size * np.sin(2 * np.pi * _MAINS_HZ * np.arange(sample_count) / fs)
        case "noise":
            return clean_mv + size * rng.normal(size=sample_count)
        case _:
            return clean_mv + size * _spikes(sample_count, fs, rng)


def _spikes(sample_count: int, fs: float, rng: np.random.Generator) -> Floats:
    """Make zeros with +1 or −1 at random samples. There is at least one such spike."""
    spike_count = round(_SPIKES_PER_S * sample_count / fs)
    spike_count = min(max(spike_count, 1), sample_count)
    spike_samples = rng.choice(sample_count, spike_count, replace=False)
    spikes = np.zeros(sample_count)
    spikes[spike_samples] = rng.choice([-1, 1], spike_count)
    return spikes
