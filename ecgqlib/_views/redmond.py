"""Pictures and sliders for notebook 02."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.signal import sosfreqz

from ecgqlib import plot
from ecgqlib._evaluation.redmond import PUBLISHED_TABLE_1, Measured
from ecgqlib._evaluation.redmond_validation import NOISE_RMS_MV
from ecgqlib._types import Floats, Mask
from ecgqlib._views.verdict import verdict_title
from ecgqlib.datasets import Cohort
from ecgqlib.dsp import spans_s
from ecgqlib.methods import redmond
from ecgqlib.methods.redmond import PRINTED, Masks, Thresholds
from ecgqlib.plot import _style as style
from ecgqlib.plot._ecg import record_figure
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import label_of, word_for
from ecgqlib.widgets import Choice, Slider, View, explore, rescore
from ecgqlib.widgets._controls import Control
from ecgqlib.widgets._view import PICTURE_WIDTH_IN

_HISTOGRAMS = {
    5: ("useful_percent", "useful signal, % of the record"),
    6: ("high_frequency_percent", "high-frequency mask, % of the record"),
    7: ("rail_percent", "dilated rail mask, % of the record"),
    8: ("low_power_percent", "trimmed low-power mask, % of the record"),
    9: ("longest_useful_s", "longest useful stretch, seconds"),
}


def _stack(record: Record, title: str, heights_in: Sequence[float]) -> tuple[Figure, list[Axes]]:
    """Axes that share the record's time."""
    figure, axes = style.new_figure(
        len(heights_in), height_in=sum(heights_in) + 0.9, sharex=True, height_ratios=heights_in
    )
    axes[0].set_title(f"{title}: {record.name}")
    axes[-1].set(xlim=(0, record.duration_s), xlabel="seconds")
    return figure, axes


def _plot_trace(ax: Axes, record: Record, samples_mv: Floats, what: str = "") -> None:
    record.with_signal(samples_mv).plot(record.leads[0], ax=ax)
    ax.set(xlabel="", ylabel=f"{ax.get_ylabel()}\n{what}".strip())


def _plot_envelope(ax: Axes, record: Record, counts: Floats, threshold: float) -> None:
    ax.plot(record.time_s, counts, color=style.DERIVED, lw=0.8)
    plot.threshold(ax, [threshold], f"{threshold:g} counts")
    ax.set_ylabel("envelope,\ncounts")
    plot.legend_above(ax)


def _plot_masks(ax: Axes, named: Mapping[str, Mask], fs: float) -> None:
    """A bar for each one-row mask. The last is the result, and stands out."""
    for row, mask in enumerate(named.values()):
        bars = [(start, end - start) for start, end in spans_s(mask[0], fs)]
        color = style.BAD if row == len(named) - 1 else style.SHADE
        ax.broken_barh(bars, (row - 0.35, 0.7), color=color, lw=0.5)
    ax.set_yticks(range(len(named)), list(named))
    ax.set_ylim(len(named) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0)


def _three(marked: Masks) -> dict[str, Mask]:
    return {"rail": marked.rail, "high freq.": marked.high_frequency, "low power": marked.low_power}


def rail_mask(record: Record, lead: str) -> Figure:
    one = record.pick([lead])
    figure, (trace, bars) = _stack(one, "Rail mask", [2, 0.5])
    _plot_trace(trace, one, one[lead].clip(-PRINTED.rail_mv, PRINTED.rail_mv))
    level_mv = (1 - PRINTED.rail_margin) * PRINTED.rail_mv
    plot.threshold(trace, [-level_mv, level_mv], f"±{level_mv:g} mV")
    plot.legend_above(trace)
    at_rail = redmond._at_rail(one.signal, PRINTED)
    _plot_masks(bars, {"at the rail": at_rail, "dilated": redmond.masks(one).rail}, one.fs)
    return figure


