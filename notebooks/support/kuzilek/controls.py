"""A slider for each threshold, named for its field in the notebook's `Thresholds`."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from ecgqlib.widgets import Slider


class Rule(NamedTuple):
    """One of the six rules, and its slider, which starts at 0."""

    field: str  # of its threshold, in the notebook's `Thresholds`
    name: str  # its key in the notebook's `measure` and `broken_rules`
    label: str
    high: float
    step: float
    printed: float  # the paper's threshold


RULES = [
    Rule(
        "flat_counts2",
        "flat chest lead",
        "Least variance of a chest lead, counts²",
        high=2000,
        step=10,
        printed=10,
    ),
    Rule(
        "energy_counts2",
        "energy",
        "Most energy of a lead, counts²",
        high=1e10,
        step=1e8,
        printed=5e8,
    ),
    Rule(
        "chest_peak_counts",
        "chest peak",
        "Highest chest peak, counts",
        high=8000,
        step=100,
        printed=1200,
    ),
    Rule("peak_counts", "peak", "Highest peak, counts", high=8000, step=100, printed=600),
    Rule("range_counts", "range", "Widest range, counts", high=8000, step=100, printed=1000),
    Rule(
        "mean_variance_counts2",
        "mean variance",
        "Most mean variance, counts²",
        high=100_000,
        step=1000,
        printed=5000,
    ),
]
SUM = "The weighted sum"  # the heading of its two sliders


def log_threshold(rule: str, limits: Any) -> float | None:
    """Give the logarithm of a rule's threshold, to mark it on a logarithmic axis.

    Parameters
    ----------
    rule : str
        The rule's name, such as "energy".
    limits : Thresholds
        The notebook's thresholds.

    Returns
    -------
    float or None
        The logarithm to base 10, where a threshold under 1 counts as 1. It is None for a rule
        that is not one of the paper's six.
    """
    fields = {known.name: known.field for known in RULES}
    if rule not in fields:
        return None
    threshold = getattr(limits, fields[rule])
    return math.log10(max(threshold, 1))


def set_controls(measured: pd.DataFrame, sums: Callable[..., Any]) -> dict[str, Slider]:
    """Make two sliders for the weighted sum, and one for each rule.

    Parameters
    ----------
    measured : DataFrame
        What the notebook's `measure` gives, with a row for each record.
    sums : function
        The notebook's `sums`, which takes thresholds and gives the weighted sum of every record.

    Returns
    -------
    dict of str to Slider
        The sliders by field of `Thresholds`. Each threshold shows what it cuts: a column of
        `measured`, or the sums.
    """
    controls = {
        "reject_above": Slider(
            "Reject a sum above", -1, 6, 0.05, rule=SUM, paper=0, cuts=sums, measurement="the sum"
        ),
        "rule_weight": Slider("W1, the weight of the rules", 0, 1, 0.05, rule=SUM),
    }
    for number, rule in enumerate(RULES, start=1):
        controls[rule.field] = Slider(
            rule.label,
            low=0,
            high=rule.high,
            step=rule.step,
            rule=f"Rule {number}: {rule.name}",
            paper=rule.printed,
            cuts=measured.get(rule.name),  # None if you have taken the rule out
        )
    return controls
