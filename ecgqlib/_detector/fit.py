"""The model that set A's labels teach, in a form that cross-validation can fit again.

The other models see nothing of set A, or play no part in a verdict. `make fit` makes them all.
"""

import numpy as np

from ecgqlib._detector.features import Features, measure
from ecgqlib._detector.look import look_at
from ecgqlib._detector.model import (
    RampModel,
    at_least_lost,
    chance_acceptable,
    chance_of_rhythm,
    shipped,
)
from ecgqlib._detector.ramp_fit import any_lead_loss, fit_ramps
from ecgqlib._types import Floats, Mask
from ecgqlib.methods._refit import Refit, Table
from ecgqlib.record import Record

_KNOTS_AT = (0.1, 0.7, 0.93, 0.995)  # quantiles, crowded at the top because faults are rare
# The features left out tell an ECG from other signals, but added nothing to this verdict.
_SPOILING = (
    "flat share", "lifeless share", "lost share", "no calm stretch", "small", "quiet seconds",
    "never quiet", "largest swing", "uneven", "baseline steps", "baseline steps / QRS",
    "loudest hiss", "floor / QRS", "ripple / QRS", "no peaks", "unlike beats", "odd beats",
    "few clean beats", "unequal beats", "many beats", "few beats", "out of step", "no heartbeat",
)  # fmt: skip


def fit_spoils(features: Features, bad: Mask) -> RampModel:
    """`features` are (records, leads); `bad` is each record's label."""
    table = {name: features[name].ravel() for name in _SPOILING}
    record = np.repeat(np.arange(len(bad)), features["small"].shape[1])
    return fit_ramps(table, record, bad, loss=any_lead_loss, quantiles=_KNOTS_AT, penalty=1.5)


def held_out_risks(seen: Table, good: Mask, unseen: Table) -> Floats:
    return at_least_lost(fit_spoils(seen, ~good).probability(unseen), unseen)


def _measure(record: Record) -> Table:
    return shipped().with_kinds(measure(look_at(record.signal, record.fs)))


def _judge(seen: Table, good: Mask, unseen: Table) -> tuple[Mask, Floats]:
    chance = chance_acceptable(held_out_risks(seen, good, unseen), unseen)
    rhythm = chance_of_rhythm(unseen)
    chance = np.where(rhythm > 0.5, np.maximum(chance, rhythm), chance)
    return chance >= 0.5, chance


REFIT = Refit(_measure, _judge)