def filter_responses(fs: float = 500) -> Figure:
    figure, (ax,) = style.new_figure(height_in=2.7)
    hz = np.geomspace(0.1, 0.49 * fs, 3000)
    filters = {
        "notch and high-pass": redmond._high_pass(fs, PRINTED.mains_hz),
        "band-pass": redmond._band_pass(fs),
    }
    for (name, sos), color in zip(filters.items(), (style.DERIVED, style.SIGNAL), strict=True):
        gain = np.abs(sosfreqz(sos, hz, fs=fs)[1])
        ax.semilogx(hz, 20 * np.log10(gain), color=color, lw=1.2, label=name)
    ax.set_xticks([0.1, 0.7, 10, 33, 50, 200], ["0.1", "0.7", "10", "33", "50", "200"])
    ax.set(xlabel="Hz", ylabel="gain of one pass, dB", ylim=(-100, 5), xlim=(hz[0], hz[-1]))
    ax.grid(color=style.GRID)
    plot.legend_above(ax)
    return figure


def high_frequency_mask(record: Record, lead: str) -> Figure:
    one = record.pick([lead])
    high, _ = redmond._filtered(one, PRINTED)
    figure, (raw, trace, power, bars) = _stack(one, "High-frequency mask", [1.1, 1.1, 1.1, 0.3])
    _plot_trace(raw, one, one[lead])
    _plot_trace(trace, one, high, "above 40 Hz")
    _plot_envelope(power, one, redmond._envelope_counts(high, one.fs)[0], PRINTED.high_counts)
    _plot_masks(bars, {"mask": redmond.masks(one).high_frequency}, one.fs)
    return figure


def low_power_mask(record: Record, lead: str) -> Figure:
    one = record.pick([lead])
    _, band = redmond._filtered(one, PRINTED)
    counts = redmond._envelope_counts(band, one.fs)
    figure, (trace, power, bars) = _stack(one, "Low-power mask", [1.3, 1.3, 0.5])
    _plot_trace(trace, one, band, "0.7 to 33 Hz")
    _plot_envelope(power, one, counts[0], PRINTED.low_counts)
    power.set(yscale="log", ylim=(0.5, 3000))
    low = {"low power": counts < PRINTED.low_counts, "trimmed": redmond.masks(one).low_power}
    _plot_masks(bars, low, one.fs)
    return figure


def final_mask(record: Record, lead: str) -> Figure:
    one = record.pick([lead])
    marked = redmond.masks(one)
    figure, (trace, bars) = _stack(one, "Final mask", [1.8, 1.2])
    _plot_trace(trace, one, redmond._filtered(one, PRINTED)[1], "0.7 to 33 Hz")
    plot.shade(trace, spans_s(marked.final[0], one.fs))
    combined = marked.rail | marked.high_frequency | marked.low_power
    _plot_masks(bars, _three(marked) | {"combined": combined, "final": marked.final}, one.fs)
    return figure


def verdict(
    cohort: Cohort, record: Record, limits: Thresholds = PRINTED, width_in: float = style.WIDTH_IN
) -> Figure:
    """Lead I with its masks, and our verdict beside the label."""
    one = record.pick(["I"])
    marked, result = redmond.masks(one, limits), redmond.assess(one, limits)
    figure, (trace, bars) = style.new_figure(
        2, height_in=3.4, width_in=width_in, layout="none", sharex=True, height_ratios=[2, 1]
    )
    figure.subplots_adjust(left=0.9 / width_in, right=0.98, bottom=0.14, top=0.91, hspace=0.1)
    _plot_trace(trace, one, one["I"].clip(-limits.rail_mv, limits.rail_mv))
    plot.shade(trace, spans_s(marked.final[0], one.fs))
    _plot_masks(bars, _three(marked) | {"final": marked.final}, one.fs)
    bars.set_xlabel("seconds")
    label = f" (label: {label_of(cohort, one.name)})" if one.name in cohort else ""
    trace.set_title(f"{one.name}: {result.score:.0%} useful, {word_for(result.acceptable)}{label}")
    return figure


