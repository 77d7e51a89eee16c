"""One ECG: samples in millivolts, with leads found by name."""

from __future__ import annotations  # keeps the signatures short in help()

import math
from collections.abc import Sequence
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._leads import standard_name
from ecgqlib._types import Floats, Signal, Turns
from ecgqlib.assessment import Assessment, Finding

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Record"]

_PREVIEW_S = 30


class Record:
    """An ECG of shape (leads, samples) in millivolts, sampled at `fs` hertz.

    NaN marks a missing sample. Leads without names are called ch1, ch2 and so on.
    The samples are read-only: to change them, edit a copy and call `with_signal`.
    `notes` says what was left out or inferred when the ECG was read from a file.

    >>> Record([[0.0, 0.1, 0.9, 0.2], [0.0, 0.2, 1.4, 0.3]], fs=2, leads=["I", "II"])
    <Record (unnamed): 2 s, 2 Hz, I, II>
    """

    _turns: Turns = {}  # noqa: RUF012, as it is only ever replaced

    def __init__(
        self,
        signal: ArrayLike,
        fs: float,
        leads: Sequence[str] | None = None,
        name: str = "",
        *,
        notes: Sequence[str] = (),
    ) -> None:
        self.signal = _checked_signal(signal)
        self.fs = _checked_rate(fs)
        self.leads = _checked_leads(leads, len(self.signal))
        self.name = name
        self.notes = tuple(notes)

    @property
    def duration_s(self) -> float:
        """The length in seconds."""
        return float(self.signal.shape[1] / self.fs)

    @property
    def time_s(self) -> Floats:
        """The time of each sample."""
        return np.arange(self.signal.shape[1]) / self.fs

    def __getitem__(self, lead: str) -> Floats:
        """The samples of one lead: `record["V1"]`."""
        samples: Floats = self.signal[self._row(lead)]
        return samples

    def pick(self, leads: Sequence[str]) -> Record:
        """The same ECG with only these leads, in this order."""
        rows = [self._row(lead) for lead in ([leads] if isinstance(leads, str) else leads)]
        names = _checked_leads([self.leads[row] for row in rows], len(rows))
        signal = _checked_shape(self.signal[rows])
        picked = Record._adopt(signal, self.fs, names, self.name, self.notes)
        return picked._in_turns(self._turns)

    def with_signal(self, signal: ArrayLike) -> Record:
        """Other samples under the same rate, leads, name and notes."""
        changed = Record(signal, self.fs, self.leads, self.name, notes=self.notes)
        return changed._in_turns(self._turns if changed.signal.shape == self.signal.shape else {})

    def cut(self, start: float | None = None, end: float | None = None) -> Record:
        """The stretch from `start` to `end` seconds, as a record whose time starts at 0 again.

        >>> Record(np.arange(10), fs=2).cut(1, 3).signal
        array([[2., 3., 4., 5.]])
        """
        kept = self._samples(start, end)
        signal = self.signal[:, kept]
        if signal.shape[1] < len(self.leads):
            raise ECGError(
                f"That leaves {signal.shape[1]} samples, and a record needs as many as it has "
                "leads. Cut a longer stretch; start and end are in seconds."
            )
        return self.with_signal(signal)._in_turns(self._turns, kept.start / self.fs)

    def plot(
        self,
        leads: str | Sequence[str] | None = None,
        start: float | None = None,
        end: float | None = None,
        findings: Sequence[Finding] | Assessment = (),
        ax: Axes | None = None,
    ) -> Axes:
        """Draw the leads from `start` to `end` seconds, with findings shaded. Gives the Axes.

        Each lead keeps to its own lane, and a stretch that leaves it is marked as off the scale.
        One lead named on its own, as in `record.plot("V1")`, is drawn whole, at its true voltage.

        >>> from ecgqlib.datasets import simulate
        >>> ax = simulate().plot(["II", "V1"], start=2, end=5)
        >>> shading = ax.axvspan(3, 4, alpha=0.3)
        """
        from ecgqlib import plot  # here, because only a picture needs matplotlib

        return plot.ecg(self, leads, start, end, findings, ax)

    @classmethod
    def _adopt(
        cls, signal: Signal, fs: float, leads: tuple[str, ...], name: str, notes: Sequence[str] = ()
    ) -> Record:
        """From parts known to be sound, and an array that nobody else holds: no check, no copy."""
        record = cls.__new__(cls)
        signal.flags.writeable = False
        record.signal, record.fs, record.leads = signal, fs, leads
        record.name, record.notes = name, tuple(notes)
        return record

    def _in_turns(self, turns: Turns, from_s: float = 0) -> Record:
        """Say when each lead was recorded, so that the time between is not taken for a gap."""
        self._turns = {
            lead: tuple((start - from_s, end - from_s) for start, end in spans)
            for lead, spans in turns.items()
        }
        return self

    def _samples(self, start: float | None, end: float | None) -> slice:
        start, end = 0 if start is None else start, self.duration_s if end is None else end
        if all(isinstance(time, Real) and math.isfinite(time) for time in (start, end)):
            first, stop = round(start * self.fs), round(end * self.fs)
            if 0 <= first < stop <= self.signal.shape[1]:
                return slice(first, stop)
        raise ECGError(
            f"This ECG has no stretch from {start!r} to {end!r} s. "
            f"Give a start before the end, both in seconds from 0 to {self.duration_s:g}."
        )

    def _row(self, lead: str) -> int:
        name = standard_name(str(lead))
        if name not in self.leads:
            raise ECGError(f"This ECG has no lead {lead}. Choose from {', '.join(self.leads)}.")
        return self.leads.index(name)

    def __repr__(self) -> str:
        leads = ", ".join(self.leads)
        return (
            f"<Record {self.name or '(unnamed)'}: {self.duration_s:g} s, {self.fs:g} Hz, {leads}>"
        )

    def _repr_png_(self) -> bytes:
        from ecgqlib.plot import _ecg, _png

        return _png.to_png(_ecg.record_figure(self, end=min(self.duration_s, _PREVIEW_S)))


