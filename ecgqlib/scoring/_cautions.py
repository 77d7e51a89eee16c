"""Warnings about results that are easy to misread."""

import re

import numpy as np
import pandas as pd

from ecgqlib._errors import warn
from ecgqlib._types import Floats
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.methods import METHODS
from ecgqlib.scoring._intervals import auroc_of_each_draw

_SET_A = "set A"  # the `fitted_to` of our own fitted methods
_FEWEST_GROUPS = 5  # four groups can be drawn in only 35 different ways
_CHALLENGE_NAME = re.compile(r"[12]\d{6}")


def warn_if_fitted(title: str, result: Assessment, cohort: Cohort) -> None:
    """Warn if a function uses a model that may have been fitted to the cohort's own records."""
    if not result.fitted_to or cohort.simulated:
        return
    problem = (
        f"{title} uses the {result.method} model that was fitted to {result.fitted_to}, so its "
        "accuracy on those records is too high."
    )
    is_ours = result.fitted_to == _SET_A and result.method in METHODS
    if result.fitted_to == _SET_A and cohort._is_own:
        if any(_is_like_a_challenge_record(name, cohort) for name in cohort.labels.index):
            warn(
                f"{problem} Some of this cohort's records look like set A's. For a held-out score "
                'on those, use load_challenge("a") with the method\'s name and among=.'
            )
    elif is_ours:
        warn(f"{problem} Give the name {result.method!r} in its place for a held-out score.")
    else:
        remedy = "Give its feature function and its classifier as a pair for a held-out score."
        warn(f"{problem} {remedy}")


def warn_if_reversed(title: str, scores: Floats, cohort: Cohort) -> None:
    """Warn if the unacceptable records tend to get the higher scores."""
    good = cohort.labels.to_numpy(dtype=bool)
    each_record_once = np.ones((len(good), 1))
    (auroc,) = auroc_of_each_draw(scores, good, each_record_once)
    if auroc < 0.5:
        warn(
            f"{title} runs the wrong way: its AUROC is {auroc:.3f}, and guessing gives 0.5. A "
            "higher number must mean a better record. If yours measures noise, return minus that "
            f"number, which has an AUROC of {1 - auroc:.3f}. Also check that the label 1 or True "
            "means acceptable, and that each label belongs to its record."
        )


def warn_if_labels_seem_reversed(table: pd.DataFrame, cohort: Cohort) -> None:
    """Warn if every method in the result of `compare` is clearly worse than guessing."""
    has_a_number = "threshold" in table  # which has had its own warning
    if cohort._is_own and not has_a_number and (table["auroc_high"] < 0.5).all():
        warn(
            "Every method is clearly worse than guessing. Check that True, or 1, means acceptable, "
            "both in your labels and in your verdicts."
        )


def warn_if_few_groups(group_count: int) -> None:
    """Warn if there are so few groups that the intervals mean nothing. 0 means no groups."""
    if 0 < group_count < _FEWEST_GROUPS:
        warn(
            f"There are only {group_count} groups, so the intervals are far too narrow. "
            "Do not report them, or add more people."
        )


def _is_like_a_challenge_record(name: str, cohort: Cohort) -> bool:
    """Tell whether a record has the kind of name and the length of the Challenge's records."""
    return bool(_CHALLENGE_NAME.fullmatch(name)) and cohort._summary(name).duration_s == 10
