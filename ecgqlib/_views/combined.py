"""Pictures and sliders for notebook 07."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import binomtest

from ecgqlib._evaluation.combined_faults import SWAPS
from ecgqlib._types import Floats, Mask
from ecgqlib._views.verdict import verdict_figure
from ecgqlib.datasets import Cohort, Fault, add_fault
from ecgqlib.datasets._faults import USUAL_SIZE
from ecgqlib.methods import assess
from ecgqlib.methods.combined import _swaps
from ecgqlib.methods.combined._bands import FRAME_S, RATE_HZ, split_bands, unit
from ecgqlib.methods.combined._features import look_at
from ecgqlib.methods.combined._fit import measure
from ecgqlib.methods.combined._model import BAD_LEAD_RISK, RampModel, shipped
from ecgqlib.plot import _style as style
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import labelled_rows
from ecgqlib.widgets import Choice, Slider, View, explore, rescore


def verdict(cohort: Cohort, record: Record) -> Figure:
    return verdict_figure(cohort, record, assess(record))


def bands(record: Record, lead: str) -> Figure:
    split = split_bands(record.pick([lead]).signal, record.fs)
    figure, axes = style.new_figure(5, height_in=5.6, sharex=True)
    record.plot(lead, ax=axes[0])
    axes[0].set(title=f"{record.name}, as recorded", xlabel="")
    shown = {
        "baseline: under 0.7 Hz": (split.baseline, RATE_HZ),
        "wave: 0.7 to 40 Hz": (split.wave, RATE_HZ),
        "QRS band: 7 to 25 Hz": (split.qrs, RATE_HZ),
        "hiss: rms of 40 to 100 Hz in each 0.1 s": (split.hiss, 1 / FRAME_S),
    }
    for ax, (title, (band, rate_hz)) in zip(axes[1:], shown.items(), strict=True):
        ax.plot(np.arange(band.shape[1]) / rate_hz, band[0], color=style.DERIVED, lw=0.9)
        ax.set(title=title, ylabel="mV")
    axes[-1].set_xlabel("seconds")
    return figure


def beats(examples: Sequence[tuple[Record, str]]) -> Figure:
    """Each lead with what was taken for beats, and those laid over each other."""
    figure, axes = style.new_figure(len(examples), 2, height_in=4.2, width_ratios=[3, 1])
    for left, right, (record, lead) in zip(axes[::2], axes[1::2], examples, strict=True):
        look = look_at(record.pick([lead]).signal, record.fs)
        wave, found = look.bands.wave, look.beats
        Record(wave, RATE_HZ, [lead]).plot(lead, ax=left)
        left.plot(found.sample / RATE_HZ, wave[0, found.sample], "o", color=style.DERIVED, ms=5)
        left.set_title(record.name)
        shapes = unit(found.cut(wave, 0.2, 0.3))
        around_s = np.linspace(-0.2, 0.3, shapes.shape[1])
        right.plot(around_s, shapes.T, color=style.MUTED, lw=0.6)
        right.plot(around_s, shapes.mean(axis=0), color=style.DERIVED, lw=2)
        title = f"mean likeness {found.likeness(wave, 0.2, 0.3).mean():.2f}"
        right.set(title=title, yticks=[], xlabel="seconds from the beat")
    return figure


def ramps(model: RampModel) -> Figure:
    """The eight features that can add most to a lead's log-odds."""
    figure, axes = style.new_figure(2, 4, height_in=3.9, sharey=True)
    for ax, row in zip(axes, np.argsort(-model.weights.sum(axis=1)), strict=False):
        knots, heights = model.knots[row], np.append(0, model.weights[row].cumsum())
        beyond = 0.15 * np.ptp(knots)
        across = [knots[0] - beyond, *knots, knots[-1] + beyond]
        ax.plot(across, np.interp(across, knots, heights), color=style.GOOD)
        ax.plot(knots, heights, "o", color=style.GOOD, ms=4)
        ax.set_title(model.names[row])
    figure.supylabel("added log-odds", size=9)
    return figure


def lead_risks(record: Record) -> Figure:
    risk, _ = shipped().lead_chances(measure(record), alone=False)
    figure, (left, right) = style.new_figure(1, 2, height_in=4.6, width_ratios=[3, 1.2])
    record.plot(ax=left)
    left.set_title(f"{record.name}: probability of acceptable {assess(record).score:.2f}")
    colors = np.where(risk > BAD_LEAD_RISK, style.BAD, style.GOOD).tolist()
    right.barh(left.get_yticks(), risk, 1.5, color=colors)
    for level, value in zip(left.get_yticks(), risk, strict=True):
        right.text(max(value, BAD_LEAD_RISK), level, f" {value:.3f}", va="center", size=8)
    right.axvline(BAD_LEAD_RISK, color=style.THRESHOLD, ls="--", lw=1.3)
    right.set(ylim=left.get_ylim(), yticks=[], xlim=(0, 1.05), title="each lead's risk")
    return figure


