"""An ECG as its readers know it: standard lead order, a grid, seconds and millivolts."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib._dsp import runs
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib._types import Floats, Mask
from ecgqlib._views import style
from ecgqlib.assessment import Finding
from ecgqlib.record import Record

_ROW_MV = 2.5  # between leads; a trace is cut off this far from its row, so none hides the rest
_MAX_SHOWN_S = 30


def record_figure(
    record: Record,
    findings: Sequence[Finding] | None = None,
    title: str | None = None,
    *,
    width_in: float = style.WIDTH_IN,
    height_in: float | None = None,
) -> Figure:
    """With findings, even none, a margin is kept for their names, so that redraws line up."""
    height_in = height_in or min(1.3 + 0.42 * len(record.leads), 12)
    figure, (ax,) = style.new_figure(height_in=height_in, width_in=width_in, layout="none")
    longest_name = min(max(map(len, record.leads)), 20)
    figure.subplots_adjust(
        left=(0.25 + 0.09 * max(longest_name, 3)) / width_in,
        right=1 - (0.15 if findings is None else 1.3) / width_in,
        bottom=0.5 / height_in,
        top=1 - 0.35 / height_in,
    )
    plot_record(ax, record, findings or ())
    ax.set_title(record.name if title is None else title, parse_math=False)
    return figure


def plot_record(
    ax: Axes, record: Record, findings: Sequence[Finding] = (), start_s: float = 0.0
) -> None:
    """All leads on one fixed scale, each about its own median, with findings shaded and named."""
    leads = [lead for lead in STANDARD_LEADS if lead in record.leads]
    leads += [lead for lead in record.leads if lead not in leads]
    end_s = min(record.duration_s, start_s + _MAX_SHOWN_S)
    shown = slice(round(start_s * record.fs), round(end_s * record.fs))
    time_s = np.arange(shown.start, shown.stop) / record.fs
    levels = {lead: -_ROW_MV * row for row, lead in enumerate(leads)}
    for lead, level in levels.items():
        samples = record[lead][shown]
        centre = float(np.nanmedian(samples)) if np.isfinite(samples).any() else 0.0
        trace = np.clip(samples - centre, -_ROW_MV, _ROW_MV)
        # A cut-off stretch is left blank, or it would look like a flat line in the next row.
        trace[1:-1][(np.abs(trace[1:-1]) == _ROW_MV) & (trace[:-2] == trace[2:])] = np.nan
        ax.plot(time_s, trace + level, color=style.SIGNAL, lw=0.6)
        if abs(centre) > _ROW_MV:
            note = f"at {centre:+.0f} mV "
            ax.text(end_s, level - 0.15, note, ha="right", va="top", size=8, color=style.GOOD)
    bottom, top = min(levels.values()) - _ROW_MV * 0.8, _ROW_MV * 0.8
    _draw_grid(ax, (start_s, end_s), (bottom, top))
    visible = [finding for finding in findings if finding.end > start_s and finding.start < end_s]
    _shade_findings(ax, visible, levels, end_s - start_s)
    ax.set_yticks(list(levels.values()), [lead[:20] for lead in leads], parse_math=False)
    part = f", of {record.duration_s:g} s in all" if end_s - start_s < record.duration_s else ""
    xlabel = f"seconds{part} (a box is 0.2 s by 0.5 mV)"
    ax.set(xlim=(start_s, end_s), ylim=(bottom, top), xlabel=xlabel)


def plot_lead(ax: Axes, record: Record, lead: str, color: str = style.SIGNAL) -> None:
    """One lead at its true voltage, on a scale that fits it."""
    ax.plot(record.time_s, record[lead], color=color, lw=0.8)
    ax.set(xlim=(0, record.duration_s), xlabel="seconds", ylabel=f"{lead}, mV")
    ax.grid(color=style.GRID, lw=0.6)
    ax.set_axisbelow(True)


def shade(
    ax: Axes, spans_s: Sequence[tuple[float, float]], label: str = "", color: str = style.SHADE
) -> None:
    """Shade stretches of time over the full height of the axes."""
    for index, (start, end) in enumerate(spans_s):
        ax.axvspan(start, end, color=color, alpha=0.25, lw=1, label=None if index else label)


def spans_of(mask: Mask, fs: float) -> list[tuple[float, float]]:
    """The runs of a 1-D mask in seconds, for `shade`."""
    _, start, stop = runs(mask)
    return list(zip(start / fs, stop / fs, strict=True))


def _draw_grid(ax: Axes, span_s: tuple[float, float], span_mv: tuple[float, float]) -> None:
    def multiples(step: float, span: tuple[float, float]) -> Floats:
        return step * np.arange(np.ceil(span[0] / step), span[1] / step, dtype=float)

    ax.vlines(multiples(0.2, span_s), *span_mv, color=style.GRID, lw=0.5, zorder=0)
    ax.hlines(multiples(0.5, span_mv), *span_s, color=style.GRID, lw=0.5, zorder=0)


def _shade_findings(
    ax: Axes, findings: Sequence[Finding], levels: dict[str, float], length_s: float
) -> None:
    for lead, level in levels.items():
        own = [finding for finding in findings if finding.lead == lead]
        if not own:
            continue
        # A spike lasts one sample, so it is widened enough to be seen.
        bars = [(f.start - length_s / 400, f.end - f.start + length_s / 200) for f in own]
        height = (level - _ROW_MV / 2, _ROW_MV)
        ax.broken_barh(bars, height, color=style.SHADE, alpha=0.3, lw=0)
        _name_in_margin(ax, level, own)
    general = [finding for finding in findings if finding.lead is None]
    if general:
        _name_in_margin(ax, _ROW_MV * 0.8, general)


def _name_in_margin(ax: Axes, level: float, findings: Sequence[Finding]) -> None:
    codes = textwrap.fill(", ".join(dict.fromkeys(finding.code for finding in findings)), 21)
    where = ax.get_yaxis_transform()
    ax.text(1.01, level, codes, transform=where, va="center", size=7.5, color=style.BAD)
