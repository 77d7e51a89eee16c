"""One ECG: samples in millivolts, with leads found by name."""

from __future__ import annotations  # keeps the signatures short in help()

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError
from ecgqlib._leads import standard_name
from ecgqlib._turns import checked_turns, turns_between
from ecgqlib._types import Floats, Signal, Span
from ecgqlib.assessment import Assessment, Finding

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Record"]

_PREVIEW_S = 30


class Record:
    """One ECG: its samples in millivolts, its sampling rate and the names of its leads.

    The samples are read-only. To change them, edit a copy and call `with_signal`.
    Each argument is kept as an attribute of the same name.

    Parameters
    ----------
    signal : array, shape (leads, samples)
        The samples in millivolts. NaN marks a missing sample. A 1-D array is one lead.
    fs : float
        The sampling rate in hertz.
    leads : sequence of str, optional
        A name for each row. Spellings such as "avr" and "Lead II" become the standard names.
        Without names, the leads are called ch1, ch2 and so on.
    name : str, optional
        The record's name, for titles and tables.
    notes : sequence of str, optional
        What was left out or inferred when the ECG was read from a file.
    turns : mapping of str to sequence of (float, float), optional
        For leads that were recorded in turn, as in the four columns of a printed ECG: the start
        and end, in seconds, of each time that a lead was recorded. Missing samples outside these
        times do not count as a gap. A lead that is left out was recorded throughout.
        The attribute lists every lead, or is empty if no turns were given.

    Raises
    ------
    ECGError
        If the arguments do not describe an ECG. The message says what to change.

    Examples
    --------
    >>> Record([[0.0, 0.1, 0.9, 0.2], [0.0, 0.2, 1.4, 0.3]], fs=2, leads=["I", "II"])
    <Record (unnamed): 2 s, 2 Hz, I, II>

    Here lead I was recorded in the first second, and lead II in both:

    >>> signal = [[0.0, 0.1, np.nan, np.nan], [0.0, 0.2, 1.4, 0.3]]
    >>> Record(signal, fs=2, leads=["I", "II"], turns={"I": [(0, 1)]}).turns
    {'I': ((0.0, 1.0),), 'II': ((0.0, 2.0),)}
    """

    def __init__(
        self,
        signal: ArrayLike,
        fs: float,
        leads: Sequence[str] | None = None,
        name: str = "",
        *,
        notes: Sequence[str] = (),
        turns: Mapping[str, Sequence[Span]] | None = None,
    ) -> None:
        self.signal = _checked_signal(signal)
        self.fs = _checked_rate(fs)
        self.leads = _checked_leads(leads, len(self.signal))
        self.name = name
        self.notes = tuple(notes)
        self.turns = checked_turns(turns, self.leads, self.duration_s)

    @property
    def duration_s(self) -> float:
        """The length in seconds."""
        return float(self.signal.shape[1] / self.fs)

    @property
    def time_s(self) -> Floats:
        """The time of each sample, in seconds from the start."""
        return np.arange(self.signal.shape[1]) / self.fs

    def __getitem__(self, lead: str) -> Floats:
        """Give the samples of one lead in millivolts, as in `record["V1"]`."""
        samples: Floats = self.signal[self._row(lead)]
        return samples

    def pick(self, leads: Sequence[str]) -> Record:
        """Keep only some of the leads.

        Parameters
        ----------
        leads : sequence of str
            The names of the leads to keep, in the order that you want.

        Returns
        -------
        Record
            A new record with those leads.

        Examples
        --------
        >>> from ecgqlib.datasets import simulate
        >>> simulate().pick(["V1", "II"]).leads
        ('V1', 'II')
        """
        wanted = [leads] if isinstance(leads, str) else leads
        rows = [self._row(lead) for lead in wanted]
        names = _checked_leads([self.leads[row] for row in rows], len(rows))
        signal = _checked_shape(self.signal[rows])
        picked = Record._unchecked(signal, self.fs, names, self.name, self.notes)
        if self.turns:
            picked.turns = {lead: self.turns[lead] for lead in names}
        return picked

    def with_signal(self, signal: ArrayLike) -> Record:
        """Make a record with other samples, and the same rate, leads, name and notes.

        Parameters
        ----------
        signal : array, shape (leads, samples)
            The new samples in millivolts.

        Returns
        -------
        Record
            A new record. It keeps the `turns` only if the number of samples is the same.

        Examples
        --------
        >>> record = Record([0.5, 1.0, 0.5], fs=1)
        >>> record.with_signal(2 * record.signal).signal
        array([[1., 2., 1.]])
        """
        changed = Record(signal, self.fs, self.leads, self.name, notes=self.notes)
        if changed.signal.shape == self.signal.shape:
            changed.turns = dict(self.turns)
        return changed

    def cut(self, start: float | None = None, end: float | None = None) -> Record:
        """Cut out a stretch of time.

        Parameters
        ----------
        start, end : float, optional
            The times in seconds. By default, the start and the end of the record.

        Returns
        -------
        Record
            A new record, whose time starts at 0 again.

        Examples
        --------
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
        turns = turns_between(self.turns, kept.start / self.fs, kept.stop / self.fs)
        return Record(signal, self.fs, self.leads, self.name, notes=self.notes, turns=turns)

    def plot(
        self,
        leads: str | Sequence[str] | None = None,
        start: float | None = None,
        end: float | None = None,
        findings: Sequence[Finding] | Assessment = (),
        ax: Axes | None = None,
    ) -> Axes:
        """Draw the ECG, with its findings shaded.

        Each lead has its own lane, and a stretch that leaves the lane is marked as off the scale.

        Parameters
        ----------
        leads : str or sequence of str, optional
            The leads to draw; by default, all. One lead named on its own, as in
            `record.plot("V1")`, is drawn whole, on an axis of millivolts.
        start, end : float, optional
            The times to show, in seconds. By default, the whole record.
        findings : Assessment or sequence of Finding, optional
            The stretches to shade.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes, on which you can draw more.

        Examples
        --------
        >>> from ecgqlib.datasets import simulate
        >>> ax = simulate().plot(["II", "V1"], start=2, end=5)
        >>> shading = ax.axvspan(3, 4, alpha=0.3)
        """
        from ecgqlib import plot  # here, because only a picture needs matplotlib

        return plot.ecg(self, leads, start, end, findings, ax)

    @classmethod
    def _unchecked(
        cls, signal: Signal, fs: float, leads: tuple[str, ...], name: str, notes: Sequence[str] = ()
    ) -> Record:
        """Make a record without checking or copying the samples.

        The parts must be valid already, and no other code may hold the array.
        """
        record = cls.__new__(cls)
        signal.flags.writeable = False
        record.signal = signal
        record.fs = fs
        record.leads = leads
        record.name = name
        record.notes = tuple(notes)
        record.turns = {}
        return record

    def _samples(self, start: float | None, end: float | None) -> slice:
        """Turn a start and an end in seconds into a slice of sample numbers."""
        if start is None:
            start = 0
        if end is None:
            end = self.duration_s
        if all(isinstance(time, Real) and math.isfinite(time) for time in (start, end)):
            first, stop = round(start * self.fs), round(end * self.fs)
            if 0 <= first < stop <= self.signal.shape[1]:
                return slice(first, stop)
        raise ECGError(
            f"This ECG has no stretch from {start!r} to {end!r} s. "
            f"Give a start before the end, both in seconds from 0 to {self.duration_s:g}."
        )

    def _row(self, lead: str) -> int:
        """Find the row of `signal` that holds a lead."""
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
        """Draw the start of the record, for Jupyter."""
        from ecgqlib.plot import _ecg, _png

        return _png.to_png(_ecg.record_figure(self, end=min(self.duration_s, _PREVIEW_S)))


def _checked_signal(signal: ArrayLike) -> Signal:
    """Make a read-only copy of the samples, with NaN for masked and infinite values."""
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
    if hasattr(signal, "columns") and len(samples) > samples.shape[1]:
        raise ECGError(
            "The signal is a table with a column for each lead. To keep the names of the leads, "
            "give Record(table.T, fs, leads=table.columns)."
        )
    _checked_shape(samples)
    samples[np.isinf(samples)] = np.nan
    samples.flags.writeable = False
    return samples


def _checked_shape(samples: Signal) -> Signal:
    """Refuse an array that is not shaped (leads, samples)."""
    if samples.ndim != 2 or samples.size == 0:
        raise ECGError(f"The signal has shape {samples.shape}. Give one of (leads, samples).")
    if len(samples) > samples.shape[1]:
        raise ECGError(
            f"The signal has {len(samples)} leads of {samples.shape[1]} samples, so it is "
            "probably on its side. Give one row a lead: pass signal.T."
        )
    return samples


def _checked_rate(fs: float) -> float:
    """Refuse a sampling rate that is not a positive number."""
    try:
        rate = float(fs)
    except (TypeError, ValueError):
        rate = math.nan
    if not 0 < rate < math.inf:
        raise ECGError(f"The sampling rate is {fs!r}. Give a positive number of hertz, as fs=500.")
    return rate


def _checked_leads(leads: Sequence[str] | None, count: int) -> tuple[str, ...]:
    """Give one standard name for each of `count` leads, and refuse a repeated name."""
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