def heartbeats(examples: Mapping[str, Record]) -> Figure:
    figure, axes = style.new_figure(len(examples) // 2, 2, height_in=4.6, sharex=True)
    for ax, (name, record) in zip(axes, examples.items(), strict=True):
        _, no_beat = shipped().lead_chances(measure(record), alone=True)
        record.plot(record.leads[0], ax=ax)
        title = f"{name}: P(heartbeat) = {1 - no_beat[0]:.2f}"
        ax.set(xlim=(0, 5), xlabel="", ylabel="mV", title=title)
    figure.supxlabel("seconds", size=9)
    return figure


def wirings(record: Record) -> Figure:
    """The average beat of three leads under each wiring, with the model's belief in that wiring."""
    figure, axes = style.new_figure(1, 4, height_in=2.9, sharey=True)
    for place, (ax, wiring) in enumerate(zip(axes, _swaps.WIRINGS, strict=True)):
        wired = (SWAPS[wiring](record) if place else record).pick(_swaps.EIGHT_LEADS)
        beat = _swaps.average_beat(split_bands(wired.signal, wired.fs), range(8))
        if beat is not None:
            time_s = np.arange(beat.shape[1]) / RATE_HZ
            for row, color in ((7, style.MUTED), (0, style.GOOD), (1, style.DERIVED)):
                ax.plot(time_s, beat[row], color=color, label=wired.leads[row])
            chance = _swaps.wiring_chances(beat, shipped().wiring)[place]
            ax.set(title=f"{wiring}: P = {chance:.2f}", xlabel="seconds")
    axes[0].set_ylabel("mV")
    axes[0].legend()
    return figure


def calibration(good: Mask, chance: Floats) -> Figure:
    """Of the records given about some probability, the share labelled acceptable."""
    figure, (ax,) = style.new_figure(height_in=3.8, width_in=5.5)
    ax.plot([0, 1], [0, 1], color=style.MUTED, ls=":")
    group = np.digitize(chance, [0.05, 0.3, 0.6, 0.85, 0.97])
    for members in (group == each for each in np.unique(group)):
        test = binomtest(int(good[members].sum()), int(members.sum()))
        said, interval = chance[members].mean(), test.proportion_ci(method="wilson")
        ax.plot([said, said], interval, color=style.GOOD)
        ax.plot(said, test.statistic, "o", color=style.GOOD)
        ax.text(said, interval.high + 0.02, str(test.n), ha="center", size=8)
    ax.set(xlabel="probability of acceptable, held out", ylabel="share labelled acceptable")
    ax.set(title="Calibration: records in each group, and 95% intervals", ylim=(-0.05, 1.1))
    return figure


def ablation(table: pd.DataFrame) -> Figure:
    change = (table["log loss"] - table["log loss"].iloc[0]).iloc[1:].sort_values()
    figure, (ax,) = style.new_figure(height_in=3.4)
    bars = ax.barh(list(change.index), change.clip(upper=0.02), color=style.GOOD)
    ax.bar_label(bars, [f" {value:+z.4f} " for value in change], size=8)
    ax.axvline(0, color=style.SIGNAL, lw=0.8)
    ax.set(xlim=(-0.004, 0.023), xlabel="change in log loss (right is worse; bars stop at 0.02)")
    return figure


def fault_explorer(cohort: Cohort, record: Record) -> View:
    """Put a simulated fault or swap into a record, and see what the detector says."""

    def draw(code: str, lead: str, start: float, length: float, size: float, swap: str) -> Figure:
        wired = SWAPS[swap](record) if swap in SWAPS else record
        size = USUAL_SIZE[code] * (1 / size if code == "amplitude" else size)
        fault = Fault(code, lead, start, min(start + length, record.duration_s), size)
        spoilt = add_fault(wired, fault)
        return verdict_figure(cohort, spoilt, assess(spoilt), beside_controls=True)

    controls = {
        "code": Choice("fault", list(USUAL_SIZE), start="noise"),
        "lead": Choice("in lead", record.leads, start="V3"),
        "start": Slider("from, s", 0, 9, 0.5, start=4),
        "length": Slider("for, s", 0.5, 10, 0.5, start=2),
        "size": Slider("strength", 0.05, 3, 0.05, start=1),
        "swap": Choice("swapped wires", ["none", *SWAPS]),
    }
    return explore(draw, controls)


def cut_off_explorer(cohort: Cohort, chance: Floats) -> View:
    """`chance` has a value for each labelled record."""
    everyone = np.ones(len(cohort))
    everyone[labelled_rows(cohort)] = chance
    control = Slider("keep from probability", 0.01, 0.99, 0.01, start=0.5)
    return rescore(cohort, lambda cut: everyone >= cut, {"cut": control})
