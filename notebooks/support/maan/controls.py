"""A control for each threshold, named for its field in the notebook's `Thresholds`."""

from collections.abc import Callable

import ecgqlib as eq
from ecgqlib.widgets import Choice, Slider
from support.maan.names import Floats
from support.maan.published import LEADS, TABLE_4

SWAPS: dict[str, Callable[[eq.Record], eq.Record]] = {
    "none": lambda record: record,
    "right arm, left arm": eq.electrodes.swap_ra_la,
    "left arm, left leg": eq.electrodes.swap_la_ll,
    "right arm, neutral": eq.electrodes.swap_ra_rl,
    "right arm, left leg": eq.electrodes.swap_ra_ll,
}
_RULE = "Swapped wires"
SWAP_CONTROLS: dict[str, Choice | Slider] = {
    "swap": Choice("Wires to exchange", list(SWAPS), start="right arm, left arm", rule=_RULE),
    "swapped_arms": Slider(
        "Lead I test fires under a correlation of", -1, 1, 0.05, rule=_RULE, paper=-0.25
    ),
    "flat_mv": Slider("A lead is flat within, mV", 0, 1, 0.05, rule=_RULE),
}


def set_controls(r: Floats) -> dict[str, Slider]:
    """Make a slider for each lead's cut-off.

    Parameters
    ----------
    r : array, shape (records, 8)
        The correlation of each lead with its rebuilt self.

    Returns
    -------
    dict of str to Slider
        The sliders by field of `Thresholds`. Each shows the correlations that it cuts.
    """
    return {
        lead.lower(): Slider(
            "Correlation that it must exceed",
            low=-1,
            high=1,
            step=0.01,
            rule=f"Lead {lead}",
            paper=printed,
            cuts=r_of_lead.clip(-1, 1),
            measurement=f"correlation of {lead} with its rebuilt self",
        )
        for lead, printed, r_of_lead in zip(LEADS, TABLE_4, r.T, strict=True)
    }
