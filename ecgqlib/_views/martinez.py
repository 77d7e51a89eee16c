"""Pictures and sliders for the score of notebook 04."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgqlib import plot
from ecgqlib._evaluation.martinez import Measured
from ecgqlib._evaluation.martinez_ledger import PUBLISHED_SENSITIVITY, PUBLISHED_SPECIFICITY
from ecgqlib._views.verdict import verdict_figure
from ecgqlib.datasets import Cohort
from ecgqlib.methods import martinez
from ecgqlib.methods._martinez_fit import CUTS
from ecgqlib.methods.martinez import PRINTED, WORKING, Thresholds
from ecgqlib.plot import _style as style
from ecgqlib.plot._scores import mark_verdicts
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import confusion, label_of, word_for
from ecgqlib.widgets import Choice, Slider, View, explore, rescore
from ecgqlib.widgets._controls import Control
from ecgqlib.widgets._view import PICTURE_WIDTH_IN

_READINGS = {"literal": PRINTED, "working": WORKING}
_SWITCHES = {  # a label, then the words for False and for True
    "rotate": ("pattern", "zero lag", "rotated"),
    "absolute": ("χ", "signed", "absolute"),
    "sigma_across_leads": ("σ across", "seconds", "leads"),
    "conditions_reject": ("conditions", "report", "reject"),
}


def pattern_matching(record: Record, lead: str, shown_s: int = 6) -> Figure:
    """The pattern laid over each second, as it stands and rotated, with each correlation."""
    one = record.pick([lead])
    seconds, by_lag = martinez._seconds(one)[0], martinez._correlations_by_lag(one)[0]
    figure, axes = style.new_figure(2, height_in=4.2, sharex=True)
    best = by_lag.argmax(axis=1)
    for ax, lags, name in zip(axes, (0 * best, best), ("at zero lag", "rotated"), strict=True):
        one.plot(lead, ax=ax)
        for second, lag in enumerate(lags[:shown_s]):
            time_s = second + one.time_s[: seconds.shape[1]]
            label = None if second else "pattern"
            ax.plot(time_s, np.roll(seconds[0], lag), color=style.DERIVED, lw=1.1, label=label)
            ax.axvline(second, color=style.MUTED, lw=0.8)
            text, where = f"ρ = {by_lag[second, lag]:.2f}", ax.get_xaxis_transform()
            ax.text(second + 0.5, 0.9, text, transform=where, ha="center", size=9)
        low, high = ax.get_ylim()
        ax.set(title=f"{record.name}: the first second, {name}", xlim=(0, shown_s))
        ax.set_ylim(low, high + 0.2 * (high - low))
        ax.label_outer()
    plot.legend_above(axes[0])
    return figure


def _plot_pattern_grid(ax: Axes, record: Record, limits: Thresholds) -> None:
    pattern = martinez.pattern_correlations(record, rotate=limits.rotate)
    edges = (0, pattern.shape[1], len(pattern) - 0.5, -0.5)
    ax.imshow(pattern, cmap=style.SIGNED, vmin=-1, vmax=1, aspect="auto", extent=edges)
    ax.set_yticks(range(len(pattern)), record.leads, size=8)
    ax.set_xlabel("second")


def _terms(record: Record, limits: Thresholds) -> list[float]:
    pattern = martinez.pattern_correlations(record, rotate=limits.rotate)
    return list(map(float, martinez._terms(pattern, martinez.lead_correlations(record), limits)))


def phi(records: Sequence[Record]) -> Figure:
    """All the correlations that φ averages: the first record literally, then each one rotated."""
    panels = [(records[0], "literal"), *((record, "working") for record in records)]
    figure, axes = style.new_figure(1, len(panels), height_in=3.1)
    for ax, (record, name) in zip(axes, panels, strict=True):
        _plot_pattern_grid(ax, record, _READINGS[name])
        ax.set_title(f"{record.name}, {name}: φ = {_terms(record, _READINGS[name])[0]:.2f}")
    figure.colorbar(axes[-1].images[0], label="ρ with the pattern")
    return figure


def chi(records: Sequence[Record]) -> Figure:
    figure, axes = style.new_figure(1, len(records), height_in=2.8, sharey=True)
    for ax, record in zip(axes, records, strict=True):
        with_i = martinez.lead_correlations(record)
        ax.bar(record.leads, with_i, color=style.DERIVED)
        ax.axhline(0, color=style.SIGNAL, lw=0.8)
        signed, absolute = (_terms(record, limits)[1] for limits in _READINGS.values())
        ax.set_title(f"{record.name}: χ = {signed:.2f} signed, {absolute:.2f} absolute")
        ax.tick_params(axis="x", labelsize=8)
    axes[0].set(ylabel="ρ with lead I", ylim=(-1.05, 1.05))
    return figure


def sigma(records: Sequence[Record]) -> Figure:
    figure, axes = style.new_figure(1, len(records), height_in=2.9, sharey=True)
    for ax, record in zip(axes, records, strict=True):
        pattern = martinez.pattern_correlations(record)
        time_s = np.arange(pattern.shape[1]) + 0.5
        mean, spread = pattern.mean(axis=0), pattern.std(axis=0)
        ax.bar(time_s, 2 * spread, 0.6, mean - spread, color=style.DERIVED, alpha=0.3)
        ax.plot(time_s, pattern.T, ".", color=style.SIGNAL, ms=4)
        ax.set(title=f"{record.name}: σ = {_terms(record, WORKING)[2]:.2f}", xlabel="second")
    axes[0].set(ylabel="ρ with the pattern, a dot a lead", ylim=(-0.05, 1.25))
    return figure


def zeta(measured: Measured) -> Figure:
    """The three terms and the score, by label."""
    values = dict(zip("φχσζ", [*measured.terms(), measured.scores()], strict=True))
    figure, axes = style.new_figure(1, 4, height_in=2.7, sharey=True)
    for ax, (symbol, value) in zip(axes, values.items(), strict=True):
        bins = np.linspace(0, 0.5 if symbol == "σ" else 1, 21).tolist()
        for good, color in ((True, style.GOOD), (False, style.BAD)):
            own = measured.labelled(value)[measured.good == good]
            shares = np.full(len(own), 100 / len(own))
            ax.hist(own, bins, weights=shares, color=color, alpha=0.55, label=word_for(good))
        ax.set_xlabel(symbol, size=12)
    axes[0].set_ylabel("% of the label's records")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def verdict(cohort: Cohort, record: Record) -> Figure:
    return verdict_figure(cohort, record, martinez.assess(record))


def scores_by_record(measured: Measured) -> Figure:
    """Figure 4: the unacceptable records first, as the paper orders them."""
    order = np.argsort(measured.good, kind="stable")
    colors = np.where(measured.good[order], style.GOOD, style.BAD)
    figure, axes = style.new_figure(2, height_in=5, sharex=True)
    for ax, (name, limits) in zip(axes, _READINGS.items(), strict=True):
        ax.scatter(range(len(order)), measured.labelled(measured.scores(limits))[order], 6, colors)
        plot.threshold(ax, [PRINTED.min_zeta], f"printed, {PRINTED.min_zeta:g}")
        ax.set(title=f"Figure 4, {name} reading", ylabel="ζ", ylim=(-0.03, 1))
    axes[1].axhline(WORKING.min_zeta, color=style.SIGNAL, lw=1, label=f"ours, {WORKING.min_zeta:g}")
    axes[1].set_xlabel("records: unacceptable (orange), then acceptable (blue)")
    plot.legend_above(axes[1])
    return figure


def roc(measured: Measured) -> Figure:
    """Figure 5, and beside it the accuracy at each threshold."""
    figure, (left, right) = style.new_figure(1, 2, height_in=4.3)
    for (name, limits), color in zip(_READINGS.items(), (style.SHADE, style.GOOD), strict=True):
        plot.roc(
            measured.good, measured.labelled(measured.scores(limits)), name, color=color, ax=left
        )
        accuracy = 100 * measured.correct_by_cut(limits).mean(axis=1)
        right.plot(CUTS, accuracy, color=color, lw=1.8, label=name)
    for limits, label, color in (
        (WORKING, f"assess, ζ ≥ {WORKING.min_zeta:g}", style.GOOD),
        (replace(WORKING, conditions_reject=True), "with the conditions", style.DERIVED),
    ):
        mark_verdicts(left, confusion(measured.cohort, measured.accepted(limits)), label, color)
    published = 100 - PUBLISHED_SPECIFICITY, PUBLISHED_SENSITIVITY
    left.plot(*published, "D", color=style.MUTED, label="published")
    left.set_title("Figure 5")
    left.legend(loc="lower right")
    right.axvline(PRINTED.min_zeta, color=style.THRESHOLD, ls="--", label="printed threshold")
    right.set(xlabel="threshold on ζ", ylabel="accuracy, %", xlim=(0, 1), ylim=(0, 100))
    right.legend(loc="lower left")
    return figure


def _controls() -> dict[str, Control]:
    switches = {
        key: Choice(label, words, start=words[getattr(WORKING, key)])
        for key, (label, *words) in _SWITCHES.items()
    }
    cut = Slider("keep from ζ", 0, 1, 0.01, start=WORKING.min_zeta, paper=PRINTED.min_zeta)
    return {"min_zeta": cut, **switches}


def _limits(min_zeta: float, **words: str) -> Thresholds:
    switches = {key: word == _SWITCHES[key][-1] for key, word in words.items()}
    return Thresholds(min_zeta=min_zeta, **switches)


def record_explorer(cohort: Cohort, names: Sequence[str]) -> View:
    """One record beside its correlations with the pattern; `names` head the list."""

    def draw(name: str, **values: Any) -> Figure:
        record, limits = cohort[name], _limits(**values)
        result = martinez.assess(record, limits)
        figure, (left, right) = style.new_figure(
            1, 2, height_in=4.6, width_in=PICTURE_WIDTH_IN, layout="none", width_ratios=(3, 1)
        )
        figure.subplots_adjust(left=0.07, right=0.98, bottom=0.11, top=0.87, wspace=0.18)
        record.plot(ax=left)
        _plot_pattern_grid(right, record, limits)
        left.set_title("φ = {:.2f}, χ = {:.2f}, σ = {:.2f}".format(*_terms(record, limits)))
        right.set_title("ρ (dark blue is 1)")
        ours = f"ζ = {result.score:.2f}, {word_for(result.acceptable)}"
        figure.suptitle(f"{name}: {ours} (label: {label_of(cohort, name)})")
        return figure

    records = Choice("record", list(dict.fromkeys([*names, *cohort.names])))
    return explore(draw, {"name": records, **_controls()})


def cohort_explorer(measured: Measured) -> View:
    return rescore(
        measured.cohort, lambda **values: measured.accepted(_limits(**values)), _controls()
    )
