"""The longer figure of notebook 01."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import ecgqlib as eq
from support.langley.readings import LITERAL, RULE_COLUMNS, SCORE_COLUMNS

LOWEST_SHOWN_PERCENT = 55


def plot_readings(readings: pd.DataFrame) -> None:
    """Draw each published score beside the scores of all our readings.

    Parameters
    ----------
    readings : DataFrame
        The table that `other_readings` gives.
    """
    scores = readings[SCORE_COLUMNS].astype(float).clip(lower=LOWEST_SHOWN_PERCENT)
    other_scores = scores.drop(["published", LITERAL])
    places = np.arange(len(SCORE_COLUMNS))

    _, ax = plt.subplots(figsize=(9, 3.2))
    marks = ax.plot(places, other_scores.T, "_", color=eq.plot.MUTED, ms=16)
    marks[0].set_label("other readings")  # one entry in the legend for all of them
    ax.plot(places, scores.loc[LITERAL], "o", color=eq.plot.GOOD, ms=8, label="literal reading")
    ax.plot(places, scores.loc["published"], "D", color=eq.plot.BAD, ms=7, label="published")
    ax.set_xticks(places, [*RULE_COLUMNS, "all six"])
    ax.set(ylabel="set A score, %", ylim=(LOWEST_SHOWN_PERCENT - 2, 100))
    ax.set_yticks(
        [LOWEST_SHOWN_PERCENT, 60, 70, 80, 90, 100],
        [f"{LOWEST_SHOWN_PERCENT} or less", "60", "70", "80", "90", "100"],
    )
    eq.plot.legend_above(ax)
