"""An ECG as its readers know it: standard lead order, a grid, seconds and millivolts."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib._types import Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.plot import _style as style
from ecgqlib.plot._findings import draw_findings, findings_within
from ecgqlib.plot._lanes import draw_derived, draw_lanes
from ecgqlib.plot._paper import draw_time_grid, draw_trace
from ecgqlib.record import Record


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
    """Draw an ECG, and give its Axes. `record.plot` calls this, and describes the arguments.

    `derived` is a record that was computed from this one, such as a filtered copy. Each of its
    leads is drawn in green behind the lead of the same name; in a lane, at that lead's level.

    >>> import ecgqlib as eq
    >>> record = eq.datasets.simulate()
    >>> ax = ecg(record, findings=eq.assess(record))
    """
    names, shown = _lead_names(record, leads), record._samples(start, end)
    span_s = shown.start / record.fs, shown.stop / record.fs
    visible = findings_within(findings, span_s)
    if ax is None:
        ax = style.new_axes(_height_in(len(names)))
        ax.set_title(record.name, parse_math=False)
    time_s = np.arange(shown.start, shown.stop) / record.fs
    signal = np.array([record[name][shown] for name in names])
    behind = None if derived is None else _samples_like(derived, record, names)[:, shown]
    bands: dict[str, tuple[float, float, float]] = {}
    key = ""
    if isinstance(leads, str):
        draw_trace(ax, time_s, signal[0], names[0], width=0.8)
        if behind is not None:
            draw_derived(ax, time_s, behind[0])
        ax.grid(axis="y", color=style.GRID, lw=0.6)
        ax.ticklabel_format(axis="y", useOffset=False)
    else:
        bands, key = draw_lanes(ax, time_s, signal, names, record.fs, behind)
    if len(names) == 1:
        ax.set_ylabel(f"{names[0][:20]}, mV", parse_math=False)
    box_s = draw_time_grid(ax, span_s)
    draw_findings(ax, visible, names, bands, span_s)
    part = f", of {record.duration_s:g} s in all" if len(time_s) < record.signal.shape[1] else ""
    ax.set_xlabel(f"seconds{part}" + (f" (a box is {box_s:g} s by {key})" if key else ""))
    ax.set_xlim(span_s)
    ax.set_axisbelow(True)
    return ax


def _samples_like(derived: Record, record: Record, names: list[str]) -> Signal:
    timing = record.fs, record.duration_s
    if not isinstance(derived, Record) or (derived.fs, derived.duration_s) != timing:
        raise ECGError("derived must be a Record of the same rate and length. Use with_signal.")
    return derived.pick(names).signal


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
    """With findings, even none, a margin is kept for their names, so that redraws line up."""
    names = _lead_names(record, leads)
    height_in = height_in or _height_in(len(names))
    figure = style.new_figure(height_in, width_in)
    ax = figure.subplots()
    letters = 6 if len(names) == 1 else np.clip(max(map(len, names)), 3, 20)
    figure.subplots_adjust(
        left=(0.25 + 0.09 * letters) / width_in,
        right=1 - (0.15 if findings is None else 1.6) / width_in,
        bottom=0.5 / height_in,
        top=1 - 0.35 / height_in,
    )
    ecg(record, leads, start, end, findings or (), ax)
    ax.set_title(record.name if title is None else title, parse_math=False)
    return figure


def _height_in(lanes: int) -> float:
    return float(np.clip(1.3 + 0.42 * lanes, 2.7, 12))


def _lead_names(record: Record, leads: str | Sequence[str] | None) -> list[str]:
    if leads is None:
        standard = [lead for lead in STANDARD_LEADS if lead in record.leads]
        return standard + [lead for lead in record.leads if lead not in standard]
    if not np.iterable(leads) or not len(leads):
        raise ECGError(
            f"leads is {leads!r}. Give a name or a list, from {', '.join(record.leads)}."
        )
    asked = [leads] if isinstance(leads, str) else leads
    return list(dict.fromkeys(record.leads[record._row(lead)] for lead in asked))
