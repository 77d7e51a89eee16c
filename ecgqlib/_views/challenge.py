"""Pictures for notebook 00."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgqlib._evaluation.challenge import file_rows
from ecgqlib._evaluation.metrics import label_of
from ecgqlib._views import ecg, explorer, style
from ecgqlib.datasets import Cohort
from ecgqlib.record import Record

_LIMB_ANGLES_DEG = {"I": 0, "II": 60, "III": 120, "aVR": -150, "aVL": -30, "aVF": 90}
_CHEST_ANGLES_DEG = {"V1": 115, "V2": 94, "V3": 70, "V4": 47, "V5": 23, "V6": 0}


def one_beat(record: Record) -> Figure:
    """Lead II around one R peak, with the waves named where they usually lie."""
    samples, fs = record["II"] - np.median(record["II"]), record.fs
    peak = round(4 * fs) + int(samples[round(4 * fs) : round(6 * fs)].argmax())
    figure, (ax,) = style.new_figure()
    ecg.plot_lead(ax, record.pick(["II"]).with_signal(samples), "II")
    waves = {"P\natria contract": (-0.22, -0.08), "QRS\nventricles contract": (-0.02, 0.02)}
    for name, (first_s, last_s) in (waves | {"T\nventricles recover": (0.15, 0.4)}).items():
        first = peak + round(first_s * fs)
        top = first + int(samples[first : peak + round(last_s * fs)].argmax())
        where = (top / fs, samples[top])
        ax.annotate(name, where, (0, 8), textcoords="offset points", ha="center", color=style.GOOD)
    ax.set(xlim=(peak / fs - 0.35, peak / fs + 0.55), ylim=(-0.4, samples[peak] * 1.45))
    ax.set_title(f"One heartbeat of {record.name}")
    return figure


def lead_directions() -> Figure:
    figure, axes = style.new_figure(1, 2, height_in=3.3)
    planes = {
        "Limb leads, seen from the front (feet downwards)": _LIMB_ANGLES_DEG,
        "Chest leads, seen from above (chest downwards)": _CHEST_ANGLES_DEG,
    }
    for ax, (title, angles_deg) in zip(axes, planes.items(), strict=True):
        for lead, angle in zip(angles_deg, np.radians(list(angles_deg.values())), strict=True):
            x, y = np.cos(angle), -np.sin(angle)
            ax.annotate("", (x, y), (0, 0), arrowprops={"arrowstyle": "->", "color": style.GOOD})
            ax.text(1.14 * x, 1.14 * y, lead, ha="center", va="center")
        ax.plot(0, 0, "o", color=style.BAD, ms=14)
        ax.text(0, 0.15, "heart", ha="center", color=style.BAD)
        ax.text(1.6, 0.25, "patient's\nleft", ha="center", color=style.MUTED)
        ax.set(xlim=(-1.6, 1.9), ylim=(-1.3, 0.8), aspect="equal", title=title)
        ax.axis("off")
    return figure


def gallery(examples: Mapping[str, tuple[Record, str]]) -> Figure:
    """One lead for each named fault, each on its own scale."""
    rows = (len(examples) + 1) // 2
    figure, axes = style.new_figure(rows, 2, height_in=1.6 * rows, sharex=True)
    for ax, (fault, (record, lead)) in zip(axes, examples.items(), strict=False):
        ecg.plot_lead(ax, record, lead)
        ax.set(title=f"{fault} ({record.name})", xlabel="")
    figure.supxlabel("seconds", size=9)
    return figure


def column_order(record: Record) -> Figure:
    """The file's fifth and sixth columns against aVL and aVF as worked out from I and II."""
    columns = file_rows(record).iloc[: round(2 * record.fs)]
    lead_i, lead_ii = columns["column 1"], columns["column 2"]
    worked_out = {"aVL = I − II/2": lead_i - lead_ii / 2, "aVF = II − I/2": lead_ii - lead_i / 2}
    figure, axes = style.new_figure(1, 2, sharey=True)
    for ax, column in zip(axes, ["column 5", "column 6"], strict=True):
        ax.plot(columns[column], color=style.SIGNAL, lw=4, alpha=0.3, label="in the file")
        for (name, counts), color in zip(worked_out.items(), style.SERIES, strict=False):
            ax.plot(counts, color=color, lw=0.8, label=name)
        ax.set(title=column, xlabel="sample")
    axes[0].set_ylabel("counts")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def beat_heights(heights: "pd.Series[float]") -> Figure:
    figure, (ax,) = style.new_figure()
    ax.hist(heights.clip(upper=800), bins=range(0, 821, 20), color=style.GOOD)
    ax.axvline(heights.median(), color=style.SIGNAL, label=f"median {heights.median():.0f} counts")
    ax.set(xlabel="height of a beat in lead II, counts (800 or more in the last bar)")
    ax.set(ylabel="acceptable records", xlim=(0, 820))
    top = ax.secondary_xaxis("top", (lambda x: np.divide(x, 200), lambda x: np.multiply(x, 200)))
    top.set_xlabel("millivolts, if a count is 5 µV")
    ax.legend()
    return figure


def browser(cohort: Cohort, groups: Mapping[str, list[str]] | None = None) -> explorer.Explorer:
    """Step through the records of each group; by default they are grouped by label."""
    if groups is None:
        groups = {
            label: [name for name in cohort.names if label_of(cohort, name) == label]
            for label in ("unacceptable", "acceptable", "unlabelled")
        }
    filled = {title: names for title, names in groups.items() if names}
    group = explorer.choice("group", list(filled))
    place = explorer.slider("record", 1, 1, len(filled[group.value]), 1)

    def resize(_change: object) -> None:
        place.max = len(filled[group.value])

    def draw(group: str, place: float) -> Figure:
        name = filled[group][int(place) - 1]
        title = f"{name}: {label_of(cohort, name)} ({place:.0f} of {len(filled[group])})"
        width_in = explorer.PICTURE_WIDTH_IN
        return ecg.record_figure(cohort[name], None, title, width_in=width_in, height_in=5.2)

    group.observe(resize, "value")
    return explorer.Explorer(draw, {"group": group, "place": place})
