"""Fitting the threshold on Martínez-Tabares's ζ."""

import numpy as np

from ecgqlib._types import Floats, Mask
from ecgqlib.methods import martinez
from ecgqlib.methods._refit import Refit, Table
from ecgqlib.record import Record

CUTS = np.arange(101) / 100  # the values of min_zeta that a fit chooses from


def best_row(correct: Mask) -> int:
    """The row with the most right answers; of several, the middle one."""
    right = correct.sum(axis=1)
    ties = np.flatnonzero(right == right.max())
    return int(ties[len(ties) // 2])


def _measure(record: Record) -> Table:
    return {"zeta": np.array(martinez.assess(record).score)}


def _judge(seen: Table, good: Mask, unseen: Table) -> tuple[Mask, Floats]:
    cut = CUTS[best_row((seen["zeta"] >= CUTS[:, None]) == good)]
    return unseen["zeta"] >= cut, unseen["zeta"]


REFIT = Refit(_measure, _judge)
