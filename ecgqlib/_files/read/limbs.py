"""Leads that are computed from others: those stored inverted, and limb leads that are left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ecgqlib._files.read.channels import listed
from ecgqlib._files.read.turns import Spans
from ecgqlib._leads import EIGHT_LEADS, LIMB_FROM_I_II, LIMB_LEADS, STANDARD_LEADS
from ecgqlib._types import Floats, ReadSamples, Turns

_Weights = dict[int, float]  # the weight of each stored row that is part of one lead


@dataclass(frozen=True)
class Mix:
    """The leads to give, each as a weighted sum of the rows that are stored in the file."""

    weights: dict[str, _Weights]
    notes: list[str]

    def apply_to(self, read_stored: ReadSamples) -> ReadSamples:
        """Turn a function that reads the stored rows into one that reads the leads."""
        changes_nothing = all(
            weights == {row: 1} for row, weights in enumerate(self.weights.values())
        )
        if changes_nothing:  # skip the copy, which is about a sixth of the time for a long file
            return read_stored

        def read_leads(start: int, stop: int) -> Floats:
            stored = read_stored(start, stop)
            leads = []
            for weights in self.weights.values():
                leads.append(sum(weight * stored[row] for row, weight in weights.items()))
            return np.array(leads)

        return read_leads

    def turns_by_lead(self, spans_by_row: Sequence[Spans]) -> Turns:
        """Give each lead the turns of its stored row. With turns, no lead is made from two rows."""
        if not spans_by_row:
            return {}
        return {lead: spans_by_row[min(weights)] for lead, weights in self.weights.items()}


def plan_mix(names: list[str], *, add_limb_leads: bool, sort: bool) -> Mix:
    """Decide which leads to give for stored rows with these names.

    A lead such as -aVR is inverted. With `add_limb_leads`, eight leads are completed to twelve.
    With `sort`, the standard leads come first, in their usual order.
    """
    weights: dict[str, _Weights] = {}
    notes = []
    for row, name in enumerate(names):
        upright = name.removeprefix("-")
        if upright in STANDARD_LEADS and upright not in names:
            notes.append(f"Turned {name} over, to give {upright}.")
            weights[upright] = {row: -1}
        else:
            weights[name] = {row: 1}

    missing = [lead for lead in LIMB_LEADS if lead not in weights]
    if add_limb_leads and missing and set(names) >= set(EIGHT_LEADS):
        notes.append(f"Worked out {listed(missing)} from leads I and II.")
        for lead in missing:
            weight_of_i, weight_of_ii = LIMB_FROM_I_II[LIMB_LEADS.index(lead)]
            weights[lead] = {names.index("I"): weight_of_i, names.index("II"): weight_of_ii}

    if sort:
        standard = [lead for lead in STANDARD_LEADS if lead in weights]
        others = [lead for lead in weights if lead not in STANDARD_LEADS]
        weights = {lead: weights[lead] for lead in standard + others}
    return Mix(weights, notes)
