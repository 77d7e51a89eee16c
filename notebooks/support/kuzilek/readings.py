"""The totals of Table 1 under the plainer readings of the rules, which we did not take."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import ecgqlib as eq
from support.kuzilek.ledger import TABLE_1

COUNTS_PER_MV = 200


def rule_readings(
    set_a: eq.Cohort, centred_counts: Callable[[eq.Record], NDArray[np.float64]], limits: Any
) -> pd.DataFrame:
    """Count the records that rules 2, 3 and 4 flag under other readings of the paper.

    Parameters
    ----------
    set_a : Cohort
        The records.
    centred_counts : function
        The notebook's `centred_counts`.
    limits : Thresholds
        The notebook's thresholds.

    Returns
    -------
    DataFrame
        A row for each other reading of a rule, with its total and the paper's.
    """

    def fires(record: eq.Record) -> dict[tuple[str, str], bool]:
        """Tell whether the record is flagged, for each rule and other reading of it."""
        x = centred_counts(record)
        variance = x.var(axis=1).max()
        chest_leads = x[6:]
        return {
            ("energy", "variance, not the sum of squares"): variance > limits.energy_counts2,
            ("chest peak", "V1 to V6 only"): np.abs(chest_leads).max() > limits.chest_peak_counts,
            ("peak", "either side of the mean"): np.abs(x).max() > limits.peak_counts,
            ("peak", "mean not removed"): record.signal.max() > limits.peak_counts / COUNTS_PER_MV,
        }

    fired_by_record = [fires(record) for record in set_a]
    printed_totals = TABLE_1.sum(axis=1)
    rows = []
    for rule, reading in fired_by_record[0]:
        total = sum(fired[rule, reading] for fired in fired_by_record)
        rows.append((rule, reading, total, printed_totals[rule]))
    return pd.DataFrame(rows, columns=["rule", "other reading", "total", "total, paper"])
