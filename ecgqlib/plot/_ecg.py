"""An ECG as its readers know it: standard lead order, a grid, seconds and millivolts."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib._leads import in_standard_order
from ecgqlib._types import Floats, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.plot import _style as style
from ecgqlib.plot._findings import draw_findings, findings_within
from ecgqlib.plot._lanes import Band, draw_lanes
from ecgqlib.plot._paper import draw_derived, draw_time_grid, draw_trace
from ecgqlib.record import Record

_CHARACTER_WIDTH_IN = 0.09
_VOLTAGE_AXIS_CHARACTERS = 6  # the room for the numbers and the label of a single lead's axis


def ecg(
    record: Record,
    leads: str | Sequence[str] | None = None,
    start: float | None = None,
    end: float | None = None,
    findings: Sequence[Finding] | Assessment = (),
    ax: Axes | None = None,
    *,
    derived: Record | None = None,
) -> Axes:
    """Draw an ECG, with its findings shaded. This is `record.plot`, with one more argument.

    Each lead has its own lane, and a stretch that leaves the lane is marked as off the scale.

    Parameters
    ----------
    record : Record
        The ECG to draw.
    leads : str or sequence of str, optional
        The leads to draw; by default, all. One lead named on its own, as in
        `ecg(record, "V1")`, is drawn whole, on an axis of millivolts.
    start, end : float, optional
        The times to show, in seconds. By default, the whole record.
    findings : Assessment or sequence of Finding, optional
        The stretches to shade.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new figure.
    derived : Record, optional
        A record of the same rate and length that was computed from this one, such as a filtered
        copy. Each of its leads is drawn in green behind the lead of the same name. In a lane, it
        is moved to that lead's baseline.

    Returns
    -------
    matplotlib.axes.Axes
        The axes, on which you can draw more.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> record = eq.datasets.simulate()
    >>> ax = ecg(record, findings=eq.assess(record))

    Lead II, with a copy of half its size behind it:

    >>> ax = ecg(record, "II", start=0, end=3, derived=record.with_signal(record.signal / 2))
    """
    names = _lead_names(record, leads)
    shown = record._samples(start, end)
    span_s = (shown.start / record.fs, shown.stop / record.fs)
    visible_findings = findings_within(findings, span_s)
    if ax is None:
        ax = style.new_axes(_height_in(len(names)))
        ax.set_title(record.name, parse_math=False)

    time_s = np.arange(shown.start, shown.stop) / record.fs
    signal = np.array([record[name][shown] for name in names])
    derived_signal = None
    if derived is not None:
        _check_derived(derived, record)
        derived_signal = derived.pick(names).signal[:, shown]

    if isinstance(leads, str):
        _draw_whole_lead(ax, time_s, signal, names[0], derived_signal)
        bands: dict[str, Band] = {}
        scale_words = ""
    else:
        bands, scale_words = draw_lanes(ax, time_s, signal, names, record.fs, derived_signal)
    if len(names) == 1:
        ax.set_ylabel(f"{style.short_name(names[0])}, mV", parse_math=False)
    box_s = draw_time_grid(ax, span_s)
    draw_findings(ax, visible_findings, names, bands, span_s)

    ax.set_xlabel(_time_label(record, len(time_s), box_s, scale_words))
    ax.set_xlim(span_s)
    ax.set_axisbelow(True)
    return ax


def record_figure(
    record: Record,
    findings: Sequence[Finding] | None = None,
    title: str | None = None,
    *,
    leads: str | Sequence[str] | None = None,
    start: float | None = None,
    end: float | None = None,
    width_in: float = style.WIDTH_IN,
    height_in: float | None = None,
) -> Figure:
    """Draw an ECG in a figure with fixed margins, for a view or a report.

    Unless `findings` is None, the right margin has room for their names. So the ECG does not
    change width when a slider makes the first finding appear.
    """
    names = _lead_names(record, leads)
    height_in = height_in or _height_in(len(names))
    right_margin_in = 0.15 if findings is None else 1.6
    figure = style.new_figure(height_in, width_in)
    ax = figure.subplots()
    figure.subplots_adjust(
        left=_left_margin_in(names) / width_in,
        right=1 - right_margin_in / width_in,
        bottom=0.5 / height_in,
        top=1 - 0.35 / height_in,
    )
    ecg(record, leads, start, end, findings or (), ax)
    ax.set_title(record.name if title is None else title, parse_math=False)
    return figure


def _lead_names(record: Record, leads: str | Sequence[str] | None) -> list[str]:
    """List the leads to draw: those that were asked for, or else all in standard order."""
    if leads is None:
        return in_standard_order(record.leads)
    if not np.iterable(leads) or len(leads) == 0:
        raise ECGError(
            f"leads is {leads!r}. Give a name or a list, from {', '.join(record.leads)}."
        )
    asked = [leads] if isinstance(leads, str) else leads
    names = [record.leads[record._row(lead)] for lead in asked]
    return list(dict.fromkeys(names))  # without repeats


def _check_derived(derived: Record, record: Record) -> None:
    """Refuse a derived record that does not have the same rate and length as the record."""
    if (
        not isinstance(derived, Record)
        or derived.fs != record.fs
        or derived.duration_s != record.duration_s
    ):
        raise ECGError("derived must be a Record of the same rate and length. Use with_signal.")


def _draw_whole_lead(
    ax: Axes, time_s: Floats, signal: Signal, name: str, derived: Signal | None
) -> None:
    """Draw a signal of one lead at its true voltages, with nothing off the scale."""
    draw_trace(ax, time_s, signal[0], name, width=0.8)
    if derived is not None:
        draw_derived(ax, time_s, derived[0])
    ax.grid(axis="y", color=style.GRID, lw=0.6)
    ax.ticklabel_format(axis="y", useOffset=False)


def _time_label(record: Record, samples_shown: int, box_s: float, scale_words: str) -> str:
    """Write the label of the time axis, which also explains the grid."""
    label = "seconds"
    if samples_shown < record.signal.shape[1]:
        label += f", of {round(record.duration_s, 1):g} s in all"
    if scale_words:
        label += f" (a box is {box_s:g} s by {scale_words})"
    return label


def _height_in(lead_count: int) -> float:
    """Choose the height of a figure, in inches. It grows with the leads, within limits."""
    return float(np.clip(1.3 + 0.42 * lead_count, 2.7, 12))


def _left_margin_in(names: list[str]) -> float:
    """Choose a margin, in inches, that fits the leads' names or a single lead's voltage axis."""
    if len(names) == 1:
        characters = _VOLTAGE_AXIS_CHARACTERS
    else:
        longest = max(len(style.short_name(name)) for name in names)
        characters = max(longest, len("aVR"))
    return 0.25 + _CHARACTER_WIDTH_IN * characters
