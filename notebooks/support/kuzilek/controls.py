"""A slider for each threshold, named for its field in the notebook's `Thresholds`."""

import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from ecgqlib.widgets import Slider

# The field, its rule, the measurement, and the slider's high end, step and printed value.
RULES = [
    ("flat_counts2", "flat chest lead", "Least variance of a chest lead, counts²", 2000, 10, 10),
    ("energy_counts2", "energy", "Most energy of a lead, counts²", 1e10, 1e8, 5e8),
    ("chest_peak_counts", "chest peak", "Highest chest peak, counts", 8000, 100, 1200),
    ("peak_counts", "peak", "Highest peak, counts", 8000, 100, 600),
    ("range_counts", "range", "Widest range, counts", 8000, 100, 1000),
    ("mean_variance_counts2", "mean variance", "Most mean variance, counts²", 100_000, 1000, 5000),
]
SUM = "The weighted sum"


def log_threshold(rule: str, limits: Any) -> float | None:
    """The logarithm of a rule's threshold, or None for a rule that is not in RULES."""
    fields = {name: field for field, name, *_ in RULES}
    return math.log10(max(getattr(limits, fields[rule]), 1)) if rule in fields else None


def set_controls(measured: pd.DataFrame, sums: Callable[..., Any]) -> dict[str, Slider]:
    """Each slider with what it cuts: a column of `measured`, or the weighted sums."""
    controls = {
        "reject_above": Slider(
            "Reject a sum above", -1, 6, 0.05, rule=SUM, paper=0, cuts=sums, measurement="the sum"
        ),
        "rule_weight": Slider("W1, the weight of the rules", 0, 1, 0.05, rule=SUM),
    }
    for number, (field, rule, label, high, step, printed) in enumerate(RULES, start=1):
        title, cuts = f"Rule {number}: {rule}", measured.get(rule)
        controls[field] = Slider(label, 0, high, step, rule=title, paper=printed, cuts=cuts)
    return controls
