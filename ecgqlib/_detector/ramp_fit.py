"""Fitting a ramp model to labels that belong to whole records, not to its rows."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ecgqlib._detector.model import RampModel, ramps
from ecgqlib._detector.rows import Array
from ecgqlib._types import Floats, Ints, Mask

# From each row's log-odds, its record and the records' labels: the loss, and its slope by row.
Loss = Callable[[Floats, Ints, Mask], tuple[float, Floats]]

# These run from 0 to 1 and are mostly 0, so their knots are evenly spaced, not at quantiles.
_SHARES = ("flat share", "lifeless share", "lost share", "no calm stretch", "no heartbeat")
_SLIPS = 0.005  # the share of labels taken to be plain mistakes, so that none can dominate


def _cross_entropy(chance_bad: Floats, bad: Mask) -> tuple[float, Floats]:
    """The loss, and its slope by each record's chance."""
    chance = _SLIPS + (1 - 2 * _SLIPS) * np.where(bad, chance_bad, 1 - chance_bad)
    return -np.log(chance).sum(), np.where(bad, -1, 1) * (1 - 2 * _SLIPS) / chance


def any_lead_loss(log_odds: Floats, record: Ints, bad: Mask) -> tuple[float, Floats]:
    """P(record bad) = 1 − Π(1 − P(lead bad)), so no lead needs a label of its own."""
    unspoiled = np.exp(-np.bincount(record, np.logaddexp(0, log_odds)))
    loss, slope = _cross_entropy(1 - unspoiled, bad)
    return loss, (slope * unspoiled)[record] * expit(log_odds)


def mean_window_loss(log_odds: Floats, record: Ints, bad: Mask) -> tuple[float, Floats]:
    """P(record bad) is the mean of P(window bad)."""
    risk, windows = expit(log_odds), np.bincount(record)
    loss, slope = _cross_entropy(np.bincount(record, risk) / windows, bad)
    return loss, (slope / windows)[record] * risk * (1 - risk)


def fit_ramps(
    table: Mapping[str, Array],
    record: Ints,
    bad: Mask,
    *,
    loss: Loss,
    quantiles: Sequence[float],
    penalty: float,
    monotone: bool = True,
) -> RampModel:
    """Monotone means no negative weight: a worse feature can never make a lead look better."""
    values = np.column_stack(list(table.values())).astype(float)
    live = values[table["flat share"] < 0.5] if "flat share" in table else values
    knots = np.quantile(live, quantiles, axis=0).T + 1e-3 * np.arange(len(quantiles))
    knots[[name in _SHARES for name in table]] = np.linspace(0, 1, len(quantiles))
    design = np.column_stack([np.ones(len(values)), ramps(values, knots).reshape(len(values), -1)])
    design[:, 1:] -= (centre := design[:, 1:].mean(axis=0))  # the fit then takes far fewer steps

    def cost(weights: Floats) -> tuple[float, Floats]:
        value, slope = loss(design @ weights, record, bad)
        shrink = np.append(0, weights[1:])
        return value + penalty * shrink @ shrink, slope @ design + 2 * penalty * shrink

    bounds = [(None, None)] + [(0 if monotone else None, None)] * (design.shape[1] - 1)
    start = np.append(-3.0, np.zeros(design.shape[1] - 1))
    best = minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-8).x
    bias = float(best[0] - best[1:] @ centre)
    return RampModel(tuple(table), knots, best[1:].reshape(len(knots), -1), bias)
