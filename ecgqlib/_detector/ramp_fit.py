"""Fit a ramp model when the labels belong to whole records, and its rows are leads or windows.

A record is positive if it is what the model looks for, such as an unacceptable record.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ecgqlib._detector.measure.rows import Array
from ecgqlib._detector.models import RampModel, ramps
from ecgqlib._types import Floats, Ints, Mask

# It takes each row's log-odds, each row's record, and each record's label.
# It gives the loss, and the derivative of the loss by each row's log-odds.
Loss = Callable[[Floats, Ints, Mask], tuple[float, Floats]]

# These run from 0 to 1 and are mostly 0, so their knots are evenly spaced, and not at quantiles.
_SHARES = ("flat share", "lifeless share", "lost share", "no calm stretch", "no heartbeat")
_WRONG_LABEL_SHARE = 0.005  # we allow for mistakes, so that no single label can dominate the fit


def any_lead_loss(log_odds: Floats, record_of_row: Ints, is_positive: Mask) -> tuple[float, Floats]:
    """Compute the loss when a record is bad if any of its leads is.

    P(record bad) = 1 − Π(1 − P(lead bad)), so no lead needs a label of its own.
    """
    log_chance_lead_is_good = -np.logaddexp(0, log_odds)
    all_are_good = np.exp(np.bincount(record_of_row, log_chance_lead_is_good))
    loss, slope = _cross_entropy(1 - all_are_good, is_positive)
    return loss, (slope * all_are_good)[record_of_row] * expit(log_odds)


def mean_window_loss(
    log_odds: Floats, record_of_row: Ints, is_positive: Mask
) -> tuple[float, Floats]:
    """Compute the loss when a record's probability is the mean over its windows."""
    chance = expit(log_odds)
    windows = np.bincount(record_of_row)
    loss, slope = _cross_entropy(np.bincount(record_of_row, chance) / windows, is_positive)
    return loss, (slope / windows)[record_of_row] * chance * (1 - chance)


def _cross_entropy(chance_positive: Floats, is_positive: Mask) -> tuple[float, Floats]:
    """Compute the loss, and its derivative by each record's probability."""
    trust = 1 - 2 * _WRONG_LABEL_SHARE
    chance_of_label = np.where(is_positive, chance_positive, 1 - chance_positive)
    chance_of_label = _WRONG_LABEL_SHARE + trust * chance_of_label
    loss = -np.log(chance_of_label).sum()
    return loss, np.where(is_positive, -1, 1) * trust / chance_of_label


def fit_ramps(
    table: Mapping[str, Array],
    record_of_row: Ints,
    is_positive: Mask,
    *,
    loss: Loss,
    quantiles: Sequence[float],
    penalty: float,
    monotone: bool = True,
) -> RampModel:
    """Find the weights that minimise the loss, plus `penalty` times the sum of their squares.

    A monotone model has no negative weight, so a worse feature can never make a lead look better.
    """
    values = np.column_stack(list(table.values())).astype(float)
    knots = _place_knots(table, values, quantiles)
    # The first column is for the bias, and each other one is a ramp.
    design = np.column_stack([np.ones(len(values)), ramps(values, knots).reshape(len(values), -1)])
    centre = design[:, 1:].mean(axis=0)
    design[:, 1:] -= centre  # with centred columns, the search takes far fewer steps
    ramp_count = design.shape[1] - 1

    def cost_and_gradient(weights: Floats) -> tuple[float, Floats]:
        value, slope = loss(design @ weights, record_of_row, is_positive)
        penalised = np.append(0, weights[1:])  # all but the bias
        return value + penalty * penalised @ penalised, slope @ design + 2 * penalty * penalised

    lowest_weight = 0 if monotone else None
    bounds = [(None, None)] + [(lowest_weight, None)] * ramp_count
    start = np.append(-3.0, np.zeros(ramp_count))
    best = minimize(cost_and_gradient, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-8)
    weights = best.x[1:]
    bias = float(best.x[0] - weights @ centre)  # which undoes the centring
    return RampModel(tuple(table), knots, weights.reshape(len(knots), -1), bias)


def _place_knots(table: Mapping[str, Array], values: Floats, quantiles: Sequence[float]) -> Floats:
    """Put each feature's knots at the quantiles of the rows that are not flat."""
    if "flat share" in table:
        values = values[table["flat share"] < 0.5]
    knots: Floats = np.quantile(values, quantiles, axis=0).T
    knots += 1e-3 * np.arange(len(quantiles))  # so that no two knots are equal
    is_share = [name in _SHARES for name in table]
    knots[is_share] = np.linspace(0, 1, len(quantiles))
    return knots
