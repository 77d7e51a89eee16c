"""How near the best of all label lists can come to Langley's scores."""

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp


def least_miss(
    flags: pd.DataFrame,
    table_1: "pd.Series[int]",
    rejects: pd.DataFrame,
    scores: "pd.Series[float]",
) -> float:
    """Of the lists that give Table 1, the one whose worst miss is least: that miss, in points."""
    # Records that every rule treats alike are one unknown: how many of them are noisy.
    kinds, sizes = np.unique(np.hstack([flags, rejects]), axis=0, return_counts=True)
    flagged, rejected = np.split(kinds.T, [flags.shape[1]])
    gain = 100 * np.where(rejected, 1, -1) / len(flags)  # in a score, from one more noisy record
    wanted = scores.to_numpy() - 100 * (~rejects).mean().to_numpy()
    miss = np.ones((len(gain), 1))  # the last unknown
    constraints = [
        LinearConstraint(np.pad(flagged, ((0, 0), (0, 1))), table_1, table_1),
        LinearConstraint(np.hstack([gain, -miss]), ub=wanted),
        LinearConstraint(np.hstack([gain, miss]), lb=wanted),
    ]
    is_miss = np.append(np.zeros(len(sizes)), 1)
    bounds = Bounds(0, np.append(sizes, 100))
    return float(milp(is_miss, constraints=constraints, integrality=1 - is_miss, bounds=bounds).fun)