def _checked_signal(signal: ArrayLike) -> Signal:
    try:
        if np.iscomplexobj(signal):
            raise TypeError("they are complex")
        samples = np.array(signal, dtype=np.float64, order="C", ndmin=2)
    except (TypeError, ValueError) as error:
        raise ECGError(
            f"The samples are not an array of real numbers ({error}). "
            "Give millivolts, one row a lead, all rows of one length."
        ) from error
    if isinstance(signal, np.ma.MaskedArray):
        samples[np.ma.getmaskarray(signal).reshape(samples.shape)] = np.nan
    _checked_shape(samples)
    if (infinite := np.isinf(samples)).any():
        samples[infinite] = np.nan
    samples.flags.writeable = False
    return samples


def _checked_shape(samples: Signal) -> Signal:
    if samples.ndim != 2 or samples.size == 0:
        raise ECGError(f"The signal has shape {samples.shape}. Give one of (leads, samples).")
    if len(samples) > samples.shape[1]:
        raise ECGError(
            f"The signal has {len(samples)} leads of {samples.shape[1]} samples, so it is "
            "probably on its side. Give one row a lead: pass signal.T."
        )
    return samples


def _checked_rate(fs: float) -> float:
    try:
        rate = float(fs)
    except (TypeError, ValueError):
        rate = math.nan
    if not 0 < rate < math.inf:
        raise ECGError(f"The sampling rate is {fs!r}. Give a positive number of hertz, as fs=500.")
    return rate


def _checked_leads(leads: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if leads is None:
        return tuple(f"ch{number}" for number in range(1, count + 1))
    given = [leads] if isinstance(leads, str) else leads
    names = tuple(standard_name(str(lead)) for lead in given)
    if len(names) != count:
        raise ECGError(f"{len(names)} lead names came with {count} leads. Give one name a row.")
    if len(set(names)) < count:
        repeated = next(name for name in names if names.count(name) > 1)
        raise ECGError(f"Two leads are called {repeated}. Give each lead its own name.")
    return names
