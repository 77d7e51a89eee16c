"""Facts about the Challenge's files, worked out from their samples."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ecgqlib as eq
from ecgqlib.plot import BAD, GOOD, SIGNAL

FILE_COLUMNS = ("I", "II", "III", "aVR", "aVF", "aVL", "V1", "V2", "V3", "V4", "V5", "V6")
COUNTS_PER_MV = 200


def file_rows(record: eq.Record) -> pd.DataFrame:
    """The record as its text file has it: whole counts, in unnamed columns."""
    counts = (record.pick(FILE_COLUMNS).signal.T * COUNTS_PER_MV).round().astype(int)
    return pd.DataFrame(counts, columns=[f"column {number}" for number in range(1, 13)])


def column_order(record: eq.Record) -> None:
    """The file's fifth and sixth columns against aVL and aVF as worked out from I and II."""
    columns = file_rows(record.cut(0, 2))
    lead_i, lead_ii = columns["column 1"], columns["column 2"]
    worked_out = {"aVL = I − II/2": lead_i - lead_ii / 2, "aVF = II − I/2": lead_ii - lead_i / 2}
    figure, axes = plt.subplots(1, 2, sharey=True)
    for ax, column in zip(axes, ["column 5", "column 6"], strict=True):
        ax.plot(columns[column], color=SIGNAL, lw=4, alpha=0.3, label="in the file")
        for (name, counts), color in zip(worked_out.items(), (GOOD, BAD), strict=True):
            ax.plot(counts, color=color, lw=0.8, label=name)
        ax.set(title=column, xlabel="sample")
    axes[0].set_ylabel("counts")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)


def beat_height_counts(record: eq.Record) -> float:
    """Lead II's range in a typical fifth of the record, which holds a beat or two."""
    return float(np.median(np.ptp(record["II"].reshape(5, -1), axis=1)) * COUNTS_PER_MV)


def beat_heights(cohort: eq.Cohort) -> None:
    """How tall the beats of the acceptable records are, in counts and in millivolts."""
    heights = pd.Series([beat_height_counts(cohort[n]) for n in cohort.labels.index[cohort.labels]])
    _, ax = plt.subplots()
    ax.hist(heights.clip(upper=800), bins=range(0, 821, 20), color=GOOD)
    ax.axvline(heights.median(), color=SIGNAL, label=f"median {heights.median():.0f} counts")
    ax.set(xlabel="height of a beat in lead II, counts (800 or more in the last bar)")
    ax.set(ylabel="acceptable records", xlim=(0, 820))
    to_mv = (lambda x: np.divide(x, COUNTS_PER_MV), lambda x: np.multiply(x, COUNTS_PER_MV))
    ax.secondary_xaxis("top", to_mv).set_xlabel("millivolts, at 5 µV a count")
    ax.legend()


def identical_files(cohort: eq.Cohort) -> pd.DataFrame:
    """A row for each group of records with the very same samples, the largest first."""
    words = cohort.labels.map({True: "acceptable", False: "unacceptable"})
    rows = {
        f"like {names[0]}": {
            "files": len(names),
            "labels": ", ".join(sorted({words.get(name, "unlabelled") for name in names})),
            "every lead constant": not np.ptp(cohort[names[0]].signal, axis=1).any(),
            "values, mV": _values_mv(cohort[names[0]]),
        }
        for names in eq.scoring.identical_groups(cohort)
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def _values_mv(record: eq.Record) -> str:
    values = np.unique(record.signal)
    if len(values) > 4:
        return f"{len(values)} levels from {values[0]:.0f} to {values[-1]:.0f}"
    return ", ".join(f"{mv:g}" for mv in values)
