"""Facts about the Challenge's files, worked out from their samples."""

import hashlib
from collections import defaultdict

import numpy as np
import pandas as pd

from ecgqlib._evaluation.metrics import label_of
from ecgqlib._leads import FILE_COLUMNS
from ecgqlib._types import PerLead
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._cohort import COUNTS_PER_MV
from ecgqlib.record import Record


def file_rows(record: Record) -> pd.DataFrame:
    """The record as its text file has it: whole counts, in unnamed columns."""
    counts = (record.pick(FILE_COLUMNS).signal.T * COUNTS_PER_MV).round().astype(int)
    return pd.DataFrame(counts, columns=[f"column {number}" for number in range(1, 13)])


def label_counts(cohort: Cohort) -> pd.DataFrame:
    counts = pd.Series([label_of(cohort, name) for name in cohort.names]).value_counts()
    return counts.rename("records").to_frame()


def identical_groups(cohort: Cohort) -> list[list[str]]:
    """The names in each group of records with the very same samples, largest group first."""
    groups = defaultdict(list)
    for name, counts in zip(cohort.names, cohort._counts, strict=True):
        groups[hashlib.sha256(counts.tobytes()).digest()].append(name)
    return sorted((names for names in groups.values() if len(names) > 1), key=len, reverse=True)


def identical_table(cohort: Cohort) -> pd.DataFrame:
    rows = {
        f"like {names[0]}": {
            "files": len(names),
            "labels": ", ".join(sorted({label_of(cohort, name) for name in names})),
            "every lead constant": not np.ptp(cohort[names[0]].signal, axis=1).any(),
            "values, mV": ", ".join(f"{mv:g}" for mv in np.unique(cohort[names[0]].signal)),
        }
        for names in identical_groups(cohort)
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def beat_heights_mv(record: Record) -> PerLead:
    """Each lead's range in a typical fifth of the record, which holds a beat or two."""
    fifths = record.signal.reshape(len(record.leads), 5, -1)
    return np.asarray(np.median(np.ptp(fifths, axis=2), axis=1))


def beat_height_counts(cohort: Cohort, lead: str) -> "pd.Series[float]":
    """For each acceptable record, the height of this lead's beats in converter counts."""
    names = cohort.labels.index[cohort.labels]
    heights = [beat_heights_mv(cohort[name].pick([lead]))[0] for name in names]
    return pd.Series(np.array(heights) * COUNTS_PER_MV, index=names, dtype=float)
