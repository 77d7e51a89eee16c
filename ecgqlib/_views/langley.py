"""Pictures and sliders for notebook 01."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib._evaluation.langley import PACEMAKER_STOPS_MV, SATURATION_STOPS_MV, Measured
from ecgqlib._views import ecg, style
from ecgqlib._views.explorer import Control, Explorer, record_choice, slider, stops
from ecgqlib._views.rescoring import rescoring_explorer
from ecgqlib._views.verdict import verdict_figure
from ecgqlib.datasets import Cohort
from ecgqlib.methods import langley
from ecgqlib.methods.langley import PRINTED, Thresholds
from ecgqlib.record import Record


def _lead_figure(record: Record, lead: str, code: str, title: str) -> tuple[Figure, Axes]:
    """One lead, shaded where the rules give it a finding with this code."""
    figure, (ax,) = style.new_figure(height_in=2.7)
    ecg.plot_lead(ax, record, lead)
    found = [f for f in langley.assess(record).findings if (f.lead, f.code) == (lead, code)]
    ecg.shade(ax, [(finding.start, finding.end) for finding in found], "rule fires")
    ax.set_title(f"{title}: {record.name}")
    return figure, ax


def flat_line(record: Record, lead: str) -> Figure:
    figure, ax = _lead_figure(record, lead, "flat", "Rule I")
    spans = ecg.spans_of(np.diff(record[lead]) == 0, record.fs)
    start_s = max(spans, key=lambda span: span[1] - span[0])[0]
    ruler_s, level = [start_s, start_s + PRINTED.flat_s], np.mean(ax.get_ylim())
    label = f"threshold, {PRINTED.flat_s:g} s"
    ax.plot(ruler_s, [level, level], "|-", color=style.THRESHOLD, lw=2, label=label)
    style.legend_above(ax)
    return figure


def saturation(record: Record, lead: str) -> Figure:
    figure, ax = _lead_figure(record, lead, "saturated", "Rule II")
    label = f"±{PRINTED.saturation_mv:g} mV, for over {PRINTED.saturation_s:g} s"
    style.draw_threshold(ax, [-PRINTED.saturation_mv, PRINTED.saturation_mv], label)
    style.legend_above(ax)
    return figure


def drift(record: Record, lead: str) -> Figure:
    figure, ax = _lead_figure(record, lead, "drift", "Rule III")
    baseline = langley.baseline_mv(record.pick([lead]))[0]
    ax.plot(record.time_s, baseline, color=style.DERIVED, lw=2, label="baseline")
    ecg.shade(ax, [(0, PRINTED.settle_s)], "ignored", style.MUTED)
    style.draw_threshold(ax, [-PRINTED.drift_mv, PRINTED.drift_mv], f"±{PRINTED.drift_mv:g} mV")
    style.legend_above(ax)
    return figure


def low_amplitude(record: Record) -> Figure:
    measured = langley.measure(record)
    broken = langley.broken_rules(measured)["low amplitude"]
    lead = record.leads[int(measured.amplitude_mv.argmin())]
    figure, (left, right) = style.new_figure(1, 2, height_in=2.9)
    ecg.plot_lead(left, record.with_signal(record.signal - langley.baseline_mv(record)), lead)
    style.draw_threshold(left, [-PRINTED.lowest_mv, PRINTED.lowest_mv], "")
    left.set(title=f"Rule IV: {record.name}, baseline removed", ylim=(-0.3, 0.3))
    colors = [style.BAD if is_broken else style.MUTED for is_broken in broken]
    right.bar(record.leads, measured.amplitude_mv, color=colors)
    style.draw_threshold(right, [PRINTED.lowest_mv], f"any lead, {PRINTED.lowest_mv:g}")
    label = f"{PRINTED.low_leads} leads, {PRINTED.low_mv:g}"
    right.axhline(PRINTED.low_mv, color=style.THRESHOLD, ls=":", label=label)
    right.set(ylabel="amplitude, mV (cut off at 0.8)", ylim=(0, 0.8))
    right.tick_params(axis="x", labelsize=8)
    style.legend_above(right)
    return figure


def high_amplitude(record: Record, lead: str) -> Figure:
    figure, ax = _lead_figure(record, lead, "amplitude", "Rule V")
    baseline = langley.baseline_mv(record.pick([lead]))[0]
    ax.plot(record.time_s, baseline, color=style.DERIVED, lw=1.5, label="baseline")
    for sign, label in ((1, f"baseline ± {PRINTED.high_mv:g} mV"), (-1, None)):
        limit = baseline + sign * PRINTED.high_mv
        ax.plot(record.time_s, limit, color=style.THRESHOLD, ls="--", lw=1.3, label=label)
    style.legend_above(ax)
    return figure


def steep_slope(record: Record, lead: str) -> Figure:
    """Both passes of rule VI, in the second around the steepest step that survives trimming."""
    one = record.pick([lead])
    trimmed = langley.trim_pacemaker(one)
    before, after = (langley.slope_mv(signal, one.fs)[0] for signal in (one.signal, trimmed))
    worst = int(after.argmax() if after.max() > PRINTED.pacemaker_slope_mv else before.argmax())
    near = slice(max(worst - round(0.5 * one.fs), 0), worst + round(0.5 * one.fs))
    time_s = one.time_s[near]
    figure, (top, bottom) = style.new_figure(2, height_in=4.4, sharex=True)
    top.plot(time_s, one[lead][near], color=style.SIGNAL, lw=0.9, label="as recorded")
    top.plot(time_s, trimmed[0, near], color=style.DERIVED, lw=2, alpha=0.8, label="trimmed")
    top.set(title=f"Rule VI: {record.name}", ylabel=f"{lead}, mV")
    bottom.plot(time_s, before[near], color=style.SIGNAL, lw=0.9)
    bottom.plot(time_s, after[near], color=style.DERIVED, lw=2, alpha=0.8)
    label = f"trim above {PRINTED.pacemaker_slope_mv:g}"
    bottom.axhline(PRINTED.pacemaker_slope_mv, color=style.THRESHOLD, ls=":", label=label)
    label = f"reject above {PRINTED.spike_slope_mv:g}"
    style.draw_threshold(bottom, [PRINTED.spike_slope_mv], label)
    ecg.shade(bottom, ecg.spans_of(after > PRINTED.spike_slope_mv, one.fs), "rule fires")
    bottom.set(xlabel="seconds", ylabel="slope, mV a sample", xlim=(time_s[0], time_s[-1]))
    style.legend_above(top)
    style.legend_above(bottom)
    return figure


def verdict(cohort: Cohort, record: Record, paper_says: str | None = None) -> Figure:
    figure = verdict_figure(cohort, record, langley.assess(record))
    if paper_says and not cohort.simulated:
        (ax,) = figure.axes
        ax.set_title(f"{ax.get_title('left')}    paper's algorithm: {paper_says}")
    return figure


def published_against_ours(readings: pd.DataFrame) -> Figure:
    """Each printed score against the spread of our readings."""
    scores = readings.iloc[:, :7].astype(float)
    figure, (ax,) = style.new_figure(height_in=3.2)
    places = np.arange(scores.shape[1])
    others = ax.plot(places, scores.iloc[2:].T, "_", color=style.MUTED, ms=16)
    others[0].set_label("other readings")
    ax.plot(places, scores.iloc[1], "o", color=style.GOOD, ms=8, label="literal reading")
    ax.plot(places, scores.iloc[0], "D", color=style.BAD, ms=7, label="published")
    ax.set_xticks(places, list(scores.columns))
    ax.set(ylabel="set A score, % (cut off at 55)", ylim=(55, 102))
    style.legend_above(ax)
    return figure


def _threshold_controls() -> dict[str, Control]:
    return {
        "flat_s": slider("I flat for, s", PRINTED.flat_s, 0.1, 10, 0.1),
        "saturation_mv": stops("II beyond, mV", PRINTED.saturation_mv, SATURATION_STOPS_MV),
        "saturation_s": slider("II for over, s", PRINTED.saturation_s, 0.05, 5, 0.05),
        "drift_mv": slider("III drift, mV", PRINTED.drift_mv, 0.1, 20, 0.1),
        "lowest_mv": slider("IV any under, mV", PRINTED.lowest_mv, 0, 1.5, 0.025),
        "low_mv": slider("IV several under, mV", PRINTED.low_mv, 0, 0.8, 0.025),
        "low_leads": stops("IV several means", PRINTED.low_leads, range(1, 13)),
        "high_mv": slider("V amplitude, mV", PRINTED.high_mv, 0.5, 40, 0.25),
        "pacemaker_slope_mv": stops(
            "VI trim, mV/sample", PRINTED.pacemaker_slope_mv, PACEMAKER_STOPS_MV
        ),
        "spike_slope_mv": slider("VI reject, mV/sample", PRINTED.spike_slope_mv, 0.1, 20, 0.1),
    }


def record_explorer(cohort: Cohort, names: Sequence[str]) -> Explorer:
    """Every threshold and timing, on one record at a time; `names` head the list."""

    def draw(name: str, **values: Any) -> Figure:
        result = langley.assess(cohort[name], Thresholds(**values))
        return verdict_figure(cohort, cohort[name], result, beside_controls=True)

    timings = {
        "settle_s": slider("III ignore first, s", PRINTED.settle_s, 0, 8, 0.5),
        "trim_before_s": slider("VI trim before, s", PRINTED.trim_before_s, 0.01, 0.3, 0.01),
        "trim_after_s": slider("VI trim after, s", PRINTED.trim_after_s, 0, 0.3, 0.01),
        "refractory_s": slider("VI refractory, s", PRINTED.refractory_s, 0, 1.5, 0.05),
    }
    records = record_choice(names, cohort.names)
    return Explorer(draw, {"name": records, **_threshold_controls(), **timings})


def cohort_explorer(measured: Measured) -> Explorer:
    return rescoring_explorer(
        measured.cohort,
        lambda **values: measured.accepted(Thresholds(**values)),
        _threshold_controls(),
    )