def all_leads(cohort: Cohort, record: Record) -> Figure:
    findings = redmond._findings(record, redmond.masks(record), PRINTED)
    title = verdict_title(cohort, record.name, redmond.assess(record))
    return record_figure(record, findings, f"{title}    (the verdict is lead I's alone)")


def histogram(measured: Measured, number: int) -> Figure:
    """The paper's figure 5, 6, 7, 8 or 9. The scale is logarithmic, or two bars hide the rest."""
    column, xlabel = _HISTOGRAMS[number]
    values, top = measured.quality()[column], 100 if column.endswith("percent") else 10
    # Bins centred on the ends give "none" and "all" a bar each.
    edges = (np.arange(22) - 0.5) * top / 20
    figure, (ax,) = style.new_figure(height_in=2.1)
    counts, _ = np.histogram(values, edges)
    bars = ax.bar(edges[:-1], counts, np.diff(edges), align="edge", color=style.MUTED, ec="white")
    ax.bar_label(bars, [str(count or "") for count in counts], size=8)
    ax.set(yscale="log", ylim=(0.6, 4 * len(values)), xlabel=xlabel, ylabel="records")
    ax.set_title(f"Figure {number}, on lead I of {len(values)} records")
    return figure


def sensitivity_by_level(table: pd.DataFrame) -> Figure:
    figure, (ax,) = style.new_figure(height_in=3.0)
    for kind, color in zip(table, (style.GOOD, style.DERIVED), strict=True):
        ax.semilogx(table[kind], "o-", color=color, label=f"{kind} noise")
    published = PUBLISHED_TABLE_1["mean %"]["sensitivity"]
    ax.axhline(published, color=style.MUTED, ls="--", label=f"published, {published}%")
    plot.shade(ax, [NOISE_RMS_MV], "levels in our table I", style.MUTED)
    ax.set_xticks(list(table.index), [f"{level:g}" for level in table.index])
    ax.minorticks_off()
    ax.set(xlabel="noise added to a simulated ECG, mV rms", ylabel="sensitivity, %")
    plot.legend_above(ax)
    return figure


def _threshold_controls() -> dict[str, Control]:
    return {
        "high_counts": Slider(
            "high freq. over, counts",
            5,
            150,
            1,
            start=PRINTED.high_counts,
            paper=PRINTED.high_counts,
        ),
        "low_counts": Slider(
            "low power under, counts", 0, 200, 1, start=PRINTED.low_counts, paper=PRINTED.low_counts
        ),
        "dilation_s": Slider(
            "dilate rail by, s", 0, 5, 0.1, start=PRINTED.dilation_s, paper=PRINTED.dilation_s
        ),
        "min_low_s": Slider(
            "low power at least, s", 0.1, 10, 0.1, start=PRINTED.min_low_s, paper=PRINTED.min_low_s
        ),
        "min_useful_s": Slider(
            "useful at least, s",
            0.1,
            10,
            0.1,
            start=PRINTED.min_useful_s,
            paper=PRINTED.min_useful_s,
        ),
    }


def record_explorer(cohort: Cohort, first: Sequence[Record]) -> View:
    """The masks of one record at a time; `first` head the list."""
    given = {record.name: record for record in first}

    def draw(name: str, **values: Any) -> Figure:
        record = given[name] if name in given else cohort[name]
        return verdict(cohort, record, Thresholds(**values), PICTURE_WIDTH_IN)

    records = Choice("record", list(dict.fromkeys([*given, *cohort.names])))
    mains = Choice("notch at, Hz", (50, 60), start=PRINTED.mains_hz, paper=PRINTED.mains_hz)
    return explore(draw, {"name": records, **_threshold_controls(), "mains_hz": mains})


def cohort_explorer(measured: Measured) -> View:
    return rescore(
        measured.cohort,
        lambda **values: measured.accepted(Thresholds(**values)),
        _threshold_controls(),
    )
