"""Pictures for notebook 06."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgqlib import plot
from ecgqlib._evaluation import stress
from ecgqlib._evaluation.comparison import BASELINE, JUDGES
from ecgqlib._evaluation.comparison_tables import Results, no_flat_lead
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._noise import Noise
from ecgqlib.methods import assess
from ecgqlib.plot import _style as style
from ecgqlib.plot._ecg import record_figure
from ecgqlib.plot._scores import mark_verdicts
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import Confusion, label_of
from ecgqlib.widgets import Choice, Slider, View, browse, explore
from ecgqlib.widgets._view import PICTURE_WIDTH_IN

_COLORS = dict(zip(JUDGES, (*style.SERIES[:5], style.SIGNAL), strict=True))
_MARKERS = dict(zip(JUDGES, "os^vDX", strict=True))
_LOWEST_SHOWN_PERCENT = 74


def accuracies(everything: pd.DataFrame, without_flat: pd.DataFrame) -> Figure:
    """Each accuracy with its interval. Both tables come from `comparison_tables.scores`."""
    figure, axes = style.new_figure(1, 2, height_in=4.6, sharey=True, sharex=True)
    tables = {"all labelled records": everything, "without a flat lead": without_flat}
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        percent = 100 * table[["accuracy_low", "accuracy", "accuracy_high"]]
        for row, (name, (low, value, high)) in enumerate(percent.iterrows()):
            color = _COLORS.get(str(name).split()[0], style.MUTED)
            if value < _LOWEST_SHOWN_PERCENT:
                ax.text(_LOWEST_SHOWN_PERCENT, row, f" ← {value:.1f}", va="center", size=9)
                continue
            ax.plot([low, high], [row, row], color=color, lw=2)
            ax.plot(value, row, "o", color=color)
        ax.axvline(percent["accuracy"][BASELINE], color=style.MUTED, ls="--", lw=1, label=BASELINE)
        ax.set(title=title, xlabel="accuracy, %, with its 95% interval")
        ax.set_xlim(_LOWEST_SHOWN_PERCENT, 100.5)
        ax.grid(axis="y", color=style.MUTED, alpha=0.15)
    axes[0].set_yticks(range(len(everything)), everything.index)
    axes[0].invert_yaxis()
    plot.legend_above(axes[1])
    return figure


def roc_curves(cohort: Cohort, results: Results) -> Figure:
    """Held-out scores of the first seed, with a dot at each method's own verdicts."""
    figure, axes = style.new_figure(1, 2, height_in=4.6)
    good = cohort.labels.to_numpy(bool)
    subsets = {"all": np.ones_like(good), "no flat lead": no_flat_lead(results)}
    for ax, (title, among) in zip(axes, subsets.items(), strict=True):
        for name in (BASELINE, *JUDGES):
            color, verdicts = _COLORS.get(name, style.MUTED), results[name]
            plot.roc(good[among], verdicts.scores[0, among], name, color=color, ax=ax)
            counts = Confusion(*np.bincount((2 * ~good + ~verdicts.accepted[0])[among], None, 4))
            mark_verdicts(ax, counts, color=color)
        ax.set_title(f"{title}: {among.sum()} records, {(~good[among]).sum()} unacceptable")
        ax.legend(loc="lower right", fontsize=8)
    return figure


def _who_rejects(rejects: Mapping[str, bool]) -> str:
    names = [name for name in JUDGES if rejects[name]]
    if len(names) > len(JUDGES) / 2:
        return "kept by " + (", ".join(name for name in JUDGES if name not in names) or "none")
    return "rejected by " + (", ".join(names) or "none")


def browser(cohort: Cohort, groups: Mapping[str, list[str]], rejected: pd.DataFrame) -> View:
    """Each title also names the methods that reject the record."""
    filled = {title: names for title, names in groups.items() if names}

    def caption(record: Record) -> str:
        return _who_rejects({method: rejected[method][record.name] for method in JUDGES})

    return browse(cohort, groups=filled or {"all": list(rejected.index)}, caption=caption)


def judged_record(cohort: Cohort, name: str, rejected: pd.DataFrame) -> Figure:
    who = _who_rejects({method: rejected[method][name] for method in JUDGES})
    title = f"{name}, {label_of(cohort, name)}: {who}"
    return record_figure(cohort[name], None, title, height_in=5.2)


def stress_curves(rates: pd.DataFrame) -> Figure:
    figure, axes = style.new_figure(1, len(stress.KINDS), height_in=3.5, sharey=True)
    for ax, kind in zip(axes, stress.KINDS, strict=True):
        for name, color in _COLORS.items():
            ax.plot(rates[name][kind], color=color, marker=_MARKERS[name], ms=4, label=name)
        ax.set(title=kind, xticks=stress.SNRS_DB, ylim=(-3, 103))
        ax.invert_xaxis()
    axes[0].set_ylabel("records rejected, %")
    figure.supxlabel("signal-to-noise ratio, dB (noisier to the right)", size=9)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=6)
    return figure


def stress_explorer(records: Sequence[Record], noise: Noise) -> View:
    """One record of the stress test, with the very noise that it gets there."""
    names = [record.name for record in records]

    def draw(name: str, kind: str, snr_db: float) -> Figure:
        place = names.index(name)
        noise_mv = stress.electrode_noise(noise, kind, records[place], seed=place)
        noisy = stress.with_noise(records[place], noise_mv, snr_db)
        who = _who_rejects({method: not assess(noisy, method).acceptable for method in JUDGES})
        title, width_in = f"{kind} at {snr_db:g} dB: {who}", PICTURE_WIDTH_IN
        return record_figure(noisy, None, title, width_in=width_in, height_in=5.2)

    controls = {
        "name": Choice("record", names),
        "kind": Choice("noise", stress.KINDS, start="motion"),
        "snr_db": Slider("signal to noise, dB", min(stress.SNRS_DB), 24, 3, start=-6),
    }
    return explore(draw, controls)
