"""Leads that follow from others: those stored upside down, and the limb leads a cart leaves out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ecgqlib._files.read.channels import listed
from ecgqlib._leads import EIGHT_LEADS, LIMB_FROM_I_II, LIMB_LEADS, STANDARD_LEADS
from ecgqlib._types import Floats


@dataclass(frozen=True)
class Mix:
    """Each lead to give, as weights on the rows that were read."""

    weights: dict[str, dict[int, float]]
    notes: list[str]

    def applied(self, read: Callable[[int, int], Floats]) -> Callable[[int, int], Floats]:
        if all(own == {row: 1} for row, own in enumerate(self.weights.values())):
            return read

        def mixed(start: int, stop: int) -> Floats:
            stored = read(start, stop)
            leads = self.weights.values()
            return np.array([sum(w * stored[row] for row, w in own.items()) for own in leads])

        return mixed


def plan(names: list[str], *, complete: bool, sort: bool) -> Mix:
    weights: dict[str, dict[int, float]] = {}
    notes = []
    for row, name in enumerate(names):
        upright = name.removeprefix("-")
        if upright in STANDARD_LEADS and upright not in names:
            notes.append(f"Turned {name} over, to give {upright}.")
            weights[upright] = {row: -1}
        else:
            weights[name] = {row: 1}
    lacking = [lead for lead in LIMB_LEADS if lead not in weights]
    if complete and lacking and set(names) >= set(EIGHT_LEADS):
        notes.append(f"Worked out {listed(lacking)} from leads I and II.")
        rows = names.index("I"), names.index("II")
        for lead in lacking:
            weights[lead] = dict(zip(rows, LIMB_FROM_I_II[LIMB_LEADS.index(lead)], strict=True))
    if sort:
        weights = {lead: weights[lead] for lead in STANDARD_LEADS if lead in weights} | weights
    return Mix(weights, notes)
