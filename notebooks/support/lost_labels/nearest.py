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
    """Find how near any list of labels that gives Table 1 can come to all of Langley's scores.

    A list misses each printed score by some amount, and the largest of these is its worst miss.
    An integer programme finds the list whose worst miss is smallest.

    Parameters
    ----------
    flags : DataFrame of bool, shape (records, Kužílek's rules)
        True where a rule flags a record.
    table_1 : Series of int
        For each of those rules, how many of the flagged records must be noisy.
    rejects : DataFrame of bool, shape (records, Langley's rules)
        True where a rule rejects a record.
    scores : Series of float
        For each of those rules, the accuracy to aim for, in percent.

    Returns
    -------
    float
        The worst miss of the best list, in percentage points.
    """
    # Records that every rule treats alike form a group. The unknowns are the number of noisy
    # records in each group, and then one more: the worst miss.
    groups, group_sizes = np.unique(np.hstack([flags, rejects]), axis=0, return_counts=True)
    flagged, rejected = np.split(groups.T, [flags.shape[1]])  # each is (rules, groups)
    must_be_integer = np.append(np.ones(len(groups)), 0)
    objective = np.append(np.zeros(len(groups)), 1)  # only the worst miss is minimised

    # With no noisy record, a rule is right on all that it keeps. Each noisy record then raises
    # the rule's score if the rule rejects it, and lowers the score if not.
    score_with_none_noisy = 100 * (~rejects).mean().to_numpy()
    gain_per_noisy = 100 * np.where(rejected, 1, -1) / len(flags)
    gain_needed = scores.to_numpy() - score_with_none_noisy

    zero_column = np.zeros((len(flagged), 1))
    miss_column = np.ones((len(rejected), 1))
    constraints = [
        # The list gives Table 1 exactly.
        LinearConstraint(np.hstack([flagged, zero_column]), lb=table_1, ub=table_1),
        # No score is too high by more than the worst miss, and none is too low by more.
        LinearConstraint(np.hstack([gain_per_noisy, -miss_column]), ub=gain_needed),
        LinearConstraint(np.hstack([gain_per_noisy, miss_column]), lb=gain_needed),
    ]
    bounds = Bounds(0, np.append(group_sizes, 100))  # a miss is at most 100 points
    best = milp(objective, constraints=constraints, integrality=must_be_integer, bounds=bounds)
    return float(best.fun)
