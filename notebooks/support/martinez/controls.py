"""The controls of notebook 04, named for the fields of its `FrontEnd` and its `Reading`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ecgqlib.widgets import Choice, Slider
from support.martinez.published import MIN_ZETA

BENCH_CONTROLS: dict[str, Choice | Slider] = {
    "high_pass_hz": Choice("Lowest frequency passed, Hz", (0.05, 0.5, 1, 2, 3, 4)),
    "low_pass_hz": Choice("Highest frequency passed, Hz", (5, 10, 15, 25, 40, 100, 150)),
    "noise_mv": Slider("Noise, mV rms", 0, 0.5, 0.01),
    "mains_mv": Slider("Mains hum, mV", 0, 1, 0.05),
    "clip_mv": Slider("Clip beyond, mV", 0.05, 5, 0.05),
}

# The ways of reading each of the three terms.
PHI = ("zero lag", "rotated", "itself")
CHI = ("signed", "absolute", "any lag")
SIGMA = ("leads", "seconds")

_THRESHOLD = Slider("Lowest ζ that is kept", 0, 1, 0.01, paper=MIN_ZETA)
CONTROLS: dict[str, Choice | Slider] = {
    "min_zeta": _THRESHOLD,
    "phi": Choice("φ: how a second is matched", PHI),
    "chi": Choice("χ: how a lead is matched with I", CHI),
    "sigma": Choice("σ: the spread is taken across", SIGMA),
    "conditions": Choice("What the four conditions do", ("report", "reject")),
}


def set_controls(scores: Callable[..., Any]) -> dict[str, Choice | Slider]:
    """Make the controls for a whole set.

    Parameters
    ----------
    scores : function
        The notebook's `scores`, which takes a reading and gives the ζ of every record.

    Returns
    -------
    dict of str to Choice or Slider
        The same controls as `CONTROLS`, but the threshold shows the scores that it cuts.
    """
    return CONTROLS | {"min_zeta": replace(_THRESHOLD, cuts=scores, measurement="ζ")}
