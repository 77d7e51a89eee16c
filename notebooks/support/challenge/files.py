"""Facts about the Challenge's files, worked out from their samples."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ecgqlib as eq
from ecgqlib.plot import BAD, GOOD, SIGNAL

FILE_COLUMNS = ("I", "II", "III", "aVR", "aVF", "aVL", "V1", "V2", "V3", "V4", "V5", "V6")
COUNTS_PER_MV = 200


def file_rows(record: eq.Record) -> pd.DataFrame:
    """Show a record as its text file has it: whole counts, in columns with no lead names.

    Parameters
    ----------
    record : Record
        A Challenge record.

    Returns
    -------
    DataFrame of int
        A row for each sample, and the file's twelve columns. A count is 5 µV.
    """
    counts = (record.pick(FILE_COLUMNS).signal.T * COUNTS_PER_MV).round().astype(int)
    return pd.DataFrame(counts, columns=[f"column {number}" for number in range(1, 13)])


def column_order(record: eq.Record) -> None:
    """Draw the file's fifth and sixth columns, with aVL and aVF as computed from I and II.

    Parameters
    ----------
    record : Record
        A Challenge record. Its first two seconds are drawn.
    """
    columns = file_rows(record.cut(0, 2))
    lead_i = columns["column 1"]
    lead_ii = columns["column 2"]
    computed = {"aVL = I − II/2": lead_i - lead_ii / 2, "aVF = II − I/2": lead_ii - lead_i / 2}
    figure, axes = plt.subplots(1, 2, sharey=True)
    for ax, column in zip(axes, ["column 5", "column 6"], strict=True):
        ax.plot(columns[column], color=SIGNAL, lw=4, alpha=0.3, label="in the file")
        for (name, counts), color in zip(computed.items(), (GOOD, BAD), strict=True):
            ax.plot(counts, color=color, lw=0.8, label=name)
        ax.set(title=column, xlabel="sample")
    axes[0].set_ylabel("counts")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)


def beat_height_counts(record: eq.Record) -> float:
    """Estimate the height of a beat in lead II, in counts.

    The lead is cut into five parts, which hold a beat or two each. The height is the median of
    their ranges.
    """
    parts = record["II"].reshape(5, -1)
    return float(np.median(np.ptp(parts, axis=1)) * COUNTS_PER_MV)


def beat_heights(cohort: eq.Cohort) -> None:
    """Draw a histogram of the height of the beats in lead II, in counts and in millivolts.

    Parameters
    ----------
    cohort : Cohort
        The records. Only the acceptable ones are used.
    """
    acceptable = cohort.labels.index[cohort.labels]
    heights = pd.Series([beat_height_counts(cohort[name]) for name in acceptable])
    _, ax = plt.subplots()
    ax.hist(heights.clip(upper=800), bins=range(0, 821, 20), color=GOOD)
    ax.axvline(heights.median(), color=SIGNAL, label=f"median {heights.median():.0f} counts")
    ax.set(xlabel="height of a beat in lead II, counts (800 or more in the last bar)")
    ax.set(ylabel="acceptable records", xlim=(0, 820))
    conversions = (
        lambda counts: np.divide(counts, COUNTS_PER_MV),
        lambda millivolts: np.multiply(millivolts, COUNTS_PER_MV),
    )
    ax.secondary_xaxis("top", functions=conversions).set_xlabel("millivolts, at 5 µV a count")
    ax.legend()


def identical_files(cohort: eq.Cohort) -> pd.DataFrame:
    """List the groups of records that have exactly the same samples.

    Parameters
    ----------
    cohort : Cohort
        The records.

    Returns
    -------
    DataFrame
        A row for each group, the largest first: how many files it has, their labels, whether
        every lead is constant, and the values of the samples in millivolts.
    """
    label_of = cohort.labels.map({True: "acceptable", False: "unacceptable"})
    rows = {}
    for names in eq.scoring.identical_groups(cohort):
        record = cohort[names[0]]
        labels = {label_of.get(name, "unlabelled") for name in names}
        rows[f"like {names[0]}"] = {
            "files": len(names),
            "labels": ", ".join(sorted(labels)),
            "every lead constant": not np.ptp(record.signal, axis=1).any(),
            "values, mV": _describe_values(record),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def _describe_values(record: eq.Record) -> str:
    """List the different values of the samples or, if there are many, give their range."""
    values_mv = np.unique(record.signal)
    if len(values_mv) > 4:
        return f"{len(values_mv)} levels from {values_mv[0]:.0f} to {values_mv[-1]:.0f}"
    return ", ".join(f"{value_mv:g}" for value_mv in values_mv)
