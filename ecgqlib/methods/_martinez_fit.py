"""Fitting the threshold on Martínez-Tabares's ζ."""

import numpy as np

from ecgqlib._types import Floats, Mask
from ecgqlib.methods import martinez
from ecgqlib.methods._refit import Refit, Table
from ecgqlib.record import Record

_CUTS = np.arange(101) / 100  # the values of min_zeta that a fit chooses from


def _measure(record: Record) -> Table:
    terms = martinez._terms(martinez._twelve_leads(record), martinez.WORKING)
    return {"zeta": martinez.zeta(*terms)}


def _judge(seen: Table, good: Mask, unseen: Table) -> tuple[Mask, Floats]:
    right = ((seen["zeta"] >= _CUTS[:, None]) == good).sum(axis=1)
    best = _CUTS[right == right.max()]
    cut = best[len(best) // 2]
    return unseen["zeta"] >= cut, unseen["zeta"]


REFIT = Refit(_measure, _judge)
