"""The search of set A for the leads that the paper lists in its table I."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

import ecgqlib as eq
from support.martinez.names import Floats

# The paper's channels count from 1, in the order of the Challenge's files: aVF comes before aVL.
FILE_COLUMNS = ["I", "II", "III", "aVR", "aVF", "aVL", "V1", "V2", "V3", "V4", "V5", "V6"]
COUNTS_PER_MV = 200


def constant_leads(set_a: eq.Cohort, scores: Mapping[str, Floats]) -> pd.DataFrame:
    """List every lead that never changes, in the records that are labelled acceptable.

    Parameters
    ----------
    set_a : Cohort
        The records, with their labels.
    scores : dict of str to array, shape (records,)
        The ζ of every record, for each named reading.

    Returns
    -------
    DataFrame
        A row for each such lead: the recording, the channel, the value in counts, the lead's
        name, and the record's ζ under each reading.
    """
    acceptable = eq.scoring.labelled_rows(set_a)[set_a.labels.to_numpy()]
    rows = []
    for position in acceptable:
        record = set_a[set_a.names[position]]
        is_constant = np.ptp(record.signal, axis=1) == 0
        for lead in np.array(record.leads)[is_constant]:
            channel = FILE_COLUMNS.index(lead) + 1
            value_counts = round(record[lead][0] * COUNTS_PER_MV)
            zetas = [zeta[position] for zeta in scores.values()]
            rows.append([record.name, channel, value_counts, lead, *zetas])
    zeta_columns = [f"ζ, {reading}" for reading in scores]
    return pd.DataFrame(rows, columns=["recording", "channel", "value", "lead", *zeta_columns])
